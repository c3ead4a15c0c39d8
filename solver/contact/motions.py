"""The rigid motions of bodies that float until contact holds them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.linalg import block_diag

from geometry.mesh import Floats, Mesh
from solver.face_fitting import format_vector
from solver.pieces import describe_piece, named_bodies
from solver.rigid import (
    AVERAGES_HOLD,
    Motions,
    loose_error,
    named_motions,
    null_space,
    piece_motions,
)
from solver.space import Space, work
from solver.supports import Average, Restraints

Grip = Callable[[Floats], Floats]
"""From (nodes, 3, k) motions to a (k, k) form that is zero for those that nothing resists."""

_CONTACT_HOLDS = 2e-3
"""Contact resists a unit motion that closes its gaps by more; the facets of a cone give less."""


class Floating:
    """A mixture is (6 × pieces, k): of the unit motions of each piece in turn."""

    def __init__(
        self, mesh: Mesh, space: Space, restraints: Restraints, springs: Grip | None = None
    ) -> None:
        """`springs` are those between the pieces that the matrix holds, if any."""
        self._mesh, self._space, self._restraints = mesh, space, restraints
        self._inside = [space.piece == number for number in range(int(space.piece.max()) + 1)]
        _, bases, _, opens = zip(
            *(piece_motions(space, restraints, inside) for inside in self._inside), strict=True
        )
        self._bases = np.array(bases)
        self._open = block_diag(*opens)
        if springs:
            self._open = self._open @ null_space(springs(self.nodal(self._open)), _CONTACT_HOLDS)
        floating = self.nodal(self._open)
        averaged = np.array([work(floating, each.forces) for each in restraints.averages])
        averaged = averaged.reshape(len(restraints.averages), floating.shape[2])
        self.unsupported = self._open @ null_space(averaged.T @ averaged, AVERAGES_HOLD)
        """The mixtures that no support holds; they are orthonormal."""

    def nodal(self, mixture: Floats, of: Floats | None = None) -> Floats:
        """(nodes, 3, k): the motions; with the space's `inertia`, their inertia forces."""
        of = self._space.rigid if of is None else of
        found = np.zeros((len(of), 3, mixture.shape[1]))
        for inside, rigid in zip(self._inside, self._rigid(mixture), strict=True):
            found[inside] = of[inside] @ rigid
        return found

    def _rigid(self, mixture: Floats) -> Floats:
        """(pieces, 6, k): as translation and rotation about the centre of the space."""
        return self._bases @ mixture.reshape(len(self._bases), 6, mixture.shape[1])

    def relieved(self, mixture: Floats, index: int) -> tuple[Restraints, Motions]:
        """The restraints with inertia relief for these motions, as support number `index`."""
        inertia = self.nodal(mixture, self._space.inertia)
        inertia /= np.sum(inertia * self.nodal(mixture), axis=(0, 1))
        relief = [Average(index, (), _none, each, 0.0) for each in np.moveaxis(inertia, 2, 0)]
        restraints = replace(self._restraints, averages=[*self._restraints.averages, *relief])
        return restraints, Motions(self.nodal(self._open), np.zeros((6, 0)), ())

    def split(self, grip: Grip) -> tuple[Floats, Floats]:
        """The unsupported mixtures that contact resists, and those that it does not."""
        values, vectors = np.linalg.eigh(grip(self.nodal(self.unsupported)))
        resisted = values >= _CONTACT_HOLDS**2
        return self.unsupported @ vectors[:, resisted], self.unsupported @ vectors[:, ~resisted]

    def named(self, free: Floats) -> tuple[Floats, tuple[str, ...]]:
        """The same free motions, with a name for each. Raises ModelError for a loose piece."""
        count, found = len(self._bases), list[tuple[Floats, str]]()
        inverses = np.linalg.inv(self._bases)
        for pieces in [*([n] for n in range(count) if count > 1), list(range(count))]:
            together = (inverses * np.isin(range(count), pieces)[:, None, None]).reshape(-1, 6)
            mass = together.T @ together / len(pieces)
            basis = np.linalg.inv(np.linalg.cholesky(mass)).T
            held = together @ basis - free @ (free.T @ together @ basis)
            motions, names = named_motions(basis @ null_space(held.T @ held, 0.02), mass)
            if len(pieces) < count and len(names) == 6:
                piece = describe_piece(self._mesh, self._inside[pieces[0]])
                raise loose_error(piece, names, self._mesh.doubts)
            owner = f" ({self._bodies(pieces[0])} alone)" if len(pieces) < count else ""
            found += [
                (together @ m, name + owner) for m, name in zip(motions.T, names, strict=True)
            ]
        found += [(each, "motion of several bodies together") for each in free.T]
        kept, labels = free[:, :0], list[str]()
        for motion, name in found:
            motion = free @ (free.T @ motion)
            rest = motion - kept @ np.linalg.lstsq(kept, motion)[0]
            if np.linalg.norm(rest) > 0.05 * np.linalg.norm(motion):
                kept, labels = np.column_stack([kept, motion]), [*labels, name]
        return kept, tuple(labels)

    def escape(self, mixture: Floats) -> str:
        """In words, what (6 × pieces,) forces along the unit motions do to the worst piece."""
        piece = int(np.linalg.norm(mixture.reshape(-1, 6), axis=1).argmax())
        own = mixture.reshape(-1, 6)[piece]
        who = self._bodies(piece) if len(self._bases) > 1 else "the part"
        # The first three unit motions are the translations.
        if np.linalg.norm(own[:3]) > np.linalg.norm(own[3:]):
            force = np.linalg.norm(own[:3])
            return f"{who} moves off along {format_vector((own[:3] / force).round(2))}"
        axis = (self._bases[piece] @ own)[3:]
        return f"{who} turns about {format_vector((axis / np.linalg.norm(axis)).round(2))}"

    def _bodies(self, piece: int) -> str:
        cells = self._inside[piece][self._mesh.cells[:, 0]]
        return named_bodies(np.unique(self._mesh.cell_body[cells])).lower()


def _none(points: Floats, _: Floats) -> Floats:
    return np.zeros_like(points)
