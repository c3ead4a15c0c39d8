"""What the FE models add to the hand calculation."""

from __future__ import annotations

from collections.abc import Mapping

from cases.part.solved import SolvedPart
from cases.results.chapter import Chapter
from cases.results.records import Section
from cases.results.working import compare, to_calculations
from cases.structures.weir_drive import models
from cases.structures.weir_drive.drive import Drive, kilonewtons, percent
from handcalc.check import Calculation, Given, estimate
from handcalc.concentration import pin_loaded_lug
from handcalc.errors import InputError
from handcalc.sections import round_bar
from postproc import tensors

Solved = Mapping[str, SolvedPart]

_BEARING_MARGIN = 1.25
"""Our own. On the coarsest mesh of the built-in, an edge read up to 20 % below a converged one."""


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


def bearing_chapter(rack: SolvedPart) -> Chapter:
    """Where the pin presses on its holes, which the rack's own verdict leaves out."""
    zones = [point for point in rack.points if (point.excluded or "").startswith(models.BEARING)]
    if not zones:
        return Chapter()
    utilisation = max(point.utilisation for point in zones)
    finding = f"Where the pin presses on its holes, FKM gives a utilisation of {utilisation:.2f}."
    method = (
        "The pressure at their sharp edges is levelled by our own rule, and the mesh is not made "
        f"to converge there. So these zones must pass with {percent(_BEARING_MARGIN - 1)} to spare."
    )
    doubt = (
        f"{finding} The stress there has not converged, and needs {1 / _BEARING_MARGIN:.2f} or "
        "less. Lower the force, or thicken the plates or the pin."
    )
    return Chapter.of(
        Section(title="Where the pin bears", paragraphs=(finding, method)),
        {"rack.bearing_zone_utilisation": utilisation},
        doubts=(doubt,) * (_BEARING_MARGIN * utilisation > 1),
    )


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
