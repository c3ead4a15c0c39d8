"""Reads CalculiX's .frd result files, in their text form."""

from __future__ import annotations

import re

import numpy as np

from geometry.files.frd_frames import Frame, named_frames
from geometry.files.part_file import PartFile
from geometry.files.raw import VERTICALS_LAST, NamedSet, RawBlock, RawMesh
from geometry.mesh import Floats, Indices
from geometry.topology import positions

_KINDS = {
    1: ("hexahedron", 8),
    2: ("wedge", 6),
    3: ("tetra", 4),
    4: ("hexahedron20", 20),
    5: ("wedge15", 15),
    6: ("tetra10", 10),
    7: ("triangle", 3),
    8: ("triangle6", 6),
    9: ("quad", 4),
    10: ("quad8", 8),
    11: ("line", 2),
    12: ("line3", 3),
}
_TO_VTK = {15: [*range(9), 12, 13, 14, 9, 10, 11], 20: VERTICALS_LAST}
_DATASETS = {
    "STRESS": ("SXX", "SYY", "SZZ", "SXY", "SYZ", "SZX"),
    "DISP": ("D1", "D2", "D3"),
    "PE": ("PE",),  # Equivalent plastic strain, and creep strain too.
}

# Values run together, and some Windows builds write three digits of exponent.
_VALUE = re.compile(r"[-+]?(?:\d\.\d+E[-+]\d{2,3}|NAN|INF)", re.IGNORECASE)


def read(source: PartFile) -> RawMesh:
    if re.search(r"^ +2C +\d+ +[23] *$", source.text, re.MULTILINE):
        raise source.error(
            "this is a binary .frd file. Ask for *NODE FILE and *EL FILE in the deck, "
            "in place of *NODE OUTPUT and *ELEMENT OUTPUT."
        )
    if not source.text.rstrip().endswith("\n 9999"):
        raise source.truncated("the closing 9999 of a finished CalculiX run")
    try:
        return _parse(source.text)
    except (ValueError, IndexError, KeyError) as error:
        raise source.damaged(error) from None


def _parse(text: str) -> RawMesh:
    numbers, points = np.empty(0, dtype=np.int64), np.empty((0, 3))
    blocks: list[RawBlock] = []
    materials: dict[int, list[int]] = {}
    frames: list[Frame] = []
    for section in text.split("\n -3")[:-1]:
        head, _, body = section.partition("\n -1")
        lines = [line for line in f" -1{body}".split("\n") if line.strip()] if body else []
        kind = re.search(r"^ +([23])C +(\d+) +(\d)? *$", head, re.MULTILINE)
        name = re.search(r"^ -4 +(\S+)", head, re.MULTILINE)
        if kind:
            width = 10 if kind[3] == "1" else 5
            if kind[1] == "2":
                numbers, points = _nodal_values(lines, width, 3)
            else:
                blocks, materials = _elements(lines, width)
        elif name:
            header = head[head.index("  100C") :].partition("\n")[0]
            frame = _frame(head, header)
            if not frames or frame != frames[-1] or name[1] in frames[-1].datasets:
                frames.append(frame)
            frames[-1].datasets[name[1]] = _dataset(name[1], head, header, lines, numbers)
    titles = dict(re.findall(r"^ +1UMAT *(\d{1,5}) *(\S.*?) *$", text.partition("\n -1")[0], re.M))
    sets = [
        NamedSet(titles.get(str(number), f"material {number}"), elements=np.array(own))
        for number, own in sorted(materials.items())
    ]
    named = list(named_frames(frames))

    def by_name(dataset: str) -> dict[str, Floats]:
        found = ((name, frame.datasets.get(dataset)) for name, _, frame in named)
        return {name: values for name, values in found if values is not None}

    return RawMesh(
        points,
        numbers,
        blocks,
        sets,
        is_deck=True,
        tensors=by_name("STRESS"),
        stress_names=tuple(name for name, _, _ in named),
        displacements=by_name("DISP"),
        states={name: state for name, state, _ in named},
        materials=tuple(each.name for each in sets),
    )


def _frame(head: str, header: str) -> Frame:
    step = re.search(r"^ +1PSTEP +\d+ +(\d+) +(\d+)", head, re.MULTILINE)
    return Frame(
        step=int(step[2] if step else header[58:63]),
        increment=int(step[1]) if step else 1,
        analysis=int(header[56:58]),
        time=float(header[12:24]),
        is_mode="1PMODE" in head,
    )


def _dataset(
    name: str, head: str, header: str, lines: list[str], numbers: Indices
) -> Floats | None:
    """(nodes, components) by the components' names; NaN where a node has no value."""
    if name not in _DATASETS:
        return None
    labels = re.findall(r"^ -5 +(\S+)", head, re.MULTILINE)
    wanted = _DATASETS[name]
    order = [labels.index(each) for each in wanted] if name == "STRESS" else range(len(wanted))
    own, values = _nodal_values(lines, 10 if header[73:75].strip() == "1" else 5, len(wanted))
    padded = np.vstack([values[:, order], np.full(len(wanted), np.nan)])
    return padded[positions(own, numbers)]


def _nodal_values(lines: list[str], width: int, count: int) -> tuple[Indices, Floats]:
    numbers = np.array([int(line[3 : 3 + width]) for line in lines])
    rows = [_VALUE.findall(line, 3 + width) for line in lines]
    for number, row in zip(numbers, rows, strict=True):
        if len(row) != count:
            raise ValueError(f"node {number} has {len(row)} readable values in place of {count}")
    return numbers, np.array(rows, dtype=float).reshape(-1, count)


def _elements(lines: list[str], width: int) -> tuple[list[RawBlock], dict[int, list[int]]]:
    """The blocks, and the element numbers of each material."""
    materials: dict[int, list[int]] = {}
    rows: dict[int, list[list[int]]] = {}
    for line in lines:
        if line.startswith(" -1"):
            row = [int(line[3 : 3 + width])]
            rows.setdefault(int(line[3 + width : 8 + width]), []).append(row)
            material = int(line[13 + width : 18 + width].strip() or 0)
            materials.setdefault(material, []).append(row[0])
        else:
            row += [int(line[k : k + width]) for k in range(3, len(line.rstrip()), width)]
    blocks = []
    for code, own in rows.items():
        kind, count = _KINDS[code]
        table = np.array(own).reshape(len(own), count + 1)
        blocks.append(RawBlock(kind, table[:, 1:][:, _TO_VTK.get(count, slice(None))], table[:, 0]))
    return blocks, materials
