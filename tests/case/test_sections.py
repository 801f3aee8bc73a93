from math import pi

import pytest
from pytest import approx


@pytest.fixture
def pile(make):
    return lambda **keys: make({f"pile.{key}": value for key, value in keys.items()}).pile


def only(pile):
    ((_, _, section),) = pile.sections()
    return section


def test_circle(pile):
    s, r = only(pile()), 0.4
    assert (s.area, s.perimeter, s.diameter) == approx((pi * r**2, 2 * pi * r, 0.8))
    assert (s.inertia_x, s.inertia_y, s.torsion_constant) == approx((pi * r**4 / 4, pi * r**4 / 4, pi * r**4 / 2))
    assert s.shear_area / s.area == approx(6 * 1.2 / (7 + 6 * 0.2))
    assert s.shear_modulus == approx(1.25e7)


def test_thin_tube(pile):
    s, r, t = only(pile(shape="tube", width=2.002, wall="2 mm", nu=0.3)), 1.0, 0.002
    assert (s.area, s.inertia_y, s.torsion_constant) == approx((2 * pi * r * t, pi * t, 2 * pi * t), rel=2e-6)
    assert s.shear_area / s.area == approx(2 * 1.3 / (4 + 3 * 0.3), rel=1e-5)  # the thin-walled limit


@pytest.mark.parametrize(("ratio", "factor"), [(1, 0.141), (1.5, 0.196), (2, 0.229), (3, 0.263), (10, 0.312)])
def test_rectangle_has_saint_venants_torsion_factor(pile, ratio, factor):
    s = only(pile(shape="rectangle", width=0.5, breadth=0.5 * ratio))
    assert s.torsion_constant / (0.5**4 * ratio) == approx(factor, abs=5e-4)


def test_a_rectangles_width_resists_hx(pile):
    s = only(pile(shape="rectangle", width=1.2, breadth=0.5))
    assert (s.area, s.perimeter, s.inertia_y, s.inertia_x) == approx((0.6, 3.4, 0.072, 0.0125))


def test_square(pile):
    s = only(pile(shape="square", width="30 cm"))
    assert (s.area, s.perimeter, s.inertia_y, s.inertia_x) == approx((0.09, 1.2, 6.75e-4, 6.75e-4))


def test_given_properties(pile):
    p = pile(shape="given", width=0.3, area="150 cm2", inertia="25000 cm4", inertia_x="8000 cm4", perimeter=1.2)
    s = only(p)
    assert (s.area, s.inertia_y, s.inertia_x, s.perimeter) == approx((0.015, 2.5e-4, 8e-5, 1.2))
    assert p.base() == approx((0.015, 0.3))


def test_segments_inherit_what_they_leave_out(pile):
    segments = [{"bottom": 3, "width": 1.0}, {"bottom": 5, "E": "20 GPa"}]
    found = pile(head_depth=-1, inertia=0.01, segments=segments).sections()
    assert [(top, bottom, s.E) for top, bottom, s in found] == [(-1, 3, 3e7), (3, 5, 2e7), (5, 15, 3e7)]
    assert [s.inertia_y for _, _, s in found] == approx([pi / 64, 0.01, 0.01])


@pytest.mark.parametrize(
    ("keys", "area"),
    [
        ({}, pi * 0.16),
        ({"bell": {"width": 2, "height": 1}}, pi),
        ({"shape": "tube", "wall": 0.1}, pi * (0.16 - 0.09)),
        ({"shape": "tube", "wall": 0.1, "end": "closed"}, pi * 0.16),
        ({"segments": [{"bottom": 15, "shape": "square"}]}, 0.64),
        ({"base_area": 0.3}, 0.3),
    ],
)
def test_base_area(pile, keys, area):
    assert pile(**keys).base()[0] == approx(area)
