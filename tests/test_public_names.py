"""Programs that use a name of docs/public-names.txt must keep working."""

import inspect
import math
from pathlib import Path

import pytest

from tests.public_names import public_lines

LIST = Path(__file__).parents[1] / "docs" / "public-names.txt"


def by_name(lines):
    return {line.partition("(")[0]: line for line in lines if line and line[0] != "#"}


def parameters_of(line):
    return inspect.signature(eval(f"lambda {line.partition('(')[2][:-1]}: 0", {"inf": math.inf}))


def takes_the_same_calls(listed, found):
    """Each argument keeps its name, place and default; a new one is optional."""
    old, new = (dict(parameters_of(line).parameters) for line in (listed, found))
    in_place = [name for name, p in old.items() if p.kind is p.POSITIONAL_OR_KEYWORD]
    return (
        list(new)[: len(in_place)] == in_place
        and all(new.get(name) == parameter for name, parameter in old.items())
        and all(p.default is not p.empty for name, p in new.items() if name not in old)
    )


@pytest.fixture(scope="module")
def names():
    return by_name(LIST.read_text(encoding="utf-8").splitlines()), by_name(public_lines())


def test_every_listed_name_takes_its_calls(names):
    listed, found = names
    assert not listed.keys() - found.keys()
    assert not [found[n] for n in listed if not takes_the_same_calls(listed[n], found[n])]


def test_every_public_name_is_listed(names):
    listed, found = names
    missing = [line for name, line in found.items() if name not in listed]
    assert not missing, f"add to {LIST.name}:\n" + "\n".join(missing)


@pytest.mark.parametrize(
    ("found", "fits"),
    [
        ("f(a, b=1, d=0, *, c=2, e=0)", True),
        ("f(a, d=0, b=1, *, c=2)", False),
        ("f(x, b=1, *, c=2)", False),
        ("f(a, b=3, *, c=2)", False),
        ("f(a, *, b=1, c=2)", False),
        ("f(a, b=1, *, c=2, e)", False),
        ("f(a, b=1)", False),
    ],
)
def test_a_break_is_noticed(found, fits):
    assert takes_the_same_calls("f(a, b=1, *, c=2)", found) == fits
