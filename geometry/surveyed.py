"""What is measured on gmsh's current model, kept for the next call in the worker.

A run meshes and refines one model several times, and measuring it takes as long as meshing it.
"""

from __future__ import annotations

import tempfile
from functools import cached_property, lru_cache
from pathlib import Path

import gmsh

from geometry.adapt.strips import Strips, find_strips
from geometry.shape_survey import ShapeSurvey, survey_model, tags
from geometry.size_field import SizeField
from geometry.sizing import default_field


class Surveyed:
    """Each is found on first use, so use it only while its model is the current one."""

    @cached_property
    def shape(self) -> ShapeSurvey:
        return survey_model()

    @cached_property
    def strips(self) -> Strips:
        return find_strips()

    @cached_property
    def sizes(self) -> SizeField:
        return default_field(self.shape, self.strips)


def surveyed() -> Surveyed:
    """Of the current model, which must be synchronised."""
    with tempfile.TemporaryDirectory() as folder:
        gmsh.write(str(file := Path(folder, "model.brep")))
        return _of(file.read_bytes(), *(tuple(tags(dimension)) for dimension in (1, 2, 3)))


@lru_cache(maxsize=1)
def _of(*_model: object) -> Surveyed:
    return Surveyed()
