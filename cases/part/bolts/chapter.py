"""The bolts of a solved part: their checks, their forces, and the hand calculation beside them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cases.part.bolts.placing import BoltGroup
from cases.part.bolts.rating import RatedBolt, RatedSlip
from cases.part.bolts.states import RatedJoints, rate_joints
from cases.part.solved import SolvedPart
from cases.results.bolt import BoltResult
from cases.results.chapter import Chapter, total
from cases.results.records import Check, Section, Table
from cases.results.working import HIGHEST_UTILISATION, to_calculations, to_check
from geometry.wording import listing, place
from handcalc import bolts as vdi
from postproc.digits import utilisation as shown

_UNKNOWN_FATIGUE = 0.5
"""Utilisation from which a fatigue strength outside the guideline's range is a doubt. Our own."""

_SMOOTH_THREAD = 0.4
"""Fatigue utilisation of a tapped hole's wall that leaves room for a notch factor of 2.5. Ours."""

_WARMEST = 100.0
"""°C up to which a bolt is taken to keep its strength, as FKM takes steel to. Our own limit."""

_MODEL = (
    "Each bolt is a beam that presses on the rings under its head and nut. It is tightened with no "
    "load on the part, and keeps its shortening under the loads. The clamped faces may open and "
    "slip, so the forces include prying. The stress that the preload causes in the cone under a "
    "head or round a thread has its own check, and is left out of the local assessment there."
)
_NOT_CHECKED = (
    "Bolts: stripping of a nut or in the base, loss of preload by creep or a change of "
    "temperature, and the tightness of a seal."
)


@dataclass(frozen=True)
class Bolted:
    chapter: Chapter
    results: tuple[BoltResult, ...] = ()


def check_bolts(solved: SolvedPart) -> Bolted:
    if not solved.setup.bolts:
        return Bolted(Chapter())
    meshes = solved.refined.meshes[-2:]
    *coarser, joints = (rate_joints(solved.setup, solved.loading, fe) for fe in meshes)
    chapter = total(_group_chapter(group, joints) for group in solved.setup.bolt_groups)
    chapter += total(map(_slip_chapter, joints.slips))
    doubts = tuple(text for before in coarser for text in _unsettled(before, joints))
    doubts += tuple(_worn_threads(solved))
    if (temperature := solved.case.environment.temperature) > _WARMEST:
        doubts += (
            f"The bolts are checked with their strength and preload at 20 °C, but run at "
            f"{temperature:g} °C. Check their hot yield strength and relaxation separately.",
        )
    chapter += Chapter(doubts=doubts, not_checked=(_NOT_CHECKED,))
    return Bolted(chapter, tuple(each.result for each in joints.bolts.values()))


def _worn_threads(solved: SolvedPart) -> Iterator[str]:
    if (worn := solved.utilisation.fatigue) is None:
        return
    face = solved.fe.stresses.surface.face
    bolts = [bolt for group in solved.setup.bolt_groups for bolt in group.bolts]
    tapped = {b.model.name: b.seats[-1].faces for b in bolts if b.seats[-1].thread}
    found = {name: float(worn[np.isin(face, faces)].max()) for name, faces in tapped.items()}
    if names := [name for name, value in found.items() if value > _SMOOTH_THREAD]:
        yield (
            f"The tapped hole of {listing(names, 6)} has a fatigue utilisation of "
            f"{shown(max(found.values()))} as a smooth wall, and its thread is a notch on top of "
            "that. Move it to where the stress is lower, or use a through bolt."
        )


def _group_chapter(group: BoltGroup, joints: RatedJoints) -> Chapter:
    rated = [joints.bolts[bolt.model.name] for bolt in group.bolts]
    worst = max(range(len(rated)), key=lambda k: round(rated[k].result.least.force))
    tightening, kind = group.bolts[worst].tightening, group.kind
    checks = list(_worst_checks(rated))
    if group.table.preload:
        line = vdi.check_assembly(kind, tightening)
        checks.insert(0, to_check(line, name=f"{line.name} of {rated[worst].result.name}"))
    ground = " The ground is rigid." if group.base else ""
    section = Section(
        title=f"{group.name[0].upper()}{group.name[1:]}: {len(rated)} × {kind.size} {kind.grade}",
        paragraphs=(_MODEL + ground, f"The hand calculation is for {rated[worst].result.name}."),
        calculations=to_calculations(tightening),
        checks=tuple(checks),
        tables=tuple(_table([each.result for each in rated], end) for end in ("least", "greatest")),
    )
    warnings, doubts = [], []
    if lifted := [each.result.name for each in rated if not each.result.least.closed_share]:
        warnings.append(
            f"At the least preload the joint opens all round {listing(lifted, 6)}. The bolt then "
            "takes every further load in full. Raise the preload, or add bolts."
        )
    if slack := [each.result.name for each in rated if each.least_force <= 0]:
        doubts.append(
            f"The load presses the plates together until {listing(slack, 6)} is slack, which the "
            "model does not cover. Raise the preload."
        )
    worn = max(each.result.fatigue_utilisation or 0.0 for each in rated)
    if worn > _UNKNOWN_FATIGUE and not vdi.has_fatigue_data(kind):
        doubts.append(
            f"The fatigue utilisation of {kind.size} {kind.grade} is {shown(worn)} by a rule that "
            "holds for grades 8.8 to 12.9 up to M39. Use such a bolt, or lower the amplitude."
        )
    return Chapter.of(section, warnings=tuple(warnings), doubts=tuple(doubts))


def _worst_checks(rated: Sequence[RatedBolt]) -> Iterator[Check]:
    remedies = {
        "service": "The largest force is that of the FE model.",
        "fatigue": "Force and bending moment are those of the FE model.",
        "head": "For a washer give head_diameter; for a known limit, limiting_pressure.",
        "thread": "The limit is the hole's depth. Bolt and thread must reach as far as needed.",
    }
    for kind, note in remedies.items():
        lines = [(line, each.result.name) for each in rated if (line := getattr(each, kind))]
        if lines:
            line, name = max(lines, key=lambda pair: round(pair[0].utilisation, 4))
            yield to_check(line, name=f"{line.name} of {name}", note=note)


def _table(results: Sequence[BoltResult], end: str) -> Table:
    rows = []
    for result in results:
        at = getattr(result, end)
        forces = at.preload, at.force, at.force_by_hand, at.force_amplitude
        stresses = round(at.stress_amplitude, 1), round(at.head_pressure)
        faces = round(100 * at.closed_share), round(1e3 * at.opening, 1), round(1e3 * at.slip, 1)
        kilonewtons = (round(force / 1e3, 2) for force in forces)
        rows.append((result.name, place(result.xyz), *kilonewtons, *stresses, *faces))
    return Table(
        title=f"At the {end} preload",
        columns=(
            "Bolt", "Head at (mm)", "Preload (kN)", "Force (kN)", "By hand (kN)", "Amplitude (kN)",
            "Amplitude (MPa)", "Head (MPa)", "Closed (%)", "Opening (µm)", "Slip (µm)",
        ),
        rows=tuple(rows),
        note=(
            "The extremes of all steps. By hand is max(F_V + Φ · F_A, F_A), with the load F_A "
            "shared as by rigid plates and without prying. The last three columns are for the "
            "faces within the bolt's pressure cone."
        ) * (end == "least"),
    )  # fmt: skip


def _slip_chapter(slip: RatedSlip) -> Chapter:
    """Bolts stand loose in their holes, so friction alone may hold the plates."""
    name, step = slip.interface.name, f'in step "{slip.step}"'
    if slip.check is None:
        lifted = Check(
            name=f"Clamp force of {name}, which lifts off {step},",
            value=0.0,
            unit="N",
            limit=0.0,
            utilisation=HIGHEST_UTILISATION,
            note="None is left at the least preload. Raise the preload, or add bolts.",
        )
        return Chapter.of(Section(title=f"Slip of {name}", checks=(lifted,)))
    note = f"At the least preload, {step}. Raise the preload or, if the faces allow, `friction`."
    check = to_check(slip.check, name=f"{slip.check.name} of {name}", note=note)
    doubts: tuple[str, ...] = ()
    if slip.interface.has_other_faces and check.utilisation > 1:
        check = replace(check, decisive=False)
        doubts = (
            f"Friction does not hold {name} with the required safety (utilisation "
            f"{shown(check.utilisation)}), so it relies on its other faces. {note}",
        )
    return Chapter.of(Section(title=f"Slip of {name}", checks=(check,)), doubts=doubts)


def _unsettled(before: RatedJoints, after: RatedJoints) -> Iterator[str]:
    """Twice the change from the mesh before must not take a passing bolt over its limit."""
    names = []
    for name, bolt in after.bolts.items():
        for kind in ("service", "fatigue", "head"):
            old, new = getattr(before.bolts[name], kind), getattr(bolt, kind)
            if new and 0 <= 1 - new.utilisation < 2 * abs(new.utilisation - old.utilisation):
                names.append(name)
    if names:
        yield (
            f"The utilisation of {listing(names, 6)} is within its mesh error of the limit. "
            "Lower mesh.size_factor to decide."
        )
