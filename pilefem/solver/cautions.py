"""Warnings that do not depend on how a model works, where a converged answer could still mislead."""

import math
from collections.abc import Iterator
from dataclasses import replace

from pilefem.case import Case
from pilefem.results.run import RunResult

FIXED_HEAD = 'loads: pile.head = "fixed" cannot turn, so Mx and My go into its restraint and not into the pile'

_FAILURE_MOVEMENT = 0.04  # m, TKP 7.1.3
_FAILURE_SHARE = 0.1  # of the width


def with_cautions(result: RunResult) -> RunResult:
    """Any model's result, with warnings of the input that it left out and of load cases that move too far."""
    first, last = tuple(_left_out(result.case)), tuple(_excessive_movements(result))
    return replace(result, warnings=(*first, *result.warnings, *last)) if first or last else result


def _left_out(case: Case) -> Iterator[str]:
    model = case.analysis.model
    if model == "winkler" and (case.stages or (case.test and case.test.hold_times)):
        key = "stages" if case.stages else "test.hold_times"
        yield f"{key}: the Winkler model leaves them out; use --model axisymmetric, plane_strain or 3d"
    if model == "winkler" and case.analysis.self_check:
        yield "analysis.self_check: belongs to the continuum models, so none was made"
    if model != "3d" and (case.analysis.mesh or (case.boreholes and model != "plane_strain")):
        yield "boreholes and analysis.mesh belong to the 3D model; this one used the level layers of [[layers]]"


def _excessive_movements(result: RunResult) -> Iterator[str]:
    """A head, cap or footing moves too far, vertically or in plan, once it is past both criteria of a load test."""
    for i, load in enumerate(result.loads):
        limit = max(_FAILURE_MOVEMENT, _FAILURE_SHARE * _width(result.case))
        moved = max(abs(load.settlement or 0), math.hypot(load.ux or 0, load.uy or 0))
        if moved > limit:
            yield (
                f"loads.{i}: the head moves {1000 * moved:.0f} mm, "
                f"more than the {1000 * limit:.0f} mm that counts as failure in a load test"
            )


def _width(case: Case) -> float:
    """The diameter or the narrower side of the footing or of one pile, in m."""
    if case.footing:
        return min(case.footing.width, case.footing.length or math.inf)
    return min(case.pile.width, case.pile.breadth or math.inf) if case.has_pile else 0.0
