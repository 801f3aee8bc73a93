"""When the codes make a static test compulsory, and how many tests the TKP recommends."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from pilefem.case import Case
from pilefem.case.ground import CLAYEY
from pilefem.case.profile import layer_at
from pilefem.codes.groups.plan import kinds_of
from pilefem.codes.piles import PRECAST, SCREWED, is_bridge, is_open_steel_tube
from pilefem.codes.sheet import HandMethod, Sheet, by_code
from pilefem.codes.site.tested import static_count
from pilefem.codes.soils import density

_SURVEY = {"tkp": "TKP 5.5", "dbn-bridges": "bridge DBN 5.1.9"}
_LATERAL = {"tkp": "TKP 5.6", "dbn-bridges": "bridge DBN 5.1.10"}
_SCREW = by_code("TKP 7.3.4", "DBN Н.5.1", "bridge DBN 8.3.5.15")
_COLLAPSE = by_code("TKP 9.12", "DBN 8.5.5.14", "bridge DBN 10.1.13")
_RECOMMENDED = {1: (4, 9, 9), 2: (3, 6, 6)}  # static, dynamic, soundings, by the level of responsibility


class Cause(NamedTuple):
    reason: str
    clause: str
    direction: str = "compression"
    told: bool = False  # another warning already says so


def _of_the_pile(case: Case, pushed: bool) -> Iterator[Cause]:
    pile, code = case.pile, case.code
    toe, sunk = case.layers[layer_at(case, pile.toe_depth)], pile.installation in PRECAST
    soft = toe.soil in (None, *CLAYEY) and (toe.liquidity_index or 0) > 0.6
    if (soft or density(toe) == "loose") and (sunk or is_bridge(case)):
        clause = by_code("TKP 7.5.14" if sunk else "TKP 4.18", "DBN Н.2.3", "bridge DBN 5.1.3")[code]
        yield Cause("a toe in loose sand or in clayey soil with IL > 0.6", clause, told=True)
    if code == "tkp" and is_open_steel_tube(pile):
        yield Cause("an open steel tube", "TKP 7.3.6", told=True)
    if pile.blade_width and (pile.blade_width > 1.2 or round(pile.toe_depth - pile.head_depth, 9) > 10):
        yield Cause("a screw pile over 10 m long or with a blade over 1.2 m", _SCREW[code])
    if pile.blade_width and code == "tkp" and pushed:
        yield Cause("a screw pile under a horizontal load or a moment", _SCREW[code], told=True)
    if pile.installation == "drill_screw" and is_bridge(case):
        yield Cause("drill-screw piles", _SURVEY[code])


def _causes(sheet: Sheet) -> Iterator[Cause]:
    case = sheet.whole
    pushed = any(load.Hx or load.Hy or (case.group is None and (load.Mx or load.My)) for load in case.loads)
    for kind in kinds_of(case):
        yield from _of_the_pile(kind, pushed)
    if round(sheet.attempt("collapse").values.get("ground_settlement", 0), 9) > 0.05:
        yield Cause("ground that collapses under its own weight", _COLLAPSE[case.code], told=True)
    if is_bridge(case) and case.group and case.group.cap_bearing:
        yield Cause("a piled raft", _SURVEY[case.code])
    if is_bridge(case) and any(math.hypot(load.Hx, load.Hy) > 0.05 * abs(load.N) + 1e-9 for load in case.loads):
        yield Cause("a horizontal load over 5 % of the vertical", _LATERAL[case.code], "lateral")


def _work(sheet: Sheet) -> None:
    case = sheet.whole
    causes = list(dict.fromkeys(_causes(sheet)))
    for direction, label in (("compression", "Static tests in compression"), ("lateral", "Lateral static tests")):
        own, made = [cause for cause in causes if cause.direction == direction], static_count(case, direction)
        clauses = "; ".join(dict.fromkeys(cause.clause for cause in own))
        sheet.given("n", bool(own), "", f"{label}; least number", clauses)
        sheet.result(direction, "n")
        if own and made and not case.get(f"field_tests.{direction}"):
            sheet.warn(f"test.measured: counts as a test, but no load is held to it; give field_tests.{direction}")
        for cause in own:
            # Until the case says what was tested, the tests are work still to be planned.
            if case.field_tests is not None:
                sheet.require(f"{label}; {cause.reason}", 1, made, "", cause.clause)
            elif not (made or cause.told):
                test = "a lateral static test" if direction == "lateral" else "a static test"
                sheet.warn(f"field_tests: {cause.clause} requires {test} for {cause.reason}")
    if case.field_tests is not None:
        sheet.warn(*_recommendations(case))


def _recommendations(case: Case) -> Iterator[str]:
    static, sets = static_count(case, "compression"), len(case.get("field_tests.driving.sets") or ())
    if case.code == "dbn-piles" and not (static or sets):
        yield "field_tests: DBN 8.5.3.1 takes the final capacity from tests of full-size piles"
    if case.code == "dbn-bridges" and not static and case.pile.installation not in (None, *PRECAST, *SCREWED):
        yield "field_tests: bridge DBN 8.1.8 expects control static tests of cast piles, as a rule"
    if case.code == "tkp" and (least := _RECOMMENDED.get(case.verification.responsibility_level or 2)):
        made = {"compression": static, "driving.sets": sets, "cone": len(case.get("field_tests.cone"))}
        for (key, count), advised in zip(made.items(), least, strict=True):
            if count < advised and (key != "driving.sets" or case.pile.installation in PRECAST):
                yield f"field_tests.{key}: TKP 7.3.8.1 recommends at least {advised} tests on the site"


REQUIRED_TESTS = HandMethod(
    "required_tests",
    "Compulsory field tests",
    "pile",
    by_code("TKP 4.18, 5.5, 5.6, 7.3.8.1", "DBN 8.5.3.1, Н.2.3, Н.5.1", "bridge DBN 5.1.3, 5.1.9, 5.1.10"),
    "the tests become requirements once the case has [field_tests]",
    _work,
)
