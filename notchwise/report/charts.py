"""The charts that the report derives from a part's results."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from cases.results.assessment import Diagram
from cases.results.part import Point
from cases.results.records import Chart, Series


def stress_over_steps(point: Point) -> Chart:
    numbers = tuple(range(1, len(point.steps) + 1))
    curves = {
        "σ1": [step.principal[0] for step in point.steps],
        "σ2": [step.principal[1] for step in point.steps],
        "σ3": [step.principal[2] for step in point.steps],
        "von Mises": [step.mises for step in point.steps],
    }
    return Chart(
        title=f"Stress over the steps at {point.name}",
        x_label="Step number [–]",
        y_label="Stress [MPa]",
        series=tuple(
            Series(
                name=name, x=numbers, y=tuple(values),
                style="line and markers" if len(numbers) <= 25 else "line",
            )
            for name, values in curves.items()
        ),
    )  # fmt: skip


def convergence(points: list[Point], tolerance: float | None) -> Chart | None:
    """How the stress at each point moved from mesh to mesh."""
    series = tuple(
        Series(
            name=point.name,
            x=tuple(unknowns for unknowns, _ in point.convergence),
            y=tuple(
                100 * (stress / point.convergence[-1][1] - 1) for _, stress in point.convergence
            ),
            style="line and markers",
        )
        for point in points
        if len(point.convergence) > 1 and point.convergence[-1][1] > 0
    )[:6]
    if not series:
        return None
    if tolerance is not None:
        ends, limit = (min(s.x[0] for s in series), max(s.x[-1] for s in series)), 100 * tolerance
        band = (limit, limit, None, -limit, -limit)
        series += (Series(name="tolerance", x=(*ends, ends[1], *ends), y=band, style="dashed"),)
    return Chart(
        title="Von Mises stress from mesh to mesh",
        x_label="Unknowns [–]",
        y_label="Difference from the last mesh [%]",
        series=series,
    )


def haigh(point: Point) -> Chart | None:
    diagrams = {a.concept: a.haigh for a in (point.local, point.nominal) if a and a.haigh}
    if not diagrams:
        return None
    return Chart(
        title=f"Haigh diagram at {point.name}",
        x_label="Mean stress [MPa]",
        y_label="Stress amplitude [MPa]",
        series=_lines(diagrams.items()),
        note="Lines at the endurance limit; for fewer cycles see the S-N diagram.",
    )


def sn_curve(point: Point) -> Chart | None:
    assessments = filter(None, (point.local, point.nominal))
    diagrams = {a.concept: _without_ripples(a.sn_curve) for a in assessments if a.sn_curve}
    if not diagrams:
        return None
    return Chart(
        title=f"S-N diagram at {point.name}",
        x_label="Cycles [–]",
        y_label="Stress amplitude [MPa]",
        series=_lines(diagrams.items()),
        log_x=True,
        log_y=True,
        note="Allowed is strength over the safety factor.",
    )


def _without_ripples(diagram: Diagram) -> Diagram:
    """Cycles below a tenth of the largest would squeeze the curves to the top of the chart."""
    floor = max((amplitude for _, amplitude in diagram.loading), default=0.0) / 10
    return replace(diagram, loading=tuple(pair for pair in diagram.loading if pair[1] >= floor))


def _lines(diagrams: Iterable[tuple[str, Diagram]]) -> tuple[Series, ...]:
    """Three series for each concept's diagram."""
    lines = []
    for concept, diagram in diagrams:
        for name, pairs, style in (
            (f"strength ({diagram.component})", diagram.strength, "line"),
            ("allowed", diagram.allowed, "dashed"),
            ("loading", diagram.loading, "markers"),
        ):
            xs, ys = tuple(x for x, _ in pairs), tuple(y for _, y in pairs)
            lines.append(Series(name=f"{concept}: {name}", x=xs, y=ys, style=style))  # type: ignore[arg-type]
    return tuple(lines)
