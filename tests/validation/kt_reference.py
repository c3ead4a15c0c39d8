"""Converged stress concentration factors of a shouldered round bar: our own second solution.

It shares gmsh and scikit-fem with the product, and none of its code. The 3D problem is solved
exactly in the hoop direction (Fourier orders 0 and 1) on a curved quadratic mesh of the meridian.

python tests/validation/kt_reference.py d D r [elements per radius] [bore]
"""

import sys

import gmsh
import numpy as np
from skfem import (
    Basis,
    BilinearForm,
    ElementTriP2,
    ElementVector,
    FacetBasis,
    LinearForm,
    MappingIsoparametric,
    MeshTri2,
    condense,
    solve,
)

E, NU = 210e3, 0.3
LAM, MU = E * NU / (1 + NU) / (1 - 2 * NU), E / 2 / (1 + NU)


class LooseMapping(MappingIsoparametric):
    """The stock Newton tolerance is below round-off for small elements far from the origin."""

    def invF(self, x, tind=None):
        return super().invF(x, tind, newton_tol=1e-8)


def meridian(d, big, r, per_radius, bore):
    gmsh.initialize(interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    geo, a = gmsh.model.geo, bore / 2
    xy = [
        (-2 * big, a),
        (-2 * big, big / 2),
        (0, big / 2),
        (0, d / 2 + r),
        (r, d / 2),
        (3 * d, d / 2),
        (3 * d, a),
    ]
    sizes = [big / 16] * 3 + [r / per_radius] * 2 + [d / 16] * 2
    sizes[2] = min(sizes[2], (big - d) / 8)
    p = [geo.addPoint(x, y, 0, h) for (x, y), h in zip(xy, sizes, strict=True)]
    centre = geo.addPoint(r, d / 2 + r, 0)
    loop = [
        geo.addCircleArc(p[3], centre, p[4]) if i == 3 else geo.addLine(p[i], p[(i + 1) % 7])
        for i in range(7)
    ]
    geo.addPlaneSurface([geo.addCurveLoop(loop)])
    geo.synchronize()
    gmsh.model.mesh.generate(2)
    gmsh.model.mesh.setOrder(2)
    tags, xyz, _ = gmsh.model.mesh.getNodes()
    used, cells = np.unique(gmsh.model.mesh.getElementsByType(9)[1], return_inverse=True)
    points = xyz.reshape(-1, 3)[np.argsort(tags)][np.searchsorted(np.sort(tags), used), :2]
    gmsh.finalize()
    return MeshTri2(points.T.copy(), cells.reshape(-1, 6).T.copy())


def strains(u, rho, n):
    """Amplitudes for u_x cos, u_r cos, u_t sin of order n: three normal, three shear strains."""
    (ux, ur, ut), g = np.asarray(u), u.grad
    return (
        g[0, 0],
        g[1, 1],
        (ur + n * ut) / rho,
        g[0, 1] + g[1, 0],
        g[2, 0] - n * ux / rho,
        g[2, 1] - (ut + n * ur) / rho,
    )


def factors(d, big, r, per_radius=48, bore=0.0):
    mesh = meridian(d, big, r, per_radius, bore)
    element = ElementVector(ElementTriP2(), 3)
    basis = Basis(mesh, element, intorder=4)
    end = FacetBasis(
        mesh, element, facets=mesh.facets_satisfying(lambda x: x[0] > 3 * d * (1 - 1e-9))
    )
    mid = mesh.p[:, mesh.facets[:, mesh.boundary_facets()]].mean(axis=1)
    on_arc = (
        (np.hypot(mid[0] - r, mid[1] - d / 2 - r) < r * (1 + 1e-6))
        & (mid[0] < r)
        & (mid[1] < d / 2 + r)
    )
    arc = FacetBasis(
        mesh,
        element,
        LooseMapping(mesh, mesh.elem(), mesh.bndelem),
        facets=mesh.boundary_facets()[on_arc],
        intorder=2,
    )
    fixed = basis.get_dofs(lambda x: x[0] < -2 * big * (1 - 1e-9)).all()
    result = {}
    for name, n, axis, power in [("tension", 0, 0, 0), ("bending", 1, 0, 1), ("torsion", 0, 2, 1)]:

        @BilinearForm
        def stiffness(u, v, w, n=n):
            a, b = strains(u, w.x[1], n), strains(v, w.x[1], n)
            return w.x[1] * (
                LAM * sum(a[:3]) * sum(b[:3])
                + 2 * MU * sum(a[i] * b[i] for i in range(3))
                + MU * sum(a[i] * b[i] for i in range(3, 6))
            )

        @LinearForm
        def traction(v, w, axis=axis, power=power):
            return v[axis] * (2 * w.x[1] / d) ** power * w.x[1]

        load = traction.assemble(end)
        u = solve(*condense(stiffness.assemble(basis), load, D=fixed))
        e = strains(arc.interpolate(u), np.asarray(arc.global_coordinates())[1], n)
        nx, nr = np.asarray(arc.normals)
        if name == "torsion":
            result[name] = MU * np.abs(e[4] * nr - e[5] * nx).max()
            continue
        along = e[0] * nr**2 + e[1] * nx**2 - e[3] * nx * nr
        s1, s2 = (E / (1 - NU**2) * (a + NU * b) for a, b in [(along, e[2]), (e[2], along)])
        result[name], result[name + "_s2/s1"] = s1.max(), s2.flat[s1.argmax()] / s1.max()
    return result


if __name__ == "__main__":
    print({k: round(float(v), 4) for k, v in factors(*map(float, sys.argv[1:])).items()})
