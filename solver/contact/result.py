"""What a solution says about its contacts. N, mm, MPa."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from geometry.mesh import Floats, Indices


@dataclass(frozen=True, eq=False)
class ZoneResult:
    """Where two bodies meet, or one meets the ground, at the corners of one side's facets."""

    name: str
    """Of its contact or support."""
    bodies: tuple[int, ...]
    """First that of `points`; the ground has no number."""
    faces: tuple[int, ...]
    """Of both sides."""
    friction: float
    edge_width: float
    """Of the strip in which sharp edges give way; zero if no edge is singular."""
    edges: tuple[tuple[int, Floats], ...]
    """Each body whose face runs on beyond such edges, and (m, 3) points close along them."""
    points: Floats
    """(n, 3)."""
    area: Floats
    """(n,): what each point stands for."""
    initial_gap: Floats
    """(n,): before assembly; negative for an interference."""
    pressure: Floats
    """(states, n)."""
    shear: Floats
    """(states, n, 3): the friction on the first body."""
    gap: Floats
    """(states, n); slightly negative where the tolerance lets the faces overlap."""
    slip: Floats
    """(states, n, 3): of the first body along the other, since assembly."""
    force: Floats
    """(states, 3): the resultant on the first body."""
    at_front: np.ndarray
    """(states, n): it presses, and a neighbour does not."""


@dataclass(frozen=True, eq=False)
class ContactResult:
    zones: tuple[ZoneResult, ...]
    facets: Indices
    """(k,): those of both sides of all zones."""
    pressure: Floats
    """(states, k, nodes per facet)."""
    gap: Floats
    """Likewise; NaN where no face lies opposite."""
    slip: Floats
    """Likewise."""
    at_edge: np.ndarray
    """(k,): a sharp edge presses on this facet, or ends it."""
    tie_forces: Floats
    """(states, ties): the strength of each."""
    tie_shortenings: Floats
    """Likewise, in mm: what gives each its preload."""
    misfit: float
    """Largest departure from the law of contact, as a share of its state's peak pressure."""
    substitutions: int
    """How many right-hand sides the iteration took."""
