"""Tells the components of a stress tensor by their names: SXY, S12, "Stress xy component"."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from geometry.errors import GeometryError
from geometry.wording import listing

COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "xz")
"""Our order, which is VTK's and CalculiX's."""

_AXES = re.compile(r"(?=([xyz]{2}|[xyz](?![a-z])|[123]{2}))", re.IGNORECASE)
_LAST_AXES = re.compile(r"(?<![xyz])([xyz]{2}|[xyz](?![a-z]))|(?<!\d)([0-3]{2})(?!\d)")
_CYLINDRICAL = re.compile(r"(?<![a-z])(rr|tt|rt|tr|rz|zr|tz|zt)(?![a-z])|theta|θ|hoop|radial")


def _component(axes: str, digits: str = "123") -> str:
    """One spelling for ZX, xz and 13; a single axis stands for its normal stress."""
    letters = sorted(axes.lower().translate(str.maketrans(digits, "xyz")))
    return letters[0] + letters[-1]


def _shared_length(texts: Sequence[str]) -> int:
    """How many characters at the start all texts have in common."""
    alike = [len(set(letters)) == 1 for letters in zip(*texts, strict=False)]
    return [*alike, False].index(False)


def named_components(labels: Sequence[str]) -> list[str | None]:
    """The component that each label names, or None. What all labels share is ignored."""
    lower = [label.lower() for label in labels]
    start = _shared_length(lower)
    end = _shared_length([label[start:][::-1] for label in lower])
    cores = [label[start : len(label) - end] for label in lower]
    if any(map(_CYLINDRICAL.search, cores)):
        raise GeometryError(
            f"the components {listing(labels)} are not along x, y and z. Write the stresses in "
            "the axes of the mesh."
        )
    axes = ["".join([("",), *_LAST_AXES.findall(core)][-1]) for core in cores]
    digits = "012" if "00" in axes else "123"
    found = [_component(each, digits) if each else None for each in axes]
    return [each if each in COMPONENTS else None for each in found]


def columns_by_name(labels: Sequence[str], assumed: Sequence[str]) -> list[int] | None:
    """Where each of COMPONENTS stands among six labels; None if the labels do not tell.

    Labels that name only some components must agree with the `assumed` order.
    """
    found = named_components(labels)
    if set(found) == set(COMPONENTS):
        return [found.index(component) for component in COMPONENTS]
    if any(own not in (None, place) for own, place in zip(found, assumed, strict=True)):
        raise GeometryError(
            f"the components {', '.join(labels)} do not name each of {', '.join(assumed)} once. "
            "Correct the names, or list them in that order."
        )
    return None


def scalar_families(names: Iterable[str]) -> dict[str, list[str]]:
    """Scalar fields that differ in their component alone, in our order, by the rest of the name."""
    families: dict[tuple[str, str], dict[str, str]] = {}
    for name in names:
        for match in _AXES.finditer(name):
            around = name[: match.start()], name[match.end(1) :]
            families.setdefault(around, {}).setdefault(_component(match[1]), name)
    return {
        (before.rstrip(" _-.:") + after).strip(" _-.:"): [own[each] for each in COMPONENTS]
        for (before, after), own in families.items()
        if len(own) == len(COMPONENTS)
    }
