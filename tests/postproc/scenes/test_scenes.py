"""Surfaces, scales, cameras and face labels, none of which needs OpenGL."""

import os
import time

import numpy as np
import pytest

from geometry.elements import HEX20
from geometry.model import Refinement
from geometry.shapes.plate import Hole, Plate
from geometry.shapes.shoulder import ShaftShoulder
from notchwise import viewing
from postproc.fields import Fields
from postproc.scenes import actors, camera, colours, face_labels, quantities
from postproc.scenes.overlay import Overlay, Tag
from postproc.scenes.readout import Readout
from postproc.scenes.renderer import Renderer, RenderingError
from postproc.scenes.skin import Skin
from postproc.scenes.subject import ListedPoint, Subject
from tests.notchwise.report.synthetic import shaft_mesh, shaft_result


def surface_of(mesh):
    return Skin(mesh.points, mesh.facets, mesh.facet_face)


def blocked(surface, point, direction, cut=None):
    """By VTK's ray tracer, on the triangles that are drawn."""
    start = point + 2e-3 * surface.size * direction
    hits, _ = actors.kept(actors.skin_mesh(surface), cut).ray_trace(start, start + 1e4 * direction)
    return len(hits) > 0


@pytest.fixture(scope="module")
def subject():
    summary, fields = shaft_result()
    return viewing.subject_of(summary.parts[0], fields["shaft"])


@pytest.fixture(scope="module")
def tube():
    shape = ShaftShoulder(
        diameter=30, shoulder_diameter=40, fillet_radius=4, length=150, shoulder_length=150, bore=10
    )
    return shape.mesh(Refinement(scale=2.5))


def test_subdivided_facets_are_round_and_face_outwards():
    mesh = shaft_mesh()
    surface = surface_of(mesh)
    journal = np.isin(mesh.facet_face, mesh.groups["journal"].faces)
    corners = surface.vertices[surface.triangles].reshape(len(journal), -1, 3, 3)[journal]
    assert np.linalg.norm(corners.mean(axis=2)[..., 1:], axis=-1) == pytest.approx(25, rel=2e-3)
    on = np.repeat(journal, len(surface.reference))
    assert surface.normals[on, 1:] == pytest.approx(surface.vertices[on, 1:] / 25, abs=0.02)


def test_a_hexahedron_has_its_volume_and_its_twelve_edges():
    surface = Skin(HEX20.nodes * (2, 3, 4), np.array(HEX20.sides), np.arange(6))
    assert actors.skin_mesh(surface).volume == pytest.approx(24)
    assert len(surface.segments(all_edges=False)) == len(surface.segments(all_edges=True)) == 12
    assert surface.clearance(np.array([[1.0, 1, -5]]), np.array([0.0, 0, 1])) == pytest.approx(5)


def test_drawn_values_keep_the_nodal_peak_and_add_none():
    surface = surface_of(shaft_mesh())
    values = np.random.default_rng(0).random(len(surface.points))
    assert surface.spread(values).max() == pytest.approx(values[surface.nodes].max(), abs=1e-12)


@pytest.mark.parametrize("peak", [0.7, 1.1, 1.4, 1.9, 40])
def test_utilisation_turns_red_exactly_above_one(peak):
    scale = colours.utilisation_scale("", peak)
    shades = (scale.position(np.array([0.9999, 1.0001])) * colours.SHADES).astype(int)
    below, above = scale.colours[shades]
    assert below[1] > 200 and above[0] > 200 and above[1] < 80


def test_signed_scales_are_centred_and_hold_for_every_step(subject):
    nodes = np.arange(len(subject.fields.points))
    values = quantities.at_nodes(subject.fields, "s1", subject.factors, nodes)
    first, second = (quantities.scale(subject, "s1", step) for step in values)
    assert first.low == -first.high == second.low
    assert values.max() <= first.high < 1.2 * values.max()
    assert first.title.endswith("[MPa]")


def test_a_short_life_is_hot_and_unlimited_life_cold():
    scale = colours.life_scale("", 2e5)
    assert scale.position(np.array([1e5, 1e7, np.inf])) == pytest.approx([1, 0.5, 0])


def sight_to(mesh, near):
    surface = surface_of(mesh)
    node = surface.nearest(np.array(near))
    used = {"static_utilisation": 1 / (1 + np.linalg.norm(mesh.points - near, axis=1))}
    none = np.empty(0)
    fields = Fields(
        mesh.points, mesh.cells, none, mesh.facets, mesh.facet_face, (), none, none, used
    )
    spot = ListedPoint(
        name="", xyz=tuple(mesh.points[node]), normal=tuple(surface.node_normals[node]),
        static_utilisation=1,
    )  # fmt: skip
    subject = Subject(name="", fields=fields, steps=(), factors=none, spots=(spot,))
    sight = camera.face_spot(subject, surface, spot)
    assert sight.axes[2] @ spot.normal > 0.3
    assert not blocked(surface, sight.focus, sight.axes[2], sight.cut)
    return sight


def test_the_camera_sees_into_a_fillet_and_a_hole_without_cutting():
    assert sight_to(shaft_mesh(), (1.5, 0, -26.5)).cut is None
    plate = Plate(length=80, width=60, thickness=16, holes=(Hole(x=40, y=0, diameter=16),))
    mesh = plate.mesh(Refinement(scale=2.5))
    assert sight_to(mesh, (40, 8, mesh.points[:, 2].mean())).cut is None


def test_a_long_bore_is_cut_open(tube):
    assert sight_to(tube, (0, 5, 0)).cut is not None


def test_every_face_gets_a_label_at_a_place_in_view(tube):
    surface = surface_of(tube)
    labels = [face_labels.Label("face", int(n), str(n)) for n in np.unique(tube.facet_face)]
    labels += [face_labels.Label("edge", n, f"e{n}") for n in tube.edges]
    panels = face_labels.plan_panels(tube, surface, labels)
    assert {label for panel in panels for label in panel.places} == set(labels)
    for panel in panels:
        for place in panel.places.values():
            assert not blocked(surface, place, panel.direction, panel.cut)


def test_tags_do_not_overlap():
    places = np.random.default_rng(3).uniform(200, 500, (30, 2))
    boxes = Overlay((800, 700), 16).tags([Tag(*at, "123") for at in places], (0, 0, 800, 700))
    assert all(boxes)
    low, high = np.array(boxes)[:, :2], np.array(boxes)[:, 2:]
    assert ((low[:, None] < high) & (high[:, None] > low)).all(axis=2).sum() == 30


def test_a_probe_takes_listed_values_and_claims_none_inside(subject):
    point = shaft_result()[0].parts[0].governing
    values = Readout(node=0, spot=0).values(subject, 1)
    assert (values["s3"], values["life"]) == (point.steps[1].principal[2], point.life_cycles)
    inside = int(np.argmax(np.isnan(subject.fields.assessed["life_cycles"])))
    assert Readout(inside).lines(subject, 0)[-1] == "life = not assessed"


def test_a_child_that_prints_or_hangs_spoils_no_other_reply(monkeypatch):
    with Renderer() as renderer:
        noisy = renderer.submit(os.write, 1, b"noise")
        large = renderer.submit(bytes.upper, b"a" * 300_000)
        monkeypatch.setattr("postproc.scenes.renderer._TIMEOUT", 0.1)
        hanging = renderer.submit(time.sleep, 60)
        assert renderer.result(large) == b"A" * 300_000
        with pytest.raises(RenderingError, match="took longer"):
            renderer.result(hanging)
        assert renderer.result(noisy) == 5


def test_a_crash_of_the_child_spares_the_caller_and_the_earlier_jobs():
    with Renderer() as renderer:
        jobs = [(abs, -2), (int, "x"), (os._exit, 9), (abs, -3)]
        tickets = [renderer.submit(*job) for job in jobs]
        assert renderer.result(tickets[0]) == 2
        for ticket, cause in zip(tickets[1:], ("ValueError", "status 9", "status 9"), strict=True):
            with pytest.raises(RenderingError, match=cause):
                renderer.result(ticket)


def test_a_body_that_lies_against_the_spot_is_left_out():
    mesh = Plate(length=30, width=20, thickness=6).mesh(Refinement(scale=3))
    count, top = len(mesh.points), mesh.points[:, 2].max()

    def twice(nodes):
        return np.vstack([nodes, nodes + count])

    points, none = np.vstack([mesh.points, np.add(mesh.points, [0, 0, 6])]), np.empty(0)
    fields = Fields(
        points, twice(mesh.cells), np.repeat([1, 2], len(mesh.cells)), twice(mesh.facets),
        np.tile(mesh.facet_face, 2), (), none, none, {"static_utilisation": np.ones(2 * count)},
    )  # fmt: skip
    surface, (x, y, _) = Skin(points, fields.facets, fields.facet_face), points.mean(axis=0)

    def hidden(z, up):
        spot = ListedPoint(name="", xyz=(x, y, z), normal=(0, 0, up), static_utilisation=1)
        subject = Subject(name="", fields=fields, steps=(), factors=none, spots=(spot,))
        return camera.face_spot(subject, surface, spot).hidden

    upper = np.arange(2 * count) >= count
    assert (hidden(top, 1) == upper).all() and (hidden(top, -1) == ~upper).all()
    assert hidden(top + 6, 1) is None
