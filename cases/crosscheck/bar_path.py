"""The nominal path of a bar: section forces, nominal stress, K_t, utilisation and life."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cases.crosscheck.bars import Bar, severity
from cases.crosscheck.coverage import gap_in, nearby_loads
from cases.crosscheck.equilibrium import SECTION_FORCES, UNITS, FreeBody, along
from cases.crosscheck.nominal import (
    Local,
    Nominal,
    assess_nominal,
    error_of,
    find_local,
    point_note,
)
from cases.crosscheck.probes import cut_through
from cases.crosscheck.result import CutResult
from cases.crosscheck.solid_bars import INSET
from cases.crosscheck.statics import X_AXIS, Statics
from cases.part.solved import SolvedPart
from cases.results.records import Comparison
from cases.results.working import compare
from fatigue import LOAD_TYPES, NominalStresses
from geometry.mesh import Floats
from handcalc.check import Calculation, derive, estimate
from postproc import tensors
from postproc.cuts import plane_section
from solver.wrenches import moved

_WORTH_COMPARING = 0.01
_GROUPS = {
    "Normal force": slice(0, 1),
    "Shear force": slice(1, 3),
    "Torque": slice(3, 4),
    "Bending moment": slice(4, 6),
}


def governing_bar(solved: SolvedPart, statics: Statics, bars: Sequence[Bar]) -> Bar:
    """The most stressed by hand; among near equals, the one where FE has its worst point."""
    if len(bars) == 1:
        return bars[0]
    forces = statics.section_forces(np.vstack([bar.centroids for bar in bars]))
    ends = np.cumsum([len(bar.positions) for bar in bars])
    highest = max(point.utilisation for point in solved.points) or 1.0
    scores = []
    for bar, own in zip(bars, np.split(forces, ends[:-1]), strict=True):
        local = find_local(solved, bar.faces) if bar.faces else None
        bonus = 0.25 * local.static.utilisation / highest if local else 0.0
        scores.append(
            severity(bar.notch_stresses(own), solved.loading.extremes).max() * (1 + bonus)
        )
    return bars[int(np.argmax(scores))]


@dataclass(frozen=True, eq=False)
class BarPath:
    """Everything is compared in one step, at one section and in one fibre."""

    solved: SolvedPart
    statics: Statics
    bar: Bar

    @cached_property
    def local(self) -> Local | None:
        return find_local(self.solved, self.bar.faces)

    @cached_property
    def by_statics(self) -> Floats:
        """(sections, loads, 6)."""
        return self.statics.section_forces(self.bar.centroids)

    @cached_property
    def step(self) -> int:
        loading = self.solved.loading
        if self.local:
            return self.local.step(loading)
        stress = self.bar.notch_stresses(self.by_statics).reshape(-1, len(loading.loads), 4)
        worst = severity(stress, loading.extremes).max(axis=1).argmax()
        return int(severity(stress[worst], loading.factors).argmax())

    @property
    def factors(self) -> Floats:
        return self.solved.loading.factors[self.step]

    @cached_property
    def spot(self) -> tuple[int, int]:
        """The section and the fibre: that of the FE point at a notch, else the most stressed."""
        bar = self.bar
        if self.local and bar.faces:
            _, y, z = self.local.static.xyz
            gaps = np.array([np.hypot(fibre.y - y, fibre.z - z) for fibre in bar.fibres])
            return 0, int(np.where(bar.at_notch, gaps, np.inf).argmin())
        stress = bar.notch_stresses(self.by_statics)
        # Of equals, take the fibre in tension and the section nearest the middle.
        tension = np.sign(stress[..., :2].sum(axis=-1) @ self.factors)
        middle = -np.abs(np.linspace(-1, 1, len(stress)))[:, None]
        worst = severity(stress, self.factors[None])[..., 0] * (1 + 1e-5 * (tension + middle))
        section, fibre = np.unravel_index(worst.argmax(), worst.shape)
        return int(section), int(fibre)

    @property
    def centroid(self) -> Floats:
        return self.bar.centroids[self.spot[0]]

    @property
    def x(self) -> float:
        return self._rounded(self.centroid[0])

    def _rounded(self, x: float) -> float:
        """Without the inset that keeps a section off a face at x = 0."""
        return float(x) if abs(x) > 2 * INSET * self.statics.size else 0.0

    @cached_property
    def cut(self) -> CutResult:
        # What acts on a shoulder's face belongs to the thick side.
        inset = 0.0 if self.bar.net_at is None else INSET * self.statics.size
        return cut_through(self.solved.level, self.centroid + inset * X_AXIS, X_AXIS)

    @cached_property
    def from_fe(self) -> Floats:
        """(loads, 6), about the same point as the statics."""
        return moved(self.cut.forces, self.centroid - self.cut.section.centroid)

    @cached_property
    def unknown(self) -> np.ndarray:
        return self.statics.unknown(self.centroid)

    @cached_property
    def forces(self) -> Floats:
        """(sections, loads, 6). At a notch, FE fills in what statics cannot give."""
        if len(self.by_statics) > 1:
            return self.by_statics
        return np.where(self.unknown, self.from_fe, self.by_statics)

    @cached_property
    def force_lines(self) -> dict[str, Calculation]:
        body = FreeBody(self.statics, self.factors)
        lines, fem = body.section_lines(self.centroid), self.factors @ self.from_fe
        for index, (symbol, name) in enumerate(SECTION_FORCES.items()):
            if self.unknown[index]:
                lines[symbol] = derive(
                    name,
                    f"{symbol} = {symbol}_FE",
                    UNITS[index],
                    {f"{symbol}_FE": (body.tidy(fem)[index], UNITS[index])},
                    source="From the FE cut, since the section passes through a support",
                )
        return lines

    @cached_property
    def stress_lines(self) -> dict[str, Calculation]:
        return self.bar.nominal_lines(self.force_lines, self.bar.fibres[self.spot[1]])

    @cached_property
    def peak_lines(self) -> list[Calculation]:
        return self.bar.peak_lines(self.stress_lines, self.factors)

    @cached_property
    def gap(self) -> str:
        """Why the comparison ends at the nominal stress, if it does."""
        return self.bar.gap or gap_in(self.solved, self.statics, self.bar, self.forces, self.local)

    @property
    def causes(self) -> list[str]:
        return [self.bar.cause, *nearby_loads(self.statics, self.bar, self.factors)]

    @property
    def _note(self) -> str:
        return f'Step "{self.solved.loading.names[self.step]}", x = {self.x:.5g} mm.'

    def section_comparisons(self) -> list[Comparison]:
        hand, fem = self.factors @ self.forces[self.spot[0]], self.factors @ self.from_fe
        lever = np.repeat([1.0, self.bar.depth], 3)
        least = _WORTH_COMPARING * np.abs(np.array([hand, fem]) / lever).max()
        least = max(least, 1e-4 * FreeBody(self.statics, self.factors).scale)
        redundant = self.statics.redundant(self.statics.ahead(self.centroid[None])[0])
        found, known = [], ~self.unknown
        for name, part in _GROUPS.items():
            pair = along((hand * known)[part], (fem * known)[part])
            if part.stop - part.start == 1:
                pair = (hand * known)[part.start], (fem * known)[part.start]
            if max(map(abs, pair)) > least * lever[part.start]:
                # A small force beside large ones shares their round-off.
                error = 0.01 + 0.1 * least * lever[part.start] / max(map(abs, pair))
                unit = UNITS[part.start]
                note = self._note + " Statics takes reactions from FE." * bool(
                    redundant[part].any()
                )
                found.append(compare(name, *pair, unit, "section force", error=error, note=note))
        return found

    def stress_comparisons(self) -> list[Comparison]:
        """Against the FE stress linearised over the cut, and without a notch, the surface's too."""
        fibre, section = self.bar.fibres[self.spot[1]], self.cut.section
        hand = dict.fromkeys(LOAD_TYPES, 0.0) | {k: v.value for k, v in self.stress_lines.items()}
        if self.bar.net_at is not None:
            section = plane_section(section.mesh, self.bar.net_at * X_AXIS, X_AXIS)
        place = np.array([section.centroid[0], fibre.y, fibre.z])
        forces, arm = self.factors @ self.cut.forces, place - section.centroid
        slope = np.linalg.solve(section.second_moments[1:, 1:], [-forces[5], forces[4]])
        normal = hand["axial"] + hand["bending"]
        pairs = {"Nominal stress": (normal, forces[0] / section.area + slope @ arm[1:])}
        if self.bar.torsion:
            twist = forces[3] * np.linalg.norm(arm) / np.trace(section.second_moments)
            pairs["Nominal torsional stress"] = hand["torsion"], twist
        least = _WORTH_COMPARING * max(map(abs, hand.values()))
        note = f"{self._note[:-1]}, {fibre.name}."
        return [
            compare(name, *pair, "MPa", "nominal stress", note=f"{note} FE: linearised.")
            for name, pair in pairs.items()
            if abs(pair[0]) > least > 0
        ]

    def peak_comparison(self) -> Comparison:
        assert self.local is not None
        stress, point = self.factors @ self.local.stress, self.local.static
        if self.bar.kt:
            fem, measure = (
                np.abs(tensors.principal_values(stress)).max(),
                "Largest principal stress",
            )
        else:
            fem, measure = tensors.mises(stress), "The highest von Mises stress of each path"
        note = f'{measure} in step "{self.solved.loading.names[self.step]}". {point_note(point)}'
        hand, error = self.peak_lines[-1].value, error_of(point)
        return compare("Peak stress", hand, fem, "MPa", "peak stress", error=error, note=note)

    @cached_property
    def pin_factor(self) -> list[Calculation]:
        """FKM takes one K_t, so a pin's share goes into it, as in the step compared."""
        if not self.bar.pin:
            return []
        stress = self.factors @ self.bar.stresses(self.forces)[0]
        peak = self.factors @ self.bar.notch_stresses(self.forces)[0]
        fibre = np.abs(peak[:, :2].sum(axis=1)).argmax()
        nominal, peak = stress[fibre, :2].sum(), peak[fibre, :2].sum()
        return [
            estimate(
                "K_t with the pin, for the assessment",
                "K_tp = max(σ / σ_nom, K_t)",
                "",
                {
                    "σ": (peak, "MPa"),
                    "σ_nom": (nominal or peak or 1, "MPa"),
                    "K_t": self.bar.kt["axial"],
                },
                source=f"in the most stressed fibre, {self.bar.fibres[fibre].name}",
            )
        ]

    @cached_property
    def nominal(self) -> Nominal:
        assert self.local is not None
        bar, stress = self.bar, self.bar.stresses(self.forces)
        stresses = NominalStresses(
            stress.reshape(-1, *stress.shape[2:]),
            stress_concentration={k: (*self.pin_factor, v)[0].value for k, v in bar.kt.items()},
            notch_gradient=bar.notch_gradient,
            section_gradient=bar.section_gradient,
            plastic_notch_factor=bar.plastic,
        )
        inputs = self.solved.assessor.inputs(1, self.local.face)
        at_notch = np.tile(bar.at_notch, len(stress))
        return assess_nominal(stresses, *inputs, self.solved.loading, at_notch)

    def where(self, position: int) -> str:
        """A row of the nominal stresses, in words."""
        section, fibre = divmod(position, len(self.bar.fibres))
        x = self._rounded(self.bar.positions[section])
        return f"at x = {x:.5g} mm, {self.bar.fibres[fibre].name}"
