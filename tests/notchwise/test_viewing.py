import sys

import numpy as np
import pytest
import pyvista
from PIL import Image

from cases.errors import InputError
from notchwise import viewing
from notchwise.commands.view import view
from notchwise.result import Result
from postproc.scenes import face_labels
from postproc.scenes.pictures import rendering_status
from tests.notchwise.report.synthetic import shaft_mesh, shaft_result


@pytest.fixture(scope="module")
def shaft():
    summary, fields = shaft_result()
    return summary.parts[0], fields["shaft"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    Result.of(*shaft_result()).save(folder, report=False)
    return folder


def test_the_grid_holds_the_step_asked_for(shaft):
    part, fields = shaft
    grid = viewing.grid(part, fields, "back")
    assert set(grid.celltypes) == {pyvista.CellType.QUADRATIC_TETRA}
    assert grid["stress"] == pytest.approx(-0.5 * fields.stress[0] + 0.2 * fields.stress[1])
    assert grid["s1"] + grid["s2"] + grid["s3"] == pytest.approx(grid["stress"][:, :3].sum(axis=1))
    assert viewing.grid(part, fields)["mises"].max() > 1.9 * grid["mises"].max()


def test_vtk_reads_the_vtu_with_named_fields_per_step(shaft, folder):
    stored = pyvista.read(folder / "shaft.vtu")
    assert stored["mises: back"] == pytest.approx(viewing.grid(*shaft, "back")["mises"], abs=1e-4)


def test_the_plotter_shows_what_is_asked_for(shaft):
    plotter = viewing.plotter(
        *shaft, field="fatigue", cut="z", edges=True, directions=True, conditions=True,
        off_screen=True,
    )  # fmt: skip
    assert {"surface", "cut", "edges", "compression", "supports"} <= set(plotter.actors)
    cut = plotter.actors["cut"].mapper.dataset
    assert np.isnan(cut["shade"]).all()
    fillets = 2 * 5**2 * (1 - np.pi / 4)
    assert cut.area == pytest.approx(50 * 150 + 100 * 80 + fillets, rel=2e-3)
    plotter.close()


def test_a_screenshot_needs_no_screen(folder, tmp_path, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    view(folder, field="s3", point="fillet", deformed=True, screenshot=tmp_path / "new" / "a.png")
    red, _, blue = Image.open(tmp_path / "new" / "a.png").getpixel((700, 520))
    assert blue > red + 60, "the fillet is in compression"


@pytest.mark.parametrize(
    ("option", "listed"),
    [("part", "shaft"), ("field", "mises"), ("step", "back"), ("point", "fillet"), ("cut", "x, y")],
)
def test_a_wrong_name_lists_the_right_ones(folder, option, listed):
    with pytest.raises(InputError, match=f'"nothing".*{listed}'):
        view(folder, **{option: "nothing"})


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_it_points_to_screenshot(folder, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    with pytest.raises(InputError, match=r"no display.*--screenshot"):
        view(folder)


def test_the_face_picture_tells_which_labels_it_lacks(tmp_path):
    labels = [face_labels.Label("face", number, str(number)) for number in (1, 2, 3, 4, 5, 6, 99)]
    assert face_labels.render_faces(shaft_mesh(), labels, tmp_path / "faces.png") == (labels[-1],)
    assert np.asarray(Image.open(tmp_path / "faces.png")).std() > 10


def test_the_status_names_the_driver():
    works, driver = rendering_status()
    assert works and "RenderWindow" in driver
