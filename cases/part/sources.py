"""Where a part's geometry comes from."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from cases.casefile.schema.conditions import Load
from cases.casefile.schema.geometry import FilePart, ShapePart
from cases.casefile.schema.part import PartCase
from cases.context import blaming
from cases.part.loading import Loading, build_loading
from cases.part.mating import sliding_bodies
from geometry.measures import unit
from geometry.model import Model, Refinement
from geometry.separation import BodyPair

if TYPE_CHECKING:
    from geometry.files.cad import CadModel
    from geometry.files.given import GivenMesh
from solver.problem import State

_SQUARE = 0.02
"""Cosine up to which two typed vectors are at right angles."""


def part_name(case: PartCase) -> str:
    part = case.part
    if isinstance(part, FilePart) and (path := part.file or part.results):
        return part.name or path.stem
    return part.name or str(getattr(part, "shape", ""))


def part_description(case: PartCase, model: Model | None) -> str:
    part = case.part
    if isinstance(part, FilePart) and (path := part.file or part.results):
        read_in = getattr(model, "unit", part.unit or "mm")
        return f"{path.name}, read in {read_in}"
    return f"{getattr(part, 'shape', '')}: {' '.join((type(model).__doc__ or '').split())}"


def open_geometry(case: PartCase) -> Model | None:
    """None for a result file."""
    if isinstance(case.part, ShapePart):
        return case.part.build()  # type: ignore[no-any-return]
    if isinstance(case.part, FilePart) and case.part.file:
        from geometry.files import open_model

        with blaming("part.file"):
            model = open_model(case.part.file, case.part.unit)
            return model.taken_apart(pairs) if (pairs := _sliding_bodies(case, model)) else model
    return None


def _sliding_bodies(case: PartCase, model: CadModel | GivenMesh) -> set[BodyPair]:
    sliding = [contact for contact in case.contact if contact.kind == "sliding"]
    if model.bodies == 1 or not (sliding or case.bolt):
        return set()
    if model.bodies == 2 and len(sliding) == len(case.contact) > 0:
        return {(1, 2)}
    mesh = model.taken_apart(model.joined).mesh(Refinement(scale=case.mesh.size_factor))
    return sliding_bodies(case, mesh)


def loading_of(case: PartCase, known: Sequence[State] = (), level: int = 0) -> Loading:
    """The load states of a part that is to be solved; the rest as in `Loading.with_contact`."""
    sizes = {load.name: load_size(load) for load in case.load}
    loading = build_loading(case, list(sizes), load_sizes=sizes)
    loading = loading.noting(_notes(case, loading))
    if case.has_contact:
        return loading.with_contact(preloaded=case.is_preloaded, known=known, level=level)
    return loading


def _notes(case: PartCase, loading: Loading) -> Iterator[str]:
    """On factors that do not mean what they may seem to."""
    for step in case.step:
        pair = [load.actions[0] for load in case.load if load.name in (step.turn or ())]
        for key in ("force", "bearing_force", "moment", "gravity"):
            vectors = [getattr(action, key) for action in pair if getattr(action, key)]
            if len(vectors) == 2 and abs(np.dot(*map(unit, np.array(vectors)))) > _SQUARE:
                yield (
                    f'Step "{step.name}": the two loads of its turn differ from a right angle, so '
                    f"their {key} changes its size as it turns."
                )
    for load, factors in zip(case.load, loading.states.T, strict=True):
        name = f'Load "{load.name}"'
        if any(a.displacement for a in load.actions) and loading.states[factors == 0].any():
            yield (
                f"{name} holds its faces at zero in the steps where its factor is 0, like a "
                "support. If they are free then, assess those steps in a case without it."
            )
        if any(a.rotation for a in load.actions) and factors.min() < 0:
            yield (
                f"{name} has a negative factor, which pulls inwards. The factor scales the square "
                "of the speed, so running backwards is a factor of 1 too."
            )
        if any(a.hydrostatic for a in load.actions) and not np.isin(factors, (0, 1)).all():
            yield (
                f"{name}: a factor scales the pressure and leaves the level where it is. For "
                "another level, add another load."
            )


def load_size(load: Load) -> tuple[float, str] | None:
    """What a measured channel is divided by: the size of the load's first action."""
    if not load.actions:
        return None
    units = {
        "force": "N",
        "bearing_force": "N",
        "moment": "N*mm",
        "pressure": "MPa",
        "gravity": "mm/s^2",
    }
    first = load.actions[0]
    given = first.given(*units, "rotation", "displacement", "hydrostatic")
    if len(given) != 1 or first.hydrostatic:
        return None
    if first.rotation:
        return first.rotation.speed, "rpm"
    if moved := first.displacement:
        parts = [each for each in (moved.x, moved.y, moved.z) if each]
        return float(np.linalg.norm(parts)), "mm"
    value = getattr(first, given[0])
    return float(value if given == ["pressure"] else np.linalg.norm(value)), units[given[0]]
