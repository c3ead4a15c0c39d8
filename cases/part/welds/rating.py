"""The utilisations along one weld on one mesh: at its toes, and in its throat."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cases.part.fe_result import FeResult
from cases.part.welds.rules import WeldRules
from cases.part.welds.seams import Seam
from fatigue.welds import details, static
from fatigue.welds.spectra import ACROSS, Endurance, count, covariance
from geometry.measures import dot
from geometry.mesh import Floats, Indices
from geometry.topology import members
from postproc.welds.notch import MODEL_ERROR, NotchStresses
from postproc.welds.readout import throat_stresses, toe_stresses

LINEARISED_TOPS = (1.15, 1.35)
"""Between these ratios of the linearised to the extrapolated stress, the first takes over from the
second. Our own rule."""

_ELEMENT_SIZE = 0.18
"""Per length of the read-out path. IIW allows 0.4, which tetrahedra do not hold to 2 %."""

_PLASTIC_BENDING = 4 / 6

_SHARPEST_NOTCH = 5.0
"""Bounds the ratio of notch to hot-spot stress where the second is about zero."""


@dataclass(frozen=True, eq=False)
class Places:
    """The toes or the roots of a weld. Stresses are (places, loads, 3), in MPa."""

    rules: WeldRules
    at_root: bool
    xyz: Floats
    stress: Floats
    """What is assessed in fatigue."""
    classes: Floats
    room: Floats
    """Factor on the largest stress that the rules allow."""
    static: Floats
    """Utilisation; at a toe, without any plastic reserve."""
    raw: Floats
    """The stress by whose change between meshes the error is judged."""
    size: Floats
    """Of the elements, mm."""
    wanted_size: Floats
    least_error: Floats
    """Of a local model, which the change between meshes does not show."""
    read_at: Floats
    """Where the mesh must be fine: round the toe alone, it would be coarse under the path."""

    def endurance(
        self, name: str, rows: Indices | slice = slice(None), support: float = 1.0
    ) -> Endurance:
        """`support` is n_pl, by which the largest amplitude may grow."""
        columns = self.stress[rows], self.classes[rows], support * self.room[rows]
        return self.rules.endurance(name, *columns, at_root=self.at_root)

    @cached_property
    def own_endurance(self) -> Endurance:
        return self.endurance(self.rules.table.rules)

    @cached_property
    def life(self) -> Floats:
        """In cycles; it needs some."""
        if not len(self.xyz):
            return np.zeros(0)
        return self.own_endurance.life() * (self.rules.assessor.loading.required_cycles or 0)

    @cached_property
    def fatigue(self) -> Floats:
        """Utilisation; 0 without cycles."""
        if not (self.rules.assessor.loading.duties and len(self.xyz)):
            return np.zeros(len(self.xyz))
        return self.own_endurance.utilisation()


def largest(stress: Floats, factors: Floats) -> Floats:
    """By place, the length of (places, loads, n) stresses in the worst of (rows, loads) factors."""
    return np.linalg.norm(factors @ stress, axis=2).max(axis=1, initial=0)


class SeamRating:
    """`hot_spot` is the structural stress at each toe, before any factor for misalignment."""

    def __init__(
        self, seam: Seam, rules: WeldRules, fe: FeResult, notch: NotchStresses | None
    ) -> None:
        self.seam, self.rules, self.loading = seam, rules, rules.assessor.loading
        self.swings = self.loading.ranges if self.loading.duties else self.loading.extremes
        self.read = read = toe_stresses(fe, seam.toes)
        linearised, extrapolated = (
            largest(each, self.swings) for each in (read.linearised, read.extrapolated)
        )
        ratio = linearised / extrapolated.clip(1e-300)
        self.linearised_share = np.where(
            seam.toes.fits, np.interp(ratio, LINEARISED_TOPS, (0, 1)), ratio > 1
        )
        excess = read.linearised - read.extrapolated
        self.hot_spot = read.extrapolated + self.linearised_share[:, None, None] * excess
        # A butt weld has a far side too, whether or not the model shows it.
        behind = 2 * read.membrane - read.linearised
        self.from_behind = seam.one_sided & (
            largest(behind, self.swings) > largest(self.hot_spot, self.swings)
        )
        self.hot_spot[self.from_behind] = behind[self.from_behind]

        self.throat = throat_stresses(fe, seam.roots, seam.root_run)
        every = self._roots()
        self.counted = self._counted(every)
        """By root. Where both plates go on and no load is said to pass, the lesser is cut."""
        self.if_other_is_cut = float(np.maximum(every.static, every.fatigue).max(initial=0))
        self.roots = every
        if not self.counted.all():
            kept = self.counted[:, None, None]
            self.roots = replace(
                every, stress=every.stress * kept, static=every.static * kept[:, 0, 0]
            )

        self.detail = seam.detail
        across = largest(self.roots.stress[..., :2], self.swings).max(initial=0)
        carries = across > details.LOAD_CARRYING * largest(self.hot_spot, self.swings).max()
        if carries and not seam.detail.load_carrying:
            self.detail = details.DETAILS["fillet-load-carrying"]
        cruciform = seam.crossing and self.detail.load_carrying
        usual = details.CRUCIFORM_MISALIGNMENT if cruciform else self.detail.misalignment
        self.misalignment = seam.table.misalignment or usual
        self.toes = self._toes()
        self.notch = notch.stress if notch else None
        self.notch_counts = bool(notch) and not (self.detail.fillet and self.detail.load_carrying)
        """A fused model has too low a notch stress where the load must pass round a gap."""
        if notch and self.notch_counts:
            self.toes = self._with_notch(notch)

    @cached_property
    def mises(self) -> Floats:
        """By toe: of the structural stress in the worst state, MPa."""
        return static.toe_stress(self.rules.states @ self.hot_spot, np.inf).max(axis=1)

    def support(self, limit_load_factor: float | None, gain: Floats | float = 1.0) -> Floats:
        """n_pl of each toe: a typed K_p, else λ · σ_v/R_p at `gain` times σ_v, else 1."""
        steel, typed = self.rules.steel, self.rules.assessor.case.notch.plastic_notch_factor
        notch = np.full(len(self.mises), typed or 1.0)
        if limit_load_factor and not typed:
            notch = min(limit_load_factor, 1e9) * gain * self.mises / steel.yielding
        return notch.clip(1, steel.most_support)

    def _toes(self) -> Places:
        toes, rules, steel = self.seam.toes, self.rules, self.rules.steel
        detail, table = self.detail, self.seam.table
        # With the notch stress, `fat` is the class of that, and here it can only lower.
        own = table.stress == "hot-spot" or (table.fat or 0) < detail.fat
        given = table.fat if own else None, table.fat_along, table.fat_shear
        classes = details.toe_classes(detail, toes.thickness, toes.on_edge, given)
        stress, membrane = self.hot_spot.copy(), self.read.membrane[..., ACROSS]
        # Which way the plates are offset is not known, so it is the way that adds.
        agrees = ((stress[..., ACROSS] @ self.swings.T) * (membrane @ self.swings.T)).sum(axis=1)
        stress[..., ACROSS] += np.copysign(self.misalignment - 1, agrees)[:, None] * membrane
        factor = 1.0 if detail.fillet else steel.weld_factor
        highest = static.toe_stress(rules.states @ self.hot_spot, factor).max(axis=1)
        ones = np.ones(len(toes))
        return Places(
            rules, False, toes.xyz, stress, classes, ones,
            highest * rules.static_safety / steel.yielding,
            self.hot_spot, self.read.size, _ELEMENT_SIZE * toes.path, 0 * ones,
            toes.xyz + toes.distances[:, :1] * toes.away,
        )  # fmt: skip

    def _with_notch(self, notch: NotchStresses) -> Places:
        """Along the seam the notch adds nothing, and the structural stress stays."""
        plain, stress = self.toes, self.toes.stress.copy()
        structural = largest(self.hot_spot[..., :1], self.swings)
        gain = largest(notch.stress[..., :1], self.swings) / structural.clip(1e-300)
        mildest = details.mildest_notch(count(self.hot_spot[..., ACROSS], self.loading.duties))
        sharp, mild = notch.found & ~self.from_behind, gain < mildest
        gain = np.maximum(mildest, gain.clip(0, _SHARPEST_NOTCH))
        misaligned = plain.stress[..., 0] - self.hot_spot[..., 0]
        across = np.where(
            mild[:, None], gain[:, None] * self.hot_spot[..., 0], notch.stress[..., 0]
        )
        stress[sharp, :, 0] = (across + gain[:, None] * misaligned)[sharp]
        stress[sharp, :, 2] = notch.stress[sharp, :, 1]
        classes = plain.classes.copy()
        classes[sharp, ::2] = self.seam.table.fat or details.NOTCH, details.NOTCH_SHEAR
        return replace(
            plain,
            stress=stress,
            classes=classes,
            room=np.where(sharp, gain, 1.0),
            raw=stress,
            size=np.where(sharp, notch.size, plain.size),
            wanted_size=np.where(sharp, notch.wanted_size, plain.wanted_size),
            least_error=MODEL_ERROR * sharp,
            read_at=np.where(sharp[:, None], plain.xyz, plain.read_at),
        )

    def _roots(self) -> Places:
        from scipy.spatial import KDTree

        roots, mean, states = self.seam.roots, self.throat.mean, self.rules.states
        bending = self.throat.bending[..., None] * [1, 0, 0]
        # Statically, any split that keeps equilibrium will do; so the ends of a plate get none.
        spread = self.throat.spread * ~roots.flanked[:, None, None]
        sense = np.copysign(1, dot(spread[..., 0], bending[..., 0]))[:, None, None]
        self.on_throat = spread + sense * _PLASTIC_BENDING * bending
        """What the static check takes."""
        both = np.abs(states @ spread) + _PLASTIC_BENDING * np.abs(states @ bending)
        # EN 1993-1-8 wants design loads, and the case gives those of service.
        design = self.rules.static_safety * both
        highest = static.throat_utilisation(design, self.rules.steel).max(axis=1)
        worse = largest(mean + bending, self.swings) >= largest(mean - bending, self.swings)
        raw = mean + np.where(worse, 1, -1)[:, None, None] * bending
        stress = raw.copy()
        if self.loading.duties and len(roots):
            # The force across the seam is a vector; it is counted along its main swing.
            axes = np.linalg.eigh(covariance(raw[..., :2], self.loading.duties))[1]
            stress[..., :2] = raw[..., :2] @ axes[..., ::-1]
        toe, ones = KDTree(self.seam.toes.xyz).query(roots.start)[1], np.ones(len(roots))
        table, thickness = self.seam.table, self.seam.toes.thickness[toe]
        classes = details.root_classes(self.seam.detail, thickness, table.fat_root, table.fat_shear)
        opening, ratio = self.throat.opening[..., None], details.ROOT_OPENING / details.ROOT
        self.opens = largest(opening, self.swings) > ratio * largest(raw[..., :2], self.swings)
        """By root: the bending of a tube's wall governs it."""
        stress[self.opens, :, :2] = opening[self.opens] * [1, 0]
        classes[self.opens, :2] *= ratio
        return Places(
            self.rules, True, roots.xyz, stress, classes, ones, highest, raw,
            self.read.size[toe], np.minimum(thickness / 2, roots.throat), 0 * ones, roots.start,
        )  # fmt: skip

    def _counted(self, every: Places) -> np.ndarray:
        roots, run = self.seam.roots, self.seam.root_run
        counted = np.ones(len(roots), dtype=bool)
        if self.seam.detail.load_carrying:
            return counted
        used = np.maximum(every.static, every.fatigue)
        for label, own in members(run).items():
            others = np.flatnonzero(roots.crossing & (run != label))
            if roots.crossing[own].any() and len(others):
                apart = np.linalg.norm(roots.xyz[others] - roots.xyz[own[len(own) // 2]], axis=1)
                rival = used[run == run[others[apart.argmin()]]].max()
                counted[own] = used[own].max() <= rival or apart.min() > self.seam.outline.width
        return counted
