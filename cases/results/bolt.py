"""What result.json keeps of a bolt. N, mm, MPa."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class BoltAtPreload:
    """The extremes of all load states, for one preload."""

    preload: float
    force: float
    """The largest, prying included."""
    step: str
    """In which it occurs."""
    force_by_hand: float
    """By VDI 2230 for a concentric load on rigid plates: without prying."""
    force_amplitude: float
    stress_amplitude: float
    """In the thread, bending included. Both amplitudes are zero without cycles."""
    head_pressure: float
    closed_share: float
    """Of the faces that it presses together within its cone, the least share that stays so."""
    opening: float
    """The largest gap that opens there."""
    slip: float
    """The largest there since assembly, where the faces press."""


@dataclass(frozen=True, kw_only=True)
class BoltResult:
    name: str
    size: str
    grade: str
    xyz: tuple[float, float, float]
    """The middle of the face under its head."""
    axis: tuple[float, float, float]
    """Out of that face."""
    grip: float
    head_diameter: float
    has_nut: bool
    """False for one that is screwed into the ground or a tapped hole."""
    least: BoltAtPreload
    greatest: BoltAtPreload
    static_utilisation: float
    fatigue_utilisation: float | None
    head_utilisation: float
    slip_utilisation: float | None
    """Of the whole joint; None where the bolt clamps no flat faces."""
