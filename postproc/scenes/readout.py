"""The values at a listed point or at a node, as lines of text."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from postproc import digits
from postproc.scenes import quantities
from postproc.scenes.subject import Subject

_NAMES = {
    "s1": "σ1", "s2": "σ2", "s3": "σ3", "mises": "von Mises", "displacement": "displacement",
    "static": "static utilisation", "fatigue": "fatigue utilisation", "life": "life",
}  # fmt: skip


@dataclass(frozen=True)
class Readout:
    node: int
    spot: int | None = None
    """A listed point, whose stresses and utilisations come from result.json, not from the node."""

    def values(self, subject: Subject, step: int) -> dict[str, float]:
        values = {}
        for key in (key for key in quantities.available(subject.fields) if key in _NAMES):
            value = None
            if self.spot is not None:
                value = quantities.at_spot(subject.spots[self.spot], key, subject.steps[step])
            if value is None:
                nodes = np.array([self.node])
                value = quantities.at_nodes(subject.fields, key, subject.factors[step], nodes)[0]
            values[key] = float(value)
        return values

    def lines(self, subject: Subject, step: int) -> list[str]:
        if self.spot is None:
            name, xyz = f"Node {self.node}", tuple(subject.fields.points[self.node])
        else:
            spot = subject.spots[self.spot]
            name, xyz = ", ".join((spot.name, *spot.flags)), spot.xyz
        lines = [name, f"at {digits.vector(xyz)} mm", f"step {subject.steps[step]}"]
        for key, value in self.values(subject, step).items():
            text = "not assessed" if np.isnan(value) else quantities.text(key, value)
            lines.append(f"{_NAMES[key]} = {text}")
        return lines
