"""A sliding [[contact]] parts the bodies that it joins, and leads to the faces of both."""

from functools import cache

import pytest

import notchwise
from cases.casefile.schema.part import part_schema
from cases.casefile.schema.selectors import Selector
from cases.errors import InputError
from cases.part.bonds import unconfirmed_bonds
from cases.part.mating import exposed, matings
from cases.part.selecting import select
from cases.part.sources import open_geometry
from geometry.model import Refinement
from geometry.separation import bonded_pairs
from tests.geometry import parts


def headed_pin(occ):
    """A pin of 10 with a head, through a block with a split bore; a second block is glued on."""
    parts.split_bore(occ)
    shank, head = occ.addCylinder(0, 0, -6, 0, 0, 16, 5), occ.addCylinder(0, 0, 10, 0, 0, 3, 8)
    occ.fuse([(3, shank)], [(3, head)])
    occ.addBox(15, -15, 0, 8, 30, 10)


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mating")
    file = cache(lambda part: str(parts.write_cad(part, folder / f"{part.__name__}.step")))

    def build(part, *contacts):
        case = part_schema(None).model_validate(
            {
                "part": {"file": file(part)},
                "material": {"name": "S355"},
                "mesh": {"size_factor": 2},
                "load": [{"name": "pull", "on": {"z": 0}, "force": [1, 0, 0]}],
                "contact": [{"on": on, "kind": "sliding"} for on in contacts],
            }
        )
        return case, open_geometry(case).mesh(Refinement(scale=2))

    return build


def test_one_half_of_a_bore_leads_to_all_that_the_pin_touches(build):
    case, mesh = build(headed_pin, {"near": [0, 5, 5]})
    bore, head = matings(case, mesh)
    assert bonded_pairs(mesh) == {(1, 3)}
    assert sum(pair.area for pair in bore.pairs) == pytest.approx(314.2, rel=0.01)
    assert head.implied and head.pairs[0].area == pytest.approx(122.5, rel=0.01)
    assert ["also touch" in each.text for each in unconfirmed_bonds(case, mesh)] == [True]
    everything = select(mesh, (Selector(cylinder=10),), "load")
    assert {*exposed(everything, [bore]).faces} == {*everything.faces} - {*bore.on.faces} != set()


@pytest.mark.parametrize(
    ("part", "contacts", "cause"),
    [
        (parts.apart, [{"z": 11}], "do not meet another body. The nearest is 1 mm away"),
        (parts.press_fit, [{"z": 0}], r"at an edge.*cylinder = 20 } \(overlap by 0.04 mm"),
        (parts.press_fit, [{"cylinder": 20}, {"body": 1}], "contact 1 already joins bodies 1"),
        (parts.block, [{"z": 0}], "the part is one body"),
    ],
)
def test_faces_that_do_not_meet_end_with_the_cause(build, part, contacts, cause):
    with pytest.raises(InputError, match=cause):
        matings(*build(part, *contacts))


def test_a_gap_without_a_contact_is_named_with_its_size(build):
    [remark] = unconfirmed_bonds(*build(parts.loose_fit))
    assert "1 and 2 at { cylinder = 20 } have a gap of 0.2 mm in diameter" in remark.text


@pytest.mark.slow
def test_a_body_that_a_gap_leaves_loose_ends_with_its_size(build):
    case = build(parts.loose_fit)[0].model_dump(exclude_unset=True)
    case |= {"support": [{"on": {"cylinder": 40}, "fix": "xyz"}], "contact": []}
    with pytest.raises(InputError, match=r"gap of 0\.2 mm in diameter"):
        notchwise.run(case)


@pytest.mark.slow
def test_a_mesh_file_whose_bodies_have_their_own_nodes(build, tmp_path):
    """Lamé: 0.04 on 20 in a hub of 40 gives 157.5 MPa; the hub's bore has 5/3 of that as hoop."""
    import meshio

    mesh, path = build(parts.press_fit, {"cylinder": 20})[1], tmp_path / "fit.vtu"
    meshio.write(path, meshio.Mesh(mesh.points, [("tetra10", mesh.cells)]))
    points = [{"name": f"{body}", "at": [10, 0, 5], "body": body} for body in (1, 2)]
    case = {"part": {"file": str(path)}, "material": {"name": "S355"}, "point": points}
    result = notchwise.run(case | {"contact": [{"on": {"cylinder": 20}, "kind": "sliding"}]})
    hub, shaft = (result.parts[0].point(name).steps[0].stress for name in "12")
    assert (hub[1], shaft[1]) == pytest.approx((262.5, -157.5), rel=0.1)
    assert not any("pieces" in text for text in result.parts[0].warnings)
