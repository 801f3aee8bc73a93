"""The slowest jobs that users meet, as whole commands on the examples."""

import tempfile
from pathlib import Path

from benchmarks.environments import ROOT
from benchmarks.studies import COMMAND, Timed, timed

JOBS = (("verify", "bridge_pier"), ("run", "abutment"), ("run", "piled_raft"))


def _once(command: str, example: str) -> Timed:
    with tempfile.TemporaryDirectory() as folder:
        return timed(Path(folder), COMMAND, command, str(ROOT / "examples" / f"{example}.toml"), "--json")


def main() -> None:
    for command, example in JOBS:
        # The first run may compile kernels, and a shared host only ever adds time.
        found = min((_once(command, example) for _ in range(2)), key=lambda run: run.wall)
        print(f"{command} {example}: {found.wall:.0f} s, {found.cpu:.0f} s of CPU, {float(found.last_line):.0f} MB")
