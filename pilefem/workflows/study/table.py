"""A table of cases from CSV or a workbook: a dotted key over each column, and a case in each row."""

import csv
import io
import re
from pathlib import Path
from typing import Any

from pilefem.case import Case
from pilefem.case.base import Table
from pilefem.case.quantities import Quantity
from pilefem.case.study import CaseTable, plain_key
from pilefem.case.study_keys import quantity_at
from pilefem.case.text import decode, read_bytes
from pilefem.case.units import parse_quantity, unit_factor
from pilefem.errors import InputError
from pilefem.measurements.cells import Cell, UnsettledError, column_mark, numeral, table_marks, tidy
from pilefem.measurements.sheets import MAX_BYTES
from pilefem.measurements.workbooks import check_size, check_text, is_workbook, read_workbook
from pilefem.workflows.study.values import Column, amount, column_of

NAME = "name"  # the column that only labels the cases

_KEY = rf"(?:{'|'.join(Case.model_fields)})(?:\.\w+|\[\d+\])+|code"
_HEADER = re.compile(rf"({_KEY})(?:\s*[(\[](.*)[)\]]|[,\s]\s*(.+))?", re.IGNORECASE)
_TRUTH = {"true": True, "false": False, "истина": True, "ложь": False, "істина": True, "хибність": False}
_REMARKS = re.compile(r"(?:remark|note|comment)s?|примечани[ея]|примітк[аи]|no\.?(?: п/п)?|#", re.IGNORECASE)
_TOTALS = re.compile(r"(?:total|sum|average|итого|всего|разом|усього|всього):?", re.IGNORECASE)
_SEPARATORS = "\t;|,"  # a tie goes to the earlier
_MAX_TITLE_ROWS = 50

Grid = list[list[Cell]]


def read_table(table: CaseTable, case: Case) -> list[Column]:
    try:
        rows, separator = _cells(table)
        top = _header_row(rows)
        if top is None:
            raise InputError("has no header of dotted keys; head each column with one, such as pile.toe_depth")
        body = {n + 1: row for n, row in enumerate(rows) if n > top and _is_a_case(row, rows[top])}
        if not body:
            raise InputError("has no cases; write one in each row below the header")
        width = max(map(len, (rows[top], *body.values())))
        check_size(len(body), width)
        marks = table_marks(body.values(), separator)
        columns = []
        for place in range(width):
            title = str(rows[top][place]) if place < len(rows[top]) else ""
            cells = {number: row[place] if place < len(row) else "" for number, row in body.items()}
            if _REMARKS.fullmatch(title):
                continue
            if title:
                columns.append(_column(title, cells, table.decimal, marks, case))
            elif stray := next((number for number, cell in cells.items() if cell != ""), None):
                raise InputError(f"row {stray}: column {place + 1} has a value but no header; give it one, or clear it")
        for i, number in enumerate(body):
            name = next((column.given[i] for column in columns if column.input.key == NAME), "")
            if _TOTALS.fullmatch(name) or all(c.given[i] is None for c in columns if c.input.key != NAME):
                raise InputError(f'row {number}: "{name[:40]}" is a total, or sets no key; remove it, or fill it in')
        return columns
    except UnsettledError as error:
        raise InputError(f"{error.message}, as table.{error.option}", table.file) from None
    except InputError as error:
        raise InputError(error.message, table.file) from None


def _cells(table: CaseTable) -> tuple[Grid, str | None]:
    content = read_bytes(Path(table.file), MAX_BYTES)
    if is_workbook(content):
        found = read_workbook(content, table.sheet, errors=True)
        sheets = {name: rows for name, rows in found if _header_row(rows) is not None}
        if len(sheets) > 1:
            raise UnsettledError(f"has cases on the sheets {', '.join(sheets)[:200]}; name one", "sheet")
        return next(iter(sheets.values()), []), None
    text = re.sub(r"\r+\n?", "\n", decode(content, table.encoding)[0])
    check_text(text)
    # The header tells the separator, because a table may have one column, or none with numbers.
    head = "\n".join(line[:20_000] for line in text.split("\n", _MAX_TITLE_ROWS)[:_MAX_TITLE_ROWS])
    separator = max(_SEPARATORS, key=lambda s: max(map(_keys_in, _split(head, s, strict=False)), default=0))
    return _split(text, separator, strict=True), separator


def _split(text: str, separator: str, strict: bool) -> Grid:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows: Grid = []
    try:
        for cells in reader:
            if strict and any("\n" in cell and cell.count(separator) > 1 for cell in cells):
                raise csv.Error
            rows.append([tidy(cell) for cell in cells])
    except csv.Error:
        if strict:
            raise InputError(f"row {len(rows) + 1}: a cell runs on into the next rows; close its quote") from None
    return rows


def _parsed(title: str) -> tuple[str, str] | None:
    """The key and the unit in `layers.0.E (MPa)`, `layers.0.E [MPa]` or `layers.0.E, MPa`."""
    if not (match := _HEADER.fullmatch(title.lstrip("# "))):
        return None
    unit = (match[2] or match[3] or "").strip()
    if match[3] and not _is_unit(unit):  # it may as well be the next column's header
        return None
    return plain_key(match[1]), "" if unit == "-" else unit


def _is_unit(text: str) -> bool:
    try:
        unit_factor(text, text)
    except InputError:
        return False
    return True


def _keys_in(row: list[Cell]) -> int:
    return sum(isinstance(cell, str) and _parsed(cell) is not None for cell in row)


def _header_row(rows: Grid) -> int | None:
    counts = [_keys_in(row) for row in rows[:_MAX_TITLE_ROWS]]
    return counts.index(max(counts)) if any(counts) else None


def _is_a_case(row: list[Cell], header: list[Cell]) -> bool:
    filled = [cell for cell in row if cell != ""]
    is_comment = len(filled) == 1 and str(row[0]).startswith(("# ", "//", "```"))
    return bool(filled) and row != header and not is_comment


def _column(title: str, cells: dict[int, Cell], decimal: str | None, marks: set[str], case: Case) -> Column:
    if title.casefold() == NAME:
        return column_of(NAME, "table", [f"{c:.15g}" if isinstance(c, float) else str(c) for c in cells.values()])
    if not (parsed := _parsed(title)):
        raise InputError(f'"{title[:60]}" is not a dotted key with its unit; head the column with one, or "{NAME}"')
    key, unit = parsed
    quantity, mark = quantity_at(key), decimal or column_mark(list(cells.values()), marks)
    own = case.get(key)
    given = []
    for number, cell in cells.items():
        where = f"row {number}, {key}"
        value = None if cell == "" else _value(where, cell, mark, bool(decimal), unit, quantity)
        if value is not None and quantity:
            amount(where, value, quantity.unit)
        given.append(value)
    return column_of(key, "table", given, own.to_dict() if isinstance(own, Table) else own)


def _value(where: str, cell: Cell, mark: str | None, insisted: bool, unit: str, quantity: Quantity | None) -> Any:
    """The cell as a case would hold it. A number with no unit of its own takes the header's."""
    if not isinstance(cell, str | float):
        raise InputError(f"{where}: the spreadsheet made a date or a time of it; format the cell as a number")
    if not (number := numeral(cell)):
        if quantity and unit:
            amount(where, cell, quantity.unit)
            return cell if parse_quantity(str(cell), quantity.unit)[1] else f"{cell} {unit}"  # such as 2·10⁻⁵
        return _TRUTH.get(str(cell).casefold(), cell)
    value = number.read(f'{where}: "{cell}"', mark, insisted)
    if own := number.unit or (unit if quantity or _is_unit(unit) else ""):
        return f"{value!r} {own}"
    return int(value) if value.is_integer() and not quantity else value
