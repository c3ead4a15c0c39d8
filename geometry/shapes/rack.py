"""The beam of a rack-and-pin drive.

Web and fillets are swept along the beam. The three plates that hold the pins are swept through
their thickness, so that each hole gets regular rings of elements, and then joined to that core.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from geometry.mesh import Floats, Mesh
from geometry.model import Refinement, Spot
from geometry.shapes.beam import (
    PROFILE_FACES,
    SPOT_STRETCH,
    IProfile,
    Stretch,
    check_pads,
    pad_breaks,
)
from geometry.shapes.plate import hole_loop, ligament_source
from geometry.shapes.rack_pin import PIN_FACES, pin_solid, with_pin
from geometry.shapes.shape import dimension, require, require_smaller
from geometry.swept.extrude import FacePatch, extrude, spots_across, spots_along
from geometry.swept.grading import (
    SizeSource,
    at_half_rate,
    check_budget,
    graded,
    point_source,
    stations,
)
from geometry.swept.joining import join
from geometry.swept.strokes import Pen
from geometry.swept.swept_solid import SweptSolid
from geometry.swept.triangulation import triangulate

_FILLET_PER_QUARTER = 4
"""The fillets run along the stress, so they are no notch here."""

_IDLE = 2
"""Elements at a hole without a pin are this much larger, until a spot asks for more."""

_LEAST_SPOT = 0.06
"""Share of the pin's diameter, at level 0."""

_MOST_PINS = 1000
_PLATES = {
    "bottom": ("bottom", "flange-inside", "flange-edge"),
    "strip": ("strip", "strip", "strip"),
    "top": ("flange-inside", "top", "flange-edge"),
}
"""Names of each plate's lower face, upper face and free edge."""


@dataclass(frozen=True)
class RollerPad(Stretch):
    """The track of a guide roller on both flange edges, opposite the sprocket."""


@dataclass(frozen=True)
class RackBeam(IProfile):
    """Along x from the eye at x = 0. Pins run along z, on the sprocket's side y > 0."""

    strip_thickness: float = dimension("Thickness of the middle strip, from web to flange edge")
    pin_diameter: float = dimension("Diameter of the pin holes")
    pin_offset: float = dimension("From the web's centre to the pins' axes")
    pitch: float = dimension("Distance between the pins")
    pin_count: int = dimension("Number of pins", "count")
    plain_length: float = dimension("From x = 0 to the first pin")
    end_distance: float | None = dimension(
        "From the last pin to the far end; by default one pitch", default=None
    )
    pads: tuple[RollerPad, ...] = dimension("Tracks of the guide rollers", "tables", default=())
    fitted_pin: int | None = dimension(
        "Number of the holes that hold their pin, as body 2; by default none", "count", default=None
    )
    rim_width: float | None = dimension(
        "Of the sprocket's two rims on that pin, midway between the plates", default=None
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        flat_web = 2 * (self._inside - self.root_radius)
        require_smaller(self, "strip_thickness", flat_web, "the web between the fillets")
        require_smaller(self, "pin_diameter", self.pitch, "pitch")
        flat_flange = self.width / 2 - self._fillet_end
        require_smaller(self, "pin_diameter", 0.98 * flat_flange, "98 % of the flat of the flange")
        require(self.pin_count <= _MOST_PINS, "pin_count", f"must be at most {_MOST_PINS}.")
        clear = 1.02 * self.pin_diameter / 2
        low, high = self._fillet_end + clear, self.width / 2 - clear
        require(
            low <= self.pin_offset <= high,
            "pin_offset",
            f"({self.pin_offset:g} mm) must lie from {low:g} to {high:g} mm, "
            "so that the holes clear the root fillet and the flange's edge.",
        )
        for key in ("plain_length", "end_distance"):
            value = getattr(self, key) or self.pitch
            message = f"({value:g} mm) must be at least {clear:g} mm, to hold the whole hole."
            require(value >= clear, key, message)
        holes = [name for pin in range(self.pin_count) for p in _PLATES for name in _names(pin, p)]
        check_pads(self.pads, self.length, [*PROFILE_FACES, "strip", *holes, *PIN_FACES])
        message = "and rim_width belong together; give both or neither."
        require(bool(self.fitted_pin) == bool(self.rim_width), "fitted_pin", message)
        if self.fitted_pin:
            message = f"must be at most pin_count ({self.pin_count})."
            require(self.fitted_pin <= self.pin_count, "fitted_pin", message)
            room = self._inside - self.strip_thickness / 2
            require_smaller(self, "rim_width", room, "the room between strip and flange")

    @property
    def pin_positions(self) -> tuple[float, ...]:
        """The x of each pin."""
        return tuple(self.plain_length + pin * self.pitch for pin in range(self.pin_count))

    @property
    def length(self) -> float:
        return self.pin_positions[-1] + (self.end_distance or self.pitch)

    @property
    def _longest(self) -> float:
        """Far from holes and pads the stress is linear along the beam, as in one element."""
        return 2 * min(self.height, self.width)

    def mesh(self, refinement: Refinement) -> Mesh:
        strip, top = self.strip_thickness / 2, self.height / 2
        spans = {
            "bottom": (-top, -self._inside),
            "strip": (-strip, strip),
            "top": (self._inside, top),
        }
        # Each cut runs through the whole beam, so the spots are refined at the full rate alone.
        slowly = replace(at_half_rate(refinement), spots=self._widened(refinement))
        along = self._stations(slowly)
        spots = {name: self._spots_in(span, slowly) for name, span in spans.items()}
        layers = {
            name: stations(
                span, graded(self.pin_diameter / 4, slowly, (), _through(spots[name])), 2
            )
            for name, span in spans.items()
        }
        # A low estimate, from the outline of the core's section alone.
        sides = 30 + sum(len(heights) for heights in layers.values())
        check_budget(2 * sides * (2 * len(along) - 1), refinement)
        solids = [self._core(along, list(layers.values()), slowly)]
        for name in spans:
            solids.append(self._plate(name, along, layers[name], spots[name], slowly))
            welded = sum(len(np.unique(s.facets[s.facet_face == 0])) for s in solids[1:])
            check_budget(sum(len(solid.points) for solid in solids) - welded, refinement)
        beam = join(solids[0], solids[1:])
        if not (self.fitted_pin and self.rim_width):
            return beam.mesh()
        centre = complex(self.pin_positions[self.fitted_pin - 1], self.pin_offset)
        middle, half = (self._inside + strip) / 2, self.rim_width / 2
        rim = middle - half, middle + half
        pin = pin_solid(centre, self.pin_diameter, self.height, rim, slowly)
        check_budget(len(beam.points) + len(pin.points), refinement)
        return with_pin(beam, pin)

    def _widened(self, refinement: Refinement) -> tuple[Spot, ...]:
        """Contact asks for tiny elements along edges, round which the stress changes slowly."""
        if not self.fitted_pin:
            return refinement.spots
        least = _LEAST_SPOT * self.pin_diameter * refinement.size_factor
        return tuple(
            replace(spot, size=max(spot.size, least), radius=spot.radius / 2)
            for spot in refinement.spots
        )

    def _coarseness(self, pin: int, refinement: Refinement) -> float:
        """Of the elements at this hole, counted from 0. A coarse mesh must fit its ligaments."""
        is_idle = self.fitted_pin not in (None, pin + 1)
        return float(np.clip(_IDLE / refinement.size_factor, 1, _IDLE)) if is_idle else 1.0

    def _spots_in(self, span: tuple[float, float], refinement: Refinement) -> list[Spot]:
        """The spots that reach the plate between two heights."""
        return [
            spot
            for spot in refinement.spots
            if span[0] - spot.size <= spot.xyz[2] + spot.radius
            and spot.xyz[2] - spot.radius <= span[1] + spot.size
            and spot.xyz[1] + spot.radius + spot.size >= self._fillet_end
        ]

    def _stations(self, refinement: Refinement) -> Floats:
        """Where the core is cut. The plates share these, so the holes have their say."""
        radius = self.pin_diameter / 2
        ligament = self.pin_offset - radius - self._fillet_end
        beside_hole = min(np.sqrt(radius * ligament), self.pitch / 4)
        notches = [
            point_source(x, self._coarseness(pin, refinement) * beside_hole, radius / 2)
            for pin, x in enumerate(self.pin_positions)
        ]
        notches += [SizeSource(*pad.span, pad.length / 2) for pad in self.pads]
        in_core = {spot for spot in refinement.spots if spot.xyz[1] < self._fillet_end + spot.size}
        spots = spots_along(list(in_core), "x", SPOT_STRETCH)
        # A spot in a plate acts from its distance to the joint.
        spots += [
            point_source(complex(spot.xyz[0], spot.xyz[1] - self._fillet_end), spot.size)
            for spot in refinement.spots
            if spot not in in_core
        ]
        sizes = graded(self._longest, refinement, notches, spots)
        return stations(pad_breaks(self.pads, self.length), sizes)

    def _core(self, along: Floats, layers: list[Floats], refinement: Refinement) -> SweptSolid:
        joint, web = self._fillet_end, self.web_thickness / 2
        strip, top = self.strip_thickness / 2, self.height / 2
        # With fewer than three, the fillets bulge into flat triangles, whose repair costs more.
        per_quarter = max(_FILLET_PER_QUARTER, int(3 * refinement.size_factor))
        pen = Pen(complex(-self.width / 2, -top))
        pen.line(complex(joint, -top), "bottom")
        pen.line(complex(joint, -self._inside))
        self._draw_fillet(pen, 1, -1, per_quarter)
        pen.line(complex(web, -strip), "web")
        pen.line(complex(joint, -strip), "strip")
        pen.line(complex(joint, strip))
        pen.line(complex(web, strip), "strip")
        pen.line(complex(web, self._inside - self.root_radius), "web")
        self._draw_fillet(pen, 1, 1, per_quarter)
        pen.line(complex(joint, top))
        pen.line(complex(-self.width / 2, top), "top")
        self._draw_side(pen, -1, per_quarter)
        joints = [index for index, curve in enumerate(pen.curves) if not curve.names]
        edges = tuple(i for i, curve in enumerate(pen.curves) if "flange-edge" in curve.names)
        at_joints = [
            SizeSource(complex(joint, low), complex(joint, high), 4 * (high - low))
            for heights in layers
            for low, high in pairwise(heights)
        ]
        section = triangulate(
            [pen.curves],
            self._largest,
            refinement,
            planes=2 * len(along) - 1,
            spots=[*spots_across(refinement.spots, "x"), *at_joints],
            divisions={
                index: (heights - heights[0]) / np.ptp(heights)
                for index, heights in zip(joints, layers, strict=True)
            },
        )
        patches = [FacePatch(pad.name, edges, *pad.span) for pad in self.pads]
        return extrude(section, along, "x", refinement, (("start",), ("end",)), patches)

    def _plate(
        self, name: str, along: Floats, layers: Floats, spots: list[Spot], refinement: Refinement
    ) -> SweptSolid:
        lower, upper, edge = _PLATES[name]
        joint, radius = self._fillet_end, self.pin_diameter / 2
        pen = Pen(complex(0, joint))
        pen.line(complex(self.length, joint))
        pen.line(complex(self.length, self.width / 2), "end")
        pen.line(complex(0, self.width / 2), edge)
        pen.line(complex(0, joint), "start")
        centres = [complex(x, self.pin_offset) for x in self.pin_positions]
        holes = [
            hole_loop(at, radius, _names(pin, name), 6 / self._coarseness(pin, refinement))
            for pin, at in enumerate(centres)
        ]
        bridges = [(at, 1j, self.width / 2 - self.pin_offset - radius) for at in centres]
        bridges += [(at, 1, self.pitch - 2 * radius) for at in centres[:-1]]
        bridges += [
            (centres[0], -1, self.plain_length - radius),
            (centres[-1], 1, self.length - centres[-1].real - radius),
        ]
        at_joint = [
            SizeSource(complex(start, joint), complex(end, joint), 1.5 * (end - start))
            for start, end in pairwise(along)
        ]
        section = triangulate(
            [pen.curves, *holes],
            self._longest,
            refinement,
            planes=2 * len(layers) - 1,
            notches=[
                ligament_source(at + way * (radius + width / 2), width, radius)
                for at, way, width in bridges
            ],
            spots=[*spots_across(spots, "z"), *at_joint],
            divisions={0: along / self.length},
        )
        return extrude(section, layers, "z", refinement, ((lower,), (upper,)))


def _through(spots: list[Spot]) -> list[SizeSource]:
    return spots_along(spots, "z", 1.5)


def _names(pin: int, plate: str) -> tuple[str, ...]:
    return "holes", f"pin-{pin + 1}", f"pin-{pin + 1}-{plate}"
