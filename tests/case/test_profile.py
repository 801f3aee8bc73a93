import pytest
from pytest import approx

from pilefem.case.profile import effective_stress, layer_at, layers_between, undrained_strength
from pilefem.errors import MissingKeyError


@pytest.mark.parametrize(
    ("site", "stresses"),
    [
        ({}, [38, 114, 594]),
        ({"water_depth": 3, "surcharge": 5}, [43, 89, 329]),
        ({"water_depth": -4, "scour_depth": 2}, [0, 36, 276]),
    ],
)
def test_effective_stress(make, site, stresses):
    assert effective_stress(make({"site": site}), [2, 6, 30], "a test") == approx(stresses)


def test_the_last_layer_has_no_bottom_and_a_boundary_belongs_below(make):
    assert [layer_at(make(), depth) for depth in (0, 5.99, 6, 99)] == [0, 0, 1, 1]
    assert list(layers_between(make(), 2, 40)) == [(0, 2, 6), (1, 6, 40)]


def test_undrained_strength_rises_from_the_layers_top(make):
    assert undrained_strength(make({"layers.1.cu": 30, "layers.1.cu_gradient": 2}), 1, 10, "a test") == 38
    with pytest.raises(MissingKeyError, match=r"layers\.0\.cu: is needed for a test"):
        undrained_strength(make(), 0, 1, "a test")
