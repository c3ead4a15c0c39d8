"""A solved part with its hand calculation and its verdict."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from cases.casefile.schema.part import PartCase
from cases.context import Context, blaming
from cases.crosscheck.paths import cross_check
from cases.kinds.part.collapse import collapse_chapter, collapse_remarks, mechanism
from cases.part.bolts.chapter import check_bolts
from cases.part.buckling.chapter import Stability, check_buckling
from cases.part.contact.chapter import contact_chapter, pressure_picture
from cases.part.record import part_record
from cases.part.remarks import part_remarks
from cases.part.solved import SolvedPart
from cases.part.solving import solve_part
from cases.part.welds.chapter import weld_chapter
from cases.results.chapter import Chapter
from cases.results.remarks import remarks_of
from cases.results.verdict import judged_part


def analyse(case: PartCase, context: Context) -> Chapter:
    return part_chapter(solve_part(case, context))


def part_chapter(
    solved: SolvedPart,
    *,
    decisive: bool = True,
    by_design: bool = False,
    preface: str = "",
    buckling: bool = True,
) -> Chapter:
    """A part that is not `decisive` is shown for comparison, and left out of the verdict.

    With `by_design`, its free motions and unused loads are meant. `preface` opens its description.
    Without `buckling`, its supports say nothing of how the real part is braced.
    """
    with blaming(""):
        checked, points = cross_check(solved)
        bolted = check_bolts(solved)
        checked += bolted.chapter
        checked += contact_chapter(solved)
        welded, welds = weld_chapter(solved)
        checked += welded
        checked += collapse_chapter(solved)
        stability = check_buckling(solved) if buckling else Stability(Chapter())
        checked += stability.chapter
    pictures = *pressure_picture(solved), *mechanism(solved), *stability.deformations
    solved = replace(solved, deformations=pictures)
    remarks = [
        *part_remarks(solved, points, by_design),
        *collapse_remarks(solved, points),
        *remarks_of(checked.warnings, checked.doubts),
    ]
    record = partial(
        part_record(solved, preface), sections=checked.sections, buckling_factor=stability.factor
    )
    record = partial(record, bolts=bolted.results, welds=welds)
    chapter = judged_part(
        record, points, remarks, meshed=True, decisive=decisive, checks=checked.checks
    )
    chapter += Chapter(ageing=welded.ageing if decisive else ())
    return chapter + Chapter(
        comparisons=checked.comparisons, not_checked=checked.not_checked, models=(solved,)
    )
