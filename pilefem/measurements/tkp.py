"""TKP 7.3.8: the ultimate resistance Fu of a tested pile, and the capacity Fd from several."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pilefem.case.series import USUAL_VARIATION, Series
from pilefem.results.fields import Array
from pilefem.results.interpretation import Criterion, FieldCapacity, InterpretedTest
from pilefem.results.measured import MeasuredTest

_RUN_ON_LIMIT = 0.02  # m
_SETTLEMENT_LIMIT = 0.04  # m
_ROUNDING = 1e-9  # m; keeps exactly 40 mm, or exactly five times, on the side that the clause puts it
_LEAST_STEP = 0.01  # of the load; finer points are a continuous record, whose noise would pass for "five times"
# The clause gives no figures for "runs on" and "dies out"; these two are ours.
_AT_REST = 0.1e-3 * 24  # m/day: 0.1 mm an hour
_STEADY = 0.9  # the rate in the second half of a hold, over that in the first


class _Hold(NamedTuple):
    """The readings under one load, with their times in days if they have any."""

    displacement: Array
    time: Array | None


def _hold(test: MeasuredTest, point: int) -> _Hold:
    if test.readings is None:
        return _Hold(test.curve.displacement[point : point + 1], None)
    own = test.readings.point == point
    time = None if test.readings.held is None else test.readings.held[own]
    return _Hold(test.readings.displacement[own], time if time is not None and np.ptp(time) > 0 else None)


def _final_rate(displacement: Array, time: Array) -> float:
    """In m/day, over the last hour, or the last half of a shorter hold."""
    window = min(1 / 24, float(np.ptp(time)) / 2)
    return float(displacement[-1] - np.interp(time[-1] - window, time, displacement)) / window


def _run_on(test: MeasuredTest) -> tuple[int, float, str] | None:
    """The point of the top load, the displacement there and the evidence, if the pile moves on without more load."""
    load, s = test.curve.load, test.curve.displacement
    top = int(load.argmax())
    moved, time = _hold(test, top)
    if top < len(load) - 1:
        return (
            top,
            float(s[top]),
            f"the pile moves on to {s[-1] * 1e3:.4g} mm while the load falls to {load[-1]:.5g} kN",
        )
    growth = float(moved[-1] - moved[0])
    if time is not None and len(set(time)) >= 3:
        middle = float(np.interp((time[0] + time[-1]) / 2, time, moved))
        rate = _final_rate(moved, time)
        steady = moved[-1] - middle >= _STEADY * (middle - moved[0]) and rate >= 0.5 * growth / np.ptp(time)
        if steady and rate > _AT_REST and growth >= 1e-3:
            return top, float(moved[0]), f"the pile moves on at {rate * 1e3 / 24:.3g} mm/h without slowing"
    elif top > 1 and growth >= max(5 * (s[top - 1] - s[top - 2]), 5e-3):
        slowing = len(moved) > 2 and moved[-1] - moved[-2] < _STEADY * (moved[-2] - moved[-3])
        if not slowing:
            return top, float(moved[0]), f"the pile moves {growth * 1e3:.4g} mm further under an unchanged load"
    return None


def _step_below(test: MeasuredTest, point: int, reason: str) -> Criterion:
    load, s = test.curve.load, test.curve.displacement
    below = int(load[:point].argmax())
    if below == 0:
        return Criterion(None, f"undetermined: the pile failed in the first step; {reason}")
    return Criterion(float(load[below]), f"one step below {load[point]:.5g} kN; {reason}", float(s[below]))


def compression_resistance(test: MeasuredTest, calculated_capacity: float | None) -> Criterion:
    """Fu by 7.3.8.5. `calculated_capacity` is Fd by 7.3.1–7.3.5, for a test that stops short of failure."""
    load, s = test.curve.load, test.curve.displacement
    top = int(load.argmax())
    run_on = _run_on(test)
    if run_on and run_on[1] <= _RUN_ON_LIMIT + _ROUNDING:
        reason = f"7.3.8.5, settlement runs on: from {run_on[1] * 1e3:.4g} mm {run_on[2]}"
        return Criterion(float(load[top]), reason, run_on[1])

    for i in range(1, top + 1):
        if s[i] <= _SETTLEMENT_LIMIT + _ROUNDING:
            continue
        step, before = s[i] - s[i - 1], s[i - 1] - s[max(i - 2, 0)]
        is_step = i > 1 and np.diff(load[i - 2 : i + 1]).min() >= _LEAST_STEP * load[i]
        if is_step and step >= 5 * before - _ROUNDING:
            found = f"{step * 1e3:.4g} mm, at least 5 times the {before * 1e3:.4g} mm of the step before"
            return _step_below(
                test, i, f"7.3.8.5 а: that load adds {found}, and brings the total to {s[i] * 1e3:.4g} mm"
            )
        moved, time = _hold(test, i)
        if time is not None and time[-1] >= 1 - 1e-6 and (rate := _final_rate(moved, time)) > _AT_REST * (1 + 1e-6):
            found = f"after {time[-1] * 24:.3g} h the pile still settles {rate * 1e3 / 24:.2g} mm/h"
            return _step_below(test, i, f"7.3.8.5 б: {found}, at {s[i] * 1e3:.4g} mm")

    largest = float(test.steps.displacement.max())
    reached = f"{load[top]:.5g} kN and {largest * 1e3:.4g} mm"
    if largest >= _SETTLEMENT_LIMIT - _ROUNDING:
        lacking = "no step beyond 40 mm adds 5 times the settlement of the one before, or is seen to settle for 24 h"
        return Criterion(None, f"undetermined: the test reaches {reached}, but {lacking}")
    if run_on:
        return Criterion(None, f"undetermined: {run_on[2]}, but from beyond 20 mm, and the test ends short of 40 mm")
    if calculated_capacity is None:
        return Criterion(
            None,
            f"undetermined: the test stops at {reached}. Its top load counts as Fu if the calculated Fd is "
            f"at most {load[top] / 1.5:.5g} kN; give that with --calculated-capacity",
        )
    needed = f"1.5 Fd = {1.5 * calculated_capacity:.5g} kN"
    if load[top] < 1.5 * calculated_capacity * (1 - 1e-12):
        return Criterion(None, f"undetermined: the test stops at {reached}, short of {needed}")
    return Criterion(float(load[top]), f"7.3.8.5, the top load: it reaches {needed} within 40 mm", float(s[top]))


def pull_or_push_resistance(test: MeasuredTest) -> Criterion:
    """Fu in tension or under a lateral load by 7.3.8.6: one step below the load under which the pile runs on."""
    if run_on := _run_on(test):
        return _step_below(test, run_on[0], f"7.3.8.6: under that load {run_on[2]}")
    return Criterion(None, "undetermined: 7.3.8.6 needs readings that show the pile moving on under an unchanged load")


def uneven_step(test: MeasuredTest, resistance: Criterion) -> str | None:
    """A warning if the steps about Fu are so unequal that "five times" and "one step below" lose their meaning."""
    load = test.curve.load
    at = np.flatnonzero(load == resistance.load)
    if not at.size or at[0] >= load.argmax():
        return None
    before, after = np.diff(load[at[0] - 1 : at[0] + 2])
    if before / 1.5 <= after <= 1.5 * before:
        return None
    return (
        f"the load steps on either side of Fu are unequal ({before:.4g} and {after:.4g} kN); the TKP takes them equal"
    )


def field_capacity(tests: Sequence[InterpretedTest], direction: str, embedded_length: float | None) -> FieldCapacity:
    """Fd = γc·Fu,n/γg by 7.3.8.3 and 7.3.8.4, for piles tested in the same ground."""
    known = [test.criteria.tkp.load for test in tests if test.criteria.tkp.load is not None]
    open_tests = [test.measured for test in tests if test.criteria.tkp.load is None]
    names = ", ".join(test.name for test in open_tests)
    if open_tests and (len(tests) >= 6 or not known or any(_proved(t) < min(known) for t in open_tests)):
        return FieldCapacity(None, f"undetermined, because Fu is undetermined in {names}")

    if len(tests) < 6:
        normative, ground = min(known), 1.0
        reason = "Fu of the one test" if len(tests) == 1 else f"the lowest Fu of {len(tests)} tests"
        reason += f"; Fu is undetermined in {names}, which carried at least as much" if open_tests else ""
    else:
        # GOST 20522: γg = 1/(1 − ρ), ρ = t·V/√n, with Student's one-sided t at 0.95.
        series = Series.of(known)
        n, normative, variation = series.n, series.mean, series.variation
        t, accuracy = series.t(0.95), series.accuracy(0.95)
        reason = f"the mean of {n} tests, with V = {variation:.3f}, t = {t:.3f} and ρ = t·V/√n = {accuracy:.3f}"
        if accuracy >= 1:
            return FieldCapacity(None, f"undetermined, because the tests scatter too widely: {reason}", normative)
        ground = 1 / (1 - accuracy)

    condition = 1.0
    if direction == "tension":
        if embedded_length is None:
            lacking = "γc in tension depends on the depth; give --embedded-length or --case"
            return FieldCapacity(None, f"undetermined: {lacking}", normative, None, ground)
        condition = 0.6 if embedded_length < 4 else 0.8
    working = f"{condition:g} × {normative:.5g} / {ground:.4g} by (7.20); Fu,n is {reason}"
    return FieldCapacity(condition * normative / ground, working, normative, condition, ground)


def _proved(test: MeasuredTest) -> float:
    """A load that Fu cannot be below: the last step within 40 mm that the pile carried and went on from."""
    load = test.curve.load[: int(test.curve.load.argmax())]
    return float(load[test.curve.displacement[: len(load)] <= _SETTLEMENT_LIMIT].max())


def scatter_warnings(tests: Sequence[InterpretedTest]) -> list[str]:
    """Signs that six or more tests are not of one population. No test is dropped: that is the engineer's decision."""
    known = {test.measured.name: load for test in tests if (load := test.criteria.tkp.load) is not None}
    if len(known) < 6:
        return []
    series = Series.of(list(known.values()))
    found = [
        f"{name}: Fu = {load:.5g} kN is an outlier; it is kept, so leave the file out if the test was faulty"
        for name, load in known.items()
        if series.is_outlier(load)
    ]
    if series.variation > USUAL_VARIATION:
        found.append(f"Fu varies by V = {series.variation:.2f}; check that the piles and the ground are alike")
    return found
