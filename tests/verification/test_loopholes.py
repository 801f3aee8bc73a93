"""Designs that must fail, though each part of the dossier might leave them to another. All data is made up."""

import pytest

import pilefem
from pilefem import verify
from tests.verification.test_footing import case_with
from tests.verification.test_stages import OEDOMETER, SITE

CONCRETE = {"pile.E": "30 GPa", "group.interaction": "none"}
ELASTIC = {"layers.0.material": "elastic", "layers.0.E": "15 MPa", "layers.0.phi": 22, "layers.0.c": 60}
ELASTIC |= {"pile.E": "30 GPa", "analysis.refinement": 0.3}
ON_STIFF_CLAY = {
    "layers.0.liquidity_index": 0.3,
    "layers.0.void_ratio": 0.7,
    "footing": {"shape": "circle", "width": 1, "depth": 1, "frost_depth": 0.5},
}


def broken(result, source):
    return {
        h.requirement.label: h.requirement for h in result.requirements if h.source == source and not h.requirement.met
    }


def test_the_models_keep_the_sway_that_the_span_allows(springs):
    """The bridge DBN allows 0.5·√L cm, with L at least 25 m."""
    group = {"group.grid": {"nx": 2, "ny": 2, "spacing_x": 1.2}, "group.pier_height": 10}
    load = {"N": 600, "Hx": 100, "My": 700, "limit_state": "service"}
    result = verify(springs.replace(CONCRETE | group | {"code": "dbn-bridges", "limits.span": 20, "loads": [load]}))
    (sway,) = (h.requirement for h in result.requirements if h.requirement.clause == "limits.span")
    (solved,) = result.group.loads
    assert (sway.demand, sway.limit) == pytest.approx((solved.ux + 10 * solved.rotation_y, 0.025))
    assert sway.limit in [each.limit for each in result.check.methods["group_movement"].requirements]


def test_unlike_piles_bend_and_tilt_under_a_vertical_load(springs):
    piles = [{"x": x, "y": y, "toe_depth": 8 if x > 0 else 10} for x in (-1.2, 1.2) for y in (-0.6, 0.6)]
    limits = {"moment": 0.01, "rotation": 1e-6}
    result = verify(springs.replace(CONCRETE | {"group.piles": piles, "loads.0.N": 600, "limits": limits}))
    assert broken(result, "group").keys() == {"Largest bending moment", "Rotation"}


def test_without_hand_methods_a_pull_is_not_left_to_them(springs):
    """The shaft holds 360 kN, so 340 kN has equilibrium but no margin."""
    record = {"loads": [0, 270, 500, 540, 540], "displacements": [0, 0.001, 0.00185, 0.01, 0.05]}
    case = springs.replace({"layers.0.liquidity_index": None, "test.measured": record})
    assert verify(case).passed
    pulled = verify(case.replace({"loads.0.N": -340}))
    assert pulled.check is None and not pulled.passed


def test_a_plate_that_plunges_below_the_load_refutes_the_model():
    record = {"loads": [0, 100, 200, 250], "displacements": [0, 0.01, 0.05, 0.15]}
    result = verify(case_with({"test.measured": record, "verification.tolerance": 0.25}))
    (tested,) = (e for row in result.comparisons if row.load == 0 for e in row.estimates if e.source == "test")
    assert (tested.value, tested.status, result.passed) == (0.15, "unexplained", False)


def test_a_strength_load_does_not_excuse_the_neighbours_settlement():
    loaded = {"loads": [{"name": "U", "N": 20, "limit_state": "strength"}]}
    loaded["stages"] = [{"action": "load", "load": "U"}, *SITE["stages"]]
    result = verify(pilefem.Case.from_dict(SITE).replace(ON_STIFF_CLAY | loaded))
    settled = broken(result, "staged")["Added settlement of the neighbour"]
    assert settled.demand == pytest.approx(50 * 4 / OEDOMETER, rel=0.02)


def test_a_limit_of_settlement_is_not_met_by_leaving_out_the_wait():
    """Undrained, the ground hardly moves; in the end it settles by 30 mm."""
    cut = {"works": {}, "stages": SITE["stages"][:1], "limits": {"settlement": 0.015}}
    result = verify(pilefem.Case.from_dict(SITE | cut).replace(ON_STIFF_CLAY))
    assert broken(result, "staged").keys() == {"Settlement once consolidation ends"}


@pytest.mark.parametrize("action", ["scour", "excavate"])
def test_a_pile_is_held_to_the_soil_that_the_stages_leave(springs, action):
    result = verify(springs.replace(ELASTIC | {"stages": [{"action": action, "depth": 5}]}))
    (by_hand,) = pilefem.check(springs.replace({"site.scour_depth": 5})).methods["axial_load"].requirements
    assert result.check.passed and not by_hand.met
    assert broken(result, "staged")[by_hand.label] == by_hand


def test_the_force_of_a_stage_is_held_to_the_allowable_load(springs):
    result = verify(springs.replace(ELASTIC | {"stages": [{"action": "load", "N": 450}]}))
    held = broken(result, "staged")["Load on the pile in compression"]
    assert (held.demand, held.limit) == pytest.approx((450 + 1.1 * 22.5, 539 / 1.4), rel=0.01)


def test_a_footing_is_checked_by_hand_after_a_stage_of_scour():
    case = case_with({"analysis.refinement": 0.3, "footing.depth": 3, "loads.0.N": 400})
    result = verify(case.replace({"stages": [{"action": "scour", "depth": 2.8}]}))
    scoured = pilefem.check(case.replace({"site.scour_depth": 2.8}))
    expected = {each.label for method in scoured.methods.values() for each in method.requirements if not each.met}
    assert result.check.passed and expected and broken(result, "staged").keys() == expected
