"""Properties of doubly symmetric cross-sections, in mm.

Bending and shear act in the plane of `height`; the `weak` values are for the plane of `width`.
Shear coefficients follow Cowper (1966).

>>> bar = rectangle(width=20, height=60)
>>> bar.area, bar.modulus, bar.plastic_bending_factor
(1200, 12000.0, 1.5)
"""

import math
from dataclasses import dataclass

from handcalc.errors import require, require_below, require_non_negative, require_positive

_POISSON = 0.3  # Cowper's coefficients move by under 2 % from 0.25 to 0.35
_STEEL_DENSITY = 7850e-6  # kg/m per mm² of section


@dataclass(frozen=True)
class Section:
    """A cross-section, as `round_bar`, `tube`, `rectangle` and `i_section` make it.

    Attributes:
        name: What results call it.
        height, width, area: In mm and mm².
        second_moment, weak_second_moment: I, in mm⁴.
        first_moment: S in mm³, of half the section about the neutral axis, for τ = V·S / (I·t).
        shear_width: t in mm, the thickness of material at the neutral axis.
        shear_area: κ·A of Timoshenko's beam in mm². It is a stiffness, not the A_v of EN 1993-1-1.
        torsion_constant, torsion_modulus: I_t in mm⁴ and W_t in mm³.
        plastic_torsion_factor: The fully plastic torque over the torque at first yield.
    """

    name: str
    height: float
    width: float
    area: float
    second_moment: float
    weak_second_moment: float
    first_moment: float
    shear_width: float
    shear_area: float
    torsion_constant: float
    torsion_modulus: float
    plastic_torsion_factor: float

    @property
    def modulus(self) -> float:
        """The elastic section modulus W, in mm³."""
        return 2 * self.second_moment / self.height

    @property
    def weak_modulus(self) -> float:
        return 2 * self.weak_second_moment / self.width

    @property
    def plastic_modulus(self) -> float:
        return 2 * self.first_moment

    @property
    def plastic_bending_factor(self) -> float:
        """K_p, the fully plastic moment over the moment at first yield."""
        return self.plastic_modulus / self.modulus

    @property
    def shear_coefficient(self) -> float:
        """Timoshenko's κ."""
        return self.shear_area / self.area

    @property
    def steel_mass_per_metre(self) -> float:
        """In kg/m."""
        return self.area * _STEEL_DENSITY


def round_bar(diameter: float) -> Section:
    """A solid circle of `diameter` in mm."""
    require_positive(diameter=diameter)
    return _annulus(f"round {diameter:g}", diameter, 0.0)


def tube(outer_diameter: float, inner_diameter: float) -> Section:
    """A ring between `outer_diameter` and `inner_diameter`, in mm."""
    require_positive(outer_diameter=outer_diameter)
    require_non_negative(inner_diameter=inner_diameter)
    require_below("inner_diameter", inner_diameter, outer_diameter, "outer_diameter")
    return _annulus(f"tube {outer_diameter:g}/{inner_diameter:g}", outer_diameter, inner_diameter)


def _annulus(name: str, outer: float, inner: float) -> Section:
    m, nu = inner / outer, _POISSON
    area = math.pi * (outer**2 - inner**2) / 4
    inertia = math.pi * (outer**4 - inner**4) / 64
    ring = (1 + m**2) ** 2
    kappa = 6 * (1 + nu) * ring / ((7 + 6 * nu) * ring + (20 + 12 * nu) * m**2)
    return Section(
        name=name,
        height=outer,
        width=outer,
        area=area,
        second_moment=inertia,
        weak_second_moment=inertia,
        first_moment=(outer**3 - inner**3) / 12,
        shear_width=outer - inner,
        shear_area=kappa * area,
        torsion_constant=2 * inertia,
        torsion_modulus=4 * inertia / outer,
        plastic_torsion_factor=4 / 3 * (1 - m**3) / (1 - m**4),
    )


def rectangle(width: float, height: float) -> Section:
    """A solid rectangle of `width` and `height` in mm. Torsion comes from Saint-Venant's series."""
    require_positive(width=width, height=height)
    short, long = sorted((width, height))
    terms = [(n, n * math.pi * long / (2 * short)) for n in range(1, 40, 2)]
    stiffness = 1 - 192 / math.pi**5 * short / long * sum(math.tanh(x) / n**5 for n, x in terms)
    stress = 1 - 8 / math.pi**2 * sum(1 / (n**2 * math.cosh(min(x, 50))) for n, x in terms)
    torsion_constant = long * short**3 / 3 * stiffness
    torsion_modulus = torsion_constant / (short * stress)
    return Section(
        name=f"rectangle {width:g} × {height:g}",
        height=height,
        width=width,
        area=width * height,
        second_moment=width * height**3 / 12,
        weak_second_moment=height * width**3 / 12,
        first_moment=width * height**2 / 8,
        shear_width=width,
        shear_area=10 * (1 + _POISSON) / (12 + 11 * _POISSON) * width * height,
        torsion_constant=torsion_constant,
        torsion_modulus=torsion_modulus,
        plastic_torsion_factor=short**2 * (3 * long - short) / 6 / torsion_modulus,
    )


@dataclass(frozen=True)
class ISection(Section):
    """A `Section` with the further dimensions of an I, in mm."""

    web_thickness: float
    flange_thickness: float
    root_radius: float


def i_section(
    height: float,
    width: float,
    web_thickness: float,
    flange_thickness: float,
    root_radius: float = 0.0,
    *,
    name: str | None = None,
) -> ISection:
    """An I with parallel flanges and four root fillets.

    Area and moments are exact. Torsion is the rolled-section approximation for free warping;
    its modulus gives the nominal stress in the thicker wall, and no plastic reserve is claimed.

    Args:
        height, width, web_thickness, flange_thickness, root_radius: In mm.
        name: What results call it; by default its dimensions.
    """
    require_positive(
        height=height, width=width, web_thickness=web_thickness, flange_thickness=flange_thickness
    )
    require_non_negative(root_radius=root_radius)
    require_below("web_thickness", web_thickness, width, "width")
    require_below("flange_thickness", flange_thickness, height / 2, "half the height")
    h, b, tw, tf, r = height, width, web_thickness, flange_thickness, root_radius
    web = h - 2 * tf
    room = min(web, b - tw) / 2
    require(r <= room, "root_radius", f"is {r:g} and does not fit; make it at most {room:g}")

    # One fillet: area, and first and second moment about either of its straight sides.
    fillet = (1 - math.pi / 4) * r**2
    first = (5 / 6 - math.pi / 4) * r**3
    second = (1 - 5 * math.pi / 16) * r**4
    strong = (b * h**3 - (b - tw) * web**3) / 12 + fillet * web**2 - 4 * first * web + 4 * second
    weak = (2 * tf * b**3 + web * tw**3) / 12 + fillet * tw**2 + 4 * first * tw + 4 * second
    torsion_constant = _i_torsion_constant(web, b, tw, tf, r)
    return ISection(
        name=name or f"I {h:g} × {b:g} × {tw:g} × {tf:g}",
        height=h,
        width=b,
        area=2 * b * tf + web * tw + 4 * fillet,
        second_moment=strong,
        weak_second_moment=weak,
        first_moment=b * tf * (h - tf) / 2 + tw * web**2 / 8 + fillet * web - 2 * first,
        shear_width=tw,
        shear_area=_i_shear_area(h - tf, b, tw, tf),
        torsion_constant=torsion_constant,
        torsion_modulus=torsion_constant / max(tf, tw),
        plastic_torsion_factor=1.0,
        web_thickness=tw,
        flange_thickness=tf,
        root_radius=r,
    )


def _i_torsion_constant(web: float, b: float, tw: float, tf: float, r: float) -> float:
    junction = ((r + tw / 2) ** 2 + (r + tf) ** 2 - r**2) / (2 * r + tf)  # inscribed circle
    weight = min(tw, tf) / max(tw, tf) * (0.145 + 0.1 * r / tf)
    flange = rectangle(b, tf).torsion_constant
    return 2 * flange + web * tw**3 / 3 + 2 * weight * junction**4


def _i_shear_area(depth: float, b: float, tw: float, tf: float) -> float:
    """Cowper's thin-walled I; `depth` lies between the flange centres."""
    m, n, nu = 2 * b * tf / (depth * tw), b / depth, _POISSON
    denominator = (
        (12 + 72 * m + 150 * m**2 + 90 * m**3)
        + nu * (11 + 66 * m + 135 * m**2 + 90 * m**3)
        + 30 * n**2 * (m + m**2)
        + 5 * nu * n**2 * (8 * m + 9 * m**2)
    )
    return 10 * (1 + nu) * (1 + 3 * m) ** 2 / denominator * (2 * b * tf + depth * tw)
