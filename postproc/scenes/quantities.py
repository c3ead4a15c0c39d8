"""The fields that can be shown: their values at nodes and listed points, and their scales."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from geometry.mesh import Floats, Indices
from postproc import digits, tensors
from postproc.fields import Fields
from postproc.scenes import colours
from postproc.scenes.subject import ListedPoint, Subject


@dataclass(frozen=True)
class ShownField:
    label: str
    unit: str = ""
    per_step: bool = False

    @property
    def title(self) -> str:
        return f"{self.label} [{self.unit or '–'}]"


QUANTITIES = {
    "s1": ShownField("Principal stress σ1", "MPa", per_step=True),
    "s2": ShownField("Principal stress σ2", "MPa", per_step=True),
    "s3": ShownField("Principal stress σ3", "MPa", per_step=True),
    "mises": ShownField("Von Mises stress", "MPa", per_step=True),
    "displacement": ShownField("Displacement", "mm", per_step=True),
    "static": ShownField("Static utilisation"),
    "fatigue": ShownField("Fatigue utilisation"),
    "life": ShownField("Life", "cycles"),
    "utilisation": ShownField("Utilisation"),
    "model": ShownField("Supports and loads"),
    "pressure": ShownField("Contact pressure", "MPa", per_step=True),
    "gap": ShownField("Gap", "mm", per_step=True),
    "slip": ShownField("Slip", "mm", per_step=True),
}
STRESSES = ("s1", "s2", "s3", "mises")
_STORED = {"static": "static_utilisation", "fatigue": "fatigue_utilisation", "life": "life_cycles"}
CONTACT = {"pressure": "contact_pressure", "gap": "gap", "slip": "slip"}


def available(fields: Fields) -> tuple[str, ...]:
    held, needs = {*fields.assessed, *fields.contact}, _STORED | CONTACT
    return tuple(key for key in QUANTITIES if key not in needs or needs[key] in held)


def at_nodes(fields: Fields, key: str, factors: Floats, nodes: Indices) -> Floats:
    """Values at `nodes`. With (steps, loads) factors, a field per step gives (steps, nodes)."""
    if key in _STORED:
        return fields.assessed[_STORED[key]][nodes]
    if key == "utilisation":
        static = fields.assessed["static_utilisation"]
        return np.fmax(static, fields.assessed.get("fatigue_utilisation", static))[nodes]
    if key in CONTACT:
        return fields.contact_at(CONTACT[key], factors, nodes)
    if key == "displacement":
        return np.linalg.norm(fields.displacement_at(factors, nodes), axis=-1)
    stress = fields.stress_at(factors, nodes)
    if key == "mises":
        return tensors.mises(stress)
    return tensors.principal_values(np.nan_to_num(stress))[..., STRESSES.index(key)]


def at_spot(spot: ListedPoint, key: str, step: str) -> float | None:
    """The value in result.json, or None if it has none."""
    if key in STRESSES:
        return spot.stresses[step][STRESSES.index(key)] if step in spot.stresses else None
    if key == "life" and spot.fatigue_utilisation is not None:
        return np.inf if spot.life_cycles is None else spot.life_cycles
    return {
        "static": spot.static_utilisation,
        "fatigue": spot.fatigue_utilisation,
        "utilisation": max(spot.static_utilisation, spot.fatigue_utilisation or 0.0),
    }.get(key)


def text(key: str, value: float) -> str:
    unit = QUANTITIES[key].unit
    if key == "life":
        return digits.life(value, unit)
    if key in STRESSES:
        return digits.quantity(round(value, 6), unit)
    return digits.quantity(value, unit) if unit else digits.utilisation(value)


def peak(subject: Subject, key: str) -> float:
    """The largest magnitude of a field per step, over all steps; enough to set a scale by."""
    fields = subject.fields
    nodes = fields.likely_peaks(of_displacement=key == "displacement")
    if key in CONTACT:
        nodes = np.flatnonzero(np.isfinite(fields.contact[CONTACT[key]][0]))
    return float(np.nanmax(np.abs(at_nodes(fields, key, subject.factors, nodes)), initial=0.0))


def scale(subject: Subject, key: str, values: Floats) -> colours.Scale:
    """A scale that holds `values`, and stays put from step to step so that steps compare."""
    title = QUANTITIES[key].title
    if key == "life":
        return colours.life_scale(title, float(np.nanmin(values, initial=np.inf)))
    largest = float(np.nanmax(np.abs(values), initial=0.0))
    if not QUANTITIES[key].per_step:
        listed = (at_spot(spot, key, "") or 0.0 for spot in subject.spots)
        return colours.utilisation_scale(title, max([largest, *listed]))
    # A listed point inside the part can top the whole surface.
    inner = (spot for spot in subject.spots if spot.normal is None)
    tops = (abs(at_spot(spot, key, step) or 0.0) for spot in inner for step in subject.steps)
    largest = max(largest, peak(subject, key), *tops)
    if key in ("mises", "displacement", *CONTACT):
        return colours.magnitude_scale(title, largest)
    return colours.signed_scale(title, largest)
