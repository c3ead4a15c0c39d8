"""Forms come from the schema, faults have their place, and a result belongs to its case."""

from dataclasses import replace

import pytest

import notchwise
from cases.casefile.reading.annotations import keys_of
from cases.casefile.schema.conditions import Support
from cases.casefile.schema.part import part_schema
from cases.catalogue import TEMPLATES
from cases.errors import InputError
from cases.results.part import NO_RADIUS
from geometry.shapes import SHAPES
from notchwise.app import layout, starters
from notchwise.app.forms import case_form
from notchwise.app.reading import read
from notchwise.app.remedies import remedies
from postproc.singularities import SPRINGS


def test_every_shape_and_kind_has_a_starter(opened):
    assert set(starters.SHAPES) == set(SHAPES)
    assert {name.removesuffix("-cycles") for name in starters.BUILT_IN} == set(TEMPLATES)
    for name in starters.BUILT_IN:
        app = opened(name)
        form, state = app("form"), app("state")
        assert not state["faults"] and not state["saved"]
        grouped = [key for group in form["groups"] for key in group["keys"]]
        assert sorted(grouped) == sorted(field["key"] for field in form["fields"])
        assert set(state["data"]) - set(grouped) == {"format", "kind"}


@pytest.mark.parametrize("shape", SHAPES)
def test_a_new_shape_lacks_material_and_load_alone(shape, tmp_path):
    faults = read(starters.for_name(shape), tmp_path / "new.toml").faults
    assert [(f.path, f.missing) for f in faults] == [
        (("material", "name"), True),
        (("load",), True),
    ]


def test_a_field_has_its_unit_and_help_from_the_schema():
    tables = {field["key"]: field for field in case_form(part_schema(None))["fields"]}
    load = {field["key"]: field for field in tables["load"]["item"]["fields"]}
    assert [item["unit"] for item in load["moment"]["items"]] == ["N·mm"] * 3
    assert load["pressure"]["help"] == "Pushes on the faces when positive."
    assert (load["on"]["type"], tables["load"]["noun"]) == ("selector", "load")


def test_the_layout_names_real_keys_and_each_kind_of_support_is_whole():
    for table, keys in layout._FIRST.items():
        shapes = [part_schema(shape).model_fields["part"].annotation for shape in SHAPES]
        heirs = (table, *table.__subclasses__(), *shapes)
        assert set(keys.split()) <= {key for heir in heirs for key in keys_of(heir)}, table
    for variant in layout.of_table(Support)["variants"]:
        assert Support.model_validate({"on": "end", **variant["start"]})
    assert " and ".join(f'{key} = "{value}"' for key, value in layout.SPRINGS.items()) == SPRINGS


def test_a_bad_value_is_saved_and_faulted_at_its_field(bracket, tmp_path):
    state = bracket.set(load=[{"name": "rod", "force": [0, "2 mm", 0], "colour": 1}])
    faults = {tuple(each["path"]): each["text"] for each in state["faults"]}
    assert "is a length, but a force is needed" in faults["load", 0, "force", 1]
    assert faults["load", 0, "colour"].startswith("unknown key")
    assert '"2 mm"' in (tmp_path / "bracket.toml").read_text(encoding="utf-8")
    with pytest.raises(InputError, match="not ready"):
        bracket("run", revision=state["revision"])


def test_a_load_is_drawn_before_its_table_is_whole(bracket):
    bracket.set(load=[{"force": ["3 kN", "4 kN", 0], "moment": "?"}, {"pressure": "20 bar"}])
    drawn = [(each["shape"], each["text"]) for each in bracket("setup")["symbols"]]
    assert drawn == [("arrow", "5 kN"), ("pressure", "2 MPa")]


def test_a_verdict_is_shown_beside_its_own_case_alone(opened, tmp_path):
    app = opened("point")
    app.set(title="Mine")
    notchwise.run(tmp_path / "point.toml", output=tmp_path / "results" / "point", report=False)
    assert app("result")["verdict"] == "pass"
    state = app("state")
    app("replace_text", revision=state["revision"], text=state["text"] + "# A remark.\n")
    assert app("result")["verdict"] == "pass"
    for path, value in (
        (["fatigue", "cycles"], 3),
        (["material", "roughness"], "?"),
        (["assumed"], ["material"]),
    ):
        state = app.edit({"path": path, "value": value})
        assert app("result") == {"current": False, "doubts": []}
        with pytest.raises(InputError, match="no result as it now stands"):
            app("print_report")
        app("undo", revision=state["revision"])
        assert app("result")["verdict"] == "pass"


def test_a_result_is_out_of_date_once_a_file_of_its_case_changes(opened, tmp_path):
    (record := tmp_path / "day.csv").write_text("F\n0\n1\n0\n")
    app = opened("point")
    app.edit({"path": ["step"]}, {"path": ["fatigue"]})
    history = {"file": "day.csv", "channels": {"F": "F"}, "count": 10}
    assert not app.set(load=[{"name": "F", "principal": [99, 0, 0]}], history=[history])["faults"]
    notchwise.run(tmp_path / "point.toml", output=tmp_path / "results" / "point", report=False)
    assert app("result")["current"]
    record.write_text("F\n0\n10\n0\n")
    assert not app("result")["current"]

    def save_meanwhile(stage):
        if stage == "collecting the results":
            record.write_text("F\n0\n100\n0\n")

    results = tmp_path / "results" / "point"
    notchwise.run(tmp_path / "point.toml", output=results, report=False, progress=save_meanwhile)
    assert not app("result")["current"]


@pytest.fixture(scope="module")
def shaft():
    return notchwise.run(notchwise.template("part"))


@pytest.mark.parametrize(
    ("text", "label", "table", "expected"),
    [
        (
            "lower mesh.tolerance to decide.",
            "Refine to a smaller error",
            "mesh",
            {"tolerance": 0.005},
        ),
        (
            "raise mesh.max_unknowns",
            "Allow a larger mesh",
            "mesh",
            {"tolerance": 0.01, "max_unknowns": 10**6},
        ),
        (
            'Add contact = [{ on = { cylinder = 40 }, kind = "sliding" }]; or',
            "Let them slide",
            "contact",
            [{"on": {"cylinder": 40}, "kind": "sliding"}],
        ),
    ],
)
def test_a_doubt_that_names_a_key_can_be_mended(opened, shaft, text, label, table, expected):
    app = opened("part")
    [remedy, *_] = remedies(text, shaft, app.workspace.session.reading())
    state = app.edit(*remedy.edits)
    assert (remedy.label, state["data"][table], state["faults"]) == (label, expected, [])


def test_the_faces_that_a_doubt_names_go_to_its_new_table(opened):
    text = "Face(s) 3, 4 look like weld beads, and belong to no [[weld]]."
    found = remedies(text, None, opened("part").workspace.session.reading())
    assert [(each.adds, each.faces) for each in found] == [(None, (3, 4)), ("weld", (3, 4))]


def test_a_doubt_about_a_point_is_mended_from_its_record(opened, shaft):
    app = opened("part")
    reading, [part] = app.workspace.session.reading(), shaft.parts

    def offered(**changes):
        point = replace(part.governing, singular=True, **changes)
        summary = replace(shaft, parts=(replace(part, points=(point,)),))
        return remedies(f"{point.label} could govern", summary, reading)

    assert offered(artefact=NO_RADIUS)[0].show == ("part", "edge_radius")
    cause = f'edge of the clamped support "{part.supports[0].name}"'
    springs, left_out = offered(artefact=cause, remedy=SPRINGS)
    assert app.edit(*springs.edits)["data"]["support"] == [{"on": "root", **layout.SPRINGS}]
    [fault] = app.edit(*left_out.edits)["faults"]
    assert fault["path"] == left_out.show == ("exclude", 0, "reason")
