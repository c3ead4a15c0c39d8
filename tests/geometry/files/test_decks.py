from dataclasses import replace

import numpy as np
import pytest

from geometry.description import describe_bodies, describe_faces
from geometry.errors import GeometryError
from geometry.files import open_model
from geometry.model import Refinement
from geometry.selection import Plane, select

# Two unit cubes along x; the nodes at x = 0, 1, 2 are 1-4, 5-8, 9-12.
NODES = "".join(
    f"{4 * x + k + 1}, {x}., {y}., {z}.\n"
    for x in range(3)
    for k, (y, z) in enumerate([(0, 0), (1, 0), (1, 1), (0, 1)])
)
ELEMENTS = "*Element, type=C3D8R, elset=Both\n1, 1,2,3,4,\n5,6,7,8\n2, 5,6,7,8,9,10,11,12\n"
BAR = f"*Heading\n** comment\n*Node, nset=All\n{NODES}{ELEMENTS}"


def read(tmp_path, text, name="deck.inp"):
    (tmp_path / name).write_text(text)
    mesh = open_model(tmp_path / name, "mm").mesh(Refinement())
    # These decks are written with linear elements for brevity.
    return replace(mesh, doubts=tuple(d for d in mesh.doubts if not d.startswith("Linear")))


def box_of(mesh, group):
    points = mesh.points[mesh.nodes_of(mesh.groups[group])]
    return np.round([points.min(axis=0), points.max(axis=0)], 6).tolist()


def test_node_sets_become_faces_edges_or_nodes(tmp_path):
    sets = "*NSET, NSET=End, GENERATE\n1, 4\n*nset,nset=Rim\n9,10,\n*NSET, NSET=Mixed\nend, 11\n"
    mesh = read(tmp_path, BAR + sets)
    assert mesh.groups["End"] == select(mesh, Plane("x", 0))
    assert len(mesh.groups["Rim"].edges) == 1 and not mesh.groups["Rim"].nodes
    assert mesh.groups["Mixed"].faces == mesh.groups["End"].faces
    assert mesh.points[list(mesh.groups["Mixed"].nodes)].tolist() == [[2, 1, 1]]
    assert mesh.groups["All"] == mesh.groups["Both"]


@pytest.mark.parametrize(
    ("side", "box"),
    [
        ("S1", [[0, 0, 0], [0, 1, 1]]),
        ("S3", [[0, 0, 0], [1, 1, 0]]),
        ("S4", [[0, 1, 0], [1, 1, 1]]),
        ("s5", [[0, 0, 1], [1, 1, 1]]),
        ("S6", [[0, 0, 0], [1, 0, 1]]),
    ],
)
def test_surface_splits_a_face_but_not_the_body(tmp_path, side, box):
    mesh = read(tmp_path, f"{BAR}*Elset, elset=_one\n1\n*Surface, name=Patch\n_one, {side}\n")
    assert box_of(mesh, "Patch") == box
    assert len(describe_faces(mesh)) == (6 if side == "S1" else 7)
    assert len(describe_bodies(mesh)) == 1


def test_element_sets_make_bodies(tmp_path):
    mesh = read(tmp_path, f"{BAR}*Elset, elset=Steel\n2\n")
    assert (mesh.groups["Steel"].bodies, mesh.groups["Both"].bodies) == ((2,), (1, 2))


def test_instances_are_placed_and_keep_their_sets(tmp_path):
    mesh = read(
        tmp_path,
        f"*Part, name=Bar\n*Node\n{NODES}{ELEMENTS}*End Part\n*Assembly, name=A\n"
        "*Instance, name=One, part=Bar\n*End Instance\n"
        "*Instance, name=Two, part=Bar\n10, 0, 0\n10,0,0, 10,0,1, 90\n*End Instance\n"
        "*Node\n1, 5, 5, 5\n*Nset, nset=Tip, instance=Two, generate\n9, 12, 1\n"
        "*Elset, elset=Tip, instance=Two\n2\n*Surface, name=Foot\nOne.1, S1\n*End Assembly\n",
    )
    assert box_of(mesh, "Tip") == [[9, 2, 0], [10, 2, 1]]
    assert box_of(mesh, "Foot") == [[0, 0, 0], [0, 1, 1]]
    assert mesh.groups["Two.Both"].bodies == (2,)


def test_included_files_are_data_and_count_in_the_fingerprint(tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "deck.inp").write_text(f"*NODE\n*INCLUDE, INPUT=sub\\nodes.geo\n{ELEMENTS}")
    prints = set()
    for nodes in (NODES, NODES.replace("2.,", "3.,")):
        (tmp_path / "sub" / "nodes.geo").write_text(nodes, "utf-16")
        prints.add(open_model(tmp_path / "deck.inp").fingerprint())
    assert len(prints) == 2


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ("*INCLUDE, INPUT=gone.inp", "line 20: cannot include .*gone.inp"),
        ("*NODE\n13, 1,5, 2,5, 0", "line 21: .*decimal point"),
        ("*NODE\n1, 0, 0, 0", "node 1 is defined more than once"),
        ("*NSET, NSET=A\nnothing", "line 21: 'NOTHING' is not defined"),
        ("*NSET, NSET=A, GENERATE\n1, 9000000000", "line 21"),
        ("*NGEN\n1, 5", "NGEN is not supported"),
        ("*ELEMENT, TYPE=S3\n3, 1, 2, 11", "mixes solids with 1 shell"),
        ("*ELEMENT, TYPE=COH3D6\n3, 1, 2, 3, 5, 6, 7", "COH3D6 are not supported"),
        ("*NFIL\nA, B, 2", "NFILL is not supported"),
        ("*SYS\n1, 0, 0", "SYSTEM is not supported"),
        ("*NODE, SYS=C\n13, 1, 0, 0", "only Cartesian"),
        ("*EL, TYPE=C3D8", r"line 20: \*EL may stand for .*\*ELSET"),
        ("*NSET, NSET=A, IN", '"IN" may stand for'),
        ("*NSET, NSET=A, RANGE\n1, 4", "line 20: the option RANGE of .NSET is not supported"),
        ("*ELEMENT, TYPE=C3D8,\nOFFSET=4", "line 21: the option OFFSET"),
        ("*NSET, NSET=A,\nRANGE\n1, 4", "line 21: 'RANGE' is not defined"),
        ("*NSET, NSET=A, NS=B\n1", "NSET twice"),
        ("*NSET, NSET=A, GENERATE=NO\n1, 4", "GENERATE takes no value"),
        ("*NSET, NSET=A, GEN\n4, 1", "line 21"),
        ("*NSET, NSET=A, ELSET=Gone", "Gone is not defined"),
        ("*INCLUDE", "needs INPUT"),
        ("*PART, NAME=P\n*END PART\n" + "*INSTANCE, NAME=I, PART=P\n" * 2, "END INSTANCE is miss"),
    ],
)
def test_faulty_deck(tmp_path, extra, message):
    with pytest.raises(GeometryError, match=message):
        read(tmp_path, BAR + extra)


@pytest.mark.parametrize(
    "keyword",
    [
        "*NSET, NSET=Near, GEN",
        "*ns, n = Near, g",
        "*NSET, NSET=Near,\nGENERATE",
        "*N Set,\n** comment\n unsorted, gen,\nNSET=Near",
        "*NSET, NSET=Near, GENERATE,",
    ],
)
def test_keywords_may_be_shortened_and_continued(tmp_path, keyword):
    surface = "*SURF, NA=Top, TY=EL\nBoth, S5\n"
    mesh = read(tmp_path, f"{BAR.replace('*Element', '*Elem')}{keyword}\n1, 4, 1\n{surface}")
    assert mesh.groups["Near"] == select(mesh, Plane("x", 0))
    assert mesh.groups["Top"] == select(mesh, Plane("z", 1))
    assert not mesh.doubts


@pytest.mark.parametrize(
    "keyword",
    [
        "*NODE, NSET=All\n*INC, INP=nodes.txt",
        "*NODE, NSET=All\n*INCLUDE,\nINPUT=nodes.txt",
        "*NODE, NSET=All,\nINP=nodes.txt",
        "*NODE, INPUT=nodes.txt,\nNSET=All",
    ],
)
def test_input_may_be_shortened_and_continued(tmp_path, keyword):
    (tmp_path / "nodes.txt").write_text(NODES)
    assert box_of(read(tmp_path, f"{keyword}\n{ELEMENTS}"), "All") == [[0, 0, 0], [2, 1, 1]]


def test_all_that_is_not_read_stands_in_one_note(tmp_path):
    mesh = read(
        tmp_path,
        f"{BAR}*Material, name=S\n*Elast\n2e5, .3\n*Surface, name=U, combine=union\nA, B\n"
        "*Step\n*Boundary\n1, 1, 3\n*Energy Print\n*Node Print, nset=All\nU\n*End Step\n",
    )
    for name in ("*MATERIAL", "*ELASTIC", "*SURFACE U", "*STEP", "*BOUNDARY", "*ENERGY PRINT"):
        assert name in mesh.notes[0]
    assert not mesh.doubts


@pytest.mark.parametrize(
    ("extra", "name"),
    [
        ("*Equa\n2\n1, 1, 1., 2, 1, -1.", "*EQUATION"),
        ("*MPC\nTIE, 1, 2", "*MPC"),
        ("*Contact Pair, interaction=I\na, b", "*CONTACT PAIR"),
        ("*Coupling, ref node=1, surface=a\n*Kinematic", "*COUPLING"),
        ("*Step\n*Model Change, remove\n2\n*End Step", "*MODEL CHANGE"),
        ("*Tie, name=t\na, b", "*TIE"),
        ("*Element, type=CONN3D2\n3, 1, 9\n4, , 9", "CONN3D2"),
        ("*Elemnt, type=C3D8", "*ELEMNT is unknown"),
    ],
)
def test_what_may_change_the_load_path_is_a_doubt(tmp_path, extra, name):
    (doubt,) = read(tmp_path, BAR + extra).doubts
    assert name in doubt


def test_masses_and_springs_are_read_past(tmp_path):
    mesh = read(
        tmp_path,
        f"{BAR}*Element, type=MASS, elset=M\n3, 1\n*Element, type=SPRINGA\n4, 1, 11\n"
        "*Elset, elset=Every\nBoth, M, 4\n",
    )
    assert "(MASS, SPRINGA) are left out" in mesh.notes[0]
    assert (len(mesh.cells), mesh.groups["Every"].bodies, mesh.doubts) == (2, (1,), ())


def tied(shift, surfaces="*Surface, name=a\nOne.2, S2\n*Surface, name=b\nTwo.1, S1\n"):
    return (
        f"*Part, name=Bar\n*Node\n{NODES}{ELEMENTS}*End Part\n*Assembly, name=A\n"
        "*Instance, name=One, part=Bar\n*End Instance\n"
        f"*Instance, name=Two, part=Bar\n{shift}\n*End Instance\n"
        "*Nset, nset=Foot, instance=Two, generate\n1, 4\n"
        f"*Tie, name=T, adjust=yes\nb, a\n{surfaces}*End Assembly\n"
    )


@pytest.mark.parametrize(
    "deck",
    [
        tied("2, 0, 0"),
        tied("2.00001, 0, 0", "*Surface, name=a\nOne.Both\n*Surface, name=b, type=node\nFoot\n"),
    ],
    ids=["sides", "nodes"],
)
def test_tie_joins_matching_meshes(tmp_path, deck):
    mesh = read(tmp_path, deck)
    assert sum(face.area for face in describe_faces(mesh)) == pytest.approx(18, rel=1e-4)
    assert np.ravel(box_of(mesh, "Foot")) == pytest.approx([2, 0, 0, 2, 1, 1])
    assert "*TIE of b to a" in mesh.notes[0]
    assert not mesh.doubts


@pytest.mark.parametrize("shift", ["2, 0.5, 0", "2.1, 0, 0"])
def test_tie_of_other_meshes_is_refused(tmp_path, shift):
    with pytest.raises(GeometryError, match=r"line \d+: the \*TIE of b and a cannot be joined"):
        read(tmp_path, tied(shift))


def test_tie_of_crossing_diagonals_is_refused(tmp_path):
    deck = (
        "*Node\n1,0,0,0\n2,1,0,0\n3,1,1,0\n4,0,1,0\n5,0,0,1\n"
        "6,0,0,0\n7,1,0,0\n8,1,1,0\n9,0,1,0\n10,0,0,-1\n"
        "*Element, type=C3D4, elset=Up\n1, 1,2,3,5\n2, 1,3,4,5\n"
        "*Element, type=C3D4, elset=Down\n3, 6,9,7,10\n4, 7,9,8,10\n"
        "*Surface, name=a\nUp, S1\n*Surface, name=b\nDown, S1\n*Tie\na, b\n"
    )
    with pytest.raises(GeometryError, match="cannot be joined"):
        read(tmp_path, deck)


def test_deck_that_includes_itself(tmp_path):
    with pytest.raises(GeometryError, match="include itself"):
        read(tmp_path, "*INCLUDE, INPUT=deck.inp")


def test_deck_that_ends_between_two_elements_is_noted(tmp_path):
    assert "may be cut short" in read(tmp_path, BAR[: BAR.rindex("2, 5,6")]).notes[0]


NASTRAN = """SOL 101
CEND
BEGIN BULK
$ small, free and large fields, and a point in a cylindrical system
GRID           1              0.      0.      0.
grid,2,,2.+1,0.,0.
GRID*                  3               7             30.             90.*A
*A                    0.
GRID\t4\t\t0.\t0.\t1.0D1
CORD2C,7,,0.,0.,0.,0.,0.,1.,+
+,1.,0.,0.
CTETRA         1       5       1       2       3       4
SPC1           1     123       1    THRU       3
FORCE,2,4,,1.,0.,0.,1.
ENDDATA
"""


def test_nastran_field_formats_and_sets(tmp_path):
    mesh = read(tmp_path, NASTRAN, "deck.nas")
    assert box_of(mesh, "PSOLID 5") == [[0, 0, 0], [20, 30, 10]]
    assert mesh.groups["SPC 1"] == select(mesh, Plane("z", 0))
    assert box_of(mesh, "FORCE 2") == [[0, 0, 10]] * 2


def nastran_with(tmp_path, entries):
    return read(tmp_path, NASTRAN.replace("ENDDATA", f"{entries}\nENDDATA"), "deck.bdf")


def test_nastran_sets_give_names(tmp_path):
    mesh = nastran_with(
        tmp_path,
        "SET1,7,1,2,THRU,3\nSET3,8,GRID,1,THRU,2,4\nSET3,9,ELEM,1\nSET3,10,PROP,5\nSET1,11,1",
    )
    assert mesh.groups["SET1 7"] == select(mesh, Plane("z", 0))
    assert mesh.groups["SET3 8"] == select(mesh, Plane("y", 0))
    assert mesh.groups["SET3 9"].bodies == mesh.groups["SET3 10"].bodies == (1,)
    assert any("numbers of SET1 11 are read as grid points" in note for note in mesh.notes)


def test_nastran_set_of_numbers_that_only_elements_have(tmp_path):
    deck = NASTRAN.replace("CTETRA         1", "SET1,7,50\nCTETRA        50")
    assert read(tmp_path, deck, "deck.bdf").groups["SET1 7"].bodies == (1,)


def test_nastran_names_all_that_it_does_not_read(tmp_path):
    mesh = nastran_with(
        tmp_path,
        "MAT1,1,2.1+5,,.3\nPLOAD4,2,1,1.\nCONM2,8,4,,1.\nCELAS2,9,1.,4,1\nRBE2,10,1,123,2\n"
        "CHEX8,11,1",
    )
    assert all(name in mesh.notes[0] for name in ("MAT1", "PLOAD4", "SPC1", "FORCE", "control"))
    assert "(CONM2, CELAS2) are left out" in mesh.notes[1]
    assert "RBE2 is not read" in mesh.doubts[0] and "CHEX8 is unknown" in mesh.doubts[1]


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (("CORD2C", "CORD1C"), "coordinate system 7"),
        (("2.+1", "two"), "line 6: .*GRID"),
        (("ENDDATA", "=,*1,=\nENDDATA"), "line 15: replication"),
        (("ENDDATA", "SET1,7,1,THRU\nENDDATA"), "line 15: .*SET1"),
        (("BEGIN BULK", "BEGIN SUPER=1"), "superelements"),
    ],
)
def test_faulty_nastran(tmp_path, edit, message):
    with pytest.raises(GeometryError, match=message):
        read(tmp_path, NASTRAN.replace(*edit), "deck.bdf")
