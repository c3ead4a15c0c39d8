"""The table [[contact]], and the keys that it shares with a support that only pushes."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cases.casefile.schema.base import Table
from cases.casefile.schema.selectors import On
from cases.casefile.units import NonNegativeLength, NonNegativeNumber

FIT_KEYS = ("friction", "clearance", "interference")


class Fit(Table):
    friction: Annotated[NonNegativeNumber, Field(le=1)] | None = None
    """Coulomb's coefficient, for faces that may part; by default none."""
    clearance: NonNegativeLength | None = None
    """Play on the diameter of cylinders, or the gap between other faces; by default as modelled."""
    interference: NonNegativeLength | None = None
    """Oversize on the diameter of cylinders, or the overlap of other faces; likewise."""

    @property
    def play(self) -> float | None:
        """The clearance, or the interference as a negative one; None if the model holds it."""
        return self.clearance if self.interference is None else -self.interference

    @model_validator(mode="after")
    def _one_fit(self) -> Self:
        if self.clearance is not None and self.interference is not None:
            raise ValueError("a fit has clearance or interference; remove one of them")
        return self


class Contact(Fit):
    on: On
    """Faces between bodies, by place or diameter; or a body, for all that it touches."""
    kind: Literal["bonded", "sliding"]
    """Sliding faces only push, and may part. Others are bonded; confirm that on a curved face."""

    @model_validator(mode="after")
    def _fit_needs_sliding(self) -> Self:
        if self.kind == "bonded" and (given := self.given(*FIT_KEYS)):
            raise ValueError(f'{given[0]} has no effect on a bond; write kind = "sliding"')
        return self
