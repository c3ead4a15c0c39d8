"""The FKM assessment against a slow scalar reference, written from the formulas without its code.

The reference finds K_AK and consistent Miner by bisection, so it shares no table of branches.
"""

from math import log10, sqrt

import numpy as np
import pytest
from pytest import approx

import notchwise
from fatigue import LOAD_TYPES, Duty, Material, NominalStresses, Settings, assess_point

# f_W,σ, f_W,τ, a_M, b_M, a_R, R_m,N,min, a_G, b_G, K~_f, q, K_T,D and K_T at the temperature below
GROUPS = {
    "steel": (0.45, 0.577, 0.35, -0.1, 0.22, 400, 0.5, 2700, 2, 0, 0.86, 0.83),
    "case-hardening-steel": (0.4, 0.577, 0.35, -0.1, 0.22, 400, 0.5, 2700, 2, 0, 0.86, 0.83),
    "forging-steel": (0.4, 0.577, 0.35, -0.1, 0.22, 400, 0.5, 2700, 2, 0, 0.86, 0.83),
    "stainless-steel": (0.4, 0.577, 0.35, -0.1, 0.22, 400, 0.4, 2400, 2, 0, 1, 1),
    "cast-steel": (0.34, 0.577, 0.35, 0.05, 0.2, 400, 0.25, 2000, 2, 0, 0.88, 0.85),
    "nodular-cast-iron": (0.34, 0.65, 0.35, 0.08, 0.16, 400, 0.05, 3200, 1.5, 0.264, 0.936, 0.904),
    "malleable-cast-iron": (0.3, 0.75, 0.35, 0.13, 0.12, 350, -0.05, 3200, 1.2, 0.544, 0.948, 0.92),
    "grey-cast-iron": (0.34, 1, 0, 0.5, 0.06, 100, -0.05, 3200, 1, 1, 0.96, 0.936),
    "wrought-aluminium": (0.3, 0.577, 1, -0.04, 0.22, 133, 0.05, 850, 2, 0, 0.964, 0.865),
    "cast-aluminium": (0.3, 0.75, 1, 0.2, 0.2, 133, -0.05, 3200, 1.2, 0.544, 0.964, 0.865),
}


def bisect(holds, low, high):
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low


class Reference:
    def __init__(self, group, case, rule):
        self.case, self.rule, grey = case, rule, group == "grey-cast-iron"
        self.f, self.f_tau, a_m, b_m, a_r, weakest, *rest = GROUPS[group]
        self.a_g, self.b_g, self.k_f, self.q, fatigue_heat, static_heat = rest
        self.second_type = "aluminium" in group or "stainless" in group
        self.temperature = 80 if self.second_type else 200
        self.r_m = 300 if grey or "aluminium" in group else 600
        self.r_p, self.k_nl = (self.r_m, 1.025) if grey else (0.8 * self.r_m, 1)
        self.m = a_m * self.r_m / 1000 + b_m
        self.k_r = 1 - a_r * log10(25) * log10(2 * self.r_m / weakest)
        j_g, extra = (1.4, 0.5 if grey else 0.1) if "cast" in group else (1, 0)
        self.j_d = (1.5 * j_g + extra) / fatigue_heat
        self.j_ges = j_g * max(2 * self.r_p / self.r_m, 1.5) / static_heat + extra
        self.material = {"group": group, "tensile_strength": self.r_m, "elongation": 8}
        self.material |= {} if grey else {"yield_strength": self.r_p}

    def stieler(self, gradient, ratio=1):
        exponent = self.a_g + ratio * self.r_m / self.b_g
        if gradient <= 0.1:
            return 1 + gradient * 10 ** (0.5 - exponent)
        return 1 + gradient ** (0.5 if gradient <= 1 else 0.25) * 10**-exponent

    def endurance(self, amplitude, mean, limit, shear):
        m = self.m * (self.f_tau if shear else 1)
        heights = limit * np.array([1 / (1 - m), 1 / (1 + m), (3 + m) / (3 * (1 + m) ** 2)])
        rate = {"F1": 0, "F2": mean / amplitude, "F3": 1, "F4": -1}[self.case]

        def holds(grown):
            moved = mean + rate * (grown - amplitude)
            return grown < np.interp(abs(moved) if shear else moved, heights * [-1, 1, 3], heights)

        return bisect(holds, 0, 10 * limit)

    def life_factor(self, s, cycles, k):
        total, p, ends = sum(cycles), k - 1, [*s, 0]
        w = np.cumsum([n / total * level**k for level, n in zip(s, cycles, strict=True)])
        floor = (1e6 / np.clip(total, 1e6, 1e8)) ** (1 / {5: 15, 8: 25}[k] * self.second_type)

        def allowed(multiple):
            return multiple * min(1, max(0.3, 2 / multiple**0.25)) * 1e6

        def too_short(x):
            m = sum(level >= x for level in s)
            tail = sum((ends[v] ** p - ends[v + 1] ** p) / w[v] for v in range(m, len(s)))
            return allowed(((x**p - ends[m] ** p) / w[m - 1] + tail) / x**p) * x**k < total

        if self.rule == "elementary" or self.second_type:
            return max((allowed(1 / w[-1]) / total) ** (1 / k), floor)
        return 1 / bisect(too_short, 1e-6, 1)

    def single(self, blocks, limit, shear=False):
        """`blocks` are (amplitude, mean, cycles)."""
        rows = sorted([(a / self.endurance(a, m, limit, shear), n) for a, m, n in blocks])[::-1]
        ratios, cycles = np.transpose(rows)
        factor = self.life_factor(ratios / ratios[0], cycles, 8 if shear else 5)
        cap = 0.75 * self.r_p * (self.f_tau if shear else 1)
        return self.j_d * max(ratios[0] / factor, max(a for a, _, _ in blocks) / cap)

    def principal(self, one, two):
        return self.q * max(abs(one), abs(two)) + (1 - self.q) * sqrt(one**2 + two**2 - one * two)

    def bar(self, normal, shear, weight):
        largest = (abs(normal) + sqrt(normal**2 + 4 * shear**2)) / 2
        return self.q * largest + (1 - self.q) * sqrt(normal**2 + weight * shear**2)


def draws(group, case):
    random = np.random.default_rng([list(GROUPS).index(group), int(case[1])])
    for rule, size in (("elementary", 1), ("elementary", 3), ("consistent", 4)):
        levels, shifts = random.uniform(0.2, 1, size), random.uniform(-2, 3, size)
        blocks = np.column_stack([levels, shifts, 10 ** random.uniform(1, 7.5, size)]).tolist()
        yield random, Reference(group, case, rule), blocks


@pytest.mark.parametrize("case", ["F1", "F2", "F3", "F4"])
@pytest.mark.parametrize("group", GROUPS)
def test_a_point_case(group, case):
    for random, own, blocks in draws(group, case):
        swing = random.permutation([1, random.uniform(-0.9, 0.85)]) * own.r_m / 8
        steady, gradient = random.normal(0, own.r_m / 10, 2), 10 ** random.uniform(-2, 1, 2)
        singles = []
        for a, m, g in zip(swing, steady, gradient, strict=True):
            limit = own.f * own.r_m * own.stieler(g) * own.k_nl / (1 + (1 / own.k_r - 1) / own.k_f)
            cycles = [(abs(a) * level, a * shift + m, n) for level, shift, n in blocks]
            singles.append(np.sign(a) * own.single(cycles, limit))
        expected = max(own.principal(*singles), *np.abs(singles))
        ends = [shift + sign * level for level, shift, _ in blocks for sign in (1, -1)]
        static = max(own.principal(*(end * swing + steady)) for end in ends) * own.j_ges / own.r_p

        result = notchwise.run(
            {
                "kind": "point",
                "material": own.material | {"roughness": 25},
                "notch": {"gradient": [*gradient.tolist(), 0]},
                "environment": {"temperature": own.temperature},
                "fatigue": {"overload_case": case, "miner_rule": own.rule},
                "load": [
                    {"name": name, "principal": [*values.tolist(), 0]}
                    for name, values in (("swing", swing), ("steady", steady))
                ],
                "block": [
                    {"amplitude": {"swing": a}, "mean": {"swing": m, "steady": 1}, "count": n}
                    for a, m, n in blocks
                ],
            }
        )
        point = result.parts[0].points[0]
        assert point.static_utilisation == approx(static, rel=1e-3)
        # Combining the components within each cycle may add a little to the guideline's value.
        chain = {factor.key: factor.values[0] for factor in point.local.factors}
        plain = chain.get("guideline_utilisation", point.fatigue_utilisation)
        assert 0.999 < plain / expected < (1.05 if len(blocks) > 1 else 1.001)
        assert point.fatigue_utilisation == plain or swing.prod() < 0, "only shear adds to it"
        assert (result.verdict == "fail") == (max(static, point.fatigue_utilisation) > 1)


@pytest.mark.parametrize("case", ["F1", "F2", "F3", "F4"])
@pytest.mark.parametrize("group", GROUPS)
def test_a_notched_bar(group, case):
    for random, own, blocks in draws(group, case):
        swing, steady = random.uniform(0, own.r_m / 20, 4), random.normal(0, own.r_m / 15, 4)
        peaks, gradients, section = random.uniform(1, 3, 4), random.uniform(0.05, 2, 4), 0.04
        singles = []
        for i, ratio in enumerate([1, 1, own.f_tau, own.f_tau]):
            notch = max(1, peaks[i] / own.stieler(gradients[i], ratio))
            notch /= own.stieler(section * (i % 2), ratio)
            limit = ratio * own.f * own.r_m / (notch + 1 / (1 - ratio * (1 - own.k_r)) - 1)
            cycles = []
            for level, shift, n in blocks:
                mean = swing * shift + steady
                equivalent = own.bar(mean[0] + mean[1], mean[2] + mean[3], 3)
                cycles.append((swing[i] * level, ratio * equivalent, n))
            singles.append(own.single(cycles, limit * (own.k_nl if i < 2 else 1), i >= 2))
        expected = own.bar(singles[0] + singles[1], singles[2] + singles[3], 1)

        bar = NominalStresses(
            np.array([[swing, steady]]),
            *(dict(zip(LOAD_TYPES, values, strict=True)) for values in (peaks, gradients)),
            {"bending": section, "torsion": section},
        )
        settings = Settings(25, own.temperature, overload_case=case, miner_rule=own.rule)
        duties = [Duty("block", [[m + a, 1], [m - a, 1]], n) for a, m, n in blocks]
        found = assess_point(bar, Material("own", **own.material), settings, duties).fatigue
        assert 0.999 < found.utilisation / expected < 1.02
