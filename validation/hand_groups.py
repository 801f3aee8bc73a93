"""The hand methods for groups beside the Winkler model, both with their defaults. The cases are made up, from seeds.

`python -m validation.hand_groups` prints the table of docs/group-methods.md.
"""

import math
from random import Random

import numpy as np

from pilefem import Case, check, run

_SOILS = (
    {"soil": "medium_sand", "void_ratio": 0.6, "E": 30_000, "phi": 34, "phi_I": 31, "c": 1, "c_I": 0},
    {
        "soil": "loam",
        "liquidity_index": 0.3,
        "void_ratio": 0.7,
        "E": 16_000,
        "phi": 21,
        "phi_I": 18,
        "c": 24,
        "c_I": 16,
    },
    {
        "soil": "clay",
        "liquidity_index": 0.5,
        "void_ratio": 0.9,
        "E": 12_000,
        "phi": 15,
        "phi_I": 13,
        "c": 35,
        "c_I": 23,
    },
)
_PILES = (
    {"installation": "bored_dry", "shape": "circle", "width": 0.8},
    {"installation": "bored_slurry", "shape": "circle", "width": 1.2},
    {"installation": "driven", "shape": "square", "width": 0.35},
)


def made_up(seed: int) -> Case:
    """2 to 9 piles in uniform soil, under a third of their capacity, with a sway of a twentieth of that."""
    random = Random(seed)
    pile = random.choice(_PILES) | {"E": 3e7, "toe_depth": random.uniform(10, 18), "head_depth": random.choice([0, -2])}
    alone = Case(layers=[random.choice(_SOILS) | {"bottom": 60, "unit_weight": 19.5, "saturation": 0.9}], pile=pile)
    nx, ny = random.choice([(1, 2), (1, 3), (2, 1), (3, 1), (2, 2), (2, 3), (3, 2), (3, 3)])
    grid = {"nx": nx, "ny": ny, "spacing_x": random.uniform(3, 6) * alone.pile.width}
    force = nx * ny * check(alone).methods["bearing"].capacity / 3
    load = {"limit_state": "service", "N": force, "Hx": force / 20, "My": force / 20 * random.choice([0, 1, 4])}
    return alone.replace({"group.grid": grid, "loads": [load], "limits.deflection": 1})


def ratios(case: Case) -> tuple[float, float, float]:
    """Hand over Winkler: the cap's shift, its tilt, and the greatest moment."""
    methods, (solved,) = check(case).loads[0].methods, run(case).loads
    moved = methods["group_movement"]
    tilt = math.hypot(solved.rotation_x, solved.rotation_y)
    return moved.deflection / abs(solved.ux), moved.tilt / tilt, methods["lateral"].max_moment / solved.max_moment


def main(count: int = 200) -> None:
    found = np.array([ratios(made_up(seed)) for seed in range(count)])
    print("| Result | Median | One in ten is under | Least |\n|---|---|---|---|")
    for key, own in zip(
        ("group_movement.deflection", "group_movement.tilt", "lateral.max_moment"), found.T, strict=True
    ):
        print(f"| `{key}` | " + " | ".join(f"{value:.2f}" for value in np.quantile(own, (0.5, 0.1, 0))) + " |")


if __name__ == "__main__":
    main()
