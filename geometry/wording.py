"""How messages spell places and lists."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike


def place(xyz: ArrayLike) -> str:
    """A point as a case file would give it, without rounding noise."""
    return "[" + ", ".join(f"{round(float(value), 3) + 0.0:.6g}" for value in np.ravel(xyz)) + "]"


def listing(items: Iterable[object], most: int = 12) -> str:
    """The first few distinct items, and how many were left out."""
    texts = list(dict.fromkeys(str(item) for item in items))
    rest = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def places(points: Iterable[ArrayLike]) -> str:
    """The first few of some points."""
    return listing((place(point) for point in points), most=3)


def loose_bodies_notes(piece_of_body: np.ndarray) -> tuple[str, ...]:
    """A warning unless all bodies, listed from number 1, belong to one piece."""
    loose = np.flatnonzero(piece_of_body != np.bincount(piece_of_body).argmax()) + 1
    if not len(loose):
        return ()
    return (
        f"The part is in {len(set(piece_of_body))} pieces: body {listing(loose)} shares no face "
        "with the rest. Each piece needs supports of its own, or a sliding [[contact]].",
    )
