"""The buckling check of a solved part, as a chapter of its report."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

import fatigue
from cases.part.buckling.finding import Finding
from cases.part.buckling.meshes import Refiner
from cases.part.buckling.required import Requirement
from cases.part.buckling.trial import allowance, is_sure
from cases.part.solved import SolvedPart
from cases.results.chapter import Chapter
from cases.results.records import Check, Section, Table
from cases.results.remarks import without_effect
from cases.results.verdict import has_failing
from fatigue.load_path import outer_steps
from geometry.wording import listing
from postproc.deformation import Deformation
from postproc.digits import number, percent, vector
from solver.buckling.discretisation import LEAST_STIFFENING
from solver.buckling.mirrors import Mirror, find_mirrors, is_slice
from solver.buckling.modes import Mode
from solver.errors import ModelError, SolveError

TITLE = "Buckling"
_ROWS = 6


@dataclass(frozen=True, eq=False)
class Stability:
    chapter: Chapter
    factor: float | None = None
    """The lowest of any step; None where buckling is ruled out or not checked."""
    deformations: tuple[Deformation, ...] = ()
    is_ruled_out: bool = False


def check_buckling(solved: SolvedPart) -> Stability:
    if solved.mesh_solver is None:
        return Stability(Chapter(not_checked=(f"Buckling of {solved.name}: it has no model.",)))
    safety = max(
        point.local.factor("static_safety_factor").values[0] or 1 for point in solved.points
    )
    table = solved.case.buckling
    too_weak = bool(solved.limit and solved.limit.collapses) or has_failing(solved.points)
    collapse = solved.limit_load_factor or 0.0
    requirement = Requirement(safety, table.factor, table.shell_factor, collapse, too_weak)
    # The lowest factor lies at a corner of the convex hull of all states.
    states = outer_steps(solved.loading.states).tolist()
    if solved.loading.solved:
        states = [i for i in states if solved.loading.typed(solved.loading.states[i]).any()]
        if not states:
            return Stability(Chapter())
    try:
        finding = _find(solved, solved.loading.states[states], requirement)
    except (ModelError, SolveError) as error:
        return Stability(Chapter(doubts=(f"Buckling could not be checked. {error}",)))
    names = [solved.loading.name_of(state) for state in states]
    return _Account(solved, finding, requirement, names, find_mirrors(solved.problem)).stability()


def _find(solved: SolvedPart, states: np.ndarray, requirement: Requirement) -> Finding:
    assert solved.mesh_solver
    strengths = {
        body: fatigue.component_strengths(*solved.assessor.inputs(body, None))[1]
        for body in solved.setup.materials
    }
    first = solved.refined.meshes[0]
    digest = hashlib.sha256(states.tobytes()).hexdigest()
    key = "buckling", digest, requirement, strengths, solved.case.mesh, first.key
    finding: Finding | None = first.store.get(key)
    if finding is None:
        finding = Refiner(solved.mesh_solver, solved.setup, states, requirement, strengths).find()
        # What stopped this run, such as a lack of memory, need not stop the next.
        if "failed" not in finding.obstacle:
            first.store.put(key, finding)
    return finding


@dataclass(frozen=True, eq=False)
class _Account:
    """Puts a finding into words."""

    solved: SolvedPart
    finding: Finding
    requirement: Requirement
    steps: Sequence[str]
    mirrors: Sequence[Mirror]

    def stability(self) -> Stability:
        trial = self.finding.trial
        lowest = trial.shown if trial.shown and is_sure(trial.shown, self.mirrors) else None
        section = Section(
            title=TITLE,
            paragraphs=(self._outcome(), *self._assumptions()),
            checks=(self._check(lowest),) if lowest else (),
            tables=(self._table(),) if trial.modes else (),
        )
        unseen = f"Buckling of {self.solved.name} in waves longer than four times its slice."
        chapter = Chapter.of(
            section,
            warnings=self._idle_keys(),
            doubts=tuple(self._doubts()),
            not_checked=(unseen,) * is_slice(self.mirrors),
        )
        is_open = trial.modes or trial.open_families or self.requirement.fails_anyway
        factor = lowest.factor if lowest else None
        return Stability(chapter, factor, tuple(self._deformations()), not is_open)

    def _idle_keys(self) -> tuple[str, ...]:
        requirement, trial = self.requirement, self.finding.trial
        shells = {mode.shell_slenderness is not None for mode in trial.modes}
        typed = {"factor": requirement.factor, "shell_factor": requirement.shell_factor}
        idle = [
            f"buckling.{key}"
            for key, value in typed.items()
            if value and value < requirement.ceiling and (key != "factor") not in shells
        ]
        stalled = trial.open_families and not trial.modes
        return without_effect([] if stalled else idle, "no such mode comes near the loads")

    def _outcome(self) -> str:
        trial, ceiling = self.finding.trial, number(self.requirement.ceiling, 3)
        mesh = f"a mesh of {trial.unknowns:,} unknowns"
        if trial.modes:
            error = self.finding.error
            return (
                f"The perfect, elastic part buckles at λ times the loads of a step. Below j_ges = "
                f"{number(self.requirement.safety, 3)} it fails. A real part buckles sooner, so it "
                f"is unverified below the required factor. The factors are from {mesh}, "
                + (
                    "whose error is unknown."
                    if error is None
                    else f"with an error of about {percent(error)}."
                )
            )
        found = f"On {mesh}, no step has an elastic buckling factor below {number(trial.least, 3)}."
        if trial.open_families:
            return found
        if self.requirement.fails_anyway:
            return f"{found} The part fails anyway, so higher factors were not sought."
        return (
            f"Buckling is ruled out. {found} That mesh may be up to {number(trial.margin, 2)} "
            f"times too stiff, and a factor above {ceiling} takes nothing off the strength."
        )

    def _assumptions(self) -> Iterator[str]:
        if declared := [mirror.name for mirror in self.mirrors if mirror.declared]:
            yield (
                f"Modes that are antisymmetric about the planes of symmetry ({_quoted(declared)}) "
                "were sought too. The model cannot see what a load or a shape that is not quite "
                "symmetric would add."
            )
        solution = self.solved.fe.solution
        if solution and solution.free_motions:
            yield (
                f"No support holds the {listing(solution.free_motions)}. The real part is taken "
                "to be kept from tipping over or drifting away in that manner."
            )

    def _check(self, mode: Mode) -> Check:
        safety = self.requirement.safety
        return Check(
            name=f'Buckling in step "{self.steps[mode.state]}"',
            symbol="λ",
            value=mode.factor,
            limit=safety,
            utilisation=safety / mode.factor,
            rule="Linear buckling analysis; the elastic factor must reach j_ges, by our own rule",
            note=f"Mode: {self._kind(mode)}. It moves most at {vector(mode.peak, 3)} mm.",
        )

    def _table(self) -> Table:
        modes = self.finding.trial.modes
        closest = min(modes, key=self._reserve)
        # A round part has each mode twice.
        distinct = {(mode.state, mode.family, number(mode.factor, 3)): mode for mode in modes[::-1]}
        lowest = sorted(distinct.values(), key=lambda mode: mode.factor)[:_ROWS]
        return Table(
            title="Lowest modes",
            columns=("Step", "Mode", "Moves most at [mm]", "λ", "Yields at factor", "Required λ"),
            rows=tuple(
                (
                    self.steps[mode.state],
                    self._kind(mode),
                    vector(mode.peak, 3),
                    *(
                        number(x, 3)
                        for x in (
                            mode.factor,
                            self.requirement.yield_factor(mode),
                            self.requirement.of(mode),
                        )
                    ),
                )
                for mode in dict.fromkeys(
                    (*lowest, *[closest] * (closest.factor > lowest[-1].factor))
                )
            ),
            note="Unless [buckling] gives it, the required factor is that at which the lowest "
            "buckling curve of EN 1993-1-1, or for a shell of EN 1993-1-6, leaves j_ges; it is at "
            "least 2 j_ges, or for a shell 4 j_ges. This is our own rule, and no proof to EN 1993.",
        )

    def _kind(self, mode: Mode) -> str:
        if mode.whirls:
            return "critical speed"
        shell = mode.shell_slenderness
        kind = "bar or plate" if shell is None else f"shell of r/t = {shell:.0f}"
        if mode.family.released:
            return f"{kind}, in the sector with free sides"
        planes = [self.mirrors[index].name for index in mode.family.antisymmetric]
        return f"{kind}, antisymmetric about {_quoted(planes)}" if planes else kind

    def _reserve(self, mode: Mode) -> float:
        """The least that the factor can be, over what it must be."""
        # A given mesh has a doubt of its own.
        given = self.solved.tolerance is None
        least = mode.factor / (1.0 if given else self.finding.stiffening(mode))
        return least / allowance(mode.family, self.mirrors) / self.requirement.of(mode)

    def _doubts(self) -> Iterator[str]:
        trial, requirement = self.finding.trial, self.requirement
        if not trial.modes:
            least = trial.least / min(trial.margin, LEAST_STIFFENING)
            if trial.open_families and least < (requirement.factor or requirement.ceiling):
                yield (
                    f"No buckling mode was found, but factors above {number(least, 3)} could "
                    "not be ruled out. If that is enough, give it as buckling.factor."
                )
            return
        fails = any(is_sure(m, self.mirrors) and m.factor < requirement.safety for m in trial.modes)
        short = [mode for mode in trial.modes if self._reserve(mode) < 1]
        collapses = self.solved.limit and self.solved.limit.collapses
        if short and not (fails or collapses):
            yield self._doubt(
                min(short, key=lambda m: (not is_sure(m, self.mirrors), self._reserve(m)))
            )

    def _doubt(self, mode: Mode) -> str:
        needed, step = self.requirement.of(mode), f'step "{self.steps[mode.state]}"'
        factor = f"a factor of {number(mode.factor, 3)}"
        if mode.whirls:
            return (
                f"In {step} the part turns at {number(mode.factor**-0.5, 2)} times a critical "
                "speed. Stiffen it or lower the speed, or prove it by rotor dynamics."
            )
        if mode.family.released:
            return (
                f"A sector cannot show buckling in few waves round the axis, and in {step} it has "
                f"{factor} with its sides free. Model a half or a quarter of the part."
            )
        if not is_sure(mode, self.mirrors):
            planes = [self.mirrors[index] for index in mode.family.antisymmetric]
            return (
                f"If support {_quoted([each.name for each in planes if not each.declared])} is a "
                f"plane of symmetry, {step} buckles the part across it at {factor}. If so, write "
                "symmetry = true; if it is a real support, give it a stiffness or hold more axes."
            )
        has = f"Buckling in {step} has {factor}, near {vector(mode.peak, 3)} mm"
        if mode.factor >= needed:
            remedy = self.finding.obstacle or "lower mesh.size_factor"
            return f"{has}, within its mesh error of the required {number(needed, 3)}; {remedy}."
        key, what = (
            ("factor", "bar or plate")
            if mode.shell_slenderness is None
            else ("shell_factor", "shell")
        )
        if self.requirement.typed(mode):
            return f"{has}, and buckling.{key} asks for {number(needed, 3)}. Stiffen or brace it."
        return (
            f"{has}; a real {what} at this stress needs {number(needed, 3)}. Stiffen or brace it, "
            f"or prove it by a buckling standard and give buckling.{key}."
        )

    def _deformations(self) -> Iterator[Deformation]:
        trial = self.finding.trial
        if trial.skin and (mode := trial.shown):
            points, facets, motion = trial.skin
            size = np.linalg.norm(motion, axis=1)
            caption = f"λ = {number(mode.factor, 3)} in step {self.steps[mode.state]}"
            label = "Displacement, as a share of the largest"
            yield Deformation(
                TITLE, caption, points, facets, motion / size.max(), size / size.max(), label
            )


def _quoted(names: Sequence[str]) -> str:
    return listing(f'"{name}"' for name in dict.fromkeys(names))
