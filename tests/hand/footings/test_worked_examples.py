"""Worked examples from two Ukrainian teaching manuals, on special foundations and on a bridge pier's piles."""

from math import pi

from pytest import approx

import pilefem
from pilefem.case import Case

# The site of a five-storey building that is to be raised to ten. Under water a layer weighs its buoyant weight and 10.
SANDY_LOAM = {"soil": "sandy_loam", "liquidity_index": 1, "void_ratio": 0.72, "phi": 26, "c": 7, "E": 7400}
SAND = {"soil": "medium_sand", "unit_weight": 19.76, "void_ratio": 0.7, "phi": 34, "c": 1, "E": 29000}
LOAM = {"soil": "loam", "unit_weight": 19.23, "liquidity_index": 0.4, "phi": 19, "c": 19, "E": 12000}
FOOTING = {"width": 2.8, "length": 14, "depth": 1.62, "basement_depth": 1.1, "resistance_factor": 1.1}


def methods(code, layers, **tables):
    return pilefem.check(Case.from_dict({"code": code, "layers": layers, **tables})).methods


def working(method):
    return {step.symbol: step.value for step in method.steps}


def resistance(**keys):
    """The book takes 17 kN/m³ above the base, and no buoyancy below it."""
    layers = [SANDY_LOAM | {"bottom": 1.62, "unit_weight": 17}, SANDY_LOAM | {"bottom": 9, "unit_weight": 18.5}]
    return methods("dbn-piles", layers, footing=FOOTING | keys)["footing_resistance"]


def test_s1_design_resistance_and_width():
    method = resistance()
    assert [working(method)[symbol] for symbol in ("M_gamma", "M_q", "M_c")] == approx([0.84, 4.37, 6.90], abs=0.005)
    assert method.resistance == approx(212.8, rel=0.005)
    assert (method.resistance - 25 * 0.52) * 2.8 == approx(559.5, rel=0.005)
    assert 700.8 / (method.resistance - 25 * 0.6) == approx(3.55, rel=0.005)


def test_s2_resistance_after_long_loading():
    """The book rounds φt down to 27° and prints 261.8 kPa; unrounded, its formulas give 272.5."""
    method = resistance(preload={"pressure": 167, "years": 33})
    printed = {"Delta_P": 0.753, "rho_phi": 0.0232, "rho_c": 0.128, "rho_E": 0.176, "c_t": 9.2, "k_E": 11.6 / 7.4}
    assert {symbol: working(method)[symbol] for symbol in printed} == approx(printed, rel=0.005)
    assert working(method)["phi_t"] == approx(27.46, rel=0.001)
    assert method.resistance == approx(272.5, rel=0.005)


def settlement(load, **keys):
    layers = [
        SANDY_LOAM | {"bottom": 0.5, "unit_weight": 17},
        SANDY_LOAM | {"bottom": 2.5, "unit_weight": 18.5},
        SANDY_LOAM | {"bottom": 4.02, "unit_weight": 19.88},
        SAND | {"bottom": 6.22},
        LOAM | {"bottom": 40},
    ]
    tables = {"site": {"water_depth": 2.5}, "footing": FOOTING | keys, "loads": [{"N": 14 * load}]}
    return methods("dbn-piles", layers, **tables)["footing_settlement"]


def test_s3_settlement_before_and_after_the_raising():
    before = settlement(431.3, unit_weight=25 * 0.52 / 1.62, pit={"width": 34, "length": 14})
    after = settlement(700.8, unit_weight=25 * 0.6 / 1.62, width=3.6, preload={"pressure": 167, "years": 33})
    assert (before.pressure, after.pressure) == approx((167.0, 209.7), abs=0.05)
    assert (before.settlement, after.settlement) == approx((0.0368, 0.0165), rel=0.02)
    assert before.compressible_depth == approx(10.08, abs=0.56)  # one slice
    assert after.compressible_depth == approx(12.24, abs=0.72)


def test_s6_sliding_in_an_earthquake():
    """The book factors the weight by 1.1 × 0.9, and takes each direction alone."""
    footing = {"width": 3.3, "depth": 3, "unit_weight": 1.1 * 20, "sliding_factor": 0.8, "responsibility_factor": 1.15}
    footing["backfill"] = {"unit_weight": 19, "phi": 17, "c": 10}
    layers = [{"bottom": 20, "soil": "loam", "unit_weight": 20, "phi_I": 19, "c_I": 20}]
    load = {"N": 1431.38, "Hx": 31.96, "My": 41.23, "Mx": 44.07, "limit_state": "strength", "combination": "seismic"}
    tables = {"footing": footing, "loads": [load], "special": {"seismic": {"intensity": 7}}}
    method = methods("dbn-piles", layers, **tables)["footing_sliding"]
    printed = {"lambda_a": 0.5475, "lambda_p": 1.826, "d_c": 1.42, "E_a": 42.78, "E_p": 782.7, "V": 1431.38 + 646.9}
    assert {symbol: working(method)[symbol] for symbol in printed} == approx(printed, rel=0.005)
    assert (method.force, method.resistance, method.allowable) == approx((74.74, 1717.0, 1194.0), rel=0.005)
    assert [requirement.met for requirement in method.requirements] == [True]


def test_s7_pressures_under_a_towers_footing():
    """The book prints 89.06 for the least, by a slip. The stem's offset balances most of the horizontal force."""
    weight = 96.1 + (2.1 * 3.1 * 2.5 - 3.844 + 0.245) * 17
    footing = {"width": 3.1, "length": 2.1, "depth": 2.5, "unit_weight": weight / (2.1 * 3.1 * 2.5)}
    load = {"N": 282.5, "My": 30.2 * 3 - 282.5 * 0.3}
    method = methods("dbn-piles", [{"bottom": 9}], footing=footing, loads=[load])["footing_pressure"]
    assert (method.pressure, method.max_pressure, method.min_pressure) == approx((91.26, 93.0, 89.5), rel=0.001)


def test_s8_frost_depth():
    footing = {"width": 3, "depth": 2, "frost_index": 36}
    assert methods("tkp", [{"bottom": 9, "soil": "clay"}], footing=footing)["footing_depth"].frost_depth == approx(1.38)


def test_p5_the_underpinning_piles_are_overloaded():
    """Two rows at 0.75 m carry 361.6 kN/m. The book adds 135.6 and 14.84 to 140.5 kN, and so passes them.

    Its R, and its mean f times γcf = 0.822, are given. They stand in only for soil that the tables lack, such as fill.
    """
    layers = [{"bottom": 40, "soil": "fill", "tz": {"law": "hyperbolic", "limit": 0.822 * 24.071}}]
    pile = {"installation": "bored_dry", "shape": "circle", "width": 0.25, "head_depth": 1.62, "toe_depth": 11.62}
    pile |= {"E": 23e6, "unit_weight": 1.1 * 25, "qz": {"law": "hyperbolic", "limit": 892.22}}
    group = {"piles": [{"x": -0.75, "y": 0}, {"x": 0.75, "y": 0}]}
    found = methods("dbn-piles", layers, pile=pile, group=group, loads=[{"N": 361.6 * 0.75}])
    (requirement,) = found["axial_load"].requirements
    assert (requirement.demand, requirement.limit) == approx((150.4, 142.3), rel=0.002)
    assert not requirement.met


def test_p7_the_conditional_strip_foundation():
    """Depths count from the basement's floor, 0.6 m above the heads."""
    layers = [
        SANDY_LOAM | {"bottom": 1.5, "unit_weight": 18.5},
        SANDY_LOAM | {"bottom": 3, "unit_weight": 19.88},
        SAND | {"bottom": 5.2},
        LOAM | {"bottom": 60},
    ]
    pile = {"installation": "bored_dry", "shape": "circle", "width": 0.25, "head_depth": 0.6, "toe_depth": 10.6}
    group = {"grid": {"nx": 2, "ny": 20, "spacing_x": 1.5, "spacing_y": 0.75}}
    tables = {"site": {"water_depth": 1.5}, "pile": pile | {"E": 23e6, "unit_weight": 25}, "group": group}
    found = working(methods("tkp", layers, loads=[{"N": 15 * 700.8}], **tables)["conditional_foundation"])
    assert (found["phi_m"], found["a_u"], found["sigma_zg0"] / 10.6) == approx((24, 3.85, 10.7), rel=0.005)
    # Per metre the book has 1.309 m³ of piles in 40.81 m³, a cap of 1.74 m³, and 405.7 kN of soil in the rest.
    assert found["sigma_zg0"] * found["a_u"] * (40.81 - 1.74 - 1.309) / 40.81 == approx(405.7, rel=0.005)
    replaced = 2 * pi / 64 / 0.75 * (0.9 * 18.5 + 1.5 * 19.88 + 2.2 * 19.76 + 5.4 * 19.23)
    assert found["G_p"] / 15 + replaced == approx(32.73, rel=0.005)


def test_p11_settlement_of_a_piers_conditional_foundation():
    """The book drops the factor 0.8 and doubles a row, to 135.6 mm; corrected, its six slices of 2 m give 87.6 mm.

    It adds the water's weight at the top of the clay, and we do not, so our zone is deeper than its 12 m.
    """
    above = [(0.5, 1.6 * 9.81), (4.5, 10 + 0.98 * 9.81), (9, 10 + 1.06 * 9.81)]
    moduli = (28200, 17920, 13910, 17360, 19260, 21050)
    layers = [{"bottom": bottom, "unit_weight": weight} for bottom, weight in above]
    layers += [{"bottom": 11 + 2 * k, "unit_weight": 20, "E": E} for k, E in enumerate(moduli)]
    layers += [layers[-1] | {"bottom": 40}]
    footing, load = {"width": 6, "length": 12, "depth": 9, "unit_weight": 20}, {"N": 72 * (410 - 180 + 85)}
    method = methods("dbn-bridges", layers, site={"water_depth": 0.5}, footing=footing, loads=[load])[
        "footing_settlement"
    ]
    assert (method.pressure, method.added_pressure) == approx((410, 316.9), rel=0.005)
    depths, *_, shortening = (column.values for column in method.listings[0].columns)
    assert 0.8 * sum(s for z, s in zip(depths, shortening, strict=True) if z < 12.001) == approx(0.0876, rel=0.03)
    assert method.compressible_depth > 12
