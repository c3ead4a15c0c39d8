"""The modes of one mesh under many load states, from as few eigenproblems as will do.

μ = 1 / λ is the largest eigenvalue of a matrix that is linear in the loads. So it is convex, and
a state that is Σ c_i × state_i with all c_i ≥ 0 has μ ≤ Σ c_i μ_i.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from geometry.mesh import Floats
from solver.buckling.lanczos import Spectrum
from solver.buckling.mirrors import Family
from solver.buckling.model import BucklingModel, SpectrumOf
from solver.buckling.modes import Mode, ModeReader

ALWAYS_SOLVED = 8
"""So many outer states are solved although they cannot have the lowest factor, since a higher
factor at a higher stress may govern."""

MOST_SOLVED = 60

_ALIKE = 1.02
"""A further state is solved only if it could be this much worse than the worst so far."""


def search(
    model: BucklingModel,
    states: Floats,
    ceilings: Mapping[Family, float],
    strengths: Mapping[int, float],
) -> Iterator[tuple[Family, float, list[tuple[Mode, Floats]]]]:
    """For each family: a factor that no state falls below, and its modes below the ceiling."""
    reader = ModeReader(model, strengths)
    for family in dict.fromkeys([Family(), *ceilings]):
        with model.family(family) as spectrum_of:
            if family not in ceilings:
                continue
            spectra, bound = solve_states(spectrum_of, states, 1 / ceilings[family])
        shapes = [
            (vector.reshape(-1, 3), float(1 / value), state)
            for state, spectrum in spectra.items()
            for value, vector in zip(spectrum.values, spectrum.vectors, strict=True)
        ]
        modes = [(reader.read(u, factor, states[i], i, family), u) for u, factor, i in shapes]
        yield family, 1 / bound, modes


def solve_states(
    spectrum_of: SpectrumOf, states: Floats, floor: float
) -> tuple[dict[int, Spectrum], float]:
    """The spectra of those (states, loads) rows that matter, and a bound on μ for all."""
    scaled = states / np.maximum(np.abs(states).max(axis=0), np.finfo(float).tiny)
    known, bounds = list[Floats](), list[float]()
    spectra, worst, overall = dict[int, Spectrum](), 0.0, 1e-3 * floor
    # Bounds only fall as more is known, so a stale one need be renewed only when its turn comes.
    queue = [
        (-np.inf, -np.abs(row).sum(), index, 0) for index, row in enumerate(scaled) if row.any()
    ]
    heapq.heapify(queue)
    while queue:
        negative, size, index, age = heapq.heappop(queue)
        if age < len(spectra):
            renewed = _cheapest_mixture(known, bounds, scaled[index])
            heapq.heappush(queue, (-renewed, size, index, len(spectra)))
            continue
        settled = len(spectra) >= ALWAYS_SOLVED and -negative <= _ALIKE * worst
        if -negative <= floor or settled or len(spectra) >= MOST_SOLVED + states.shape[1]:
            return spectra, max(overall, -negative)
        if _cheapest_mixture(known[::2], [1.0] * len(spectra), scaled[index]) <= 1 + 1e-9:
            continue  # It lies between states that are solved, or is a share of one.
        spectra[index] = spectrum = spectrum_of(states[index], floor)
        known += [scaled[index], -scaled[index]]
        bounds += [spectrum.bound, spectrum.reversed_bound]
        worst, overall = max(worst, *spectrum.values[:1], 0.0), max(overall, spectrum.bound)
    return spectra, overall


def _cheapest_mixture(known: Sequence[Floats], prices: Sequence[float], state: Floats) -> float:
    """The least Σ c_i price_i with Σ c_i known_i = state and c ≥ 0; infinite if there is none."""
    usable = np.isfinite(prices)
    if not usable.any():
        return np.inf
    if len(state) == 1:  # Importing the solver would take a tenth of a small run.
        amounts = state[0] / np.ravel(known)
        return float((amounts * prices)[amounts > 0].min(initial=np.inf))
    from scipy.optimize import linprog

    costs = np.array(prices)[usable]
    found = linprog(costs / costs.min(), A_eq=np.array(known)[usable].T, b_eq=state)
    return float(found.fun * costs.min()) if found.status == 0 else np.inf
