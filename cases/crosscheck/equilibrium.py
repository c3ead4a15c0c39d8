"""The statics of one step, written out, and compared with FE."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import numpy as np

from cases.part.loading import LoadState
from cases.part.solved import SolvedPart
from cases.results.chapter import Chapter
from cases.results.records import Cell, Comparison, Section, Table
from cases.results.working import compare, to_calculations
from geometry.mesh import Floats
from handcalc.check import Calculation, Given, derive
from postproc.free_body import Acting
from solver.problem import Hydrostatic, Pressure, Rotation
from solver.wrenches import moved

UNITS = ("N",) * 3 + ("N·mm",) * 3
HEADINGS = tuple(f"{kind}_{axis}" for kind in "FM" for axis in "xyz")
COLUMNS = tuple(f"{name} ({unit})" for name, unit in zip(HEADINGS, UNITS, strict=True))
SECTION_FORCES = {
    "N": "Normal force", "V_y": "Shear force along y", "V_z": "Shear force along z",
    "T": "Torque", "M_y": "Bending moment about y", "M_z": "Bending moment about z",
}  # fmt: skip

_IN_PART = " Only the components that equilibrium fixes."
_MOST_REACTIONS = 3
_ROUND_OFF = 2e-6
_WORTH_COMPARING = 0.005
"""Share of the largest force on the part from which a reaction is compared; our own margin."""

_Term = tuple[int, str, int | None]
"""A component of a wrench, its sign in a sum, and the axis of its lever arm, if it has one."""


@dataclass(frozen=True, eq=False)
class _Item:
    label: str
    at: Floats
    wrench: Floats

    def row(self, name: str, origin: str, wrench: Floats) -> tuple[Cell, ...]:
        return self.label, name, origin, *self.at.tolist(), *cells(wrench)


class WrittenStatics:
    """The free body of one state as lines of working. Loads are numbered; supports have letters."""

    def __init__(self, solved: SolvedPart, state: LoadState) -> None:
        statics, body = self.statics, self.body = solved.statics, solved.free_body(state)
        loads = [each for each in body.active if each in statics.applied]
        sizes = [np.abs(body.wrench(each) / statics.lever).max() for each in statics.acting]
        # A load that balances itself has no resultant, but its round-off has one.
        for each in loads:
            if isinstance(each.source, Pressure | Hydrostatic | Rotation):
                sizes.append(0.1 * np.abs(body.strengths[each] * each.patterns[:, 0, :3]).sum())
        sizes.append(0.01 * solved.pressing_force(state))  # So has a preload or a fit.
        self.scale = float(max(sizes, default=0.0))
        self.labels: dict[Acting, str] = {each: str(i) for i, each in enumerate(loads, 1)}
        for index, each in enumerate(statics.supports):
            self.labels[each] = chr(ord("A") + index) if index < 26 else f"S{index + 1}"

    def tidy(self, wrench: Floats) -> Floats:
        """With zeros for round-off."""
        return np.where(np.abs(wrench) > _ROUND_OFF * self.scale * self.statics.lever, wrench, 0.0)

    def item(self, acting: Acting) -> _Item:
        centre = acting.spread.centre
        centre = np.where(np.abs(centre) > _ROUND_OFF * self.statics.size, centre, 0.0)
        return _Item(self.labels[acting], centre, self.tidy(self.body.wrench(acting)))

    def section_lines(self, centroid: Floats) -> dict[str, Calculation]:
        """The section forces on a plane across x, as sums over what acts beyond it."""
        items = []
        for acting, label in self.labels.items():
            at = acting.centre_ahead(centroid)
            wrench = moved(self.body.ahead(acting, centroid[None])[0], at - centroid)
            items.append(_Item(label, at, self.tidy(wrench)))
        source = (
            "All that acts beyond the section, with its arm Δ from the centroid; of a load that "
            "the section divides, the part beyond"
        )
        lines = {}
        for component, (symbol, name) in enumerate(SECTION_FORCES.items()):
            text, inputs = self._sum(component, centroid, items)
            equation = f"{symbol} = {text}"
            lines[symbol] = derive(name, equation, UNITS[component], inputs, source=source)
        return lines

    def reaction_lines(self) -> list[Calculation]:
        """Each reaction from an equation in which it is the only unknown, while there is one."""
        items = {acting: self.item(acting) for acting in self.labels}
        left = [
            (support, int(component))
            for support in self.statics.supports
            for component in np.flatnonzero(self.statics.determinate(support))
            if items[support].wrench[component]
        ]
        lines: list[Calculation] = []
        while equation := self._with_one_unknown(items, left):
            component, pole, support, (wanted, sign, arm) = equation
            about = items[pole].at
            item = items[support]
            others = [each for each in items.values() if each is not item]
            rest = _Item(item.label, item.at, np.where(np.arange(6) == wanted, 0.0, item.wrench))
            text, inputs = self._sum(component, about, [*others, rest])
            formula = f"{'−' if sign == '+' else ''}({text})"
            if arm is not None:
                name = f"Δ{'xyz'[arm]}_{item.label}"
                formula, inputs[name] = f"{formula} / {name}", (item.at[arm] - about[arm], "mm")
            through = f' about "{pole.name}"' if component >= 3 else ""
            title = f'Reaction {HEADINGS[wanted]} at "{support.name}"'
            text = f"{HEADINGS[wanted]}{item.label} = {formula}"
            source = f"Σ {HEADINGS[component]} = 0{through}"
            lines.append(derive(title, text, UNITS[wanted], inputs, source=source))
            left.remove((support, wanted))
        return lines

    def _with_one_unknown(
        self, items: dict[Acting, _Item], unknowns: list[tuple[Acting, int]]
    ) -> tuple[int, Acting, Acting, _Term] | None:
        """The first such sum: its component, the support it is about, and that unknown's term."""
        for component, pole in product(range(6), self.statics.supports):
            terms = [
                (support, term)
                for support in self.statics.supports
                for term in self._terms(component, items[pole].at, items[support])
                if (support, term[0]) in unknowns
            ]
            if len(terms) == 1:
                return component, pole, *terms[0]
        return None

    def _terms(self, component: int, about: Floats, item: _Item) -> list[_Term]:
        """What an item adds to the sum of one component of force or moment."""
        terms: list[_Term] = [(component, "+", None)]
        if component >= 3:
            first, second = (component + 1) % 3, (component + 2) % 3
            long = np.abs(item.at - about) > _ROUND_OFF * self.statics.size
            terms += [t for t in ((second, "+", first), (first, "−", second)) if long[t[2]]]
        return [term for term in terms if item.wrench[term[0]]]

    def _sum(
        self, component: int, about: Floats, items: list[_Item]
    ) -> tuple[str, dict[str, Given]]:
        text = ""
        inputs: dict[str, Given] = {}
        for item in items:
            for part, sign, arm in self._terms(component, about, item):
                symbol = HEADINGS[part] + item.label
                text, inputs[symbol] = f"{text} {sign} {symbol}", (item.wrench[part], UNITS[part])
                if arm is not None:
                    symbol = f"Δ{'xyz'[arm]}_{item.label}"
                    text, inputs[symbol] = f"{text} · {symbol}", (item.at[arm] - about[arm], "mm")
        return text.removeprefix(" + ").strip() or "0", inputs


def cells(wrench: Floats) -> list[Cell]:
    """For a table. NaN stands for what statics cannot give, and is left blank."""
    return [None if np.isnan(value) else value for value in wrench.tolist()]


def along(hand: Floats, fem: Floats) -> tuple[float, float]:
    """The size of a vector by hand, and how much of the FE vector points the same way."""
    size = float(np.linalg.norm(hand))
    return size, float(fem @ hand / size if size else np.linalg.norm(fem))


def reactions_chapter(solved: SolvedPart, state: LoadState) -> Chapter:
    """The reactions by statics and by FE. The largest few are compared."""
    statics, name, body = solved.statics, state.name, WrittenStatics(solved, state)
    from_fe = solved.reactions(state)
    rows: list[tuple[Cell, ...]] = []
    found: list[tuple[float, Comparison]] = []
    open_at = []
    for acting in body.labels:
        item = body.item(acting)
        if acting in statics.applied:
            rows.append(item.row(acting.name, "given", item.wrench))
            continue
        fem = body.tidy(moved(from_fe[statics.supports.index(acting)], item.at))
        known = statics.determinate(acting)
        if not known.all():
            open_at.append(f'"{acting.name}"')
        rows.append(item.row(acting.name, "statics", np.where(known, item.wrench, np.nan)))
        rows.append(item.row(acting.name, "FE", fem))
        for title, part in (("Reaction", slice(0, 3)), ("Reaction moment", slice(3, 6))):
            pair = along((item.wrench * known)[part], (fem * known)[part])
            weight = max(map(abs, pair)) / statics.lever[part.start]
            if weight > _WORTH_COMPARING * body.scale:
                label, unit = f"{title} at {acting.name}", UNITS[part.start]
                note = f'Step "{name}".' + ("" if known[part].all() else _IN_PART)
                found.append((weight, compare(label, *pair, unit, "reaction", note=note)))
    least = sorted((weight for weight, _ in found), reverse=True)[:_MOST_REACTIONS][-1:]
    if open_at:
        about = (
            f"The part is statically indeterminate at {', '.join(open_at)}. What equilibrium "
            "leaves open is taken from FE, and those reactions are not compared."
        )
    elif statics.supports:
        about = "The part is statically determinate, so the reactions owe nothing to FE."
    else:
        about = "The part has no supports; its loads balance."
    table = Table(
        title=f'Forces on the part in step "{name}"',
        columns=("Index", "Load or support", "From", "x (mm)", "y (mm)", "z (mm)", *COLUMNS),
        rows=tuple(rows),
        note="Moments are about the point given, the centre of the faces.",
    )
    section = Section(
        title="Reactions",
        paragraphs=(about,),
        calculations=to_calculations(body.reaction_lines()),
        tables=(table,),
    )
    kept = [comparison for weight, comparison in found if weight >= least[0] * (1 - 1e-6)]
    return Chapter.of(section, comparisons=tuple(kept[:_MOST_REACTIONS]))
