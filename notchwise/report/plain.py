"""The remarks of a result in plain words: without the keys of the case, and without symbols."""

from __future__ import annotations

import re
from collections.abc import Iterable

from notchwise.report.digest import sentences

_TABLES = "mesh|part|service|safety|notch|material|fatigue|buckling|environment|override"
_KEY = r"[a-z][a-z_]+(?:\.[a-z0-9_]*[a-z]{2}[a-z0-9_]*)+"

_WORDS = (
    (r"service\.cycles_used exceeds its life of", "it has done more than its life of"),
    (r"\b([Ll])ower mesh\.(?:tolerance|size_factor)", r"\1et the mesh be refined further"),
    (r"Refinement stopped because.*", "Let the mesh be refined further."),
    (r"could govern, and the (.*) has no finite stress", r"may be too weak: the model cannot give "
     r"the stress at this \1"),
    (r"has not converged(.*) and could govern", r"may be too weak: its stress still changes with "
     r"the mesh\1"),
    (r"\b(?:stress )?(?:unconverged|unchecked)\b", "not confirmed by a finer mesh"),
    (r"\bstress singular\b", "rests on a stress that the model cannot give"),
    (r"Face\(s\)", "Faces"),
    (r" \(hot spot \d+\)", ""),
    (r" with \[\[exclude\]\]", ", with a stated reason"),
    (r"an \[\[exclude\]\]", "a region that is left out"),
    (r"\[\[(\w+)\]\]", r"\1"),
    (r"let `on` select all the faces", "apply it to all the faces"),
    (r"as bearing_force", "as a bearing force"),
    (r"\bclass as fat\b", "fatigue class"),
    (rf"(\b(?:[Ss]tate|[Gg]ive) [^.;]*?) as (?:{_KEY})", r"\1"),
    (r"\bK_p\b", "the plastic reserve"),
    (r"\bj_(?:ges|D)\b", "the safety factor"),
    (r"\bR_p\b(?! ·)", "the yield strength"),
    (r"\bR_m\b", "the tensile strength"),
    (r"Rz = (\d+) µm, a raw skin,", r"a raw skin of \1 µm"),
    (rf"\b(?:{_TABLES})\.({_KEY}|[a-z_]{{3,}})", lambda found: f"the {_spelt_out(found[1])}"),
    (rf"\b{_KEY}", lambda found: f"the {_spelt_out(found[0])}"),
    (r"\b[a-z]{3,}(?:_[a-z]{2,})+\b", lambda found: _spelt_out(found[0])),
    (r"\b([Tt]he|[Aa]|its|larger|smaller) the\b", r"\1"),
    (r"Remedy: (\w)", lambda found: found[1].upper()),
)  # fmt: skip
"""Patterns, and what stands for them, in this order."""

TECHNICAL = re.compile(r"[\u0370-\u03ff`{}√]|\w_\w|\[\[|(?<!\b[xyz]) = |\b[a-z]{3,}\.[a-z]{3,}")
"""What is left of a formula, a symbol or a key. A coordinate such as "x = 24" is none."""

_NAME = "\ue000"
"""Stands for one of the user's names while the rest is reworded."""


def _spelt_out(key: str) -> str:
    return re.sub(r"[._]", " ", key)


def in_words(text: str, names: Iterable[str] = ()) -> str:
    """Sentences that cannot be reworded are left out; if that is the first, all of them.

    The user's own `names` stay as they are, and so does all in quotation marks.
    """
    odd = sorted((name for name in names if TECHNICAL.search(name)), key=len, reverse=True)
    own = re.compile("|".join([r'"[^"]*"', *(rf"(?<![\w.]){re.escape(n)}(?!\w)" for n in odd)]))
    kept: list[str] = []
    for sentence in sentences(text.replace(_NAME, "")):
        spared = own.findall(sentence)
        masked = own.sub(_NAME, sentence)
        for pattern, words in _WORDS:
            masked = re.sub(pattern, words, masked)  # type: ignore[call-overload]
        # An alternative after a semicolon may go, and leave the rest whole.
        first, *others = masked.split("; ")
        if any(map(TECHNICAL.search, others)):
            masked = f"{first}."
        if TECHNICAL.search(masked):
            if not kept:
                return ""
            continue
        if kept:
            masked = masked[:1].upper() + masked[1:]
        for name in spared:
            masked = masked.replace(_NAME, name, 1)
        kept.append(masked)
    return " ".join(dict.fromkeys(kept))


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1].rstrip()}…"
