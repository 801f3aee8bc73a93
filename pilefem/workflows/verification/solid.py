"""The whole foundation in 3D: one run, which checks the simpler models and is itself neither fitted nor refined."""

from typing import Any

from pilefem.results.calibration import CalibrationResult
from pilefem.results.verification import MODEL_TITLES
from pilefem.solver.models import Progress
from pilefem.workflows.verification.evidence import (
    Evidence,
    attempt,
    fitted_values,
    named,
    on_still_ground,
    run_changed,
    without,
)
from pilefem.workflows.verification.footing import as_deep_as


def solve_solid(found: Evidence, progress: Progress | None) -> None:
    """The load cases, and the test if it is lateral; the axisymmetric model has traced an axial one."""
    case, lateral = found.case, found.direction == "lateral"
    if not lateral and all(load.moves_the_ground for load in case.loads):
        found.unavailable["solid"] = "it needs a load case on still ground, or a lateral test"
        return
    whole = case if lateral else without(case, "test")
    if case.footing and found.runs:
        whole = as_deep_as(whole, found.runs[found.ranked()[0]])
    changes: dict[str, Any] = {"analysis.self_check": False, "loads": [on_still_ground(load) for load in case.loads]}
    if isinstance(fitted := found.runs.get("axisymmetric_calibrated"), CalibrationResult):
        changes |= fitted_values(fitted)
    try:
        outcome = attempt(run_changed, whole, changes=changes, progress=named(progress, MODEL_TITLES["solid"]))
    except Exception as error:  # want of memory, say, is not worth losing the other models' work for
        outcome = f"{type(error).__name__}: {error}".removesuffix(": ")
    if isinstance(outcome, str):
        found.unavailable["solid"] = outcome
    elif outcome.failure and not (outcome.loads or outcome.curve):
        found.unavailable["solid"], found.solid_fell = outcome.failure, True
    else:
        found.solid = outcome
