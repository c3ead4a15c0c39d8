"""The [part] table, which is a parametric shape or a file, and the [mesh] table."""

from __future__ import annotations

import dataclasses
from functools import cache
from typing import Annotated, Any, ClassVar, Literal, Self, get_args, get_type_hints

from pydantic import (
    AfterValidator,
    Field,
    NonNegativeInt,
    PositiveInt,
    create_model,
    model_validator,
)

from cases.casefile.schema.base import Name, Table
from cases.casefile.schema.selectors import On
from cases.casefile.units import (
    InputPath,
    Length,
    NonNegativeLength,
    PositiveLength,
    PositiveNumber,
)
from geometry.shapes import SHAPES
from geometry.shapes.beam import IProfile

_LENGTHS = {"positive": PositiveLength, "not negative": NonNegativeLength, "any": Length}
_PROFILE_KEYS = tuple(entry.name for entry in dataclasses.fields(IProfile))
_COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "xz")


def _each_component_once(names: tuple[str, ...]) -> tuple[str, ...]:
    order = tuple("".join(sorted(name.lower())) for name in names)
    if sorted(order) != sorted(_COMPONENTS):
        raise ValueError('name each component once, as in ["xx", "yy", "zz", "xy", "xz", "yz"]')
    return order


class PartTable(Table):
    name: Name | None = None
    """Name in the results; by default the shape's or the file's."""
    edge_radius: PositiveLength | None = None
    """The radius that the model's sharp inner edges really have."""


class Edge(Table):
    on: On
    """Sharp inner edges, or faces for all such edges beside them."""
    radius: PositiveLength
    """Their real radius, in place of part.edge_radius."""


class FilePart(PartTable):
    shape: Literal[tuple(SHAPES)] | None = None  # type: ignore[valid-type]
    """A parametric shape, whose dimensions follow in this table."""
    file: InputPath | None = None
    """A STEP, IGES, BREP or mesh file, relative to the case file."""
    results: InputPath | None = None
    """A .frd or .vtu file whose nodal stresses are assessed without solving."""
    unit: Name | None = None
    """Length unit of a file that states none, such as "m"; by default mm."""
    stress_unit: Name | None = None
    """Unit of the stresses in `results`, such as "Pa"."""
    stress_order: Annotated[tuple[Name, ...], AfterValidator(_each_component_once)] | None = None
    """Order of components that `results` does not name; by default xx, yy, zz, xy, yz, xz."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        self.require_one_of("shape", "file", "results")
        if self.results and not self.stress_unit:
            raise ValueError('a result file states no units; add stress_unit = "MPa" or "Pa"')
        if not self.results and (keys := self.given("stress_unit", "stress_order")):
            raise ValueError(f"{keys[0]} belongs to `results`; remove it")
        return self


class Dimensions(Table):
    """Stands for one of the geometry package's dataclasses, whose fields are its keys."""

    builds: ClassVar[type]

    def build(self) -> Any:
        values = {
            entry.name: getattr(self, entry.name) for entry in dataclasses.fields(self.builds)
        }
        for key, value in values.items():
            if isinstance(value, tuple):
                values[key] = tuple(v.build() if isinstance(v, Dimensions) else v for v in value)
        if issubclass(self.builds, IProfile):
            values |= _profile_dimensions(getattr(self, "profile", None), values)
        return self.builds(**values)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        self.build()
        return self


class ShapePart(PartTable, Dimensions):
    shape: str


def _profile_dimensions(name: str | None, given: dict[str, Any]) -> dict[str, float]:
    """Those of the catalogue, for the dimensions that are not given."""
    missing = [key for key in _PROFILE_KEYS if given[key] is None]
    if name is None:
        if missing:
            raise ValueError(f'give a profile such as "IPE 240", or else {", ".join(missing)}')
        return {}
    from handcalc.profiles import profile

    section = profile(name)
    return {key: getattr(section, key) for key in missing}


@cache
def shape_table(shape: str) -> type[ShapePart]:
    keys = {"shape": (Literal[shape], Field(description="The shape."))}
    return _table(SHAPES[shape], ShapePart, keys)  # type: ignore[no-any-return]


def _table(dataclass: type, base: type[Dimensions], keys: dict[str, Any]) -> Any:
    catalogued = issubclass(dataclass, IProfile)
    if catalogued:
        about = 'Catalogue name, such as "IPE 240"; a dimension given beside it replaces its own.'
        keys["profile"] = (Name | None, Field(None, description=about))
    for entry in dataclasses.fields(dataclass):
        default = ... if entry.default is dataclasses.MISSING else entry.default
        if catalogued and entry.name in _PROFILE_KEYS:
            default = None
        kind = _annotation(dataclass, entry)
        about = entry.metadata["doc"] + "."
        keys[entry.name] = (
            kind | None if default is None else kind,
            Field(default, description=about),
        )
    table = create_model(dataclass.__name__, __base__=base, __doc__=dataclass.__doc__, **keys)
    table.builds = dataclass
    return table


def _annotation(dataclass: type, entry: dataclasses.Field[Any]) -> Any:
    length = _LENGTHS[entry.metadata.get("sign", "any")]
    match entry.metadata["kind"]:
        case "length":
            return length
        case "lengths":
            return tuple[length, ...]  # type: ignore[valid-type]
        case "count":
            return NonNegativeInt
        case "choice":
            return Literal[entry.metadata["choices"]]
        case "tables":
            item = get_args(get_type_hints(dataclass)[entry.name])[0]
            return tuple[_table(item, Dimensions, {}), ...]  # type: ignore[misc]
    return Name


class MeshSettings(Table):
    method: Literal["auto", "solid", "axisymmetric"] = "auto"
    """"auto" solves a body of revolution on its meridian where its supports allow."""
    tolerance: Annotated[PositiveNumber, Field(ge=0.001, le=0.2)] = 0.01
    """Target error of the peak stress."""
    size_factor: Annotated[PositiveNumber, Field(ge=0.05, le=5)] = 1.0
    """Scales all element sizes of the first mesh."""
    max_unknowns: PositiveInt = 500_000
    """Refinement stops before a mesh has more unknowns than this."""
    max_refinements: Annotated[NonNegativeInt, Field(le=12)] = 5
    """Refinement stops after this many further meshes."""
    solver: Literal["auto", "pardiso", "cholmod", "iterative"] = "auto"
    """Linear solver of the solid method; "auto" goes by machine and memory."""
    assembly: Literal["tuned", "scikit-fem"] = "tuned"
    """"scikit-fem" leaves stiffness and mass to that library: same result, but much slower."""
