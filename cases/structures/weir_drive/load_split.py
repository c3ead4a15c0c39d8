"""How the engaged pin shares its force between the strip and the flanges.

The pin is a beam on three plates, so the split is statically indeterminate. The strip stands on
the thin web alone: it is stiff along the rack and soft across it.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from cases.context import Context
from cases.part.solved import SolvedPart
from cases.part.solving import solve_part
from cases.results.chapter import Chapter
from cases.results.records import Section, Table
from cases.results.working import to_calculations
from cases.structures.weir_drive.drive import Drive
from cases.structures.weir_drive.models import UNIT_FORCE, rack_flexibility_model
from cases.structures.weir_drive.pins import strip_share_on_rigid_plates
from geometry.mesh import Floats, Selection
from handcalc.check import Calculation, Given, derive


@dataclass(frozen=True)
class LoadSplit:
    """The strip's shares."""

    pull: float
    flank: float
    chapter: Chapter


def split_load(drive: Drive, context: Context) -> LoadSplit:
    rack, rigid = drive.case.rack, strip_share_on_rigid_plates(drive)
    pull, flank = rack.strip_pull_share, rack.strip_flank_share
    rows = [
        ("Separate spans, as in figure 3.11", 0.5, 0.5),
        ("Elastic pin, rigid plates", rigid, rigid),
    ]
    paragraphs = ["The pin is a beam on three plates, so statics does not give their shares."]
    lines = []
    if pull is None or flank is None:
        solved = solve_part(rack_flexibility_model(drive), context, elastic=True)
        lines.append(pin_flexibility(drive))
        strip, flanges = np.split(_strip_movement(solved, rack.engaged_pin), 2)
        force = np.array([1, math.tan(math.radians(drive.case.pinion.flank_angle))])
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
    section = Section(
        title="Load split between strip and flanges",
        paragraphs=tuple(paragraphs),
        calculations=to_calculations(lines),
        tables=(
            Table(
                title="The strip's share",
                columns=("Model", "Of the pull", "Of the flank force"),
                rows=tuple(rows),
                note="rack.strip_pull_share and rack.strip_flank_share set the last row.",
            ),
        ),
    )
    values = {"rack.strip_pull_share": pull, "rack.strip_flank_share": flank}
    return LoadSplit(pull, flank, Chapter.of(section, values))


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
