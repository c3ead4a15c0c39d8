"""Tells what the fields of a .vtu file are. The format does not say, so their names must."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

import numpy as np

from geometry.files.raw import State
from geometry.files.states import INELASTIC_STRAIN
from geometry.mesh import Floats

_STRESS = re.compile(
    r"(?!.*(strain|back|dev|err|princ))(.*(stress|sigm|spannung|sief|contrainte)|s(ig?)?( |$))"
)
_DISPLACEMENT = re.compile(r".*(disp|depl|verschiebung)|u( |$)")
_MODE = re.compile(r"(\b|eigen)mod(es?|al)\b|eigen(vec|form|freq)|buckl|modeshape")
_IMAGINARY = re.compile(r"\b(im|imag|imaginary|real|phase(?! \d)|harmonic|stressi|dispi)\b")
_INSTANT = re.compile(r"\b(inc|incr|increment|time|timestep|t|frame|substep) \d")
_INELASTIC = re.compile(
    r"(?=.*(plast|creep|kriech|inelast))(?=.*(strain|dehn|deform|\beps))"
    r"|.*\b(pe|ce|peeq|ceeq|pemag|cemag|eqps|epsp|eppl|epcr|nlepeq|vari)\b"
)


def _words(name: str) -> str:
    """In lower case and apart: EigenMode1_S becomes "eigen mode 1 s"."""
    return " ".join(re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", name)).lower()


def is_stress(name: str) -> bool:
    return bool(_STRESS.match(_words(name)))


def is_displacement(name: str) -> bool:
    return bool(_DISPLACEMENT.match(_words(name)))


def field_states(
    names: Iterable[str], arrays: Mapping[str, Floats], about_the_file: Iterable[str]
) -> dict[str, State]:
    """What each named field would be as a stress.

    `arrays` are all point and cell data, and `about_the_file` the names of the field data.
    """
    words = {name: _words(name) for name in names}
    if any(
        _INELASTIC.match(_words(name)) and (np.abs(values) > INELASTIC_STRAIN).any()
        for name, values in arrays.items()
    ):
        return dict.fromkeys(words, State.INELASTIC)
    mechanical = [
        _words(name) for name in {*words, *arrays} if is_stress(name) or is_displacement(name)
    ]
    if any(map(_IMAGINARY.search, mechanical)):
        return dict.fromkeys(words, State.HARMONIC)
    if any(_MODE.search(_words(name)) for name in about_the_file):
        return dict.fromkeys(words, State.MODE)
    instants = {name: State.TRANSIENT for name in words if _INSTANT.search(words[name])}
    return instants | {name: State.MODE for name in words if _MODE.search(words[name])}
