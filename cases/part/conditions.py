"""Supports with their reactions, and loads, as the report lists and draws them."""

from __future__ import annotations

from typing import Any

import numpy as np

from cases.part.fe_result import FeResult
from cases.part.loading import Loading
from cases.part.points import as_vector
from cases.results.part import Condition
from geometry.measures import unit
from geometry.mesh import Floats, Mesh
from solver import problem
from solver.face_fitting import format_vector
from solver.wrenches import moved

_ANCHORS = 16
_ROUND_OFF = 1e-9


def describe_supports(fe: FeResult, loading: Loading) -> tuple[Condition, ...]:
    if fe.solution is None:
        return ()
    conditions = []
    for index, support in enumerate(fe.problem.supports):
        place = _place(fe, support)
        steps = moved(loading.factors @ fe.solution.reactions[:, index], place["centre"])
        scale = np.repeat([1, 1 / fe.mesh.size], 3)
        worst = int(np.linalg.norm(steps * scale, axis=1).argmax())
        kind, text = _support_text(support)
        conditions.append(
            Condition(
                name=support.name,
                kind=kind,
                description=f'{text}; reaction in step "{loading.names[worst]}"',
                force=as_vector(steps[worst, :3]),
                moment=as_vector(steps[worst, 3:]),
                **place,
            )
        )
    return tuple(conditions)


def describe_actions(fe: FeResult, loading: Loading) -> tuple[Condition, ...]:
    if fe.solution is None:
        text = "stresses from the result file"
        return tuple(
            Condition(name=name, kind="given stresses", description=text) for name in loading.loads
        )
    conditions = []
    for index, load in enumerate(fe.problem.loads):
        for action, wrench in zip(load.actions, fe.solution.applied[index], strict=False):
            if isinstance(action, problem.Displacement):
                # With contact, that of the state which moves it most, per unit of its factor.
                factors = fe.problem.mixture[:, index]
                column = np.abs(factors).argmax()
                wrench = fe.solution.reactions[column, _support_moved_by(action, fe.problem)]
                wrench = wrench / (factors[column] or 1.0)
            place = _place(fe, action)
            local = moved(wrench, place["centre"])
            lever = np.repeat([1, fe.mesh.size], 3)
            local[np.abs(local) < _ROUND_OFF * fe.solution.load_magnitude[index] * lever] = 0.0
            force, moment = as_vector(local[:3]), problem.ZERO
            if isinstance(action, problem.Displacement | problem.Rotation | problem.Hydrostatic):
                moment = as_vector(local[3:])
            if isinstance(action, problem.Resultant):
                force, moment = action.force, action.moment
            kind, text = _action_text(action, fe.mesh)
            place |= _landmarks(action, np.array(place["centre"]))
            conditions.append(
                Condition(
                    name=load.name, kind=kind, description=text, force=force, moment=moment, **place
                )
            )
    return tuple(conditions)


def _support_moved_by(action: problem.Displacement, model: problem.Problem) -> int:
    return next(
        index
        for index, each in enumerate(model.supports)
        if isinstance(each, problem.Fixed) and each.prescribed and each.on == action.on
    )


def _support_text(support: problem.Support) -> tuple[Any, str]:
    match support:
        case problem.Fixed(axes=axes, prescribed=True):
            return "prescribed", f"held along {', '.join(axes)} at its load's displacement"
        case problem.Cylindrical(motions=motions):
            return "cylindrical", f"held at every node: {', '.join(motions)}"
        case problem.Fixed(axes=axes):
            return "fixed", f"fixed along {', '.join(axes)}"
        case problem.Pivot(axes=axes):
            return "pivot", f"held on average along {', '.join(axes)}, free to turn"
        case problem.Elastic(normal_stiffness=across, shear_stiffness=along):
            return "elastic", f"springs of {across:g} MPa/mm across and {along:g} MPa/mm along"
        case problem.Ground(friction=friction, play=play, stiffness=seat):
            text = "ground that only pushes, " + (f"a seat of {seat:g} MPa/mm" if seat else "rigid")
            text += f", friction {friction:g}" if friction else ", without friction"
            fit = f", {'clearance' if play > 0 else 'interference'} {abs(play):g} mm"
            return "ground", text + fit * bool(play)
        case problem.Bearing(tilt=tilt, axial=axial, stiffness=stiffness):
            text = "bearing, free to tilt" if tilt == "free" else "bearing, held against tilting"
            bush = f" by a bush of {stiffness:g} MPa/mm" if stiffness else ""
            return "bearing", text + bush + (", taking axial force" if axial else "")
    return "symmetry", "plane of symmetry"


def _action_text(action: problem.Action, mesh: Mesh) -> tuple[Any, str]:
    match action:
        case problem.Pressure(pressure=pressure):
            return "pressure", f"pressure of {pressure:g} MPa"
        case problem.BearingPressure():
            return "bearing pressure", "cosine pressure on the loaded half"
        case problem.Gravity(acceleration=acceleration):
            return "gravity", f"gravity of {np.linalg.norm(acceleration) / 1000:g} m/s²"
        case problem.Rotation(speed=speed, axis=axis, through=through):
            line = f"{_direction(axis)} through {format_vector(np.array(through))} mm"
            rpm = speed * 30 / np.pi
            return "rotation", f"{rpm:g} rpm about {line}; a factor scales the square of the speed"
        case problem.Hydrostatic(on=on, level=level, up=up):
            highest = action.pressure_at(mesh.points[mesh.nodes_of(on)]).max()
            text = f"liquid up to {level:g} mm along {_direction(up)}"
            return "hydrostatic", f"{text}, with a pressure of at most {highest:.4g} MPa"
        case problem.Displacement(vector=vector):
            text = f"displacement of {format_vector(np.array(vector), 0)} mm"
            return "displacement", f"{text}, with the force it takes; at factor 0, held at zero"
        case problem.Resultant(at=at) if at is not None:
            return "resultant", "force at a point, carried to the faces with its moment"
    return "resultant", "resultant about the centroid"


def _direction(vector: problem.Vector) -> str:
    for axis, value in zip("xyz", vector, strict=True):
        if abs(value) == 1:
            return axis if value > 0 else f"−{axis}"
    return format_vector(np.array(vector))


def _landmarks(action: problem.Action, centre: Floats) -> dict[str, problem.Vector]:
    """The point and the direction by which an action is drawn, as near as may be to `centre`."""
    match action:
        case problem.Resultant(at=at) if at is not None:
            return {"centre": at, "origin": at}
        case problem.Rotation(axis=axis, through=through):
            foot = through + (centre - through) @ axis * np.array(axis)
            return {"origin": as_vector(foot), "direction": axis}
        case problem.Hydrostatic(up=up):
            foot = centre + action.depth(centre) * np.array(up)
            return {"origin": as_vector(foot), "direction": up}
        case problem.Displacement(vector=vector):
            return {"direction": as_vector(unit(np.array(vector)))}
    return {}


def _place(fe: FeResult, item: problem.Action | problem.Support) -> dict[str, Any]:
    """The faces, the centre and a few evenly spread points of where it acts."""
    surface = fe.stresses.surface
    if isinstance(item, problem.BodyForce):
        return {"centre": as_vector(np.average(surface.points, axis=0, weights=surface.area))}
    on = item.on
    points = fe.mesh.points[fe.mesh.nodes_of(on)]
    centre = points.mean(axis=0)
    if on.faces:
        own = np.isin(surface.face, on.faces)
        centre = np.average(surface.points[own], axis=0, weights=surface.area[own])
    if isinstance(item, problem.Hydrostatic):
        points = points[item.depth(points) > 0]
    gap, anchors = np.linalg.norm(points - points[0], axis=1), []
    for _ in range(min(_ANCHORS, len(points))):
        anchors.append(points[gap.argmax()])
        distance = np.linalg.norm(points - anchors[-1], axis=1)
        gap = np.minimum(gap, distance) if len(anchors) > 1 else distance
    centre = centre.round(6)
    return {
        "faces": on.faces,
        "centre": as_vector(centre),
        "anchors": tuple(map(as_vector, anchors)),
    }
