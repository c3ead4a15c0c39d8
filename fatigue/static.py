"""Static assessment (FKM 2012, chapters 1 and 3): the worst step at every node. MPa."""

import numpy as np

from fatigue.ledger import Ledger
from fatigue.load_path import outer_steps
from fatigue.nominal import BAR_FORMULA, by_load_type
from fatigue.strength import Strength, plastic_support, section_support, yields_at_notches
from fatigue.stresses import LocalStresses, NominalStresses
from fatigue.tensors import INVARIANT_AXES, combine_bar, combine_principal, principal_axes

HYDROSTATIC_LIMIT = 4 / 3
_BLOCK = 200_000  # node-steps held at once


def worst_steps(
    stresses: LocalStresses | NominalStresses,
    nodes: np.ndarray,
    factors: np.ndarray,
    strength: Strength,
    safety: float,
    ledger: Ledger,
) -> tuple[np.ndarray, np.ndarray]:
    """The highest utilisation of each node and its row in `factors`."""
    rows, quiet = outer_steps(factors), ledger.silent()
    stress, worst = stresses.stress[nodes], np.empty(len(nodes), dtype=np.intp)
    outer = factors[rows]
    size = max(1, _BLOCK // len(rows))
    products = _load_products(outer) if isinstance(stresses, LocalStresses) else outer
    for start in range(0, len(nodes), size):
        block = stress[start : start + size]
        if isinstance(stresses, LocalStresses):
            found = _worst_local(block, outer, products, strength, quiet)
        else:
            found = _nominal(outer @ block, stresses, strength, safety, quiet).argmax(axis=1)
        worst[start : start + size] = rows[found]
    state = factors[worst, None] @ stress
    if isinstance(stresses, LocalStresses):
        return _local(state[:, 0], strength, safety, ledger), worst
    return _nominal(state, stresses, strength, safety, ledger)[:, 0], worst


def first_yield_stress(principal: np.ndarray) -> np.ndarray:
    """Of (3, ...) principal stresses: the stress by which K_p is counted, which is von Mises'.

    A place that is pressed from all sides meets the limit on hydrostatic stress first, so that
    counts there. It cannot break before the part collapses. This is our own rule.
    """
    pressure = -principal.mean(axis=0)
    return np.maximum(combine_principal(principal, 0.0), pressure / HYDROSTATIC_LIMIT)


def _load_products(factors: np.ndarray) -> np.ndarray:
    left, right = np.triu_indices(factors.shape[1])
    return (factors[:, left] * factors[:, right] * np.where(left == right, 1, 2)).T


def _worst_local(
    stress: np.ndarray,
    factors: np.ndarray,
    products: np.ndarray,
    strength: Strength,
    ledger: Ledger,
) -> np.ndarray:
    """Find the step by von Mises, a quadratic form in the loads, then try those that could win."""
    coordinates = stress @ INVARIANT_AXES
    deviator, every = coordinates[..., :5], np.arange(len(stress))
    left, right = np.triu_indices(factors.shape[1])
    squared = (deviator @ deviator.transpose(0, 2, 1))[:, left, right] @ products
    best = squared.argmax(axis=1)
    support = plastic_support(strength, np.array([0.0, 10.0]), ledger, np.array(np.inf))
    if not strength.brittleness and support[0] == support[1] and not stress[..., 2].any():
        return best

    def exact(node: np.ndarray, step: np.ndarray) -> np.ndarray:
        return _local((factors[step, None] @ stress[node])[:, 0], strength, 1.0, ledger)

    mises, hydrostatic = np.sqrt(np.maximum(squared, 0)), np.abs(coordinates[..., 5] @ factors.T)
    bound = mises + strength.brittleness * np.maximum(hydrostatic - mises / 3, 0)
    bound = np.maximum(bound, hydrostatic / HYDROSTATIC_LIMIT)
    weakest = ledger("static_strength", strength.yielding * support.min())
    found = np.zeros_like(bound)
    found[every, best] = reached = exact(every, best)
    node, step = np.nonzero(bound > (1 + 1e-9) * weakest * reached[:, None])
    found[node, step] = exact(node, step)
    return found.argmax(axis=1)


def _local(state: np.ndarray, strength: Strength, safety: float, ledger: Ledger) -> np.ndarray:
    """a_SK = σ_v·j_ges/(R_p·n_pl) for (n, 6) stresses."""
    principal = ledger("static_stress", principal_axes(state)[0], "principal stresses")
    hydrostatic = principal.mean(axis=0)
    terms = {f"σ_{i + 1}": value for i, value in enumerate(principal)}
    equivalent = ledger(
        "equivalent_stress",
        combine_principal(principal, strength.brittleness),
        "{q}·abs({σ_1}) + (1 − {q})"
        "·√((({σ_1} − {σ_2})^2 + ({σ_2} − {σ_3})^2 + ({σ_3} − {σ_1})^2)/2)",
        terms,
    )
    multiaxiality = ledger(
        "multiaxiality",
        hydrostatic / np.maximum(equivalent, 1e-9),
        "({σ_1} + {σ_2} + {σ_3})/(3·{σ_v})",
        terms,
    )
    support = plastic_support(strength, multiaxiality, ledger, first_yield_stress(principal))
    allowed = ledger("static_strength", strength.yielding * support, "{R_p}·{n_pl}")
    triaxial = np.abs(hydrostatic) / HYDROSTATIC_LIMIT
    if np.any((triaxial > equivalent) & (triaxial >= equivalent.max(initial=0))):
        ledger.relies_on("the limit on hydrostatic stress where |h| exceeds 4/3")
    return ledger(
        "static_utilisation",
        np.maximum(equivalent, triaxial) * safety / allowed,
        ("{σ_v}·{j_ges}/{σ_SK}", "0.75·abs({σ_H})·{j_ges}/{σ_SK}"),
        {"σ_H": hydrostatic},
        branch=lambda: (triaxial > equivalent).astype(int),
    )


def _nominal(
    state: np.ndarray, stresses: NominalStresses, strength: Strength, safety: float, ledger: Ledger
) -> np.ndarray:
    """The largest of a_v and the single load types, for (..., 4) stresses.

    K_t counts only where the material cannot yield the peak away.
    """
    ratio = np.repeat([1.0, strength.material.constants.shear_ratio], 2)
    peak = np.maximum(
        *(by_load_type(k, 1) for k in (stresses.stress_concentration, stresses.notch_factor))
    )
    yields = yields_at_notches(strength)
    if not yields and "stress_concentration" in ledger.overrides:
        peak = ledger("stress_concentration", peak)
    if not yields and peak.max() > 1:
        ledger.relies_on("K_t counts statically at less than 6 % elongation (castings: 8 %)")
        state = ledger("static_stress", state * peak, "nominal stresses times K_t: low ductility")
    else:
        ledger("static_stress", state, "nominal stresses")
    support = section_support(strength, by_load_type(stresses.plastic_notch_factor, 1), ledger)
    allowed = ledger(
        "static_strength",
        ratio * strength.yielding * support,
        "{f}·{R_p}·{n_pl}",
        {"f": ratio},
        scale=ratio,
    )
    single = ledger("static_components", state * safety / allowed, "{σ}·{j_ges}/{σ_SK}")
    single = np.moveaxis(single, -1, 0)
    combined = combine_bar(single[0] + single[1], single[2] + single[3], strength.brittleness)
    largest = np.abs(single).max(axis=0)
    if yields and strength.material.elongation is None:
        brittle = np.moveaxis(state * peak * safety / (ratio * strength.yielding), -1, 0)
        if np.any(combine_bar(brittle[0] + brittle[1], brittle[2] + brittle[3], 0) > 1):
            ledger.doubt(
                "The notch holds statically only if the steel can yield, but no elongation is "
                "given. Give material.elongation."
            )
    return ledger(
        "static_utilisation",
        np.maximum(combined, largest),
        (BAR_FORMULA, "max(abs({a_1}), abs({a_2}), abs({a_3}), abs({a_4}))"),
        {f"a_{i + 1}": value for i, value in enumerate(single)},
        branch=lambda: (largest > combined).astype(int),
    )
