"""The chapter on a part's welds: their records, checks, doubts and lives."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cases.part.points import as_vector
from cases.part.solved import SolvedPart
from cases.part.welds.assessment import JudgedSeam, welds_of
from cases.part.welds.checks import Finding, findings
from cases.part.welds.remarks import left_out, seam_remarks, undeclared
from cases.part.welds.rules import RULES
from cases.part.welds.working import working
from cases.results.chapter import Chapter, total
from cases.results.part import Status, Weld
from cases.results.records import Section, Table, finite
from cases.results.remarks import doubt, notes_and_doubts
from cases.results.service import Ageing
from fatigue.welds.details import DETAILS
from fatigue.welds.static import throat_stress

TITLE = "Welds"

_WORKED_OUT = 4
"""So many of the most utilised welds get a section of their own, beside those above the limit."""

_METHOD = (
    "The parent metal's rules do not hold at a weld. Its toes are assessed by the structural "
    "stress, at stations all along them. The model is fused where a fillet leaves a gap, so all "
    "that the attached plate carries is set against the throats of its fillets."
)
_NOT_CHECKED = (
    "The quality of the welds, which must suit each detail; the steel's weldability; brittle "
    "fracture; lamellar tearing; and seams that the model does not show."
)


def weld_chapter(solved: SolvedPart) -> tuple[Chapter, tuple[Weld, ...]]:
    evaluation = welds_of(solved.refined)
    if not (seams := evaluation.seams):
        return Chapter(doubts=notes_and_doubts(undeclared(solved))[1]), ()
    found = [list(findings(seam, solved)) for seam in seams]
    records = [
        _record(seam, own, evaluation.tolerance if solved.tolerance else None)
        for seam, own in zip(seams, found, strict=True)
    ]
    remarks, checks, ageing = list(left_out(solved)), [], []
    has_cycles, obstacle = bool(solved.loading.duties), solved.refined.obstacle
    decided = any(each.fails for own in found for each in own)
    for seam, own, record in zip(seams, found, records, strict=True):
        checks += [each.check(record.name) for each in own]
        texts = (t for each in own for t in each.doubts(record.name, obstacle, decided=decided))
        remarks += [*map(doubt, texts), *seam_remarks(seam, record, has_cycles)]
        ageing += [_ageing(solved.name, record)] * has_cycles
    notes, doubts = notes_and_doubts(remarks)
    section = Section(
        title=TITLE, paragraphs=(_METHOD,), checks=tuple(checks), tables=(_table(records),)
    )
    chapter = Chapter.of(
        section, warnings=notes, doubts=doubts, ageing=tuple(ageing), not_checked=(_NOT_CHECKED,)
    )
    order = sorted(range(len(seams)), key=lambda index: -records[index].utilisation)
    shown = [i for rank, i in enumerate(order) if rank < _WORKED_OUT or records[i].utilisation > 1]
    return chapter + total(working(seams[i], found[i], solved) for i in shown), tuple(records)


def _record(seam: JudgedSeam, found: Sequence[Finding], tolerance: float | None) -> Weld:
    """`tolerance` is None for a mesh that is solved as it is."""
    rating, shape, rules = seam.rating, seam.rating.seam, seam.rating.rules
    worst = max(found, key=lambda each: each.utilisation)
    toe = next(each for each in found if each.judged is seam.toes).station
    error = worst.judged.error_of_highest(worst.value)
    beside = worst.station
    if worst.judged is seam.roots:
        beside = int(np.linalg.norm(shape.toes.xyz - shape.roots.xyz[beside], axis=1).argmin())
    status: Status = "unchecked"
    if tolerance is not None:
        status = "converged" if error <= tolerance else "unconverged"
    record = Weld(
        name=shape.table.name,
        detail=next(name for name, detail in DETAILS.items() if detail is rating.detail),
        rules=shape.table.rules,
        xyz=as_vector(shape.toes.xyz[beside].round(6)),
        normal=as_vector(shape.toes.normal[beside].round(6)),
        status=status,
        mesh_error=error,
        thickness=float(shape.toes.thickness[toe]),
        fat=float(seam.toes.places.classes[toe, 0]),
        misalignment=rating.misalignment if rating.read.membrane[toe].any() else 1.0,
        hot_spot_stress=float((rating.mises * seam.toes.counted).max()),
        static_utilisation=max(each.utilisation for each in found if not each.in_fatigue),
    )
    if len(shape.roots):
        stress = throat_stress(rules.states @ rating.on_throat).max(axis=1)
        record = replace(
            record,
            throat=float(shape.roots.throat.min()),
            throat_stress=float((stress * seam.roots.counted * rating.counted).max()),
            throat_utilisation=float(seam.roots.static.max()),
        )
    worn = [each for each in found if each.in_fatigue]
    return _with_fatigue(record, seam, worn) if worn else record


def _with_fatigue(record: Weld, seam: JudgedSeam, worn: Sequence[Finding]) -> Weld:
    """`worn` holds the finding at the toe, and that at the root if there is one."""
    rating, ranges, counted = seam.rating, seam.rating.rules.ranges, seam.toes.counted[:, None]
    structural = ranges(rating.hot_spot) * counted
    across, along, shear = structural.max(axis=0).tolist()
    linearised = float(ranges(rating.read.linearised)[structural[:, 0].argmax(), 0])
    groups = [each.judged for each in worn]
    life = min(each.places.life[each.counted].min(initial=np.inf) for each in groups)
    by_rules = {
        name: max(
            float((each.places.endurance(name).utilisation() * each.counted).max())
            for each in groups
        )
        for name in RULES
    }
    record = replace(
        record,
        hot_spot_range=across,
        linearised_range=linearised or None,
        along_range=along,
        shear_range=shear,
        toe_utilisation=worn[0].utilisation,
        fatigue_utilisation=max(each.utilisation for each in worn),
        by_rules=by_rules,
        life_cycles=finite(life),
    )
    if rating.notch is not None and rating.notch_counts:
        record = replace(record, notch_range=float((ranges(rating.notch) * counted)[:, 0].max()))
    if len(worn) > 1:
        throat = ranges(seam.roots.places.stress)[:, 0] * seam.roots.counted
        record = replace(
            record, throat_range=float(throat.max()), root_utilisation=worn[1].utilisation
        )
    return record


def _ageing(part: str, weld: Weld) -> Ageing:
    note = f"by {weld.rules}, with safety factors"
    if weld.status != "converged":
        note += f"; its stress is {weld.status}"
    if overloaded := weld.static_utilisation > 1:
        note += "; it fails statically, whatever its fatigue life"
    verified = weld.status == "converged" and not overloaded and weld.life_cycles != 0
    return Ageing(f'{part}, weld "{weld.name}"', weld.life_cycles, verified=verified, note=note)


def _table(records: Sequence[Weld]) -> Table:
    columns = ["Weld", "Detail", "t [mm]", "a [mm]", "Static"]
    rows = [[w.name, w.detail, w.thickness, w.throat, w.static_utilisation] for w in records]
    note = "The highest values along each weld."
    if records[0].by_rules:
        columns += ["Δσ_hs [MPa]", "FAT", "Toe", "Root", *RULES]
        note += " Toe and root are in fatigue, by the weld's own rules; the higher of the two by "
        note += "each set of rules follows."
        for row, w in zip(rows, records, strict=True):
            row += [w.hot_spot_range, w.fat, w.toe_utilisation, w.root_utilisation]
            row += w.by_rules.values()
    cells = tuple(
        tuple(float(f"{each:.3g}") if isinstance(each, float) else each for each in row)
        for row in rows
    )
    return Table(title="All welds", columns=tuple(columns), rows=cells, note=note)  # type: ignore[arg-type]
