import meshio
import numpy as np
import pytest

from geometry.description import describe_bodies, describe_faces
from geometry.elements import HEX20, TET10
from geometry.errors import GeometryError, MeshTooLargeError
from geometry.files import open_model
from geometry.model import Refinement
from geometry.quality import MIN_JACOBIAN_RATIO, jacobian_ratio
from geometry.selection import ByDiameter, Plane, select
from tests.geometry import parts


def read(path, unit="mm"):
    return open_model(path, unit).mesh(Refinement())


def assert_is_the_block(mesh):
    assert [body.volume for body in describe_bodies(mesh)] == pytest.approx([6000], rel=1e-5)
    assert jacobian_ratio(mesh.points, mesh.cells).min() > 0.99
    assert (len(describe_faces(mesh)), len(mesh.edges)) == (6, 12)


def write_vtu(tmp_path, points, cells):
    meshio.write(tmp_path / "part.vtu", meshio.Mesh(np.array(points, dtype=float), cells))
    return tmp_path / "part.vtu"


@pytest.mark.parametrize("hexahedra", [False, True])
@pytest.mark.parametrize(
    ("suffix", "options"),
    [
        ("msh", {}),
        ("msh", {"order": 1}),
        ("msh", {"incomplete": 0, "binary": 1}),
        ("msh", {"version": 2.2}),
        ("msh", {"version": 2.2, "incomplete": 0, "binary": 1}),
        ("med", {}),
        ("med", {"incomplete": 0}),
        ("inp", {}),
        ("inp", {"order": 1}),
    ],
)
def test_groups_of_every_dimension(tmp_path, hexahedra, suffix, options):
    mesh = read(parts.write_mesh(tmp_path / f"part.{suffix}", hexahedra, **options))
    assert_is_the_block(mesh)
    assert mesh.cells.shape[1] == (20 if hexahedra else 10)
    assert mesh.groups["ends"] == select(mesh, [Plane("x", 0), Plane("x", 30)])
    assert mesh.groups["bulk"].bodies == mesh.groups["again"].bodies == (1,)
    rim = mesh.points[mesh.nodes_of(mesh.groups["rim"])]
    assert np.ptp(rim, axis=0) == pytest.approx([0, 0, 10]) and len(mesh.groups["rim"].edges) == 1
    assert any("linear elements" in note for note in mesh.notes) == ("order" in options)
    assert any("Linear elements" in doubt for doubt in mesh.doubts) == ("order" in options)
    if suffix != "inp":
        assert mesh.groups["Auflager ä"] == select(mesh, Plane("x", 0))
        assert len(mesh.groups["corner"].nodes) == 1


@pytest.mark.parametrize("hexahedra", [False, True])
def test_nastran_node_order_as_gmsh_writes_it(tmp_path, hexahedra):
    assert_is_the_block(read(parts.write_mesh(tmp_path / "part.bdf", hexahedra)))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("version", [2.2, 4.1])
def test_text_as_windows_saves_it(tmp_path, encoding, version):
    text = parts.write_mesh(tmp_path / "part.msh", version=version).read_text("utf-8")
    (tmp_path / "Träger 1.MSH").write_text(text, encoding, newline="\r\n")
    assert "Auflager ä" in read(tmp_path / "Träger 1.MSH").groups


@pytest.mark.parametrize("suffix", ["msh", "inp", "bdf", "med"])
def test_truncated(tmp_path, suffix):
    path = parts.write_mesh(tmp_path / f"part.{suffix}")
    whole = path.read_bytes()
    for share in (0.1, 0.75):
        cut = int(share * len(whole))
        # A deck that ends with a whole line cannot be told from a smaller one.
        path.write_bytes(whole[: whole.index(b",", cut) + 1 if suffix == "inp" else cut])
        with pytest.raises(GeometryError, match=f"part.{suffix}.*cut short"):
            open_model(path)


def test_faces_of_a_curved_mesh_are_found_again(tmp_path):
    source = parts.mesh_of(parts.drilled)
    mesh = read(write_vtu(tmp_path, source.points, {"tetra10": source.cells}), "cm")
    assert len(describe_faces(mesh)) == 9
    assert len(select(mesh, ByDiameter(80)).faces) == 2


def test_plane_is_parted_from_the_fillet_that_runs_into_it(tmp_path):
    source = parts.mesh_of(parts.shoulder, 1.0)
    mesh = read(write_vtu(tmp_path, source.points, {"tetra10": source.cells}))
    [step] = select(mesh, Plane("x", 30)).faces
    assert describe_faces(mesh)[step - 1].area == pytest.approx(np.pi * (30**2 - 18**2), rel=1e-3)


def test_unused_nodes_go_and_inverted_cells_are_turned(tmp_path):
    points = [*TET10.nodes[:4], (0, 0, -1), (9, 9, 9)]
    model = open_model(write_vtu(tmp_path, points, {"tetra": [[0, 1, 2, 3], [0, 1, 2, 4]]}))
    mesh = model.mesh(Refinement())
    assert len(mesh.points) == 14 and not model.refinable
    assert describe_bodies(mesh)[0].volume == pytest.approx(1 / 3)
    assert "1 element(s) were numbered inside out" in mesh.notes[1]
    assert "declares no unit" in mesh.notes[2]
    with pytest.raises(MeshTooLargeError):
        model.mesh(Refinement(max_unknowns=10))


def test_folded_element_is_repaired_and_noted(tmp_path):
    points = TET10.nodes.copy()
    points[4, 0] = 0.85
    mesh = read(write_vtu(tmp_path, points, {"tetra10": [range(10)]}))
    assert jacobian_ratio(mesh.points, mesh.cells).min() >= MIN_JACOBIAN_RATIO
    assert "folded" in mesh.notes[0] and not mesh.doubts


def test_nearly_flat_element_that_is_solved_as_it_is_is_a_doubt(tmp_path):
    points = TET10.nodes.copy()
    points[4, 0] = 0.74
    [doubt] = read(write_vtu(tmp_path, points, {"tetra10": [range(10)]})).doubts
    assert "nearly flat" in doubt and "mesh that place again" in doubt


def test_cells_that_own_their_points_are_one_body(tmp_path):
    block = read(parts.write_mesh(tmp_path / "part.msh"))
    cells = np.arange(block.cells.size).reshape(block.cells.shape)
    points = block.points[block.cells.ravel()]
    points *= 1 + 1e-7 * np.random.default_rng(0).uniform(-1, 1, points.shape)
    assert_is_the_block(read(write_vtu(tmp_path, points, {"tetra10": cells})))


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"triangle": [[0, 1, 2]]}, "shell"),
        ({"wedge": [[0, 1, 3, 4, 5, 7]]}, "wedge are not supported"),
        ({"tetra": [[0, 1, 3, 4]], "hexahedron": [range(8)]}, "mixes"),
        ({"tetra": [[0, 1, 2, 3]]}, "no volume"),
        ({"tetra": [[0, 1, 3, 4], [0, 1, 3, 5]]}, "folded over its neighbour"),
        ({"tetra": [[0, 1, 3, 3]]}, "repeats a node"),
        ({"tetra": [[0, 1, 3, 99]]}, "does not define"),
    ],
)
def test_unusable_cells(tmp_path, cells, message):
    with pytest.raises(GeometryError, match=f"part.vtu: .*{message}"):
        open_model(write_vtu(tmp_path, HEX20.nodes[:8], cells))


def test_unknown_unit(tmp_path):
    with pytest.raises(GeometryError, match="no unit of length"):
        open_model(parts.write_mesh(tmp_path / "part.msh"), "kg")


@pytest.mark.parametrize(
    ("name", "unit", "cells", "size", "group", "kind"),
    [
        ("tensile_tet10_v22.msh", "mm", 3123, (160, 26, 5), "left", "faces"),
        ("le10_hex20_v41.msh", "mm", 48, (3250, 2750, 600), "midplane", "edges"),
        ("two_blocks_c3d4.inp", "m", 264, (1000, 1000, 1000), "UPPER_TOP", "faces"),
        ("solid_bending_ctetra.bdf", "inch", 186, (25.4, 50.8, 76.2), "SPC 1", "faces"),
        ("joint_tet10.med", "m", 3673, (20, 14, 14), "FIXED1", "faces"),
        ("beam_c3d20.inp", "m", 40, (10, 10, 100), "Nfix3", "nodes"),
    ],
)
def test_samples(shared, name, unit, cells, size, group, kind):
    mesh = read(shared / "samples" / name, unit)
    assert len(mesh.cells) == pytest.approx(cells, rel=0.02 if name.endswith("med") else 0)
    assert np.ptp(mesh.points, axis=0) == pytest.approx(size, rel=1e-4)
    assert getattr(mesh.groups[group], kind)
    assert jacobian_ratio(mesh.points, mesh.cells).min() >= MIN_JACOBIAN_RATIO
