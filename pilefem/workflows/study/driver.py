"""Handing batches to an engine and saving what comes back. The engine decides which worker solves what."""

import queue
import time
from collections import deque
from concurrent.futures import Future
from dataclasses import dataclass
from functools import partial

import numpy as np

from pilefem.errors import InputError
from pilefem.solver.models import Progress
from pilefem.workflows.study import records
from pilefem.workflows.study.batches import Answer, solve_batch
from pilefem.workflows.study.engines import Engine
from pilefem.workflows.study.journal import Journal
from pilefem.workflows.study.outputs import output_of
from pilefem.workflows.study.plan import Plan
from pilefem.workflows.study.task import Task

# A batch is meant to last long enough for the driver to keep up with every worker, and no longer: it is what a kill
# can cost.
SHORTEST_BATCH_SECONDS = 0.25
BATCH_SECONDS_PER_WORKER = 0.02
LONGEST_BATCH_SECONDS = 20.0
LARGEST_BATCH = 5000
_OVERRUN = 4  # a batch that has lasted this much longer gives its other cases back


class MistypedError(InputError):
    """The first results show that the study cannot be meant as it is written."""


class KeyCheck:
    """Holds the outputs to the first results, for what the result's type cannot tell: a list's length, or a unit."""

    def __init__(self, plan: Plan, known: dict[str, str]) -> None:
        self._outputs, self.units = plan.study.outputs, dict(known)
        self._absent: dict[str, str] = {}

    def take(self, answer: Answer) -> None:
        self._absent |= answer.absent
        for output in self._outputs if answer.units else ():
            if output.key in answer.units and output.key not in self.units:
                self.units[output.key] = answer.units[output.key]
                try:
                    output_of(output, self.units[output.key])
                except InputError as error:
                    raise MistypedError(error.message) from None

    def conclude(self) -> None:
        for key, why in self._absent.items():
            if key not in self.units:
                raise MistypedError(f"outputs: {key}: {why}")


@dataclass
class Tally:
    total: int
    done: int = 0
    failed: int = 0
    workers: int = 0  # the most at any time
    solve_seconds: float = 0.0


class Driver:
    def __init__(self, run: str, plan: Plan, task: Task, journal: Journal, waiting: np.ndarray) -> None:
        self._run, self._plan, self._task, self._journal = run, plan, task, journal
        self._keys = KeyCheck(plan, journal.units)
        cases = np.flatnonzero(waiting)
        self.tally = Tally(len(cases))
        # Cases from all over the design go first, so that a mistyped output shows at once. A shard may hold none
        # that has the output, and a resumed study has been through this.
        fresh = len(cases) == plan.design.count
        self._probes = set(plan.design.spread(2 if plan.is_dear else 8).tolist()) if fresh else set()
        self._queue = deque(np.array([case]) for case in sorted(self._probes))
        if len(rest := cases[~np.isin(cases, list(self._probes))]):
            self._queue.append(rest)
        self._queued = len(cases)
        self._seconds_per_case, self._largest = 0.0, 1

    def drive(self, engine: Engine, progress: Progress | None) -> None:
        flying: dict[Future[Answer], np.ndarray] = {}
        landed: queue.SimpleQueue[Future[Answer]] = queue.SimpleQueue()
        tally, began = self.tally, None
        while self._queue or flying:
            workers = engine.workers()
            tally.workers = max(tally.workers, workers)
            seconds = min(max(SHORTEST_BATCH_SECONDS, BATCH_SECONDS_PER_WORKER * workers), LONGEST_BATCH_SECONDS)
            while self._queue and len(flying) < 2 * max(workers, 1):  # one at work on each, and one that waits
                cases = self._next(seconds, max(workers, 1))
                batch = list(zip(cases.tolist(), self._plan.design.given(cases), strict=True))
                # As arguments, Dask would search every value of the batch for its own objects.
                future = engine.executor.submit(partial(solve_batch, self._run, self._task, batch, _OVERRUN * seconds))
                flying[future] = cases
                future.add_done_callback(landed.put)
            try:
                future = landed.get(timeout=1)
            except queue.Empty:
                pass
            else:
                self._land(future, flying.pop(future), engine)
                began = began or time.monotonic()  # waiting for the first worker says nothing of the pace
            if progress:
                progress(self._activity(workers, time.monotonic() - (began or 0)), tally.done / tally.total)
        self._journal.sync()

    def _next(self, seconds: float, workers: int) -> np.ndarray:
        """Batches start small, and shrink again toward the end so that the workers finish together."""
        wanted = seconds / self._seconds_per_case if self._seconds_per_case else 1
        size = max(int(min(wanted, self._largest, self._queued / (2 * workers))), 1)
        cases = self._queue.popleft()
        if len(cases) > size:
            self._queue.appendleft(cases[size:])
        self._queued -= len(cases[:size])
        return cases[:size]

    def _land(self, future: Future[Answer], cases: np.ndarray, engine: Engine) -> None:
        if future.cancelled():
            raise InputError("the Dask scheduler was lost; what was solved is saved, and the same command goes on")
        try:
            answer = future.result()
        except engine.lost:
            if len(cases) > 1:  # alone, each can take only itself down
                self._queue.extend(np.split(cases, len(cases)))
                self._queued += len(cases)
                return
            why = "every Dask worker that took it died, as when a node runs out of memory"
            answer = Answer([records.failure(int(cases[0]), "crash", len(self._task.outputs), why)])
        except ImportError as error:
            raise InputError(f"a Dask worker lacks a package ({error}); install pilefem there") from None
        self._keys.take(answer)
        self._journal.save(answer.records, self._keys.units)

        count = len(answer.records)
        if count < len(cases):
            self._queue.appendleft(cases[count:])
            self._queued += len(cases) - count
        each = max(answer.seconds / count, 1e-6)
        self._seconds_per_case = each if count < len(cases) else (each + (self._seconds_per_case or each)) / 2
        self._largest = min(max(self._largest, 4 * count), LARGEST_BATCH)
        self.tally.done += count
        for _, _, cause, seconds in records.headers(b"".join(answer.records)):
            self.tally.failed += bool(cause)
            self.tally.solve_seconds += seconds
        if self._probes:
            self._probes.difference_update(cases[:count].tolist())
            if not self._probes:
                self._keys.conclude()

    def _activity(self, workers: int, seconds: float) -> str:
        tally = self.tally
        words = [f"{tally.done} of {tally.total} cases"] + [f"{tally.failed} failed"] * bool(tally.failed)
        if not workers:
            words.append("waiting for workers")
        elif tally.done >= 2 * workers:
            words.append(f"{duration(seconds * (tally.total - tally.done) / tally.done)} left")
        return ", ".join(words)


def duration(seconds: float) -> str:
    for unit, size, until in (("ms", 1e-3, 1), ("s", 1, 120), ("min", 60, 7200), ("h", 3600, 172_800)):
        if seconds < until:
            return f"{float(f'{seconds / size:.2g}'):g} {unit}"
    return f"{seconds / 86400:.0f} days"
