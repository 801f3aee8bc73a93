"""Validating a study, counting its cases and estimating its time, without saving anything."""

import math
import time
from dataclasses import replace

import numpy as np

from pilefem.results.study import Estimate
from pilefem.solver.models import Progress
from pilefem.workflows.study import records
from pilefem.workflows.study.batches import end_run, solve_batch
from pilefem.workflows.study.driver import KeyCheck
from pilefem.workflows.study.plan import Plan
from pilefem.workflows.study.task import Task

MAX_VALIDATED = 10_000
LONGEST_CASE_SECONDS = 60.0
_TIMED = 24
_TIMING_SECONDS = 5.0


def estimate(
    run: str, plan: Plan, task: Task, waiting: np.ndarray, saved: int, workers: int, progress: Progress | None
) -> Estimate:
    design = plan.design
    cases = design.spread(MAX_VALIDATED)
    judged = [
        (case, given, plan.refusal(given)) for case, given in zip(cases.tolist(), design.given(cases), strict=True)
    ]
    valid = [(case, given) for case, given, refusal in judged if not refusal]
    invalid = [f"row {case}: {refusal}" for case, _, refusal in judged if refusal]
    warnings = [f"{len(invalid)} of {len(judged)} cases are invalid, such as {invalid[0]}"] if invalid else []

    task = replace(task, timeout=min(task.timeout or math.inf, LONGEST_CASE_SECONDS))
    order = np.random.default_rng(0).permutation(len(valid))[:_TIMED].tolist()
    keys, times, failures, start, cut_short = KeyCheck(plan, {}), list[float](), [], 0.0, False
    try:
        # The first case loads or compiles the kernels, so it is timed again unless it takes long.
        for n, place in enumerate(order[:1] + order):
            if progress:
                progress("Timing a few cases", n / (len(order) + 1))
            began = time.monotonic()
            answer = solve_batch(run, task, [valid[place]], 0.0)
            keys.take(answer)
            block = records.unpack(answer.records[0], np.array([len(answer.records[0])]), len(task.outputs))
            cut_short = block.causes[0] == "timeout"
            if not n and not cut_short:
                start = time.monotonic() - began - answer.seconds
                continue
            times.append(task.timeout or 0.0 if cut_short else answer.seconds)
            if block.reasons[0] and not cut_short:
                failures.append(f"row {valid[place][0]}: {block.reasons[0]}")
            if cut_short or sum(times) > _TIMING_SECONDS:
                break
    finally:
        end_run(run)
    keys.conclude()
    if failures:
        warnings.append(f"{len(failures)} of {len(times)} cases tried failed or lack an output, such as {failures[0]}")

    left = int(waiting.sum())
    each = sum(times) / len(times) if times else None
    total = None if each is None else start * bool(left) + each * math.ceil(left * len(valid) / len(judged) / workers)
    return Estimate(
        left + saved, saved, len(judged), len(invalid), len(times), each, workers, total, cut_short, None, (*warnings,)
    )
