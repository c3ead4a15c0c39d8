"""The built-in materials, and finding one by name."""

import difflib
import re
from dataclasses import replace
from typing import Any

from fatigue.materials import Material, SizeEffect
from fatigue.validation import FatigueError

_BAFFALO = "Baffalo material library"
_CATALOGUE = "EN minimum values from a public catalogue"
_FAMILY = f"{_CATALOGUE}; size constants of the family"
_RECALLED = "recalled; check against the material standard"
_NO_SIZE_EFFECT = (16, 0, 0)


def _row(
    name: str,
    group: str,
    strengths: tuple[float, float | None, float | None],
    size: tuple[float, float, float],
    source: str,
    **other: Any,
) -> Material:
    return Material(
        name,
        group,
        *strengths,
        size_effect=SizeEffect(*size),
        source=source,
        confirmation="unconfirmed" if "recalled" in source else "second-hand",
        **other,
    )


# fmt: off
_ROWS = (
    _row("S235", "steel", (360, 235, 17), (40, 0.15, 0.3), _BAFFALO, diameter_case=2),
    _row("S275", "steel", (410, 275, 23), (40, 0.15, 0.3), _FAMILY, diameter_case=2),
    _row("S355", "steel", (470, 355, 14), (40, 0.15, 0.3),
         f"{_BAFFALO}; R_m is the EN and DIN 743 minimum, not its 510", diameter_case=2),
    _row("C45+N", "steel", (620, 340, 14), (16, 0.1, 0.2), _RECALLED, diameter_case=2),
    _row("C45+QT", "steel", (700, 490, 14), (16, 0.16, 0.36), _BAFFALO),
    _row("41Cr4+QT", "steel", (1000, 800, 11), (16, 0.3, 0.44),
         "DIN 743 tables; the size constants reproduce FKM example 6.1"),
    _row("42CrMo4+QT", "steel", (1100, 900, 10), (16, 0.32, 0.43), _BAFFALO),
    _row("34CrNiMo6+QT", "steel", (1200, 1000, 9), (16, 0.33, 0.39), _BAFFALO),
    _row("C15E blank-hardened", "case-hardening-steel", (800, 545, None), (16, 0.68, 0.68),
         f"{_RECALLED}; not valid for untreated C15"),
    _row("16MnCr5", "case-hardening-steel", (1000, 695, 10), (16, 0.44, 0.44),
         f"{_BAFFALO}; blank hardened"),
    _row("18CrNiMo7-6", "case-hardening-steel", (1200, 850, 8), (16, 0.37, 0.37),
         f"{_BAFFALO}; blank hardened"),
    _row("42CrMo4+QT forged", "forging-steel", (750, 500, 14), (250, 0.2, 0.25),
         "Saarstahl data sheet after EN 10083, 160 to 250 mm; size constants recalled"),
    _row("1.4404", "stainless-steel", (520, 220, 40), _NO_SIZE_EFFECT, f"{_CATALOGUE}; plate"),
    _row("1.4462", "stainless-steel", (640, 460, 25), _NO_SIZE_EFFECT, f"{_CATALOGUE}; plate"),
    *(_row(f"1.4313+QT{values[0]}", "stainless-steel", values, _NO_SIZE_EFFECT,
           "suppliers' grade pages; bar up to 160 mm", austenitic=False)
      for values in ((700, 520, 15), (780, 620, 15), (900, 800, 12))),
    _row("1.4542+P1070", "stainless-steel", (1070, 1000, 8), _NO_SIZE_EFFECT,
         "a published FKM assessment", austenitic=False),
    _row("GE200", "cast-steel", (380, 200, 25), (100, 0.15, 0.3), _FAMILY, diameter_case=2),
    _row("GE240", "cast-steel", (450, 240, 22), (100, 0.15, 0.3), _FAMILY, diameter_case=2),
    _row("GE300", "cast-steel", (520, 300, 18), (100, 0.15, 0.3), _RECALLED, diameter_case=2),
    _row("G20Mn5+N", "cast-steel", (480, 300, 20), (30, 0.15, 0.3),
         "Thurner, TU Wien 2017; elongation and size constants recalled", diameter_case=2),
    _row("G20Mn5+QT", "cast-steel", (500, 300, 22), (100, 0.15, 0.3),
         f"{_CATALOGUE}; size constants recalled"),
    *(_row(f"EN-GJS-{grade}", "nodular-cast-iron", values, (60, 0.15, 0.15), _BAFFALO)
      for grade, values in (
          ("400-18-LT", (400, 240, 18)), ("400-15", (400, 250, 15)), ("500-7", (500, 320, 7)),
          ("600-3", (600, 370, 3)), ("700-2", (700, 420, 2)))),
    *(_row(f"EN-GJM{grade}", "malleable-cast-iron", values, (15, 0.15, 0.15), _FAMILY)
      for grade, values in (
          ("B-350-10", (350, 200, 10)), ("B-450-6", (450, 270, 6)), ("B-650-2", (650, 430, 2)),
          ("W-400-5", (400, 220, 5)))),
    *(_row(f"EN-GJL-{grade}", "grey-cast-iron", (grade, None, 0), _NO_SIZE_EFFECT, _BAFFALO)
      for grade in (150, 200, 250, 350)),
    *(_row(f"EN AW-{grade}", "wrought-aluminium", values, _NO_SIZE_EFFECT, source, diameter_case=2)
      for grade, values, source in (
          ("6005A T6", (270, 225, 8), f"{_BAFFALO}; up to 25 mm"),
          ("6082 T4", (205, 110, 14), _BAFFALO),
          ("6082 T6", (310, 260, 10), f"{_RECALLED}; 5 to 25 mm"),
          ("7075 T6", (540, 480, 7), _BAFFALO))),
    *(_row(f"EN AC-{grade}", "cast-aluminium", values, _NO_SIZE_EFFECT, f"{_CATALOGUE}; {process}",
           diameter_case=2)
      for grade, values, process in (
          ("42100 T6", (230, 190, 2), "AlSi7Mg0.3, the lowest values, as in a sand casting"),
          ("44100 F", (150, 70, 4), "AlSi12(b), sand cast"))),
)
# fmt: on

MATERIALS: dict[str, Material] = {row.name: row for row in _ROWS}

# A heat treatment is never guessed: "C45" could be +N or +QT, so it only gets suggestions.
_OTHER_NAMES = {
    "GS-38": "GE200",
    "GS-45": "GE240",
    "GS-60": "GE300",
    "St37": "S235",
    "St52": "S355",
    "GGG-40": "EN-GJS-400-15",
    "GGG-50": "EN-GJS-500-7",
    "GGG-60": "EN-GJS-600-3",
    "GGG-70": "EN-GJS-700-2",
    "GG-15": "EN-GJL-150",
    "GG-20": "EN-GJL-200",
    "GG-25": "EN-GJL-250",
    "GG-35": "EN-GJL-350",
    "X2CrNiMo17-12-2": "1.4404",
    "X2CrNiMoN22-5-3": "1.4462",
    "AlZnMgCu1.5": "EN AW-7075 T6",
}


def _plain(name: str) -> str:
    plain = re.sub(r"^(EN)?(AW)?", "", re.sub(r"[^A-Z0-9]", "", name.upper()))
    # The toughness class and delivery state of a structural steel do not change its strength.
    return re.sub(r"^(S\d{3})(JR|J0|J2|K2)(G\d)?(N|AR)?$", r"\1", plain)


_INDEX = {_plain(name): name for name in MATERIALS} | {
    _plain(other): name for other, name in _OTHER_NAMES.items()
}


def find_material(name: str, effective_diameter: float | None = None) -> Material:
    """Return a material of the table `MATERIALS`.

    Args:
        name: Its name or an older one, whatever the case and punctuation.
        effective_diameter: d_eff of the section in mm.

    >>> steel = find_material("St 52", effective_diameter=30)
    >>> steel.name, steel.yield_strength
    ('S355', 355)
    """
    plain = _plain(name)
    if plain in _INDEX:
        return replace(MATERIALS[_INDEX[plain]], effective_diameter=effective_diameter)
    near = [key for key in _INDEX if plain and key.startswith(plain)]
    near = near or difflib.get_close_matches(plain, _INDEX, n=3, cutoff=0.5)
    names = " or ".join(dict.fromkeys(_INDEX[key] for key in near))
    hint = f"did you mean {names}? " if names else ""
    raise FatigueError(
        f"unknown material {name!r}; {hint}`notchwise materials` lists the table, "
        "or give group, tensile_strength and yield_strength"
    )
