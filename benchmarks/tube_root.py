"""The root of a single fillet round a tube: our rule against the effective notch stress.

    python benchmarks/tube_root.py

The reference is our own: an axisymmetric model with the gap open and a keyhole of R1 at the root,
set against FAT 225. The rule takes the wall's force and moment from the fused model, as
`postproc.welds.readout` does. Both print as utilisations at 2e6 cycles, with no safety factor.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import gmsh
import numpy as np
import skfem

from fatigue.welds import details
from postproc.welds.readout import root_opening

E, NU = 210e3, 0.3
LAME, SHEAR = E * NU / (1 + NU) / (1 - 2 * NU), E / 2 / (1 + NU)
HEIGHT = 200.0


class Joint(NamedTuple):
    """mm. The tube is pulled with 20 MPa from a plate held at its rim, or it holds 5 MPa."""

    radius: float
    wall: float
    throat: float
    plate: float
    rim: float
    pressed: bool


JOINTS = (
    Joint(30, 6, 5, 60, 45, False), Joint(30, 6, 5, 16, 70, False), Joint(30, 6, 5, 10, 70, False),
    Joint(30, 6, 3.5, 10, 70, False), Joint(80, 8, 8, 16, 130, False),
    Joint(80, 8, 5, 12, 130, False), Joint(50, 6, 3.5, 10, 62, True), Joint(50, 6, 6, 10, 62, True),
    Joint(50, 6, 4, 20, 62, True), Joint(100, 10, 7, 16, 120, True), Joint(50, 5, 5, 6, 62, True),
    Joint(40, 8, 4, 12, 55, True), Joint(150, 16, 11, 25, 180, True),
    Joint(60, 5, 6, 8, 75, True), Joint(120, 12, 12, 15, 145, True), Joint(25, 5, 3.5, 6, 35, True),
    Joint(45, 5, 5, 12, 90, False), Joint(110, 12, 8, 20, 170, False),
    Joint(100, 20, 14, 40, 150, False), Joint(60, 10, 10, 12, 100, False),
    Joint(100, 4, 4, 40, 115, False), Joint(100, 10, 10, 60, 125, False),
    Joint(400, 5, 4, 200, 415, False),
)  # fmt: skip


def mesh_of(joint: Joint, gap: bool) -> skfem.MeshTri:
    outer, inner, leg = joint.radius, joint.radius - joint.wall, joint.throat * 2**0.5
    corners = [
        (0, 0), (0, -joint.plate), (joint.rim, -joint.plate), (joint.rim, 0), (outer + leg, 0),
        (outer, leg), (outer, HEIGHT), (inner, HEIGHT), (inner, 0),
    ]  # fmt: skip
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    occ = gmsh.model.occ
    tags = [occ.addPoint(r, z, 0) for r, z in corners]
    lines = [occ.addLine(tags[i - 1], tags[i]) for i in range(len(tags))]
    face = occ.addPlaneSurface([occ.addCurveLoop(lines)])
    if gap:
        slit = occ.addRectangle(inner - 1, 0, 0, joint.wall, 0.05)
        occ.cut([(2, face)], [(2, slit), (2, occ.addDisk(outer - 1, 0, 0, 1, 1))])
    occ.synchronize()
    least = 0.06 if gap else 0.4
    gmsh.model.mesh.setSizeCallback(
        lambda _dim, _tag, r, z, *_: min(3, least + 0.1 * abs(np.hypot(r - outer + 1, z) - 1))
    )
    gmsh.model.mesh.generate(2)
    numbers, xyz, _ = gmsh.model.mesh.getNodes()
    used, cells = np.unique(gmsh.model.mesh.getElementsByType(2)[1], return_inverse=True)
    gmsh.finalize()
    points = xyz.reshape(-1, 3)[np.argsort(numbers)][used.astype(int) - 1, :2]
    return skfem.MeshTri(points.T.copy(), cells.reshape(-1, 3).T.copy())


def strain(u: Any, r: np.ndarray) -> np.ndarray:
    """rr, zz, hoop and the engineering shear."""
    return np.array([u.grad[0, 0], u.grad[1, 1], u[0] / r, u.grad[0, 1] + u.grad[1, 0]])


def stress(u: Any, r: np.ndarray) -> np.ndarray:
    e = strain(u, r)
    return np.array([*(2 * SHEAR * e[:3] + LAME * e[:3].sum(axis=0)), SHEAR * e[3]])


def solved(joint: Joint, gap: bool) -> tuple[skfem.Basis, np.ndarray]:
    mesh, element = mesh_of(joint, gap), skfem.ElementVector(skfem.ElementTriP2())
    basis, inner = skfem.Basis(mesh, element), joint.radius - joint.wall

    def stiffness(u: Any, v: Any, w: Any) -> np.ndarray:
        return (stress(u, w.x[0]) * strain(v, w.x[0])).sum(axis=0) * w.x[0]

    def load(v: Any, w: Any) -> np.ndarray:
        r, z = w.x
        wetted = (r < inner + 1e-6) & (z > -1e-6) & (r > 1e-6)
        traction = -5.0 * wetted if joint.pressed else 20.0 * (z > HEIGHT - 1e-6)
        return traction * (w.n[0] * v[0] + w.n[1] * v[1]) * r

    axis, value = (1, HEIGHT) if joint.pressed else (0, joint.rim)
    held = basis.get_dofs(lambda x: np.isclose(x[axis], value)).all("u^2")
    held = np.append(held, basis.get_dofs(lambda x: np.isclose(x[0], 0)).all("u^1"))
    matrix = skfem.BilinearForm(stiffness).assemble(basis)
    forces = skfem.LinearForm(load).assemble(skfem.FacetBasis(mesh, element))
    return basis, skfem.solve(*skfem.condense(matrix, forces, D=held))


def notch_stress(joint: Joint) -> float:
    """With its sign, where it is largest."""
    basis, u = solved(joint, gap=True)
    rim = basis.boundary(lambda x: np.abs(np.hypot(x[0] - joint.radius + 1, x[1]) - 1) < 0.002)
    radial, axial, _, _ = stress(rim.interpolate(u), rim.global_coordinates().value[0])
    along_rim = (radial + axial).mean(axis=1)
    return float(along_rim[np.abs(along_rim).argmax()])


def wall_forces(joint: Joint) -> tuple[float, float, float]:
    """Per length of seam: pull, shear, and the moment about the middle of the wall."""
    basis, u = solved(joint, gap=False)
    r, z = basis.global_coordinates().value
    _, axial, _, shear = stress(basis.interpolate(u), r)
    # A band of the wall stands for the section above the bead.
    bell = np.exp(-(((z - 2.02 * joint.throat) / 0.8) ** 2)) / (0.8 * np.pi**0.5)
    weight = bell * basis.dx * r / joint.radius
    lever = joint.radius - joint.wall / 2 - r
    pull, inward = (weight * axial).sum(), -(weight * shear).sum()
    moment = (weight * axial * lever).sum() - 1.66 * joint.throat * inward
    return float(pull), float(inward), float(moment)


def main() -> None:
    print("radius, wall, throat, plate, rim, pressed: by the notch; force alone; rule; rule/notch")
    for joint in JOINTS:
        pull, shear, moment = wall_forces(joint)
        by_notch = abs(notch_stress(joint)) / details.NOTCH
        by_force = np.hypot(pull, shear) / joint.throat / details.ROOT
        offset = joint.wall / 2 + joint.throat / 2**1.5
        opening = root_opening(*np.array([pull, moment, offset, joint.throat, joint.wall]))
        rule = max(by_force, abs(opening) / details.ROOT_OPENING)
        print(f"{tuple(joint)}: {by_notch:.2f}; {by_force:.2f}; {rule:.2f}; {rule / by_notch:.2f}")


if __name__ == "__main__":
    main()
