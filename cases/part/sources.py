"""Where a part's geometry comes from."""

from __future__ import annotations

import numpy as np

from cases.casefile.schema.conditions import Load
from cases.casefile.schema.geometry import FilePart, ShapePart
from cases.casefile.schema.part import PartCase
from cases.context import blaming
from cases.part.loading import Loading, build_loading
from geometry.model import Model


def part_name(case: PartCase) -> str:
    part = case.part
    if isinstance(part, FilePart) and (path := part.file or part.results):
        return part.name or path.stem
    return part.name or str(getattr(part, "shape", ""))


def part_description(case: PartCase, model: Model | None) -> str:
    part = case.part
    if isinstance(part, FilePart) and (path := part.file or part.results):
        unit = getattr(model, "unit", part.unit or "mm")
        return f"{path.name}, read in {unit}"
    return f"{getattr(part, 'shape', '')}: {' '.join((type(model).__doc__ or '').split())}"


def open_geometry(case: PartCase) -> Model | None:
    """None for a result file."""
    if isinstance(case.part, ShapePart):
        return case.part.build()  # type: ignore[no-any-return]
    if isinstance(case.part, FilePart) and case.part.file:
        from geometry.files import open_model

        with blaming("part.file"):
            return open_model(case.part.file, case.part.unit)
    return None


def loading_of(case: PartCase) -> Loading:
    """The load states of a part that is to be solved."""
    sizes = {load.name: load_size(load) for load in case.load}
    return build_loading(case, list(sizes), load_sizes=sizes)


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
    given = load.actions[0].given(*units)
    if len(given) != 1:
        return None
    value = getattr(load.actions[0], given[0])
    return float(value if given == ["pressure"] else np.linalg.norm(value)), units[given[0]]
