"""Case files, on a small schema of the test's own."""

import copy
from pathlib import Path
from typing import Annotated, Literal

import pytest
from pydantic import Field

from cases.casefile import limits
from cases.casefile.reading import (
    apply_settings,
    parse_data,
    parse_setting,
    read_data,
    validate,
)
from cases.casefile.reading.inputs import input_hash, list_inputs
from cases.casefile.schema.base import Case, Table
from cases.casefile.schema.conditions import Load
from cases.casefile.schema.loading import Histories, Step
from cases.casefile.units import Gradient, NonNegativeLength, PositiveLength
from cases.errors import InputError


class Shaft(Table):
    shape: Literal["shaft-shoulder"]
    diameter: PositiveLength
    fillet_radius: PositiveLength
    bore: NonNegativeLength = 0.0


class Plate(Table):
    shape: Literal["plate"]
    width: PositiveLength


class Sample(Case):
    part: Annotated[Shaft | Plate, Field(discriminator="shape")]
    gradient: Gradient | tuple[Gradient, Gradient, Gradient] = 0.0
    load: tuple[Load, ...]
    step: tuple[Step, ...] = ()
    history: Histories = ()


TEXT = """\
kind = "part"
title = "Größe 2 – 5 °C"
assumed = ["part", "load.1.moment"]

[part]
shape = "shaft-shoulder"  # a = [comment
diameter = 50
fillet_radius = "0.5 cm"

[[load]]
name = "bending"
on = "end"
moment = [0, 0, "1.2 kN*m"]

[[load]]
name = "No. 2 Torque"
on = { x = 150 }
moment = [
    "900 N*m", 0, 0,
]

[[step]]
name = "up"
factors = { bending = 1 }
"""
DATA = parse_data(TEXT, "shaft.toml")


def load(text=TEXT, settings=None, folder=Path()):
    data = apply_settings(parse_data(text, "shaft.toml"), settings)
    return validate(Sample, data, origin="shaft.toml", folder=folder, text=text), data


def message(text=TEXT, settings=None):
    with pytest.raises(InputError) as caught:
        load(text, settings)
    return str(caught.value)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(tmp_path, encoding, ending):
    path = tmp_path / "Maße 1.toml"
    path.write_bytes(TEXT.replace("\n", ending).encode(encoding))
    assert read_data(path) == DATA


def test_pasted_text(tmp_path):
    path = tmp_path / "a.toml"
    path.write_text("```toml\na\u00a0= −5\nb = '−'\n```\n", encoding="utf-8")
    assert read_data(path) == {"a": -5, "b": "−"}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\x89PNG\0\0\0\x01" * 9, "not a text file"),
        ('\ntitle = "Вал насоса"'.encode("cp1251"), "line 2.*save the file as UTF-8"),
        ('title = "シャフト"'.encode("cp932"), "save the file as UTF-8"),
        (TEXT.encode("utf-16")[:-1], "cut short"),
        (b"#" * 2001, "above the limit"),
        (b"a = " + b"[" * 900 + b"]" * 900, "nested"),
    ],
    ids=range(7),
)
def test_unreadable_files(tmp_path, monkeypatch, content, cause):
    monkeypatch.setattr(limits, "CASE_FILE_BYTES", 2000)
    (tmp_path / "a.toml").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_data(tmp_path / "a.toml")


@pytest.mark.parametrize(
    ("line", "remedy"),
    [
        ("diameter = 50,5", "decimal point"),
        ("diameter = [1,5, 2]", "decimal comma"),
        ("diameter = 50 mm", "unit goes in quotes"),
        ("diameter = .5", "each side"),
        ("diameter = 2*25", "arithmetic"),
        ("diameter = big", "text goes in quotes"),
        ("diameter = “50 mm”", "typographic"),
        ("diameter = True", "lower case"),
        ("diameter =", "value is missing"),
        ("diameter: 50", "key = value"),
        ("big diameter = 50", "key with spaces"),
        ('diameter = "50', "closing quote"),
        ("diameter = [50, 60", "closing bracket"),
        ('diameter = "C:\\Users\\a"', "forward slashes"),
        ('shape = "plate"', "twice"),
    ],
)
def test_syntax_errors(line, remedy):
    text = message(TEXT.replace("diameter = 50", line))
    assert text.startswith("shaft.toml, line 7: ")
    assert remedy in text


@pytest.mark.parametrize("entries", ["[1,5,2]", "[0,0, 2]", "[1.5,2, 3]", "[[1,2], [3,4]]"])
def test_lists_without_doubt(entries):
    assert len(parse_data(f"a = {entries}", "")["a"]) > 1


def test_all_faults_at_once():
    text = TEXT.replace("fillet_radius", "filet_radius").replace("1.2 kN*m", "5 kN")
    text = text.replace("bending = 1", "bending = nan").replace("x = 150", "face = true")
    assert message(text).splitlines() == [
        "shaft.toml, line 8: part.filet_radius: unknown key; did you mean fillet_radius?",
        'shaft.toml, line 13: load "bending", moment, entry 3: "5 kN" is a force, '
        'but a moment is needed, such as "5 kN*m"',
        'shaft.toml, line 17: load "No. 2 Torque", on.face: a number is needed; found true',
        'shaft.toml, line 24: step "up", factors.bending: must be a finite number; found nan',
    ]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("diameter = 50", "", "line 5: part.diameter: missing"),
        ("diameter = 50", "diameter = -5", "must be greater than zero; found -5"),
        ("diameter = 50", "diameter = 5\nDiameter = 6", "given twice"),
        ("diameter = 50", "diameter = 5\nformat = 1", "belongs at the top"),
        ("fillet_radius", "radius", "did you mean fillet_radius?"),
        ('"shaft-shoulder"', '"shaft-sholder"', "did you mean shaft-shoulder?"),
        ('[0, 0, "1.2 kN*m"]', "[0]", "too few values; found a list of 1"),
        ('[0, 0, "1.2 kN*m"]', "[0,0,1,2]", "not a comma"),
        ('[0, 0, "1.2 kN*m"]', "5", "a list in [ ] is needed; found 5"),
        ('on = "end"', 'on = { x = "1 s" }', 'on.x: "1 s" is a time'),
        ('on = "end"', "", 'line 10: load "bending": moment needs `on`'),
        ("[[step]]", "[step]", "write [[step]]"),
        ("[part]", "[[part]]", "write [part]"),
        ("kind =", "format = 2\nnovel = 1\nkind =", "upgrade Notchwise"),
        ("kind =", "gradient = -1\nkind =", "gradient: cannot be negative"),
        ("kind =", "gradient = [1, -1, 0]\nkind =", "gradient, entry 2: cannot be negative"),
        ("kind =", "gradient = true\nkind =", "a number is needed"),
        ("kind =", "gradient = {}\nkind =", "a reciprocal length or a list in [ ] is needed"),
        ('["part",', '["part.diamter",', "did you mean part.diameter?"),
        ("load.1.moment", "load.7.moment", 'line 3: assumed: "load.7.moment"'),
    ],
)
def test_one_fault_is_one_line(old, new, expected):
    (line,) = message(TEXT.replace(old, new)).splitlines()
    assert expected in line


def test_letter_case_of_keys_and_choices_but_not_of_names():
    text = TEXT.replace("[part]", "[Part]").replace("fillet_radius", "Fillet-Radius")
    text = text.replace("shaft-shoulder", "SHAFT_Shoulder").replace("{ x =", "{ X =")
    assert load(text)[0] == load()[0]
    assert load(text, {"part.fillet_radius": 8})[0].part.fillet_radius == 8
    assert load(TEXT.replace("bending = 1", "Bending = 1"))[0].step[0].factors == {"Bending": 1}


def test_settings():
    before = copy.deepcopy(DATA)
    settings = {
        "part.bore": "8 mm",
        "load.bending.moment": (0, 0, 1),
        "load.No. 2 Torque.moment.y": 7,
        "step.1.factors.No. 2 Torque": 0.5,
        "mesh.tolerance": 0.1,
    }
    data = apply_settings(DATA, settings)
    assert before == DATA
    assert data["part"]["bore"] == "8 mm"
    assert [load["moment"] for load in data["load"]] == [[0, 0, 1], ["900 N*m", 7, 0]]
    assert data["step"][0]["factors"] == {"bending": 1, "No. 2 Torque": 0.5}
    assert data["mesh"] == {"tolerance": 0.1}


@pytest.mark.parametrize(
    ("key", "expected"),
    [
        ("load.bendng.moment", "did you mean bending?"),
        ("load.0.moment", "number from 1 to 2"),
        ("part.diameter.x", "single value"),
        ("part.", "write a key"),
        ("part.diamter", "shaft.toml, as set: part.diamter: unknown key; did you mean diameter?"),
        ("prat.diameter", "as set: prat: unknown key; did you mean part?"),
        ("part.diameter", "shaft.toml, as set: part.diameter: must be greater"),
    ],
)
def test_faulty_settings(key, expected):
    assert expected in message(settings={key: -1})


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("8", 8),
        ("8 mm", "8 mm"),
        ('"8 mm"', "8 mm"),
        ("1,5", "1,5"),
        ("true", True),
        ("5 # of them", "5 # of them"),
        ("x=y", "x=y"),
        ("1, b = 2", "1, b = 2"),
        ("[0, 0, 1.2 kN*m]", [0, 0, "1.2 kN*m"]),
        ("{ x = 0 }", {"x": 0}),
    ],
)
def test_parse_setting(text, value):
    assert parse_setting(f"a.b = {text}") == ("a.b", value)


def test_listing():
    inputs = {i.key: (i.value, i.as_written, i.origin) for i in list_inputs(*load())}
    assert inputs == {
        "part.shape": ("shaft-shoulder", "", "assumed"),
        "part.diameter": ("50 mm", "", "assumed"),
        "part.fillet_radius": ("5 mm", "0.5 cm", "assumed"),
        "part.bore": ("0 mm", "", "default"),
        "gradient": ("0 1/mm", "", "default"),
        "load.bending.on": ("end", "", "given"),
        "load.bending.moment": ("[0, 0, 1200000] N*mm", "[0, 0, 1.2 kN*m]", "assumed"),
        "load.No. 2 Torque.on": ("x = 150 mm", "", "given"),
        "load.No. 2 Torque.moment": ("[900000, 0, 0] N*mm", "[900 N*m, 0, 0]", "given"),
        "step.up.factors.bending": ("1", "", "given"),
    }


def test_a_setting_is_no_longer_assumed():
    inputs = list_inputs(*load(settings={"part.diameter": 60, "load.bending.moment": [0, 0, 1]}))
    assert {i.key for i in inputs if i.origin == "assumed"} == {"part.shape", "part.fillet_radius"}


def test_hash_follows_values_and_content_only(tmp_path):
    text = TEXT + '[history]\nfile = "a.csv"\ncount = 1\nchannels = { bending = 1 }'

    def digest(folder, content, settings=None):
        (tmp_path / folder).mkdir(exist_ok=True)
        (tmp_path / folder / "a.csv").write_text(content)
        return input_hash(load(text, settings, tmp_path / folder)[0])

    first = digest("here", "1")
    assert digest("there", "1", {"part.fillet_radius": "0.005 m", "part.bore": 0}) == first
    assert digest("here", "2") != first
    assert digest("here", "1", {"part.fillet_radius": 5.000001}) != first
    assert digest("here", "1", {"history.1.count": 2}) != first
