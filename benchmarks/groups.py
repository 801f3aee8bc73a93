"""Pile groups beside pypile and OpenSeesPy, and their growth with the number of piles. Times are CPU times."""

import math
import time
from typing import Any

from threadpoolctl import threadpool_limits

from benchmarks.environments import run_peer
from benchmarks.timing import median_seconds, traced_megabytes
from benchmarks.winkler import compare_rounds
from pilefem import Case, run

SIDES = (2, 4, 10)
_PILE = {"shape": "circle", "width": 1, "E": 30e6, "head_depth": -2, "toe_depth": 20}


def _case(grid: dict[str, float], layer: dict[str, Any], pile: dict[str, Any], **each: float) -> Case:
    """`each` is the load for one pile."""
    return Case(
        layers=[{"bottom": 50} | layer],
        pile=_PILE | pile,
        group={"grid": grid, "interaction": "none"},
        loads=[{key: value * grid["nx"] * grid["ny"] for key, value in each.items()}],
        analysis={"element_size": 0.5},
    )


def linear(nx: int, ny: int) -> Case:
    """pypile's axial spring is the free length and half the rest, on a base that spreads at φ/4."""
    base = 5000 * 20 * (1 + 40 * math.tan(math.radians(5))) ** 2
    pile = {"design_width": 2, "area": math.pi / 4 * 22 / 12, "qz": {"law": "linear", "stiffness": base}}
    layer = {"bedding_gradient": 5000, "tz": {"limit": 0}}
    return _case({"nx": nx, "ny": ny, "spacing_x": 5}, layer, pile, Hx=150, N=2000, My=400)


def nonlinear(nx: int, ny: int) -> Case:
    layer = {
        "py": {"law": "table", "points": [[0.005, 100]]},
        "tz": {"law": "elastic_plastic", "stiffness": 12500, "limit": 50},
    }
    pile = {"qz": {"law": "elastic_plastic", "stiffness": 1e5, "limit": 3000}}
    return _case({"nx": nx, "ny": ny, "spacing_x": 3, "rake_x": 0.2}, layer, pile, Hx=400, N=3000, My=400)


def _seconds(case: Case, least: int = 3) -> float:
    return median_seconds(lambda: run(case), 0.3, least, time.process_time)


def _beside_the_peers() -> None:
    for peer, name, make in (("pypile", "pypile", linear), ("opensees", "OpenSeesPy", nonlinear)):
        # The two take turns, because a shared machine's speed drifts by more than the margin here.
        rounds = [
            (run_peer(peer, f"{peer}_group", *map(str, SIDES)), {side: _seconds(make(side, side)) for side in SIDES})
            for _ in range(7)
        ]
        for side in SIDES:
            (load,), (ux, settlement) = run(make(side, side)).loads, rounds[0][0][str(side)]["answer"]
            note = f"ux {load.ux:.6g} against {ux:.6g} m; settlement {load.settlement:.6g} against {settlement:.6g} m."
            pairs = [(own[side], found[str(side)]["seconds"]) for found, own in rounds]
            compare_rounds(f"{side**2} piles, {make.__name__}", name, pairs, note)


def _growth() -> None:
    for interaction in ("none", "full"):
        for nx, ny in ((5, 2), (10, 10), (40, 25)):
            case = nonlinear(nx, ny).replace({"group.interaction": interaction, "loads.0.Hx": 100 * nx * ny})
            peak = traced_megabytes(lambda case=case: run(case))
            start = time.process_time()
            run(case)
            once = time.process_time() - start
            seconds = once if once > 2 else _seconds(case, 1)
            print(f"{nx * ny} piles, interaction {interaction}: {1000 * seconds:.4g} ms, {peak:.3g} MB")


def _load_cases() -> None:
    for count in (1, 100):
        loads = [{"N": 32_000 + 50 * i, "Hx": 2400 - 9 * i, "Hy": 7 * i, "My": 6400} for i in range(count)]
        print(f"16 piles, {count} linear load cases: {1000 * _seconds(linear(4, 4).replace({'loads': loads})):.3g} ms")


def main() -> None:
    with threadpool_limits(1, "blas"):
        _beside_the_peers()
        _growth()
        _load_cases()
