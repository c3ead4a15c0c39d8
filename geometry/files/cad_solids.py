"""What the worker makes of a CAD file, and gets back for each mesh."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import combinations

from geometry.mesh import Selection
from geometry.separation import BodyPair, pieces_of
from geometry.wording import listing, loose_bodies_notes


@dataclass(frozen=True)
class Overlap:
    """A volume that the file gives to several bodies."""

    bodies: tuple[int, ...]
    volume: float
    depth: float
    """In mm: its mean thickness, if it is thin."""
    thin: bool
    curved: bool

    @property
    def pairs(self) -> set[BodyPair]:
        return set(combinations(self.bodies, 2))

    def __str__(self) -> str:
        depth = f", {self.depth:.2g} mm deep" if self.thin else ""
        return f"{' and '.join(map(str, self.bodies))} by {self.volume:.3g} mm³{depth}"


@dataclass(frozen=True)
class Solids:
    """The file's solids in mm, checked and bonded."""

    brep: bytes = field(repr=False)
    body_of_solid: tuple[int, ...]
    """The body of each solid in `brep`; overlaps cut a body into several."""
    volumes: tuple[float, ...]
    """In mm³, of body 1, 2, ..., as OpenCASCADE integrates them."""
    groups: Mapping[str, Selection]
    size: float
    notes: tuple[str, ...]
    doubts: tuple[str, ...] = ()
    unbonded: bytes = field(default=b"", repr=False)
    """The solids of an assembly as the file has them."""
    marks: tuple[tuple[float, ...], ...] = ()
    """What tells body 1, 2, ... among those."""
    touching: frozenset[BodyPair] = frozenset()
    """Bodies that have a face in common once all are bonded."""
    overlaps: tuple[Overlap, ...] = ()
    apart: tuple[BodyPair, ...] = ()
    """Bodies that are not bonded to each other."""
    numbers: Mapping[int, tuple[int, ...]] = field(default_factory=dict)
    """By dimension: the number of each face or edge of `brep`, if that is not its tag."""

    @property
    def overlapping(self) -> set[BodyPair]:
        return {pair for each in self.overlaps for pair in each.pairs}

    @property
    def bonded_overlaps(self) -> list[Overlap]:
        return [each for each in self.overlaps if each.pairs.difference(self.apart)]

    @property
    def bonding_notes(self) -> tuple[str, ...]:
        notes = loose_bodies_notes(pieces_of(len(self.volumes), {*self.touching, *self.apart}))
        if not self.bonded_overlaps:
            return notes
        return (
            f"Bodies overlap: {listing(self.bonded_overlaps, 6)}. The common volume counts to the "
            "lower number, and the bodies are bonded there without the stress of a press fit.",
            *notes,
        )

    @property
    def bonding_doubts(self) -> tuple[str, ...]:
        doubts = []
        if fits := [each for each in self.bonded_overlaps if each.thin and each.curved]:
            bodies = listing((" and ".join(map(str, each.bodies)) for each in fits), 6)
            sizes = listing((f"{2 * each.depth:.2g}" for each in fits), 6)
            doubts.append(
                f"Bodies {bodies} overlap like a press fit, by {sizes} mm in diameter, but are "
                'bonded without its stress. Add a [[contact]] with kind = "sliding" on the fit. '
                "If no fit is meant, give the mating faces the same size in the CAD system."
            )
        if deep := [e for e in self.overlaps if not (e.thin or e in self.bonded_overlaps)]:
            doubts.append(
                f"Bodies in sliding contact overlap by more than a fit does: {listing(deep, 6)}. "
                "Subtract one from the other in the CAD system."
            )
        return tuple(doubts)
