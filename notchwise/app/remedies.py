"""What the app can do about a doubt or a warning, as edits of the case.

A doubt about a point is mended from that point's record. Any other names the keys that mend it.
"""

from __future__ import annotations

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from cases.casefile.reading.keys import ABSENT, KeyPath, value_at
from cases.casefile.schema.geometry import MeshSettings
from cases.casefile.schema.part import PartCase
from cases.results.part import NO_RADIUS, Part, Point
from cases.results.summary import Summary
from notchwise.app.layout import SPRINGS
from notchwise.app.reading import Reading
from postproc import singularities

_MESH_STEPS = {
    ("lower", "tolerance"): ("Refine to a smaller error", 0.5, 0.001, 0.2),
    ("lower", "size_factor"): ("Use a finer mesh", 0.7, 0.05, 5),
    ("raise", "size_factor"): ("Use a coarser mesh", 1.5, 0.05, 5),
    ("raise", "max_unknowns"): ("Allow a larger mesh", 2, 1, 10**8),
    ("raise", "max_refinements"): ("Allow more refinements", 2, 1, 12),
}
"""By what a text says to do with a key of [mesh]: the button, its factor, and the range."""

_IN_OTHER_WORDS = {
    "exceed mesh.max_unknowns": "raise mesh.max_unknowns",
    "raise the limit": "raise mesh.max_unknowns",
    "Use a coarser mesh": "raise mesh.size_factor",
}
"""Of the mesher, which knows no keys."""


@dataclass(frozen=True)
class Remedy:
    label: str
    edits: list[dict[str, Any]] = field(default_factory=list)
    show: KeyPath | None = None
    """The field that the user must still fill in, if any."""
    adds: str | None = None
    """The table of which the user is to add one."""
    faces: tuple[int, ...] = ()
    """Those that the new table acts on; without one, they are shown selected."""


def remedies(text: str, summary: Summary | None, reading: Reading) -> list[Remedy]:
    """Without a `summary`, the text is the error of a run that stopped."""
    found: list[Remedy] = []
    if isinstance(case := reading.case, PartCase):
        for part in summary.parts if summary else ():
            named = (point for point in part.points if point.label in text and not point.excluded)
            if point := max(named, key=lambda point: len(point.label), default=None):
                found += _at_point(point, part, case)
        found += _of_joints(text, case)
    found += _by_keys(text, reading, offered={each.show[0] for each in found if each.show})
    return list({each.label: each for each in found}.values())


def _at_point(point: Point, part: Part, case: PartCase) -> Iterator[Remedy]:
    if point.artefact == NO_RADIUS or point.required_radius is not None:
        yield Remedy(
            f"{'Change' if case.part.edge_radius else 'State'} the edge radius",
            show=("part", "edge_radius"),
        )
    if not (point.artefact or point.singular):
        return
    region: dict[str, Any] = {"at": [round(each, 2) for each in point.xyz]}
    for index, (table, held) in enumerate(zip(case.support, part.supports, strict=False)):
        if f'support "{held.name}"' not in (point.artefact or ""):
            continue
        path = ("support", index)
        if table.fix and singularities.SPRINGS in point.remedy:
            label = f'Make "{held.name}" an elastic seat'
            springs = SPRINGS if table.fix == "xyz" else {"stiffness": SPRINGS["stiffness"]}
            yield Remedy(label, _swap(path, "fix", springs), None if table.fix == "xyz" else path)
        elif table.cylindrical:
            bearing = {"bearing": "free", "axial": "axial" in table.cylindrical}
            yield Remedy(f'Make "{held.name}" a bearing', _swap(path, "cylindrical", bearing), path)
        region = {"on": [each.model_dump(mode="json", exclude_none=True) for each in table.on]}
    path = ("exclude", len(case.exclude))
    value = {"name": f"region {len(case.exclude) + 1}", **region}
    yield Remedy("Leave the place out…", [{"path": path, "value": value}], (*path, "reason"))


def _swap(path: KeyPath, old: str, new: dict[str, Any]) -> list[dict[str, Any]]:
    added = [{"path": (*path, key), "value": value} for key, value in new.items()]
    return [*added, {"path": (*path, old)}]


def _of_joints(text: str, case: PartCase) -> Iterator[Remedy]:
    if spelt_out := re.search(r"contact = \[\{ on = (\{[^{}]*\}), kind", text):
        on, path = tomllib.loads(f"on = {spelt_out[1]}")["on"], ("contact", len(case.contact))
        for label, kind in (("Let them slide", "sliding"), ("They are one piece", "bonded")):
            yield Remedy(label, [{"path": path, "value": {"on": on, "kind": kind}}])
    for index, load in enumerate(case.load):
        if f'"{load.name}"' in text and "bearing_force" in text and load.force and not load.at:
            swap = _swap(("load", index), "force", {"bearing_force": load.force})
            yield Remedy(f'Let "{load.name}" act through a pin', swap)


def _by_keys(text: str, reading: Reading, offered: set[str | int]) -> Iterator[Remedy]:
    tables = {each["key"]: each for each in reading.form["fields"]}
    for words, by_key in _IN_OTHER_WORDS.items():
        text = text.replace(words, by_key)
    for verb, table, key in re.findall(r"(?:(\w+) )?\b([a-z_]+)\.([a-z_]+)\b", text):
        fields = {each["key"]: each for each in tables.get(table, {}).get("fields", ())}
        mesh, step = getattr(reading.case, "mesh", None), _MESH_STEPS.get((verb.lower(), key))
        if table == "mesh" and step and isinstance(mesh, MeshSettings):
            label, factor, least, most = step
            value = min(max(round(factor * getattr(mesh, key), 4), least), most)
            if value != getattr(mesh, key):
                yield Remedy(label, [{"path": (table, key), "value": value}])
        elif key in fields:
            yield Remedy(
                f"{_verb(table, key, reading)} the {fields[key]['label'].lower()}",
                show=(table, key),
            )
    listed = re.search(r"\bFace\(s\) (\d+(?:, \d+)*)", text)
    if faces := tuple(map(int, listed[1].split(", "))) if listed else ():
        yield Remedy("Show the faces", faces=faces)
    for table in re.findall(r"\[\[([a-z_]+)\]\]", text):
        if "noun" in tables.get(table, {}) and table not in offered:
            yield Remedy(f"Add {tables[table]['noun']}…", adds=table, faces=faces)


def _verb(table: str, key: str, reading: Reading) -> str:
    return "State" if value_at(reading.data, (table, key)) is ABSENT else "Change"
