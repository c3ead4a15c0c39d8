"""The case file stays the user's: its comments, its spelling, and what an editor saves."""

import os
import random
import tomllib

import pytest

from cases.casefile.reading.keys import ABSENT
from cases.catalogue import TEMPLATES, template_text
from cases.errors import InputError
from notchwise.app.document import Document
from notchwise.app.toml_text import changed

TEXT = """\
# Checked by Anna.
title = "Lever"  # as on the drawing

[Material]
Name = "S355"
colour = "blue"

# The first load.
[[load]]
name = "a"
force = [
    1,  # along the arm
    2,
    3,
]

# The second load.
[[load]]
name = "b"
on = { x = 0 }

# About the cycles.
[fatigue]
cycles = 1e6
"""


@pytest.mark.parametrize(
    ("path", "value", "old", "new"),
    [
        (("title",), 'A "B"', '"Lever"', r'"A \"B\""'),
        (("material", "name"), "S235", '"S355"', '"S235"'),
        (("material", "roughness"), 6.3, '"blue"\n', '"blue"\nroughness = 6.3\n'),
        (("load", 0, "force", 1), "2 kN", "    2,", '    "2 kN",'),
        (("load", 0, "on"), {"y": 1}, '"a"\n', '"a"\non = { y = 1 }\n'),
        (("load", 1, "on", 1), "end", "{ x = 0 }", '[{ x = 0 }, "end"]'),
        (("load", 2), {"name": "c"}, "x = 0 }\n", 'x = 0 }\n\n[[load]]\nname = "c"\n'),
        (("load", 1), ABSENT, '[[load]]\nname = "b"\non = { x = 0 }\n', ""),
        (("fatigue", "cycles"), ABSENT, "[fatigue]\ncycles = 1e6\n", ""),
        (("mesh", "tolerance"), 0.02, "1e6\n", "1e6\n\n[mesh]\ntolerance = 0.02\n"),
        (("kind",), "part", "drawing\n", 'drawing\nkind = "part"\n'),
    ],
)
def test_a_change_touches_its_own_lines_alone(path, value, old, new):
    assert changed(TEXT, path, value) == TEXT.replace(old, new)


def places(data, path=()):
    for step, entry in data.items() if isinstance(data, dict) else enumerate(data):
        yield (*path, step), data, entry
        if isinstance(entry, dict | list):
            yield from places(entry, (*path, step))


STYLES = {
    "inline": 'part = { file = "a" }\nload = [{ name = "a", force = [1, 2, 3] }, { name = "b" }]\n',
    "dotted": 'part.file = "a"\npart.unit = "m"\n[[load]]\nname = "a"\nhand.x.y = 1\nhand.z = 2\n'
    '[[load.also]]\nat = 1\nto = """\n[x]\ny = 1\n"""\n[[load]]\nname = "b"\n[load.spin]\nto = 1\n',
}


@pytest.mark.parametrize("name", [*TEMPLATES, *STYLES])
def test_random_changes_give_the_data_asked_for_and_keep_the_comments(name):
    text, chance = STYLES.get(name) or template_text(name), random.Random(16)
    comments = [line for line in text.splitlines() if line.startswith("#")]
    for turn in range(30):
        expected = tomllib.loads(text)
        path, parent, entry = chance.choice(list(places(expected)))
        if len(parent) > 1 and chance.random() < 0.3:
            del parent[path[-1]]
            text = changed(text, path)
        elif isinstance(entry, dict):
            entry[f"new {turn}"] = value = chance.choice([1.5, "Ø\t5", [1, 2], {"a": True}])
            text = changed(text, (*path, f"new {turn}"), value)
        elif isinstance(entry, list) and entry:
            text = changed(text, (*path, len(entry)), entry[0])
            entry.append(entry[0])
        else:
            parent[path[-1]] = turn
            text = changed(text, path, turn)
        assert tomllib.loads(text) == expected
    assert [line for line in text.splitlines() if line.startswith("#")] == comments


def test_a_draft_is_written_at_its_first_change_and_typing_is_undone_at_once(tmp_path):
    document = Document(file := tmp_path / "case.toml", "a = 0\n")
    assert not file.exists()
    for text in ("a = 1\n", "a = 12\n"):
        document.change(text, typing_in="a")
    document.change("b = 1\n")
    seen = []
    for move in (document.undo, document.undo, document.undo, document.redo, document.redo):
        move()
        seen.append(file.read_text())
    assert seen == ["a = 12\n", "a = 0\n", "a = 0\n", "a = 12\n", "b = 1\n"]


def test_a_failed_save_leaves_the_file_whole(tmp_path, monkeypatch):
    (file := tmp_path / "case.toml").write_bytes(b"a = 1\r\n")
    document = Document(file)

    def full(_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(InputError, match="No space"):
        patch.setattr(os, "fsync", full)
        document.change("a = 2\n")
    assert (file.read_bytes(), document.text) == (b"a = 1\r\n", "a = 1\n")
    assert list(tmp_path.iterdir()) == [file]
    document.change("a = 3\n")
    assert file.read_bytes() == b"a = 3\r\n"


def test_what_an_editor_saved_is_not_overwritten(opened, tmp_path):
    (file := tmp_path / "case.toml").write_text(template_text("point"), encoding="utf-8")
    app = opened("case.toml")
    seen = app("state")
    file.write_text(theirs := seen["text"] + "# Mine.\n", encoding="utf-8")
    with pytest.raises(InputError, match="changed in an editor"):
        app("edit", revision=seen["revision"], edits=[{"path": ["title"], "value": "x"}])
    assert file.read_text(encoding="utf-8") == app("state")["text"] == theirs
    assert app.set(title="x")["text"].endswith("# Mine.\n")


def test_steps_follow_a_load_that_is_renamed_or_removed(opened):
    app = opened("part")
    state = app.edit({"path": ["load", 0, "name"], "value": "V belt"}, {"path": ["load", 1]})
    assert [step["factors"] for step in state["data"]["step"]] == [
        {"V belt": factor} for factor in (1, -1, 1)
    ]
    assert not state["faults"]


def test_text_that_is_no_toml_is_kept_and_explained(opened):
    app = opened("point")
    state = app("replace_text", revision=app("state")["revision"], text="kind = point")
    assert state["formKey"] is None and "text goes in quotes" in state["faults"][0]["text"]
    assert not app("undo", revision=state["revision"])["faults"]
