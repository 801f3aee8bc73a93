"""One foundation, described in different ways, gives one answer. The cases are random and made up."""

import copy
import random

import numpy as np
import pytest

from pilefem import Case, run

MOVEMENTS = ("ux", "uy", "settlement", "rotation_x", "rotation_y", "rotation_z")
SOIL = {"unit_weight": 19, "phi": 30, "cu": 60, "E": 25000, "bedding_gradient": 6000}
SHAFT = ["linear", "api_clay", {"limit": 60}, {"law": "api_sand", "beta": 0.4}]
LATERAL = ["linear", {"law": "api_sand", "initial_modulus": 2e4}, {"law": "api_clay", "strain_50": 0.01}]


def foundation(seed):
    pick = random.Random(seed).choice

    def pile():
        section = {"shape": pick(["circle", "square"]), "width": pick([0.6, 1]), "E": 3e7}
        toe = {"toe_depth": pick([14, 18]), "toe": pick(["soil", "on_rock", "socketed"]), "qz": {"limit": 3000}}
        return section | toe | {"segments": [{"bottom": 6, "width": 1.2}]}

    head, scour = pick([(-3, 1), (0, 0), (1.5, 0), (2.5, 1)])
    piles = [
        {"x": x, "y": y, "rake_x": pick([0, 0.08]) * x, "rake_y": pick([0, 0.05]) * y}
        | pick([{}, {"head": "free"}, {"type": "other"}])
        for x, y in ((-2, -1.7), (2.2, -1.5), (1.9, 1.8), (-2.1, 1.6))
    ]
    cap = {"length": 7, "width": 6, "thickness": 1.5, "side_soil": head > scour, "pressure_limit": pick([15, 200])}
    load = {"N": pick([3000, -600]), "Hx": 250, "Hy": -150, "Mx": 400, "My": 600, "Mz": 200}
    return {
        "site": {"scour_depth": scour},
        "layers": [
            SOIL | {"bottom": bottom, "nu": nu, "tz": pick(SHAFT), "py": pick(LATERAL)}
            for bottom, nu in ((5, 0.3), (11, 0.4), (50, 0.25))
        ],
        "pile": pile() | {"head_depth": head},
        "group": {"piles": piles, "types": [pile() | {"name": "other"}], "cap": cap, "cap_bearing": head >= scour},
        "loads": [load, load | {"Hx": 0, "ground_settlement": [[0, 0.03], [8, 0]], "ground_y": [[0, 0.01], [7, 0]]}],
        "analysis": {"second_order": pick([False, True])},
    }


def answer(case):
    """The cap's movements [load, 6], and the forces [load, pile, 3]."""
    loads = run(Case(**case)).loads
    moved = [[getattr(load, key) for key in MOVEMENTS] for load in loads]
    return np.array(moved), np.array([[(p.N, p.max_moment, p.max_shear) for p in load.piles] for load in loads])


def mirrored(case):
    for values in (*case["group"]["piles"], *case["loads"]):
        values |= {key: -values[key] for key in ("x", "rake_x", "Hx", "My", "Mz") if key in values}
    moved, forces = answer(case)
    return moved * (-1, 1, 1, 1, -1, -1), forces


def reordered(case):
    case["loads"].reverse()
    case["group"]["piles"].reverse()
    moved, forces = answer(case)
    return moved[::-1], forces[::-1, ::-1]


def with_a_layer_and_a_segment_split(case):
    case["layers"].insert(1, case["layers"][1] | {"bottom": 8.2})
    case["pile"]["segments"].insert(0, case["pile"]["segments"][0] | {"bottom": 3.7})
    return answer(case)


def with_the_upper_section_as_the_main_one(case):
    for pile in (case["pile"], *case["group"]["types"]):
        lower = {"bottom": pile["toe_depth"], "width": pile["width"]}
        pile |= {"width": pile["segments"][0]["width"], "segments": [{"bottom": 6}, lower]}
    return answer(case)


def with_every_pile_a_type(case):
    case["group"]["types"].append(case["pile"] | {"name": "main"})
    case["group"]["piles"] = [{"type": "main"} | pile for pile in case["group"]["piles"]]
    case["pile"] |= {"toe_depth": 30, "width": 0.4}
    return answer(case)


def on_a_fine_mesh(case):
    case["analysis"]["element_size"] = 0.05
    return answer(case)


@pytest.mark.parametrize("seed", range(6))
def test_another_description_gives_the_same_answer(seed):
    case = foundation(seed)
    expected = answer(case)
    # Those that change the mesh are held to its stated 0.1 %.
    for rewrite, tolerance in (
        (mirrored, 1e-5),
        (reordered, 1e-4),  # the directions over which shielding is averaged count from the first two piles
        (with_the_upper_section_as_the_main_one, 1e-5),
        (with_every_pile_a_type, 1e-5),
        (with_a_layer_and_a_segment_split, 1e-3),
        (on_a_fine_mesh, 1e-3),
    ):
        for found, wanted in zip(rewrite(copy.deepcopy(case)), expected, strict=True):
            assert found == pytest.approx(wanted, abs=tolerance * np.abs(wanted).max()), rewrite.__name__
