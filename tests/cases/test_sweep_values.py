import pytest

from cases.casefile.reading.files import content_hash, with_included
from cases.errors import InputError
from notchwise.sweeps.study import make_grid
from notchwise.sweeps.values import parse_values


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("2,4.5, 8", [2, 4.5, 8]),
        ("0,2 mm,1 cm", [0, "2 mm", "1 cm"]),
        ('"1,5 mm","2,5 mm"', ["1,5 mm", "2,5 mm"]),
        ("S355,42CrMo4+QT", ["S355", "42CrMo4+QT"]),
        ("true,false", [True, False]),
        ("[0,0,1],[0,0,2 kNm]", [[0, 0, 1], [0, 0, "2 kNm"]]),
        ("../a.step,2/../b.step", ["../a.step", "2/../b.step"]),
        ("2..3:3,7", [2, 2.5, 3, 7]),
        ("1..-1:3", [1, 0, -1]),
        ("0.1..0.2:4", [0.1, 0.13333, 0.16667, 0.2]),
        ("2..4 mm:3", ["2 mm", "3 mm", "4 mm"]),
        ("2 mm..1 cm:3", ["2 mm", "6 mm", "10 mm"]),
    ],
)
def test_values(text, values):
    assert parse_values(text) == values


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,2,3 kN", "give each value its unit"),
        ("1,5 mm,2,5 mm", "decimals with a point"),
        ("1,,2", "empty"),
        ("2..20", "needs a count"),
        ("2..20:1", "needs a count"),
        ("2..20:999999", "limit"),
        ("2..2:3", "the same"),
        ("2 mm..3 kN:3", "is a force"),
    ],
)
def test_faulty_values(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_values(text)


def test_grid():
    grid = make_grid({"a": range(2), "b": "x,y"})
    assert [(each["a"], each["b"]) for each in grid] == [(0, "x"), (0, "y"), (1, "x"), (1, "y")]
    for vary in ({}, {"a": []}, {"a": 5}, {"a": range(200), "b": range(200)}):
        with pytest.raises(InputError):
            make_grid(vary)


def test_included_files_belong_to_a_deck(tmp_path):
    deck, nodes = tmp_path / "a.inp", tmp_path / "mesh" / "nodes.txt"
    nodes.parent.mkdir()
    deck.write_text("*HEADING\n*INCLUDE, INPUT=mesh/nodes.txt\n")
    nodes.write_text("*NODE\n1, 0, 0, 0\n")
    before = content_hash(deck)
    nodes.write_text("*NODE\n1, 0, 0, 1\n")
    assert with_included(deck) == [deck.resolve(), nodes.resolve()]
    assert content_hash(deck) != before
