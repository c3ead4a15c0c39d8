"""The chain of each stress component at one point, written to the ledger. MPa."""

import numpy as np

from fatigue import diagrams
from fatigue.bar import BAR_NAMES, BarStrength
from fatigue.concept import Concept
from fatigue.factors import Confirmation
from fatigue.ledger import Ledger
from fatigue.local import LocalConcept
from fatigue.multiaxial import EQUIVALENT_MEAN, PLANE, PROPORTIONAL, SUM
from fatigue.rating import FIXES_LIFE, Rating, solve_life
from fatigue.results import ComponentResult
from fatigue.sn_curve import effective_damage_sum
from fatigue.spectrum import Cycles, Spectrum, pick, take_rows
from fatigue.support import LARGEST_GRADIENT

VISIBLE = 1.0005
"""A smaller ratio does not show in a printed utilisation."""


def record_components(
    concept: Concept,
    node: int,
    method: int,
    cycles: Cycles,
    spectrum: Spectrum,
    required: float,
    ledger: Ledger,
) -> tuple[ComponentResult, ...]:
    """Repeat the chain for each component's most utilised cycle."""
    own = len(concept.names)
    amplitude, mean, gradient = (
        pick(values, spectrum.top[:own])[..., None]
        for values in (cycles.amplitude, cycles.mean, cycles.gradient)
    )
    largest = np.abs(amplitude).max()
    # Either step can be called the first, so the largest amplitude is shown as positive.
    amplitude = amplitude * np.sign(amplitude.flat[np.abs(amplitude).argmax()])
    text = {SUM: "of the leading independent load", PLANE: "on the critical plane"}.get(
        method, "of the most utilised cycle"
    )
    standing: Confirmation | None = (
        None if method in (PROPORTIONAL, EQUIVALENT_MEAN) else "own-rule"
    )
    ledger("stress_amplitude", amplitude, text, confirmation=standing)
    if ledger.nominal:
        text = "equivalent mean stress"
    elif method == EQUIVALENT_MEAN:
        text = "σ_m + σ_m,v − abs(σ_m), with the equivalent mean stress σ_m,v of the steady shear"
        standing = "own-rule"
    ledger("mean_stress", mean, text, confirmation=standing)
    limit = concept.fatigue_limit(np.array([node]), gradient, ledger)
    endurance = concept.endurance(np.abs(amplitude), mean, limit, ledger).ravel()
    factor = _life_factor(concept, cycles, spectrum, slice(own), ledger)
    allowed = ledger(
        "service_amplitude",
        np.minimum(concept.quiet("life_factor", factor) * endurance, concept.cap),
        "min({K_BK}·{σ_AK}, {σ_BK,max})",
        scale=concept.ratio,
    )
    amplitude, mean, limit = amplitude.ravel(), mean.ravel(), limit.ravel()
    single = spectrum.utilisation(concept, 1.0).single[:, 0]
    plain = np.isclose(single, np.abs(amplitude) * concept.safety / allowed)
    ledger(
        "fatigue_components",
        np.copysign(single, amplitude),
        ("σ_a·j_D/σ_BK,max of another cycle", "{σ_a}·{j_D}/{σ_BK}"),
        branch=lambda: plain.astype(int),
    )
    relevant = np.abs(amplitude) > 0.2 * largest
    if np.any(relevant & (gradient.ravel() > LARGEST_GRADIENT)):
        ledger.warn(
            "The related stress gradient exceeds the guideline's 100/mm; the point is probably "
            "singular. The support number for 100/mm is used."
        )
    if np.any(relevant & (spectrum.multiple[:own, 0] > 1 + 1e-6)):
        ledger.relies_on("K_BK of a spectrum, converted to one stress ratio", "life_factor")
    lives = _component_lives(concept, spectrum) * required
    return tuple(
        ComponentResult(
            name=name,
            amplitude=float(amplitude[i]) + 0.0,
            mean=float(mean[i]) + 0.0,
            endurance_amplitude=float(endurance[i]),
            utilisation=float(single[i]),
            life_cycles=float(lives[i]),
            haigh_line=diagrams.haigh_line(
                limit[i], concept.sensitivity[i], mean[i], concept.is_shear[i]
            ),
            sn_line=diagrams.sn_line(
                concept.curve, i, endurance[i], concept.cap[i], spectrum.total[i, 0]
            ),
            spectrum=diagrams.spectrum_line(
                np.abs(cycles.ratio[i, 0]) * endurance[i], cycles.count[0, 0]
            ),
        )
        for i, name in enumerate(concept.names)
    )


def _life_factor(
    concept: Concept, cycles: Cycles, spectrum: Spectrum, channels: slice, ledger: Ledger
) -> np.ndarray:
    """Record K_BK of these channels."""
    factor, multiple = (each[channels, 0] for each in spectrum.life_factor(concept, 1.0))
    stressed, total = spectrum.peak[channels, 0] > 0, spectrum.total[channels, 0]
    reduced = np.any(VISIBLE * total[stressed] < cycles.count.sum())
    small = ", those below 1/8 of the largest by their damage at 1/8"
    ledger(
        "counted_cycles",
        np.where(stressed, total, 0),
        "rainflow count" + small * bool(reduced),
        confirmation="own-rule" if reduced else None,
    )
    rule = "consistent Miner" if spectrum.miner else "N/Σ n_i·(σ_a,i/σ_a)^k, elementary Miner"
    ledger("spectrum_factor", multiple, rule)
    ledger("damage_sum", effective_damage_sum(multiple), "min(1, max(0.3, 2/{A}^0.25))")
    floor = np.broadcast_to(concept.curve.floor(spectrum.total), spectrum.total.shape)
    return ledger(
        "life_factor",
        np.where(stressed, factor, 1.0),
        ("max({K_BK,min}, ({A}·{D_m}·{N_D}/{N})^(1/{k}))", "no amplitude"),
        {"K_BK,min": floor[channels]},
        branch=lambda: (~stressed).astype(int),
        confirmation="unconfirmed" if multiple.max() > 1 + 1e-6 else None,
    )


def record_as_bar(
    concept: LocalConcept, node: int, cycles: Cycles, spectrum: Spectrum, ledger: Ledger
) -> np.ndarray:
    """Record the chain of the view as a bar for its worst cycle, and return a_σ and a_τ."""
    own, channels = ledger.for_components(BAR_NAMES), slice(concept.groups.stop, None)
    top = np.broadcast_to(spectrum.top[-1], (3, 1))
    amplitude, mean, gradient = (
        pick(values, top)[..., None] for values in (cycles.amplitude, cycles.mean, cycles.gradient)
    )
    bar = BarStrength(concept.strength, concept.surface, own)
    limit = bar.limit(np.array([node]), amplitude, gradient, own)
    bar.ratios(amplitude, 1.0, mean, limit, own)
    single = concept.safety * spectrum.peak[channels, 0]
    single /= _life_factor(concept, cycles, spectrum, channels, own)
    text = "w·σ_a·j_D/(K_BK·σ_AK), each in its worst cycle"
    own("fatigue_components", single, text, confirmation="own-rule")
    ledger.add_as_bar(own)
    return single


def _component_lives(concept: Concept, spectrum: Spectrum) -> np.ndarray:
    copies = take_rows(spectrum, np.zeros(len(concept.names), dtype=np.intp))

    def utilisation(service: np.ndarray | float) -> np.ndarray:
        return copies.utilisation(concept, service).single.diagonal()

    if FIXES_LIFE & concept.quiet.overrides.keys():
        return 1.0 * (utilisation(1.0) <= 1)
    low, high = Rating(concept, (), [copies]).service_range()
    return np.where(utilisation(high) > 1, solve_life(utilisation, low, high), np.inf)
