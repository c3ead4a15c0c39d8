"""The cuts and lines of a case, and the user's own hand values, for a part of any origin."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from cases.casefile.schema.probes import CheckPoint, Cut, Line
from cases.context import blaming
from cases.crosscheck.equilibrium import COLUMNS, HEADINGS, UNITS, cells
from cases.crosscheck.fe_peak import compare_at
from cases.errors import InputError
from cases.part.loading import Loading, LoadState
from cases.part.solved import SolvedPart
from cases.part.solved_cuts import SolvedCut
from cases.results.chapter import Chapter
from cases.results.records import Cell, Comparison, Section, Table
from cases.results.working import Link, compare
from geometry.mesh import Floats
from postproc import tensors
from postproc.cuts_geometry import PlaneSection
from postproc.linearise import Linearised

_MOST_STEPS = 12
_PARTS = ("Membrane", "Bending", "Membrane + bending", "Peak", "Total")
_LINE_COLUMNS = (*tensors.COMPONENTS, "von Mises", "Tresca")
_OPPOSITE = " The signs differ: check which face you mean."
_NOT_REFINED = "The mesh is refined at points, not here; add a [[point]] for a converged peak."


def requested_chapter(solved: SolvedPart) -> Chapter:
    found = sum((_point(solved, point) for point in solved.case.point), Chapter())
    for cut in solved.case.cut:
        with blaming(f'cut "{cut.name}"'):
            found += _cut(solved, cut)
    for line in solved.case.line:
        with blaming(f'line "{line.name}"'):
            found += _line(solved, line)
    return found


def _point(solved: SolvedPart, table: CheckPoint) -> Chapter:
    hand = table.hand
    if hand is None:
        return Chapter()
    point = next(point for point in solved.points if point.name == table.name)
    user = f'point "{point.name}"'
    if point.singular:
        return Chapter(warnings=(f"The {user} is singular, so your values are not compared.",))
    step = point.steps[_step(solved.loading, hand.step, user, [s.mises for s in point.steps])]
    # Of two principal stresses of about one size, as in torsion, take that of the user's sign.
    sign = np.sign(hand.stress or 1.0)
    principal = max(
        step.principal, key=lambda value: abs(value) * (1 + 0.02 * sign * np.sign(value))
    )
    rows: list[tuple[str, float | None, float | None, Link]] = [
        ("stress", hand.stress, principal, "peak stress"),
        ("von Mises stress", hand.mises, step.mises, "peak stress"),
        ("fatigue utilisation", hand.fatigue_utilisation, point.fatigue_utilisation, "utilisation"),
        ("static utilisation", hand.static_utilisation, point.static_utilisation, "utilisation"),
        ("life", hand.life_cycles, point.life_cycles, "life"),
    ]
    comparisons, warnings = [], []
    for name, own, fem, link in rows:
        if own is None:
            continue
        if name in ("fatigue utilisation", "life") and point.fatigue_utilisation is None:
            warnings.append(
                f"The case assesses no fatigue, so your {name} of {user} is not compared."
            )
            continue
        note = f'Your value, step "{step.name}".' if link == "peak stress" else "Your value."
        comparisons.append(compare_at(point, f"{point.name}: your {name}", own, fem, link, note))
    return Chapter(comparisons=tuple(comparisons), warnings=tuple(warnings))


def _step(loading: Loading, name: str | None, user: str, sizes: ArrayLike) -> int:
    if name is None:
        return int(np.argmax(sizes))
    turning = {state for state, (step, _) in loading.turn_states.items() if step == name}
    if turning:
        return int(np.argmax(np.where([s in turning for s in loading.listed], sizes, -1)))
    if name not in loading.names:
        known = ", ".join(loading.names[:_MOST_STEPS])
        raise InputError(f"{user}, hand.step: there is no step {name!r}; write one of: {known}")
    return loading.names.index(name)


def _shown(sizes: Floats) -> list[int]:
    """All steps, or of many, the most loaded."""
    return sorted(np.argsort(-sizes, kind="stable")[:_MOST_STEPS].tolist())


def _signed_largest(values: Floats) -> float:
    high, low = float(values.max()), float(values.min())
    return high if high >= -low * (1 - 1e-3) else low


def _cut(solved: SolvedPart, table: Cut) -> Chapter:
    cut, states = solved.cut(table.at, table.normal, table.radius), solved.loading.listed_states
    section, forces = cut.section, np.array([cut.forces(state) for state in states])
    lever = np.repeat([1.0, np.sqrt(np.trace(section.second_moments) / section.area)], 3)
    sizes = np.linalg.norm(forces / lever, axis=1)
    forces[np.abs(forces) < 1e-7 * sizes.max() * lever] = 0.0
    force_rows: list[tuple[Cell, ...]] = []
    stress_rows: list[tuple[Cell, ...]] = []
    for step in _shown(sizes):
        state = states[step]
        force_rows.append((state.name, "FE", *cells(forces[step])))
        if solved.model is not None and table.radius is None:
            hand = _by_statics(solved, section, state)
            hand[np.abs(hand) < 1e-5 * sizes.max() * lever] = 0.0
            if not np.isnan(hand).all():
                force_rows.append((state.name, "statics", *cells(hand)))
        stress_rows.append((state.name, *_split_stress(cut, state)))

    principal = np.linalg.eigvalsh(section.second_moments)[:0:-1]
    about = (
        f"The section has an area of {section.area:.6g} mm², its centroid at "
        f"{_vector(section.centroid, solved.mesh.size)} and principal second moments of "
        f"{principal[0]:.6g} and {principal[1]:.6g} mm⁴. The forces act on the face whose outward "
        f"normal is {_vector(section.normal, 1.0)}; moments are about the centroid."
    )
    given = "They integrate the file's nodal stresses, whose shear is rough on a coarse mesh."
    tables = (
        Table(title="Section forces", columns=("Step", "From", *COLUMNS), rows=tuple(force_rows)),
        Table(
            title="Normal stress over the section",
            columns=("Step", *(f"{name} (MPa)" for name in _PARTS)),
            rows=tuple(stress_rows),
            note=f"Peak is the total less the linear stress at the same place. {_NOT_REFINED}",
        ),
    )
    paragraph = about if solved.model is not None else f"{about} {given}"
    return Chapter.of(
        Section(title=f'Cut "{table.name}"', paragraphs=(paragraph,), tables=tables),
        comparisons=tuple(_cut_by_hand(solved.loading, table, cut, sizes, lever)),
    )


def _split_stress(cut: SolvedCut, state: LoadState) -> tuple[float, ...]:
    """The normal stress on a section, split into `_PARTS`."""
    membrane, (bending, total) = cut.membrane_stress(state), cut.normal_stress(state)
    linear, worst = _signed_largest(membrane + bending), np.abs(total).argmax()
    peak = total[worst] - membrane - bending[worst]
    return membrane, linear - membrane, linear, float(peak), float(total[worst])


def _by_statics(solved: SolvedPart, section: PlaneSection, state: LoadState) -> Floats:
    """(6,): the section forces; NaN where statics cannot tell."""
    # What acts in the plane itself belongs to the same side as the nodes there.
    side = 1 if section.behind[section.distance == 0].any() else -1
    at = section.centroid + side * 2e-6 * solved.statics.size * section.normal
    forces = solved.free_body(state).section_forces(at[None], section.normal)[0]
    return np.where(solved.statics.unknown(at, section.normal), np.nan, forces)


def _cut_by_hand(
    loading: Loading, table: Cut, cut: SolvedCut, sizes: Floats, lever: Floats
) -> list[Comparison]:
    if table.hand is None:
        return []
    step = _step(loading, table.hand.step, f'cut "{table.name}"', sizes)
    state = loading.listed_states[step]
    fem, note, found = cut.forces(state), f'Your value, step "{state.name}".', []
    own = [*(table.hand.force or [None] * 3), *(table.hand.moment or [None] * 3)]
    for index, value in enumerate(own):
        if value or (value == 0 and abs(fem[index]) > 0.01 * sizes[step] * lever[index]):
            name, unit = f"{table.name}: your {HEADINGS[index]}", UNITS[index]
            about = note + _OPPOSITE if value * fem[index] < 0 else note
            found.append(compare(name, value, fem[index], unit, "section force", note=about))
    if table.hand.stress is not None:
        linear = cut.membrane_stress(state) + cut.normal_stress(state)[0]
        sign = -1 if table.hand.stress < 0 else 1
        largest, name = sign * _signed_largest(sign * linear), f"{table.name}: your nominal stress"
        found.append(compare(name, table.hand.stress, largest, "MPa", "nominal stress", note=note))
    return found


def _line_parts(line: Linearised) -> dict[str, Floats]:
    parts = {"membrane": line.membrane, "bending, at the start": line.bending}
    at_both_ends = {"membrane + bending": line.linear, "peak": line.peak, "total": line.total}
    for name, ends in at_both_ends.items():
        parts |= {f"{name}, at the start": ends[0], f"{name}, at the end": ends[-1]}
    return parts


def _line(solved: SolvedPart, table: Line) -> Chapter:
    loading = solved.loading
    lines = list(map(solved.line(table.start, table.end).stress, loading.listed_states))
    line, size = lines[0], solved.mesh.size
    stress = np.stack([list(_line_parts(each).values()) for each in lines], axis=1)
    stress[np.abs(stress) < 1e-7 * np.abs(stress).max()] = 0.0
    mises, values = tensors.mises(stress), tensors.principal_values(stress)
    sizes = mises[2:4].max(axis=0)
    worst, tresca = int(sizes.argmax()), values[..., 0] - values[..., 2]
    in_full = Table(
        title=f'Linearised stress in step "{loading.names[worst]}"',
        columns=("Part", *(f"{name} (MPa)" for name in _LINE_COLUMNS)),
        rows=tuple(
            (name, *stress[i, worst].tolist(), float(mises[i, worst]), float(tresca[i, worst]))
            for i, name in enumerate(_line_parts(line))
        ),
        note=_NOT_REFINED,
    )
    by_step = Table(
        title="Von Mises stress by step, at the worse end",
        columns=("Step", "Membrane (MPa)", "Membrane + bending (MPa)", "Total (MPa)"),
        rows=tuple(
            (loading.names[i], float(mises[0, i]), float(sizes[i]), float(mises[-2:, i].max()))
            for i in _shown(sizes)
        ),
    )
    about = (
        f"From {_vector(line.start, size)} to {_vector(line.end, size)}, "
        f"{np.linalg.norm(line.end - line.start):.5g} mm. All six components are linearised, in "
        "the part's axes and without a correction for the wall's curvature."
    )
    tables = (in_full, by_step) if len(sizes) > 1 else (in_full,)
    return Chapter.of(Section(title=f'Line "{table.name}"', paragraphs=(about,), tables=tables))


def _vector(values: Floats, scale: float) -> str:
    return "[" + ", ".join(f"{v:.6g}" if abs(v) > 1e-6 * scale else "0" for v in values) + "]"
