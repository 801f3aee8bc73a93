"""The conditional foundation: the block of piles and soil, with its sides and weight."""

import numpy as np

from pilefem.case import Case
from pilefem.case.ground import CLAYEY, WATER_UNIT_WEIGHT
from pilefem.case.profile import effective_stress, layer_at, layers_between, required
from pilefem.codes.groups.plan import Plan, axes, once_per_case, plan_of
from pilefem.codes.lookup import Array
from pilefem.codes.piles import unit_weight
from pilefem.codes.sheet import ASSUMED, Sheet
from pilefem.codes.soils import design_angle

_PURPOSE = "the conditional foundation"
_FILL = 36.0  # kPa: 2 m of fill at 18 kN/m³


@once_per_case
def _outline(case: Case) -> tuple[Array, Array, Array]:
    """The piles' outer faces where they enter the soil, at the toes, and at the toes with any bells."""
    plan = plan_of(case)
    return plan.faces(case.soil_top), plan.faces(plan.toe_depth), plan.faces(plan.toe_depth, bells=True)


def write_sides(sheet: Sheet, plan: Plan, clause: str, strength: bool, *marks: str) -> Array:
    """Write the sides a_u and a_v and the area A, and return the centre of the base in x and y.

    For `strength` the sides follow bridge DBN Annex Б; otherwise the clauses on settlement.
    """
    case, toe = sheet.case, plan.toe_depth
    parts = list(layers_between(case, case.soil_top, toe))
    if strength:
        found = [design_angle(case, i, _PURPOSE, "give phi_I") for i, _, _ in parts]
        sheet.warn(*(warning for angle in found for warning in angle.warnings))
        angles = np.array([angle.value for angle in found])
    else:
        angles = np.array([required(case, i, "phi", _PURPOSE) for i, _, _ in parts])
    thickness = np.array([bottom - top for _, top, bottom in parts])
    bottoms = [bottom for _, _, bottom in parts]
    sheet.listing("Layers along the piles", clause, ("z", "m", bottoms), ("h", "m", thickness), ("phi", "°", angles))
    sheet.given("Sigma_phih", angles @ thickness, "°·m", "Sum over the layers")
    sheet.given("h", toe - case.soil_top, "m", "Depth of the piles in the soil")
    sheet.compute("phi_m", "Sigma_phih/h", "°", "Mean angle of friction", clause, *marks)

    peat = None if strength else _under_loaded_peat(case, toe)
    spread = "h*tan(phi_m/4)"
    if peat is not None:
        sheet.given("h_mt", toe - peat, "m", "Height from the toes to the peat")
        spread = "h_mt*tan(phi_m/4)"
    under = case.layers[layer_at(case, toe)]
    if not strength and under.soil in (None, *CLAYEY) and (under.liquidity_index or 0) > 0.6:
        sheet.given("d", plan.width, "m", "Diameter or side of the pile")
        spread = f"min({spread}, {1.5 if case.code == 'tkp' else 2}*d)"
    offset = sheet.compute("c", spread, "m", "Spread beyond the outer piles", clause, *marks)

    entry, toes, bells = _outline(case)
    inner = np.minimum(entry, toes)
    if strength:
        reach = np.maximum(inner + offset, bells)
    elif peat is not None:
        reach = inner + offset
    else:
        reach = np.where(toes > entry + 1e-9, bells, np.maximum(inner + offset, bells))
    for k, name in enumerate("uv"):
        if np.allclose(reach[:, k], inner[:, k] + offset):
            sheet.given(f"a_0{name}", inner[:, k].sum(), "m", f"Outline of the piles along {name}")
            sheet.compute(f"a_{name}", f"a_0{name} + 2*c", "m", f"Side of the block along {name}", clause)
        else:
            sheet.given(f"a_{name}", reach[:, k].sum(), "m", f"Side of the block along {name}", "through the toes")
    sheet.compute("A", "a_u*a_v", "m²", "Area of the block's base")
    if plan.fullness < 0.75:
        sheet.warn("group: the piles fill the block's rectangle poorly, so the pressure under it is too low")
    return np.asarray((reach[0] - reach[1]) / 2 @ axes(plan.outline_angle))


def write_weight(sheet: Sheet, plan: Plan, buoyant: bool) -> None:
    """Write G, the weight of the soil and piles in the block. The cap's weight is in the load."""
    case, toe = sheet.case, plan.toe_depth
    overburden = float(effective_stress(case, toe, _PURPOSE))
    sheet.given("sigma_zg0", overburden, "kPa", "Effective overburden at the toes")
    soil, water = "sigma_zg0", case.site.water_depth
    if not buoyant and water is not None and water < toe:
        lift = WATER_UNIT_WEIGHT * (toe - max(water, case.site.scour_depth))
        sheet.given("u_w", lift, "kPa", "Buoyancy, not counted over loam or clay", "bridge DBN 8.1.3")
        soil = "(sigma_zg0 + u_w)"
    marks = (ASSUMED,) if any(kind.pile.unit_weight is None for kind in plan.kinds) else ()
    sheet.given("G_p", _excess_weight(case), "kN", "Weight of the piles, less the soil they replace", "", *marks)
    formula, cap = f"A*{soil} + G_p", case.group.cap if case.group else None
    if cap and cap.thickness and case.pile.head_depth > case.site.scour_depth:
        underside = case.pile.head_depth
        buried = _soil_weight(case, max(underside - cap.thickness, case.site.scour_depth), underside)
        sheet.given("G_c", min(cap.length * cap.width, sheet["A"]) * buried, "kN", "Soil that the cap replaces")
        formula += " - G_c"
    sheet.compute("G", formula, "kN", "Weight of the block")


def _soil_weight(case: Case, top: float, bottom: float) -> float:
    """Total weight between two depths, in kPa."""
    parts = layers_between(case, top, bottom)
    return float(sum(required(case, i, "unit_weight", _PURPOSE) * (lower - upper) for i, upper, lower in parts))


@once_per_case
def _excess_weight(case: Case) -> float:
    """The shafts' weight less that of the soil in their place. Soil is taken to fill a tube."""
    plan, excess = plan_of(case), {}
    for kind in plan.kinds:
        excess[id(kind)] = sum(
            section.area * unit_weight(kind.pile, section) * (bottom - top)
            - section.area * _soil_weight(case, max(top, case.site.scour_depth), bottom)
            for top, bottom, section in kind.pile.sections()
        )
    return sum(excess[id(pile.alone)] * pile.slant for pile in plan.piles)


def _under_loaded_peat(case: Case, toe: float) -> float | None:
    """The underside of the lowest peat over 0.3 m thick along the piles, if over 2 m of fill or its like loads it."""
    underside, run = None, 0.0
    for i, top, bottom in layers_between(case, case.soil_top, toe):
        run = run + bottom - top if case.layers[i].soil == "peat" else 0.0
        if run > 0.3 + 1e-9:
            underside = bottom
    above = layers_between(case, case.site.scour_depth, underside or 0.0)
    named = sum(bottom - top for i, top, bottom in above if case.layers[i].soil == "fill")
    fill = max(named, case.site.natural_ground - case.site.scour_depth)  # graded fill may be named as sand or loam
    return underside if fill / 2 + case.site.surcharge / _FILL > 1 else None
