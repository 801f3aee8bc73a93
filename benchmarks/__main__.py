"""Run the benchmarks that the arguments name, or all of them."""

import compileall
import os
import sys
from importlib import import_module
from unittest import mock

from benchmarks.environments import ROOT

NAMES = ("winkler", "groups", "axisymmetric", "consolidation", "solid", "solid_test", "studies", "jobs")

if __name__ == "__main__":
    # As pip does on installing. A checkout that may write no bytecode would compile its source at every start.
    compileall.compile_dir(ROOT / "pilefem", quiet=1)
    for name in sys.argv[1:] or NAMES:
        if name not in NAMES:
            sys.exit(f"no benchmark {name!r}; there are {', '.join(NAMES)}")
        print(f"\n# {name}", flush=True)
        with mock.patch.dict(os.environ):  # some keep themselves to one thread
            import_module(f"benchmarks.{name}").main()
