"""Made-up results with every part filled in. The numbers are shaped like a pile's, but come from no solver."""

import dataclasses

import numpy as np
from matplotlib.text import Text

from pilefem.case import parse_case
from pilefem.results.defaults import Default
from pilefem.results.measured import MeasuredCurve, MeasuredTest
from pilefem.results.profiles import Profiles
from pilefem.results.run import Capacity, Curve, HeadStiffness, LoadResult, RunResult, Springs

CASE = """
title = 'Опора №2, $x^{ and $5'
site = { water_depth = -2.0, scour_depth = 1.5 }
layers = [
    { name = 'Суглинок тугопластичный, с прослоями песка и включениями гравия $\\bad$', bottom = 6, soil = "loam" },
    { bottom = 6.2, soil = "peat" },
    { bottom = 25, soil = "medium_sand" },
]
test = { max_displacement = "60 mm" }
[pile]
shape = "circle"
width = 0.8
head_depth = -3
toe_depth = 15
E = "30 GPa"
bell = { width = 1.6, height = 1 }
"""
# A small case for the axisymmetric model to solve.
CONTINUUM = """
title = 'Made-up $pile^{'
site = { water_depth = 2 }
layers = [{ name = '$\\bad$', bottom = 20, unit_weight = 19, E = 20000, nu = 0.3, c = 20, phi = 20 }]
pile = { installation = "bored_dry", shape = "circle", width = 0.6, head_depth = -1, toe_depth = 6, E = "30 GPa" }
loads = [{ N = 100 }, { N = 200, Hx = 5 }]
test = { displacements = [0.002, 0.04, 0.039] }
analysis = { refinement = 0.5, domain = { width = 12, depth = 12 } }
"""
# Enough for the hand methods.
LOAM = {"soil": "loam", "liquidity_index": 0.3, "void_ratio": 0.7, "unit_weight": 19, "E": 12000, "phi": 22, "c": 26}
BY_HAND = {
    "layers": [LOAM | {"bottom": 30, "nu": 0.35}],
    "pile": {"installation": "driven", "shape": "square", "width": 0.4, "toe_depth": 10, "E": "30 GPa"},
    "loads": [{"N": 300, "Hx": 20}],
}
DEPTH = np.linspace(-3, 15, 61)


def load_result(name, force, lateral=True):
    wave = np.exp(-(DEPTH + 3) / 4)[None]
    across = {"ux": 1e-4 * force * wave, "moment_y": force * wave * np.sin((DEPTH + 3) / 4)} if lateral else {}
    profiles = Profiles(DEPTH, settlement=1e-5 * force * (1 + wave), axial_force=force * wave, **across)
    moment = float(across["moment_y"].max()) if lateral else None
    return LoadResult(name, 1.0, settlement=2e-5 * force, max_moment=moment, profiles=profiles)


def run_result(names=("Service", '=HYPERLINK("x")'), scale=1.0):
    down = np.linspace(0, 0.06, 13)
    shaft, base = scale * down / (2e-6 + down / 1500), down / (3e-5 + down / 1200)
    fading = np.linspace(1, 0.3, len(DEPTH))
    points = MeasuredCurve(np.array([0.0, 900, 1500, 1900]), np.array([0, 0.004, 0.014, 0.035]))
    steps = MeasuredCurve(np.r_[points.load, 0], np.r_[points.displacement, 0.028])
    slip = np.tile(np.linspace(0, 0.04, 9), (len(DEPTH), 1))
    friction = np.clip(DEPTH - 1.5, 0, None)[:, None] * 1e3 * slip
    law = tuple("linear" if depth > 1.5 else "none" for depth in DEPTH)
    return RunResult(
        case=parse_case(CASE).replace({"loads": [{"name": name, "N": 100 * (i + 1)} for i, name in enumerate(names)]}),
        model="winkler",
        loads=tuple(load_result(name, 100.0 * (i + 1), lateral=i % 2 == 0) for i, name in enumerate(names)),
        curve=Curve("compression", shaft + base, down, shaft, base),
        capacity=Capacity(float(shaft[8] + base[8]), 0.04, "the load at 40 mm", 1350.0, 1.5, "TKP 7.1.11"),
        profiles=Profiles(DEPTH, settlement=np.outer(down, fading), axial_force=np.outer(shaft + base, fading)),
        measured=MeasuredTest("_испытание $1$.csv", points, steps, ("made up",)),
        head_stiffness=HeadStiffness(
            tuple(tuple(None if i == 5 else 1e5 * (i == j) for j in range(6)) for i in range(6))
        ),
        springs=(
            Springs("tz", "kPa", law, DEPTH, friction[:, 1] / slip[:, 1], np.full(len(DEPTH), np.inf), slip, friction),
            Springs(
                "qz", "kPa", ("linear",), DEPTH[-1:], np.array([1e5]), np.array([np.inf]), slip[:1], 1e5 * slip[:1]
            ),
        ),
        defaults=(Default("layers.0.bedding_gradient", 5000.0, "kN/m⁴", "TKP Table А.1, by φ"),),
        warnings=("Made-up numbers",),
    )


def texts(figure):
    return [text.get_text() for text in figure.findobj(Text)]


def assert_same(found, expected):
    if dataclasses.is_dataclass(expected):
        assert type(found) is type(expected)
        assert_same(tuple(vars(found).values()), tuple(vars(expected).values()))
    elif isinstance(expected, tuple):
        for pair in zip(found, expected, strict=True):
            assert_same(*pair)
    elif isinstance(expected, np.ndarray):
        np.testing.assert_array_equal(found, expected, strict=True)
    else:
        assert found == expected
