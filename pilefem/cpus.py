"""How many CPUs this process may use."""

import contextlib
import math
import os
from pathlib import Path

# Slurm, PBS Pro, Torque, Grid Engine and LSF. Of one scheduler's, the first that is set counts.
_GRANTS = ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NCPUS", "PBS_NUM_PPN", "NSLOTS", "LSB_DJOB_NUMPROC")
_CGROUP = Path("/sys/fs/cgroup")


def granted_cpus() -> int:
    """The least of what the process's affinity, a container's quota and a batch scheduler allow."""
    limits = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    limits += [int(value) for name in _GRANTS if (value := os.environ.get(name, "")).isdecimal() and int(value)][:1]
    for names in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        with contextlib.suppress(OSError, ValueError, ZeroDivisionError):
            quota, period = (int(word) for name in names for word in (_CGROUP / name).read_text().split())
            limits += [math.ceil(quota / period)] if quota > 0 else []
    return min(limits)
