"""Tilt of a group: TKP 7.4.5, or under the DBNs the plane through the piles' settlements; failing those, a bound."""

import math

from pilefem.codes.ground_movement import require_still
from pilefem.codes.groups.common import friction_group, write_moments, write_shortening
from pilefem.codes.groups.interaction import settlements_of
from pilefem.codes.groups.plan import Plan, plan_of
from pilefem.codes.lateral.loading import FRAME
from pilefem.codes.lookup import Array
from pilefem.codes.settlement.moduli import mean, parts_between, poisson_marks
from pilefem.codes.sheet import ASSUMED, HandMethod, NotApplicable, Sheet
from pilefem.codes.tables import grid
from pilefem.results.check import Method

# i0 of a rigid base on the surface of a half-space. A strip tilts more than any rectangle, and depth only stiffens.
_STRIP, _DISC = 2 / math.pi, 0.75


def _work(sheet: Sheet) -> None:
    require_still(sheet.load)
    plan = plan_of(sheet.case)
    if plan.rakes.any() or plan.end_bearing or not plan.alike or sheet.load.N < 0:
        if plan.rakes.any() or plan.is_turned(sheet.load):
            _by_frame(sheet, sheet.use(FRAME))
        else:
            for x in "xy":
                sheet.given(f"i_{x}", 0, "rad", f"Tilt toward +{x}", "no moment")
        _publish(sheet, "x", "y")
        return
    _of_friction_piles(sheet, friction_group(sheet))
    frame = sheet.attempt(FRAME)
    if frame.applies and math.hypot(frame.rotation_x, frame.rotation_y) > sheet["i"]:
        _by_frame(sheet, frame)
        _publish(sheet, "x", "y")


def _by_frame(sheet: Sheet, frame: Method) -> None:
    sheet.clause, sheet.validity = frame.clause, frame.validity
    sheet.given("i_x", frame.rotation_y, "rad", "Tilt toward +x", frame.title, *frame.marks)
    sheet.given("i_y", frame.rotation_x, "rad", "Tilt toward +y", frame.title)


def _publish(sheet: Sheet, x: str, y: str) -> None:
    sheet.compute("i", f"sqrt(i_{x}**2 + i_{y}**2)", "rad", "Tilt of the group")
    sheet.result("tilt", "i")
    sheet.result("rotation_y", f"i_{x}")
    sheet.result("rotation_x", f"i_{y}")


def _of_friction_piles(sheet: Sheet, plan: Plan) -> None:
    on_a_base = sheet.case.code == "tkp" or not sheet.attempt("pile_interaction").applies
    angle = plan.outline_angle if on_a_base else plan.principal_angle
    write_moments(sheet, plan.centroid, angle, sheet.case.soil_top if on_a_base else sheet.case.pile.head_depth, "")
    bent = plan.bends_across(sheet.load)
    if bent and (angle or any(kind.pile.head == "free" for kind in plan.kinds)):
        raise NotApplicable("the cap turns by the bending of a skew or pinned row of piles")
    loaded: dict[str, Array] = {}  # the piles' arms, along each axis toward which a moment tips the cap
    for name, arm, key in zip("uv", plan.arms(angle).T, ("rotation_y", "rotation_x"), strict=True):
        label, has_arm = f"Tilt toward +{name}", plan.is_spread(arm)
        if bent and not has_arm:
            lateral = sheet.use("lateral")
            sheet.given(f"i_{name}", lateral.values[key], "rad", label, lateral.clause, *lateral.marks)
        elif has_arm and abs(sheet[f"M_{name}"]) > 1e-9 * (1 + sheet["N"]):
            loaded[name] = arm
        else:
            sheet.given(f"i_{name}", 0, "rad", label, "no moment")
    if loaded and on_a_base:
        _by_formula(sheet, plan, loaded)
    elif loaded:
        _by_settlements(sheet, loaded)
    if angle:
        sheet.compute("i_x", "i_u*cos(theta) - i_v*sin(theta)", "rad", "Tilt toward +x")
        sheet.compute("i_y", "i_u*sin(theta) + i_v*cos(theta)", "rad", "Tilt toward +y")
    _publish(sheet, *("xy" if angle else "uv"))


def _by_formula(sheet: Sheet, plan: Plan, loaded: dict[str, Array]) -> None:
    case, toe = sheet.case, plan.toe_depth
    bearing, sharing = sheet.attempt("bearing"), sheet.attempt("load_sharing")
    if (
        bearing.applies
        and sharing.applies
        and sharing.max_force > bearing.capacity
        and not case.get("group.cap_bearing")
    ):
        raise NotApplicable("the most loaded pile is past its ultimate load")
    depth = sheet.given("h", toe - case.site.scour_depth, "m", "Depth of the toes")
    sides = plan.faces(case.soil_top).sum(axis=0)
    soil = parts_between(case, toe, toe + sides.min())
    sheet.given(
        "E", mean(soil, (part.E for part in soil)), "kPa", "Mean modulus to one width under the toes", "", ASSUMED
    )
    marks = poisson_marks(sheet, soil)
    sheet.given("nu", mean(soil, (part.nu for part in soil)), "", "Poisson's ratio of the soil", "", *marks)
    sheet.given("gamma_f", 1, "", "Load factor, for a service load", "", ASSUMED)
    for name, arm in loaded.items():
        if plan.ring_radius:
            radius = sheet.given("r", plan.ring_radius + plan.width / 2, "m", "Radius to the piles' outer faces")
            covered = _factor(sheet, "tkp_tilt_circle", "TKP Table 7.17", depth / radius, "i0", _DISC)
            formula, clause = f"i_0*(1 - nu**2)*M_{name}/(gamma_f*E*r**3)", "TKP (7.44)"
        else:
            along, across = sides if name == "u" else sides[::-1]
            sheet.given("L", along, "m", "Outline of the piles in the moment's plane")
            sheet.given("b", across, "m", "Outline of the piles across that plane")
            shape = round(along / across, 9)
            covered = _factor(sheet, "tkp_tilt_rectangle", "TKP Table 7.16", 2 * depth / along, shape, _STRIP)
            formula, clause = f"8*i_0*(1 - nu**2)*M_{name}/(gamma_f*E*L**2*b)", "TKP (7.43)"
        if covered:
            sheet.compute(f"i_{name}", formula, "rad", f"Tilt toward +{name}", clause)
            continue
        # A deep, narrow group also tilts as its piles shorten.
        write_shortening(sheet, plan.kinds[0].pile)
        sheet.given(f"Sigma_{name}{name}", float(arm @ arm), "m²", f"Sum of squares of {name}")
        formula += f" + M_{name}*f_N/Sigma_{name}{name}"
        sheet.compute(f"i_{name}", formula, "rad", f"Tilt toward +{name}", "", ASSUMED)
        sheet.warn("group: the code gives no tilt for this group, so it is only estimated")


def _factor(sheet: Sheet, name: str, source: str, depth: float, column: float | str, bound: float) -> bool:
    """Write i0, and tell whether the code covers it. i0 falls with depth, so the last row is safe for a deeper base."""
    table, depth = grid(name), round(depth, 9)
    shaped = isinstance(column, str) or table.columns[0] <= column <= table.columns[-1]
    if sheet.case.code != "tkp" or depth < table.rows[0] or not shaped:
        sheet.given("i_0", bound, "", "Tilt factor", "a rigid base on the surface of a half-space", ASSUMED)
        return False
    if depth > table.rows[-1]:
        sheet.given("i_0", table.at(table.rows[-1], column), "", "Tilt factor", f"{source}; its deepest row", ASSUMED)
        return False
    sheet.given("i_0", table.at(depth, column), "", "Tilt factor", source)
    return True


def _by_settlements(sheet: Sheet, loaded: dict[str, Array]) -> None:
    settlements = settlements_of(sheet)
    for name, arm in loaded.items():
        sheet.given(
            f"Sigma_s{name}",
            float(settlements @ arm),
            "m²",
            f"Sum of the piles' settlements times {name}",
            "DBN (П.1.5)",
            *sheet.use("pile_interaction").marks,
        )
        sheet.given(f"Sigma_{name}{name}", float(arm @ arm), "m²", f"Sum of squares of {name}")
        sheet.compute(f"i_{name}", f"Sigma_s{name}/Sigma_{name}{name}", "rad", f"Tilt toward +{name}", "", ASSUMED)


TILT = HandMethod(
    "tilt",
    "Tilt of the group",
    "group",
    {"tkp": "TKP 7.4.5", "dbn-piles": "DBN П.1.4", "dbn-bridges": "bridge DBN 9.1.6"},
    "Vertical friction piles with their toes at one level; in two rows or more only the moment tilts them",
    _work,
)
