"""A rolled I-beam with pads for loads and bearings."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from geometry.mesh import Mesh
from geometry.model import Refinement
from geometry.shapes.shape import Dimensioned, Shape, choice, dimension, require, require_smaller
from geometry.swept.extrude import FacePatch, extrude, spots_across, spots_along
from geometry.swept.grading import SizeSource, at_half_rate, distinct, graded, stations
from geometry.swept.strokes import Pen
from geometry.swept.triangulation import triangulate

SPOT_STRETCH = 6.0
"""At a spot, a beam's elements are this many times as long as they are wide."""

_SAME_PLACE = 1e-5
"""Ends of pads that are closer than this share of the beam's length or width coincide."""

PROFILE_FACES = ("start", "end", "top", "bottom", "web", "fillet", "flange-inside", "flange-edge")


@dataclass(frozen=True)
class Stretch(Dimensioned):
    """A named stretch of a beam's length."""

    name: str = dimension("Name of the face", "text")
    position: float = dimension("The x of its centre", sign="any")
    length: float = dimension("Its length along the beam")

    @property
    def span(self) -> tuple[float, float]:
        return self.position - self.length / 2, self.position + self.length / 2


@dataclass(frozen=True)
class Pad(Stretch):
    """A rectangle on a flange, centred over the web."""

    side: Literal["top", "bottom"] = choice("The flange that it lies on", "top", "bottom")
    width: float | None = dimension("Its width; by default the flange's", default=None)


@dataclass(frozen=True)
class IProfile(Shape):
    """A doubly symmetric I section about y = z = 0, with its height along z."""

    height: float = dimension("Height of the section")
    width: float = dimension("Width of the flanges")
    web_thickness: float = dimension("Thickness of the web")
    flange_thickness: float = dimension("Thickness of the flanges")
    root_radius: float = dimension("Radius of the fillets between web and flanges")

    def __post_init__(self) -> None:
        super().__post_init__()
        require_smaller(self, "web_thickness", self.width, "width")
        require_smaller(self, "flange_thickness", self.height / 2, "half the height")
        outstand = (self.width - self.web_thickness) / 2
        require_smaller(self, "root_radius", outstand, "the flange beside the web")
        require_smaller(self, "root_radius", self._inside, "half the height between the flanges")

    @property
    def _inside(self) -> float:
        """The z of the top flange's underside."""
        return self.height / 2 - self.flange_thickness

    @property
    def _fillet_end(self) -> float:
        """The y at which a fillet runs out into the flange."""
        return self.web_thickness / 2 + self.root_radius

    @property
    def _largest(self) -> float:
        return min(self.height / 6, 6 * min(self.web_thickness, self.flange_thickness))

    def _draw_fillet(self, pen: Pen, side: int, flange: int, per_quarter: int) -> None:
        centre = complex(side * self._fillet_end, flange * (self._inside - self.root_radius))
        pen.arc(centre, -math.pi / 2, "fillet", per_quarter=per_quarter, notch=False)

    def _draw_side(self, pen: Pen, side: int, per_quarter: int) -> None:
        """From one flange's corner to the other's: up at y > 0 (side 1), or down at y < 0."""
        edge, inside = self.width / 2, self._inside
        pen.line(side * complex(edge, -inside), "flange-edge")
        pen.line(side * complex(self._fillet_end, -inside), "flange-inside")
        self._draw_fillet(pen, side, -side, per_quarter)
        pen.line(side * complex(self.web_thickness / 2, inside - self.root_radius), "web")
        self._draw_fillet(pen, side, side, per_quarter)
        pen.line(side * complex(edge, inside), "flange-inside")
        pen.line(side * complex(edge, self.height / 2), "flange-edge")


@dataclass(frozen=True)
class IBeam(IProfile):
    """Along x from 0 to length, with its height along z."""

    length: float = dimension("Whole length")
    pads: tuple[Pad, ...] = dimension("Named rectangles on the flanges", "tables", default=())

    def __post_init__(self) -> None:
        super().__post_init__()
        check_pads(self.pads, self.length, PROFILE_FACES)
        for pad in self.pads:
            width = pad.width or self.width
            require(
                1e-3 * self.width <= width <= self.width,
                "pads",
                f'holds "{pad.name}", {width:g} mm wide. '
                f"Give it a width from {1e-3 * self.width:g} to {self.width:g} mm.",
            )

    def mesh(self, refinement: Refinement) -> Mesh:
        pen = Pen(complex(-self.width / 2, -self.height / 2))
        slack = _SAME_PLACE * self.width
        for side, name in ((1, "bottom"), (-1, "top")):
            widths = [pad.width for pad in self.pads if pad.side == name and pad.width]
            halves = distinct((w / 2 for w in widths if w < self.width - 2 * slack), slack)
            for y in (*(-half for half in reversed(halves)), *halves, self.width / 2):
                pen.line(side * complex(y, -self.height / 2), name)
            self._draw_side(pen, side, per_quarter=6)
        patches = [
            FacePatch(
                pad.name,
                tuple(
                    index
                    for index, curve in enumerate(pen.curves)
                    if pad.side in curve.names
                    and max(abs(curve.start.real), abs(curve.end.real))
                    <= (pad.width or self.width) / 2 + 2 * slack
                ),
                *pad.span,
            )
            for pad in self.pads
        ]
        on_pads = [
            SizeSource(*pad.span, min(pad.length / 2.6, self.height / 4)) for pad in self.pads
        ]
        # Along the beam, stresses change over a few flange thicknesses, even under a pad.
        shortest = 2.2 * self.flange_thickness * refinement.size_factor
        spots = [
            replace(spot, size=max(spot.size, shortest))
            for spot in spots_along(refinement.spots, "x", SPOT_STRETCH / 2)
        ]
        # Away from the spots, stresses vary slowly in a beam: refine at half the usual rate.
        slowly = at_half_rate(refinement)
        sizes = graded(0.6 * self.height, slowly, on_pads, spots)
        along = stations(pad_breaks(self.pads, self.length), sizes, 1 if self.pads else 2)
        # The section is repeated all along the beam, and a peak hardly wanders within it.
        across = [
            replace(spot, radius=spot.radius / 4) for spot in spots_across(refinement.spots, "x")
        ]
        section = triangulate(
            [pen.curves],
            self._largest,
            slowly,
            planes=2 * len(along) - 1,
            spots=across,
        )
        return extrude(section, along, "x", refinement, (("start",), ("end",)), patches).mesh()


def pad_breaks(pads: Sequence[Stretch], length: float) -> list[float]:
    """The ends of the beam and of its pads."""
    slack = _SAME_PLACE * length
    inner = (at for pad in pads for at in pad.span if slack < at < length - slack)
    return [0.0, *distinct(inner, slack), length]


def check_pads(pads: Sequence[Stretch], length: float, taken: Collection[str]) -> None:
    names = set(taken)
    slack = _SAME_PLACE * length
    for pad in pads:
        holds = f'holds "{pad.name}"'
        require(pad.name not in names, "pads", f"{holds}, a name already in use. Rename it.")
        names.add(pad.name)
        start, end = pad.span
        require(
            -slack <= start and end <= length + slack,
            "pads",
            f"{holds} from x = {start:g} to {end:g} mm, but the beam runs from 0 to "
            f"{length:g} mm. Move the pad or lengthen the beam.",
        )
        message = f"{holds}, too short to mesh ({pad.length:g} mm). Check its unit."
        require(pad.length > 10 * slack, "pads", message)
