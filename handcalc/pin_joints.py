"""Pin joints to EN 1993-1-8:2005, 3.13, with the recommended partial factors.

>>> joint = PinJoint(diameter=30, middle_thickness=20, outer_thickness=10, gap=2)
>>> joint.moment(80_000).value  # F · (b + 4·c + 2·a) / 8
480000.0
>>> check_pin(joint, 80_000, pin_yield=355, pin_tensile=490, plate_yield=235).governing.passed
True
"""

from dataclasses import dataclass, replace

from handcalc.beams import Beam, BeamLoad, BeamSupport, solve_beam
from handcalc.check import Calculation, Check, Given, Worksheet, calculate, derive, estimate
from handcalc.errors import require, require_count, require_non_negative, require_positive
from handcalc.sections import round_bar

_SOURCE = "EN 1993-1-8:2005, 3.13.2"
_FACTORS: dict[str, Given] = {"γ_M0": 1.0, "γ_M2": 1.25, "γ_M6": 1.0}


@dataclass(frozen=True)
class PinJoint:
    """Figure 3.11: a middle plate between two outer plates.

    Args:
        diameter: Of the pin, in mm.
        middle_thickness, outer_thickness, gap: b, a, and c on each side, in mm.
        spans: A rack pin has several, which share the force equally.
        inner_thickness: Of the one plate between neighbouring spans, in mm; by default a.
    """

    diameter: float
    middle_thickness: float
    outer_thickness: float
    gap: float
    spans: int = 1
    inner_thickness: float | None = None

    def __post_init__(self) -> None:
        require_positive(
            diameter=self.diameter,
            middle_thickness=self.middle_thickness,
            outer_thickness=self.outer_thickness,
            inner_thickness=self.inner,
        )
        require_non_negative(gap=self.gap)
        require_count(spans=self.spans)

    @property
    def inner(self) -> float:
        """Thickness of the plates between spans."""
        return self.outer_thickness if self.inner_thickness is None else self.inner_thickness

    def moment(self, force: float) -> Calculation:
        """In N·mm, with each span simply supported. `force` is that on the whole pin, in N."""
        share = "F" if self.spans == 1 else "F/n"
        name, inputs = "Bending moment in the pin", _inputs(self, force)
        if self.spans > 1 and self.inner != self.outer_thickness:
            plates = "a + a_i" if self.spans == 2 else "max(a, a_i) + a_i"
            equation = f"M = {share} · (b + 4 · c + {plates}) / 8"
            source = "figure 3.11 of EN 1993-1-8, extended to unequal plates"
            return estimate(name, equation, "N·mm", inputs, source=source)
        equation = f"M = {share} · (b + 4 · c + 2 · a) / 8"
        source = "EN 1993-1-8:2005, figure 3.11" + ", for each span" * (self.spans > 1)
        return calculate(name, equation, "N·mm", inputs, source=source, confirmed=True)

    def bending_stress(self, force: float) -> Calculation:
        """In MPa, from the `force` on the whole pin in N."""
        inputs = {"M": self.moment(force), **_inputs(self, force)}
        return derive("Bending stress in the pin", "σ_b = 32 · M / (π · d³)", "MPa", inputs)

    def continuous_beam(self, force: float) -> Beam:
        """The pin under `force` in N, as one elastic beam on rigid plates.

        Its x starts at the outside of the first plate. Its inner reactions exceed those of separate
        spans.
        """
        require_positive(force=force)
        count, clear = int(self.spans), self.middle_thickness + 2 * self.gap
        plates: list[BeamSupport] = []
        loads, start = [], 0.0
        for width in (self.outer_thickness, *[self.inner] * (count - 1), self.outer_thickness):
            if plates:
                loads.append(
                    BeamLoad(start - clear / 2, -force / count, width=self.middle_thickness)
                )
            plates.append(BeamSupport(start + width / 2, width=width))
            start += width + clear
        return solve_beam(start - clear, plates, loads, round_bar(self.diameter))


@dataclass(frozen=True)
class PinChecks(Worksheet):
    """What `check_pin` returns.

    Attributes:
        moment: In N·mm.
        shear, bending, combined: The checks of the pin.
        bearing: Those of the middle plate, the outer plate and, with several spans, the inner
            plate.
        service: The rules for a replaceable pin; empty without a service force.
    """

    moment: Calculation
    shear: Check
    bending: Check
    combined: Check
    bearing: tuple[Check, ...]
    service: tuple[Check, ...]


def check_pin(
    joint: PinJoint,
    force: float,
    *,
    pin_yield: float,
    pin_tensile: float,
    plate_yield: float,
    middle_yield: float | None = None,
    service_force: float | None = None,
    hole_diameter: float | None = None,
    middle_has_hole: bool = True,
    youngs_modulus: float = 210_000.0,
) -> PinChecks:
    """Check a pin and its plates to table 3.10.

    With several spans the ultimate checks treat the spans as separate, and the service checks load
    an inner plate with its higher, elastic share.

    Args:
        joint: Its dimensions.
        force: The design force, in N.
        pin_yield, pin_tensile, plate_yield: Strengths, in MPa.
        middle_yield: That of the middle plate, if it differs.
        service_force, hole_diameter: In N and mm; give both for a replaceable pin.
        middle_has_hole: False for a sprocket, which the contact rule then leaves out.
        youngs_modulus: In MPa, for the contact stress.
    """
    middle_yield = plate_yield if middle_yield is None else middle_yield
    require_positive(
        pin_yield=pin_yield,
        pin_tensile=pin_tensile,
        plate_yield=plate_yield,
        middle_yield=middle_yield,
        youngs_modulus=youngs_modulus,
    )
    require(pin_yield <= pin_tensile, "pin_yield", "exceeds pin_tensile; check both strengths")
    inputs = _inputs(joint, force) | _FACTORS
    inputs |= {
        "f_yp": (pin_yield, "MPa"),
        "f_up": (pin_tensile, "MPa"),
        "E": (youngs_modulus, "MPa"),
    }
    a, b, n = joint.outer_thickness, joint.middle_thickness, joint.spans
    plates = [
        _Plate("middle", 1 / n, b, min(pin_yield, middle_yield), middle_has_hole),
        _Plate("outer", 1 / (2 * n), a, min(pin_yield, plate_yield)),
    ]
    if n > 1:
        plates.append(_Plate("inner", 1 / n, joint.inner, min(pin_yield, plate_yield)))

    moment = joint.moment(force)
    shear = _line("Shear force per plane", "F_v = F / (2 · n)", "N", inputs).at_most(
        _line("Shear resistance", "F_vRd = 0.6 · π · d²/4 · f_up / γ_M2", "N", inputs)
    )
    bending = moment.named("Bending of the pin").at_most(
        _line("Bending resistance", "M_Rd = 1.5 · π · d³/32 · f_yp / γ_M0", "N·mm", inputs)
    )
    combined = _line(
        "Shear and bending of the pin",
        "u = (M / M_Rd)² + (F_v / F_vRd)²",
        "",
        {"M": moment, "M_Rd": (bending.limit, "N·mm"), "F_v": shear, "F_vRd": (shear.limit, "N")},
    ).at_most(1)
    bearing = tuple(_bearing(plate, inputs, "", "1.5", "γ_M0") for plate in plates)
    service: tuple[Check, ...] = ()
    if service_force is not None:
        service = _replaceable(joint, service_force, hole_diameter, plates, inputs)
    return PinChecks(moment, shear, bending, combined, bearing, service)


@dataclass(frozen=True)
class EyeChecks(Worksheet):
    """The material needed beyond (`end`) and beside (`side`) the hole, in mm."""

    end: Check
    side: Check


def check_eye(
    force: float,
    *,
    thickness: float,
    hole_diameter: float,
    plate_yield: float,
    end_distance: float,
    side_distance: float,
) -> EyeChecks:
    """Check the outline of a plate round its hole to table 3.9, type A.

    Args:
        force: The design force on this plate, in N.
        thickness, hole_diameter: In mm.
        plate_yield: In MPa.
        end_distance, side_distance: The material beyond and beside the hole, in mm from its edge.
    """
    require_positive(
        force=force,
        thickness=thickness,
        hole_diameter=hole_diameter,
        plate_yield=plate_yield,
        end_distance=end_distance,
        side_distance=side_distance,
    )
    inputs = _FACTORS | {
        "F": (force, "N"),
        "t": (thickness, "mm"),
        "d_0": (hole_diameter, "mm"),
        "f_y": (plate_yield, "MPa"),
    }

    def needed(name: str, equation: str) -> Calculation:
        source = "EN 1993-1-8:2005, table 3.9"
        return calculate(name, equation, "mm", inputs, source=source, confirmed=True)

    end = needed("Material needed beyond the hole", "a = F · γ_M0 / (2 · t · f_y) + 2 · d_0/3")
    side = needed("Material needed beside the hole", "c = F · γ_M0 / (2 · t · f_y) + d_0/3")
    return EyeChecks(end.at_most(end_distance), side.at_most(side_distance))


@dataclass(frozen=True)
class _Plate:
    name: str
    share: float
    thickness: float
    strength: float
    has_hole: bool = True
    elastic: bool = False
    """Its share is that of the continuous beam, which the standard does not have."""

    @property
    def inputs(self) -> dict[str, Given]:
        return {"k": self.share, "t": (self.thickness, "mm"), "f_y": (self.strength, "MPa")}


def _replaceable(
    joint: PinJoint, force: float, hole: float | None, plates: list[_Plate], given: dict[str, Given]
) -> tuple[Check, ...]:
    require_positive(service_force=force)
    # The contact rule gives no stress at all without clearance: a check that could not fail.
    require(
        hole is not None and joint.diameter < hole < 2 * joint.diameter,
        "hole_diameter",
        f"is needed for a replaceable pin; give the pin's {joint.diameter:g} mm plus its clearance",
    )
    inputs = given | {"F": (force, "N"), "d_0": (hole or 0.0, "mm")}
    if joint.spans > 1:
        elastic = max(reaction.force for reaction in joint.continuous_beam(1.0).reactions)
        if elastic > plates[-1].share:
            plates = [*plates[:-1], replace(plates[-1], share=elastic, elastic=True)]
    resistance = _line("Bending resistance", "M_Rd = 0.8 · π · d³/32 · f_yp / γ_M6", "N·mm", inputs)
    checks = [joint.moment(force).named("Bending of the pin in service").at_most(resistance)]
    for plate in plates:
        checks.append(_bearing(plate, inputs, " in service", "0.6", "γ_M6"))
        if plate.has_hole:
            own = inputs | plate.inputs
            stress = _line(
                f"Contact stress in the {plate.name} plate",
                "σ_h = 0.591 · √(E · k · F · (d_0 − d) / (d² · t))",
                "MPa",
                own,
            )
            limit = _line("Allowed contact stress", "f_h = 2.5 · f_y / γ_M6", "MPa", own)
            checks.append(stress.at_most(limit))
    return tuple(checks)


def _bearing(plate: _Plate, given: dict[str, Given], state: str, factor: str, gamma: str) -> Check:
    inputs = given | plate.inputs
    load = _line(f"Bearing on the {plate.name} plate{state}", "F_b = k · F", "N", inputs)
    if plate.elastic:
        source = f"k from the pin as an elastic beam on rigid plates; the limit is from {_SOURCE}"
        load = estimate(load.name, "F_b = k · F", "N", inputs, source=source)
    equation = f"F_bRd = {factor} · t · d · f_y / {gamma}"
    return load.at_most(_line("Bearing resistance", equation, "N", inputs))


def _line(name: str, equation: str, unit: str, inputs: dict[str, Given]) -> Calculation:
    return calculate(name, equation, unit, inputs, source=_SOURCE, confirmed=True)


def _inputs(joint: PinJoint, force: float) -> dict[str, Given]:
    require_non_negative(force=force)
    return {
        "F": (force, "N"),
        "n": joint.spans,
        "d": (joint.diameter, "mm"),
        "a": (joint.outer_thickness, "mm"),
        "a_i": (joint.inner, "mm"),
        "b": (joint.middle_thickness, "mm"),
        "c": (joint.gap, "mm"),
    }
