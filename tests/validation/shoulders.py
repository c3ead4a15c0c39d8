"""Kt of the shouldered round bar through the whole pipeline, for tests and benchmarks."""

import math
import os

import notchwise

# d, D, r: largest principal stress over the nominal one in tension, bending and torsion.
# From our own second solution, kt_reference.py, stable to 0.1 %. The tension values for
# d = 50 match another project's axisymmetric and CalculiX results (2.230, 2.690).
KT = {
    (400, 1010, 20): (2.966, 2.339, 1.647),
    (400, 1010, 16): (3.243, 2.546, 1.749),
    (400, 1010, 8): (4.310, 3.353, 2.144),
    (400, 1010, 4): (5.781, 4.475, 2.669),
    (400, 1010, 2): (7.808, 6.028, 3.346),
    (150, 180, 5): (2.638, 2.385, 1.680),
    (50, 100, 5): (2.229, 1.825, 1.393),
    (50, 75, 2.5): (2.692, 2.272, 1.616),
}
REFERENCE_ERROR = 0.001
LOADS = ("tension", "bending", "torsion")
NOMINAL = 100.0


def shoulder(d, big, r):
    return {
        "diameter": d,
        "shoulder_diameter": big,
        "fillet_radius": r,
        "length": 2.5 * d,
        "shoulder_length": 1.5 * big,
    }


def shoulder_case(d, big, r, load, *, file=None, **mesh):
    """All three loads are solved, so that the runs for one geometry can share the solution."""
    size = shoulder(d, big, r)
    root, end = {"x": -size["shoulder_length"]}, {"x": size["length"]}
    modulus = math.pi * d**3 / 32
    return {
        "kind": "part",
        "part": {"file": os.fspath(file)} if file else {"shape": "shaft-shoulder", **size},
        "material": {"name": "42CrMo4+QT"},
        "notch": {"plastic_notch_factor": 1},
        "mesh": mesh,
        "support": [{"on": root, "fix": "xyz"}],
        "load": [
            {"name": "tension", "on": end, "force": [NOMINAL * math.pi * d**2 / 4, 0, 0]},
            {"name": "bending", "on": end, "moment": [0, 0, NOMINAL * modulus]},
            {"name": "torsion", "on": end, "moment": [2 * NOMINAL * modulus, 0, 0]},
        ],
        "step": [{"name": load, "factors": {load: 1}}],
    }


def peak(case):
    """Kt, and the part and point it was read from."""
    part = notchwise.run(case).parts[0]
    point = max((p for p in part.points if not p.singular), key=lambda p: p.utilisation)
    return max(map(abs, point.steps[0].principal)) / NOMINAL, part, point
