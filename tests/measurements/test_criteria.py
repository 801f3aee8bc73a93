"""The failure criteria on made-up curves, against closed forms and hand calculations."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pilefem.case import Case, Record
from pilefem.errors import InputError
from pilefem.workflows.interpret import interpret


def record(millimetres, loads=None, step=100):
    loads = loads or [step * (i + 1) for i in range(len(millimetres))]
    return Record(loads=[0, *loads], displacements=[0, *(s / 1e3 for s in millimetres)])


@given(st.floats(500, 20_000), st.floats(2, 20))
def test_chin_finds_the_asymptote_of_a_hyperbola(ultimate, half):
    s = [half * k / 2 for k in range(1, 9)]
    found = interpret(record(s, [ultimate * x / (x + half) for x in s])).criteria.chin
    assert found.load == pytest.approx(ultimate)
    assert found.extrapolated


@given(st.floats(500, 20_000), st.floats(20, 80), st.sampled_from([0.6, 2.0]))
def test_hansen_finds_the_peak_of_his_curve(ultimate, at, reach):
    # Q = 2·Qu·√(s·su)/(s + su) peaks at su, and gives 0.8·Qu at su/4.
    s = [reach * at * (k / 8) ** 2 for k in range(1, 9)]
    found = interpret(record(s, [2 * ultimate * math.sqrt(x * at) / (x + at) for x in s])).criteria.hansen
    assert (found.load, found.displacement) == pytest.approx((ultimate, at / 1e3))
    assert found.extrapolated == (reach < 1)


def test_a_straight_line_gives_no_failure_load():
    found = interpret(record([1, 2, 3, 4, 5]), diameter=0.6, length=10, axial_rigidity="5000 MN").criteria
    assert [criterion.load for criterion in vars(found).values()] == [None] * 5


def test_davisson_and_a_tenth_of_the_diameter():
    found = interpret(record([2, 6, 16, 76], step=500), diameter="600 mm", length=10, axial_rigidity=5e6).criteria
    # In mm: 3.81 + 600/120 + 0.002·Q = 6 + 0.02·(Q − 1000).
    assert found.davisson.load == pytest.approx(22.81 / 0.018)
    assert found.ten_percent.load == pytest.approx(1500 + 500 * 44 / 60)


@pytest.mark.parametrize(
    ("keys", "diameter", "mean_area"),
    [
        ({}, 0.3, 0.09),
        ({"installation": "screw", "blade_width": 0.9}, 0.9, 0.09),
        ({"head_width": 0.6}, 0.3, 0.3 * 0.6),
        ({"head_width": 0.6, "shape": "rectangle", "breadth": 0.4}, 0.4, 0.4 * 0.3 / math.log(2)),
    ],
)
def test_the_case_gives_the_base_and_the_rigidity_that_shortens_as_much(keys, diameter, mean_area):
    pile = {"installation": "driven", "shape": "square", "width": 0.3, "toe_depth": 10, "E": 3e7} | keys
    found = interpret(record([1, 3, 7]), case=Case(layers=[{"bottom": 20}], pile=pile)).pile
    assert (found.diameter, found.axial_rigidity) == pytest.approx((diameter, 3e7 * mean_area))


def test_a_case_without_a_pile_is_refused():
    with pytest.raises(InputError, match="pile: is needed"):
        interpret(record([1, 3, 7]), case=Case(layers=[{"bottom": 20}], footing={"width": 2, "depth": 1}))


@pytest.mark.parametrize(
    ("millimetres", "calculated", "expected"),
    [
        ([2, 5, 11, 41], None, 300),  # exactly five times
        ([2, 5, 11, 40.9], None, None),
        ([2, 5, 8, 40], 100, None),  # neither more nor less than 40 mm
        ([2, 3, 12, 20], None, None),  # a ninefold step, but within 40 mm
        ([10, 45, 50, 80], None, 300),
        ([10, 20, 35, 60], 100, None),
        ([2, 5, 9, 15, 24, 39], 400, 600),  # exactly 1.5 Fd
        ([2, 5, 9, 15, 24, 39], 401, None),
    ],
)
def test_tkp_in_compression(millimetres, calculated, expected):
    found = interpret(record(millimetres), calculated_capacity=calculated).criteria.tkp
    assert found.load == expected
    assert found.reason.startswith("undetermined") == (expected is None)


def test_the_points_of_a_continuous_record_are_not_steps():
    assert interpret(record([5, 20, 41, 41.1, 42], [400, 800, 1000, 1001, 1002])).criteria.tkp.load is None


RUNS_ON = {0: 12, 1: 16, 2: 20, 3: 24}


@pytest.mark.parametrize(
    ("last_step", "direction", "expected"),
    [
        (RUNS_ON, "compression", 400),
        ({0: 21, 1: 24, 2: 27, 3: 30}, "compression", None),  # runs on, but from beyond 20 mm
        ({0: 12, 1: 16, 2: 16.5, 3: 16.55}, "compression", None),
        ({0: 25, 12: 38, 23: 42, 24: 42.3}, "compression", 300),  # has not died out in a day
        ({0: 25, 12: 38, 23: 42, 24: 42.05}, "compression", None),
        ({0: 25, 6: 38, 11: 42, 12: 42.3}, "compression", None),
        (RUNS_ON, "tension", 300),
        (RUNS_ON, "lateral", 300),
        ({0: 12, 1: 16, 2: 16.5, 3: 16.55}, "tension", None),
    ],
)
def test_tkp_with_timed_readings(save, last_step, direction, expected):
    rows = [f"{q};{h};{s}" for q, s in ((100, 1), (200, 3), (300, 11)) for h in (0, 1)]
    rows += [f"400;{h};{s}" for h, s in last_step.items()]
    file = save("\n".join(["Load, kN;Time, h;Displacement, mm", *rows]))
    assert interpret(file, direction=direction).criteria.tkp.load == expected


def failing_after(load):
    return record([1, 2, 4, 7, 60], step=load / 4)


def test_fewer_than_six_tests_give_the_lowest():
    capacity = interpret([failing_after(q) for q in (1000, 900, 1100, 1200, 950)]).capacity
    assert (capacity.value, capacity.ground_factor) == (900, 1)


def test_six_tests_give_the_lower_confidence_limit_of_the_mean():
    capacity = interpret([failing_after(q) for q in (900, 900, 1000, 1000, 1100, 1100)]).capacity
    # The variance is 40000/5, and Student's one-sided t for 5 degrees of freedom at 0.95 is 2.015.
    assert capacity.normative == 1000
    assert capacity.value == pytest.approx(1000 - 2.015 * math.sqrt(8000 / 6), abs=0.01)


@pytest.mark.parametrize(("step", "expected"), [(200, None), (400, 1000)])
def test_an_undetermined_test_counts_only_if_it_carried_more(step, expected):
    assert interpret([failing_after(1000), record([1, 2, 4, 7], step=step)]).capacity.value == expected


@pytest.mark.parametrize(("depth", "expected"), [(3.9, 180), (4, 240), (None, None)])
def test_the_factor_in_tension_depends_on_the_depth(depth, expected):
    pulled = record([1, 2, 4, 7, 40], [100, 200, 300, 400, 400])
    assert interpret(pulled, direction="tension", embedded_length=depth).capacity.value == expected


def test_a_file_counts_once(save):
    with pytest.raises(InputError, match="twice"):
        interpret([save("P, kN;s, mm\n100;1\n200;3")] * 2)
