"""The syntax of Abaqus and CalculiX decks: keywords, their options and their data lines."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from geometry.files.abaqus_keywords import FLAGS, KEYWORDS, OPTIONS, SETTINGS, meanings
from geometry.files.deck import DeckLine, deck_lines
from geometry.files.part_file import PartFile
from geometry.wording import listing

T = TypeVar("T")


@dataclass(frozen=True)
class Card:
    line: DeckLine
    keyword: str
    """In capitals, and in full if it is known; empty for lines above the first keyword."""
    options: dict[str, str] = field(default_factory=dict)
    """By their full names, for the keywords that are read."""
    data: list[DeckLine] = field(default_factory=list)

    def option(self, name: str) -> str:
        if not self.options.get(name):
            raise self.line.error(f"*{self.keyword} needs {name}=.")
        return self.options[name]

    def choice(self, name: str, *choices: str) -> str | None:
        """Which of the choices an option's value stands for; without the option, the first."""
        found = meanings(self.options.get(name, choices[0]), choices)
        return found[0] if len(found) == 1 else None

    def table(self, row: np.dtype) -> np.ndarray | None:
        """All data lines at once if each is a plain `row`; this is several times as fast."""
        try:
            lines = [line.text.rstrip(", \t") for line in self.data]
            return np.loadtxt(lines, row, None, ",", ndmin=1) if lines and all(lines) else None
        except (ValueError, OverflowError):
            return None

    def rows(self, convert: Callable[[list[str]], T]) -> list[T]:
        """Each data line, converted from its values."""
        rows = []
        for line in self.data:
            try:
                rows.append(convert(values(line.text)))
            except (ValueError, IndexError, OverflowError):
                raise line.error(
                    f"this is no valid line of *{self.keyword}. Values need commas between them "
                    "and a decimal point; the file may also be cut short."
                ) from None
            except KeyError as error:
                raise line.error(f"{error} is not defined above this line.") from None
        return rows


def values(text: str) -> list[str]:
    """The values of a line, without blanks and quotes."""
    return [value.strip().strip('"') for value in text.rstrip(", \t").split(",")]


def _pairs(words: list[str]) -> list[tuple[str, str]]:
    """The name and value of each option as it is written."""
    parts = (word.partition("=") for word in words if word)
    return [(name.strip(), value.strip().strip('"')) for name, _, value in parts]


def _keyword(line: DeckLine, written: str) -> str:
    found = meanings(written, KEYWORDS)
    if len(found) == 1:
        return found[0]
    if written and set(found) - set(SETTINGS):
        options = listing((f"*{name}" for name in found), 6)
        raise line.error(f"*{written} may stand for {options}. Write it in full.")
    return " ".join(written.upper().split()) or "(no name)"


def _add_options(card: Card, line: DeckLine, words: list[str]) -> None:
    if card.keyword not in OPTIONS:
        return
    known = OPTIONS[card.keyword]
    for written, value in _pairs(words):
        found = meanings(written, known)
        if not found:
            raise line.error(
                f"the option {written} of *{card.keyword} is not supported (only: "
                f"{', '.join(known) or 'none'}). Correct it, or export the deck without it."
            )
        if len(found) > 1:
            raise line.error(f'"{written}" may stand for {listing(found)}. Write it in full.')
        name = found[0]
        if card.options.setdefault(name, value) != value:
            raise line.error(f"*{card.keyword} has the option {name} twice. Delete one.")
        if (name in FLAGS) == bool(value):
            raise line.error(f"{name} {'takes no' if value else 'needs a'} value after `=`.")


def _holds_options(card: Card, text: str) -> bool:
    """Many decks end a keyword line with a comma although data follow."""
    flags = [name for name in OPTIONS.get(card.keyword, ()) if name in FLAGS]
    return "=" in text or all(meanings(word, flags) for word in values(text) if word)


def included_file(text: str) -> str | None:
    """The file that a keyword line, or the continuation of one, gives as INPUT."""
    if "=" not in text or text.lstrip().startswith("**"):
        return None
    words = values(text)
    if words[0].startswith("*"):
        found = meanings(words.pop(0)[1:], KEYWORDS)
        known = OPTIONS.get(found[0], ()) if len(found) == 1 else ()
    else:
        known = ("INPUT", "INSTANCE", "INTERNAL")
    names = (value for name, value in _pairs(words) if meanings(name, known) == ["INPUT"])
    return next(names, None)


def cards(source: PartFile) -> Iterator[Card]:
    """The deck's keywords in order."""
    card: Card | None = None
    continued: Card | None = None
    includes = []
    for line in deck_lines(source, included_file):
        text = line.text.strip()
        if text.startswith("**"):
            continue
        if text.startswith("*"):
            written, *words = values(text[1:])
            continued = Card(line, _keyword(line, written))
            if continued.keyword == "INCLUDE":
                includes.append(continued)
            else:
                if card:
                    yield card
                card = continued
        elif continued and continued.line.path == line.path and _holds_options(continued, text):
            words = values(text)
        else:
            card = card or Card(line, "")
            card.data.append(line)
            # The data of INPUT= come between a keyword line and its continuation.
            if continued and continued.line.path == line.path:
                continued = None
            continue
        _add_options(continued, line, words)
        if not text.endswith(","):
            continued = None
    for include in includes:
        include.option("INPUT")
    if card:
        yield card
