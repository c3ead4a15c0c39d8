"""The contents of a CAD or mesh file on the terminal."""

from __future__ import annotations

from collections import defaultdict

from rich.table import Table

from geometry.description import Face
from geometry.wording import place
from notchwise.inspection import Inspection
from notchwise.terminal_tables import console, table


def print_inspection(found: Inspection, density: float, *, edges: bool) -> None:
    out, points = console(), found.mesh.points
    low, high = points.min(axis=0), points.max(axis=0)
    unit = "as the file states" if found.unit_declared else "the file states none; see --unit"
    out.print(f"{found.path.name}: {found.format}", style="bold")
    out.print(f"Unit    {found.unit} ({unit}). All figures below are in mm.")
    out.print(f"Size    {' x '.join(map(_length, high - low))}, from {place(low)} to {place(high)}")
    out.print(f"Volume  {found.volume:,.6g} mm³")
    out.print(f"Mass    {found.mass(density):,.4g} kg at {density:g} kg/m³")
    out.print(f"Mesh    {len(found.mesh.cells):,} elements, {found.mesh.unknowns:,} unknowns")
    for note in found.mesh.notes:
        out.print(f"Note    {note}")
    for doubt in found.mesh.doubts:
        out.print(f"Doubt   {doubt}", style="yellow")
    tables = [_bodies(found), _pairs(found), _faces(found), _sets(found)]
    for listing in (*tables, *([_edges(found)] if edges else [])):
        if listing.row_count:
            out.print()
            out.print(listing)
    out.print("" if edges else f"\n--edges lists its {len(found.edges)} edges.")


def _bodies(found: Inspection) -> Table:
    listing = table(">Body", ">Volume", "Centroid", "Names", title="Solids")
    for body in found.bodies if len(found.bodies) > 1 else ():
        names = ", ".join(body.names)
        listing.add_row(str(body.number), f"{body.volume:,.6g}", place(body.centroid), names)
    return listing


def _pairs(found: Inspection) -> Table:
    listing = table("Bodies", "They", ">Area", "`on` of a [[contact]]", title="Where solids meet")
    areas: dict[tuple[str, ...], float] = defaultdict(float)
    for pair in found.pairs:
        areas["{} and {}".format(*pair.bodies), pair.fit, pair.selector] += pair.area
    for (bodies, fit, selector), area in areas.items():
        listing.add_row(bodies, fit, f"{float(f'{area:.3g}'):,g}", selector)
    return listing


def _faces(found: Inspection) -> Table:
    listing = table(">Face", ">Body", "Kind", ">Area", "A point on it", "Names", title="Faces")
    for face in found.faces:
        listing.add_row(
            str(face.number),
            str(face.body),
            _face_kind(face),
            f"{face.area:,.6g}",
            place(face.label_point),
            ", ".join(face.names),
        )
    return listing


def _face_kind(face: Face) -> str:
    if face.diameter and face.axis:
        hollow = ", concave" if face.concave else ""
        return f"cylinder Ø{_length(face.diameter)} along {_axis(face.axis)}{hollow}"
    if face.kind != "plane":
        return "curved"
    axis = _axis(face.normal)
    if axis in "xyz":
        return f"plane {axis} = {_length(face.centroid['xyz'.index(axis)])}"
    return f"plane, normal {axis}"


def _edges(found: Inspection) -> Table:
    listing = table(">Edge", "Kind", ">Length", "A point on it", "Faces", "Names", title="Edges")
    for edge in found.edges:
        kind = f"circle Ø{_length(edge.diameter)}" if edge.diameter else edge.kind
        listing.add_row(
            str(edge.number),
            "curve" if kind == "other" else kind,
            _length(edge.length),
            place(edge.label_point),
            ", ".join(map(str, edge.faces)),
            ", ".join(edge.names),
        )
    return listing


def _sets(found: Inspection) -> Table:
    listing = table("Name", "Holds", title="Named sets")
    for name, on in found.mesh.groups.items():
        numbered = {"bodies": on.bodies, "faces": on.faces, "edges": on.edges}
        parts = [f"{kind} {', '.join(map(str, each))}" for kind, each in numbered.items() if each]
        listing.add_row(name, "; ".join(parts + [f"{len(on.nodes)} nodes"] * bool(on.nodes)))
    return listing


def _axis(direction: tuple[float, float, float]) -> str:
    aligned = [name for name, part in zip("xyz", direction, strict=True) if abs(part) > 0.99999]
    return aligned[0] if aligned else f"[{', '.join(f'{round(x, 2) + 0.0:g}' for x in direction)}]"


def _length(value: float) -> str:
    return f"{round(value, 3) + 0.0:.6g}"
