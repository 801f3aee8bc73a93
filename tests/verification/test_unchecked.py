"""What the verdict says that it has not checked. All data is made up."""

from dataclasses import replace

import pytest

from pilefem import verify
from pilefem.output.language import untranslated
from pilefem.output.report.unchecked import unchecked
from pilefem.output.report.verdict import reservations
from tests.verification.conftest import SPRINGS
from tests.verification.test_footing import case_with
from tests.verification.test_loopholes import ELASTIC

(LOAM,) = SPRINGS["layers"]
PEAT = {"soil": "peat", "unit_weight": 11}
NO_CU = LOAM | {"bottom": 0.5, "py": {"law": "matlock", "strain_50": 0.01}}
SERVICE = {"limit_state": "service"}
WHOLE = {"limits.settlement": 0.02, "pile.strength.concrete": "15 MPa", "layers.0.E": "15 MPa"}


def test_a_case_with_all_its_limits_leaves_nothing_out(springs):
    assert not list(unchecked(verify(springs.replace(WHOLE))))


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({}, "Not checked: settlement against a limit; the pile's own strength."),
        ({"loads": []}, "No load was held to a limit."),
        ({"loads": [SERVICE | {"N": 500}]}, "no load case is for strength"),
        ({"loads": [{"N": 100}, SERVICE | {"N": 500}]}, "a service load that exceeds"),
        ({"loads": [{"N": 100}, SERVICE | {"N": -300}]}, "a service load that exceeds"),
        ({"loads": [{"N": 100}, SERVICE | {"ground_x": [[0, 0.1], [5, 0]]}]}, "a service load that exceeds"),
        ({"loads.0.limit_state": "strength", "limits.settlement": 1e-5}, "no load case is for service"),
        ({"loads": [SERVICE | {"Hx": 15}], "limits.span": 30}, "sway and tilt against a limit"),
        ({"loads": [SERVICE | {"Hx": 15}]}, "the pile's bending"),
        ({"layers": [LOAM | {"bottom": 12}, PEAT | {"bottom": 30}]}, "weak soil under the toe"),
        ({"layers": [PEAT | {"bottom": 1, "tz": LOAM["tz"]}, LOAM]}, "drag from the peat"),
        ({"layers": [LOAM | {"bottom": 1}, LOAM], "boreholes": [{"x": 0, "y": 0, "bottoms": [9]}]}, "boreholes"),
        ({"site.abutment.fill_height": 15}, "its push on any piles; deep slip"),
        ({"section.wall": [[-1, 0], [1, 0], [0, -30]]}, "the wall and its weight"),
        ({"works.neighbour": {"distance": 30, "length": 10}}, "the neighbour's settlement"),
        ({"layers.0.bottom": 5}, "below the end of the log"),
        ({"layers": [NO_CU, LOAM], "pile.head_depth": -1, "loads.0.N": 150}, "the pile's buckling"),
        ({"code": "dbn-bridges"}, "the responsibility factor"),
        ({"verification.tolerance": 1}, "widened to 100 %"),
        ({"loads.0.N": 330}, "TKP 7.5.4 says to allow for: Axial force"),  # 0.9·540/1.5 < 330 + 25 < 540/1.5 kN
    ],
)
def test_a_pile_that_passes_says_what_is_left_out(springs, changes, said):
    result = verify(springs.replace(changes))
    lines = list(reservations(result))
    assert result.passed and said in " ".join(lines)
    assert not [line for line in lines if untranslated(line, "ru")]


def test_a_footing_says_that_nothing_takes_the_ground_that_moves():
    loads = [{"N": 400}, {"N": 400, "ground_settlement": [[0, 0.5], [5, 0]]}]
    result = verify(case_with({"analysis.refinement": 0.3, "special.seismic.intensity": 9, "loads": loads}))
    assert "Nothing here allows for the special ground." in reservations(result)
    assert "the ground's movement under the footing" in unchecked(result)


def test_the_stages_say_which_forces_they_lack(springs):
    result = verify(springs.replace(ELASTIC | {"loads.0.Hx": 5, "stages": [{"action": "excavate", "depth": 0.2}]}))
    lacking = "the stages under the forces that their model cannot take"
    assert {lacking, "the factor of safety of the earthworks"} <= set(unchecked(result))
    assert lacking not in unchecked(replace(result, case=result.case.replace({"loads.0.Hx": 0})))
