"""One case's outcome as bytes. A worker packs it, and the journal keeps it as it is.

Little-endian: the header; the outputs; the curve as (load, displacement) pairs; the reason and the warnings in UTF-8.
"""

import math
import struct
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pilefem.results.fields import Array
from pilefem.results.study_rows import CAUSES, Block

# `length` is of the whole record, `points` of the curve, and `letters` the bytes of the reason.
_HEADER = {"length": "I", "case": "I", "cause": "B", "seconds": "f", "points": "I", "letters": "H"}
_FIELDS = [(name, f"<{code}") for name, code in _HEADER.items()]
HEADER = struct.Struct("<" + "".join(_HEADER.values()))
PASSING = ("timeout", "crash")  # causes that may lie with the machine rather than the case
_MAX_LETTERS = 2000


def pack(
    case: int,
    cause: str,
    outputs: Sequence[float],
    reason: str = "",
    warnings: Sequence[str] = (),
    curve: Array | None = None,
    seconds: float = 0.0,
) -> bytes:
    why = _line(reason)
    points = b"" if curve is None else curve.astype("<f8", copy=False).tobytes()
    body = struct.pack(f"<{len(outputs)}d", *outputs) + points + why + b"\n".join(map(_line, warnings[:20]))
    return HEADER.pack(HEADER.size + len(body), case, CAUSES.index(cause), seconds, len(points) // 16, len(why)) + body


def failure(case: int, cause: str, outputs: int, reason: str, seconds: float = 0.0) -> bytes:
    return pack(case, cause, [math.nan] * outputs, reason, seconds=seconds)


def _line(text: str) -> bytes:
    return " ".join(text.replace("\0", " ").split())[:_MAX_LETTERS].encode(errors="replace") if text else b""


def headers(records: bytes) -> Iterator[tuple[int, int, int, float]]:
    """Of records laid end to end: where each starts, its case, its cause and its seconds."""
    start = 0
    while start < len(records):
        length, case, cause, seconds, _, _ = HEADER.unpack_from(records, start)
        yield start, case, cause, seconds
        start += max(length, HEADER.size)


def unpack(records: bytes, lengths: np.ndarray, outputs: int) -> Block:
    """Records laid end to end, by column. The block has no inputs."""
    ends = np.cumsum(lengths, dtype=np.int64)
    fixed = np.dtype([*_FIELDS, ("outputs", "<f8", (outputs,))])
    heads = sliding_window_view(np.frombuffer(records, np.uint8), fixed.itemsize)[ends - lengths].view(fixed)[:, 0]
    curve_starts = ends - lengths + fixed.itemsize
    curve_ends = curve_starts + 16 * heads["points"]
    curves = b"".join([records[a:b] for a, b in zip(curve_starts.tolist(), curve_ends.tolist(), strict=True)])
    reason_ends = curve_ends + heads["letters"]
    return Block(
        [],
        heads["outputs"].copy(),
        [CAUSES[cause] for cause in heads["cause"].tolist()],
        _texts(records, curve_ends, reason_ends),
        _texts(records, reason_ends, ends),
        heads["points"].tolist(),
        np.frombuffer(curves, "<f8").reshape(-1, 2),
    )


def _texts(records: bytes, starts: np.ndarray, ends: np.ndarray) -> list[str]:
    return [records[a:b].decode() if a < b else "" for a, b in zip(starts.tolist(), ends.tolist(), strict=True)]
