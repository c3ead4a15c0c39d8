"""The nominal path of a bar: section forces, nominal stress, K_t, utilisation and life."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from cases.crosscheck.bars import BarSection, nominal_mises
from cases.crosscheck.coverage import gap_in
from cases.crosscheck.equilibrium import SECTION_FORCES, UNITS, WrittenStatics, along
from cases.crosscheck.fe_peak import FePeak, compare_at, find_peak
from cases.crosscheck.solid_bars import INSET
from cases.part.loading import LoadState
from cases.part.nominal_assessment import NominalResult, assess_nominal
from cases.part.solved import SolvedPart
from cases.results.records import Comparison
from cases.results.working import compare
from fatigue import LOAD_TYPES, NominalStresses
from geometry.mesh import Floats
from handcalc.check import Calculation, Given, derive, estimate
from postproc import tensors
from postproc.cuts_geometry import plane_section
from postproc.free_body import X_AXIS

_WORTH_COMPARING = 0.01
"""Share of the largest section force or stress from which one is compared; our own margin."""
_GROUPS = {
    "Normal force": slice(0, 1),
    "Shear force": slice(1, 3),
    "Torque": slice(3, 4),
    "Bending moment": slice(4, 6),
}


def governing_bar(solved: SolvedPart, bars: Sequence[BarSection]) -> BarSection:
    """The most stressed by hand; among near equals, the one where FE has its worst point."""
    if len(bars) == 1:
        return bars[0]
    centroids = np.vstack([bar.centroids for bar in bars])
    ends = np.cumsum([len(bar.positions) for bar in bars])
    scores = np.zeros(len(bars))
    for body in solved.extreme_bodies:
        pairs = zip(bars, np.split(body.section_forces(centroids), ends[:-1]), strict=True)
        stresses = [nominal_mises(bar.notch_stresses(own, body)).max() for bar, own in pairs]
        scores = np.maximum(scores, stresses)
    highest = max(point.utilisation for point in solved.points) or 1.0
    for index, bar in enumerate(bars):
        if bar.faces and (peak := find_peak(solved, bar.faces)):
            scores[index] *= 1 + 0.25 * peak.static.utilisation / highest
    return bars[int(scores.argmax())]


class BarPath:
    """Everything is compared in one state, at one section and in one fibre."""

    def __init__(self, solved: SolvedPart, bar: BarSection) -> None:
        self.solved, self.bar, statics = solved, bar, solved.statics
        self.peak = find_peak(solved, bar.faces)
        self.state = self.peak.state if self.peak else self._worst_state()
        self.written = WrittenStatics(solved, self.state)
        self.section, fibre = self._section_and_fibre()
        self.centroid, self.fibre = bar.centroids[self.section], bar.fibres[fibre]
        self.x = self._rounded(self.centroid[0])
        self.unknown = statics.unknown(self.centroid)
        # What acts on a shoulder's face belongs to the thick side.
        inset = 0.0 if bar.net_at is None else INSET * statics.size
        self.cut = solved.cut(self.centroid + inset * X_AXIS, X_AXIS)
        extremes = [self.forces(state) for state in solved.loading.extreme_states]
        self.gap = bar.gap or gap_in(solved, bar, extremes, self.peak)
        """Why the comparison ends at the nominal stress, if it does."""

    def _notch_stresses(self, state: LoadState) -> Floats:
        """(sections, fibres, 4), by statics alone."""
        body = self.solved.free_body(state)
        return self.bar.notch_stresses(body.section_forces(self.bar.centroids), body)

    def _worst_state(self) -> LoadState:
        def mises(state: LoadState) -> Floats:
            return nominal_mises(self._notch_stresses(state)).ravel()

        loading = self.solved.loading
        worst = np.max([mises(state) for state in loading.extreme_states], axis=0).argmax()
        return max(loading.listed_states, key=lambda state: mises(state)[worst])

    def _section_and_fibre(self) -> tuple[int, int]:
        """Those of the FE point at a notch, else the most stressed."""
        bar = self.bar
        if self.peak and bar.faces:
            _, y, z = self.peak.static.xyz
            gaps = np.array([np.hypot(fibre.y - y, fibre.z - z) for fibre in bar.fibres])
            return 0, int(np.where(bar.at_notch, gaps, np.inf).argmin())
        stress = self._notch_stresses(self.state)
        # Of equals, take the fibre in tension and the section nearest the middle.
        tension = np.sign(stress[..., :2].sum(axis=-1))
        middle = -np.abs(np.linspace(-1, 1, len(stress)))[:, None]
        worst = nominal_mises(stress) * (1 + 1e-5 * (tension + middle))
        return divmod(int(worst.argmax()), len(bar.fibres))

    def _rounded(self, x: float) -> float:
        """Without the inset that keeps a section off a face at x = 0."""
        return float(x) if abs(x) > 2 * INSET * self.solved.statics.size else 0.0

    def from_fe(self, state: LoadState) -> Floats:
        """(6,): the section forces, about the same point as those by statics."""
        return self.cut.forces(state, self.centroid)

    def forces(self, state: LoadState) -> Floats:
        """(sections, 6) by statics. At a notch, FE fills in what statics cannot give."""
        forces = self.solved.free_body(state).section_forces(self.bar.centroids)
        return forces if len(forces) > 1 else np.where(self.unknown, self.from_fe(state), forces)

    @cached_property
    def force_lines(self) -> dict[str, Calculation]:
        lines = self.written.section_lines(self.centroid)
        fem = self.written.tidy(self.from_fe(self.state))
        source = "From the FE cut, since the section passes through a support"
        for index, (symbol, name) in enumerate(SECTION_FORCES.items()):
            if self.unknown[index]:
                unit = UNITS[index]
                inputs: dict[str, Given] = {f"{symbol}_FE": (fem[index], unit)}
                lines[symbol] = derive(name, f"{symbol} = {symbol}_FE", unit, inputs, source=source)
        return lines

    @cached_property
    def stress_lines(self) -> dict[str, Calculation]:
        return self.bar.nominal_lines(self.force_lines, self.fibre)

    @cached_property
    def peak_lines(self) -> list[Calculation]:
        return self.bar.peak_lines(self.stress_lines, self.written.body)

    @property
    def _place(self) -> str:
        return f'Step "{self.state.name}", x = {self.x:.5g} mm'

    def section_comparisons(self) -> list[Comparison]:
        hand, fem = self.forces(self.state)[self.section], self.from_fe(self.state)
        lever = np.repeat([1.0, self.bar.depth], 3)
        least = _WORTH_COMPARING * np.abs(np.array([hand, fem]) / lever).max()
        least = max(least, 1e-4 * self.written.scale)
        redundant = self.solved.statics.redundant(self.centroid)
        found, known = [], ~self.unknown
        for name, part in _GROUPS.items():
            pair = along((hand * known)[part], (fem * known)[part])
            if part.stop - part.start == 1:
                pair = (hand * known)[part.start], (fem * known)[part.start]
            if max(map(abs, pair)) > least * lever[part.start]:
                # A small force beside large ones shares their round-off.
                error = 0.01 + 0.1 * least * lever[part.start] / max(map(abs, pair))
                borrowed = " Statics takes reactions from FE." if redundant[part].any() else ""
                unit, note = UNITS[part.start], f"{self._place}.{borrowed}"
                found.append(compare(name, *pair, unit, "section force", error=error, note=note))
        return found

    def stress_comparisons(self) -> list[Comparison]:
        """Against the FE stress linearised over the cut, and without a notch, the surface's too."""
        if self.bar.is_filled:
            return []
        fibre, section = self.fibre, self.cut.section
        hand = dict.fromkeys(LOAD_TYPES, 0.0) | {k: v.value for k, v in self.stress_lines.items()}
        if self.bar.net_at is not None:
            section = plane_section(section.mesh, self.bar.net_at * X_AXIS, X_AXIS)
        place = np.array([section.centroid[0], fibre.y, fibre.z])
        forces, arm = self.cut.forces(self.state), place - section.centroid
        slope = np.linalg.solve(section.second_moments[1:, 1:], [-forces[5], forces[4]])
        normal = hand["axial"] + hand["bending"]
        pairs = {"Nominal stress": (normal, forces[0] / section.area + slope @ arm[1:])}
        if self.bar.torsion:
            twist = forces[3] * np.linalg.norm(arm) / np.trace(section.second_moments)
            pairs["Nominal torsional stress"] = hand["torsion"], twist
        least = _WORTH_COMPARING * max(map(abs, hand.values()))
        note = f"{self._place}, {fibre.name}. FE: linearised."
        return [
            compare(name, *pair, "MPa", "nominal stress", note=note)
            for name, pair in pairs.items()
            if abs(pair[0]) > least > 0
        ]

    def peak_comparison(self, peak: FePeak) -> Comparison:
        stress = self.solved.stress_at(peak.static, self.state)
        fem, measure = float(tensors.mises(stress)), "The highest von Mises stress of each path"
        if self.bar.kt:
            fem, measure = abs(tensors.principal_values(stress)).max(), "Largest principal stress"
        hand, note = self.peak_lines[-1].value, f'{measure} in step "{self.state.name}".'
        return compare_at(peak.static, "Peak stress", hand, fem, "peak stress", note)

    @cached_property
    def pin_factor(self) -> list[Calculation]:
        """FKM takes one K_t, so a pin's share goes into it, as in the state compared."""
        if not self.bar.pin:
            return []
        bar, forces = self.bar, self.forces(self.state)
        peaks = bar.notch_stresses(forces, self.written.body)[0, :, :2].sum(axis=1)
        fibre = np.abs(peaks).argmax()
        nominal, peak = bar.stresses(forces)[0, fibre, :2].sum(), peaks[fibre]
        inputs: dict[str, Given] = {"σ": (peak, "MPa"), "σ_nom": (nominal or peak or 1, "MPa")}
        inputs["K_t"] = bar.kt["axial"]
        name, equation = "K_t with the pin, for the assessment", "K_tp = max(σ / σ_nom, K_t)"
        source = f"in the most stressed fibre, {bar.fibres[fibre].name}"
        return [estimate(name, equation, "", inputs, source=source)]

    def assess(self, peak: FePeak) -> NominalResult:
        """By nominal stresses, with the material and the finish of the FE point."""
        bar, loading = self.bar, self.solved.loading
        stress = loading.per_unit_load(lambda state: bar.stresses(self.forces(state)))
        stresses = NominalStresses(
            stress.reshape(-1, *stress.shape[2:]),
            stress_concentration={k: (*self.pin_factor, v)[0].value for k, v in bar.kt.items()},
            notch_gradient=bar.notch_gradient,
            section_gradient=bar.section_gradient,
            plastic_notch_factor=bar.plastic,
        )
        at_notch = np.tile(bar.at_notch, len(stress))
        return assess_nominal(stresses, *self.solved.fkm_inputs(peak.fatigue), loading, at_notch)

    def where(self, position: int) -> str:
        """A row of the nominal stresses, in words."""
        section, fibre = divmod(position, len(self.bar.fibres))
        x = self._rounded(self.bar.positions[section])
        return f"at x = {x:.5g} mm, {self.bar.fibres[fibre].name}"
