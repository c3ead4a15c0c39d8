"""Results as pyvista objects and pictures."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from cases.errors import AnalysisError, InputError
from cases.results.part import Condition, Part, Point, Weld
from postproc import tensors
from postproc.digits import percent
from postproc.fields import Fields
from postproc.scenes import quantities
from postproc.scenes.renderer import RenderingError, render
from postproc.scenes.subject import BoltSymbol, Boundary, ListedPoint, Subject, View

if TYPE_CHECKING:
    import pyvista

__all__ = ["grid", "plotter", "screenshot"]


def grid(part: Part, fields: Fields, step: str | int | None = None) -> pyvista.UnstructuredGrid:
    """The quadratic mesh with the fields of one step, by default the most stressed.

    A step goes by its name or its index. Point data: `stress`, `s1`, `s2`, `s3`, `mises`,
    `displacement`, `static_utilisation` and, with fatigue, `fatigue_utilisation`, `life_cycles`;
    with contact also `contact_pressure`, `gap` and `slip`.
    """
    from postproc.scenes.actors import solid

    factors = np.array(part.steps[_step_index(part, part.governing, step)].field_factors)
    mesh = solid(fields.points.copy(), fields.cells)
    mesh.cell_data["body"] = fields.cell_body.copy()
    stress = fields.stress_at(factors)
    principal = tensors.principal_values(stress)
    mesh.point_data.update(
        {
            "stress": stress,
            **{f"s{rank + 1}": principal[:, rank] for rank in range(3)},
            "mises": tensors.mises(stress),
            "displacement": fields.displacement_at(factors),
            **{name: values.copy() for name, values in fields.assessed.items()},
        }
    )
    mesh.set_active_scalars("mises")
    mesh.point_data.update({name: fields.contact_at(name, factors) for name in fields.contact})
    return mesh


def plotter(
    part: Part, fields: Fields, *, field: str = "utilisation", step: str | int | None = None,
    point: str | None = None, cut: str | None = None, deformed: bool = False,
    directions: bool = False, edges: bool = False, conditions: bool = False,
    off_screen: bool = False,
) -> pyvista.Plotter:  # fmt: skip
    """The viewer, ready for `.show()`.

    `field` is one of s1, s2, s3, mises, displacement, static, fatigue, life, utilisation (the
    larger of static and fatigue) and model; with contact also pressure, gap and slip. `point`
    names a point to see close up, and `cut` the axis ("x", "y", "z") normal to a section
    through it.
    """
    from postproc.scenes.viewer import Viewer

    switches = {"deformed": deformed, "directions": directions, "edges": edges}
    view = choose_view(part, fields, field, step, point, cut, conditions=conditions, **switches)
    return Viewer(subject_of(part, fields), view, off_screen=off_screen).plotter


def screenshot(
    part: Part, fields: Fields, path: str | Path, *, field: str = "utilisation",
    step: str | int | None = None, point: str | None = None, cut: str | None = None,
    deformed: bool = False, directions: bool = False, edges: bool = False,
    conditions: bool = False,
) -> Path:  # fmt: skip
    """Save a PNG picture, with the options of `plotter`. It needs no screen."""
    from postproc.scenes.pictures import draw_view

    path = Path(path)
    if path.suffix.lower() != ".png":
        raise InputError(f"{path}: pictures are saved as PNG. End the name in .png.")
    switches = {"deformed": deformed, "directions": directions, "edges": edges}
    view = choose_view(part, fields, field, step, point, cut, conditions=conditions, **switches)
    try:
        picture = render(draw_view, subject_of(part, fields), view)
    except RenderingError as error:
        raise AnalysisError(f"{path} was not drawn. {error}") from None
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(picture)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Choose another file.") from None
    return path


def subject_of(part: Part, fields: Fields) -> Subject:
    """The part in the terms of `postproc.scenes`."""
    return Subject(
        name=part.name,
        fields=fields,
        steps=tuple(step.name for step in part.steps),
        factors=np.array([step.field_factors for step in part.steps], float),
        spots=(*map(_spot, part.points), *map(_weld_spot, part.welds)),
        boundaries=(
            *(_boundary(support, is_support=True) for support in part.supports),
            *(_boundary(action, is_support=False) for action in part.actions),
        ),
        bolts=tuple(
            BoltSymbol(b.name, b.xyz, b.axis, b.grip, b.head_diameter, b.has_nut)
            for b in part.bolts
        ),
    )


def choose_view(
    part: Part, fields: Fields, field: str = "utilisation", step: str | int | None = None,
    point: str | None = None, cut: str | None = None, **switches: bool,
) -> View:  # fmt: skip
    """Turn names into a View, or say which names there are."""
    _require("field", field, quantities.available(fields), part)
    names = tuple(listed.name for listed in part.points)
    name = part.governing_point if point is None else point
    names += tuple(weld.label for weld in part.welds)
    if point is None and part.governing_weld:
        name = part.governing_weld.label
    _require("point", name, names, part)
    stressed = next((each for each in part.points if each.name == name), part.governing)
    if cut is not None:
        _require("cut", cut, ("x", "y", "z"), part)
    return View(
        field=field,
        step=_step_index(part, stressed, step),
        spot=names.index(name),
        close_up=point is not None,
        cut=cut,
        **switches,
    )


def _step_index(part: Part, point: Point, step: str | int | None) -> int:
    names = tuple(listed.name for listed in part.steps)
    if step is None:
        worst = max(point.steps, key=lambda stress: stress.mises).name
        return names.index(worst) if worst in names else 0
    if isinstance(step, int) and -len(names) <= step < len(names):
        return step % len(names)
    _require("step", str(step), names, part)
    return names.index(str(step))


def _require(what: str, name: str, names: tuple[str, ...], part: Part) -> None:
    if name not in names:
        listed = ", ".join(names[:30]) + (", …" if len(names) > 30 else "")
        raise InputError(f'Part "{part.name}" has no {what} "{name}". Choose one of: {listed}.')


def _spot(point: Point) -> ListedPoint:
    matters = point.could_govern or point.named or point.utilisation > 1
    error = "unconverged" if point.mesh_error is None else f"± {percent(point.mesh_error)}"
    flags = {
        "singular": point.singular,
        error: matters and point.status == "unconverged",
        "near a load or support": matters and point.artefact is not None and not point.singular,
        "excluded": point.excluded is not None,
    }
    return ListedPoint(
        name=point.name,
        xyz=point.xyz,
        normal=point.normal,
        static_utilisation=point.static_utilisation,
        fatigue_utilisation=point.fatigue_utilisation,
        life_cycles=point.life_cycles,
        stresses={step.name: (*step.principal, step.mises) for step in point.steps},
        flags=tuple(flag for flag, applies in flags.items() if applies),
    )


def _weld_spot(weld: Weld) -> ListedPoint:
    return ListedPoint(
        name=weld.label,
        xyz=weld.xyz,
        normal=weld.normal,
        static_utilisation=weld.static_utilisation,
        fatigue_utilisation=weld.fatigue_utilisation,
        life_cycles=weld.life_cycles,
        flags=("unconverged",) * (weld.status == "unconverged"),
    )


def _boundary(condition: Condition, *, is_support: bool) -> Boundary:
    return Boundary(
        name=condition.name,
        is_support=is_support,
        is_pressure=condition.kind in ("pressure", "hydrostatic"),
        faces=condition.faces,
        anchors=condition.anchors,
        centre=condition.centre,
        force=condition.force,
        moment=condition.moment,
        kind=condition.kind,
        origin=condition.origin,
        direction=condition.direction,
    )
