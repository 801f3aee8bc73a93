"""The pressure of a high embankment under an abutment. The cases are made up."""

from pytest import approx

from tests.hand.footings.cases import BUILDING, CIRCLE, FILL, LOAM, demands, on, verdicts, work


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
