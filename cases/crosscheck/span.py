"""One step of a beam: section forces by statics all along it, and FE cuts at some stations."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cases.crosscheck.solid_bars import INSET, span_positions
from cases.part.loading import LoadState
from cases.part.solved import SolvedPart
from cases.part.solved_cuts import SolvedCut
from cases.results.records import Chart, Comparison, Series
from cases.results.working import Link, compare
from geometry.mesh import Floats
from geometry.shapes import IBeam, RackBeam
from postproc.free_body import X_AXIS, FreeBody, Statics
from solver.problem import BodyForce

_EVEN_STATIONS = 12


@dataclass(frozen=True, eq=False)
class BeamSpan:
    """Forces are (places, 6), about the same axis on both paths."""

    state: LoadState
    x: Floats
    hand: Floats
    stations: np.ndarray
    """Indices into `x` of the FE cuts."""
    cuts: list[SolvedCut]
    fem: Floats
    clearance: Floats
    """Of each station from the nearest face that takes a force, in depths."""
    supports: list[float]
    """The x of each that takes force along z."""

    def chart(
        self, title: str, label: str, lines: dict[str, tuple[Floats, Floats]], note: str
    ) -> Chart:
        series = []
        x, at = tuple(self.x.tolist()), tuple(self.x[self.stations].tolist())
        for name, (hand, fem) in lines.items():
            series.append(Series(name=f"{name}by hand", x=x, y=tuple(hand.tolist())))
            series.append(Series(name=f"{name}FE", x=at, y=tuple(fem.tolist()), style="markers"))
        title = f'{title}, step "{self.state.name}"'
        return Chart(title=title, x_label="x (mm)", y_label=label, series=tuple(series), note=note)

    def worst(
        self,
        name: str,
        hand: Floats,
        fem: Floats,
        unit: str,
        link: Link,
        clearance: float = 0.0,
        measure: str = "",
    ) -> list[Comparison]:
        """The station that deviates most; `hand` and `fem` may hold several lines.

        A small value deviates much for nothing, so only those above a share of the largest count.
        """
        share, error = (0.2, 0.01) if link == "section force" else (0.5, 0.02)
        at = hand[..., self.stations]
        counts = np.abs(at) > share * np.abs(hand).max()
        counts &= (self.clearance >= clearance - 1e-4) | (not clearance)
        if not counts.any():
            return []
        deviation = np.where(counts, np.abs(fem / np.where(counts, at, 1.0) - 1), -1.0)
        index = np.unravel_index(deviation.argmax(), deviation.shape)
        x = self.x[self.stations[index[-1]]]
        away = f", at least {clearance:g} × the depth from a pad" if clearance else ""
        note = (
            f'Step "{self.state.name}", x = {x:.5g} mm: the worst of '
            f"{np.atleast_2d(counts).any(axis=0).sum()} sections with over {share:.0%} of the "
            f"largest value{away}. {measure}"
        )
        return [compare(name, at[index], fem[index], unit, link, error=error, note=note.strip())]


def cut_span(solved: SolvedPart, state: LoadState, shape: IBeam | RackBeam) -> BeamSpan | None:
    """None where a support along the beam hides the section forces from statics."""
    statics, body = solved.statics, solved.free_body(state)
    length, depth = shape.length, shape.height
    starts, ends = _loaded_stretches(body).T
    supports = _held_at(statics)
    evenly = (np.arange(_EVEN_STATIONS) + 0.5) * length / _EVEN_STATIONS
    wanted: list[ArrayLike] = [evenly, supports, [0, length]]
    if isinstance(shape, IBeam):
        wanted += [starts - depth / 2, ends + depth / 2]
    shares = np.concatenate(wanted) / length
    shares = np.clip(shares[(shares >= 0) & (shares <= 1)], INSET, 1 - INSET)
    at = np.unique(shares.round(9)) * length
    if any(statics.unknown(place * X_AXIS).any() for place in at):
        return None
    x = np.union1d(span_positions(statics, length), at)
    points = x[:, None] * X_AXIS
    if isinstance(shape, RackBeam):
        points[:, 1] = solved.cut(points[0], X_AXIS).section.centroid[1]
    hand = body.section_forces(points)
    stations = np.union1d(np.searchsorted(x, at), np.linalg.norm(hand[:, 4:], axis=1).argmax())
    cuts = [solved.cut(place, X_AXIS) for place in points[stations]]
    fem = [cut.forces(state, place) for cut, place in zip(cuts, points[stations], strict=True)]
    gaps = np.maximum(starts - x[stations, None], x[stations, None] - ends)
    clearance = gaps.min(axis=1, initial=np.inf) / depth
    return BeamSpan(state, x, hand, stations, cuts, np.array(fem), clearance, supports)


def _loaded_stretches(body: FreeBody) -> Floats:
    """(faces, 2): from which x to which each face runs that takes a force in this step."""
    found = []
    for acting in body.active:
        if not isinstance(acting.source, BodyForce):
            (low, high), face = acting.spread.reach(X_AXIS), acting.spread.face
            found += [(low[face == n].min(), high[face == n].max()) for n in np.unique(face)]
    return np.array(found).reshape(-1, 2)


def _held_at(statics: Statics) -> list[float]:
    totals = [np.abs(support.resultants[:, :3]) for support in statics.supports]
    return sorted(
        float(support.spread.centre[0])
        for support, total in zip(statics.supports, totals, strict=True)
        if total[:, 2].max() > 0.01 * total.max()
    )
