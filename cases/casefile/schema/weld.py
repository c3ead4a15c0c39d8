"""A welded seam."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cases.casefile.schema.base import Name, Table
from cases.casefile.schema.selectors import On
from cases.casefile.units import Number, PositiveLength, PositiveStress
from fatigue.welds.details import DETAILS, DetailName
from fatigue.welds.fkm import ResidualStress

FatigueClass = Annotated[PositiveStress, Field(le=300)]


class Weld(Table):
    name: Name
    """Name in the results."""
    on: On
    """The faces of its beads; or, where no bead is modelled, the corner edges between plates."""
    detail: DetailName | None = None
    """What kind of joint it is."""
    fat: FatigueClass | None = None
    """Your own fatigue class for the stress across the toe: its range at 2·10⁶ cycles."""
    fat_along: FatigueClass | None = None
    """Likewise for the stress along the seam; by default 90."""
    fat_root: FatigueClass | None = None
    """Likewise for the force across a fillet, over its throat; by default 36."""
    fat_shear: FatigueClass | None = None
    """Likewise for shear along the seam; by default 80, or 100 with full penetration."""
    throat: PositiveLength | None = None
    """Of a fillet. It is needed on corner edges; on a bead, it replaces the measured one."""
    thickness: PositiveLength | None = None
    """The most that a plate is taken to have, where the model is solid beneath the toe."""
    stress: Literal["hot-spot", "notch"] = "hot-spot"
    """At the toes: the structural hot-spot stress, or the effective notch stress in R1."""
    rules: Literal["FKM", "IIW", "EN 1993-1-9"] = "FKM"
    """Which decide in fatigue. The others are shown beside them."""
    safety_factor: Annotated[Number, Field(ge=1)] | None = None
    """j_D or γ_Mf of this weld in fatigue; by default from [safety]."""
    misalignment: Annotated[Number, Field(ge=1, le=5)] | None = None
    """k_m on the membrane stress across the toe; by default the detail's. 1 if it is modelled."""
    residual_stress: ResidualStress = "high"
    """For FKM. Less than "high" needs stress relief, or other proof."""

    @model_validator(mode="after")
    def _has_a_class(self) -> Self:
        if self.detail is None and self.fat is None:
            raise ValueError(f"give a detail, which is one of {', '.join(DETAILS)}; or give fat")
        return self
