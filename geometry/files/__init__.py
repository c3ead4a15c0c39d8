"""The user's own parts: CAD files, meshes, and other solvers' results."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING

from geometry.files.part_file import CAD_FORMATS, open_source

if TYPE_CHECKING:
    from geometry.files.cad import CadModel
    from geometry.files.given import GivenMesh
    from geometry.files.result_files import Results


def open_model(path: str | PathLike[str], unit: str | None = None) -> CadModel | GivenMesh:
    """Read STEP, IGES, BREP, or a mesh: .msh, .inp, .bdf, .nas, .med, .vtu, .frd.

    `unit` is the length unit of a file that declares none (default mm); the model is in mm.
    Besides being a Model, the result tells its `format`, `unit` and `unit_declared`.
    Any fault of the file raises GeometryError. Nothing in a file is ever run.
    """
    source = open_source(path)
    if source.format in CAD_FORMATS:
        from geometry.files.cad import open_cad

        return open_cad(source, unit)
    from geometry.files.given import open_mesh

    return open_mesh(source, unit)


def read_results(
    path: str | PathLike[str],
    unit: str | None = None,
    fields: Sequence[str] | Mapping[str, str | Sequence[str]] | None = None,
    order: Sequence[str] | None = None,
) -> Results:
    """Read the mesh and nodal stresses of a CalculiX .frd or a .vtu file.

    `unit` is the file's length unit (default mm); stresses stay in the file's own unit.
    By default, all elastic load states are read: the steps and increments of an .frd ("step 1",
    ...), and the fields of a .vtu that are named like a stress. `fields` lists the ones to read
    instead, or maps names of the caller's choice to one tensor or to six scalar fields.
    Components go by their names; those without stand in `order`, by default xx, yy, zz, xy, yz, xz.
    Harmonic results, and those with plastic or creep strain, raise GeometryError.
    """
    from geometry.files.result_files import open_results

    return open_results(open_source(path), unit, fields, order)
