"""The load and the pile's weight against the allowable load. The ground is made up."""

from math import pi

from pytest import approx

from tests.hand.test_capacity import BORED, FIRM, SAND, SCREW, make, work


def axial(*loads, group=None, **keys):
    return work("axial_load", make(more={"loads": list(loads), "group": group}, **keys))


def verdicts(method):
    return [requirement.met for requirement in method.requirements]


def test_the_weight_decides_in_compression():
    # 761.4/1.4 = 543.86 kN is allowed, and the pile weighs 1.1 × 22.5 = 24.75 kN.
    assert verdicts(axial({"N": 519})) == [True]
    found = axial({"N": 520})
    assert verdicts(found) == [False]
    assert (found.weight, found.compression, found.utilisation) == approx((24.75, 544.75, 544.75 * 1.4 / 761.4))
    assert verdicts(axial({"N": 520, "limit_state": "service"})) == []


def test_weights():
    wet = {"site": {"water_depth": 2}}
    assert axial({"N": 1}, **wet).weight == approx(24.75)
    assert axial({"N": 1}, layers=SAND, **wet).weight == approx(1.1 * (22.5 - 7.2))
    assert axial({"N": -100}, **wet).tension == approx(100 - 0.9 * (22.5 - 7.2))
    assert axial({"N": 1}, head_width=0.6).weight == approx(27.5 * 10 / 3 * (0.09 + 0.18 + 0.36))
    volume = pi * (0.16 * 8 + 2 / 3 * (0.16 + 0.32 + 0.64))
    assert axial({"N": 1}, bell={"width": 1.6, "height": 2}, **BORED).weight == approx(27.5 * volume)


def test_tension():
    # 0.8 × 446.4/1.75 = 204.07 kN is allowed, and 0.9 × 22.5 = 20.25 kN of weight helps.
    assert verdicts(axial({"N": -224})) == [True]
    assert verdicts(axial({"N": -225})) == [False]
    assert verdicts(axial({"N": -100, "permanent_share": 0.2})) == [True, True]
    assert verdicts(axial({"N": -100, "permanent_share": 0.21})) == [False, True]
    assert verdicts(axial({"N": -100, "permanent_share": 1}, code="dbn-piles")) == [True]
    assert verdicts(axial({"N": -100, "permanent_share": 0.5}, {"N": 100, "permanent_share": 1})) == [True]


def test_no_capacity_fails_the_requirement():
    assert verdicts(axial({"N": 100}, toe_depth=40)) == [False]
    assert verdicts(axial({"Hx": 100}, toe_depth=40)) == []


def test_a_screw_pile_under_alternating_loads():
    one_way, both = (axial({"N": 50, "Hx": 1}, {"N": N}, layers=FIRM, **SCREW) for N in (10, -10))
    assert both.requirements[0].limit == approx(one_way.requirements[0].limit * 0.7 / 0.8)


def test_every_kind_of_pile_in_a_group():
    # The short pile is the least loaded, with 400 − 100/2 kN, but may carry only (2500 × 0.09 + 2.4 × 58)/1.4.
    piles = [{"x": -1, "y": 0, "toe_depth": 4, "head": "free"}, {"x": 1, "y": 0, "head": "free"}]
    found = axial({"N": 800, "My": 100}, group={"piles": piles})
    assert verdicts(found) == [False, True]
    assert (found.requirements[0].demand, found.requirements[0].limit) == approx((359.9, 364.2 / 1.4))
    assert found.requirements[1].demand == approx(474.75)
    rocking = axial({"N": 200, "My": 600}, group={"grid": {"nx": 2, "ny": 1, "spacing_x": 2}})
    assert (rocking.compression, rocking.tension) == approx((424.75, 179.75))
