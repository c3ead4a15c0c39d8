"""A pin that is bonded in its lug hides the stress at the hole."""

import subprocess
import sys

import pytest

import notchwise

MODEL = """
import sys, gmsh
gmsh.initialize()
occ = gmsh.model.occ
occ.cut([(3, occ.addBox(-30, -20, 0, 50, 40, 8))], [(3, occ.addCylinder(0, 0, 0, 0, 0, 8, 10))])
occ.addCylinder(0, 0, 0, 0, 0, 8, 10)
occ.addBox(-40, -20, 0, 10, 40, 8)
occ.synchronize()
gmsh.write(sys.argv[1])
"""


@pytest.fixture(scope="module")
def doubts(tmp_path_factory):
    path = tmp_path_factory.mktemp("lug") / "lug.step"
    subprocess.run([sys.executable, "-c", MODEL, path], check=True, capture_output=True)

    def run(*contacts):
        case = {
            "part": {"file": str(path)},
            "material": {"name": "S355"},
            "mesh": {"max_refinements": 0, "size_factor": 2},
            "support": [{"on": {"x": -40}, "pivot": "xyz"}],
            "load": [{"name": "pull", "on": {"near": [0, 0, 8]}, "force": [1e3, 0, 0]}],
            "contact": [{"on": on, "kind": "bonded"} for on in contacts],
        }
        case["load"][0]["also"] = [{"on": {"near": [0, 0, 0]}, "force": [1e3, 0, 0]}]
        return tuple(text for text in notchwise.run(case).doubts if "bonded" in text)

    return run


def test_the_pin_is_a_doubt_and_the_flat_bond_is_none(doubts):
    [text] = doubts()
    assert "Bodies 1 and 2 are bonded" in text and "{ cylinder = 20 }" in text
    assert doubts({"x": -30}) == (text,)


@pytest.mark.parametrize("on", [{"cylinder": 20}, {"near": [10, 0, 4]}, {"body": 2}])
def test_the_user_can_confirm_it(doubts, on):
    assert not doubts(on)


def test_a_contact_where_nothing_touches_is_refused(doubts):
    with pytest.raises(notchwise.InputError, match=r"contact 1.*between bodies"):
        doubts({"cylinder": 30})
