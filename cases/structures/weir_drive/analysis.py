"""The whole drive: the hand calculation, then rack, pin and shaft by FE."""

from __future__ import annotations

from cases.context import Context
from cases.kinds.part import part_chapter
from cases.part.solving import solve_part
from cases.results.chapter import Chapter, total
from cases.structures.weir_drive import findings, models, pins, shaft
from cases.structures.weir_drive.drive import Drive
from cases.structures.weir_drive.forces import forces_chapter
from cases.structures.weir_drive.keyways import keyways_chapter
from cases.structures.weir_drive.load_split import split_by_contact, split_load
from cases.structures.weir_drive.mounting import mounting_chapter
from cases.structures.weir_drive.schema import WeirDriveCase
from cases.structures.weir_drive.stall import stall_doubts
from cases.structures.weir_drive.weld import weld_chapter, weld_ranges

_NOT_CHECKED = (
    "Bending of the shaft, at the fillet and the keyways: the case has no bearing positions. It "
    "adds to the torsion, above all at the pinion.",
    "The plates of the eye (EN 1993-1-8, table 3.9), their joint to the rack, and fatigue of the "
    "eye pin.",
    "The sprocket's teeth, and the line contact of teeth on pins and of rollers on the rack.",
    "The rack's own weight, an eye off its centroid, and the static strength of its weld.",
    "The life of the bearings: only rating over load is checked.",
    "Ice and driftwood on the flap, and the strength of deck, seat and masonry.",
)


def analyse(case: WeirDriveCase, context: Context) -> Chapter:
    drive = Drive(case)
    # The hand calculation comes first, so that its bad input shows before the solves.
    by_hand = hand_chapters(drive)
    if case.pin_bears:
        rack = solve_part(models.rack_model_with_pin(drive), context)
        split = split_by_contact(drive, rack)
    else:
        split = split_load(drive, context)
        rack = solve_part(models.rack_model(drive, split.pull, split.flank), context)
    others = [solve_part(model(drive), context) for model in (models.pin_model, models.shaft_model)]
    solved = {part.name: part for part in (rack, *others)}
    chapters = [
        # Without friction, the pin is free to turn and to slide along its holes.
        part_chapter(rack, by_design=case.pin_bears),
        *map(part_chapter, others),
        *by_hand,
        split.chapter,
        findings.peaks_chapter(drive, solved, split.pull),
        findings.bearing_chapter(rack),
        weld_chapter(drive, weld_ranges(drive, solved[models.RACK])),
        Chapter(doubts=tuple(stall_doubts(drive)), not_checked=_NOT_CHECKED),
    ]
    return total(chapters)


def hand_chapters(drive: Drive) -> list[Chapter]:
    """All that needs no FE model."""
    return [
        forces_chapter(drive),
        mounting_chapter(drive),
        shaft.shaft_chapter(drive),
        shaft.keys_chapter(drive),
        keyways_chapter(drive),
        pins.rack_chapter(drive),
        pins.eye_pin_chapter(drive),
    ]
