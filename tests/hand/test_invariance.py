"""One foundation, described in another way, must be judged alike. The cases are made up at random, from seeds."""

import math
import re
from copy import deepcopy
from random import Random

import pytest
from pytest import approx

from pilefem import check
from pilefem.case import Case

SAND = {"soil": "medium_sand", "phi": 33, "phi_I": 30, "c": 1, "c_I": 0.5}
LOAM = {"soil": "loam", "liquidity_index": 0.25, "phi": 21, "phi_I": 18, "c": 25, "c_I": 16}
ANY = {"unit_weight": 19, "void_ratio": 0.6, "saturation": 0.9, "nu": 0.3}


def made_up(seed):
    random = Random(seed)
    layers = [random.choice([SAND, LOAM]) | ANY | {"bottom": z, "E": random.uniform(1e4, 3e4)} for z in (3, 9, 60)]
    places = [(x, y) for x in (-3.3, 0, 3.3) for y in random.choice([(0,), (-1.7, 1.7)])]
    scatter, rake = random.choice([0, 0.4]), random.choice([0, 0, 0.03])
    piles = [{"x": x + random.uniform(0, scatter), "y": y + random.uniform(0, scatter)} for x, y in places]
    piles = [pile | {"rake_x": rake * pile["x"], "rake_y": 0} for pile in piles]
    if seed % 4 == 0:
        piles[0]["toe_depth"] = 18
    sizes = {"Hx": 150, "Hy": 150, "Mx": 600, "My": 600}
    loads = [
        {"name": name, "N": 700 * len(piles)} | {key: random.uniform(-size, size) for key, size in sizes.items()}
        for name in "AB"
    ]
    pile = {"installation": "bored_dry", "shape": "circle", "width": 1, "toe_depth": 14, "E": 3e7}
    return {
        "code": ("tkp", "dbn-piles", "dbn-bridges")[seed % 3],
        "layers": layers,
        "pile": pile | {"head_depth": random.choice([0, -2])},
        "group": {"piles": piles, "pier_height": 6},
        "limits": {"settlement": 0.08, "deflection": 0.02, "rotation": 0.004, "moment": 500},
        "loads": loads,
    }


def usage(keys):
    """The greatest demand over limit of each requirement, by load case and method."""
    found = {}
    for load in check(Case.from_dict(keys)).loads:
        for name, method in load.methods.items():
            for held in method.requirements:
                key = load.name, name, re.sub(r"layers\.\d+: |, pile \d+", "", held.label)
                use = math.inf if held.demand is None or not held.limit else held.demand / held.limit
                found[key] = max(found.get(key, -math.inf), use)
    return found


def mapped(keys, mapping):
    for tables, pairs in (
        (keys["group"]["piles"], (("x", "y"), ("rake_x", "rake_y"))),
        (keys["loads"], (("Hx", "Hy"), ("My", "Mx"))),
    ):
        for table in tables:
            for x, y in pairs:
                table[x], table[y] = mapping(table[x], table[y])


def mirrored(keys):
    mapped(keys, lambda x, y: (x, -y))


def turned(keys):
    mapped(keys, lambda x, y: (-y, x))


def reordered(keys):
    keys["group"]["piles"].reverse()
    keys["loads"].reverse()


def split(keys):
    """On a boundary of the sublayers of friction, which would otherwise move."""
    keys["layers"].insert(1, keys["layers"][1] | {"bottom": 5})


@pytest.mark.parametrize("seed", range(12))
def test_the_description_does_not_change_the_verdict(seed):
    expected = usage(made_up(seed))
    assert sum(map(math.isfinite, expected.values())) >= 8
    for change in (mirrored, turned, reordered, split):
        change(keys := made_up(seed))
        assert usage(keys) == approx(expected, rel=1e-5), change.__name__


@pytest.mark.parametrize("seed", range(6))
def test_more_load_never_helps(seed):
    keys = made_up(seed)
    before = usage(keys)
    for load in keys["loads"]:
        load |= {key: 1.3 * load[key] for key in ("N", "Hx", "Hy", "Mx", "My")}
    after = usage(keys)
    assert [key for key, use in before.items() if after[key] < use] == []


@pytest.mark.parametrize("code", ["tkp", "dbn-piles"])
def test_the_drag_acts_on_the_piles_wherever_the_origin_is(code):
    keys = made_up(1) | {"code": code}
    keys["group"] = {"piles": [{"x": x, "y": y} for x in (-1.7, 1.7) for y in (-1.7, 1.7)]}
    keys["loads"] = [{"name": "A", "N": 2000, "My": 300, "ground_settlement": [[0, 0.1], [2, 0]]}]
    moved = deepcopy(keys)
    for pile in moved["group"]["piles"]:
        pile["x"] += 3
    moved["loads"][0]["My"] += 3 * 2000
    expected = usage(keys)
    special = [use for (_, name, _), use in expected.items() if name.endswith("_special")]
    assert any(map(math.isfinite, special)) and usage(moved) == approx(expected)
