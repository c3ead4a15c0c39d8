"""The kind `part`: a shape or file, with its supports and loads."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from typing import Any, Literal, Self

from pydantic import Field, create_model, model_validator

from cases.casefile.reading.keys import ABSENT, fold, value_at
from cases.casefile.schema.base import require_known, require_unique
from cases.casefile.schema.bolt import Bolt
from cases.casefile.schema.buckling import Buckling
from cases.casefile.schema.conditions import Load, Support
from cases.casefile.schema.contact import Contact
from cases.casefile.schema.geometry import Edge, FilePart, MeshSettings, PartTable, shape_table
from cases.casefile.schema.loaded import LoadedPartCase
from cases.casefile.schema.probes import CheckPoint, Cut, Exclude, Line
from cases.casefile.schema.strength import Body, Finish
from cases.casefile.schema.weld import Weld
from geometry.shapes import SHAPES


class PartCase(LoadedPartCase):
    kind: Literal["part"] = "part"
    """What the case describes."""
    part: PartTable
    """The geometry."""
    body: tuple[Body, ...] = ()
    """Solids of another material."""
    finish: tuple[Finish, ...] = ()
    """Faces of another roughness, treatment, coating or hardness."""
    edge: tuple[Edge, ...] = ()
    """Sharp inner edges with a radius of their own."""
    weld: tuple[Weld, ...] = ()
    """Welded seams, which have rules of their own."""
    contact: tuple[Contact, ...] = ()
    """How bodies that touch are joined."""
    bolt: tuple[Bolt, ...] = ()
    """Preloaded bolts in holes; the model holds no bolts."""
    mesh: MeshSettings = Field(default_factory=MeshSettings)
    """Accuracy and budget."""
    buckling: Buckling = Field(default_factory=Buckling)
    """How far the elastic buckling load must lie above the loads."""
    support: tuple[Support, ...] = ()
    """None is needed where the loads of every step balance."""
    load: tuple[Load, ...] = ()
    """Each is solved once; the steps scale and add them."""
    point: tuple[CheckPoint, ...] = ()
    """Check points. Hot spots are found without them."""
    cut: tuple[Cut, ...] = ()
    """Planes on which section forces are wanted."""
    line: tuple[Line, ...] = ()
    """Lines on which membrane, bending and peak stress are wanted."""
    exclude: tuple[Exclude, ...] = ()
    """Regions that the verdict leaves out."""

    @property
    def is_preloaded(self) -> bool:
        return bool(self.bolt)

    @property
    def has_contact(self) -> bool:
        """Whether any faces only push, so that the loads do not add up."""
        sliding = any(each.kind == "sliding" for each in self.contact)
        return sliding or self.is_preloaded or any(each.contact for each in self.support)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        given_stresses = getattr(self.part, "results", None) is not None
        if given_stresses and (self.support or any(load.actions for load in self.load)):
            raise ValueError(
                "part.results holds stresses that are already solved; remove the supports, and "
                "give each load a field alone"
            )
        if given_stresses and self.has_contact:
            raise ValueError(
                "part.results holds stresses that are already solved; remove the contact"
            )
        unloaded = not (self.load or self.has_contact)
        if not given_stresses and (unloaded or any(not load.actions for load in self.load)):
            raise ValueError("give at least one [[load]], each with a force, moment or pressure")
        if self.load or self.has_contact:
            self.check_loading([load.name for load in self.load])
        elif self.step or self.block or self.history:
            raise ValueError(
                'name the stress fields first: [[load]] with name = "..." and field = 1'
            )
        if len(self.notch.gradient or ()) > 1:
            raise ValueError("notch.gradient takes one value in a part case; or leave it out")
        for table in ("point", "cut", "line", "exclude"):
            require_unique((entry.name for entry in getattr(self, table)), table)
        require_unique((weld.name for weld in self.weld), "weld")
        if given_stresses and self.weld:
            raise ValueError("a [[weld]] needs the CAD file, not part.results; give part.file")
        require_unique((support.name for support in self.support if support.name), "support")
        require_unique((bolt.name for bolt in self.bolt if bolt.name), "bolt")
        probes: tuple[CheckPoint | Cut, ...] = (*self.point, *self.cut)
        for probe in probes:
            if probe.hand and probe.hand.step and self.step:
                steps = [step.name for step in self.step]
                require_known([probe.hand.step], steps, f"the hand value of {probe.name!r}", "step")
        return self


def part_case_for(data: Mapping[str, Any]) -> type[PartCase]:
    """The keys of [part] depend on its shape."""
    shape = value_at(data, ("part", "shape"))
    if shape is ABSENT or shape is None:
        return part_schema(None)
    return part_schema({fold(name): name for name in SHAPES}.get(fold(str(shape)), ""))


@cache
def part_schema(shape: str | None) -> type[PartCase]:
    table = FilePart if shape is None else shape_table(shape) if shape in SHAPES else _UnknownShape
    part = (table, PartCase.model_fields["part"])
    return create_model("PartCase", __base__=PartCase, part=part)


class _UnknownShape(PartTable, extra="allow"):
    """Faults the shape alone, and not each of its dimensions too."""

    shape: Literal[tuple(SHAPES)]  # type: ignore[valid-type]
