"""The content of a file that a case names, with the files that it includes."""

from __future__ import annotations

import hashlib
import re
from contextlib import suppress
from pathlib import Path

from cases.errors import InputError

_DECK_SUFFIXES = (".inp", ".bdf", ".nas", ".dat")


def with_included(path: Path) -> list[Path]:
    """`path` and, for a solver's deck, every file that it includes."""
    paths = {path: None}
    if path.suffix.lower() not in _DECK_SUFFIXES:
        return [path]
    from geometry.errors import GeometryError
    from geometry.files import abaqus_cards, nastran
    from geometry.files.deck import deck_lines
    from geometry.files.part_file import open_source

    # Whoever reads the deck reports its faults.
    with suppress(GeometryError):
        source = open_source(path)
        reader = {"Abaqus": abaqus_cards.included_file, "Nastran": nastran.included_file}.get(
            source.format
        )
        if reader and re.search("inc|inp", source.text, re.IGNORECASE):
            paths |= dict.fromkeys(line.path for line in deck_lines(source, reader))
    return list(dict.fromkeys(each.resolve() for each in paths))


def content_of(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None


def content_hash(path: Path) -> str:
    digest = hashlib.sha256(path.suffix.lower().encode())
    for each in with_included(path):
        digest.update(hashlib.sha256(content_of(each)).digest())
    return digest.hexdigest()
