"""The checks of one weld. A pass needs its margin for the mesh, and so does a fail."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cases.part.solved import SolvedPart
from cases.part.welds.assessment import JudgedSeam
from cases.part.welds.errors import Judged
from cases.results.records import Check
from cases.results.working import HIGHEST_UTILISATION
from geometry.mesh import Floats
from postproc import digits

_SOURCES = {
    "FKM": "FKM guideline (2012), welded; constants from one second-hand source, no example",
    "IIW": "IIW-1823-07, second-hand and in part as recalled",
    "EN 1993-1-9": "EN 1993-1-9:2005, second-hand",
}
_FINER = "Lower mesh.tolerance to decide."


@dataclass(frozen=True, eq=False)
class Finding:
    """One kind of check at all its stations."""

    title: str
    rule: str
    judged: Judged
    value: Floats
    least: Floats
    """Without the estimates on the safe side."""
    in_fatigue: bool
    remedy: str = ""
    """If those estimates decide."""
    most: Floats | None = None
    """With the margin for the mesh, where that is not simply a factor."""

    @property
    def station(self) -> int:
        return int(self.value.argmax())

    @property
    def utilisation(self) -> float:
        return min(float(self.value.max()), HIGHEST_UTILISATION)

    @property
    def fails(self) -> bool:
        return self.judged.surely_exceeds(self.least)

    def check(self, weld: str) -> Check:
        error = digits.percent(float(self.judged.error[self.station]))
        return Check(
            name=f'Weld "{weld}": {self.title}',
            value=self.utilisation,
            limit=1.0,
            utilisation=self.utilisation,
            rule=self.rule,
            note=f"At {position(self.judged.places.xyz[self.station])}; mesh error {error}.",
            decisive=self.fails or self.utilisation <= 1,
        )

    def doubts(self, weld: str, obstacle: str, *, decided: bool) -> Iterator[str]:
        """Once another check has `decided` the verdict, the mesh is not refined for this one."""
        upper = self.value * self.judged.margin if self.most is None else self.most
        if self.fails or upper.max() <= 1:
            return
        station = int(upper.argmax())
        has = f'Weld "{weld}": {self.title} has a utilisation of '
        has += f"{digits.utilisation(self.value[station])} at "
        has += position(self.judged.places.xyz[station])
        if self.judged.idealised[station] and self.value[station] > 1:
            yield (
                f"{has}, where the seam runs into the face of a load or support, and the stress "
                "depends on how that is spread. Model more of the part, let the load act where it "
                "really does, or leave that end out with [[exclude]]."
            )
            return
        if self.value[station] > 1 >= self.least[station]:
            yield f"{has}. {self.remedy}"
            return
        if decided and self.utilisation <= 1:
            return
        stopped = f"Refinement stopped because {obstacle}."
        remedy = "Run it again once the failure is mended." if decided else _FINER
        yield (
            f"{has}, which is within its error ({digits.percent(self.judged.margin[station] - 1)}) "
            f"of the limit. {stopped if obstacle else remedy}"
        )


def position(xyz: Floats) -> str:
    return f"[{', '.join(f'{round(float(x), 1) + 0.0:g}' for x in xyz)}]"


def findings(seam: JudgedSeam, solved: SolvedPart) -> Iterator[Finding]:
    """Toe and root in fatigue, then toe and throat under the largest load."""
    rating, limit, name = seam.rating, solved.limit, seam.rating.seam.table.rules
    has_root, support = len(seam.roots.error) > 0, rating.rules.steel.most_support
    for title, each in (("toe", seam.toes), ("root", seam.roots))[: 1 + has_root]:
        if not solved.loading.duties:
            break
        least = each.fatigue
        if name == "FKM" and least.max() > 1:
            least = each.places.endurance(name, support=support).utilisation() * each.counted
        remedy = (
            "The amplitude exceeds 0.75 · R_p · α_w, where the method needs a plastic reserve that "
            "is not known for this weld. Lower the stress, or take a stronger steel."
        )
        yield Finding(
            f"fatigue at the {title}", _SOURCES[name], each, each.fatigue, least, True, remedy
        )

    lower, upper = (limit.lower, limit.upper) if limit else (None, np.inf)
    yield Finding(
        "static strength at the toe",
        _SOURCES["FKM"],
        seam.toes,
        seam.toes.static / rating.support(lower),
        seam.toes.static / rating.support(upper),
        False,
        "It passes or fails by a plastic reserve that the limit load does not settle. Strengthen "
        "the part a little, or lower mesh.size_factor.",
        seam.toes.static * seam.toes.margin / rating.support(lower, seam.toes.margin),
    )
    if has_root:
        rule = "EN 1993-1-8:2005, 4.5.3.2, with j_ges times the loads as design loads; second-hand"
        throat = seam.roots.static
        yield Finding("static strength of the throat", rule, seam.roots, throat, throat, False)
