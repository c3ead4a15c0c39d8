"""Reads the mesh of a Nastran deck in small, large or free fields.

Properties, constraints, forces and sets become the names "PSOLID 1", "SPC 1", "FORCE 1", "SET1 1"
and "SET3 1".
"""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from geometry.files.deck import DeckLine, Unread, deck_lines, real
from geometry.files.part_file import PartFile
from geometry.files.raw import VERTICALS_LAST, NamedSet, RawBlock, RawMesh
from geometry.limits import MAX_SET_MEMBERS
from geometry.measures import unit
from geometry.mesh import Floats, Indices
from geometry.wording import listing

_SOLIDS = {
    ("CTETRA", 4): "tetra",
    ("CTETRA", 10): "tetra10",
    ("CHEXA", 8): "hexahedron",
    ("CHEXA", 20): "hexahedron20",
}
_OTHER_SOLIDS = ("CTETRA", "CHEXA", "CPENTA", "CPYRAM", "CPYRA")
_MARKERS = {"CTRIA": ("triangle", 3), "CQUAD": ("quad", 4), "CSHEAR": ("quad", 4)} | dict.fromkeys(
    ("CBAR", "CBEAM", "CROD", "CTUBE"), ("line", 2)
)

# Entries that are not read, by how their names begin.
_LUMPED = ("CONM", "CMASS", "CELAS", "CBUSH", "CDAMP", "CVISC")
_STRUCTURAL = re.compile(
    "RBE|RBAR|RROD|RTRPLT|RSPLINE|RSSCON|RJOINT|MPC|CGAP|CONROD|CWELD|CFAST|CSEAM|GENEL|DMIG|BOLT"
    "|BCT|BCONECT|BGSET|BGADD|CONTACT|TIE|PSHELL|PCOMP|PSHEAR|PBAR|PBEAM|PROD|PTUBE"
)
_SETTINGS = re.compile(
    "MAT|P[A-Z]|MDLPRM|NL|TSTEP|EIG|FREQ|TAB|CORD|SPC|SUPORT|[ABCQU]SET|SET|SPOINT|BSURF|BCBODY"
    "|BCPROP|BCRPARA|[DRT]?LOAD|LSEQ|DAREA|FORCE|MOMENT|GRAV|ACCEL|RFORCE|TEMP|NSM|ECHO"
)

_System = tuple[str, int, Floats]
"""R, C or S; the system that it is given in; its origin, a point on z and a point in xz."""


def included_file(text: str) -> str | None:
    text = text.lstrip()
    return text[7:].split("$")[0] if text[:7].upper() == "INCLUDE" else None


def _fields(text: str) -> tuple[str, list[str]]:
    """The first field of a line, and its eight (or four large) data fields."""
    if "," in text:
        first, *fields = text.split(",")
        count = 4 if "*" in first else 8
        if len(fields) > count + 1 or (
            fields[count:] and re.fullmatch(r" *(\d+|THRU) *", fields[count])
        ):
            count = len(fields)
        return first.strip(), [each.strip() for each in (fields + [""] * count)[:count]]
    text = text.expandtabs(8)
    width = 16 if "*" in text[:8] else 8
    return text[:8].strip(), [text[k : k + width].strip() for k in range(8, 72, width)]


def _cards(source: PartFile, unread: Unread) -> Iterator[tuple[DeckLine, str, list[str]]]:
    lines = list(deck_lines(source, included_file))
    begins = [k for k, line in enumerate(lines) if line.text.lstrip()[:6].upper() == "BEGIN "]
    for k in begins:
        if k != begins[0] or not re.match(r"\s*BEGIN\s+BULK", lines[k].text.upper()):
            raise lines[k].error("superelements and modules are not supported. Export one mesh.")
    if begins and any(line.text.split("$")[0].strip() for line in lines[: begins[0]]):
        unread.settings.append("the control statements above BEGIN BULK")
    card: tuple[DeckLine, str, list[str]] | None = None
    for line in lines[begins[0] + 1 if begins else 0 :]:
        text = line.text.split("$")[0].upper()
        if text.lstrip().startswith("ENDDATA"):
            break
        if not text.strip() or included_file(text) is not None:
            continue
        first, fields = _fields(text)
        if first.startswith("="):
            raise line.error("replication with = is not supported. Export each entry in full.")
        if first and first[0] not in "+*":
            if card:
                yield card
            card = (line, first.rstrip("* "), fields)
        elif card:
            card[2].extend(fields)
        else:
            unread.unknown.append("text above the first entry")
    else:
        if begins:
            raise source.truncated("ENDDATA")
    if card:
        yield card


def _numbers(fields: list[str]) -> list[int]:
    """A list of numbers with any ranges, such as `1 THRU 9` or `1 THRU 9 BY 2`, in it."""
    numbers: list[int] = []
    for item in re.finditer(r"(\S+)(?: THRU (\S+)(?: BY (\S+))?)?", " ".join(filter(None, fields))):
        first, last, step = int(item[1]), int(item[2] or item[1]), int(item[3] or 1)
        if step < 1 or not 0 <= last - first <= MAX_SET_MEMBERS - len(numbers):
            raise ValueError
        numbers += range(first, last + 1, step)
    return numbers


def _element(name: str, fields: list[str]) -> tuple[str, list[int]] | None:
    if name in _OTHER_SOLIDS:
        nodes = [int(each) for each in fields[2:] if each and each != "0"]
        if len(nodes) < 4:
            raise ValueError
        kind = _SOLIDS.get((name, len(nodes)), f"{name} with {len(nodes)} nodes")
        return kind, [nodes[k] for k in VERTICALS_LAST] if kind == "hexahedron20" else nodes
    marker = _MARKERS.get(re.sub(r"(?<=TRIA|QUAD).*", "", name))
    return (marker[0], [int(each) for each in fields[2 : 2 + marker[1]]]) if marker else None


def read(source: PartFile) -> RawMesh:
    grids: list[tuple[int, int, float, float, float]] = []
    systems: dict[int, _System] = {}
    elements: dict[str, list[list[int]]] = {}
    properties: dict[str, list[int]] = {}
    node_sets: dict[str, list[int]] = {}
    lists: list[tuple[str, str, list[int]]] = []
    unread, default_system = Unread(), 0
    for line, name, fields in _cards(source, unread):
        try:
            if name == "GRID":
                x, y, z = map(real, [*fields, ""][2:5])
                grids.append((int(fields[0]), int(fields[1] or -1), x, y, z))
                if any(fields[6:7]):
                    unread.settings.append("the constraints in GRID")
            elif name == "GRDSET":
                default_system = int(fields[1] or 0)
                if any(fields[6:7]):
                    unread.settings.append("the constraints in GRDSET")
            elif name in ("CORD2R", "CORD2C", "CORD2S"):
                places = np.array([real(each) for each in fields[2:11]]).reshape(3, 3)
                systems[int(fields[0])] = (name[-1], int(fields[1] or 0), places)
            elif element := _element(name, fields):
                elements.setdefault(element[0], []).append([int(fields[0]), *element[1]])
                if name in _OTHER_SOLIDS:
                    properties.setdefault(f"PSOLID {fields[1]}", []).append(int(fields[0]))
                else:
                    unread.markers.append(name)
            elif name in ("SPC", "SPC1", "FORCE"):
                listed = {"SPC": fields[1:5:3], "SPC1": fields[2:], "FORCE": fields[1:2]}[name]
                node_sets.setdefault(f"{name.rstrip('1')} {fields[0]}", []).extend(_numbers(listed))
                unread.settings.append(f"the values of {name}")
            elif name == "SET1" and "SKIN" not in fields:
                lists.append((f"SET1 {int(fields[0])}", "", _numbers(fields[1:])))
            elif name == "SET3" and fields[1] in ("GRID", "ELEM", "PROP"):
                lists.append((f"SET3 {int(fields[0])}", fields[1], _numbers(fields[2:])))
            else:
                _skip(name, unread)
        except (ValueError, IndexError):
            raise line.error(
                f"this is no valid {name.split()[0]} entry. Fields are 8 or 16 columns wide, or "
                "separated by commas; the file may also be cut short."
            ) from None
    points = np.array([grid[2:] for grid in grids]).reshape(-1, 3)
    given_in = np.array([grid[1] if grid[1] >= 0 else default_system for grid in grids])
    for system in set(given_in.tolist()):
        points[given_in == system] = _to_basic(source, points[given_in == system], system, systems)
    tables = {kind: np.array(rows, dtype=np.int64) for kind, rows in elements.items()}
    sets = [NamedSet(name, nodes=np.array(own)) for name, own in node_sets.items()]
    sets += [NamedSet(name, elements=np.array(own)) for name, own in properties.items()]
    node_numbers = np.array([grid[0] for grid in grids], dtype=np.int64)
    element_numbers = [row[0] for rows in elements.values() for row in rows]
    listed_sets, notes = _listed_sets(lists, node_numbers, element_numbers, properties)
    return RawMesh(
        points,
        node_numbers,
        [RawBlock(kind, table[:, 1:], table[:, 0]) for kind, table in tables.items()],
        sets + listed_sets,
        notes=unread.notes() + notes,
        doubts=unread.doubts(),
        is_deck=True,
    )


def _skip(name: str, unread: Unread) -> None:
    if name.split()[0] in ("GRID", "SET1", "SET3", *_OTHER_SOLIDS) and " " in name:
        raise ValueError
    if name.startswith(_LUMPED):
        unread.lumped.append(name)
    elif _STRUCTURAL.match(name):
        unread.structural.append(name)
    elif _SETTINGS.match(name):
        unread.settings.append(name)
    else:
        unread.unknown.append(name)


def _listed_sets(
    lists: list[tuple[str, str, list[int]]],
    nodes: Indices,
    elements: list[int],
    properties: dict[str, list[int]],
) -> tuple[list[NamedSet], tuple[str, ...]]:
    """The sets of SET1 and SET3, and a note on each SET1 that fits both nodes and elements."""
    sets, ambiguous = [], []
    for name, kind, numbers in lists:
        if kind == "PROP":
            numbers = [each for own in numbers for each in properties.get(f"PSOLID {own}", [])]
        elif not kind:
            as_nodes, as_elements = (np.isin(numbers, each).sum() for each in (nodes, elements))
            kind = "GRID" if as_nodes >= as_elements else "ELEM"
            if as_nodes == as_elements > 0:
                ambiguous.append(name)
        own = np.array(numbers, dtype=np.int64)
        sets.append(NamedSet(name, nodes=own) if kind == "GRID" else NamedSet(name, elements=own))
    note = (
        f"The numbers of {listing(ambiguous)} are read as grid points. "
        "If they mean elements, list them in a SET3 of type ELEM."
    )
    return sets, (note,) if ambiguous else ()


def _to_basic(source: PartFile, points: Floats, number: int, systems: dict[int, _System]) -> Floats:
    if number == 0:
        return points
    if number not in systems:
        raise source.error(
            f"coordinate system {number} is not defined by CORD2R, CORD2C or CORD2S. "
            "Export the grid points in the basic system."
        )
    kind, parent, places = systems[number]
    others = {key: system for key, system in systems.items() if key != number}
    origin, on_z, in_xz = _to_basic(source, places, parent, others)
    y = np.cross(on_z - origin, in_xz - origin)
    axes = np.array([np.cross(y, on_z - origin), y, on_z - origin])
    if kind != "R":
        radius, around, height = points[:, 0], np.radians(points[:, 1]), points[:, 2]
        if kind == "S":
            polar, around = around, np.radians(height)
            radius, height = radius * np.sin(polar), radius * np.cos(polar)
        points = np.column_stack([radius * np.cos(around), radius * np.sin(around), height])
    return origin + points @ unit(axes)
