"""A made-up result on a real mesh, with every field of the result format filled."""

from dataclasses import replace
from functools import cache

import numpy as np

from cases.results.assessment import Assessment, Diagram, Factor
from cases.results.part import Condition, Exclusion, MeshRun, Part, Point, Step, StepStress
from cases.results.records import (
    Calculation,
    Chart,
    Check,
    Comparison,
    ComponentLife,
    Input,
    Section,
    Series,
    ServiceLife,
    Table,
)
from cases.results.summary import Summary
from geometry.model import Refinement
from geometry.shapes.shoulder import ShaftShoulder
from postproc import tensors
from postproc.fields import Fields
from postproc.scenes.skin import Skin

STEPS = (Step(name="forward", factors=(1, 1)), Step(name="back", factors=(-0.5, 0.2)))


@cache
def shaft_mesh(scale=2.0):
    shape = ShaftShoulder(
        diameter=50, shoulder_diameter=100, fillet_radius=5, length=150, shoulder_length=80
    )
    return shape.mesh(Refinement(scale=scale))


def shaft_fields(mesh):
    """Beam stresses in bending and torsion, doubled at the fillet."""
    x, y, z = mesh.points.T
    notch = 1 + np.exp(-((x - 4) ** 2 + (np.hypot(y, z) - 25) ** 2) / 12)
    size = notch * (0.06 + 0.94 / (1 + np.exp(-x))) / np.maximum(np.hypot(y, z) / 25, 1) ** 3
    stress, displacement = np.zeros((2, len(x), 6)), np.zeros((2, len(x), 3))
    stress[0, :, 0], stress[1, :, 3], stress[1, :, 5] = -4 * y * size, -z * size, y * size
    displacement[0, :, 1] = 1e-5 * np.maximum(x, 0) ** 2
    displacement[0, :, 0] = -2e-5 * np.maximum(x, 0) * y
    mises = np.full(len(x), np.nan)
    mises[mesh.facets] = tensors.mises(stress.sum(axis=0))[mesh.facets]
    fatigue = mises / np.nanmax(mises) * 1.1
    assessed = {
        "static_utilisation": mises / 500,
        "fatigue_utilisation": fatigue,
        "life_cycles": np.where(fatigue <= 1, np.inf, 1e6 / np.maximum(fatigue, 1) ** 5),
    }
    return Fields(
        mesh.points, mesh.cells, mesh.cell_body, mesh.facets, mesh.facet_face,
        ("bending", "torque"), stress, displacement, assessed,
    )  # fmt: skip


def assessment(concept, used):
    factors = (
        Factor(
            key="tensile_strength", stage="Material", symbol="R_m", label="Tensile strength",
            values=(950.5,), unit="MPa", formula="K_d,m · R_m,N", substituted=("0.8641 · 1100",),
            rule="FKM 2012, 3.2", confirmation="second-hand",
        ),
        Factor(
            key=f"{concept}_support", stage="Design", symbol="n_σ", label=f"Support, {concept}",
            values=(1.07, None), components=("σ_1", "σ_2"), confirmation="unconfirmed",
            overridden=concept == "local",
        ),
    )  # fmt: skip

    def diagram(pairs, loading):
        allowed = tuple((x, y / 1.5) for x, y in pairs)
        return Diagram(component="σ1", strength=pairs, allowed=allowed, loading=(loading,))

    return Assessment(
        concept=concept, static_utilisation=0.4, static_step="forward", fatigue_utilisation=used,
        governing_steps=("forward", "back"), fatigue_rule="pair of steps", rotating_axes=True,
        factors=factors, warnings=("The axes rotate.",),
        haigh=diagram(((-300, 300), (0, 240), (200, 200), (600, 180)), (50, 150)),
        sn_curve=diagram(((1e4, 600), (1e6, 240), (1e8, 240)), (1e6, 150)),
    )  # fmt: skip


def point(fields, node, name, **more):
    """Its values lie 1 % above the node's, as a fitted peak may."""
    steps = []
    for step in STEPS:
        stress = 1.01 * fields.stress_at(np.array(step.factors))[node]
        values, axes = tensors.principal_axes(stress)
        steps.append(
            StepStress(
                name=step.name, stress=tuple(stress.tolist()), principal=tuple(values.tolist()),
                directions=tuple(map(tuple, axes.tolist())), mises=float(tensors.mises(stress)),
            )
        )  # fmt: skip
    used = 1.01 * float(fields.assessed["fatigue_utilisation"][node])
    normal = Skin(fields.points, fields.facets, fields.facet_face).node_normals[node]
    listed = Point(
        name=name, xyz=tuple(fields.points[node].tolist()), normal=tuple(normal.tolist()),
        status="converged", mesh_error=0.004, steps=tuple(steps),
        static_utilisation=1.01 * float(fields.assessed["static_utilisation"][node]),
        fatigue_utilisation=used, fatigue_combined=used,
        life_cycles=1e6 / used**5 if used > 1 else None, local=assessment("local", used),
        convergence=((9000, 0.98 * steps[0].mises), (21000, steps[0].mises)),
    )  # fmt: skip
    return replace(listed, **more)


def shaft_part(mesh, fields, name="shaft"):
    surface = Skin(fields.points, fields.facets, fields.facet_face)
    peak = int(np.nanargmax(fields.assessed["fatigue_utilisation"]))
    points = (
        point(fields, peak, "fillet", face="fillet", nominal=assessment("nominal", 1.05)),
        point(
            fields, surface.nearest(np.array([150, -25, 0])), "hot spot 2", named=False,
            status="singular", singular=True, artefact="load on the end", could_govern=False,
            note="Round it.",
        ),
        point(fields, surface.nearest(np.array([-80, -50, 0])), "hot spot 3", excluded="clamp"),
    )  # fmt: skip

    def condition(name, kind, group, **more):
        nodes = mesh.nodes_of(mesh.groups[group])
        return Condition(
            name=name, kind=kind, description=f"On the {group}", faces=mesh.groups[group].faces,
            anchors=tuple(map(tuple, mesh.points[nodes[:: len(nodes) // 12]].tolist())),
            centre=tuple(mesh.points[nodes].mean(axis=0).tolist()), **more,
        )  # fmt: skip

    run = MeshRun(
        unknowns=9000, elements=1800, quality=0.6, method="solid", linear_solver="PARDISO",
        residual=1e-13, equilibrium_error=2e-12,
    )  # fmt: skip
    return Part(
        name=name, unknowns=mesh.unknowns, points=points, verdict="fail", governing_point="fillet",
        reasons=("The fillet is overloaded.",), description="A stepped shaft.", material="42CrMo4",
        required_cycles=1e6, loads=fields.loads, steps=STEPS, tolerance=0.01, file=f"{name}.vtu",
        supports=(condition("root", "fixed", "root", moment=(-9e5, 0, -1.2e6)),),
        actions=(
            condition("bending", "resultant", "end", moment=(0, 0, 1.2e6)),
            condition("torque", "resultant", "end", moment=(9e5, 0, 0)),
        ),
        exclusions=(Exclusion(name="clamp", reason="Cut face", region="root", utilisation=0.2),),
        meshes=(run, replace(run, unknowns=21000)), sections=(SECTION,),
    )  # fmt: skip


KEY = Check(
    name="Key pressure", value=80.0, unit="MPa", limit=100.0, utilisation=0.8, symbol="p",
    formula="F_t / A", substituted="8000 / 100", rule="DIN 6892", note="One key carries.",
    inputs=(("F_t", 8000.0, "N"), ("A", 100.0, "mm²")),
)  # fmt: skip
SECTION = Section(
    title="Beam",
    paragraphs=("A cantilever.",),
    calculations=(Calculation(name="Section modulus", value=12272.0, unit="mm³", symbol="W"),),
    checks=(KEY,),
    tables=(Table(title="Cuts", columns=("Cut", "M [N·mm]"), rows=(("A", 1.2e6), ("B", None))),),
    charts=(
        Chart(
            title="Bending moment", x_label="x [mm]", y_label="M [N·mm]",
            series=(
                Series(name="hand", x=(0, 75, 150), y=(1.2e6, 1.2e6, None)),
                Series(name="FE", x=(10, 60), y=(1.19e6, 1.2e6), style="markers"),
            ),
        ),
    ),
)  # fmt: skip


@cache
def shaft_result():
    """A Summary, and the mapping from part name to Fields."""
    mesh = shaft_mesh()
    fields = shaft_fields(mesh)
    life = ComponentLife(
        name="shaft", life_cycles=590_000, damage_used=0.2, cycles_left=472_000, years_left=12.99,
        end_date="2039-01-01", years_by_rate=(25.9, None), verified=False, note="By its fillet.",
    )  # fmt: skip
    summary = Summary(
        title="Stepped shaft", kind="part", verdict="fail", reasons=("The fillet fails.",),
        warnings=("The roughness is a guess.",), values={"shaft.kt": 1.83},
        checks=(KEY, replace(KEY, name="Thinner key", utilisation=3.0, decisive=False)),
        comparisons=(
            Comparison(
                name="Peak at the fillet", hand=190, fem=200, unit="MPa", deviation=0.0526,
                link="peak stress", part="shaft", hand_unsafe=True, note="Kt is low.",
            ),
            Comparison(
                name="Root moment", hand=1.2e6, fem=1.2e6, unit="N·mm", deviation=0,
                link="reaction", part="shaft",
            ),
        ),
        parts=(shaft_part(mesh, fields),),
        service_life=ServiceLife(
            cycles_used=118_000, cycles_per_day=100, date="2026-01-01", rates=(50, 0),
            components=(life,), governing="shaft",
        ),
        sections=(Section(title="Drive", paragraphs=("A geared motor.",)),), source="A textbook",
        departures=("The radius is 5 mm.",), not_checked=("Buckling",),
        inputs=(
            Input(key="part.diameter", value="50 mm", as_written="5 cm"),
            Input(key="material.roughness", value="6.3 µm", origin="assumed"),
        ),
        input_hash="0123456789abcdef" * 4, versions={"notchwise": "0.1.0"},
        created="2026-01-01T10:00:00+00:00",
    )  # fmt: skip
    return summary, {"shaft": fields}
