"""What is clicked before there is a volume mesh is what the run gets."""

import pytest
from pydantic import TypeAdapter

from cases.casefile.schema.selectors import On
from cases.errors import InputError
from cases.part.selecting import select
from geometry.description import describe_edges, describe_faces
from geometry.files import open_model
from geometry.model import Refinement
from tests.geometry import bolted_parts, parts

HELD = {"stiffness": 1e4, "shear_stiffness": 4e3}


@pytest.fixture
def built(opened, tmp_path):
    return lambda builder: opened(parts.write_cad(builder, tmp_path / "part.step").name)


def pick(app, table="support", **picked):
    """Returns the selector that is saved."""
    state = app.edit({"path": [table, 0, "on"], "picked": picked})
    return state["data"][table][0]["on"]


def selected(mesh, on):
    return select(mesh, TypeAdapter(On).validate_python(on), "test")


@pytest.mark.parametrize(
    "builder", [parts.drilled, parts.shoulder, parts.split_bore, parts.cavity, bolted_parts.lap]
)
def test_each_face_and_edge_is_the_same_on_the_mesh_of_a_run(built, builder, tmp_path):
    app, mesh = built(builder), open_model(tmp_path / "part.step").mesh(Refinement(scale=2))
    shown = app("part")["faces"]
    assert {n for n in shown if not shown[n]["twin"]} == {f.number for f in describe_faces(mesh)}
    for face in describe_faces(mesh):
        on = pick(app, faces=[face.number])
        assert "face" not in str(on) and selected(mesh, on).faces == (face.number,)
        assert float(shown[face.number]["area"]) == pytest.approx(face.area, rel=0.02)
    for edge in describe_edges(mesh)[::3]:
        on = pick(app, edges=[edge.number])
        assert "edge_near" in on and selected(mesh, on).edges == (edge.number,)


def moved_holes(occ):
    """As `parts.drilled`, but longer, with its holes in another order, and one of them moved."""
    holes = [(3, occ.addCylinder(x, 20, 0, 0, 0, 10, r)) for x, r in ((48, 6), (31, 4), (12, 4))]
    occ.cut([(3, occ.addBox(0, 0, 0, 80, 40, 10))], [(3, occ.addBox(70, 0, 5, 10, 9, 5)), *holes])


def test_selectors_survive_a_change_of_the_model(built, tmp_path):
    app = built(parts.drilled)
    small, [end] = app.faces("hole Ø8"), app.faces("flat face at x = 0")
    assert pick(app, faces=[*small, end]) == [{"x": 0}, {"cylinder": 8}]
    before = open_model(tmp_path / "part.step").mesh(Refinement(scale=2))
    [middle] = (f.number for f in describe_faces(before) if f.diameter and 20 < f.centroid[0] < 40)
    on = pick(app, faces=[middle])
    after = open_model(parts.write_cad(moved_holes, tmp_path / "part.step")).mesh(
        Refinement(scale=2)
    )
    [found] = (face for face in describe_faces(after) if face.number in selected(after, on).faces)
    assert found.number != middle and found.centroid[0] == pytest.approx(31, abs=0.05)
    assert app("setup")["placements"][0]["picked"]["faces"] == (found.number,)


def test_the_users_own_selectors_stay_as_written(bracket):
    bracket.set(support=[{"on": {"cylinder": "1.3 cm"}, **HELD}])
    faces = bracket.faces("hole Ø13") + bracket.faces("flat face at z = 0")
    assert pick(bracket, faces=faces) == [{"cylinder": "1.3 cm"}, {"z": 0}]


def test_faces_that_go_together(bracket, built):
    def beside(faces, key, name):
        [own, *_] = (face for face in faces.values() if face["name"] == name)
        return sorted(face["name"] for face in faces.values() if face[key] == own[key])

    faces = bracket("part")["faces"]
    assert beside(faces, "like", "hole Ø13") == ["hole Ø13"] * 2
    assert beside(faces, "whole", "hole Ø13") == ["hole Ø13"]
    chain = ["fillet R8", "flat face at x = 96", "flat face at z = 14"]
    assert beside(faces, "chain", "fillet R8") == chain
    assert beside(built(parts.split_bore)("part")["faces"], "whole", "hole Ø10") == ["hole Ø10"] * 2


def test_a_shape_is_selected_by_its_names(opened):
    app = opened("shaft-shoulder")
    assert pick(app, faces=app.faces("fillet: curved face")) == "fillet"


def test_faces_between_bodies_are_for_contacts(built):
    app = built(bolted_parts.lap)
    inner = [number for number, face in app("part")["faces"].items() if face["twin"]]
    assert len(inner) == 2
    with pytest.raises(InputError, match="bonded to another body"):
        pick(app, faces=inner[:1])
    assert "near" in pick(app, "contact", faces=inner[:1])
    assert app("setup")["placements"][0]["picked"]["faces"] == tuple(inner)


def test_a_selector_that_finds_nothing_says_so_at_its_field(bracket):
    bracket.set(support=[{"on": {"cylinder": 14}, **HELD}])
    [placement] = bracket("setup")["placements"]
    assert placement["path"] == ("support", 0, "on")
    assert placement["error"].startswith("No cylindrical face has a diameter of 14 mm")


ROD = {"name": "rod", "on": {"cylinder": 24}, "force": ["2 kN", 0, 0]}


@pytest.mark.parametrize(
    ("tables", "finding"),
    [
        ({}, "it has no support"),
        ({"support": [{"on": {"z": 0}, "symmetry": True}]}, "holds its translation along x"),
        ({"support": [{"on": {"z": 0}, "pivot": "xyz"}]}, "holds its rotation about y"),
        ({"support": [{"on": {"z": 0}, "bearing": "free"}]}, "a bearing needs cylindrical faces"),
        ({"support": [{"on": {"z": 0}, **HELD}]}, None),
        ({"support": [{"on": {"z": 0}, **HELD}], "step": [{"name": "a"}]}, '"rod" is in no step'),
        (
            {"bolt": [{"on": {"cylinder": 13}, "size": "M12", "grade": "8.8", "base": {"z": 0}}]},
            None,
        ),
        ({"load": [ROD | {"also": [{"on": {"cylinder": 24}, "force": [-2000, 0, 0]}]}]}, None),
    ],
)
def test_a_loose_part_is_pointed_out_before_the_run(bracket, tables, finding):
    bracket.set(**{"load": [ROD]} | tables)
    found = bracket.findings()
    assert (len(found) == 1 and finding in found[0]) if finding else not found, found


def test_sharp_inner_edges_ask_for_their_radius(opened):
    app = opened("shaft-shoulder")
    assert not app.findings()
    app.edit({"path": ["part", "fillet_radius"], "value": 0})
    assert [each["path"] for each in app("readiness")] == [("part", "edge_radius")]
    app.edit({"path": ["part", "edge_radius"], "value": 0.4})
    assert not app.findings()


def test_a_press_fit_asks_for_its_contact(built):
    app = built(parts.press_fit)
    assert "overlap like a press fit" in app.findings()[0]
    [joint] = app("joints")
    assert joint["label"].startswith("body 1 and body 2 overlap by")
    pick(app, "contact", faces=joint["faces"])
    app.edit({"path": ["contact", 0, "kind"], "value": "sliding"})
    assert not app.findings()


def test_an_unknown_material_is_told_before_the_run(bracket):
    bracket.set(material={"name": "S356"})
    assert "S355" in bracket.findings()[0]


def test_a_loose_body_is_named(built):
    app = built(parts.apart)
    app.set(support=[{"on": {"body": 1}, "fix": "xyz"}], load=[{"name": "g", "gravity": [0, 0, 1]}])
    [finding] = app.findings()
    assert finding.startswith("Body 2") and "is loose" in finding
