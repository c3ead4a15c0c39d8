"""Faces that only push, as result.json keeps them. N, mm, MPa."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class ContactStep:
    name: str
    force: float
    """Size of the resultant of pressure and friction; zero for a fit that presses all round."""
    peak_pressure: float
    closed_share: float
    """Of the area, 0 to 1."""
    gap: float
    """The largest."""
    slip: float
    """The largest since assembly, where the faces press."""
    friction_used: float | None
    """∫ |τ| dA over μ ∫ p dA; at 1 the faces slip as a whole. None without friction or pressure."""


@dataclass(frozen=True, kw_only=True)
class Contact:
    """Where two bodies meet, or one meets a support that only pushes."""

    name: str
    bodies: tuple[int, ...]
    friction: float
    steps: tuple[ContactStep, ...]
    """One for each of `Part.steps`."""
