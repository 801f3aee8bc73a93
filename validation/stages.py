"""Construction stages, footings, slopes and rows of piles, each as a whole case."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.optimize import brentq, minimize

from pilefem import Case, run
from validation.checks import Check

_ELASTIC = {"bottom": 20, "unit_weight": 20, "E": 20_000, "nu": 0.3, "K0": 0.6, "material": "elastic"}
_OEDOMETRIC = 20_000 * 0.7 / (1.3 * 0.4)


def _ground(model: str, stages: list[dict], **more: object) -> Case:
    return Case(
        layers=[_ELASTIC], stages=stages, analysis={"model": model, "domain": {"width": 60, "depth": 20}}, **more
    )


def excavation() -> Iterator[Check]:
    """Elastic excavation.

    A pit 12 m wide and 6 m deep is dug in one, two and six stages, on one mesh: like layers, a metre thick, give every
    run the lines of all six. An elastic answer cannot depend on the path. Without walls the floor heaves by
    γ·h·(H − h)/Eoed; lowering the water from the surface by h settles the ground by γw·h·(H − h/2)/Eoed.
    """
    for model in ("axisymmetric", "plane_strain"):
        heaves = []
        for count in (1, 2, 6):
            pit = [{"action": "excavate", "depth": 6 * (k + 1) / count, "x_from": -6, "x_to": 6} for k in range(count)]
            layers = [_ELASTIC | {"bottom": bottom} for bottom in (1, 2, 3, 4, 5, 6, 20)]
            heaves.append(run(_ground(model, pit).replace({"layers": layers})).stages[-1].ground_settlement)
        yield Check(f"{model}: heave in two stages, m", heaves[0], heaves[1], 1e-4)
        yield Check(f"{model}: heave in six stages, m", heaves[0], heaves[2], 1e-4)
        wide = run(_ground(model, [{"action": "excavate", "depth": 6}])).stages[0]
        yield Check(f"{model}: heave without walls, m", -20 * 6 * 14 / _OEDOMETRIC, wide.ground_settlement, 1e-4)
        drawn = run(_ground(model, [{"action": "water", "depth": 6}], site={"water_depth": 0})).stages[0]
        yield Check(f"{model}: settlement by drawdown, m", 10 * 6 * 17 / _OEDOMETRIC, drawn.ground_settlement, 1e-4)


def prandtl() -> Iterator[Check]:
    """Prandtl's strip.

    A rigid strip 2 m wide on weightless soil with c = 50 kPa, on the default mesh. The references are Nc = 2 + π for
    φ = 0, here undrained, and (e^(π·tan φ)·tan²(45° + φ/2) − 1)·cot φ for φ = ψ = 20°.
    """
    soil = {"bottom": 10, "unit_weight": 0, "E": 100_000, "nu": 0.3, "K0": 1, "tensile_strength": 1000}
    tangent = math.tan(math.radians(20))
    frictional = (math.exp(math.pi * tangent) * math.tan(math.radians(55)) ** 2 - 1) / tangent
    for name, keys, exact in (
        ("φ = 0", {"cu": 50, "drainage": "undrained"}, 2 + math.pi),
        ("φ = 20°", {"c": 50, "phi": 20, "psi": 20}, frictional),
    ):
        footing, test = {"shape": "strip", "width": 2, "depth": 0}, {"displacements": [0.12, 0.16]}
        analysis = {"model": "plane_strain", "domain": {"width": 30, "depth": 10}}
        load = run(Case(layers=[soil | keys], footing=footing, test=test, analysis=analysis)).curve.load
        yield Check(f"{name}: Nc", exact, load[-1] / 100, 0.02)
        yield Check(f"{name}: load at 160 mm over that at 120 mm", 1, load[-1] / load[-2], 0.005)


def round_footing() -> Iterator[Check]:
    """A round footing on elastic ground.

    A rigid disc 2 m across, under 500 kN, on a half-space with ν = 0.49, where roughness does not matter.
    Boussinesq's punch settles by P·(1 − ν²)/(E·d).
    """
    ground = _ELASTIC | {"bottom": 1000, "nu": 0.49, "K0": 1}
    analysis = {"model": "axisymmetric", "domain": {"width": 2000, "depth": 1000}}
    case = Case(
        layers=[ground], footing={"shape": "circle", "width": 2, "depth": 0}, loads=[{"N": 500}], analysis=analysis
    )
    yield Check("settlement, m", 500 * (1 - 0.49**2) / 40_000, run(case).loads[0].settlement, 0.01)


def bishop(height: float, run_: float, weight: float, c: float, phi: float) -> float:
    """The least factor of Bishop's simplified method over circles through the toe of a dry, uniform slope."""

    def factor(centre: np.ndarray) -> float:
        radius, (x0, y0) = math.hypot(*centre), centre
        edges = np.linspace(0, x0 + math.sqrt(radius**2 - (y0 - height) ** 2), 401)
        x, width = (edges[1:] + edges[:-1]) / 2, edges[1]
        sine = (x - x0) / radius
        cosine, tangent = np.sqrt(1 - sine**2), math.tan(math.radians(phi))
        slices = weight * width * np.maximum(np.minimum(x * height / run_, height) - (y0 - radius * cosine), 0)
        resists = c * width + slices * tangent
        return brentq(lambda f: (resists / (f * cosine + sine * tangent)).sum() - slices @ sine, 0.5, 5)

    return float(minimize(factor, (run_ / 4, 2 * height), method="Nelder-Mead").fun)


def slope() -> Iterator[Check]:
    """A slope's factor of safety.

    A dry slope of 2 to 1, 10 m high, with φ = 20° and c/γH = 0.05, on a firm base at its toe. This is Griffiths and
    Lane's first example. The charts of Bishop and Morgenstern give 1.380, and their own elements lie between 1.35 and
    1.40; both are quoted at second hand.
    Bishop's method, worked here apart from the model, gives the second reference.
    """
    soil = {"bottom": 10.01, "unit_weight": 20, "E": 100_000, "nu": 0.3, "c": 10, "phi": 20, "tensile_strength": 1000}
    stages = [{"action": "excavate", "depth": 10, "x_from": 0, "slope": 2}, {"action": "safety"}]
    analysis = {"model": "plane_strain", "domain": {"width": 70, "depth": 10.5}}
    found = run(Case(layers=[soil], stages=stages, analysis=analysis)).stages[1].factor_of_safety
    yield Check("against the published chart", 1.38, found, 0.03)
    yield Check("against Bishop's method", bishop(10, 20, 20, 10, 20), found, 0.03)


def _clay_pile(model: str, **more: object) -> Case:
    clay = {"bottom": 40, "unit_weight": 18, "E": 30_000, "nu": 0.3, "cu": 40, "drainage": "undrained", "K0": 1}
    pile = {"shape": "circle", "width": 0.6, "toe_depth": 12, "E": "30 GPa", "unit_weight": 18}
    return Case(layers=[clay | {"interface": {"strength_factor": 0.5}}], pile=pile, analysis={"model": model}, **more)


def row_of_piles() -> Iterator[Check]:
    """A row of piles in plane strain.

    Piles of d = 0.6 m and L = 12 m, 6 m apart in undrained clay with cu = 40 kPa. Pulled out, each holds
    π·d·L·0.5·cu and its own weight. Pushed down, each carries about what it does alone in the axisymmetric model,
    from which it has its base. Rigid piles that are pushed sideways with fixed heads let the clay flow between them
    at the links' limit, the lesser of 10.5·cu·d and (3·cu + γ·z)·d + cu·z/2, if they are far enough apart. These
    check the links, and not their laws.
    """
    row = {"section": {"length": 6}}
    pulled = run(_clay_pile("plane_strain", test={"direction": "tension", "displacements": [0.04]}, **row))
    yield Check("pull, kN", math.pi * 12 * (0.6 * 20 + 0.09 * 18), pulled.capacity.value, 0.01)
    pushed = {"test": {"displacements": [0.04]}}
    alone = run(_clay_pile("axisymmetric", **pushed)).capacity.value
    yield Check("load at 40 mm, kN", alone, run(_clay_pile("plane_strain", **pushed, **row)).capacity.value, 0.05)
    swept = _clay_pile("plane_strain", test={"direction": "lateral", "displacements": [0.15]}, section={"length": 12})
    swept = swept.replace({"pile.head": "fixed", "pile.E": "2000 GPa"})
    wedge = 7.5 * 40 * 0.6 / (18 * 0.6 + 20)  # the depth at which the two limits meet
    yield Check("sideways, kN", 40 * 0.6 * (10.5 * 12 - 7.5 * wedge / 2), run(swept).curve.load[-1], 0.01)


PROBLEMS = (excavation, round_footing, prandtl, slope, row_of_piles)
