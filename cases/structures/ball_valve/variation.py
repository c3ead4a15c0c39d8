"""One study of the sensitivity chapter: its table, its lives and its charts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from cases.results.records import Chart, Series, Table
from cases.results.working import finite

_METHODS = {
    "published": "published stresses",
    "nominal": "formula",
    "fe": "our FE",
    "allowed": "to a damage of 1",
    "critical": "until critical",
}


@dataclass(frozen=True)
class Variation:
    key: str
    """Of its entries in `values`."""
    table: Table
    inputs: Sequence[float | str]
    lives: Mapping[str, Sequence[float]]
    """One for each input, by method."""
    charts: Sequence[Chart | None] = ()

    @property
    def values(self) -> dict[str, float | None]:
        labels = [each if isinstance(each, str) else f"{each:g}" for each in self.inputs]
        return {
            f"sensitivity.{self.key}_{label}.{method}_life_cycles": finite(cycles)
            for method, lives in self.lives.items()
            for label, cycles in zip(labels, lives, strict=True)
        }


def series_of(inputs: Sequence[float], found: Mapping[str, Sequence[float]]) -> tuple[Series, ...]:
    return tuple(
        Series(
            name=_METHODS[method],
            x=tuple(inputs),
            y=tuple(finite(value) or None for value in values),
            style="line and markers",
        )
        for method, values in found.items()
    )


def life_chart(
    title: str,
    x_label: str,
    inputs: Sequence[float],
    lives: Mapping[str, Sequence[float]],
    *,
    log_x: bool = False,
) -> Chart | None:
    series = series_of(inputs, lives)
    if not any(any(each.y) for each in series):
        return None
    return Chart(
        title=title,
        x_label=x_label,
        y_label="Life (cycles)",
        series=series,
        log_x=log_x,
        log_y=True,
    )
