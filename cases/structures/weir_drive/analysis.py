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

_NOT_CHECKED = (
    "Bending of the shaft, at the fillet and the keyways: the case has no bearing positions. It "
    "adds to the torsion, above all at the pinion.",
    "The plates of the eye (EN 1993-1-8, table 3.9), their joint to the rack, and fatigue of the "
    "eye pin.",
    "The sprocket's teeth, and the line contact of teeth on pins and of rollers on the rack.",
    "The rack's own weight, and an eye off its centroid.",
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
    # Without friction, the pin is free to turn and to slide along its holes.
    by_fe = total([part_chapter(rack, by_design=case.pin_bears), *map(part_chapter, others)])
    chapters = [
        by_fe,
        *by_hand,
        split.chapter,
        findings.peaks_chapter(drive, solved, split.pull),
        findings.bearing_chapter(rack),
        Chapter(values={"weld.damage": _weld_damage(drive, by_fe)}),
        Chapter(doubts=tuple(stall_doubts(drive)), not_checked=_NOT_CHECKED),
    ]
    return total(chapters)


def _weld_damage(drive: Drive, by_fe: Chapter) -> float | None:
    """Miner's sum of the rack's weld; None where its stress range is outside the method."""
    lives = [w.life_cycles for part in by_fe.parts for w in part.welds if w.life_cycles is not None]
    if 0 in lives:
        return None
    return max((drive.case.service.required_cycles / life for life in lives), default=0.0)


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
