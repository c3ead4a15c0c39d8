"""The cuts and lines of a case, and the user's own hand values, for a part of any origin."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cases.casefile.schema.probes import CheckPoint, Cut, Line
from cases.context import blaming
from cases.crosscheck.equilibrium import COLUMNS, HEADINGS, UNITS
from cases.crosscheck.nominal import error_of, life_error, point_note
from cases.crosscheck.result import CrossCheck, CutResult
from cases.crosscheck.statics import Statics
from cases.errors import InputError
from cases.part.levels import Level
from cases.part.loading import Loading
from cases.part.solved import SolvedPart
from cases.results.records import Cell, Comparison, Section, Table
from cases.results.working import Link, compare
from geometry.mesh import Floats
from postproc import cuts, tensors
from postproc.linearise import linearise

_MOST_STEPS = 12
_NOT_REFINED = "The mesh is refined at points, not here; add a [[point]] for a converged peak."


def cut_through(
    level: Level, at: ArrayLike, normal: ArrayLike, radius: float | None = None
) -> CutResult:
    """Forces on a plane section, and the normal stress on its outline."""

    def on_mesh(cut: CutResult, mesh: Any) -> CutResult:
        return replace(cut, section=replace(cut.section, mesh=mesh))

    def compute() -> CutResult:
        section = cuts.plane_section(level.mesh, at, normal, radius)
        if level.solution is None:
            forces = cuts.forces_from_nodal_stress(section, level.nodal_stress)
        else:
            forces = cuts.section_forces(section, level.problem, level.solution)
        cut = CutResult(section, forces, cuts.cut_stress(section, forces, level.stresses))
        return on_mesh(cut, None)  # The cache holds the mesh already.

    plane = np.array([at, normal], dtype=float).tolist()
    return on_mesh(level.remember(("cut", plane, radius), compute), level.mesh)


def probe(solved: SolvedPart, statics: Statics | None) -> CrossCheck:
    found = CrossCheck()
    for point in solved.case.point:
        found += _point(solved, point)
    for cut in solved.case.cut:
        with blaming(f'cut "{cut.name}"'):
            found += _cut(solved, statics, cut)
    for line in solved.case.line:
        with blaming(f'line "{line.name}"'):
            found += _line(solved, line)
    return found


def _point(solved: SolvedPart, table: CheckPoint) -> CrossCheck:
    hand = table.hand
    if hand is None:
        return CrossCheck()
    point = next(point for point in solved.points if point.name == table.name)
    user = f'point "{point.name}"'
    if point.singular:
        return CrossCheck(warnings=(f"The {user} is singular, so your values are not compared.",))
    step = point.steps[_step(solved.loading, hand.step, user, [s.mises for s in point.steps])]
    # Of two principal stresses of about one size, as in torsion, take that of the user's sign.
    sign = np.sign(hand.stress or 1.0)
    principal = max(
        step.principal, key=lambda value: abs(value) * (1 + 0.02 * sign * np.sign(value))
    )
    rows: list[tuple[str, float | None, float | None, str, Link]] = [
        ("stress", hand.stress, principal, "MPa", "peak stress"),
        ("von Mises stress", hand.mises, step.mises, "MPa", "peak stress"),
        ("fatigue utilisation", hand.fatigue_utilisation, point.fatigue_utilisation, "",
         "utilisation"),
        ("static utilisation", hand.static_utilisation, point.static_utilisation, "",
         "utilisation"),
        ("life", hand.life_cycles, point.life_cycles, "cycles", "life"),
    ]  # fmt: skip
    comparisons, warnings = [], []
    for name, own, fem, unit, link in rows:
        if own is None:
            continue
        if name in ("fatigue utilisation", "life") and point.fatigue_utilisation is None:
            warnings.append(
                f"The case assesses no fatigue, so your {name} of {user} is not compared."
            )
            continue
        error = life_error(point) if link == "life" else error_of(point)
        when = f', step "{step.name}"' if link == "peak stress" else ""
        note = f"Your value{when}. {point_note(point)}"
        title = f"{point.name}: your {name}"
        comparisons.append(compare(title, own, fem, unit, link, error=error, note=note))
    return CrossCheck(comparisons=tuple(comparisons), warnings=tuple(warnings))


def _step(loading: Loading, name: str | None, user: str, sizes: ArrayLike) -> int:
    if name is None:
        return int(np.argmax(sizes))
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


def _cut(solved: SolvedPart, statics: Statics | None, table: Cut) -> CrossCheck:
    level, loading = solved.level, solved.loading
    result = cut_through(level, table.at, table.normal, table.radius)
    section, forces = result.section, loading.factors @ result.forces
    stress = cuts.cut_stress(section, result.forces, level.stresses, level.nodal_stress)
    lever = np.repeat([1.0, np.sqrt(np.trace(section.second_moments) / section.area)], 3)
    sizes = np.linalg.norm(forces / lever, axis=1)
    forces[np.abs(forces) < 1e-7 * sizes.max() * lever] = 0.0
    by_statics = _by_statics(statics, section) if table.radius is None else None
    force_rows: list[tuple[Cell, ...]] = []
    stress_rows: list[tuple[Cell, ...]] = []
    for step in _shown(sizes):
        name, factors = loading.names[step], loading.factors[step]
        force_rows.append((name, "FE", *forces[step].tolist()))
        if by_statics is not None and not np.isnan(by_statics).all():
            hand = factors @ by_statics
            hand[np.abs(hand) < 1e-5 * sizes.max() * lever] = 0.0
            force_rows.append(
                (name, "statics", *(None if np.isnan(v) else v for v in hand.tolist()))
            )
        membrane, bending = float(factors @ stress.membrane), factors @ stress.bending
        total = factors @ stress.total
        worst = int(np.abs(total).argmax())
        linear, peak = _signed_largest(membrane + bending), total[worst] - membrane - bending[worst]
        stress_rows.append(
            (name, membrane, linear - membrane, linear, float(peak), float(total[worst]))
        )

    principal = np.linalg.eigvalsh(section.second_moments)[:0:-1]
    about = (
        f"The section has an area of {section.area:.6g} mm², its centroid at "
        f"{_vector(section.centroid, level.mesh.size)} and principal second moments of "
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
    paragraph = about if level.solution else f"{about} {given}"
    return CrossCheck(
        comparisons=tuple(_cut_by_hand(loading, table, result, sizes, lever)),
        sections=(Section(title=f'Cut "{table.name}"', paragraphs=(paragraph,), tables=tables),),
        cuts={table.name: CutResult(section, result.forces, stress)},
    )


_PARTS = ("Membrane", "Bending", "Membrane + bending", "Peak", "Total")


def _by_statics(statics: Statics | None, section: cuts.PlaneSection) -> Floats | None:
    """(loads, 6), NaN where statics cannot tell."""
    if statics is None:
        return None
    # What acts in the plane itself belongs to the same side as the nodes there.
    side = 1 if section.behind[section.distance == 0].any() else -1
    at = section.centroid + side * 2e-6 * statics.size * section.normal
    forces = statics.section_forces(at[None], section.normal)[0]
    return np.where(statics.unknown(at, section.normal), np.nan, forces)


def _cut_by_hand(
    loading: Loading, table: Cut, result: CutResult, sizes: Floats, lever: Floats
) -> list[Comparison]:
    if table.hand is None:
        return []
    step = _step(loading, table.hand.step, f'cut "{table.name}"', sizes)
    factors, note = loading.factors[step], f'Your value, step "{loading.names[step]}".'
    fem, found = factors @ result.forces, []
    own = [*(table.hand.force or [None] * 3), *(table.hand.moment or [None] * 3)]
    for index, value in enumerate(own):
        if value or (value == 0 and abs(fem[index]) > 0.01 * sizes[step] * lever[index]):
            name, unit = f"{table.name}: your {HEADINGS[index]}", UNITS[index]
            opposite = " The signs differ: check which face you mean." * bool(
                value * fem[index] < 0
            )
            found.append(
                compare(name, value, fem[index], unit, "section force", note=note + opposite)
            )
    if table.hand.stress is not None:
        linear = factors @ result.stress.membrane + factors @ result.stress.bending
        sign = -1 if table.hand.stress < 0 else 1
        largest, name = sign * _signed_largest(sign * linear), f"{table.name}: your nominal stress"
        found.append(compare(name, table.hand.stress, largest, "MPa", "nominal stress", note=note))
    return found


def _line(solved: SolvedPart, table: Line) -> CrossCheck:
    level, loading = solved.level, solved.loading
    line = linearise(level.mesh, level.stresses, level.nodal_stress, table.start, table.end)
    parts = {"membrane": line.membrane, "bending, at the start": line.bending}
    for name, ends in (
        ("membrane + bending", line.linear),
        ("peak", line.peak),
        ("total", line.total),
    ):
        parts |= {f"{name}, at the start": ends[0], f"{name}, at the end": ends[-1]}
    stress = loading.factors @ np.array(list(parts.values()))
    stress[np.abs(stress) < 1e-7 * np.abs(stress).max()] = 0.0
    mises, values = tensors.mises(stress), tensors.principal_values(stress)
    sizes = mises[2:4].max(axis=0)
    worst, tresca = int(sizes.argmax()), values[..., 0] - values[..., 2]
    in_full = Table(
        title=f'Linearised stress in step "{loading.names[worst]}"',
        columns=(
            "Part",
            *(f"{name} (MPa)" for name in (*tensors.COMPONENTS, "von Mises", "Tresca")),
        ),
        rows=tuple(
            (name, *stress[i, worst].tolist(), float(mises[i, worst]), float(tresca[i, worst]))
            for i, name in enumerate(parts)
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
    size = level.mesh.size
    about = (
        f"From {_vector(line.start, size)} to {_vector(line.end, size)}, "
        f"{np.linalg.norm(line.end - line.start):.5g} mm. All six components are linearised, in "
        "the part's axes and without a correction for the wall's curvature."
    )
    tables = (in_full, by_step) if len(sizes) > 1 else (in_full,)
    section = Section(title=f'Line "{table.name}"', paragraphs=(about,), tables=tables)
    return CrossCheck(sections=(section,), lines={table.name: line})


def _vector(values: Floats, scale: float) -> str:
    return "[" + ", ".join(f"{v:.6g}" if abs(v) > 1e-6 * scale else "0" for v in values) + "]"
