"""Seeded properties over all material groups: no jumps, and no gain from more cycles."""

import numpy as np
import pytest
from pytest import approx

from fatigue import GROUPS, Duty, LocalStresses, Material, NominalStresses, Settings, assess_surface

IN_PLANE = np.array([1, 1, 0, 0.6, 0, 0])
ANGLE = np.linspace(0, 2 * np.pi, 48, endpoint=False)
TRIALS = 2


class Draw:
    """A material with settings, and duties whose factors are the six stress components."""

    def __init__(self, group, seed):
        self.random = random = np.random.default_rng([list(GROUPS).index(group), seed])
        tensile = 300 if "aluminium" in group or "grey" in group else 700
        yielding = None if "grey" in group else 0.8 * tensile
        self.material, self.size = Material(group, group, tensile, yielding, 10), tensile / 8
        self.settings = Settings(
            roughness=10,
            plastic_notch_factor=random.choice([1.0, 2.0]),
            overload_case=random.choice(["F1", "F2", "F2", "F3", "F4"]),
            miner_rule=random.choice(["elementary", "consistent"]),
        )
        self.nominal, self.spatial = seed % 4 == 3, seed % 4 == 1

    def tensor(self):
        return self.random.normal(0, self.size, 6) * (1 if self.spatial else IN_PLANE)

    def path(self, kind):
        mean, one, other = self.tensor(), self.tensor(), self.tensor()
        if kind == "line":
            return mean + np.outer([1, -1], one)
        if kind == "history":
            return mean + np.outer(self.random.normal(size=8), one)
        if kind == "ellipse":
            return mean + np.outer(np.cos(ANGLE[::4]), one) + np.outer(np.sin(ANGLE[::4]), other)
        if kind == "square":  # bending and torsion of equal severity, at the extremes of both
            corners = np.array([[1, 1], [1, -1], [-1, -1], [-1, 1]])
            return mean + self.size * corners @ [[1, 0, 0, 0, 0, 0], [0, 0, 0, 0.6085, 0, 0]]
        return np.array([self.tensor() for _ in range(self.random.integers(3, 8))])

    def service(self, kind):
        if kind == "like blocks":
            swing = self.tensor()
            paths = [self.tensor() + np.outer([size, -size], swing) for size in (1, 0.9, 0.7)]
        elif kind == "mixed":
            paths = [self.path(each) for each in ("line", "steps", "ellipse")]
        else:
            paths = [self.path(kind)]
        return [(path, 10 ** self.random.uniform(4, 7)) for path in paths]

    def utilisation(self, service):
        if self.nominal:
            stresses = NominalStresses(np.eye(6)[None][..., [0, 1, 2, 3]])
        else:
            stresses = LocalStresses(np.eye(6)[None], gradient=0.5)
        duties = [Duty("d", path, repeats) for path, repeats in service]
        found = assess_surface(stresses, self.material, self.settings, duties, exact=[0])
        return found.fatigue.utilisation[0]


KINDS = ["line", "history", "ellipse", "square", "steps", "like blocks", "mixed"]


def draws(group):
    for seed in range(TRIALS * len(KINDS)):
        draw = Draw(group, seed)
        service = draw.service(KINDS[seed % len(KINDS)])
        yield seed, draw, service, draw.utilisation(service)


def nudged(draw, service):
    """One stress of one step by 1 % of its amplitude or, if that is less, of itself."""
    service = [(path.copy(), repeats) for path, repeats in service]
    path = service[draw.random.integers(len(service))][0]
    step, part = draw.random.integers(len(path)), draw.random.choice([0, 1, 3])
    size = min(abs(path[step, part]), np.ptp(path, axis=0).max() / 2)
    path[step, part] += draw.random.choice([-0.01, 0.01]) * size
    return service


@pytest.mark.parametrize("group", GROUPS)
def test_small_changes_do_little_and_more_cycles_never_help(group):
    for seed, draw, service, plain in draws(group):
        factors = 1 + 0.01 * (np.arange(6) == draw.random.choice([0, 1, 3]))
        scaled = [(path * factors, repeats) for path, repeats in service]
        assert draw.utilisation(scaled) == approx(plain, rel=0.05), seed
        assert draw.utilisation(nudged(draw, service)) == approx(plain, rel=0.05), seed

        added = draw.path(draw.random.choice(["line", "steps"])) * draw.random.uniform(0.3, 1.2)
        more = [*service, (added, 10 ** draw.random.uniform(0, 7))]
        assert draw.utilisation(more) >= plain * (1 - 1e-4), seed
        tiny = service[0][0][0] + np.outer([1, -1], draw.tensor()) / 1000
        assert draw.utilisation([*service, (tiny, 1e8)]) == approx(plain, rel=1e-3), seed


@pytest.mark.parametrize("group", GROUPS)
def test_an_ellipse_in_4_12_or_48_steps(group):
    """A polygon reaches the ellipse on its axes, and cos(180°/n) of it between two corners.

    The other directions count only where bending and torsion are of like size.
    """
    for seed in range(TRIALS):
        draw = Draw(group, seed)
        bending, torsion = draw.size * draw.random.uniform(0.2, 1, 2) * [1, 0.6]
        path = np.tile(draw.tensor() / 2, (48, 1))
        path[:, 0] += bending * np.cos(ANGLE)
        path[:, 3] += torsion * np.sin(ANGLE)
        four, twelve, fine = (draw.utilisation([(path[::n], 1e6)]) for n in (12, 4, 1))
        assert four <= twelve * 1.01 and twelve <= fine * 1.01, seed
        assert four >= np.cos(np.pi / 4) * fine and twelve >= np.cos(np.pi / 12) * fine, seed
        path[:, 3] = path[0, 3] + 0.25 * bending * np.sin(ANGLE)
        four, twelve, fine = (draw.utilisation([(path[::n], 1e6)]) for n in (12, 4, 1))
        assert (four, twelve) == approx((fine, fine), rel=0.03), seed
