"""Nodal stresses from another solver."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from geometry.errors import GeometryError
from geometry.files.components import COMPONENTS, columns_by_name, named_components
from geometry.files.given import read_raw
from geometry.files.nodal import ResultMesh
from geometry.files.part_file import PartFile
from geometry.files.raw import RawMesh, State
from geometry.files.states import doubts_on_named, load_states, require_elastic
from geometry.files.units import MILLIMETRES, given_unit
from geometry.mesh import Floats, Mesh
from geometry.wording import listing

_ROW_BY_ROW = ("xx", "xy", "xz", "xy", "yy", "yz", "xz", "yz", "zz")


@dataclass(frozen=True, eq=False)
class Results:
    mesh: Mesh
    """In mm."""
    names: tuple[str, ...]
    stresses: Floats
    """(names, nodes, 6): xx, yy, zz, xy, yz, xz, in the file's own unit of stress."""
    displacements: Mapping[str, Floats]
    """(nodes, 3) in mm, under the name of each stress field that the file has them for."""
    states: Mapping[str, State] = field(default_factory=dict)
    """What each field is."""
    unlabelled: tuple[str, ...] = ()
    """The fields whose components were told by their position."""
    materials: tuple[str, ...] = ()
    """The mesh's groups that the file gives a material each."""


@dataclass(frozen=True, eq=False)
class _Field:
    names: tuple[str, ...]
    """In the file: of a tensor, or of six scalars."""
    values: Floats
    unlabelled: bool


def open_results(
    source: PartFile,
    unit: str | None,
    fields: Sequence[str] | Mapping[str, str | Sequence[str]] | None,
    order: Sequence[str] | None = None,
) -> Results:
    """See `geometry.files.read_results`."""
    if source.format not in ("FRD", "VTU"):
        raise source.error(
            f"results are read from .frd and .vtu files, and this is a {source.format} file."
        )
    raw = read_raw(source)
    solid = ResultMesh(source, raw, unit)
    try:
        notes: list[str] = []
        if not fields:
            fields, notes = load_states(raw)
        if not fields:
            raise GeometryError(
                f"no nodal stresses were found. {_how_to_get_stresses(source, raw)}"
            )
        if not isinstance(fields, Mapping):
            fields = {name: name for name in ([fields] if isinstance(fields, str) else fields)}
        found = {name: _field(raw, wanted, order or COMPONENTS) for name, wanted in fields.items()}
        in_file = [name for each in found.values() for name in each.names]
        require_elastic(raw, in_file)
        stresses = np.array([solid.stress(each.names[0], each.values) for each in found.values()])
    except GeometryError as error:
        raise source.error(str(error)) from None

    displacements = {}
    for name, each in found.items():
        own = each.names[0]
        if source.format == "VTU" and len(raw.displacements) == len(found) == 1:
            own = next(iter(raw.displacements)) if len(raw.stress_names) <= 1 else own
        moved = solid.displacement(raw.displacements[own]) if own in raw.displacements else None
        if moved is not None:
            displacements[name] = MILLIMETRES[given_unit(source, unit)] * moved
    unlabelled = tuple(name for name, each in found.items() if each.unlabelled)
    notes += [*solid.mesh.notes, *solid.notes, *_order_notes(unlabelled, order)]
    doubts = [*solid.mesh.doubts, *solid.doubts, *doubts_on_named(raw, in_file)]
    mesh = replace(
        solid.mesh, notes=tuple(dict.fromkeys(notes)), doubts=tuple(dict.fromkeys(doubts))
    )
    states = {name: raw.states.get(each.names[0], State.STATIC) for name, each in found.items()}
    materials = tuple(name for name in raw.materials if name in mesh.groups)
    return Results(mesh, tuple(found), stresses, displacements, states, unlabelled, materials)


def _order_notes(unlabelled: Sequence[str], order: Sequence[str] | None) -> Iterator[str]:
    if unlabelled and not order:
        names = listing(f'"{name}"' for name in unlabelled)
        yield (
            f"The file does not name the components of {names}, so their order is assumed to be "
            f"{', '.join(COMPONENTS)}. If the solver has another, as Code_Aster and Abaqus do, "
            "give part.stress_order."
        )
    elif order and not unlabelled:
        yield "part.stress_order has no effect, since the file tells the components. Remove it."


def _how_to_get_stresses(source: PartFile, raw: RawMesh) -> str:
    if source.format == "FRD":
        return "Ask for S under *EL FILE in the deck."
    return (
        f"Name a tensor or six scalar fields among its point data: {_on_offer(raw)}. "
        "Cell data are not read."
    )


def _on_offer(raw: RawMesh) -> str:
    return listing((f'"{name}"' for name in (*raw.tensors, *raw.scalars)), 30) or "none"


def _field_name(raw: RawMesh, known: Mapping[str, Floats], wanted: str, noun: str) -> str:
    alike = [name for name in known if name.casefold() == wanted.strip().casefold()]
    if wanted in known or len(alike) == 1:
        return wanted if wanted in known else alike[0]
    # A step that has no end state of its own, such as a harmonic one, is refused for its cause.
    require_elastic(raw, [name for name in known if name.startswith(f"{wanted} ")])
    raise GeometryError(
        f'there is no nodal {noun} field "{wanted}". The file has: {_on_offer(raw)}.'
    )


def _field(raw: RawMesh, wanted: str | Sequence[str], order: Sequence[str]) -> _Field:
    """One tensor or six scalars, as (points, 6) in our order."""
    labels: Sequence[str]
    if isinstance(wanted, str):
        names: tuple[str, ...] = (_field_name(raw, raw.tensors, wanted, "tensor"),)
        values, labels = raw.tensors[names[0]], raw.labels.get(names[0], COMPONENTS)
        if values.shape[1] == 9:
            return _Field(names, _symmetric(names[0], values, labels), unlabelled=False)
    elif len(wanted) == 6:
        labels = names = tuple(_field_name(raw, raw.scalars, name, "scalar") for name in wanted)
        values = np.column_stack([raw.scalars[name] for name in names])
    else:
        raise GeometryError(
            f"a stress needs six scalar fields (xx, yy, zz, xy, yz, xz), not {len(wanted)}."
        )
    columns = columns_by_name(labels, order)
    by_position = [order.index(component) for component in COMPONENTS]
    return _Field(names, values[:, columns or by_position], unlabelled=columns is None)


def _symmetric(name: str, values: Floats, labels: Sequence[str]) -> Floats:
    named = named_components(labels)
    layout = np.array(named if sorted(map(str, named)) == sorted(_ROW_BY_ROW) else _ROW_BY_ROW)
    pairs = np.array([np.flatnonzero(layout == component)[[0, -1]] for component in COMPONENTS])
    upper, lower = values[:, pairs[:, 0]], values[:, pairs[:, 1]]
    if np.nan_to_num(np.abs(upper - lower)).max() > 1e-3 * np.nan_to_num(np.abs(values)).max():
        raise GeometryError(f'"{name}" is not symmetric, so it is no Cauchy stress. Name another.')
    return (upper + lower) / 2
