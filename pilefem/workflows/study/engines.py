"""Where batches are solved: an executor of `concurrent.futures`, on this machine or through Dask."""

import contextlib
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import NamedTuple

from pilefem.workflows.study.batches import end_run, fork_workers
from pilefem.workflows.study.task import Task


class Engine(NamedTuple):
    executor: Executor
    workers: Callable[[], int]  # how many batches it can solve at once just now; raises InputError if it never will
    lost: tuple[type[Exception], ...] = ()  # what a batch raises when its workers keep dying


@contextlib.contextmanager
def local(run: str, workers: int, quick: Task | None) -> Iterator[Engine]:
    """`quick` is the task, if its cases are so quick that starting the workers counts."""
    executor = ThreadPoolExecutor(workers, thread_name_prefix="pilefem-study")
    try:
        if quick:
            fork_workers(run, quick, workers)
        yield Engine(executor, lambda: workers)
    finally:
        executor.shutdown(wait=False, cancel_futures=True)
        end_run(run)
