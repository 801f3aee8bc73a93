"""The footing's methods. Every case is made up, and the expected values are worked out here."""

import csv
from math import acos, atan, hypot, pi, radians, sqrt, tan
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import pilefem
from pilefem.case import Case
from pilefem.cli.check import summarise
from pilefem.codes import footings, stress_factors
from pilefem.codes.demands import code_warnings
from pilefem.codes.footings.contact import CORNERS, under_circle, under_rectangle
from pilefem.codes.methods import Calculator
from pilefem.errors import InputError
from pilefem.output.check import tables, texts
from pilefem.output.language import untranslated
from pilefem.output.tables import write_table

EXAMPLES = Path(__file__).parents[2] / "examples"
SAND = {"soil": "medium_sand", "unit_weight": 20, "void_ratio": 0.6, "E": 30000, "nu": 0.3, "phi": 30, "c": 0}
LOAM = {"soil": "loam", "unit_weight": 20, "liquidity_index": 0.3, "void_ratio": 0.7, "E": 10000, "nu": 0.3}
LOAM |= {"phi": 20, "c": 20, "phi_I": 18, "c_I": 12}
ROCK = {"soil": "rock", "unit_weight": 24, "compressive_strength": 7000, "E": 1e6, "nu": 0.2}
# 4 × 6 m at 5 m: it weighs 2400 kN, and R = 1.7·(245·(1 + 0.1·2) + 3·20·2) = 703.8 kPa.
BASE = Case.from_dict(
    {
        "code": "dbn-bridges",
        "layers": [SAND | {"bottom": 40}],
        "footing": {"width": 4, "length": 6, "depth": 5},
        "loads": [{"N": 4800}],
    }
)
HEAVY, LIGHT, R = 4800 + 1.1 * 2400, 4800 + 0.9 * 2400, 703.8
BUILDING, TKP = {"code": "dbn-piles"}, {"code": "tkp"}
CIRCLE = {"footing": {"shape": "circle", "width": 4, "depth": 5}}
STRIP = {"footing": {"shape": "strip", "width": 4, "depth": 5}}
FILL = {"site.abutment": {"fill_height": 20}}


def on(*layers):
    return {"layers": [soil | {"bottom": bottom} for soil, bottom in layers]}


def work(name, changes=None, **load):
    """Also holds every text that the method wrote to having a translation."""
    case = BASE.replace((changes or {}) | {f"loads.0.{key}": value for key, value in load.items()})
    method = Calculator()(name if "conditional" in name or "group" in name else f"footing_{name}", case, case.loads[0])
    words = [method.title, method.clause, method.validity, method.reason or "", *method.warnings, *code_warnings(case)]
    for line in (*method.steps, *method.listings, *method.requirements):
        words += [line.label, line.clause]
    assert [text for text in words if untranslated(text, "ru")] == []
    return method


def demands(method):
    return [value for r in method.requirements for value in (r.demand, r.limit)]


def verdicts(method):
    return [r.met for r in method.requirements]


def warns(method, words):
    return any(words in warning for warning in method.warnings)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, R),
        (TKP, R),
        ({"footing.width": 8, "footing.length": 7}, 1.7 * (245 * 1.4 + 120)),
        ({"site.scour_depth": 2, "site.general_scour": 1}, 1.7 * (294 + 3 * 20 * 0.5)),
        ({"footing.depth": 0}, 1.7 * (294 - 180)),
        ({"site.abutment": {"fill_height": 8, "cone_height": 4}}, 1.7 * (294 + 3 * 20 * 4)),
        ({"footing.low_water": -2}, R),
        (on((LOAM | {"R0": 200}, 40)) | {"footing.low_water": -2}, 1.7 * (200 * 1.04 + 1.5 * 20 * 2) + 14.7 * 2),
        (on((ROCK, 40)), 5000),
    ],
)
def test_a_bridges_resistance(changes, expected):
    method = work("resistance", changes)
    assert (method.resistance, method.allowable_pressure) == approx((expected, expected / 1.4))
    assert ("borrowed" in method.marks) == (changes == TKP)


def test_only_the_bridge_dbn_has_a_responsibility_factor():
    factor = {"footing.responsibility_factor": 1.1}
    assert work("resistance", factor).allowable_pressure == approx(R / 1.54)
    assert work("resistance", factor | TKP).allowable_pressure == approx(R / 1.4)
    assert "is not used" in code_warnings(BASE.replace(factor | TKP))[0]


def puzyrevsky(phi, width, gamma, overburden, c):
    """The pressure at which the plastic zones are a quarter of the width deep."""
    angle = radians(phi)
    return pi * (gamma * width / 4 + overburden + c / tan(angle)) / (1 / tan(angle) + angle - pi / 2) + overburden


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, puzyrevsky(30, 4, 20, 100, 0)),
        ({"site.water_depth": 4, "footing.resistance_factor": 1.4}, 1.4 * puzyrevsky(30, 4, 10, 90, 0)),
        (CIRCLE, puzyrevsky(30, sqrt(4 * pi), 20, 100, 0)),
        ({"footing.width": 20, "footing.length": 20}, puzyrevsky(30, 0.6 * 20, 20, 100, 0)),
        (on((LOAM | {"phi": 0}, 40)), pi * 20 + 100),
        ({"footing.basement_depth": 3}, puzyrevsky(30, 4, 20, 80, 0) - 40),
        ({"footing.basement_depth": 3, "footing.pit": {"width": 30, "length": 30}}, puzyrevsky(30, 4, 20, 40, 0)),
    ],
)
def test_a_buildings_resistance(changes, expected):
    assert work("resistance", BUILDING | changes).resistance == approx(expected)


def test_long_loading_gains_nothing_in_soft_young_or_lightly_loaded_ground():
    soft = BUILDING | on((LOAM | {"liquidity_index": 0.6}, 40))
    plain = work("resistance", soft).resistance
    for pressure, years in ((300, 10), (50, 30)):
        assert (
            work("resistance", soft | {"footing.preload": {"pressure": pressure, "years": years}}).resistance == plain
        )
    over, full = (work("resistance", soft | {"footing.preload": {"pressure": p, "years": 30}}) for p in (900, plain))
    assert over.resistance == approx(full.resistance) and over.resistance > plain


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (on((SAND | {"soil": "peat"}, 40)), "take the base below it"),
        (on((SAND | {"void_ratio": 0.8}, 40)), "R0"),
        (on((SAND | {"R0": 50}, 40)) | {"footing.depth": 1}, "so shallow"),
        (on((ROCK, 40)) | BUILDING, "does not cover rock"),
        (on((SAND | {"phi": 0}, 40)) | BUILDING | {"footing.depth": 0}, "no strength"),
        ({"site.scour_depth": 6}, "above the scoured bed"),
    ],
)
def test_bearing_is_not_met_where_no_resistance_is_found(changes, words):
    method = work("bearing", changes)
    assert words in method.reason and verdicts(method) == [False]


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


def test_bearing():
    assert demands(work("bearing", My=1600)) == approx([310, R / 1.4, 410, R / 1.4])
    assert verdicts(work("bearing", My=3200)) == [True, False]
    assert verdicts(work("bearing", TKP, My=3200, combination="vertical_live")) == [True, False]
    assert demands(work("bearing", TKP, My=3200, combination="other"))[2:] == approx([510, 1.2 * R / 1.4])
    assert demands(work("bearing", combination="other"))[3] == approx(R / 1.4)
    assert demands(work("bearing", limit_state="service")) == approx([300, R / 1.4])
    assert demands(work("bearing", TKP, limit_state="service")) == []
    limit = puzyrevsky(30, 4, 20, 100, 0)
    assert demands(work("bearing", BUILDING, My=1600)) == approx([300, limit, 400, 1.2 * limit])
    assert warns(work("bearing", BUILDING, limit_state="strength"), "not checked")
    assert verdicts(work("bearing", BUILDING, limit_state="strength", combination="seismic")) == [False]


def test_a_building_with_no_service_load_is_still_held_to_r():
    crushing = {"N": 1e6, "limit_state": "strength"}
    assert verdicts(work("bearing", BUILDING, **crushing)) == [False, False]
    assert verdicts(work("bearing", BUILDING | {"loads": [{}, {"limit_state": "service"}]}, **crushing)) == []
    assert warns(work("bearing", BUILDING), "ultimate bearing")
    assert verdicts(work("bearing", BUILDING | {"special": {"seismic": {"intensity": 9}}})) == [False]


def test_a_buildings_footing_must_not_float_or_tip():
    """It holds with 0.9·2400 kN, less 1200 kN under water; about its edge, 2 m off, with 2·LIGHT."""
    wet = BUILDING | on((LOAM, 40)) | {"site.water_depth": 0}
    assert [verdicts(work("pressure", wet, N=N)) for N in (-950, -970)] == [[], [False]]
    tipped = [work("pressure", BUILDING, My=k * LIGHT, limit_state="strength") for k in (1.99, 2.01)]
    assert [verdicts(method) for method in tipped] == [[], [False]]


@pytest.mark.parametrize("code", ["tkp", "dbn-piles", "dbn-bridges"])
def test_soil_that_may_be_wetted_never_passes_on_its_dry_values(code):
    loess, keys = LOAM | {"collapse": {"strain": 0.02}, "E": 40000}, {"code": code, "limits.settlement": 0.5}
    assert verdicts(work("bearing", keys | on((loess, 40)))) == [False]
    assert verdicts(work("weak_layer", keys | on((SAND, 6), (loess, 40)))) == [False]
    for soil in (loess, LOAM | {"swelling": {}}):
        assert verdicts(work("movement", keys | on((SAND, 6), (soil, 40)))) == [False]
        assert verdicts(work("movement", keys | on((soil, 5), (SAND, 40)))) == [True]


@pytest.mark.parametrize(
    ("soil", "plasticity", "voids", "expected"),
    [
        ("sandy_loam", 5, 0.7, 147),
        ("sandy_loam", 6, 0.7, (147 + 196) / 2),
        ("loam", 8, 0.7, (147 + 196) / 2),
        ("loam", 8, 0.8, None),
        ("loam", 10, 0.7, 196),
        ("clay", 18, 0.5, (245 + 294) / 2),
        ("clay", 20, 0.5, 294),
    ],
)
def test_between_two_soils_r0_is_their_mean(soil, plasticity, voids, expected):
    """Note 2 to Table А.1, at IL = 0.3."""
    method = work("resistance", on((LOAM | {"soil": soil, "plasticity_index": plasticity, "void_ratio": voids}, 40)))
    assert {step.symbol: step.value for step in method.steps}.get("R_0") == approx(expected)


def test_gravel_with_clayey_filler():
    def gravel(coarse):
        lab = {"cumulative_retained": [coarse, 0.8, 0.8, 0.8], "liquid_limit": 0.32, "plastic_limit": 0.2}
        return on(({"lab": lab, "unit_weight": 20}, 40)) | {"footing.frost_depth": 2}

    assert work("resistance", gravel(0.7)).resistance == approx(1.7 * (490 * 1.2 + 120))
    assert "filler" in work("resistance", gravel(0.55)).reason
    assert work("depth", gravel(0.7)).least_depth == approx(2.45)


def test_on_rock_the_lighter_footing_may_press_harder():
    method = work("bearing", TKP | on((ROCK, 40)), My=1.5 * LIGHT)
    assert demands(method)[2:] == approx([2 * LIGHT / (3 * 6 * 0.5), 1.2 * 5000 / 1.4])


@pytest.mark.parametrize(
    ("limits", "share", "limit"),
    [
        ({}, None, 1),
        ({}, 1, 0.1),
        ({"abutment": {"fill_height": 12}}, 1, 0.8),
        ({"abutment": {"fill_height": 12}}, 0.7, 1),
        ({"abutment": {"fill_height": 5}, "bridge": "small_road"}, None, 1.2),
        ({"abutment": {"fill_height": 5}, "bridge": "railway"}, 1, 0.5),
        ({"abutment": {"fill_height": 5}, "bridge": "railway"}, None, 0.6),
    ],
)
def test_eccentricity(limits, share, limit):
    keys = {"site.abutment": limits.get("abutment"), "limits.bridge": limits.get("bridge", "road")}
    method = work("eccentricity", keys, My=0.2 * LIGHT, permanent_share=share)
    assert demands(method) == approx([0.2 / (4 / 6), limit])
    assert warns(method, "permanent_share") == (share != 1)


def test_eccentricity_of_other_bases():
    force = 4800 + 90 * 4 * pi
    assert work("eccentricity", CIRCLE, Mx=0.25 * force).relative_eccentricity == approx(0.5)
    assert not work("eccentricity", on((ROCK, 40)), My=1).requirements
    assert verdicts(work("eccentricity", TKP | {"limits.bridge": "railway"})) == [False]


def test_a_high_embankment():
    """d = 5 m, h1 = 20 m and a < 5 m: α1 is 0.5 behind and 0.1 in front. Under a cone of 10 m, α2 = 0.4."""
    rear, front = 0.5 * 17.7 * 20, 0.1 * 17.7 * 20
    bearing = work("bearing", FILL, My=1600)
    assert (bearing.pressure, bearing.max_pressure) == approx((310 + (rear + front) / 2, 310 + 100 + front))
    assert work("bearing", FILL).max_pressure == approx(310 + rear)
    buried = {"site.abutment": {"fill_height": 20, "cone_height": 10}}
    p1, p2 = 290 + 200 + front + 0.4 * 177, 290 - 200 + rear
    relative = (p1 - p2) / (p1 * (4 / 2 - 1) + p2)  # (Г.3)
    method = work("eccentricity", buried, My=3200)
    assert demands(method) == approx([relative, 1, relative, 0.2])
    assert verdicts(method) == [True, False]
    assert verdicts(work("eccentricity", buried, My=-3200)) == [True, True]
    settled = work("settlement", FILL)
    assert settled.added_pressure == approx(200 + (rear + front) / 2) and settled.rotation_y < 0


def test_the_embankments_table_is_interpolated_and_never_extended():
    """Midway in d, h1 and a: the means of (0.45, 0.5, 0.4, 0.45) and of (0.1, 0.1, 0.2, 0.25, 0, 0.05, 0.05, 0.1)."""
    middle = {"site.abutment": {"fill_height": 15}, "footing.depth": 7.5, "footing.width": 7.5}
    found = {step.symbol: step.value for step in work("bearing", middle).steps}
    assert (found["p_r"], found["p_f"]) == approx((0.45 * 17.7 * 15, 0.85 / 8 * 17.7 * 15))
    for changes in ({"footing.depth": 4}, {"site.abutment.fill_height": 25}, {"footing.width": 16}, CIRCLE):
        assert verdicts(work("bearing", FILL | changes)) == [False]
    stated = {"site.abutment": {"fill_height": 20, "rear_pressure": 90, "front_pressure": 10}, "footing.depth": 4}
    assert work("bearing", stated).max_pressure == approx(200 + 88 + 90)
    assert work("bearing", FILL | BUILDING).pressure == approx(300)


def test_the_embankment_presses_under_the_block_of_a_group():
    pile = {"installation": "driven", "shape": "square", "width": 0.4, "toe_depth": 10, "E": 2e7, "unit_weight": 25}
    group = {"footing": None, "pile": pile, "group": {"grid": {"nx": 3, "ny": 3, "spacing_x": 1.2}}}
    group |= on((LOAM, 40))
    rear, front = 0.45 * 17.7 * 20, 0.25 * 17.7 * 20  # d = 10 m, a < 5 m
    plain, filled = (work("conditional_bearing", group | more, My=100) for more in ({}, FILL))
    bending = plain.max_pressure - plain.pressure
    assert filled.pressure == approx(plain.pressure + (rear + front) / 2)
    assert filled.max_pressure == approx(plain.pressure + max(rear - bending, front + bending))
    plain, filled = (work("conditional_foundation", group | more) for more in ({}, FILL))
    assert filled.added_pressure == approx(plain.added_pressure + (rear + front) / 2)
    beyond = {"limits.settlement": 0.5, "site.abutment": {"fill_height": 35}}
    assert verdicts(work("group_movement", group | beyond, N=900)) == [False]


def test_overturning():
    assert demands(work("overturning", My=-900, Mx=500)) == approx([900, LIGHT * 1.6 / 1.1, 500, LIGHT * 2.4 / 1.1])
    assert demands(work("overturning", TKP | on((ROCK, 40)), My=900)) == approx([900, 0.9 * LIGHT * 2 / 1.1])
    assert demands(work("overturning", N=-500, My=900)) == approx([1900, 0.8 * 2160 * 2 / 1.1])
    assert demands(work("overturning", CIRCLE, My=30, Mx=40)) == approx([50, 1.6 * (4800 + 360 * pi) / 1.1])
    assert verdicts(work("overturning", N=-2200)) == [False]
    assert not work("overturning").requirements


@pytest.mark.parametrize(
    ("changes", "friction"),
    [
        ({}, 0.4),
        (TKP, 0.4),
        (on((LOAM | {"soil": "clay"}, 40)), 0.25),
        (on((ROCK, 40)) | {"footing.friction": 0.6}, 0.6),
    ],
)
def test_sliding_of_a_bridges_footing(changes, friction):
    assert demands(work("sliding", changes, Hx=300, Hy=-400)) == approx([500, 0.9 * 0.7 * friction * LIGHT / 1.1])


def test_sliding_of_a_buildings_footing():
    loam = BUILDING | on((LOAM, 40))
    holding = LIGHT * tan(radians(18)) + 0.75 * 24 * 12  # a quarter of the base has lifted
    assert demands(work("sliding", loam, Hx=100, My=LIGHT)) == approx([100, 0.7 * holding / 1.2])
    filled = loam | {"footing.backfill": {"unit_weight": 18, "phi": 30}, "site.water_depth": 0}
    method = work("sliding", filled, Hy=100)
    assert method.force == approx(100 + 4 * 18 * 25 / 2 / 3)
    assert method.resistance == approx((LIGHT - 1200) * tan(radians(18)) + 288 + 4 * 8 * 25 / 2 * 3)
    assert verdicts(work("sliding", filled | STRIP | {"footing.backfill": filled["footing.backfill"]}, Hy=1)) == [False]


def test_the_backfill_pushes_with_the_surcharge_and_on_the_wider_face():
    filled = BUILDING | on((LOAM, 40)) | {"footing.backfill": {"unit_weight": 18, "phi": 30}}
    assert work("sliding", filled | {"site.surcharge": 30}, Hy=100).force == approx(100 + 4 * (225 + 30 * 5) / 3)
    skew = work("sliding", filled, Hx=60, Hy=80)
    assert skew.force == approx(100 + 6 * 225 / 3)
    assert skew.resistance == approx(work("sliding", filled, Hy=80).resistance)
    # With φ = 0 and c = 24, the pressure 30 + 18·z − 48 rises from nothing at 1 m to 72 kPa at the base.
    clay = filled | {"footing.backfill": {"unit_weight": 18, "phi": 0, "c": 24}, "site.surcharge": 30}
    assert work("sliding", clay, Hy=100).force == approx(100 + 4 * 72 * 4 / 2)


def test_sliding_that_cannot_be_worked_is_not_met():
    assert verdicts(work("sliding", on((SAND | {"soil": "fill"}, 40)), Hx=1)) == [False]
    assert verdicts(work("sliding", Mz=1)) == verdicts(work("sliding", ground_x=[[0, 0.1]])) == [False]
    assert verdicts(work("sliding", Mz=1, limit_state="service")) == verdicts(work("sliding")) == []


@pytest.mark.parametrize(
    ("changes", "least"),
    [
        ({"footing.frost_depth": 2}, 1),
        ({"site.scour_depth": 3}, 5.5),
        (on((LOAM, 40)) | {"footing.frost_depth": 2}, 2.45),
        (on((SAND, 1.5), (LOAM, 40)) | {"footing.frost_index": 49, "footing.depth": 1.2}, 1.1 * 0.3 * 7 + 0.25),
        (on((LOAM, 2), (SAND, 40)) | {"footing.frost_index": 49, "footing.depth": 1.2}, 1.1 * 0.23 * 7 + 0.25),
        (on((SAND, 4.9), (ROCK, 40)) | {"site.scour_depth": 4}, 5.15),
        (on((SAND, 4), (ROCK | {"compressive_strength": 6e4}, 4.9), (ROCK, 40)), 4.1),
    ],
)
@pytest.mark.parametrize("code", ["tkp", "dbn-bridges"])
def test_depth(changes, least, code):
    method = work("depth", changes | {"code": code})
    assert method.least_depth == approx(least)
    assert all(verdicts(method)) == (least <= changes.get("footing.depth", 5))


def test_frost_is_not_forgotten():
    assert warns(work("depth", on((LOAM, 40))), "frost_depth")


def test_a_weaker_layer():
    """Under a strip, at half its width, α = 1/2 + 1/π."""
    alpha, layers = 0.5 + 1 / pi, STRIP | on((SAND, 7), (LOAM | {"R0": 100}, 40))
    method = work("weak_layer", layers, N=800)
    assert demands(method) == approx([140 + alpha * 210, 1.7 * (104 + 1.5 * 20 * 4) / 1.4])
    assert verdicts(method) == [False]
    building = work("weak_layer", layers | BUILDING | {"footing.resistance_factor": 1.4}, N=800)
    assert demands(building) == approx([140 + alpha * 200, puzyrevsky(20, 4, 20, 140, 20)])


def test_a_layer_without_a_resistance_fails_only_if_it_is_softer():
    hard = LOAM | {"liquidity_index": -0.2}
    assert verdicts(work("weak_layer", on((SAND, 7), (hard | {"E": 40000}, 40)))) == []
    method = work("weak_layer", on((SAND, 7), (hard, 40)))
    assert verdicts(method) == [False] and "layers.1.R0" in method.reason
    assert verdicts(work("weak_layer", on((SAND, 30), (hard, 40)))) == verdicts(work("weak_layer")) == []


def test_stress_factors_against_the_codes_table():
    assert stress_factors.circle(2, [0, 0.8, 2]) == approx([1, 0.756, 0.285], abs=1e-3)
    assert stress_factors.strip(2, [0, 0.8, 2]) == approx([1, 0.881, 0.550], abs=1e-3)


@pytest.mark.parametrize("code", ["tkp", "dbn-piles", "dbn-bridges"])
def test_settlement_of_a_circle_against_the_integral(code):
    """∫α dz = z − (z² + 2r²)/√(z² + r²) + 2r. A building's zone ends by the whole pressure, a bridge's by the added."""
    method = work("settlement", CIRCLE | {"code": code}, N=200 * 4 * pi)
    z = method.compressible_depth
    assert (300 if code == "dbn-piles" else 200) * (1 - (z / hypot(z, 2)) ** 3) == approx(4 * (5 + z), rel=1e-3)
    assert method.settlement == approx(0.8 * 200 * (z - (z**2 + 8) / hypot(z, 2) + 4) / 30000, rel=3e-3)
    assert method.tilt == 0


def test_settlement_of_a_strip_against_the_integral():
    """∫α dz = (2/π)·(z·atan(a/z) + a·ln(1 + z²/a²)), with the half-width a."""
    method = work("settlement", STRIP, N=800)
    z = method.compressible_depth
    integral = 2 / pi * (z * atan(2 / z) + 2 * np.log(1 + z**2 / 4))
    assert method.settlement == approx(0.8 * 200 * integral / 30000, rel=3e-3)


@pytest.mark.parametrize(
    ("changes", "added"),
    [
        ({"site.water_depth": 1}, 200),
        ({"site.surcharge": 30}, 200),
        ({"site.natural_ground": 2}, 240),
        ({"footing.width": 10, "footing.length": 12}, 140),
        ({"footing.width": 10, "footing.length": 12} | BUILDING, 40),
    ],
)
def test_the_added_pressure(changes, added):
    assert work("settlement", changes).added_pressure == approx(added)


def test_settlement_warns_past_its_range():
    assert warns(work("settlement", N=20000), "understates")
    assert warns(work("settlement", My=7200), "lifts off")
    assert warns(work("settlement", BUILDING | {"footing.depth": 6}), "reloading")


def test_tilt_of_a_disc_and_a_strip_is_exact():
    shear = 30000 / 2.6
    disc = work("settlement", CIRCLE, My=300, Mx=-400)
    assert (disc.rotation_y, disc.rotation_x) == approx(np.array([300, -400]) * 3 * 0.7 / (8 * shear * 2**3))
    assert work("settlement", STRIP, N=800, My=100).tilt == approx(100 * 2 * 0.7 / (pi * shear * 2**2))


@pytest.mark.parametrize(("width", "length"), [(4, 4), (4, 12), (12, 4)])
def test_tilt_of_a_rectangle_against_boundary_elements(width, length):
    """A smooth rigid punch, turned by 1 rad, on uniformly loaded cells that get finer toward its edges."""
    xs, ys = (side / 2 * np.cos(np.linspace(acos(-1), 0, 17)) for side in (width, length))
    x, y = (axis.ravel() for axis in np.meshgrid((xs[1:] + xs[:-1]) / 2, (ys[1:] + ys[:-1]) / 2, indexing="ij"))
    u, v = xs[None, :, None] - x[:, None, None], ys[None, None, :] - y[:, None, None]
    potential = u * np.arcsinh(v / abs(u)) + v * np.arcsinh(u / abs(v))
    flexibility = np.diff(np.diff(potential, axis=1), axis=2).reshape(len(x), -1) * 0.91 / (pi * 30000)
    stiffness = np.linalg.solve(flexibility, x) @ (x * np.outer(np.diff(xs), np.diff(ys)).ravel())
    tilt = work("settlement", {"footing.width": width, "footing.length": length}, My=100).tilt
    assert tilt == approx(100 / stiffness, rel=0.1)


def test_stiff_soil_deeper_down_does_not_hide_a_soft_top():
    assert work("settlement", on((LOAM, 7), (SAND, 40)), My=900).tilt == approx(3 * work("settlement", My=900).tilt)


def test_movements_against_their_limits():
    limits = {"limits": {"settlement": 0.01, "rotation": 0.004, "deflection": 0.05, "span": 36}}
    found = work("settlement", My=-900)
    method = work("movement", limits | {"footing.pier_height": 12}, My=-900)
    sway = 12 * found.tilt
    assert demands(method) == approx([found.settlement, 0.01, found.tilt, 0.004, sway, 0.05, sway, 0.03])
    assert verdicts(method) == [False, True, True, True]
    assert verdicts(work("movement", limits, My=-900)) == [False, True, False, False]
    sinking = BASE.replace(limits | {"loads.0.ground_settlement": [[0, 0.1]]})
    assert verdicts(Calculator()("footing_movement", sinking, sinking.loads[0])) == [False] * 4
    assert verdicts(work("movement", limits, limit_state="strength")) == verdicts(work("movement")) == []
    assert found.settlement == approx(0.02, abs=0.005)  # so over 24 m the kink is between 1 and 2 ‰
    assert not warns(work("movement", {"limits": {"span": 24}}), "kink")
    assert warns(work("movement", {"limits": {"span": 24, "bridge": "railway"}}), "1 ‰")


def test_the_codes_and_the_kinds_of_foundation_never_mix():
    for name in ("depth", "eccentricity", "overturning"):
        assert "never mix" in work(name, BUILDING, My=1).reason
    piled = pilefem.load_case(EXAMPLES / "bridge_pier.toml")
    assert {Calculator()(method.name, piled).reason for method in footings.METHODS} == {"the case has no [footing]"}
    assert Calculator()("bearing", BASE).reason == "the case has no [pile]"


def test_what_the_methods_leave_out_is_told():
    work("pressure", on((LOAM | {"loess": True}, 40)) | {"special": {}, "footing.basement_depth": 1})
    assert "wetting" in code_warnings(BASE.replace(on((LOAM | {"loess": True}, 40))))[0]
    for soil, height, told in ((SAND, 8, False), (LOAM, 8, True), (LOAM, 5, False), (SAND, 13, True)):
        case = BASE.replace(on((soil, 40)) | {"site.abutment": {"fill_height": height}})
        assert any("deep slip" in warning for warning in code_warnings(case)) == told


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"footing.frost_depth": 1, "footing.frost_index": 20}, "footing.frost_index"),
        ({"footing.basement_depth": 6}, "footing.basement_depth"),
        ({"footing.pit": {"width": 5, "length": 5}}, "footing.pit"),
        ({"site.abutment": {"fill_height": 5, "cone_height": 6}}, "site.abutment.cone_height"),
        ({"site.abutment": {"fill_height": 15, "rear_pressure": 60}}, "site.abutment.front_pressure"),
    ],
)
def test_keys_that_disagree_are_refused(changes, key):
    with pytest.raises(InputError, match=key):
        BASE.replace(changes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"loads": [{"limit_state": "service"}] * 2}, "no capacity is checked"),
        ({"loads.0.limit_state": "strength", "limits.settlement": 1e-4}, "limits on movement are not checked"),
        ({"stages": [{"action": "surcharge", "pressure": 10}] * 2}, "stages: are not used"),
    ],
)
def test_what_the_verdict_leaves_out_is_told_once(changes, words):
    (warning,) = (warning for warning in pilefem.check(BASE.replace(changes)).warnings if words in warning)
    assert not untranslated(warning, "ru")
    assert not any(words in warning for warning in pilefem.check(BASE).warnings)


def test_the_example_passes_and_is_told_briefly():
    result = pilefem.check(pilefem.load_case(EXAMPLES / "footing.toml"))
    assert result.passed and not result.warnings
    assert all(result.methods[method.name].applies for method in footings.METHODS)
    assert "pile" not in "".join(summarise(result))
    assert texts(result)["working.txt"].count("has no [pile]") == 1


def exported(result, name, folder):
    write_table(tables(result)[name], folder / "table.csv")
    return list(csv.DictReader((folder / "table.csv").read_text().splitlines()))


def test_base_pressures_are_exported_without_the_embankment(tmp_path):
    result = pilefem.check(BASE.replace(FILL | {"loads.0.My": 1600}))
    rows = exported(result, "base-pressures", tmp_path)
    assert [(row["x_m"], row["pressure_kPa"]) for row in rows] == [
        ("2", "410"),
        ("-2", "210"),
        ("-2", "210"),
        ("2", "410"),
    ]
    assert "pile-forces" not in tables(result)


def test_the_exported_pile_forces_balance_the_load(tmp_path):
    load = {"N": 6000, "Hx": 240, "Hy": 60, "My": 900, "Mx": -300}
    case = pilefem.load_case(EXAMPLES / "bridge_pier.toml").replace({"loads": [load], "pile.head_depth": -2})
    rows = exported(pilefem.check(case), "pile-forces", tmp_path)
    for method, bends in (("load_sharing", False), ("cap_frame", True)):
        heads = [row for row in rows if row["method"] == method]
        keys = ("x_m", "y_m", "N_kN", "Hx_kN", "Hy_kN", "Mx_kNm", "My_kNm")
        x, y, N, Hx, Hy, Mx, My = (np.array([float(row[key] or 0) for row in heads]) for key in keys)
        found = [N.sum(), Hx.sum(), Hy.sum(), N @ x + bends * My.sum(), N @ y + bends * Mx.sum()]
        assert found == approx(list(load.values()))
    low = exported(pilefem.check(case.replace({"pile.head_depth": 0, "loads.0.Hy": 0})), "pile-forces", tmp_path)
    assert {(row["method"], row["Mx_kNm"], float(row["My_kNm"]) < 0) for row in low} == {("load_sharing", "0", True)}
