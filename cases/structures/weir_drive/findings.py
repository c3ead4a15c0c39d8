"""What the FE models add to the hand calculation, and whether each K_p is justified."""

from __future__ import annotations

from collections.abc import Mapping

from cases.part.solved import SolvedPart
from cases.results.chapter import Chapter
from cases.results.records import Section, Table
from cases.results.working import compare, to_calculations
from cases.structures.weir_drive import models
from cases.structures.weir_drive.drive import Drive, kilonewtons, percent
from cases.structures.weir_drive.pins import rack_pin_checks
from handcalc.check import Calculation, Given, derive, estimate
from handcalc.concentration import pin_loaded_lug
from handcalc.errors import InputError
from handcalc.sections import round_bar
from postproc import tensors

Solved = Mapping[str, SolvedPart]

_RESERVE_COLUMNS = ("Part", "Unit", "Limit load", "First yield, from FE", "Their ratio", "K_p used")
_KP_TOLERANCE = 0.02
"""The first yield is known no better than the mesh error."""


def peaks_chapter(drive: Drive, solved: Solved, pull_share: float) -> Chapter:
    force = drive.case.loads.design_force
    plain = force / drive.case.rack.section.area
    hoop = _hoop_stress(solved[models.RACK], drive.case.rack.engaged_pin)
    paragraphs = [
        f"At the design force of {kilonewtons(force)}, F/A of the bare profile is {plain:.1f} MPa. "
        f"FE finds a tensile peak of {hoop:.0f} MPa in the strip's hole, {hoop / plain:.1f} times "
        "as much. F/A spreads the force over the whole profile. In fact it enters beside the "
        "centroid, which bends the rack, and through three holes, of which the strip's takes "
        f"{percent(pull_share)}. The rack's own chapter has the steps by hand, from N/A_net + M/W "
        "on, for the largest force and with equal shares for the three plates.",
    ]
    lug = _strip_as_lug(drive, pull_share)
    values = {"rack.fe_hoop_stress": hoop}
    if lug:
        values["rack.lug_stress"] = peak = lug[-1].value
        paragraphs.append(
            f"Taken alone as a free lug with its own share, the strip has {peak:.0f} MPa by hand, "
            f"{peak / hoop:.2f} times the FE value. A lug passes all its force through the two "
            "ligaments beside the hole, whereas the strip is welded to the web along its length "
            "and also passes force to it behind the hole."
        )

    span = next(point for point in solved[models.PIN].points if point.name == models.SPAN)
    step = next(step for step in span.steps if step.name == "design")
    values["rack_pin.fe_bending_stress"] = step.stress[0]
    joint = drive.rack_pin
    note = (
        "Figure 3.11 against the axial stress at the surface, in the middle of a span. In "
        f"a short pin, sections do not stay plane; von Mises' stress is {step.mises:.1f} MPa."
    )
    if joint.inner > joint.outer_thickness:
        note += " By hand, the thicker strip lengthens the span, which is on the safe side."
    name, error = "Bending stress at the design force", span.mesh_error or 0.01
    both = joint.bending_stress(force).value, step.stress[0]
    bending = compare(name, *both, "MPa", "nominal stress", part=models.PIN, error=error, note=note)
    fillet = next(point for point in solved[models.SHAFT].points if point.name == models.FILLET)
    shear = next(step.mises for step in fillet.steps if step.name == "design") / 3**0.5
    nominal = drive.torques["design"] / round_bar(drive.case.shaft.diameter).torsion_modulus
    values["shaft.fe_stress_concentration"] = shear / nominal
    paragraphs.append(
        f"In the pin, FE gives {step.stress[0]:.1f} MPa against {bending.hand:.1f} MPa by figure "
        f"3.11. In the shaft, the fillet raises the nominal {nominal:.1f} MPa of shear to "
        f"{shear:.1f} MPa, so K_t is {shear / nominal:.2f}."
    )
    section = Section(
        title="FE beside the hand calculation",
        paragraphs=tuple(paragraphs),
        calculations=to_calculations(lug),
    )
    return Chapter.of(section, values, comparisons=(bending,))


def reserve_chapter(drive: Drive, solved: Solved) -> Chapter:
    """K_p is an input. Set it against the limit load by hand over FE's load at first yield."""
    rows, doubts = [], []
    limits = _limit_loads(drive)
    for table, name, sizes, unit, scale in (
        ("rack", models.RACK, drive.forces, "kN", 1e3),
        ("rack_pin", models.PIN, drive.forces, "kN", 1e3),
        ("shaft", models.SHAFT, drive.torques, "kN·m", 1e6),
    ):
        points = [p for p in solved[name].points if not (p.singular or p.excluded)]
        peak = max(step.mises for p in points for step in p.steps if step.name == "design")
        first_yield = sizes["design"] * drive.steel(table).yielding / peak
        limit, given = limits[table].value, getattr(drive.case, table).plastic_notch_factor
        justified = max(limit / first_yield, 1.0)
        rows.append((name, unit, limit / scale, first_yield / scale, justified, given))
        if given > justified * (1 + _KP_TOLERANCE):
            doubts.append(
                f"{table}.plastic_notch_factor is {given:g}, but the limit load justifies only "
                f"{justified:.2f}, so the static utilisation of the {name} may be too low. "
                f"Set it to {justified:.2f}."
            )
    section = Section(
        title="Plastic reserve",
        paragraphs=(
            "FKM lets a ductile part yield locally up to K_p times the load at first yield, where "
            "K_p is the plastic limit load over that load. With K_p = 1, every notch would have to "
            "stay elastic. K_p is an input for each part, and is held against that ratio here.",
        ),
        calculations=to_calculations(limits.values()),
        tables=(Table(title="K_p of each part", columns=_RESERVE_COLUMNS, rows=tuple(rows)),),
    )
    return Chapter.of(section, doubts=tuple(doubts))


def _limit_loads(drive: Drive) -> dict[str, Calculation]:
    case, checks = drive.case, rack_pin_checks(drive)
    inputs: dict[str, Given] = {
        "F": (case.loads.design_force, "N"),
        "u_b": max(check.utilisation for check in checks.bearing[1:]),
        "M": checks.moment,
        "d": (case.rack.pin_diameter, "mm"),
        "f_yp": (drive.steel("rack_pin").yielding, "MPa"),
        "D": (case.shaft.diameter, "mm"),
        "f_y": (drive.steel("shaft").yielding, "MPa"),
    }
    return {
        table: work(f"Limit load of the {name}", equation, unit, inputs, source=source)
        for work, table, name, equation, unit, source in (
            (estimate, "rack", models.RACK, "F_pl = F / u_b", "N",
             "the bearing resistance of strip or flange to EN 1993-1-8; u_b is its utilisation"),
            (derive, "rack_pin", models.PIN, "F_pl = F · f_yp · d³ / (6 · M)", "N",
             "A plastic hinge in the round section"),
            (derive, "shaft", models.SHAFT, "T_pl = π · D³ · f_y / (12 · √(3))", "N·mm",
             "The round section, fully plastic in torsion"),
        )
    }  # fmt: skip


def _hoop_stress(rack: SolvedPart, pin: int) -> float:
    """The highest principal stress in the strip's hole at the design force."""
    stress = rack.stress(rack.mesh.groups[f"pin-{pin}-strip"], rack.loading.state("design"))
    return float(tensors.principal_values(stress).max())


def _strip_as_lug(drive: Drive, share: float) -> tuple[Calculation, ...]:
    """Empty where the hole is too near the edge for the lug formula."""
    rack = drive.case.rack
    width = rack.section.width - 2 * rack.pin_offset
    try:
        factor = pin_loaded_lug(width, rack.pin_diameter)
    except InputError:
        return ()
    inputs: dict[str, Given] = {
        "K_t": factor,
        "k": share,
        "F": (drive.case.loads.design_force, "N"),
        "B": (width, "mm"),
        "d": (rack.pin_diameter, "mm"),
        "s": (rack.strip_thickness, "mm"),
    }
    name, source = "Peak stress of the strip as a free lug", "B is twice the distance to the edge"
    return factor, estimate(name, "σ = K_t · k · F / ((B − d) · s)", "MPa", inputs, source=source)
