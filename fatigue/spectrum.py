"""From the counted cycles of one load to its utilisation (FKM 2012, 4.4 and 4.6).

A "channel" is a stress component, a group of components added up within each cycle, or a stress of
the view as a bar. Each has a spectrum of its own. Arrays are (channels, rows, cycles).
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

import numpy as np

from fatigue.concept import Concept, Swing
from fatigue.load_path import Counted
from fatigue.sn_curve import ConsistentMiner, cycle_weight, effective_damage_sum
from fatigue.tensors import combine_bar


@dataclass(frozen=True, eq=False)
class Cycles:
    amplitude: np.ndarray  # signed
    mean: np.ndarray
    ratio: np.ndarray  # σ_a/σ_AK, signed
    bar: np.ndarray  # σ_a/σ_AK and τ_a/τ_AK as in a bar
    gradient: np.ndarray
    shear: np.ndarray  # steady
    count: np.ndarray  # (1, rows, cycles)
    source: np.ndarray  # duty and two steps

    @classmethod
    def of(cls, concept: Concept, swing: Swing, counted: Counted) -> "Cycles":
        """The cycles of a swing (components, rows, 1) that follows the counted signal."""
        amplitude = swing.amplitude * counted.amplitude
        mean = concept.effective_mean(swing.offset + swing.amplitude * counted.mean, swing.shear)
        ratio = amplitude / concept.endurance(np.abs(amplitude), mean, swing.limit, concept.quiet)
        others = (swing.gradient, swing.shear, counted.count[None], counted.source)
        return cls(
            amplitude,
            mean,
            ratio,
            concept.bar_ratios(swing, counted.amplitude, mean),
            *(np.broadcast_to(a, (len(a), *ratio.shape[1:])) for a in others),
        )

    def weighted(self, weight: np.ndarray) -> "Cycles":
        """With the share `weight` (rows,) of their utilisation."""
        share = weight[:, None]
        return replace(
            self, amplitude=share * self.amplitude, ratio=share * self.ratio, bar=share * self.bar
        )

    @classmethod
    def joined(cls, parts: Sequence["Cycles"]) -> "Cycles":
        if len(parts) == 1:
            return parts[0]
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts], -1) for f in fields(cls)))


def channels(concept: Concept, signed: np.ndarray, bar: np.ndarray) -> np.ndarray:
    return np.concatenate([np.abs(signed), concept.add_groups(signed), bar])


def over_cap(concept: Concept, cycles: Cycles) -> np.ndarray:
    """σ_a/σ_BK,max of each channel, or σ_a/σ_BK if the user gives that."""
    cap = concept.quiet("service_amplitude", concept.cap, scale=concept.ratio)
    return channels(concept, cycles.amplitude / cap[:, None, None], 0 * cycles.bar)


@dataclass(frozen=True, eq=False)
class Spectrum:
    """All that the assessment needs to know of a set of cycles."""

    peak: np.ndarray  # the largest σ_a/σ_AK
    top: np.ndarray  # index of that cycle
    total: np.ndarray  # number of cycles, of which small ones count in part
    multiple: np.ndarray  # A after elementary Miner
    capped: np.ndarray  # the largest σ_a/σ_BK,max
    sign: np.ndarray  # of the components in each group's top cycle
    source: np.ndarray  # duty and steps of the most utilised cycle
    miner: ConsistentMiner | None
    families: tuple["Spectrum", ...] = ()
    """Its proportional parts; none if all its cycles keep their components in one proportion."""

    @classmethod
    def of(cls, concept: Concept, cycles: Cycles) -> "Spectrum":
        size = channels(concept, cycles.ratio, cycles.bar)
        top, slope = size.argmax(axis=-1), concept.curve.slope[..., None]
        peak = pick(size, top)
        relative = size / np.maximum(peak, 1e-300)[..., None]
        severity = relative**slope
        total = (cycles.count * cycle_weight(severity, slope)).sum(axis=-1)
        damage = (cycles.count * severity).sum(axis=-1)
        total, damage = np.where(damage > 0, [total, damage], 1.0)
        miner = None
        if concept.consistent and size.shape[-1] > 1:
            miner = ConsistentMiner.of(relative, cycles.count / total[..., None], slope[..., 0])
        lead = top[concept.groups][list(concept.group_of)]
        worst = np.take_along_axis(top, peak[: concept.groups.stop].argmax(axis=0)[None], 0)
        return cls(
            peak,
            top,
            total,
            total / damage,
            over_cap(concept, cycles).max(axis=-1),
            np.sign(pick(cycles.ratio, lead)),
            pick(cycles.source, worst),
            miner,
        )

    def without_bar(self, concept: Concept) -> "Spectrum":
        peak = self.peak.copy()
        peak[concept.groups.stop :] = 0
        families = tuple(family.without_bar(concept) for family in self.families)
        return replace(self, peak=peak, families=families)

    def life_factor(self, concept: Concept, service: Any) -> tuple[np.ndarray, np.ndarray]:
        """K_BK for `service` times the required service, and the A that it rests on."""
        curve, cycles, multiple = concept.curve, self.total * service, self.multiple

        def damage_sum(spectrum_factor: np.ndarray) -> np.ndarray:
            return concept.quiet("damage_sum", effective_damage_sum(spectrum_factor))

        if self.miner and "spectrum_factor" not in concept.quiet.overrides:
            consistent = self.miner.multiple(cycles / curve.knee, curve.slope, damage_sum)
            multiple = np.where(self.peak > 0, np.maximum(multiple, consistent), 1.0)
        multiple = concept.quiet("spectrum_factor", multiple)
        factor = np.exp(np.log(multiple * damage_sum(multiple) * curve.knee / cycles) / curve.slope)
        return concept.quiet("life_factor", np.maximum(factor, curve.floor(cycles))), multiple

    def utilisation(self, concept: Concept, service: Any) -> "Utilisation":
        own, groups = len(concept.names), concept.groups
        worn = concept.safety * self.peak / self.life_factor(concept, service)[0]
        if "service_amplitude" in concept.quiet.overrides:
            worn = concept.safety * self.capped
        limited = np.maximum(worn, concept.safety * self.capped)
        bar = worn[groups.stop :]

        def combined(each: np.ndarray) -> np.ndarray:
            if self.families:
                return np.max([concept.combine(each[groups]), *bar[1:]], axis=0)
            # The guideline's order, Miner's rule first and then a_v, can give more.
            added = np.maximum(each[groups], concept.add_groups(self.sign * each[:own]))
            as_bar = combine_bar(bar[0], bar[1], concept.strength.brittleness) if len(bar) else 0
            return np.maximum(concept.combine(added), as_bar)

        whole = Utilisation(limited[:own], worn[:own].max(0), combined(limited), combined(worn))
        for family in self.families:
            part = family.utilisation(concept, service)
            whole = Utilisation(*whole[:2], *np.maximum(whole[2:], part[2:]))
        return whole


class Utilisation(NamedTuple):
    """With the safety factor."""

    single: np.ndarray  # (components, rows)
    uncapped_single: np.ndarray  # the largest of them without σ_BK,max
    combined: np.ndarray  # a_v
    uncapped: np.ndarray  # a_v without σ_BK,max


def pick(values: np.ndarray, index: np.ndarray) -> np.ndarray:
    """values[..., index] row by row."""
    if values.shape[-1] == 1:
        return values[..., 0]
    return np.take_along_axis(values, index[..., None], -1)[..., 0]


def take_rows(record: Any, rows: np.ndarray) -> Any:
    """A copy of a record of (any, rows, ...) arrays with these rows only."""
    if record is None:
        return record
    if isinstance(record, tuple):
        return tuple(take_rows(part, rows) for part in record)
    if isinstance(record, np.ndarray):
        return record[:, rows]
    parts = {f.name: take_rows(getattr(record, f.name), rows) for f in fields(record)}
    return replace(record, **parts)
