"""The saved cases of a study, from which it resumes and its store is built.

HDF5 does not survive being killed in a write, so each run appends its batches to a file of its own. That file opens
with the study's fingerprint. Each further frame is a batch: a line with the outputs' units, without which their
limits could not be read, and then the records.
"""

import contextlib
import json
import os
import time
import uuid
from collections.abc import Callable, Iterator, Mapping
from itertools import groupby
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np

from pilefem.errors import InputError
from pilefem.results.study_rows import CAUSES
from pilefem.workflows.study import frames, records

FOLDER = "journal"
FORMAT_VERSION = 1
UNSAVED = 255  # in place of a cause

_START, _CASES = b"S", b"C"
_SYNC_SECONDS = 2.0
_PASSING = [CAUSES.index(cause) for cause in records.PASSING]


class Shard(NamedTuple):
    """Part `number` of `parts`, from 1. Cases are dealt out in short runs, so that the parts cost alike."""

    number: int = 1
    parts: int = 1

    def __str__(self) -> str:
        return "all" if self.parts == 1 else f"{self.number}-of-{self.parts}"

    def is_sibling(self, scope: str) -> bool:
        return scope.endswith(f"-of-{self.parts}") and scope != str(self)

    def holds(self, cases: int) -> np.ndarray:
        return np.asarray(self.owners(cases) == self.number)

    def owners(self, cases: int) -> np.ndarray:
        run = min(max(cases // (32 * self.parts), 1), 64)
        return np.arange(cases, dtype=np.int32) // run % self.parts + 1


@contextlib.contextmanager
def saving(folder: Path) -> Iterator[None]:
    """Turn a failure to write the journal into an InputError."""
    try:
        yield
    except OSError as error:
        raise InputError(
            f"the study cannot be saved here ({error.strerror or error}); make room, or give another --out. "
            "The same command goes on from the cases that were saved",
            str(folder.parent),
        ) from None


class Journal:
    """Knows where each saved case is. Raises InputError if the folder holds another study."""

    def __init__(self, folder: Path, fingerprint: Mapping[str, str], cases: int, shard: Shard) -> None:
        self.folder, self.shard, self._fingerprint = folder, shard, dict(fingerprint)
        self.units: dict[str, str] = {}
        self.causes = np.full(cases, UNSAVED, np.uint8)
        self.guard: Callable[[], None] = lambda: None  # called before each batch is saved
        self._paths: list[Path] = []
        self._files, self._starts = np.zeros(cases, np.int32), np.zeros(cases, np.int64)
        self._lengths = np.zeros(cases, np.int32)
        self._own: IO[bytes] | None = None
        self._synced = time.monotonic()

        found = sorted(folder.glob("*.journal"), key=lambda path: path.name.partition(".")[2])
        siblings = [path for path in found if shard.is_sibling(path.name.partition(".")[0])]
        for path in siblings[:3]:  # a thousand shards must not each read the thousand others
            self._is_ours(path)
        for path in found:
            if not shard.is_sibling(path.name.partition(".")[0]) and self._is_ours(path):
                self._paths.append(path)
                for kind, start, content in frames.read(path):
                    self._note(kind, start, content)

    def __getstate__(self) -> dict[str, object]:
        """A copy, such as the one that the plots are drawn from, can only read."""
        return vars(self) | {"guard": None, "_own": None}

    def waiting(self, retry: bool) -> np.ndarray:
        """For each case, whether it is this shard's and has yet to be solved."""
        unsaved = np.isin(self.causes, [UNSAVED, *_PASSING]) if retry else self.causes == UNSAVED
        return np.asarray(unsaved & self.shard.holds(len(self.causes)))

    def save(self, packed: list[bytes], units: Mapping[str, str]) -> None:
        self.guard()
        with saving(self.folder):
            if self._own is None:
                self._paths.append(self.folder / f"{self.shard}.{int(time.time())}-{uuid.uuid4().hex[:8]}.journal")
                self._own = self._paths[-1].open("xb", buffering=0)
                self._append(_START, json.dumps({"format_version": FORMAT_VERSION} | self._fingerprint).encode())
            self._append(_CASES, b"".join([json.dumps(dict(units)).encode(), b"\n", *packed]))
        # What is written survives this process. Syncing is against a power cut, and shows a full network drive.
        if time.monotonic() - self._synced > _SYNC_SECONDS:
            self.sync()

    def sync(self) -> None:
        if self._own:
            with saving(self.folder):
                os.fsync(self._own.fileno())
        self._synced = time.monotonic()

    def close(self, discard: bool = False) -> None:
        """With `discard`, what this run saved is removed."""
        if self._own:
            own, self._own = self._own, None
            with contextlib.suppress(OSError), own:
                os.fsync(own.fileno())
            if discard:
                self._paths.pop().unlink(missing_ok=True)

    def read(self, cases: np.ndarray) -> tuple[bytes, np.ndarray]:
        """The records of these cases end to end, and their lengths. Those that lie together are read at once."""
        files, starts, lengths = self._files[cases], self._starts[cases], self._lengths[cases]
        apart = (files[1:] != files[:-1]) | (starts[1:] != (starts + lengths)[:-1])
        firsts = np.flatnonzero(np.append(True, apart))
        runs = zip(
            files[firsts].tolist(), starts[firsts].tolist(), np.add.reduceat(lengths, firsts).tolist(), strict=True
        )
        pieces = []
        for number, within in groupby(runs, key=lambda run: run[0]):
            with self._paths[number].open("rb") as file:
                for _, start, length in within:
                    file.seek(start)
                    pieces.append(file.read(length))
        return b"".join(pieces), lengths

    def _append(self, kind: bytes, content: bytes) -> None:
        assert self._own
        self._note(kind, frames.append(self._own, kind, content), content)

    def _note(self, kind: bytes, start: int, content: bytes) -> None:
        if kind == _CASES:
            units, _, packed = content.partition(b"\n")
            self.units |= json.loads(units)
            start += len(units) + 1
            offsets, cases, causes, _ = map(np.array, zip(*records.headers(packed), strict=True))
            open_ = self.causes[cases] >= min(_PASSING)  # an answer is never replaced by a timeout or a crash
            cases = cases[open_]
            self.causes[cases], self._starts[cases] = causes[open_], start + offsets[open_]
            self._files[cases], self._lengths[cases] = len(self._paths) - 1, np.diff(offsets, append=len(packed))[open_]

    def _is_ours(self, path: Path) -> bool:
        """False for a file that was cut short before it said whose it is."""
        kind, _, content = next(frames.read(path), (b"", 0, b""))
        if kind != _START:
            return False
        saved, mend = json.loads(content), f"give another --out, or remove {self.folder} to start afresh"
        if saved["format_version"] > FORMAT_VERSION:
            raise InputError(f"holds a study from a later pilefem; upgrade, or {mend}", str(self.folder.parent))
        if changed := [part for part, value in self._fingerprint.items() if saved.get(part) != value]:
            raise InputError(
                f"holds a study that was begun with a different {' and '.join(changed)}, so it cannot be resumed; "
                f"undo the change, {mend}",
                str(self.folder.parent),
            )
        return True
