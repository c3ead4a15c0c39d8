"""Small CAD parts and meshes for the tests. The builders run in the gmsh worker."""

from functools import cache

import numpy as np

from geometry.mesh import Selection
from geometry.model import Refinement
from geometry.worker import run_isolated


def block(occ):
    occ.addBox(0, 0, 0, 30, 20, 10)


def drilled(occ):
    """60 × 40 × 10 with holes of diameter 8 at x = 12 and 30, and of 12 at x = 48."""
    holes = [(3, occ.addCylinder(x, 20, 0, 0, 0, 10, r)) for x, r in ((12, 4), (30, 4), (48, 6))]
    occ.cut([(3, occ.addBox(0, 0, 0, 60, 40, 10))], holes)


def shoulder(occ):
    """Diameters 60 and 30 about x; the step at x = 30 has a fillet, the thick end a round, r 3."""
    occ.fuse(
        [(3, occ.addCylinder(0, 0, 0, 30, 0, 0, 30))],
        [(3, occ.addCylinder(30, 0, 0, 40, 0, 0, 15))],
    )
    rings = [
        curve
        for _, curve in occ.getEntities(1)
        for x, radius in ((30, 15), (0, 30))
        if np.allclose(
            [occ.getCenterOfMass(1, curve)[0], occ.getMass(1, curve)], [x, 2 * np.pi * radius]
        )
    ]
    occ.fillet([occ.getEntities(3)[0][1]], rings, [3])


def split_bore(occ):
    """A block whose bore of diameter 10 is two half cylinders."""
    halves = [(3, occ.addCylinder(0, 0, 0, 0, 0, 10, 5, angle=np.pi)) for _ in range(2)]
    occ.rotate(halves[1:], 0, 0, 0, 0, 0, 1, np.pi)
    occ.cut([(3, occ.addBox(-15, -15, 0, 30, 30, 10))], halves)


def stacked(occ):
    block(occ)
    occ.addBox(10, 5, 10, 10, 10, 5)


def apart(occ):
    block(occ)
    occ.addBox(10, 5, 11, 10, 10, 5)


def overlapping(occ):
    block(occ)
    occ.addBox(10, 5, 8, 10, 10, 7)


def doubled(occ):
    block(occ)
    block(occ)


def cavity(occ):
    occ.cut([(3, occ.addBox(0, 0, 0, 30, 20, 10))], [(3, occ.addSphere(15, 10, 5, 3))])


def cusp(occ):
    """A boss that touches the sides of its plate, so that the plate's top runs out to nothing."""
    occ.fuse([(3, occ.addBox(0, -10, 0, 30, 20, 5))], [(3, occ.addCylinder(15, 0, 5, 0, 0, 8, 10))])


def rod(occ):
    occ.addCylinder(0, 0, 0, 100, 0, 0, 1)


def tube(occ):
    occ.cut(
        [(3, occ.addCylinder(0, 0, 0, 100, 0, 0, 50))],
        [(3, occ.addCylinder(0, 0, 0, 100, 0, 0, 49.5))],
    )


def grooved(occ):
    """A rod, 12 × 24, with two turns of a half-round groove of radius 0.9 and pitch 3."""
    angles = np.linspace(0, 4 * np.pi, 49)
    path = [occ.addPoint(6 * np.cos(a), 6 * np.sin(a), 9 + 1.5 * a / np.pi) for a in angles]
    wire = occ.addWire([occ.addSpline(path)])
    profile = occ.addDisk(6, 0, 9, 0.9, 0.9, zAxis=[0, 6, 1.5 / np.pi], xAxis=[1, 0, 0])
    tool = occ.addPipe([(2, profile)], wire, "Frenet")
    occ.cut([(3, occ.addCylinder(0, 0, 0, 0, 0, 24, 6))], tool)
    occ.remove([(2, profile)], recursive=True)


def _shaft_in_hub(occ, radius):
    bore = occ.addCylinder(0, 0, 0, 0, 0, 10, 10)
    occ.cut([(3, occ.addCylinder(0, 0, 0, 0, 0, 10, 20))], [(3, bore)])
    occ.addCylinder(0, 0, 0, 0, 0, 10, radius)


def press_fit(occ):
    _shaft_in_hub(occ, 10.02)


def screwed(occ):
    """A thread as CAD systems draw it: the bolt's outer diameter in the nut's core hole."""
    _shaft_in_hub(occ, 11.5)


def with_sheet(occ):
    block(occ)
    occ.addRectangle(0, 0, 20, 5, 5)


def with_empty_shell(occ):
    block(occ)
    occ.remove([(3, occ.addBox(0, 0, 20, 5, 5, 5))])


def open_box(occ):
    block(occ)
    occ.remove([(3, 1)])
    occ.remove([(2, 1)])


def _build(builder):
    import gmsh

    builder(gmsh.model.occ)
    gmsh.model.occ.synchronize()
    return gmsh


def _write(builder, path):
    _build(builder).write(path)


def write_cad(builder, path):
    run_isolated(_write, builder, str(path))
    return path


def _mesh(builder, refinement, options):
    from geometry.unstructured import mesh_solids

    _build(builder)
    groups = {"Top": Selection(faces=(1,)), "tip": Selection(edges=(1,))}
    return mesh_solids(refinement, groups, **options)


def fresh_mesh(builder, refinement, **options):
    return run_isolated(_mesh, builder, refinement, options)


@cache
def mesh_of(builder, scale=2.0):
    return fresh_mesh(builder, Refinement(scale=scale))


def _write_msh(path, hexahedra, order, incomplete, version, binary):
    gmsh = _build(block)
    model = gmsh.model
    model.addPhysicalGroup(3, [1], name="bulk")
    model.addPhysicalGroup(3, [1], name="again")
    model.addPhysicalGroup(2, [1], name="Auflager ä")
    model.addPhysicalGroup(2, [1, 2], name="ends")
    model.addPhysicalGroup(1, [1], name="rim")
    model.addPhysicalGroup(0, [1], name="corner")
    if hexahedra:
        gmsh.option.setNumber("Mesh.MeshSizeMax", 10)
        model.mesh.setTransfiniteAutomatic()
    options = {"ElementOrder": order, "SecondOrderIncomplete": incomplete, "MeshSizeMin": 10}
    for name, value in {**options, "MshFileVersion": version, "Binary": binary}.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
    model.mesh.generate(3)
    gmsh.write(path)


def write_mesh(path, hexahedra=False, order=2, incomplete=1, version=4.1, binary=0):
    """The block as gmsh writes it in the format of the suffix."""
    run_isolated(_write_msh, str(path), hexahedra, order, incomplete, version, binary)
    return path


def long_press_fit(occ):
    """A shaft of 20.04 that stands out of its hub, with a collar bonded to one end."""
    bore = occ.addCylinder(0, 0, 0, 0, 0, 10, 10)
    occ.cut([(3, occ.addCylinder(0, 0, 0, 0, 0, 10, 20))], [(3, bore)])
    occ.addCylinder(0, 0, -8, 0, 0, 26, 10.02)
    occ.addBox(-12, -12, 18, 24, 24, 4)


def loose_fit(occ):
    _shaft_in_hub(occ, 9.9)


def pin_in_a_hub(occ):
    """A pin of 20 in a hub of 40, both standing on one block."""
    _shaft_in_hub(occ, 10)
    occ.addBox(-25, -25, -6, 50, 50, 6)


def roller(occ):
    block(occ)
    occ.addCylinder(15, 2, 15, 0, 16, 0, 5)


def taper_fit(occ):
    """A cone whose radii exceed those of its seat by 0.03."""
    occ.cut(
        [(3, occ.addCylinder(0, 0, 0, 0, 0, 10, 20))], [(3, occ.addCone(0, 0, 0, 0, 0, 10, 10, 9))]
    )
    occ.addCone(0, 0, 0, 0, 0, 10, 10.03, 9.03)
