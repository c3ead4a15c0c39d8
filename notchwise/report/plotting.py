"""Lays a Chart out in the coordinates of its SVG picture.

A report may hold a hundred charts; whole matplotlib figures would take most of its time and size.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from matplotlib.ticker import MaxNLocator

from cases.results.records import Chart, Series
from postproc.digits import number

WIDTH, HEIGHT = 420, 250
LEFT, RIGHT, TOP, BOTTOM = 66, 400, 10, 208

# Okabe and Ito's palette, which readers with colour blindness tell apart.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#1b2430", "#cc79a7", "#e69f00", "#56b4e9")
_MARKERS = (
    "m-3.2 0a3.2 3.2 0 1 0 6.4 0a3.2 3.2 0 1 0-6.4 0",
    "m-3 -3h6v6h-6z",
    "m0 -4l4 7h-8z",
    "m0 -4l4 4l-4 4l-4 -4z",
)


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: tuple[float, ...]
    logarithmic: bool
    start: float
    end: float

    def place(self, value: float) -> float:
        if self.logarithmic:
            share = (math.log(value) - math.log(self.low)) / (
                math.log(self.high) - math.log(self.low)
            )
        else:
            share = (value - self.low) / (self.high - self.low)
        return round(self.start + share * (self.end - self.start), 1)

    @property
    def marks(self) -> list[tuple[float, str]]:
        large = self.high >= 1e5 if self.logarithmic else max(self.high, -self.low) >= 1e6
        return [
            (self.place(tick), _power(tick) if large else number(tick, 6)) for tick in self.ticks
        ]


@dataclass(frozen=True)
class Trace:
    name: str
    colour: str
    dashed: bool
    line: str
    """SVG path data, as are `markers` and `marker`."""
    markers: str
    marker: str


@dataclass(frozen=True)
class Plot:
    x: Axis
    y: Axis
    curves: tuple[Trace, ...]


def plot(chart: Chart) -> Plot:
    runs = [_runs(series, chart) for series in chart.series]
    pairs = [pair for series in runs for run in series for pair in run]
    x = _axis([pair[0] for pair in pairs], chart.log_x, LEFT, RIGHT, tight=True)
    y = _axis([pair[1] for pair in pairs], chart.log_y, BOTTOM, TOP, tight=False)
    # Series named "family: member" share a colour if their styles tell them apart.
    styles = {(series.name.partition(": ")[0], series.style) for series in chart.series}
    shared = len(styles) == len(chart.series)
    families: dict[object, int] = {}
    curves = []
    for index, (series, pieces) in enumerate(zip(chart.series, runs, strict=True)):
        if not pieces:
            continue
        family = series.name.partition(": ")[0] if shared else index
        rank = families.setdefault(family, len(families))
        places = [[f"{x.place(a):g} {y.place(b):g}" for a, b in piece] for piece in pieces]
        marked = "markers" in series.style or all(len(piece) == 1 for piece in pieces)
        marker = _MARKERS[rank % len(_MARKERS)] if marked else ""
        line = "".join("M" + "L".join(at for at, _ in groupby(piece)) for piece in places)
        curves.append(
            Trace(
                name=series.name,
                colour=_COLOURS[rank % len(_COLOURS)],
                dashed=series.style == "dashed",
                line="" if series.style == "markers" else line,
                markers="".join(f"M{at}{marker}" for piece in places for at in piece if marked),
                marker=marker,
            )
        )
    return Plot(x, y, tuple(curves))


def _runs(series: Series, chart: Chart) -> list[list[tuple[float, float]]]:
    """The stretches that can be drawn; a missing value, or none above 0 on a log axis, is a gap."""

    def drawable(pair: tuple[float | None, float | None]) -> bool:
        return all(
            value is not None and math.isfinite(value) and (value > 0 or not log)
            for value, log in zip(pair, (chart.log_x, chart.log_y), strict=True)
        )

    stretches = groupby(zip(series.x, series.y, strict=True), drawable)
    return [[(x, y or 0.0) for x, y in run] for good, run in stretches if good]


def _axis(values: Sequence[float], log: bool, start: float, end: float, *, tight: bool) -> Axis:
    low, high = (min(values), max(values)) if values else (1.0, 1.0)
    if log:
        return _log_axis(low, high, start, end)
    if not tight:
        low, high = min(low, 0.0), max(high, 0.0)
    if high - low <= 1e-6 * max(abs(low), abs(high)):
        low, high = low - (abs(low) / 10 or 1), high + (abs(high) / 10 or 1)
    whole = tight and all(value == round(value) for value in values)
    locator = MaxNLocator(6, steps=[1, 2, 5, 10], integer=whole)
    margin = 0.03 * (high - low)
    low, high = (low - margin if low or tight else low), high + margin
    ticks = [float(t) if abs(t) > margin * 1e-6 else 0.0 for t in locator.tick_values(low, high)]
    return Axis(low, high, tuple(t for t in ticks if low <= t <= high), False, start, end)


def _log_axis(low: float, high: float, start: float, end: float) -> Axis:
    first, last = math.floor(math.log10(low)), math.ceil(math.log10(high))
    if last - first > 3:
        ticks = [10.0**power for power in range(first, last + 1, math.ceil((last - first) / 8))]
        return Axis(10.0**first, 10.0**last, tuple(ticks), True, start, end)
    ticks = [step * 10.0**power for power in range(first - 1, last + 1) for step in (1, 2, 5)]
    low, high = max(t for t in ticks if t < low), min(t for t in ticks if t > high)
    return Axis(low, high, tuple(t for t in ticks if low <= t <= high), True, start, end)


def _power(value: float) -> str:
    mantissa, exponent = f"{value:e}".split("e")
    return f"{float(mantissa):g}e{int(exponent)}" if value else "0"
