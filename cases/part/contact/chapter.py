"""The chapter on contact: pressure, gap and slip of each zone, and what they leave unchecked."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from cases.part.contact.doubts import contact_doubts, table_errors
from cases.part.solved import SolvedPart
from cases.results.chapter import Chapter
from cases.results.contact import Contact, ContactStep
from cases.results.records import Section, Table
from cases.results.remarks import without_effect
from geometry.mesh import Floats
from postproc.deformation import Deformation
from solver.contact.iteration import TOLERANCE
from solver.contact.result import ContactResult, ZoneResult

TITLE = "Contact"

_MOST_ROWS = 8
"""Steps shown for each zone: those of the highest pressure."""

_SLIPS = 0.99
"""Share of the friction from which a zone slips as a whole."""

_FRETS = 1e-4
"""Slip in mm between the steps of a cycle from which fretting is named. Our own choice."""


def _result(solved: SolvedPart) -> ContactResult | None:
    return solved.fe.solution.contact if solved.fe.solution else None


def contact_records(solved: SolvedPart) -> tuple[Contact, ...]:
    found, states = _result(solved), solved.loading.listed_states
    return tuple(
        Contact(
            name=zone.name,
            bodies=tuple(sorted(zone.bodies)),
            friction=zone.friction,
            steps=tuple(_step(zone, state.name, state.factors) for state in states),
        )
        for zone in (found.zones if found else ())
    )


def _step(zone: ZoneResult, name: str, weights: Floats) -> ContactStep:
    pressure = weights @ zone.pressure
    shear, slip = (
        np.linalg.norm(np.tensordot(weights, v, 1), axis=1) for v in (zone.shear, zone.slip)
    )
    grip = zone.friction * pressure @ zone.area
    return ContactStep(
        name=name,
        force=float(np.linalg.norm(weights @ zone.force).round(3)),
        peak_pressure=float(pressure.max()),
        closed_share=float((pressure > 0) @ zone.area / zone.area.sum()),
        gap=float(np.max(weights @ zone.gap, where=pressure <= 0, initial=0).round(7)),
        slip=float(np.max(slip, where=pressure > 0, initial=0).round(7)),
        friction_used=float(shear @ zone.area / grip) if grip else None,
    )


def contact_chapter(solved: SolvedPart) -> Chapter:
    if (found := _result(solved)) is None:
        return Chapter()
    records = contact_records(solved)
    section = Section(
        title=TITLE,
        paragraphs=tuple(_account(solved, found)),
        tables=tuple(_table(each, zone) for each, zone in zip(records, found.zones, strict=True)),
    )
    idle = ["mesh.solver"] * (solved.case.mesh.solver == "iterative")
    is_tight = solved.case.is_preloaded or any(zone.initial_gap.min() < 0 for zone in found.zones)
    unbuckled = f"Buckling of {solved.name} under its fits and preloads; the loads alone count."
    return Chapter.of(
        section,
        warnings=(*_remarks(records), *without_effect(idle, "contact needs a direct solver")),
        doubts=tuple(contact_doubts(solved)),
        not_checked=(*_fretting(solved, found), *[unbuckled] * is_tight),
    )


def pressure_picture(solved: SolvedPart) -> tuple[Deformation, ...]:
    """The faces of the first side of each zone, in the step of the highest pressure."""
    if (found := _result(solved)) is None or not found.pressure.any():
        return ()
    mesh, state = solved.mesh, int(found.pressure.max(axis=(1, 2)).argmax())
    body = mesh.cell_body[mesh.facet_cell[found.facets]]
    shown = np.zeros(len(body), dtype=bool)
    for zone in found.zones:
        shown |= np.isin(mesh.facet_face[found.facets], zone.faces) & (body == zone.bodies[0])
    facets, pressure = mesh.facets[found.facets[shown]], np.zeros(len(mesh.points))
    pressure[facets] = found.pressure[state, shown]
    caption = f'The contact faces in step "{solved.loading.loads[state]}"'
    still = np.zeros_like(mesh.points)
    return (
        Deformation(TITLE, caption, mesh.points, facets, still, pressure, "contact pressure [MPa]"),
    )


def _account(solved: SolvedPart, found: ContactResult) -> Iterator[str]:
    yield (
        "These faces only push, so the loads do not add up, and each step is solved on its own "
        f"({len(solved.loading.solved)} in all). The conditions of contact hold within "
        f"{100 * TOLERANCE:g} % of the peak pressure."
    )
    if any(zone.friction for zone in found.zones):
        yield (
            "The part is assembled without friction, and each step is reached from there in one "
            "go. Slip that earlier steps leave behind, and creep over many cycles, are left out."
        )
    if solved.loading.turn_states:
        yield "A load that turns is solved at every 10°."
    for name, error in table_errors(solved).items():
        yield (
            f'The history "{name}" is read from a table of load levels, with an error of about '
            f"{100 * error:.1f} % of the stress range."
        )
    if solved.case.is_preloaded and solved.loading.duties:
        yield "The cycles run at the least preload. The static assessment covers the greatest too."


def _label(contact: Contact) -> str:
    if len(contact.bodies) == 1:
        return f'Support "{contact.name}"'
    return f'"{contact.name}", between bodies {contact.bodies[0]} and {contact.bodies[1]}'


def _table(contact: Contact, zone: ZoneResult) -> Table:
    least = sorted((step.peak_pressure for step in contact.steps), reverse=True)[:_MOST_ROWS][-1]
    steps = [step for step in contact.steps if step.peak_pressure >= least][:_MOST_ROWS]
    columns = ["Step", "Force (N)", "Peak pressure (MPa)", "Closed (%)", "Gap (mm)", "Slip (mm)"]
    columns += ["Friction used (%)"] * bool(contact.friction)
    rows = (
        (s.name, s.force, s.peak_pressure, 100 * s.closed_share, s.gap, s.slip,
         _percent(s.friction_used))
        for s in steps
    )  # fmt: skip
    note = f"Friction {contact.friction:g}. " if contact.friction else "Without friction. "
    note += "Gap and slip are the largest; slip counts where the faces press."
    if zone.edge_width:
        note += (
            f" The pressure is levelled within {zone.edge_width:.2g} mm of sharp edges, where it "
            "has no finite peak; this is our own rule."
        )
    shown = tuple(row[: len(columns)] for row in rows)
    return Table(title=_label(contact), columns=tuple(columns), rows=shown, note=note)


def _percent(share: float | None) -> float | None:
    return None if share is None else round(100 * share, 2)


def _remarks(records: tuple[Contact, ...]) -> Iterator[str]:
    for contact in records:
        if not any(step.peak_pressure for step in contact.steps):
            yield f"{_label(contact)}: the faces press in no step. Check clearance and loads."
        if slipping := [s.name for s in contact.steps if (s.friction_used or 0.0) >= _SLIPS]:
            yield (
                f'{_label(contact)}: the faces slip as a whole in step "{slipping[0]}", so their '
                "friction is used up."
            )


def _fretting(solved: SolvedPart, found: ContactResult) -> Iterator[str]:
    for zone in found.zones:
        widest = 0.0
        for duty in solved.loading.duties:
            states = np.flatnonzero(duty.factors.any(axis=0))
            swing = np.linalg.norm(np.ptp(zone.slip[states], axis=0), axis=1)
            widest = max(widest, swing.max(where=zone.pressure[states].any(axis=0), initial=0))
        if widest > _FRETS:
            yield (
                f'Fretting at "{zone.name}" of {solved.name}, where the faces rub by up to '
                f"{1000 * widest:.2g} µm in each cycle. It can halve the fatigue strength there."
            )
