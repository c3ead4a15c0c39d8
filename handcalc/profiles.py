"""The European rolled I sections IPE, HEA, HEB and HEM.

>>> profile("HE 180 B").height
180
>>> lightest_profile(lambda section: section.modulus >= 300e3, "IPE").name
'IPE 240'
"""

import re
from collections.abc import Callable

from handcalc.errors import InputError, require
from handcalc.sections import ISection, i_section

FAMILIES = ("IPE", "HEA", "HEB", "HEM")

# Height, width, web thickness, flange thickness and root radius in mm.
_DIMENSIONS: dict[str, tuple[float, float, float, float, float]] = {
    "IPE 80": (80, 46, 3.8, 5.2, 5),
    "IPE 100": (100, 55, 4.1, 5.7, 7),
    "IPE 120": (120, 64, 4.4, 6.3, 7),
    "IPE 140": (140, 73, 4.7, 6.9, 7),
    "IPE 160": (160, 82, 5, 7.4, 9),
    "IPE 180": (180, 91, 5.3, 8, 9),
    "IPE 200": (200, 100, 5.6, 8.5, 12),
    "IPE 220": (220, 110, 5.9, 9.2, 12),
    "IPE 240": (240, 120, 6.2, 9.8, 15),
    "IPE 270": (270, 135, 6.6, 10.2, 15),
    "IPE 300": (300, 150, 7.1, 10.7, 15),
    "IPE 330": (330, 160, 7.5, 11.5, 18),
    "IPE 360": (360, 170, 8, 12.7, 18),
    "IPE 400": (400, 180, 8.6, 13.5, 21),
    "IPE 450": (450, 190, 9.4, 14.6, 21),
    "IPE 500": (500, 200, 10.2, 16, 21),
    "IPE 550": (550, 210, 11.1, 17.2, 24),
    "IPE 600": (600, 220, 12, 19, 24),
    "HEA 100": (96, 100, 5, 8, 12),
    "HEA 120": (114, 120, 5, 8, 12),
    "HEA 140": (133, 140, 5.5, 8.5, 12),
    "HEA 160": (152, 160, 6, 9, 15),
    "HEA 180": (171, 180, 6, 9.5, 15),
    "HEA 200": (190, 200, 6.5, 10, 18),
    "HEA 220": (210, 220, 7, 11, 18),
    "HEA 240": (230, 240, 7.5, 12, 21),
    "HEA 260": (250, 260, 7.5, 12.5, 24),
    "HEA 280": (270, 280, 8, 13, 24),
    "HEA 300": (290, 300, 8.5, 14, 27),
    "HEA 320": (310, 300, 9, 15.5, 27),
    "HEA 340": (330, 300, 9.5, 16.5, 27),
    "HEA 360": (350, 300, 10, 17.5, 27),
    "HEA 400": (390, 300, 11, 19, 27),
    "HEA 450": (440, 300, 11.5, 21, 27),
    "HEA 500": (490, 300, 12, 23, 27),
    "HEA 550": (540, 300, 12.5, 24, 27),
    "HEA 600": (590, 300, 13, 25, 27),
    "HEA 650": (640, 300, 13.5, 26, 27),
    "HEA 700": (690, 300, 14.5, 27, 27),
    "HEA 800": (790, 300, 15, 28, 30),
    "HEA 900": (890, 300, 16, 30, 30),
    "HEA 1000": (990, 300, 16.5, 31, 30),
    "HEB 100": (100, 100, 6, 10, 12),
    "HEB 120": (120, 120, 6.5, 11, 12),
    "HEB 140": (140, 140, 7, 12, 12),
    "HEB 160": (160, 160, 8, 13, 15),
    "HEB 180": (180, 180, 8.5, 14, 15),
    "HEB 200": (200, 200, 9, 15, 18),
    "HEB 220": (220, 220, 9.5, 16, 18),
    "HEB 240": (240, 240, 10, 17, 21),
    "HEB 260": (260, 260, 10, 17.5, 24),
    "HEB 280": (280, 280, 10.5, 18, 24),
    "HEB 300": (300, 300, 11, 19, 27),
    "HEB 320": (320, 300, 11.5, 20.5, 27),
    "HEB 340": (340, 300, 12, 21.5, 27),
    "HEB 360": (360, 300, 12.5, 22.5, 27),
    "HEB 400": (400, 300, 13.5, 24, 27),
    "HEB 450": (450, 300, 14, 26, 27),
    "HEB 500": (500, 300, 14.5, 28, 27),
    "HEB 550": (550, 300, 15, 29, 27),
    "HEB 600": (600, 300, 15.5, 30, 27),
    "HEB 650": (650, 300, 16, 31, 27),
    "HEB 700": (700, 300, 17, 32, 27),
    "HEB 800": (800, 300, 17.5, 33, 30),
    "HEB 900": (900, 300, 18.5, 35, 30),
    "HEB 1000": (1000, 300, 19, 36, 30),
    "HEM 100": (120, 106, 12, 20, 12),
    "HEM 120": (140, 126, 12.5, 21, 12),
    "HEM 140": (160, 146, 13, 22, 12),
    "HEM 160": (180, 166, 14, 23, 15),
    "HEM 180": (200, 186, 14.5, 24, 15),
    "HEM 200": (220, 206, 15, 25, 18),
    "HEM 220": (240, 226, 15.5, 26, 18),
    "HEM 240": (270, 248, 18, 32, 21),
    "HEM 260": (290, 268, 18, 32.5, 24),
    "HEM 280": (310, 288, 18.5, 33, 24),
    "HEM 300": (340, 310, 21, 39, 27),
    "HEM 320": (359, 309, 21, 40, 27),
    "HEM 340": (377, 309, 21, 40, 27),
    "HEM 360": (395, 308, 21, 40, 27),
    "HEM 400": (432, 307, 21, 40, 27),
    "HEM 450": (478, 307, 21, 40, 27),
    "HEM 500": (524, 306, 21, 40, 27),
    "HEM 550": (572, 306, 21, 40, 27),
    "HEM 600": (620, 305, 21, 40, 27),
    "HEM 650": (668, 305, 21, 40, 27),
    "HEM 700": (716, 304, 21, 40, 27),
    "HEM 800": (814, 303, 21, 40, 30),
    "HEM 900": (910, 302, 21, 40, 30),
    "HEM 1000": (1008, 302, 21, 40, 30),
}
_DIN_1025_NAMES = {"IPBL": "HEA", "IPB": "HEB", "IPBV": "HEM"}


def profile_names(family: str | None = None) -> tuple[str, ...]:
    """Catalogue names such as "IPE 240" by rising size, of one `family` or of all."""
    if family is None:
        return tuple(_DIMENSIONS)
    key = family.strip().upper()
    require(key in FAMILIES, "family", f"is {family!r}; choose one of {', '.join(FAMILIES)}")
    return tuple(name for name in _DIMENSIONS if name.startswith(key))


def profile(name: str) -> ISection:
    """Look up a section by `name`: "HEB 180", "heb180", "HE 180 B" and "IPB 180" are the same."""
    match = re.fullmatch(r"([A-Z]*)([0-9]+)([A-Z]?)", re.sub(r"[\s_-]", "", name.upper()))
    if match is None:
        raise InputError("profile", f"{name!r} is not a section name; write it like 'IPE 240'")
    family, size = match[1] + match[3], int(match[2])
    family = _DIN_1025_NAMES.get(family, family)
    key = f"{family} {size}"
    if key not in _DIMENSIONS:
        candidates = profile_names(family if family in FAMILIES else None)
        nearest = sorted(candidates, key=lambda other: abs(int(other[4:]) - size))
        hint = " or ".join(nearest[: 2 if family in FAMILIES else 4])
        raise InputError("profile", f"{name!r} is not in the catalogue; did you mean {hint}?")
    return i_section(*_DIMENSIONS[key], name=key)


def lightest_profile(
    passes: Callable[[ISection], bool], family: str | None = None
) -> ISection | None:
    """The lightest section that passes, or None if there is none.

    Args:
        passes: Tells whether a section will do.
        family: One of `FAMILIES`; by default all.
    """
    sections = map(profile, profile_names(family))
    return min(filter(passes, sections), key=lambda section: section.area, default=None)
