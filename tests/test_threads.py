import os
import threading

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from pilefem import cpus
from pilefem.solver.threads import side_by_side, single_blas


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if "scipy_openblas" in pool["prefix"]}


@pytest.mark.parametrize("threads", ["1", "3"])
def test_results_keep_the_order_of_their_tasks(monkeypatch, threads):
    monkeypatch.setenv("NUMBA_NUM_THREADS", threads)
    assert side_by_side(lambda n: sum(range(n)), [10**5, 3, 10**4, 4, 0]) == [4999950000, 3, 49995000, 6, 0]
    assert side_by_side(abs, []) == []


def test_a_fault_in_another_thread_reaches_the_caller(monkeypatch):
    monkeypatch.setenv("NUMBA_NUM_THREADS", "2")
    both = threading.Barrier(2, timeout=60)

    def job(_):
        both.wait()
        if threading.current_thread() is not threading.main_thread():
            raise KeyError("elsewhere")

    with pytest.raises(KeyError, match="elsewhere"):
        side_by_side(job, [0, 1])


def test_blas_stays_on_one_thread_until_the_last_of_overlapping_runs_ends():
    first, second = single_blas(), single_blas()
    with single_blas():
        pass  # loads the libraries
    with threadpool_limits(2, "blas"):
        before = blas_threads()
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        assert blas_threads() == {1}
        second.__exit__(None, None, None)
        assert blas_threads() == before


def test_the_cpus_that_were_granted(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64))
    monkeypatch.setattr(cpus, "_CGROUP", tmp_path)
    for name in cpus._GRANTS:
        monkeypatch.delenv(name, raising=False)
    assert cpus.granted_cpus() == 64
    monkeypatch.setenv("SLURM_CPUS_ON_NODE", "32")
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "8")
    assert cpus.granted_cpus() == 8
    (tmp_path / "cpu.max").write_text("300000 100000\n")
    assert cpus.granted_cpus() == 3
