"""The fatigue result of one point, with the governing method's chain written to the ledger."""

from collections.abc import Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from fatigue.component_chain import VISIBLE, record_as_bar, record_components
from fatigue.concept import Concept
from fatigue.duty import Duty
from fatigue.factors import Confirmation
from fatigue.ledger import Ledger
from fatigue.load_path import LoadPath
from fatigue.local import LocalConcept
from fatigue.multiaxial import EQUIVALENT_MEAN, PAIR, PLANE, PROPORTIONAL, SUM, Outcome
from fatigue.rating import FIXES_LIFE, Rating
from fatigue.results import METHODS, ComponentResult, PointFatigue
from fatigue.sn_curve import LOW_CYCLE_LIMIT
from fatigue.spectrum import Cycles, Spectrum, take_rows
from fatigue.sum_rule import SumRule
from fatigue.tensors import combine_bar

_WORTH_A_WORD = 1.02
_BAR_FORMULA = "{q}·({a_σ} + √({a_σ}^2 + 4·{a_τ}^2))/2 + (1 − {q})·√({a_σ}^2 + {a_τ}^2)"


def explain(
    concept: Concept,
    node: int,
    duties: Sequence[Duty],
    outcome: Outcome,
    ratings: list[tuple[int, Rating]],
    guideline: float,
    ledger: Ledger,
) -> PointFatigue:
    method, required = int(outcome.method[0]), sum(duty.repeats for duty in duties)
    values = [(key, rating, rating.utilisation()[0]) for key, rating in ratings]
    _, rating, each = max((v for v in values if v[0] == method), key=lambda v: v[2].max())
    row = each.argmax(axis=0, keepdims=True)
    spectra = [take_rows(spectrum, row) for spectrum in rating.spectra]
    loads = [spectrum.utilisation(concept, 1.0) for spectrum in spectra]
    shares = [float(load.uncapped[0]) for load in loads]
    alone = [max(load.combined[0], load.single.max()) for load in loads]
    summed = method == SUM and sum(shares) >= max(alone)
    leader = int(np.argmax(shares if summed else alone))
    cycles, spectrum = take_rows(rating.cycles[leader], row), spectra[leader]
    components = record_components(concept, node, method, cycles, spectrum, required, ledger)
    leading = shares[leader] if summed else float(loads[leader].combined[0])
    formula = _leading_formula(concept, node, components, cycles, spectrum, leading, ledger)
    own = method in (PAIR, PLANE, EQUIVALENT_MEAN) or outcome.utilisation[0] > VISIBLE * guideline
    _record_totals(formula, leading, sum(shares) if summed else None, outcome, own, ledger)
    methods: dict[str, float] = {}
    for key, _, each in values:
        methods[METHODS[key]] = max(methods.get(METHODS[key], 0), float(each.max()))
    if METHODS[SUM] not in methods:
        methods[METHODS[PROPORTIONAL]] = guideline
    if outcome.utilisation[0] > VISIBLE * guideline:
        rule = "sum of the a_v" if METHODS[SUM] in methods else "proportional stresses"
        text = f"{rule}: principal stresses, with the mean stress along their axes"
        ledger("guideline_utilisation", guideline, text)
    if outcome.utilisation[0] > VISIBLE * outcome.proven[0]:
        ledger("proven_utilisation", outcome.proven[0], "the worst pair of steps or plane")

    life = float(outcome.life[0])
    _warn_of_short_life(life * spectrum.total.max(), float(outcome.utilisation[0]), ledger)
    warn_rotating(outcome, 0, ledger)
    duty, first, second = outcome.source[:, 0].tolist()
    return PointFatigue(
        utilisation=float(outcome.utilisation[0]),
        combined=float(outcome.combined[0]),
        life_cycles=life * required,
        damage=1 / life if life else np.inf,
        duty=duty,
        steps=(first, second),
        duty_name=duties[duty].name,
        step_names=(duties[duty].step_name(first), duties[duty].step_name(second)),
        method=METHODS[method],
        methods=methods,
        rotating_axes=bool(outcome.rotating[0]),
        safety_factor=concept.safety,
        components=components,
        proven_utilisation=float(outcome.proven[0]),
        proven_life_cycles=float(outcome.proven_life[0]) * required,
    )


def _warn_of_short_life(cycles: float, utilisation: float, ledger: Ledger) -> None:
    if FIXES_LIFE & ledger.overrides.keys():
        return
    if cycles == 0:
        ledger.warn("The amplitude exceeds σ_BK,max, so the life is outside the method.")
    elif cycles < LOW_CYCLE_LIMIT:
        text = "The life is below 10,000 cycles, where the guideline is not valid."
        if utilisation > 1:
            ledger.warn(text)
        else:
            ledger.doubt(f"{text} Lower the stress, or assess the part by its local strain.")


def warn_rotating(outcome: Outcome, node: int, ledger: Ledger) -> None:
    if not outcome.rotating[node]:
        return
    if outcome.method[node] == SUM:
        ledger.relies_on("the sum of the utilisations for non-proportional stresses (safe side)")
    elif outcome.method[node] == PLANE:
        ledger.warn("The principal axes rotate, and our critical plane exceeds FKM's sum rule.")
    elif outcome.method[node] == EQUIVALENT_MEAN:
        ledger.warn(
            "The mean stress has other principal axes than the amplitude. We count its shear as "
            "in the equivalent mean stress of a bar, which is stricter than FKM's rule for solids."
        )


def guideline_utilisation(concept: Concept, paths: list[LoadPath], nodes: np.ndarray) -> float:
    """Without the steady shear, the view as a bar, the pair of steps and the planes."""
    if isinstance(concept, LocalConcept):
        concept = copy(concept)
        concept.own_rules = False
    return float(SumRule(concept, paths, nodes, coarse=False).rating.utilisation()[0][0])


class _Formula(NamedTuple):
    text: str
    terms: dict[str, float]
    own_rule: bool


def _leading_formula(
    concept: Concept,
    node: int,
    components: Sequence[ComponentResult],
    cycles: Cycles,
    spectrum: Spectrum,
    combined: float,
    ledger: Ledger,
) -> _Formula:
    """How the leading load's a_v came about."""
    signed = np.array([np.copysign(part.utilisation, part.amplitude) for part in components])
    terms = {f"a_{i + 1}": value for i, value in enumerate(signed)} | {"a_max": abs(signed).max()}
    first, second = sorted(np.abs(signed))[:-3:-1]
    if not ledger.nominal and signed.min() < -0.1 * first and second > 0.1 * first:
        ledger.relies_on("principal stresses in antiphase combine with opposite signs (safe side)")
    if np.isclose(concept.combine(concept.add_groups(signed)), combined, rtol=1e-4):
        return _Formula(concept.combined_formula, terms, False)
    without_bar = spectrum.without_bar(concept).utilisation(concept, 1.0).combined[0]
    if isinstance(concept, LocalConcept) and combined > VISIBLE * without_bar:
        normal, shear = record_as_bar(concept, node, cycles, spectrum, ledger)
        if combined > _WORTH_A_WORD * without_bar:
            ledger.warn(
                "The stress is partly shear, so we also apply the guideline's rule for bars, with "
                "the S-N curve and the Haigh line of shear. It is the stricter here."
            )
        if np.isclose(combine_bar(normal, shear, concept.strength.brittleness), combined):
            return _Formula(_BAR_FORMULA, terms | {"a_σ": normal, "a_τ": shear}, True)
        return _Formula("as a bar, for the duties that are nearly proportional", terms, True)
    if VISIBLE * combined < without_bar:
        return _Formula("as for a single load, but without σ_BK,max", terms, False)
    text = "the larger of combining the components before and after Miner's rule"
    return _Formula(text, terms, True)


def _record_totals(
    formula: _Formula,
    leading: float,
    total: float | None,
    outcome: Outcome,
    own_rule: bool,
    ledger: Ledger,
) -> None:
    """`total` is the sum of the loads' a_v, where that governs."""
    text, terms = formula.text, formula.terms
    standing: Confirmation | None = "own-rule" if formula.own_rule else None
    if total is not None:
        ledger("leading_combined", leading, text, terms, confirmation=standing)
        ledger("other_combined", total - leading, "Σ a_v of the other independent loads")
        text, standing = "{a_v,1} + {a_v,2}", "unconfirmed"
    if not np.isclose(leading if total is None else total, outcome.combined[0]):
        text = "the largest a_v of all methods"
    standing = "own-rule" if own_rule else standing
    ledger("fatigue_combined", outcome.combined[0], text, terms, confirmation=standing)
    text = "max({a_v}, {a_max})"
    if outcome.utilisation[0] > VISIBLE * max(outcome.combined[0], terms["a_max"]):
        text = "σ_a·j_D/σ_BK,max of the widest pair of steps"
    ledger("fatigue_utilisation", outcome.utilisation[0], text, terms, confirmation=standing)
