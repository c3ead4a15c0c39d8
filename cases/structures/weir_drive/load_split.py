"""How the engaged pin shares its force between the strip and the flanges.

The pin is a beam on three plates, so the split is statically indeterminate. The strip stands on
the thin web alone: it is stiff along the rack and soft across it.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cases.context import Context
from cases.part.solved import SolvedPart
from cases.part.solving import solve_part
from cases.results.chapter import Chapter
from cases.results.records import Section, Table
from cases.results.remarks import without_effect
from cases.results.working import to_calculations
from cases.structures.weir_drive.drive import UNLOADED, Drive
from cases.structures.weir_drive.models import UNIT_FORCE, rack_flexibility_model
from cases.structures.weir_drive.pins import strip_share_on_rigid_plates
from geometry.mesh import Floats, Selection
from handcalc.check import Calculation, Given, derive

_THE_PIN_ALONE = 1.0
"""Radius in mm of a cut that leaves out the web."""

_Row = tuple[str, float, float]


@dataclass(frozen=True)
class LoadSplit:
    """The strip's shares."""

    pull: float
    flank: float
    chapter: Chapter


def split_load(drive: Drive, context: Context) -> LoadSplit:
    """For the model without the pin: as given, or from the flexibilities of pin and rack."""
    rack, rigid = drive.case.rack, strip_share_on_rigid_plates(drive)
    pull, flank = rack.strip_pull_share, rack.strip_flank_share
    rows, paragraphs, lines = [], [], []
    if pull is None or flank is None:
        solved = solve_part(rack_flexibility_model(drive), context, elastic=True)
        lines.append(pin_flexibility(drive))
        strip, flanges = np.split(_strip_movement(solved, rack.engaged_pin), 2)
        force = np.array([1, drive.flank_ratio])
        shares = compatible_shares(force, rigid, lines[0].value, strip.T, flanges.T)
        # Rounded, so that the model does not depend on round-off in the solver.
        along, across = np.round(shares, 2).tolist()
        rows.append(("Elastic pin, elastic rack", along, across))
        pull, flank = along if pull is None else pull, across if flank is None else flank
        paragraphs.append(
            "The strip takes the force at which its hole moves, against those of the flanges, as "
            "far as the middle of the pin deflects. On the coarsest FE mesh, a force on the strip "
            f"moves it {strip[0, 0] * 1e6:.3g} µm per kN along the rack, and "
            f"{strip[1, 1] * 1e6:.3g} µm per kN across it, where only the web holds it. Clearance, "
            "friction and the other pins are left out."
        )
    rows.append(("Used in the FE model", pull, flank))
    note = "rack.strip_pull_share and rack.strip_flank_share set the last row."
    section = _section(drive, paragraphs, rows, note)
    idle = without_effect(
        ["rack_pin.contact"] * drive.case.rack_pin.contact,
        "a share of the strip is given",
        "Leave the shares out, and the pin bears in its holes.",
    )
    section = replace(section, calculations=to_calculations(lines))
    return LoadSplit(pull, flank, Chapter.of(section, _values(pull, flank), warnings=idle))


def split_by_contact(drive: Drive, rack: SolvedPart) -> LoadSplit:
    """As the model with the pin finds it; the values are those at the design force."""
    steps = [step.name for step in rack.case.step if step.name != UNLOADED]
    shares = {step: _strip_shares(drive, rack, step) for step in steps}
    rows = [(f"FE with contact, step {step}", *each) for step, each in shares.items()]
    text = (
        "The rack's FE model holds the engaged pin, with a clearance of "
        f"{drive.case.rack_pin.clearance:g} mm and no friction. The sprocket presses on the pin, "
        "and the shares follow from how pin and plates give way. The strip stands on the thin web "
        "alone, so it is soft across the rack. The other pins carry nothing."
    )
    section = _section(drive, [text], rows, "From the shear force in the pin.")
    return LoadSplit(*shares["design"], Chapter.of(section, _values(*shares["design"])))


def _strip_shares(drive: Drive, rack: SolvedPart, step: str) -> tuple[float, float]:
    """A span with no shear in its middle puts half its force on the strip."""
    table, section = drive.case.rack, drive.case.rack.section
    middle = (section.height / 2 - section.flange_thickness + table.strip_thickness / 2) / 2
    cut = rack.cut([table.engaged_position, table.pin_offset, middle], [0, 0, 1], _THE_PIN_ALONE)
    shear = cut.forces(rack.loading.state(step))[:2] / [1, -drive.flank_ratio]
    pull, flank = (0.5 + 2 * shear / drive.forces[step]).tolist()
    return pull, flank


def _section(drive: Drive, paragraphs: Sequence[str], rows: Sequence[_Row], note: str) -> Section:
    rigid = strip_share_on_rigid_plates(drive)
    by_hand = (
        ("Separate spans, as in figure 3.11", 0.5, 0.5),
        ("Elastic pin, rigid plates", rigid, rigid),
    )
    columns = "Model", "Of the pull", "Of the flank force"
    table = Table(title="The strip's share", columns=columns, rows=(*by_hand, *rows), note=note)
    opening = "The pin is a beam on three plates, so statics does not give their shares."
    title = "Load split between strip and flanges"
    return Section(title=title, paragraphs=(opening, *paragraphs), tables=(table,))


def _values(pull: float, flank: float) -> dict[str, float]:
    return {"rack.strip_pull_share": pull, "rack.strip_flank_share": flank}


def compatible_shares(
    force: Floats, rigid_share: float, pin: float, strip: Floats, flanges: Floats
) -> Floats:
    """Solve pin·(rigid_share·F − R) = strip·R + flanges·(F − R) for the strip's force R, over F.

    `pin` is a flexibility in mm/N. `strip` and `flanges` are (2, 2): how far the strip's hole
    moves against those of the flanges under a force on either.
    """
    free = (pin * rigid_share * np.eye(2) - flanges) @ force
    return np.linalg.solve(pin * np.eye(2) + strip - flanges, free) / force  # type: ignore[no-any-return]


def pin_flexibility(drive: Drive) -> Calculation:
    joint, material = drive.rack_pin, drive.steel("rack_pin").material
    span = joint.outer_thickness + joint.inner + 2 * joint.middle_thickness + 4 * joint.gap
    inputs: dict[str, Given] = {
        "L": (span, "mm"),
        "d": (joint.diameter, "mm"),
        "E": (material.youngs_modulus, "MPa"),
        "ν": material.poisson_ratio,
    }
    return derive(
        "Flexibility of the pin at the strip, between the flanges",
        "δ = 4 · L³ / (3 · π · E · d⁴) + (7 + 6 · ν) · L / (3 · π · E · d²)",
        "mm/N",
        inputs,
        source="Timoshenko, with Cowper's shear coefficient",
    )


def _strip_movement(solved: SolvedPart, pin: int) -> Floats:
    """(loads, 2) in mm/N, along the pull and along the flank force."""

    def mean(*plates: str) -> Floats:
        faces = (face for p in plates for face in solved.mesh.groups[f"pin-{pin}-{p}"].faces)
        holes = Selection(faces=tuple(faces))
        return solved.loading.per_unit_load(lambda state: solved.displacement(holes, state)[:2])

    return (mean("strip") - mean("top", "bottom")) * [1, -1] / UNIT_FORCE
