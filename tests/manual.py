"""Holds the manual's sentences and tables against computed numbers."""

import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]
_NUMBER = r"(\d+(?:,\d{3})*(?:\.\d+)?)"


class Page:
    def __init__(self, path):
        self.path = ROOT / path
        self.text = self.path.read_text(encoding="utf-8")

    def blocks(self, language):
        return re.findall(rf"```{language}\n(.*?)```", self.text, re.DOTALL)

    def tables(self):
        return [tomllib.loads(block) for block in self.blocks("toml")]

    def says(self, wording, *values):
        """The page has this wording, with each value in place of a `{}`.

        Line breaks and bold type do not count. A value may miss by less than one unit of the last
        printed digit, or of the third in a number such as 25,900, since meshes differ a little
        between machines.
        """
        plain = " ".join(self.text.replace("**", "").split())
        found = re.search(_NUMBER.join(map(re.escape, wording.split("{}"))), plain)
        assert found, f"{self.path.name} does not say: {wording}"
        for printed, value in zip(found.groups(), values, strict=True):
            whole, _, decimals = printed.replace(",", "").partition(".")
            unit = 10 ** (len(whole) - 3 if "," in printed else -len(decimals))
            miss = abs(float(printed.replace(",", "")) - value)
            assert miss < unit, f'{self.path.name}: {printed} should be {value:.5g} in "{found[0]}"'


def factor(assessment, key, component=0):
    return assessment.factor(key).values[component]


def mises(point):
    return max(step.mises for step in point.steps)


def highest(part):
    """The highest static and fatigue utilisation of a part's points."""
    points = [point for point in part.points if not point.singular]
    return max(p.static_utilisation for p in points), max(p.fatigue_utilisation for p in points)
