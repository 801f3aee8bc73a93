"""How a measured record shapes the virtual load test of a case."""

from dataclasses import replace

import numpy as np

from pilefem.case import Case
from pilefem.case.analysis import Adjust
from pilefem.measurements.remarks import Remarks
from pilefem.measurements.steps import split_into_steps
from pilefem.results.measured import MeasuredTest
from pilefem.results.run import RunResult
from pilefem.solver.programme import DEFAULT_REACH

TIMED_MODELS = ("axisymmetric", "plane_strain")
MAX_HELD_STEPS = 100  # each is a consolidation analysis
PROGRAMME_KEYS = ("max_displacement", "steps", "displacements", "loads")


def is_timed(case: Case, measured: MeasuredTest) -> bool:
    """Whether the record has hold times that the model can use, and the case has none of its own."""
    held = measured.readings.held if measured.readings else None
    return held is not None and bool(held.any()) and _consolidates(case) and not (case.test and case.test.hold_times)


def following(case: Case, measured: MeasuredTest) -> tuple[Case, tuple[str, ...]]:
    """The case to solve beside its record, and what its user must be told.

    Unless the case lists its own steps, the test takes those of a timed record, or else reaches as far as the record.
    """
    test, told = case.test, []
    assert test is not None
    if is_timed(case, measured):
        loads, days = _held_steps(measured)
        unused = f"test: the times of {measured.name} are not used, so no water flows during the test"
        if own := [key for key in PROGRAMME_KEYS if getattr(test, key)]:
            told.append(f"{unused}; remove test.{own[0]} to follow the record, or give test.hold_times")
        elif len(loads) > MAX_HELD_STEPS:
            told.append(f"{unused}: it has over {MAX_HELD_STEPS} steps; give test.loads and test.hold_times")
        else:
            steps = {"test.loads": [f"{load!r} kN" for load in loads], "test.hold_times": days}
            return case.replace(steps), (_how_followed(measured.name, days),)
    farthest = float(measured.curve.displacement.max())
    if not (test.max_displacement or test.displacements or test.loads) and farthest > DEFAULT_REACH:
        case = case.replace({"test.max_displacement": f"{max(farthest, test.capacity_displacement)!r} m"})
    return case, tuple(told)


def beside(result: RunResult, case: Case, measured: MeasuredTest, told: tuple[str, ...]) -> RunResult:
    """The result of the case that `following` gave, as that of the user's own `case`."""
    failure, capacity = result.failure, result.capacity
    borrowed = bool(result.case.test and result.case.test.loads) and not (case.test and case.test.loads)
    # A real pile is often loaded until it plunges. The user did not ask that the model carry that load.
    if borrowed and failure and failure.startswith("test: no equilibrium") and capacity and capacity.value:
        failure, told = None, (*told, f"{failure}. The curve ends there, short of the steps of {measured.name}")
    warnings = (*result.warnings, *measured.warnings, *told)
    return replace(result, case=case, measured=measured, warnings=warnings, failure=failure)


def beyond_the_record(case: Case, measured: MeasuredTest) -> tuple[str, ...]:
    """`calibrate` lowers the allowable load of springs that it has fitted to a short test; a plain run cannot."""
    test, priors = case.test, [parameter.prior for parameter in case.calibration.parameters or ()]
    fitted = case.adjust != Adjust() or any(prior is not None for prior in priors)
    reach = float(measured.curve.displacement.max())
    if not (test and fitted and case.analysis.model == "winkler" and test.direction == "compression"):
        return ()
    warning = (
        f"test.measured: ends at {1000 * reach:.3g} mm, beyond which fitted springs tend to overrate a pile; "
        "take the allowable load from calibrate or verify, which allow for that"
    )
    return (warning,) * (reach * 1.001 < test.capacity_displacement)


def _consolidates(case: Case) -> bool:
    return case.analysis.model in TIMED_MODELS and any(
        layer.permeability and (layer.drainage == "undrained" or "drainage" not in layer.model_fields_set)
        for layer in case.layers
    )


def _held_steps(measured: MeasuredTest) -> tuple[list[float], list[float]]:
    """The load in kN and the hold in days of every step up to the peak, with any unloading on the way."""
    readings = measured.readings
    assert readings is not None
    assert readings.held is not None
    peak = np.flatnonzero(readings.point == measured.curve.load.argmax())[-1]
    steps = [step for step in split_into_steps(readings.load, Remarks([])) if step.start <= peak]
    steps = steps[next(i for i, step in enumerate(steps) if step.load > 0) :]
    return [max(step.load, 0.0) for step in steps], [float(readings.held[step.end - 1]) for step in steps]


def _how_followed(name: str, days: list[float]) -> str:
    text = f"test: follows the {len(days)} steps of {name} up to its top load, held for {24 * sum(days):.4g} h in all"
    quick = f"; steps that have no time are not held ({days.count(0)} of them)" if 0 in days else ""
    return f"{text}, and the ground consolidates meanwhile{quick}"
