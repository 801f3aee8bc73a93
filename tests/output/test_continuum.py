import dataclasses
from xml.etree import ElementTree

import h5py
import meshio
import numpy as np
import pytest

import pilefem
from pilefem.case import parse_case
from pilefem.output import calibration, continuum, run
from pilefem.output.hdf5 import write_result
from pilefem.output.plots.bands import even_bands, signed_bands
from pilefem.output.plots.style import render
from pilefem.results.run import Curve
from tests.output.samples import CONTINUUM, assert_same, texts


@pytest.fixture(scope="module")
def result():
    return pilefem.run(parse_case(CONTINUUM), "axisymmetric")


@pytest.fixture(scope="module")
def folder(result, tmp_path_factory):
    return pilefem.save_result(result, tmp_path_factory.mktemp("continuum"), plots=False)


def series(index):
    return {int(entry.get("timestep")): entry.get("file") for entry in ElementTree.parse(index).iter("DataSet")}


def test_fields_are_compressed_and_come_back_exactly(result, folder, tmp_path):
    loaded = pilefem.load_result(folder / "result.h5")
    assert_same(loaded, result)
    with h5py.File(folder / "result.h5") as file:
        moved = file["fields/displacement"]
        assert (moved.compression, moved.attrs["unit"], file["fields/cells"].dtype) == ("gzip", "m", np.int64)
    write_result(loaded, tmp_path / "again.h5")
    assert (tmp_path / "again.h5").read_bytes() == (folder / "result.h5").read_bytes()


def test_the_series_stand_upright_and_hold_the_fields(result, folder):
    assert series(folder / "test.pvd") == {i: f"test-{i}.vtu" for i in range(4)}
    assert series(folder / "loads.pvd") == {0: "load-0.vtu", 1: "load-1.vtu"}
    mesh = meshio.read(folder / "test-2.vtu")
    cells, pile = mesh.cells_dict["quad8"], mesh.cell_data["layer"][0] < 0
    np.testing.assert_allclose([mesh.points.min(axis=0), mesh.points.max(axis=0)], [[0, -12, 0], [6, 1, 0]])
    np.testing.assert_allclose(mesh.point_data["displacement_m"][mesh.points[:, 1] == 1, 1], -0.04)
    corners = mesh.points[cells[:, :4]]
    np.testing.assert_allclose(mesh.points[cells[:, 4:]], (corners + np.roll(corners, -1, axis=1)) / 2, atol=1e-12)
    areas = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])[:, 2] / 2
    assert areas.min() > 0
    assert areas[pile].sum() == pytest.approx(0.3 * 7)
    for k, name in enumerate(("radial", "vertical", "hoop", "shear")):
        np.testing.assert_array_equal(mesh.cell_data[f"stress_{name}_kPa"][0], result.fields.stress[2, :, k])
    np.testing.assert_array_equal(mesh.cell_data["yielding"][0], result.fields.yielding[2])

    # The signs that the manual gives: 100 kN and the concrete's weight halfway up the free length; shear that holds.
    first, (r, y, _) = meshio.read(folder / "load-0.vtu").cell_data, corners.mean(axis=1).T
    assert np.median(first["stress_vertical_kPa"][0][y > 0]) == pytest.approx(
        100 / (np.pi * 0.09) + 25 * 0.5, rel=0.005
    )
    assert first["stress_shear_kPa"][0][~pile & (r < 0.6) & (y > -5)].min() > 0


def test_a_long_series_is_thinned_but_keeps_its_ends_and_peak(result, tmp_path, monkeypatch):
    monkeypatch.setattr(continuum, "MAX_SERIES", 3)
    calibration.export(result, tmp_path)
    assert list(series(tmp_path / "test.pvd")) == [0, 2, 3]


def test_saving_again_changes_nothing(result, folder):
    pilefem.save_result(result, folder, plots=False)
    assert not (folder / "earlier-results").exists()


def test_every_picture_is_drawn(result):
    figures = continuum.figures(result)
    kinds = ("displacement", "stress", "yielding")
    assert set(figures) == {"mesh", *(f"{state}-{kind}" for state in ("test", "load-1") for kind in kinds)}
    assert all(render(draw).startswith(b"\x89PNG") for draw in figures.values())


def test_a_scale_is_true_where_it_says_so(result):
    figures = continuum.figures(result)
    for axes in (*figures["mesh"]().axes, *figures["test-yielding"]().axes):
        (left, top), (right, bottom) = axes.transData.transform([(0, 0), (1, 1)])
        said = axes.get_xlabel().partition("× ")[2] or 1
        assert (right - left) / (top - bottom) == pytest.approx(float(said))


def test_the_piles_stress_does_not_set_the_colours(result):
    stress = result.fields.stress.copy()
    stress[:, result.fields.layer < 0] *= 1000
    other = dataclasses.replace(result, fields=dataclasses.replace(result.fields, stress=stress))
    assert texts(continuum.figures(other)["test-stress"]()) == texts(continuum.figures(result)["test-stress"]())


def test_a_test_that_carries_nothing_can_be_drawn(result):
    curve = Curve("compression", np.zeros(1), np.zeros(1))
    figure = run.figures(dataclasses.replace(result, curve=curve, failure="Stuck"))["test-displacement"]()
    assert any(text.startswith("Incomplete") for text in texts(figure))


@pytest.mark.parametrize("values", [[0.0, 0.0], [-40, -0.01], [-3, 0.2, 1000], [7.0, 7.0], [1, 2, 3, 5000.5]])
def test_each_value_takes_the_colour_of_its_band(values):
    values = np.array(values)
    for bands in (signed_bands(values), even_bands(values, 1 / (1 + values**2))):
        for value, colour in zip(values, bands.of(values), strict=True):
            (band,) = np.flatnonzero((bands.colours == colour).all(axis=1))
            assert bands.levels[band] <= value <= bands.levels[band + 1]
