"""The plot of a sweep: hand against FE, in peak stress, utilisation and life."""

from __future__ import annotations

import io
import math
import textwrap
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from notchwise.sweeps.sweep_csv import heading, label, or_unlimited
from notchwise.sweeps.variants import Figures, Sweep, Variant

_MOST_LABELLED = 10
_LIMIT, _GREY = "#c0392b", "#5d6875"
_STYLES: dict[str, tuple[Literal["-", "--", ":"], str]] = {
    "FE": ("-", "o"),
    "hand": ("--", "s"),
    "governing": ("-", "o"),
    "highest of the case": (":", "D"),
}


@dataclass(frozen=True)
class _Curve:
    label: str
    by_hand: bool
    values: list[float]
    """One per variant: NaN for none, infinity for unlimited."""


@dataclass(frozen=True)
class _Panel:
    link: str
    axis: str
    title: str
    curves: list[_Curve]


def as_png(sweep: Sweep) -> bytes:
    picture = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        draw(sweep).savefig(picture, format="png", dpi=130)
    return picture.getvalue()


def draw(sweep: Sweep) -> Figure:
    """The key with the most values lies along x; the others make one colour per combination."""
    along = max(sweep.units, key=lambda key: len({v.inputs[key] for v in sweep.variants}))
    xs: list = [variant.inputs[along] for variant in sweep.variants]
    numeric = not any(isinstance(x, str) for x in xs)
    xs = xs if numeric else [_text(str(x), 16) for x in xs]
    groups: dict[str, list[int]] = {}
    for index in sorted(range(len(xs)), key=lambda index: xs[index] if numeric else index):
        others = sweep.variants[index].settings.items()
        caption = ", ".join(f"{key} = {value}" for key, value in others if key != along)
        groups.setdefault(caption, []).append(index)

    panels = _panels(sweep.variants)
    figure = Figure(figsize=(8, 1.4 + 2.5 * len(panels)), layout="constrained")
    figure.suptitle(_text(sweep.title, 70), fontweight="bold")
    column = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
    for axes, panel in zip(column, panels, strict=True):
        for number, indices in enumerate(groups.values()):
            for curve in panel.curves:
                points = [(xs[i], curve.values[i], sweep.variants[i]) for i in indices]
                _draw_curve(
                    axes, panel.link, curve, points, _colour(number, len(groups)), joined=numeric
                )
        _dress(axes, panel, [x for x, v in zip(xs, sweep.variants, strict=True) if not v.figures])
    column[-1].set_xlabel(_text(heading(along, sweep.units[along]), 90))
    handles = _legend(sweep, panels, list(groups))
    figure.legend(handles=handles, loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    return figure


def _panels(variants: Sequence[Variant]) -> list[_Panel]:
    runs = [variant.figures for variant in variants]
    panels = []
    for link, axis, title in (
        ("peak stress", "Peak stress [MPa]", "Von Mises stress at the most utilised point"),
        ("utilisation", "Utilisation [–]", "Highest utilisation"),
        ("life", "Life [cycles]", "Shortest life"),
    ):
        own = _Curve("governing", False, [_governing(run, link) for run in runs])
        panel = _compared(runs, link, axis)
        if panel is None:
            panel = _Panel(link, axis, title, [own])
        elif link == "utilisation":
            # Something that the hand calculation leaves out may decide the verdict.
            pairs = zip(own.values, panel.curves[0].values, strict=True)
            if any(not whole <= 1.01 * part for whole, part in pairs if not math.isnan(whole)):
                panel.curves.append(_Curve("highest of the case", False, own.values))
        if link == "utilisation" or not all(map(math.isnan, panel.curves[0].values)):
            panels.append(panel)
    return panels


def _governing(run: Figures | None, link: str) -> float:
    if run is None:
        return math.nan
    if link == "life":
        return math.nan if run.fatigue_utilisation is None else or_unlimited(run.life_cycles)
    value = run.utilisation if link == "utilisation" else run.mises
    return math.nan if value is None else value


def _compared(runs: Sequence[Figures | None], link: str, axis: str) -> _Panel | None:
    """Of the comparisons with this link, the one that comes out worst in any variant."""
    found = [
        {(c.part, c.name): c for c in run.comparisons if c.link == link} if run else {}
        for run in runs
    ]
    every = [comparison for by_name in found for comparison in by_name.values()]
    if not every:
        return None
    worst = max(
        every, key=lambda c: -or_unlimited(c.fem) if link == "life" else abs(or_unlimited(c.fem))
    )
    chosen = [by_name.get((worst.part, worst.name)) for by_name in found]
    curves = [
        _Curve("FE", False, [or_unlimited(c.fem) if c else math.nan for c in chosen]),
        _Curve("hand", True, [or_unlimited(c.hand) if c else math.nan for c in chosen]),
    ]
    return _Panel(link, axis, label(worst, every), curves)


def _draw_curve(
    axes: Axes, link: str, curve: _Curve, points: list[tuple], colour: tuple, *, joined: bool
) -> None:
    style, marker = _STYLES[curve.label]
    finite = [y if math.isfinite(y) else math.nan for _, y, _ in points]
    axes.plot(
        [x for x, _, _ in points], finite, color=colour, label=curve.label, marker=marker,
        linestyle=style if joined else "none", markersize=4 if len(points) < 30 else 2.5,
        markerfacecolor="white" if curve.by_hand else colour,
    )  # fmt: skip
    for life, edge, sign in ((math.inf, 1, "^"), (0, 0, "v")) if link == "life" else ():
        if beyond := [x for x, y, _ in points if y == life]:
            axes.plot(
                beyond, [edge] * len(beyond), sign, color=colour, clip_on=False, zorder=3,
                markersize=8 if curve.by_hand else 4.5, transform=axes.get_xaxis_transform(),
                fillstyle="none" if curve.by_hand else "full",
            )  # fmt: skip
    doubtful = [(x, y) for x, y, variant in points if _unverified(variant) and math.isfinite(y)]
    if doubtful and not curve.by_hand:
        axes.plot(*zip(*doubtful, strict=True), "o", color=_LIMIT, fillstyle="none", markersize=10)


def _dress(axes: Axes, panel: _Panel, failed: list) -> None:
    axes.set_title(_text(panel.title, 90), loc="left", fontsize=10, pad=8)
    axes.set_ylabel(panel.axis)
    axes.grid(alpha=0.3)
    if failed:
        axes.plot(
            failed, [0.04] * len(failed), "x", color=_LIMIT, transform=axes.get_xaxis_transform()
        )
    if panel.link == "utilisation":
        axes.axhline(1, color=_LIMIT, linewidth=1)
    elif panel.link == "life":
        lives = [life for curve in panel.curves for life in curve.values if 0 < life < math.inf]
        if lives:
            axes.set_yscale("log", nonpositive="mask")
            axes.set_ylim(min(lives) / 2, max(lives) * 2 * (max(lives) / min(lives)) ** 0.2)
        else:
            axes.set_yticks([])


def _legend(sweep: Sweep, panels: list[_Panel], groups: list[str]) -> list[Line2D]:
    curves = [curve for panel in panels for curve in panel.curves]
    ink = _colour(0, 1) if len(groups) == 1 else _GREY
    entry = partial(Line2D, [], [])
    handles = [
        entry(color=ink, label=caption, linestyle=style, marker=marker, markersize=4,
              markerfacecolor="white" if caption == "hand" else ink)
        for caption, (style, marker) in _STYLES.items()
        if caption != "governing" and any(curve.label == caption for curve in curves)
    ]  # fmt: skip
    lives = [y for p in panels if p.link == "life" for curve in p.curves for y in curve.values]
    signs = (
        ("unlimited life", "^", ink, math.inf in lives),
        ("outside the method", "v", ink, 0 in lives),
        ("unverified", "o", _LIMIT, any(map(_unverified, sweep.variants))),
        ("could not be run", "x", _LIMIT, not all(variant.figures for variant in sweep.variants)),
    )
    handles += [
        entry(color=colour, label=caption, linestyle="none", marker=marker, fillstyle="none")
        for caption, marker, colour, shown in signs
        if shown
    ]
    if len(groups) > 1:
        for number in range(0, len(groups), math.ceil(len(groups) / _MOST_LABELLED)):
            colour = _colour(number, len(groups))
            handles.append(entry(color=colour, label=_text(groups[number], 32), linewidth=3))
    return handles


def _text(words: str, width: int) -> str:
    """Wrapped, and safe from being read as a formula."""
    return textwrap.fill(words, width).replace("$", r"\$")


def _unverified(variant: Variant) -> bool:
    return variant.figures is not None and variant.figures.verdict == "unverified"


def _colour(number: int, count: int) -> tuple:
    if count <= _MOST_LABELLED:
        return colormaps["tab10"](number)
    return colormaps["viridis"](number / (count - 1))
