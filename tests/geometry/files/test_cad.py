import re
from dataclasses import replace

import numpy as np
import pytest

from geometry import limits
from geometry.description import describe_bodies, describe_faces
from geometry.errors import GeometryError
from geometry.files import open_model
from geometry.model import Refinement
from geometry.quality import MIN_JACOBIAN_RATIO, jacobian_ratio
from geometry.worker import run_isolated, stop_worker
from tests.geometry import parts

COARSE = Refinement(scale=3.0)


def volumes(mesh):
    return [body.volume for body in describe_bodies(mesh)]


@pytest.mark.parametrize("suffix", ["iges", "step", "brep"])
def test_each_format_keeps_a_cavity(tmp_path, suffix):
    path = parts.write_cad(parts.cavity, tmp_path / f"part.{suffix}")
    stop_worker()  # OpenCASCADE behaves differently on the first file that it reads.
    model = open_model(path)
    mesh = model.mesh(Refinement(scale=2.0))
    assert volumes(mesh) == pytest.approx([6000 - 36 * np.pi], rel=1e-3)
    assert (model.unit, model.unit_declared, model.refinable) == ("mm", suffix != "brep", True)
    assert not mesh.notes + mesh.doubts


@pytest.mark.parametrize(
    ("suffix", "edit", "given", "unit", "factor"),
    [
        ("step", (".MILLI.", "$"), None, "m", 1000),
        ("step", (".MILLI.", ".CENTI."), "cm", "cm", 10),
        ("iges", (",2,2HMM,", ",1,2HIN,"), None, "in", 25.4),
        ("brep", ("", ""), "Inches", "in", 25.4),
    ],
)
def test_units(tmp_path, suffix, edit, given, unit, factor):
    path = parts.write_cad(parts.block, tmp_path / f"part.{suffix}")
    path.write_text(path.read_text().replace(*edit))
    model = open_model(path, given)
    assert model.unit == unit
    assert np.ptp(model.mesh(COARSE).points, axis=0) == pytest.approx(
        factor * np.array([30, 20, 10])
    )


def iges_block(tmp_path, scale_flag_name):
    path = parts.write_cad(parts.block, tmp_path / "part.iges")
    assert len(scale_flag_name) == 9
    path.write_text(path.read_text().replace(",1.,2,2HMM,", f",{scale_flag_name},"))
    return path


@pytest.mark.parametrize(
    ("header", "unit", "factor"),
    [
        (".5,2,2HMM", "mm", 2),
        ("4.,1,2HIN", "in", 6.35),
        ("1., ,2HMM", "mm", 1),
        ("  , ,    ", "in", 25.4),
        ("1.,3,2HCM", "cm", 10),
    ],
)
def test_iges_scale_and_unit(tmp_path, header, unit, factor):
    model = open_model(iges_block(tmp_path, header))
    mesh = model.mesh(COARSE)
    assert np.ptp(mesh.points, axis=0) == pytest.approx(factor * np.array([30, 20, 10]))
    assert (model.unit, mesh.doubts) == (unit, ())
    assert any("model space scale" in note for note in mesh.notes) == (factor in (2, 6.35))


@pytest.mark.parametrize("header", ["1.,2,2HIN", "1.,3,2HXY"])
def test_unclear_iges_unit_is_a_doubt_until_confirmed(tmp_path, header):
    path = iges_block(tmp_path, header)
    assert 'set unit = "mm"' in open_model(path).mesh(COARSE).doubts[0]
    assert not open_model(path, "mm").mesh(COARSE).doubts


def tiny(occ):
    occ.addBox(0, 0, 0, 0.3, 0.2, 0.1)


def test_tiny_part_without_unit_is_a_doubt_until_confirmed(tmp_path):
    path = parts.write_cad(tiny, tmp_path / "part.brep")
    doubted, confirmed = open_model(path), open_model(path, "mm")
    assert "declares no unit" in doubted.mesh(COARSE).doubts[0]
    assert not confirmed.mesh(COARSE).doubts
    assert doubted.fingerprint() != confirmed.fingerprint()


@pytest.mark.parametrize(
    ("builder", "note", "doubt"),
    [
        (parts.press_fit, "Bodies overlap", "1 and 2 overlap like a press fit"),
        (parts.screwed, "Bodies overlap", None),
        (parts.with_sheet, "1 face(s) that belong to no solid", None),
        (parts.with_empty_shell, "6 face(s) that belong to no solid", "body that is no solid"),
    ],
)
def test_only_what_may_hide_stress_is_a_doubt(tmp_path, builder, note, doubt):
    mesh = open_model(parts.write_cad(builder, tmp_path / "part.brep")).mesh(COARSE)
    assert note in mesh.notes[0]
    assert doubt in mesh.doubts[0] if doubt else not mesh.doubts


@pytest.mark.parametrize(
    ("entity", "doubt"),
    [
        ("DOCUMENT_FILE('lever.stp','','',#2,'','')", "other files (lever.stp)"),
        ("DOCUMENT_FILE('drawing.PDF','','',#2,'','')", None),
        ("MANIFOLD_SOLID_BREP('',#2)", "defines 2 solids, but only 1"),
    ],
)
def test_missing_parts_are_a_doubt(tmp_path, entity, doubt):
    path = parts.write_cad(parts.block, tmp_path / "part.step")
    head, end, tail = path.read_text().rpartition("ENDSEC;")
    path.write_text(f"{head}#9000 = {entity};\n{end}{tail}")
    doubts = open_model(path).mesh(COARSE).doubts
    assert doubt in doubts[0] if doubt else not doubts


def test_helical_groove_raises_no_doubt_about_its_volume(tmp_path):
    # Pappus: a half disc, 1.272 mm², whose centroid travels 70.9 mm; the rod's curve takes < 1 %.
    expected = np.pi * 6**2 * 24 - 1.272 * 70.9
    model = open_model(parts.write_cad(parts.grooved, tmp_path / "part.step"))
    # OpenCASCADE's error depends on how the edges are split, so make it a sure one.
    model = replace(model, solids=replace(model.solids, volumes=(1.03 * expected,)))
    mesh = model.mesh(Refinement(scale=2.0))
    assert volumes(mesh) == pytest.approx([expected], rel=2e-3)
    assert not mesh.doubts


def misfits(builder, meshed):
    from geometry.files.cad import Solids
    from geometry.files.occ import _volume_doubts

    parts._build(builder)
    return _volume_doubts(Solids(b"", (1,), (1.0,), {}, 1.0, ()), np.array([meshed]))


@pytest.mark.parametrize(
    ("builder", "volume"),
    [(parts.cavity, 6000 - 36 * np.pi), (parts.tube, 100 * np.pi * (50**2 - 49.5**2))],
)
def test_mesh_that_lacks_volume_is_a_doubt(builder, volume):
    assert not run_isolated(misfits, builder, 0.981 * volume)
    assert "has 98 % of the volume" in run_isolated(misfits, builder, 0.979 * volume)[0]


def test_unit_that_contradicts_the_file_is_refused(tmp_path):
    with pytest.raises(GeometryError, match=r"declares its unit \(mm\)"):
        open_model(parts.write_cad(parts.block, tmp_path / "part.step"), "m")


@pytest.mark.parametrize(
    ("builder", "area", "note"),
    [
        (parts.stacked, 2400, None),
        (parts.overlapping, 2400, "Bodies overlap: 1 and 2 by 200 mm³"),
        (parts.apart, 2600, "body 2 shares no face"),
    ],
)
def test_solids_are_bonded_where_they_touch(tmp_path, builder, area, note):
    mesh = open_model(parts.write_cad(builder, tmp_path / "part.step")).mesh(COARSE)
    assert volumes(mesh) == pytest.approx([6000, 500])
    assert sum(face.area for face in describe_faces(mesh)) == pytest.approx(area)
    shared = np.intersect1d(*(mesh.cells[mesh.cell_body == body] for body in (1, 2)))
    assert (len(shared) > 0) == (builder is not parts.apart)
    assert note in mesh.notes[0] if note else not mesh.notes
    assert not mesh.doubts


@pytest.mark.parametrize(
    ("builder", "suffix", "message"),
    [
        (parts.open_box, "step", "5 face.s. but no solid"),
        (parts.open_box, "iges", "but no solid, with a gap near"),
        (parts.doubled, "step", "body 2 lies wholly inside body 1"),
    ],
)
def test_unusable_geometry(tmp_path, builder, suffix, message):
    with pytest.raises(GeometryError, match=f"part.{suffix}: .*{message}"):
        open_model(parts.write_cad(builder, tmp_path / f"part.{suffix}"))


@pytest.mark.parametrize("suffix", ["step", "iges", "brep"])
def test_truncated(tmp_path, suffix):
    path = parts.write_cad(parts.block, tmp_path / f"part.{suffix}")
    whole = path.read_bytes()
    for share in (0.3, 0.9, 0.97):
        path.write_bytes(whole[: int(share * len(whole))])
        with pytest.raises(GeometryError, match="cut short"):
            open_model(path)


@pytest.mark.parametrize("suffix", ["step", "iges", "brep"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_text_as_windows_saves_it(tmp_path, suffix, encoding):
    text = parts.write_cad(parts.block, tmp_path / f"part.{suffix}").read_text()
    path = tmp_path / f"Träger groß.{suffix.upper()}"
    path.write_text(text, encoding, newline="\r\n")
    assert open_model(path).solids.volumes == pytest.approx([6000])


def test_step_file_with_a_line_missing(tmp_path):
    path = parts.write_cad(parts.drilled, tmp_path / "part.step")
    path.write_text(re.sub(r"#\d+ = CIRCLE.*\n", "", path.read_text(), count=1))
    with pytest.raises(GeometryError, match=r"entity #\d+ is missing"):
        open_model(path)


def test_part_names_and_fingerprint(tmp_path):
    path = parts.write_cad(parts.block, tmp_path / "part.step")
    before = open_model(path).fingerprint()
    assert open_model(path).fingerprint() == before
    path.write_text(re.sub(r"'Open CASCADE STEP[^']*'", "'Träger'", path.read_text()), "cp1252")
    model = open_model(path)
    assert model.mesh(COARSE).groups["Träger"].bodies == (1,)
    assert model.fingerprint() != before


def test_size_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CAD_BYTES", 1000)
    with pytest.raises(GeometryError, match="over the limit"):
        open_model(parts.write_cad(parts.block, tmp_path / "part.step"))


@pytest.mark.parametrize(
    ("name", "unit", "bodies", "volume"),
    [
        ("shaft_disc_inventor.step", "mm", 1, 89535),
        ("bracket_onshape_metres.step", "m", 1, 360940),
        ("clamp_bracket_inventor.step", "mm", 1, 487805),
        ("yoke_lugs_cobalt_inch.stp", "in", 1, 51133),
        ("assembly_as1_ug.stp", "mm", 18, 764519),
        ("nafems_le10.step", "mm", 1, 3.26922e9),
    ],
)
@pytest.mark.slow
def test_samples_mesh_at_their_true_size(shared, name, unit, bodies, volume):
    model = open_model(shared / "samples" / name)
    mesh = model.mesh(Refinement())
    assert (model.unit, len(volumes(mesh))) == (unit, bodies)
    assert sum(volumes(mesh)) == pytest.approx(volume, rel=2e-4)
    assert jacobian_ratio(mesh.points, mesh.cells).min() >= MIN_JACOBIAN_RATIO
    assert mesh.unknowns < 140_000
    assert not any("pieces" in note or "overlap" in note for note in mesh.notes)
    assert not mesh.doubts
