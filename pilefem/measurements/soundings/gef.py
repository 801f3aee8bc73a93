"""GEF-CPT-Report files."""

import re
from itertools import islice

import numpy as np

from pilefem.case.units import parse_quantity
from pilefem.errors import InputError
from pilefem.measurements.soundings.raw import Channel, Raw, number, numbers
from pilefem.measurements.workbooks import MAX_ROWS, check_size

# By the format's quantity number, the last field of #COLUMNINFO.
_CHANNELS = {
    1: "length",
    2: "qc",
    3: "fs",
    4: "Rf",
    6: "u2",
    8: "tilt",
    9: "tilt_y",
    10: "tilt_x",
    11: "depth",
    13: "qt",
}
_CONE_AXES = {21: "tilt_x", 22: "tilt_y"}  # as good as north and east, if the file lacks those
_AREA_RATIO, _PREDRILLED, _WATER = 3, 13, 14  # numbers of #MEASUREMENTVAR
_KEYWORD = re.compile(r"\s*#\s*([A-Za-z]+)\s*=?(.*)")

Header = dict[str, list[tuple[int, str]]]  # the row and the text of each line, by keyword


def is_gef(text: str) -> bool:
    return bool(re.search(r"(?im)^\s*#\s*(GEFID|COLUMNINFO)\s*=", text[:5000]))


def read_gef(lines: list[str]) -> Raw:
    header, first = _header(lines)
    code = _text(header, "REPORTCODE") or _text(header, "PROCEDURECODE")
    if re.search("BORE|DISS|SIEVE", code.upper()):
        raise InputError(f'is a GEF file of another kind ("{code[:40]}"); name a GEF-CPT-Report')
    columns = _entries(header, "COLUMNINFO", 4)
    width = max((int(number(fields[0], row)) for row, fields in columns), default=0)
    check_size(len(lines), width)
    places = [int(fields[0]) for _, fields in columns]
    if twice := next((n for n, place in enumerate(places) if place in places[:n]), None):
        raise InputError(f"row {columns[twice][0] + 1}: column {places[twice]} is described twice; correct its number")
    raw = Raw(_text(header, "TESTID"), [], {})
    raw.remarks.how_read.append("GEF")
    raw.rows, records = _records(lines, first, header, width, raw)

    voids = {number(fields[0], row): number(fields[1], row) for row, fields in _entries(header, "COLUMNVOID", 2)}
    quantities = [_quantity(row, fields) for row, fields in columns]
    names = _CHANNELS if {9, 10} & set(quantities) else _CHANNELS | _CONE_AXES
    for (row, fields), quantity in zip(columns, quantities, strict=True):
        place = int(number(fields[0], row))
        if (name := names.get(quantity)) is None:
            continue
        if name in raw.channels:
            raise InputError(f"row {row + 1}: a second column has the quantity number {quantity}; correct one")
        values = numbers([record[place - 1] for record in records], raw.rows)
        # A column with five digits rounds a void of 999999 to 1.0000e+06.
        values[np.isclose(values, voids.get(place, np.nan), rtol=2e-5, atol=0)] = np.nan
        raw.channels[name] = Channel(values, _unit(fields[1]) or None, f'column {place} "{fields[2][:40]}"')
    _read_variables(header, raw)
    return raw


def _quantity(row: int, fields: list[str]) -> int:
    """The description before the quantity number may hold commas, and a comment may follow it."""
    for field in fields[:2:-1]:
        if field.isdecimal() and len(field) < 6:
            return int(field)
    raise InputError(f"row {row + 1}: #COLUMNINFO does not end in a quantity number; add it")


def _header(lines: list[str]) -> tuple[Header, int]:
    header: Header = {}
    for row, line in enumerate(lines):
        if found := _KEYWORD.match(line):
            if found[1].upper() == "EOH":
                return header, row + 1
            header.setdefault(found[1].upper(), []).append((row, found[2]))
    raise InputError("has no line #EOH= to end its GEF header; it may be cut short, so copy it again")


def _text(header: Header, keyword: str) -> str:
    return header[keyword][0][1].strip() if keyword in header else ""


def _unit(field: str) -> str:
    """The Dutch national register writes "MPa (megaPascal)"."""
    return field.strip("-[]() ").partition("(")[0].strip()


def _entries(header: Header, keyword: str, least: int) -> list[tuple[int, list[str]]]:
    """The fields of each line whose first is a number counted from 1."""
    found = [(row, [field.strip() for field in text.split(",")]) for row, text in header.get(keyword, ())]
    for row, fields in found:
        if len(fields) < least or not re.fullmatch(r"0*[1-9]\d{0,5}", fields[0]):
            raise InputError(f"row {row + 1}: #{keyword} needs {least} fields, the first a number from 1; correct it")
    return found


def _records(lines: list[str], first: int, header: Header, width: int, raw: Raw) -> tuple[list[int], list[list[str]]]:
    between, after = _text(header, "COLUMNSEPARATOR") or None, _text(header, "RECORDSEPARATOR") or "\n"
    parts = ((row, part) for row in range(first, len(lines)) for part in lines[row].split(after) if part.strip())
    found = list(islice(parts, MAX_ROWS + 1))
    check_size(len(found), width)
    rows, records = [], []
    for n, (row, part) in enumerate(found):
        fields = part.split(between)
        # Surplus numbers mean that the columns have shifted, as by decimal commas between separating commas.
        surplus = any(re.fullmatch(r"[-+\d.,eE]+", field.strip()) for field in fields[width:])
        if len(fields) >= width and not surplus:
            rows.append(row)
            records.append(fields)
        elif n == len(found) - 1 and records and not surplus:
            raw.remarks.warnings.append(f"row {row + 1}: the last row is cut short, and is left out")
        else:
            raise InputError(
                f"row {row + 1}: its fields do not match the {width} columns of the header; "
                "correct the row, #COLUMNINFO or #COLUMNSEPARATOR"
            )
    promised = _text(header, "LASTSCAN")
    if re.fullmatch(r"\d{1,9}", promised) and int(promised) > len(records):
        raw.remarks.warnings.append(
            f"#LASTSCAN promises {promised} readings and there are {len(records)}: is it whole?"
        )
    return rows, records


def _read_variables(header: Header, raw: Raw) -> None:
    for row, fields in _entries(header, "MEASUREMENTVAR", 2):
        which = int(fields[0])
        if which not in (_AREA_RATIO, _PREDRILLED, _WATER) or np.isnan(value := number(fields[1], row)):
            continue
        if which == _AREA_RATIO:
            raw.area_ratio = value
        elif which == _PREDRILLED:
            unit = _unit("".join(fields[2:3]))
            try:
                raw.predrilled = abs(parse_quantity(f"{value} {unit}", "m")[0])
            except InputError as error:
                raise InputError(f"row {row + 1}: {error.message}") from None
        else:
            # Some firms write a level above the datum here, some a depth, and some 0 for "unknown".
            raw.remarks.how_read.append(f"its water level of {value:g} is not used: it may be a level or a depth")
