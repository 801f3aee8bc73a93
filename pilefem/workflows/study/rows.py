"""A study's rows as its journal holds them."""

import re
from typing import Any

import numpy as np

from pilefem.results.fields import Array
from pilefem.results.study import Remark
from pilefem.results.study_rows import Block, Rows
from pilefem.workflows.study import records
from pilefem.workflows.study.design import Design
from pilefem.workflows.study.journal import Journal

_MAX_REMARKS = 200
_NUMBER = re.compile(r"(?<![\w.])-?\d[\d.]*(?:e[-+]?\d+)?")


class JournalRows(Rows):
    """Reads the journal through once, for the outputs and for what the cases have to say."""

    def __init__(self, journal: Journal, design: Design, outputs: int) -> None:
        self._journal, self._design = journal, design
        self.values = np.empty((outputs, design.count))
        found: dict[tuple[str, str], list[Any]] = {}
        for cases in np.array_split(np.arange(design.count), design.count // 2048 + 1):
            block = self.without_inputs(cases)
            self.values[:, cases] = block.outputs.T
            said = zip(block.causes, block.reasons, block.warnings, strict=True)
            for row, (cause, reason, lines) in enumerate(said, int(cases[0])):
                if reason or cause:
                    _count(found, cause or "undetermined", reason, row)
                for warning in lines.splitlines():
                    _count(found, "warning", warning, row)
        remarks = (Remark(kind, *entry) for (kind, _), entry in found.items())
        self.remarks = tuple(sorted(remarks, key=lambda remark: (remark.kind == "warning", -remark.count)))

    def __len__(self) -> int:
        return self._design.count

    def block(self, start: int, stop: int) -> Block:
        inputs = [self.input_column(position, start, stop) for position in range(len(self._design.inputs))]
        return self.without_inputs(np.arange(start, stop))._replace(inputs=inputs)

    def without_inputs(self, cases: np.ndarray) -> Block:
        return records.unpack(*self._journal.read(cases), len(self.values))

    def input_column(self, position: int, start: int, stop: int) -> list[Any]:
        return self._design.shown(position, np.arange(start, stop))

    def output_column(self, position: int) -> Array:
        return np.array(self.values[position])


def _count(found: dict[tuple[str, str], list[Any]], kind: str, text: str, row: int) -> None:
    key = (kind, _NUMBER.sub("", text))
    if key not in found and len(found) >= _MAX_REMARKS:
        key, text = (kind, ""), "others, each in results.csv"
    found.setdefault(key, [0, row, text])[0] += 1
