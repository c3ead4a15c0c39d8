"""Tipping of the deck, and the springs that trip the drive before the rack can push."""

from __future__ import annotations

from cases.results.chapter import Chapter
from cases.results.records import Section
from cases.results.working import to_calculations, to_check, warnings_of
from cases.structures.weir_drive.drive import Drive
from handcalc.springs import DiscSprings
from handcalc.statics import balancing_force, tipping_safety


def mounting_chapter(drive: Drive) -> Chapter:
    deck, springs = drive.case.deck, drive.case.springs
    holding = drive.weight(deck.mass), deck.arm
    overhang = drive.weight(deck.drive_mass), deck.drive_arm
    weights = [holding, (overhang[0], -overhang[1])]
    reaction = balancing_force(weights, deck.support_distance).named("Reaction of the far support")
    lift_off = balancing_force(weights, deck.rack_arm).named("Rack thrust that lifts the deck")
    blocked = [overhang, (drive.stall_force.value, deck.rack_arm)]

    discs = DiscSprings(
        springs.free_height,
        springs.loaded_height,
        springs.rated_force,
        springs.discs,
        springs.stacks,
    )
    seat = drive.weight(springs.drive_mass), springs.drive_arm
    balance = balancing_force([seat], springs.arm).named("Spring force that balances the drive")
    trip = balancing_force([seat, (springs.trip_force, springs.rack_arm)], springs.arm)
    balance_length = discs.length(balance.value).named("Length of a stack in balance")
    trip_length = discs.length(trip.value).named("Length of a stack set to trip")
    per_mm = discs.force_per_mm(springs.arm, springs.rack_arm).named("Trip force per mm of preload")
    section = Section(
        title="Deck and trip springs",
        paragraphs=(
            "If the flap is blocked as it opens, the rack pushes and can tip the deck. So disc "
            "springs tilt the drive's seat, and trip a switch, while the rack is still in tension.",
        ),
        calculations=to_calculations(
            (reaction, lift_off, balance, balance_length),
            (trip.named("Spring force set to trip"), trip_length, discs.stiffness(), per_mm),
        ),
        checks=(
            to_check(tipping_safety([holding], [overhang]), name="Tipping of the deck at rest"),
            to_check(
                tipping_safety([holding], blocked),
                name="Tipping of the deck at stall, without the trip",
                note="The trip is meant to prevent this.",
                decisive=False,
            ),
            to_check(discs.check_force(trip.value), name="Force on one stack of disc springs"),
        ),
    )
    values = {
        "deck.reaction": reaction.value,
        "deck.lift_off_force": lift_off.value,
        "springs.balance_force": balance.value,
        "springs.balance_length": balance_length.value,
        "springs.trip_length": trip_length.value,
        "springs.trip_force_per_mm": per_mm.value,
    }
    return Chapter.of(section, values, warnings=warnings_of(trip_length))
