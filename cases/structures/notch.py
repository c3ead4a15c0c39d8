"""The [notch] table of a structure that works out its own K_p."""

from __future__ import annotations

from cases.casefile.schema.strength import AtLeastOne, Notch


class DerivedNotch(Notch):
    plastic_notch_factor: AtLeastOne | None = None  # type: ignore[assignment]
    """K_p of the FE models; by default, each one's follows from its limit load."""
