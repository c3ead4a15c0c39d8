"""Collects the nodes, elements, sets and surfaces that the keywords of an Abaqus deck define."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

import numpy as np

from geometry.files.abaqus_cards import Card, values
from geometry.files.abaqus_keywords import GENERATORS, OPTIONS, SETTINGS, STRUCTURAL
from geometry.files.deck import DeckLine, Unread, real
from geometry.files.raw import MARKER_CORNERS, NamedSet
from geometry.limits import MAX_SET_MEMBERS

_SOLIDS = {4: "tetra", 10: "tetra10", 8: "hexahedron", 20: "hexahedron20", 27: "hexahedron27"}
_WEDGES = {5: "pyramid", 6: "wedge", 15: "wedge15"}
_SURFACES = {3: "triangle", 6: "triangle6", 4: "quad", 8: "quad8", 9: "quad9"}
_TETRA_SIDES = ((0, 1, 2), (0, 3, 1), (1, 3, 2), (2, 3, 0))
_HEXA_SIDES = ((0, 1, 2, 3), (4, 7, 6, 5), (0, 4, 5, 1), (1, 5, 6, 2), (2, 6, 7, 3), (3, 7, 4, 0))
_LUMPED = ("MASS", "ROTARYI", "HEATCAP", "SPRING", "DASHPOT")
_CONNECTORS = ("CONN", "DCOUP", "GAP", "JOINT")
_PARTIAL_TIES = ("TIED NSET", "CYCLIC SYMMETRY", "MULTISTAGE")
LEFT_OUT = "left out"
"""The kind of an element that sets may name, but that is no part of the mesh."""
_NODE_ROW = np.dtype([("number", np.int64), ("x", float), ("y", float), ("z", float)])


@dataclass
class AbaqusDeck:
    """What has been read. Sets go by their names in capitals, with the instance in front."""

    nodes: list[tuple[int, float, float, float]] = field(default_factory=list)
    elements: dict[int, tuple[str, list[int]]] = field(default_factory=dict)
    sets: dict[str, dict[str, list[int]]] = field(
        default_factory=lambda: {"SURFACE": {}, "NODESURFACE": {}, "NSET": {}, "ELSET": {}}
    )
    spelling: dict[str, str] = field(default_factory=dict)
    auxiliary: set[str] = field(default_factory=set)
    """Sets that only serve to define a surface."""
    sections: set[str] = field(default_factory=set)
    offsets: dict[str, int] = field(default_factory=lambda: {"": 0})
    instance: str = ""
    ties: list[tuple[DeckLine, str, str]] = field(default_factory=list)
    unread: Unread = field(default_factory=Unread)
    in_step: bool = False

    def add(self, kind: str, name: str | None, numbers: list[int]) -> None:
        if name:
            full = f"{self.instance}.{name}" if self.instance else name
            self.spelling.setdefault(full.upper(), full)
            self.sets[kind].setdefault(full.upper(), []).extend(numbers)

    def key(self, name: str, instance: str = "") -> str:
        instance = instance or self.instance
        return (f"{instance}.{name}" if instance else name).upper()

    def resolve(self, kind: str, name: str, instance: str = "") -> list[int]:
        """The numbers that a value stands for: `7`, `set`, `instance.7` or `instance.set`."""
        key = self.key(name, instance)
        owner, _, last = key.rpartition(".")
        return [self.offsets[owner] + int(last)] if last.isdigit() else self.sets[kind][key]

    def read(self, card: Card) -> None:
        if card.keyword in GENERATORS or (card.keyword == "SYSTEM" and card.data):
            raise card.line.error(
                f"*{card.keyword} is not supported. Export plain nodes and elements."
            )
        if card.keyword == "NODE":
            self._nodes(card)
        elif card.keyword == "ELEMENT":
            self._elements(card)
        elif card.keyword in ("NSET", "ELSET"):
            self._set(card)
        elif card.keyword == "SURFACE":
            self._surface(card)
        elif card.keyword == "SOLID SECTION":
            self.sections.add(self.key(card.options.get("ELSET", "")))
            self.unread.settings.append("*SOLID SECTION")
        elif card.keyword == "TIE":
            self._tie(card)
        elif card.keyword not in OPTIONS:
            self._skip(card)

    def _skip(self, card: Card) -> None:
        self.in_step = card.keyword == "STEP" or (self.in_step and card.keyword != "END STEP")
        if not card.keyword:
            self.unread.unknown.append("text above the first keyword")
        elif card.keyword in STRUCTURAL:
            self.unread.structural.append(f"*{card.keyword}")
        elif card.keyword not in SETTINGS and not self.in_step:
            self.unread.unknown.append(f"*{card.keyword}")
        elif card.keyword not in ("HEADING", "END STEP"):
            self.unread.settings.append(f"*{card.keyword}")

    def _tie(self, card: Card) -> None:
        if not card.data or any(name in card.options for name in _PARTIAL_TIES):
            self.unread.structural.append("*TIE")
            return
        pairs = card.rows(lambda row: (self.key(row[0]), self.key(row[1])))
        self.ties += [(line, *pair) for line, pair in zip(card.data, pairs, strict=True)]

    def _nodes(self, card: Card) -> None:
        if not card.choice("SYSTEM", "RECTANGULAR"):
            raise card.line.error("only Cartesian nodes are supported. Export without SYSTEM=.")
        offset = self.offsets[self.instance.upper()]

        def node(row: list[str]) -> tuple[int, float, float, float]:
            if len(row) not in (2, 3, 4, 7):  # Three direction cosines may follow.
                raise ValueError
            x, y, z = map(real, [*row[1:], "", ""][:3])
            return offset + int(row[0]), x, y, z

        table = card.table(_NODE_ROW)
        if table is not None:
            table["number"] += offset
        nodes = card.rows(node) if table is None else table.tolist()
        self.nodes += nodes
        self.add("NSET", card.options.get("NSET"), [each[0] for each in nodes])

    def _elements(self, card: Card) -> None:
        name, offset = card.option("TYPE").upper(), self.offsets[self.instance.upper()]
        if not card.data:
            return
        table = card.table(np.dtype([("numbers", np.int64, (len(values(card.data[0].text)),))]))
        if table is None:
            rows = card.rows(lambda row: [offset + int(value) for value in row if value])
        else:
            rows = (offset + table["numbers"]).tolist()
        kind, count = _element_kind(name, len(rows[0]) - 1)
        if name.startswith(_LUMPED):
            self.unread.lumped.append(name)
        elif name.startswith(_CONNECTORS):
            self.unread.structural.append(f"element type {name}")
        elif kind in MARKER_CORNERS:
            self.unread.markers.append(name)
        numbers: list[int] = []
        record: list[int] = []
        for line, row in zip(card.data, rows, strict=True):
            record += row
            if kind == LEFT_OUT:  # A connector to the ground has one node less.
                count = len(row) - 1
            if len(record) > count + 1 or (len(record) <= count and line is card.data[-1]):
                raise line.error(
                    f"a {name} element needs {count} nodes. The file may be cut short."
                )
            if len(record) == count + 1:
                if record[0] in self.elements:
                    raise line.error(f"element {record[0] - offset} is defined twice.")
                nodes = [record[1], record[-1]] if kind == "line" else record[1:]
                self.elements[record[0]] = (kind, nodes)
                numbers.append(record[0])
                record = []
        self.add("ELSET", card.options.get("ELSET"), numbers)

    def _set(self, card: Card) -> None:
        kind, instance = card.keyword, card.options.get("INSTANCE", "")

        def listed(row: list[str]) -> list[int]:
            return [number for name in row if name for number in self.resolve(kind, name, instance)]

        def generated(row: list[str]) -> list[int]:
            first, last = listed(row[:2])
            step = int(row[2]) if row[2:] else 1
            if row[3:] or step < 1 or not 0 <= last - first <= MAX_SET_MEMBERS:
                raise ValueError
            return list(range(first, last + 1, step))

        rows = card.rows(generated if "GENERATE" in card.options else listed)
        if kind == "NSET" and "ELSET" in card.options:
            own = self.sets["ELSET"].get(self.key(card.options["ELSET"], instance))
            if own is None:
                raise card.line.error(f"{card.options['ELSET']} is not defined above this line.")
            rows += [self.elements[number][1] for number in own if number in self.elements]
        self.add(kind, card.option(kind), sorted({number for row in rows for number in row}))
        if "INTERNAL" in card.options:
            self.auxiliary.add(self.key(card.option(kind)))

    def _surface(self, card: Card) -> None:
        kind = card.choice("TYPE", "ELEMENT", "NODE")
        if kind is None or "COMBINE" in card.options or "CROP" in card.options:
            self.unread.settings.append(f"the analytical or derived *SURFACE {card.option('NAME')}")
        elif kind == "NODE":
            for row in card.rows(lambda row: self.resolve("NSET", row[0])):
                self.add("NODESURFACE", card.option("NAME"), row)
        else:
            for row in card.rows(self._sides):
                self.add("SURFACE", card.option("NAME"), row)

    def _sides(self, row: list[str]) -> list[int]:
        """Add marker elements, with negative numbers, on the sides that a line names."""
        self.auxiliary.add(self.key(row[0]))
        markers = []
        for number in self.resolve("ELSET", row[0]):
            kind, nodes = self.elements[number]
            if kind in MARKER_CORNERS:
                markers.append(number)
            elif kind in _SOLIDS.values():
                sides = _TETRA_SIDES if kind.startswith("tetra") else _HEXA_SIDES
                labels = [f"S{k + 1}" for k in range(len(sides))]
                for side in [sides[labels.index(row[1].upper())]] if row[1:] else sides:
                    markers.append(-len(self.elements))
                    self.elements[markers[-1]] = (_SURFACES[len(side)], [nodes[k] for k in side])
        return markers

    def named_sets(self) -> list[NamedSet]:
        named = []
        for kind, sets in self.sets.items():
            for key, numbers in sets.items():
                # Abaqus/CAE writes the elements behind each set of faces under the same name.
                helper = key in self.auxiliary or key in self.sets["NSET"]
                if kind == "ELSET" and helper and key not in self.sections:
                    continue
                name, array = self.spelling[key], np.array(numbers, dtype=np.int64)
                of_nodes = kind in ("NSET", "NODESURFACE")
                named.append(
                    NamedSet(name, nodes=array) if of_nodes else NamedSet(name, elements=array)
                )
        return named

    def surface(self, key: str) -> NamedSet | None:
        """A surface that lies on the solids."""
        if numbers := self.sets["NODESURFACE"].get(key):
            return NamedSet(self.spelling[key], nodes=np.array(numbers))
        numbers = self.sets["SURFACE"].get(key)
        if numbers and max(numbers) < 0:
            return NamedSet(self.spelling[key], elements=np.array(numbers))
        return None


def _element_kind(name: str, first_row: int) -> tuple[str, int]:
    """The kind of an Abaqus element type, and its number of nodes."""
    if solid := re.match(r"D?C3D(\d+)", name):
        count = int(solid[1])
        return (_SOLIDS | _WEDGES).get(count, name), count
    if name.startswith(_LUMPED + _CONNECTORS):
        return LEFT_OUT, first_row
    if re.match(r"B\d|[TR]\dD[23]$|PIPE", name) and name != "R3D3":
        return "line", first_row
    if re.match(r"S\d|STRI|CP[SE]|CAX|S?F?M3D|R3D|DS\d", name):
        return _SURFACES.get(first_row, name), first_row
    return name, first_row
