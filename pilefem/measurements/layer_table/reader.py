"""The rows of a layer table as the layers of a case."""

import datetime as dt
import re
from pathlib import Path
from typing import Any, NamedTuple

from pilefem.case import Layer
from pilefem.case.case import MAX_LAYERS
from pilefem.errors import InputError
from pilefem.measurements.cells import Cell, UnsettledError, column_mark, decimal_marks, is_missing, numeral
from pilefem.measurements.layer_table.grid import RANGE, Meanings, find_table, meanings
from pilefem.measurements.layer_table.headers import GEOMETRY, PROPERTIES, factor_of, key_of, limit_state
from pilefem.measurements.layer_table.soils import soil_of
from pilefem.measurements.remarks import Remarks, name_rows
from pilefem.measurements.sheets import read_sheets
from pilefem.measurements.tables import Column, Table

_ROUNDING = 0.011  # m by which depths and thicknesses may disagree
_ANGLE = re.compile(r"(\d{1,2}(?:[.,]\d+)?) ?(?:°|o|\^0|deg|град\.?)(?: ?([0-5]?\d) ?['′’]?)?", re.IGNORECASE)
_MAX_SOIL_COHESION = 1000.0  # kPa
STATED = ("E", "E_oedometer", "qc", "compressive_strength")  # a case takes small values of these only with a unit


class LayerTable(NamedTuple):
    layers: list[dict[str, Any]]  # the keys of each, in kN, m and kPa
    remarks: Remarks


def read_layers(path: Path, sheet: str | None = None) -> LayerTable:
    """The layers of one borehole, top down. Raises InputError if the file leaves anything open."""
    tables = _tables(path, sheet)
    if not tables:
        raise InputError(
            'has no header that names the depth of layers, with numbers below it; head a column "Bottom, m", '
            '"Thickness, m" or "Depth, m" (Глубина подошвы, Мощность, Потужність)'
        )
    if len(tables) > 1:
        names = ", ".join(f'"{table.sheet.name}"' for table in tables[:20])
        raise UnsettledError(f"has layer tables on several sheets: {names}; name one", "sheet")
    table, remarks = tables[0], Remarks([tables[0].sheet.description])
    found = meanings(table, remarks)
    rows = _layer_rows(table, found, remarks)
    if "borehole" in found.columns and len(set(table.cells(found.columns["borehole"], rows)) - {""}) > 1:
        raise InputError(f"{found.columns['borehole']}: names several boreholes; keep one on a sheet")

    values: dict[str, list[float | None]] = {}
    for key, column in found.columns.items():
        if key.removesuffix("_I") in PROPERTIES:
            values |= _values(table, column, key, rows, remarks)
    layers = []
    for n, (row, bottom) in enumerate(zip(rows, _bottoms(values, rows), strict=True)):
        given = {key: column[n] for key, column in values.items() if key not in GEOMETRY and column[n] is not None}
        layers.append(_named(table.sheet.rows[row], row, found, remarks) | {"bottom": bottom} | given)
        _validate(layers[-1], row)
    return LayerTable(layers, remarks)


def _tables(path: Path, sheet: str | None) -> list[Table]:
    """A layer table may have too few numbers to show its separator, so the one that makes most sense of it is taken."""
    sheets = read_sheets(path, None, sheet, errors=True)
    if not sheets or sheets[0].separator is None:
        return [table for found in sheets if (table := find_table(found))]
    if len(sheets[0].rows) > 5 * MAX_LAYERS:
        raise InputError(f"has {len(sheets[0].rows)} rows, and a case takes up to {MAX_LAYERS} layers")
    sheets += [read_sheets(path, separator=other)[0] for other in "\t;," if other != sheets[0].separator]
    tables = [table for found in sheets if (table := find_table(found))]
    return sorted(tables, key=lambda table: -sum(key_of(column) is not None for column in table.columns))[:1]


def _layer_rows(table: Table, found: Meanings, remarks: Remarks) -> list[int]:
    """Those with a depth. A row of words alone is a note; one with values and no depth is a fault."""
    depths = [column.position for key, column in found.columns.items() if key in GEOMETRY]
    others = [c.position for key, c in found.columns.items() if key.removesuffix("_I") in PROPERTIES]
    rows, notes = [], []
    for i in range(table.first_row, len(table.sheet.rows)):
        row = table.sheet.rows[i]
        if any(
            not isinstance(row[p], str) or re.match(r"(?i)(?:от |від |from |[^\w\s] ?)?\d", str(row[p])) for p in depths
        ):
            rows.append(i)
        elif any(numeral(row[p]) for p in others):
            raise InputError(f"row {i + 1}: has values but no depth or thickness; add it, or remove the row")
        elif any(cell != "" for cell in row):
            notes.append(i)
        if (
            rows
            and rows[-1] == i
            and any(re.match(r"(?i)(total|итого|всего|разом|у?всього|усього)\b", str(c)) for c in row)
        ):
            notes.append(rows.pop())
    if notes:
        first = next(str(cell) for cell in table.sheet.rows[notes[0]] if cell != "")
        remarks.warnings.append(f'{name_rows(notes)}: not a layer, and not used ("{first[:60]}")')
    if not 0 < len(rows) <= MAX_LAYERS:
        raise InputError(f"has {len(rows)} rows with a depth, and a case takes 1 to {MAX_LAYERS} layers")
    return rows


def _values(table: Table, column: Column, key: str, rows: list[int], remarks: Remarks) -> dict[str, list[float | None]]:
    """A column in the case's units, by key. One of ranges gives both the top and the bottom."""
    cells = table.cells(column, rows)
    remarks.how_read.append(f"{key}: {column}")
    if (
        key in ("phi", "c")
        and re.search(r"норм|charact|[φcс]_?[nн]\b", column.title.casefold())
        and not limit_state(column)
    ):
        remarks.warnings.append(f"{column}: holds normative values, which stand for those of limit-state group II")
    ranges = [RANGE.fullmatch(str(cell)) for cell in cells]
    if key in ("depth", "bottom") and all(ranges):
        ends = {name: [f"{r[n]} {r[3]}".strip() for r in ranges if r] for name, n in (("top", 1), ("bottom", 2))}
        return {name: _numbers(table, column, "depth", rows, list(texts), remarks) for name, texts in ends.items()}
    return {key: _numbers(table, column, key.removesuffix("_I"), rows, cells, remarks)}


def _numbers(
    table: Table, column: Column, key: str, rows: list[int], cells: list[Cell], remarks: Remarks
) -> list[float | None]:
    if key == "phi":
        cells = [_degrees(cell) for cell in cells]
    if all(map(is_missing, cells)):
        return [None] * len(cells)
    wanted, typed = PROPERTIES[key], {n.unit for cell in cells if (n := numeral(cell)) and n.unit}
    factor, mark = factor_of(column, key, typed), column_mark(cells, table.marks(rows) or decimal_marks(cells))
    found: list[float | None] = []
    for row, cell in zip(rows, cells, strict=True):
        where, number = f'row {row + 1}, {column}: "{str(cell)[:40]}"', numeral(cell)
        if is_missing(cell) or (key not in GEOMETRY and str(cell)[0] in "<>≤≥"):
            remarks.warnings += [f"{where} is a bound and not a value; it is not used"] * (not is_missing(cell))
            found.append(None)
            continue
        if isinstance(cell, dt.date):
            raise InputError(f"{where} was turned into a date by the spreadsheet; type it again as text")
        if number is None or (number.unit and not wanted.unit):
            raise InputError(f"{where} is not one number; write one, or leave the cell empty")
        if number.is_ambiguous and not mark:
            raise InputError(f"{where} may mean {number.with_point:g} or {number.with_comma:g}; write fewer decimals")
        value = float(f"{factor * number.read(where, mark):.10g}")
        if not wanted.least <= value <= wanted.most:
            raise InputError(f"{where} makes {key} = {value:g} {wanted.unit}".rstrip() + "; correct it or its unit")
        found.append(value)
    if key == "plasticity_index":
        return _per_cent(found, column)
    return found


def _degrees(cell: Cell) -> Cell:
    found = _ANGLE.fullmatch(cell) if isinstance(cell, str) else None
    return float(found[1].replace(",", ".")) + int(found[2] or 0) / 60 if found else cell


def _per_cent(values: list[float | None], column: Column) -> list[float | None]:
    """Ip as a fraction is under 1, and in per cent it is not. 0 is a soil with no plasticity."""
    fractions = {value < 1 for value in values if value}
    if len(fractions) > 1 or (fractions == {True} and "%" in column.title):
        raise InputError(f"{column}: holds values under 1 %; give the plasticity index in per cent in every row")
    return [round(value * (100 if value < 1 else 1), 6) if value else None for value in values]


def _bottoms(values: dict[str, list[float | None]], rows: list[int]) -> list[float]:
    """From whatever the table gives, all of which must agree."""
    nothing: list[float | None] = [None] * len(rows)
    tops, thicknesses = values.get("top", nothing), values.get("thickness", nothing)
    bottoms = values.get("bottom") or values.get("depth", nothing)
    if "bottom" in values and "depth" in values and "top" not in values:
        tops = values["depth"] if values["depth"] != bottoms else tops
    found, reached = [], 0.0
    for row, top, bottom, thickness, next_top in zip(rows, tops, bottoms, thicknesses, [*tops[1:], None], strict=True):
        where = f"row {row + 1}: the layer"
        if top is not None and abs(top - reached) > _ROUNDING:
            raise InputError(
                f"{where} begins at {top:g} m, but the ground is described down to {reached:g} m; "
                "list one borehole from the surface down, with no gaps or overlaps"
            )
        if bottom is None:
            bottom = next_top if thickness is None else round(reached + thickness, 6)
        if bottom is None:
            raise InputError(f"{where} has no bottom or thickness; give one, also for the last layer")
        if bottom <= reached:
            raise InputError(
                f"{where} ends at {bottom:g} m, no deeper than the {reached:g} m above it; "
                "list one borehole top down, by the depths of its layers' bottoms"
            )
        if thickness is not None and abs(bottom - reached - thickness) > _ROUNDING:
            raise InputError(f"{where} from {reached:g} to {bottom:g} m is not {thickness:g} m thick; correct one")
        found.append(reached := bottom)
    return found


def _named(cells: list[Cell], row: int, found: Meanings, remarks: Remarks) -> dict[str, Any]:
    description = ", ".join(str(cells[c.position])[:400] for c in found.descriptions if cells[c.position] != "")
    label = str(cells[found.columns["id"].position]).removesuffix(".0") if "id" in found.columns else ""
    element = re.search("ИГЭ|ІГЕ", found.columns["id"].title.upper()) if label[:1].isdigit() else None
    name = f"{element[0] + '-' if element else ''}{label} {description}".strip()[:500]
    soil = soil_of(description or label[:400])
    if not soil:
        remarks.warnings.append(
            f'row {row + 1}: "{description[:60]}" does not tell one of the codes\' soils (sand needs its grade); '
            "add `soil` to the case"
        )
    elif re.search("заторф|органич|органіч|organic|peaty|просад|л[её]сс?ов|loess", description.casefold()):
        remarks.warnings.append(f"row {row + 1}: organic, loess or collapsible soil is read as plain {soil['soil']}")
    return ({"name": name} if name else {}) | soil


def _validate(layer: dict[str, Any], row: int) -> None:
    for key in ("c", "c_I"):
        cohesion = layer.get(key, 0)
        if layer.get("soil") != "rock" and (cohesion > _MAX_SOIL_COHESION or 0 < cohesion < 0.1):
            raise InputError(f"row {row + 1}: {key} = {cohesion:g} kPa is no soil's cohesion; correct it or its unit")
    try:
        Layer.from_dict(layer | {key: f"{layer[key]} kPa" for key in STATED if key in layer})
    except InputError as error:
        raise InputError(f"row {row + 1}: {error.message}") from None
