"""The pictures and 3D views of a report, within its budget of time and size."""

from __future__ import annotations

import base64
import io
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from cases.results.part import Part
from cases.results.records import Check
from notchwise import viewing
from notchwise.report import model3d
from notchwise.report.digest import Finding
from notchwise.report.plain import shortened
from postproc.fields import Fields
from postproc.scenes import camera, deformed, pictures
from postproc.scenes.renderer import RenderingError, warm_renderer
from postproc.scenes.skin import Skin
from postproc.scenes.subject import Subject, View

_MODEL_BUDGET = 8_000_000
"""Characters of all 3D views together."""


@dataclass
class PartPictures:
    hot_spot: bytes | None = None
    """PNG: the whole part and a close-up."""
    model: bytes | None = None
    """PNG: supports and loads, and the principal stress."""
    deformations: dict[str, bytes] = field(default_factory=dict)
    """PNG by the title of the section that shows it."""
    rotatable: dict[str, Any] | None = None
    notes: list[str] = field(default_factory=list)


def draw(
    parts: list[Part], fields: Mapping[str, Fields], meanwhile: Callable[[], None], *, brief: bool
) -> dict[str, PartPictures]:
    """Figures by part name, the most important part first. `brief` is the hot spot alone.

    `meanwhile` is called while the child process is still drawing.
    """
    figures, jobs, shape_jobs, room = {}, {}, {}, _MODEL_BUDGET
    with warm_renderer() as renderer:
        for part in parts:
            shown = fields[part.name]
            subject, view = viewing.subject_of(part, shown), viewing.choose_view(part, shown)
            subject, view = _one_step(subject, view.step), replace(view, step=0)
            surface = Skin(shown.points, shown.facets, shown.facet_face)
            sight = camera.face_spot(subject, surface, subject.spots[view.spot])
            rows = _rows(part, view)[: 1 if brief else 2]
            jobs[part.name] = renderer.submit(pictures.draw_rows, subject, rows, {view.spot: sight})
            figures[part.name] = item = PartPictures()
            if brief:
                continue
            shape_jobs[part.name] = {
                shape.title: renderer.submit(deformed.draw_deformation, shape.on_surface())
                for shape in shown.deformations
            }
            packed = model3d.pack(subject, camera.in_view(surface, sight.hidden), view, sight)
            if len(packed["arrays"]) <= room:
                item.rotatable, room = packed, room - len(packed["arrays"])
            else:
                item.notes.append(
                    f'The 3D view of "{part.name}" is left out to keep the report small; '
                    "`notchwise view` shows it."
                )
        meanwhile()
        failures: dict[str, list[str]] = {}
        for name, job in jobs.items():
            try:
                pngs = renderer.result(job)
                figures[name].hot_spot, figures[name].model = pngs[0], None if brief else pngs[1]
                for title, shape_job in shape_jobs.get(name, {}).items():
                    figures[name].deformations[title] = renderer.result(shape_job)
            except RenderingError as error:
                failures.setdefault(str(error), []).append(name)
    for cause, names in failures.items():
        listed = ", ".join(f'"{name}"' for name in names)
        for name in names:
            which = "Some" if figures[name].hot_spot else "The hot-spot and model"
            figures[name].notes.append(f"{which} pictures of {listed} are missing. {cause}")
    return figures


class Lead(NamedTuple):
    """The picture of the first page."""

    png: bytes
    caption: str


def lead(finding: Finding, part: Part, drawn: PartPictures) -> Lead | None:
    """The picture that shows what governs; or else that of the most utilised `part`."""
    subject = finding.subject
    colours = "Colours show the utilisation; red is above the limit."
    if finding.part is not part:
        name = shortened(part.name, 40)
        colours = f"What governs has no picture. This is the most utilised model, {name}. {colours}"
    elif isinstance(subject, Check) and not subject.name.startswith("Weld"):
        for title, verb in (("Buckling", "buckle"), ("Plastic collapse", "collapse")):
            if subject.name.startswith(title) and title in drawn.deformations:
                return Lead(drawn.deformations[title], f"How it would {verb}; not to scale.")
        if part.bolts and drawn.model:
            return Lead(drawn.model, "The bolts, supports and loads; and the stress in the plates.")
    return Lead(drawn.hot_spot, colours) if drawn.hot_spot else None


def image_address(png: bytes) -> str:
    """The picture as a data address; JPEG takes a third of the room, in the PDF too."""
    from PIL import Image

    stream = io.BytesIO()
    Image.open(io.BytesIO(png)).save(stream, "jpeg", quality=88, subsampling=0)
    return "data:image/jpeg;base64," + base64.b64encode(stream.getvalue()).decode()


def _rows(part: Part, view: View) -> list[dict[str, View]]:
    step = max(part.governing.steps, key=lambda stress: stress.mises)
    principal = "s1" if step.principal[0] >= -step.principal[2] else "s3"
    if part.governing.normal is None:
        # A cut has no utilisation to show.
        view = replace(view, field="mises")
    return [
        {part.name: view, "Close-up with the mesh": replace(view, close_up=True, edges=True)},
        {
            "Model": replace(view, field="model"),
            "Principal stress": replace(view, field=principal, deformed=True),
        },
    ]


def _one_step(subject: Subject, step: int) -> Subject:
    """All that the pictures need, and little to hand to the child process."""
    fields, factors = subject.fields, subject.factors[step]
    reduced = replace(
        fields,
        loads=(subject.steps[step],),
        stress=fields.stress_at(factors)[None],
        displacement=fields.displacement_at(factors)[None],
        assessed=dict(fields.assessed),
        deformations=(),
        contact={name: fields.contact_at(name, factors)[None] for name in fields.contact},
    )
    return replace(subject, fields=reduced, steps=reduced.loads, factors=np.ones((1, 1)))
