"""What solvers' decks have in common: lines, included files, and content that is not read."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from geometry.errors import GeometryError
from geometry.files.part_file import PartFile, decode, read_bytes
from geometry.limits import MAX_INCLUDE_DEPTH, MAX_MESH_BYTES
from geometry.wording import listing

_MOST_FILES = 1000
_MOST_NAMES = 100


class DeckLine(NamedTuple):
    path: Path
    number: int
    text: str

    def error(self, message: str) -> GeometryError:
        return GeometryError(f"{self.path}, line {self.number}: {message}")


@dataclass
class Unread:
    """The names of all that a deck holds beside its mesh, so that nothing is skipped unseen."""

    settings: list[str] = field(default_factory=list)
    """What the case file gives instead, or has no use for."""
    lumped: list[str] = field(default_factory=list)
    """Types of mass, spring and damper elements."""
    markers: list[str] = field(default_factory=list)
    """Types of line and surface elements."""
    structural: list[str] = field(default_factory=list)
    """What joins, stiffens or alters the solids."""
    unknown: list[str] = field(default_factory=list)

    def notes(self) -> tuple[str, ...]:
        return _filled(
            (
                self.settings,
                "Not read from the deck: {}. Materials, supports, loads and steps come from the "
                "case file.",
            ),
            (
                self.lumped,
                "The deck's masses, springs and dampers ({}) are left out. Give those that matter "
                "as loads or elastic supports in the case file.",
            ),
            (self.markers, "The deck's {} elements only mark edges and faces; they carry no load."),
        )

    def doubts(self) -> tuple[str, ...]:
        return _filled(
            (
                self.structural,
                "The deck's {} is not read: only solids and shared nodes carry load. Replace it "
                "by shared nodes, or by supports and loads in the case file, and delete it from "
                "the deck.",
            ),
            (
                self.unknown,
                "The deck's {} is unknown and not read. Correct it if it is misspelt, delete it "
                "if it has no bearing on the mesh, or else export plain nodes and elements.",
            ),
        )


def _filled(*messages: tuple[list[str], str]) -> tuple[str, ...]:
    return tuple(text.format(listing(names, _MOST_NAMES)) for names, text in messages if names)


def real(text: str) -> float:
    """A number as Fortran writes it: also 1.5D3 and 1.5-3; blank is zero."""
    try:
        return float(text)
    except ValueError:
        return float(re.sub(r"[dD]|(?<=[\d.])(?=[-+])", "e", text.strip()) or 0)


def deck_lines(source: PartFile, included: Callable[[str], str | None]) -> Iterator[DeckLine]:
    """The lines that are not blank; where `included` finds a file name, that file's follow."""
    sizes = [len(source.data)]

    def lines_of(path: Path, text: str, depth: int) -> Iterator[DeckLine]:
        for number, content in enumerate(text.split("\n"), 1):
            if not content.strip():
                continue
            line = DeckLine(path, number, content)
            yield line
            name = included(content)
            if name is None:
                continue
            if depth >= MAX_INCLUDE_DEPTH or len(sizes) > _MOST_FILES:
                raise line.error(
                    "files are included too deeply or too often. Does one include itself?"
                )
            relative = name.strip().strip("'\"").replace("\\", "/")
            if relative.startswith("//"):
                raise line.error("a file on another machine is not read. Copy it beside the deck.")
            beside = path.parent / relative
            target = beside if beside.exists() else source.path.parent / relative
            try:
                data = read_bytes(target, max(MAX_MESH_BYTES - sum(sizes), 0))
            except GeometryError as error:
                raise line.error(f"cannot include {error}") from None
            sizes.append(len(data))
            yield from lines_of(target, decode(data), depth + 1)

    return lines_of(source.path, source.text, 0)
