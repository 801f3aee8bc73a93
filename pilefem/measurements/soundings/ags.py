"""AGS4 files: the readings of group SCPT, and what group SCPG says of each push."""

import csv
import math
import re
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from pilefem.case.units import unit_factor
from pilefem.errors import InputError
from pilefem.measurements.soundings.raw import Channel, Raw, number, numbers
from pilefem.measurements.workbooks import check_size

MAX_PUSHES = 10_000

_CHANNELS = {
    "SCPT_DPTH": "depth",
    "SCPT_RES": "qc",
    "SCPT_QT": "qt",
    "SCPT_FRES": "fs",
    "SCPT_FRR": "Rf",
    "SCPT_PWP2": "u2",
}
_GROUP = re.compile(r'(?im)^ *"?GROUP"? *([,;\t]) *"?\w{3,4}\b')

Record = tuple[int, dict[str, str]]  # a row's number, and its fields by heading


@dataclass
class _Group:
    headings: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    records: list[Record] = field(default_factory=list)


def is_ags(text: str) -> bool:
    if re.match(r'\s*"\*\*[A-Za-z]{4}"', text[:5000]):
        raise InputError("is in the AGS3 format; convert it to AGS4, or save its readings as CSV")
    return bool(_GROUP.search(text[:5000]) and re.search(r'(?im)^ *"?HEADING\b', text[:5000]))


def read_ags(lines: list[str]) -> list[Raw]:
    """One sounding for each location whose pushes follow each other down; otherwise one for each push."""
    groups = _groups(lines)
    readings = groups.get("SCPT")
    if readings is None or not readings.records:
        if "CPTT" in groups:
            raise InputError("has its readings in group CPTT of AGS 4.2; export it as AGS 4.1, or save them as CSV")
        raise InputError("holds no cone readings (AGS4 group SCPT); name the file that has them")
    if missing := [heading for heading in ("LOCA_ID", "SCPT_DPTH") if heading not in readings.headings]:
        raise InputError(f"group SCPT has no heading {missing[0]}; add it")
    places: dict[str, dict[str, list[Record]]] = {}
    for record in readings.records:
        places.setdefault(record[1]["LOCA_ID"], {}).setdefault(record[1].get("SCPG_TESN", ""), []).append(record)
    if sum(map(len, places.values())) > MAX_PUSHES:
        raise InputError(f"holds more than the limit of {MAX_PUSHES} pushes; export the location that you need")
    general = groups.get("SCPG", _Group())
    about = {(fields.get("LOCA_ID"), fields.get("SCPG_TESN", "")): (row, fields) for row, fields in general.records}

    found = []
    for place, pushes in places.items():
        spans = sorted((_span(records), test) for test, records in pushes.items())
        follow = all(below[0][0] >= above[0][1] - 0.1 for above, below in pairwise(spans))
        for tests in [[test for _, test in spans]] if follow else [[test] for test in pushes]:
            raw = _raw(place if follow else f"{place}/{tests[0]}", readings, [r for t in tests for r in pushes[t]])
            told = [about.get((place, test), (0, {})) for test in tests]
            _read_general(told, [len(pushes[test]) for test in tests], general, raw)
            found.append(raw)
    return found


def _groups(lines: list[str]) -> dict[str, _Group]:
    separator = next(found[1] for line in lines if (found := _GROUP.match(line)))
    groups: dict[str, _Group] = {}
    group = None
    for row, line in enumerate(lines):
        if group is None and not _GROUP.match(line):
            continue
        try:
            kind, *fields = [text.strip() for text in next(csv.reader([line], delimiter=separator), None) or [""]]
        except csv.Error:
            raise InputError(f"row {row + 1}: is not a row of AGS4; look for an unclosed quote") from None
        kind = kind.upper()
        if kind == "GROUP":
            name = "".join(fields[:1]).upper()
            if name in groups:
                raise InputError(f"row {row + 1}: group {name} comes a second time; join the two")
            group = groups.setdefault(name, _Group()) if name in ("SCPT", "SCPG", "CPTT") else None
        elif group is None or kind == "TYPE" or not (kind or any(fields)):
            continue
        elif kind == "HEADING":
            group.headings = _headings(fields, group, row)
        elif kind not in ("UNIT", "DATA") or len(fields) < len(group.headings) or any(fields[len(group.headings) :]):
            raise InputError(f"row {row + 1}: is not a UNIT or DATA row with a field for each HEADING; correct it")
        elif kind == "UNIT":
            group.units = dict(zip(group.headings, fields, strict=False))
        else:
            group.records.append((row, dict(zip(group.headings, fields, strict=False))))
    return groups


def _headings(fields: list[str], group: _Group, row: int) -> list[str]:
    headings = [heading.upper() for heading in fields]
    while headings and not headings[-1]:  # a spreadsheet pads its rows
        headings.pop()
    check_size(1, len(headings))
    if (group.headings or group.records) and headings != group.headings:
        raise InputError(f"row {row + 1}: a group has one HEADING row, before its DATA; remove this one, or move it")
    if twice := next((heading for heading in headings if heading and headings.count(heading) > 1), None):
        raise InputError(f"row {row + 1}: the heading {twice[:40]} is given twice; correct one")
    return headings


def _span(records: list[Record]) -> tuple[float, float]:
    depths = [depth for row, fields in records if not math.isnan(depth := abs(number(fields["SCPT_DPTH"], row)))]
    return min(depths, default=0.0), max(depths, default=0.0)


def _raw(name: str, group: _Group, records: list[Record]) -> Raw:
    rows = [row for row, _ in records]
    raw = Raw(name, rows, {})
    raw.remarks.how_read.append("AGS4")
    for heading in _CHANNELS.keys() & group.headings:
        values = numbers([fields[heading] for _, fields in records], rows)
        raw.channels[_CHANNELS[heading]] = Channel(values, group.units.get(heading) or None, heading)
    return raw


def _read_general(pushes: list[Record], counts: list[int], group: _Group, raw: Raw) -> None:
    """Each push keeps its own cone. The water table is that of the first push that has one."""
    ratios, waters = ([number(fields.get(key, ""), row) for row, fields in pushes] for key in ("SCPG_CAR", "SCPG_WAT"))
    raw.area_ratio = np.repeat(ratios, counts)
    if (water := next((depth for depth in waters if not math.isnan(depth)), None)) is not None:
        raw.water_depth = water * unit_factor(group.units.get("SCPG_WAT") or "m", "m")
