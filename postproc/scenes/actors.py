"""The pyvista meshes of a scene, and how they are put on a plotter."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyvista as pv
from vtkmodules.vtkCommonDataModel import vtkNonMergingPointLocator, vtkPlane
from vtkmodules.vtkFiltersCore import vtkClipPolyData

from geometry.mesh import Floats, Indices
from postproc.scenes.colours import INK, NO_VALUE
from postproc.scenes.skin import CutPlane, Skin

_CELL_TYPES = {10: pv.CellType.QUADRATIC_TETRA, 20: pv.CellType.QUADRATIC_HEXAHEDRON}


def new_plotter(size: tuple[int, int], *, off_screen: bool, title: str = "Notchwise") -> pv.Plotter:
    plotter = pv.Plotter(
        window_size=list(size), off_screen=off_screen, title=title, lighting="none"
    )
    # One light beside the eye leaves no visible face too dark to read its colour.
    plotter.add_light(pv.Light(position=(0.3, 0.45, 1), light_type="camera light"))
    # Multisampling takes several times as long with a software renderer.
    plotter.render_window.SetMultiSamples(0)
    plotter.renderer.UseFXAAOn()
    plotter.set_background("white")
    plotter.enable_parallel_projection()
    return plotter


def solid(points: Floats, cells: Indices) -> pv.UnstructuredGrid:
    return pv.UnstructuredGrid({_CELL_TYPES[cells.shape[1]]: cells}, points)


def skin_mesh(surface: Skin) -> pv.PolyData:
    mesh = pv.PolyData.from_regular_faces(surface.vertices, surface.triangles)
    mesh.point_data.active_normals = surface.normals.astype(np.float32)
    return mesh


def polylines(curves: Floats) -> pv.PolyData:
    """From (curves, points, 3) coordinates."""
    count, length, _ = curves.shape
    if not count:
        return pv.PolyData()
    lines = np.column_stack([np.full(count, length), np.arange(count * length).reshape(count, -1)])
    return pv.PolyData(curves.reshape(-1, 3), lines=lines.ravel())


def kept(mesh: pv.PolyData, cut: CutPlane | None) -> pv.PolyData:
    if cut is None or not mesh.n_points:
        return mesh
    plane, clipper = vtkPlane(), vtkClipPolyData()
    plane.SetOrigin(*cut.origin)
    plane.SetNormal(*-cut.normal)
    clipper.SetInputData(mesh)
    clipper.SetClipFunction(plane)
    # Merging the vertices that facets repeat would smear colours and normals across edges.
    clipper.SetLocator(vtkNonMergingPointLocator())
    clipper.Update()
    return pv.wrap(clipper.GetOutput())


def crossed_cells(points: Floats, cells: Indices, cut: CutPlane) -> tuple[Indices, Indices]:
    """The nodes of the cells that the plane passes through, and those cells renumbered."""
    heights = cut.height(points)[cells]
    crossed = cells[(heights.min(axis=1) <= 0) & (heights.max(axis=1) >= 0)]
    nodes, local = np.unique(crossed, return_inverse=True)
    return nodes, local.reshape(crossed.shape)


def cut_face(points: Floats, cells: Indices, cut: CutPlane, shades: Floats) -> pv.PolyData:
    if not len(cells):
        return pv.PolyData()
    grid = solid(points, cells)
    grid["shade"] = shades
    if len(cells) < 2000:  # few, large elements would show as polygons
        grid = grid.tessellate(max_n_subdivide=2, merge_points=False)
    return grid.slice(normal=cut.normal, origin=cut.origin)


def put(plotter: pv.Plotter, name: str, mesh: pv.DataSet | None, **style: Any) -> Any:
    """Replace the actor of that name; no mesh, or an empty one, removes it."""
    if mesh is None or not mesh.n_points:
        plotter.remove_actor(name, reset_camera=False, render=False)
        return None
    style = {"ambient": 0.5, "diffuse": 0.55, "pickable": False, **style}
    return plotter.add_mesh(
        mesh, name=name, reset_camera=False, render=False, show_scalar_bar=False, **style
    )


def put_shaded(plotter: pv.Plotter, name: str, mesh: pv.PolyData | None, colours: Any) -> None:
    """Colour by the mesh's `shade`, which runs from 0 to 1 through the (n, 3) `colours`."""
    table = pv.LookupTable(
        values=np.column_stack([colours, np.full(len(colours), 255)]).astype(np.uint8),
        scalar_range=(0, 1),
        nan_color=NO_VALUE,
    )
    actor = put(plotter, name, mesh, scalars="shade", cmap=table, clim=(0, 1), pickable=True)
    if actor is not None:
        actor.prop.interpolation = "gouraud"
        # Pushes the surface back a little, so that lines on it are not swallowed.
        actor.mapper.SetResolveCoincidentTopologyToPolygonOffset()
        actor.mapper.SetRelativeCoincidentTopologyPolygonOffsetParameters(1, 1)


def put_lines(
    plotter: pv.Plotter, name: str, lines: pv.PolyData | None, width: float, colour: str = INK
) -> None:
    put(plotter, name, lines, color=colour, line_width=width, lighting=False)
