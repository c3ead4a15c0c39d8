"""A deformed shape is pictured in its section, saved beside its part, and read back."""

import re
from dataclasses import replace

import numpy as np
import pytest

from cases.results.records import Section
from notchwise import load_result
from notchwise.result import Result
from postproc.deformation import Deformation
from postproc.scenes.deformed import magnification
from tests.notchwise.report.synthetic import shaft_result


def bent(mesh):
    x = mesh.points[:, 0] / np.ptp(mesh.points[:, 0])
    motion = np.outer(x**2, [0, 0, 1e-3])
    return Deformation("Bent <shape>", "λ = 2", mesh.points, mesh.facets, motion, x**2, "Sag")


def test_a_deformation_is_pictured_saved_and_read_back(tmp_path):
    summary, fields = shaft_result()
    (part,) = summary.parts
    shape = bent(fields[part.name])
    sections = (Section(title=shape.title), Section(title="Another"))
    summary = replace(summary, parts=(replace(part, sections=sections),))
    shown = {part.name: replace(fields[part.name], deformations=(shape,))}
    Result.of(summary, shown).save(tmp_path)

    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert re.search(r"<h3>Bent &lt;shape&gt;</h3><img ", page)
    assert not re.search(r"<h3>Another</h3><img ", page)
    (read,) = load_result(tmp_path).fields[part.name].deformations
    assert (read.title, read.caption, read.values_label) == (shape.title, "λ = 2", "Sag")
    assert read.points[read.facets] == pytest.approx(shape.points[shape.facets])
    assert read.displacement[read.facets] == pytest.approx(shape.displacement[shape.facets])

    Result.of(summary, fields).save(tmp_path, report=False)
    assert [path.name for path in tmp_path.glob("*.vtu")] == [part.file]


def test_the_picture_does_not_depend_on_the_size_of_the_displacement():
    shape = bent(next(iter(shaft_result()[1].values())))
    larger = replace(shape, displacement=1e6 * shape.displacement)
    assert magnification(shape) == pytest.approx(1e6 * magnification(larger))
    assert magnification(replace(shape, displacement=0 * shape.displacement)) == 0
