import dataclasses

import numpy as np
import pytest
from PIL import Image

from pilefem import save_result
from pilefem.output import run
from pilefem.output.plots.profiles import chosen_steps
from pilefem.results.run import Curve
from tests.output.samples import run_result, texts

RESULT = run_result()


@pytest.mark.filterwarnings("error::UserWarning")
def test_every_plot_is_drawn_whatever_the_names_hold(tmp_path):
    save_result(RESULT, tmp_path)
    pictures = sorted(tmp_path.glob("*.png"))
    assert [path.stem for path in pictures] == ["curve", "load-0", "load-1", "springs", "test-profiles"]
    for path in pictures:
        with Image.open(path) as image:
            assert np.asarray(image).std() > 10


def test_settlement_is_downward_with_measured_points_on_top():
    figure = run.figures(RESULT)["curve"]()
    (axes,) = figure.axes
    assert axes.yaxis_inverted()
    assert (axes.get_xlim()[0], axes.get_ylim()[1], axes.get_ylabel()) == (0, 0, "Settlement, mm")
    lines = {line.get_label().split(":")[0]: line for line in axes.lines}
    np.testing.assert_allclose(lines["Measured"].get_xydata(), [[900, 4], [1500, 14], [1900, 35]])
    assert lines["Computed"].get_ydata()[-1] == pytest.approx(60)
    assert lines["Measured"].zorder > lines["Computed"].zorder
    assert {"Опора №2, $x^{ and $5", "Measured: _испытание $1$.csv"} <= set(texts(figure))


def test_profiles_share_the_depths_of_the_soil_column():
    column, *panels = run.figures(RESULT)["load-0"]().axes
    assert column.yaxis_inverted()
    assert {axes.get_ylim() for axes in panels} == {column.get_ylim()}
    assert [axes.get_xlabel().split(",")[1] for axes in panels] == [" mm", " kN", " mm", " kN·m"]


def test_a_partial_result_says_so():
    loads = (dataclasses.replace(RESULT.loads[0], load_factor=0.62),)
    figures = run.figures(dataclasses.replace(RESULT, loads=loads, failure="Overload"))
    assert any("NOT CARRIED. Shown at 62 %" in text for text in texts(figures["load-0"]()))
    assert any(text.startswith("Incomplete") for text in texts(figures["curve"]()))


def test_of_many_load_cases_the_governing_ones_are_drawn():
    drawn = [name for name in run.figures(run_result(names="abcdefghijkl")) if name.startswith("load-")]
    assert len(drawn) == 8
    assert {"load-10", "load-11"} <= set(drawn)  # the largest moment, and the largest settlement


def test_steps_drawn_are_the_quarters_and_the_unloaded_end():
    load = np.array([0.0, 10, 25, 40, 50, 75, 100, 50, 0])
    assert chosen_steps(Curve("compression", load, np.r_[load[:7], 90, 70])) == [2, 4, 5, 6, 8]


def test_a_plateau_has_its_peak_at_the_end():
    assert chosen_steps(Curve("compression", np.array([0, 25, 50, 75, 100, 100 - 1e-11]), np.arange(6.0))) == [
        1,
        2,
        3,
        5,
    ]


def test_a_capacity_off_the_curve_says_so():
    short = dataclasses.replace(RESULT, measured=None, curve=Curve("compression", np.r_[0, 500.0], np.r_[0, 0.002]))
    said = [any("beyond the steps" in text for text in texts(run.figures(r)["curve"]())) for r in (RESULT, short)]
    assert said == [False, True]


def test_the_water_line_does_not_strike_through_a_name():
    result = dataclasses.replace(
        RESULT, case=RESULT.case.replace({"site": {"water_depth": 3}, "layers.0.name": "Loam"})
    )
    (label,) = [text for text in run.figures(result)["load-0"]().axes[0].texts if text.get_text() == "Loam"]
    assert label.get_position()[1] == 1.5


def test_a_plot_that_fails_does_not_cost_the_numbers(tmp_path, monkeypatch):
    monkeypatch.setattr(run, "figures", lambda result: {"curve": lambda: 1 / 0})
    with pytest.warns(UserWarning, match="curve.png could not be drawn"):
        save_result(RESULT, tmp_path)
    assert (tmp_path / "result.h5").exists()
