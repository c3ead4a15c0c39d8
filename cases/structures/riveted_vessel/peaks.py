"""What the FE models add to the hand calculation: the peaks at the rivet hole and the knuckle."""

from __future__ import annotations

from dataclasses import dataclass

from cases.casefile.derived import inherited, part_case
from cases.context import Context
from cases.kinds.part import part_chapter
from cases.part.solved import SolvedPart
from cases.part.solving import solve_part
from cases.results.chapter import Chapter
from cases.results.part import Point
from cases.structures.riveted_vessel import models
from cases.structures.riveted_vessel.schema import Boiler, HeadModel, RivetedVesselCase, SeamModel
from cases.structures.riveted_vessel.seams import CheckedSeam
from cases.structures.riveted_vessel.sheet import Sheet, in_old_units
from handcalc import shells
from postproc.free_body import X_AXIS


@dataclass(frozen=True)
class Modeller:
    case: RivetedVesselCase
    boiler: Boiler
    context: Context

    def seam(self, model: SeamModel, girth: CheckedSeam) -> Chapter:
        sheet = Sheet("boiler", "Girth seam: the peak at the hole")
        tables = models.seam_tables(self.boiler, model, girth.pitch, girth.force.value)
        solved = self._solve(tables)
        analysis = part_chapter(solved, decisive=model.decisive, buckling=model.decisive)
        cut = solved.cut(models.first_row(girth.pitch) * X_AXIS, X_AXIS)
        hand, net = girth.rows[0].value, cut.membrane_stress(solved.loading.listed_states[0])
        point = analysis.parts[0].point(models.HOLE)
        peak = _largest_principal(point)
        sheet.values |= {"seam_model.net_stress": net, "seam_model.peak_stress": peak}
        chapter = sheet.chapter(
            f"On the net section of the first row, the hand calculation has {_both(hand)} and FE "
            f"{_both(net)}. The edge of a hole reaches {_both(peak)}, {peak / hand:.2f} times as "
            f"much. {_outcome(point, model.decisive)}",
            "The model is one plate of one pitch, less its allowance, with any rows in line, so "
            "that one hole shelters the next. The seam is taken as having slipped, with the rivets "
            "bearing on the holes. Friction, the lap's bending and the hoop stress are left out.",
        )
        return analysis + chapter

    def head(self, model: HeadModel) -> Chapter:
        boiler, sheet = self.boiler, Sheet("boiler", "Dished head: the peak in the knuckle")
        tables = models.head_tables(boiler, model)
        solved = self._solve(tables)
        sizes = boiler.bore, boiler.head.crown_radius, model.knuckle_radius, boiler.head.thickness
        if shells.has_limit_formula(*sizes):
            sheet.add(shells.head_reference_stress(boiler.pressure, *sizes))
        analysis = part_chapter(solved, decisive=model.decisive, buckling=model.decisive)
        [crown] = (c for c in analysis.comparisons if c.name == "Membrane stress in the crown")
        assert crown.hand and crown.fem
        point = analysis.parts[0].point(models.KNUCKLE)
        peak = _largest_principal(point)
        sheet.values |= {"head_model.crown_stress": crown.fem, "head_model.peak_stress": peak}
        flues = " It leaves out the flues, which stay the real head." if boiler.flue else ""
        chapter = sheet.chapter(
            f"In the crown, p · R / (2 · t) gives {_both(crown.hand)} and FE {_both(crown.fem)}. "
            "The formula is for a whole sphere; in a head, the rim's bending may reach the centre. "
            f"The knuckle, which that formula does not see, reaches {_both(peak)}, "
            f"{peak / crown.hand:.2f} times as much. {_outcome(point, model.decisive)}",
            f"The peak depends strongly on the knuckle radius, here {model.knuckle_radius:g} mm, "
            "so measure it on the real head. The model gives the shell the head's thickness, and "
            f"joins the two without a lap.{flues}",
        )
        return analysis + chapter

    def _solve(self, tables: models.Tables) -> SolvedPart:
        origin = f"the FE model of the {tables['part']['name']}"
        return solve_part(part_case({**inherited(self.case), **tables}, origin), self.context)


def _largest_principal(point: Point) -> float:
    return max(abs(value) for step in point.steps for value in step.principal)


def _both(stress: float) -> str:
    return f"{stress:.4g} MPa ({in_old_units(stress, 'MPa')})"


def _outcome(point: Point, decisive: bool) -> str:
    reserve = point.local.factor("plastic_support_number").values[0]
    text = f"With a plastic reserve of {reserve:.3g}, FKM gives a static utilisation of "
    text += f"{point.static_utilisation:.2f} there"
    if point.fatigue_utilisation is not None:
        text += f"; in fatigue it is {point.fatigue_utilisation:.2f}"
    return f"{text}." if decisive else f"{text}. The case leaves this model out of the verdict."
