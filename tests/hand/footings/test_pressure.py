"""The pressures under a footing, and its equilibrium. The cases are made up."""

from math import pi

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from pilefem.codes.footings.contact import CORNERS, under_circle, under_rectangle
from tests.hand.footings.cases import BUILDING, CIRCLE, HEAVY, LIGHT, LOAM, STRIP, on, verdicts, work


def test_pressures_within_the_kern():
    method = work("pressure", My=1600, Mx=-1200)  # W = 16 and 24 m³
    assert (method.pressure, method.max_pressure, method.min_pressure) == approx((310, 460, 160))
    corners = zip(*(column.values for column in method.listings[0].columns), strict=True)
    assert {(x, y): p for x, y, p in corners} == approx({(2, 3): 360, (-2, 3): 160, (-2, -3): 260, (2, -3): 460})
    round_one = work("pressure", CIRCLE, My=300, Mx=400)
    assert round_one.max_pressure == approx(4800 / (4 * pi) + 110 + 500 / (2 * pi))
    assert [column.values[0] for column in round_one.listings[0].columns[:2]] == approx([1.2, 1.6])
    assert work("pressure", STRIP, N=800, My=160).max_pressure == approx(200 + 110 + 60)


def test_weight_and_buoyancy():
    wet = {"site.water_depth": 2}
    assert work("pressure", limit_state="service").pressure == work("pressure", BUILDING).pressure == approx(300)
    assert work("pressure", wet).pressure == approx(310 - 30)
    assert work("pressure", {"site.water_depth": -4}).pressure == approx(310 - 50)
    assert work("pressure", wet | on((LOAM, 40))).pressure == approx(310)
    assert work("sliding", wet | on((LOAM, 40)), Hx=1).resistance == approx(0.7 * 0.3 * (LIGHT - 30 * 24))
    assert work("sliding", {"site.scour_depth": 2}, Hx=1).resistance == approx(0.7 * 0.4 * (4800 + 0.9 * 60 * 24))


def test_pressures_when_the_base_lifts():
    method = work("pressure", Mx=-1.5 * HEAVY)
    assert (method.max_pressure, method.min_pressure, method.contact_share) == approx((2 * HEAVY / 18, 0, 0.75))
    # A quarter of each side from a corner, the pressure is a pyramid on half the base.
    corner = work("pressure", My=HEAVY, Mx=1.5 * HEAVY)
    assert (corner.max_pressure, corner.contact_share) == approx((6 * 310, 0.5))
    # At 3π/16 of the radius, half a disc presses.
    force = 4800 + 110 * 4 * pi
    half = work("pressure", CIRCLE, My=force * 2 * 3 * pi / 16)
    assert (half.max_pressure, half.contact_share) == approx((1.5 * force / 4, 0.5))


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.floats(-0.998, 0.998), st.floats(-0.998, 0.998))
def test_the_contact_pressure_is_found_for_any_resultant(x, y):
    contact = under_rectangle(x, y)
    assert contact.pressures[(CORNERS @ (x, y)).argmax()] == approx(contact.pressures.max())
    assert contact.pressures.max() >= 1 + 3 * abs(x) + 3 * abs(y) - 1e-9
    if min(abs(x), abs(y)) >= 0.5:  # a pyramid with legs four times the distances to the edges
        assert contact.pressures.max() == approx(1.5 / ((1 - abs(x)) * (1 - abs(y))), rel=1e-6)
    assert under_rectangle(x, 0).pressures.max() == approx(1 + 3 * abs(x) if abs(x) < 1 / 3 else 4 / (3 - 3 * abs(x)))
    assert 0 < under_circle(abs(x)).share <= 1


@pytest.mark.parametrize(("changes", "load"), [({}, {"My": 2 * HEAVY}), ({}, {"N": -3000}), (STRIP, {"Mx": 1})])
@pytest.mark.parametrize("code", ["tkp", "dbn-piles", "dbn-bridges"])
def test_a_footing_that_cannot_stand_fails_under_any_load_case(changes, load, code):
    for state in ("service", "strength"):
        assert verdicts(work("pressure", changes | {"code": code}, limit_state=state, **load)) == [False]


def test_a_buildings_footing_must_not_float_or_tip():
    """It holds with 0.9·2400 kN, less 1200 kN under water; about its edge, 2 m off, with 2·LIGHT."""
    wet = BUILDING | on((LOAM, 40)) | {"site.water_depth": 0}
    assert [verdicts(work("pressure", wet, N=N)) for N in (-950, -970)] == [[], [False]]
    tipped = [work("pressure", BUILDING, My=k * LIGHT, limit_state="strength") for k in (1.99, 2.01)]
    assert [verdicts(method) for method in tipped] == [[], [False]]
