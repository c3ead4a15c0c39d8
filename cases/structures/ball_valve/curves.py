"""The factor curves, from the case file or from a table of the user's."""

from __future__ import annotations

from pathlib import Path

from cases.casefile.reading import read_table, validate
from cases.context import blaming
from cases.errors import InputError
from cases.structures.ball_valve.plant import Factors
from handcalc.curves import Curve

_HEADINGS = {
    "angle": ("angle", "alpha", "α"),
    "force": ("force", "k_f"),
    "moment": ("moment", "k_t"),
    "force_angle": ("force_angle", "phi", "φ"),
    "flow": ("flow", "k_q"),
}
_DEGREES = ("°", "deg", "degree", "degrees", "grad")


def factor_curves(factors: Factors, *, with_flow: bool) -> dict[str, Curve]:
    """By key. A column of the file replaces the curve of the case file."""
    from_file = _read(factors.file) if factors.file else Factors()
    curves = {}
    for key in ("force", "moment", "force_angle", *(["flow"] if with_flow else [])):
        points = getattr(from_file, key) or getattr(factors, key)
        if points is None:
            raise InputError(f"factors.{key} is missing; add its points, or a column of the file")
        with blaming(f"factors.{key}"):
            curves[key] = Curve(points)
    if curves["force"].xs[-1] < 90 or not curves["force"].ys[-1]:
        raise InputError(
            "factors.force must end with the closed valve, at 90° and above zero; 0° is open"
        )
    return curves


def columns_of_file(factors: Factors) -> list[str]:
    """The keys of the curves that `factors.file` replaces."""
    return _read(factors.file).given(*list(_HEADINGS)[1:]) if factors.file else []


def _read(path: Path) -> Factors:
    table, keys = read_table(path), []
    for column in table.columns:
        key = next((k for k, names in _HEADINGS.items() if column.name.lower() in names), None)
        if key is None or key in keys:
            raise InputError(
                f"factors.file: {path.name}, {column}: the headings are angle, k_F, k_T, phi and "
                "k_q, each at most once; rename or delete this column"
            )
        if column.unit and not (key.endswith("angle") and column.unit.lower() in _DEGREES):
            raise InputError(
                f"factors.file: {path.name}, {column}: give angles in degrees, and factors as "
                "plain numbers"
            )
        keys.append(key)
    if "angle" not in keys or len(keys) < 2:
        raise InputError(f"factors.file: {path.name} needs a column angle, and one of factors")
    columns = dict(zip(keys, table.read(table.columns).T.tolist(), strict=True))
    angles = columns.pop("angle")
    data = {key: [*map(list, zip(angles, each, strict=True))] for key, each in columns.items()}
    return validate(Factors, data, origin=f"factors.file: {path.name}", folder=path.parent)
