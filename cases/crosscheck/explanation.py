"""Says in plain words, from the numbers, at which link the two paths part and what follows."""

from __future__ import annotations

from collections.abc import Sequence

from cases.crosscheck.hand_path import HandPath
from cases.results.assessment import Assessment
from cases.results.part import Point
from cases.results.records import Comparison
from postproc import digits

AGREEMENT = 0.02
"""Deviation within which hand and FE agree; our own margin. Forces beyond it raise a doubt."""

_LINKS = {
    "reaction": "the reactions",
    "section force": "the section forces",
    "deflection": "the deflection",
    "nominal stress": "the nominal stress",
    "peak stress": "the peak stress",
}


def explain(comparisons: Sequence[Comparison], path: HandPath) -> list[str]:
    """The paragraphs that open the cross-check."""
    by_name = {comparison.name: comparison for comparison in comparisons}
    paragraphs = [" ".join([*_stresses(comparisons, path.causes), path.gap]).strip(), *path.remarks]
    if path.assessed:
        peak, nominal = path.assessed
        if "Life" in by_name:
            utilisation, life = by_name["Fatigue utilisation"], by_name["Life"]
            paragraphs.append(_fatigue(utilisation, life, nominal, peak.fatigue))
        paragraphs.append(_static(by_name["Static utilisation"], nominal, peak.static.local))
    if whole := by_name.get("Utilisation of the whole part"):
        paragraphs.append(
            f"The part is more utilised elsewhere than at the place compared. FE finds "
            f"{whole.fem:.3g} at {whole.note.removeprefix('FE at ')}"
        )
    unsafe = [c.name[0].lower() + c.name[1:] for c in comparisons if c.hand_unsafe]
    if unsafe:
        paragraphs.append(f"The hand calculation is on the unsafe side for: {', '.join(unsafe)}.")
    return [paragraph for paragraph in paragraphs if paragraph]


def _stresses(comparisons: Sequence[Comparison], causes: Sequence[str]) -> list[str]:
    agreed, parted, within = [], [], 0.0
    for link, words in _LINKS.items():
        own = [c for c in comparisons if c.link == link and c.deviation is not None]
        if not own:
            continue
        worst = own[0] if link == "peak stress" else max(own, key=lambda c: abs(c.deviation or 0.0))
        if abs(worst.deviation or 0.0) <= AGREEMENT:
            agreed.append(words)
            within = max(within, abs(worst.deviation or 0.0))
        else:
            parted.append(worst)
    sentences = []
    if agreed:
        listed = " and ".join(filter(None, (", ".join(agreed[:-1]), agreed[-1])))
        sentences.append(f"Hand and FE agree on {listed}, within {max(within, 0.001) * 100:.1f} %.")
    for index, each in enumerate(parted):
        opening = "They also differ at" if index else "The paths part at"
        detail = "" if each.name.lower() in _LINKS[each.link] else f" ({each.name.lower()})"
        sentences.append(f"{opening} {_LINKS[each.link]}{detail}: {_figures(each)}.")
        if each.link == "peak stress":
            sentences += causes
    return sentences


def _figures(comparison: Comparison) -> str:
    hand, fem = comparison.hand or 0.0, comparison.fem or 0.0
    unit = f" {comparison.unit}".rstrip()
    text = f"{_number(hand)}{unit} by hand and {_number(fem)}{unit} from FE"
    if not hand:
        return text
    ratio = fem / hand - 1
    return f"{text}, {abs(ratio) * 100:.1f} % {'more' if ratio > 0 else 'less'}"


def _number(value: float) -> str:
    return (f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}").replace("-", "−")


def _leading(assessment: Assessment, key: str, shares: str) -> float:
    """A factor's value for the component that is most utilised."""
    values = [value or 0.0 for value in assessment.factor(key).values]
    weights = [abs(w or 0.0) for f in assessment.factors if f.key == shares for w in f.values]
    return values[weights.index(max(weights))] if len(weights) == len(values) else values[0]


def _fatigue(utilisation: Comparison, life: Comparison, nominal: Assessment, point: Point) -> str:
    text = f"The fatigue utilisation is {_figures(utilisation)}."
    both = nominal, point.local
    if all(any(f.key == "support_number" for f in each.factors) for each in both):
        by_hand, by_fe = (_leading(each, "support_number", "fatigue_components") for each in both)
        text += (
            f" Besides the peak stress, the support number enters ({by_hand:.3f} by hand, "
            f"{by_fe:.3f} from FE's gradient), and so do roughness, mean stress and the second "
            "principal stress, which the two methods treat differently."
        )
    if life.hand is None and life.fem is None:
        return f"{text} Life is unlimited on both paths."
    hand, fem = (f"{n:,.0f} cycles" if n else digits.life(n) for n in (life.hand, life.fem))
    if 0 in (life.hand, life.fem):
        return (
            f"{text} Life is {hand} by hand and {fem} from FE: FKM gives no life above the "
            "largest amplitude that it allows."
        )
    if (utilisation.deviation or 0.0) * (life.deviation or 0.0) > 0:
        return (
            f"{text} Life differs the other way, {hand} by hand and {fem} from FE: the two methods "
            "differ in their mean stresses and in their cap on the amplitude."
        )
    return (
        f"{text} Life magnifies the difference, since it goes with a high power of the stress: "
        f"{hand} by hand and {fem} from FE."
    )


def _static(utilisation: Comparison, nominal: Assessment, local: Assessment) -> str:
    text = f"The static utilisation is {_figures(utilisation)}."
    if abs(utilisation.deviation or 0.0) <= AGREEMENT:
        return text
    keys = "plastic_support_number", "static_components"
    by_hand, by_fe = _leading(nominal, *keys), _leading(local, *keys)
    text += (
        f" The nominal method leaves out the peak and allows a plastic reserve of {by_hand:.3g}; "
        f"the local one takes the peak with a reserve of {by_fe:.3g}."
    )
    if by_fe == 1:
        text += " That is first yield at one point; a limit load is sought only where it decides."
    return text
