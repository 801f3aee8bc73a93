"""Text that could be read as another number, or in another unit, than its writer meant."""

import io

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pilefem import InputError, Layer
from pilefem.case import parse_case
from pilefem.case.text import decode
from pilefem.case.units import unit_factor
from pilefem.measurements.cells import numeral, tidy
from pilefem.measurements.layer_table.reader import read_layers
from tests.hard_input.samples import AGS, CASE, GEF, LAYERS, READERS, RECORD

BASE = parse_case(CASE)


@pytest.fixture
def read(tmp_path):
    def read(reader, content):
        (path := tmp_path / "file").write_bytes(content.encode() if isinstance(content, str) else content)
        return READERS.get(reader, reader)(path)

    return read


@pytest.mark.parametrize(
    ("text", "per_day"),
    [
        *((text, 8.64e-5) for text in ("1e-7 cm/s", "10⁻⁷ см/с", "1·10^-7 см/c", "1e-9 m s-1", "1e-9 m/sec")),
        *((text, 0.5) for text in ("0,5 м/сут", "0,5 м/сут.", "0.5 м/сутки", "0,5 м/добу", "50 cm/d")),
        ("36.525 м/рік", 0.1),
        ("1 мм/годину", 0.024),
    ],
)
def test_permeability(text, per_day):
    assert BASE.replace({"layers.0.permeability": text}).layers[0].permeability == pytest.approx(per_day)


def test_a_bare_permeability_in_metres_a_second_is_questioned():
    with pytest.raises(InputError, match=r'write "1e-09 m/s"'):
        Layer(bottom=1, permeability=1e-9)


@pytest.mark.parametrize(
    "change",
    [
        {"layers.0.permeability": "3 м/год"},
        {"test.hold_times": ["1 Год."]},
        {"stages": [{"action": "wait", "duration": "1 гoд"}]},  # with a Latin o
    ],
)
def test_an_hour_or_a_year_is_refused_in_a_case(change):
    with pytest.raises(InputError, match="a year in Russian and an hour in Ukrainian"):
        BASE.replace(change)


@pytest.mark.parametrize(
    ("header", "is_hours"),
    [
        ("Навантаження (кН),Тривалість (год),Осідання (мм)", True),
        ('Load (kN),"Час, год",Settlement (mm)', True),
        ("Нагрузка (кН),Время (год),Осадка (мм)", False),
        ("Load (kN),Time (год),Settlement (mm)", False),
    ],
)
def test_the_headers_of_a_record_settle_an_hour(read, header, is_hours):
    test = read("record", header + RECORD[RECORD.index("\n") :])
    assert test.readings.load[-1] == 1000
    if is_hours:
        assert test.readings.held[-1] == pytest.approx(60 / 24)
    else:
        assert any("times are not used" in warning and "year in Russian" in warning for warning in test.warnings)


def test_a_table_of_cases_gives_its_headers_unit_to_every_bare_number(read):
    (column,) = read("cases", "layers.0.permeability (cm/s)\n2·10⁻⁵\n2e-5\n0.01728 m/day\n")
    found = [BASE.replace({"layers.0.permeability": given}).layers[0].permeability for given in column]
    assert found == pytest.approx([2e-7 * 86400] * 3)


def test_a_table_of_cases_keeps_the_unit_of_a_key_that_has_no_fixed_one(read):
    text = "calibration.parameters.0.prior (MPa);group.grid.nx (pcs)\n12;2\n300 kPa;3\n"
    assert read("cases", text) == [["12.0 MPa", "300.0 kPa"], [2, 3]]


def test_a_unit_of_no_size():
    with pytest.raises(InputError, match="cannot be a unit"):
        unit_factor("m", "g9 g9 g9 g9 g9 g9 g9 g9 g9")


@pytest.mark.parametrize(("given", "index"), [(17, 17), ("17 %", 17), ("150 %", 150)])
def test_the_plasticity_index_is_in_per_cent(given, index):
    assert BASE.replace({"layers.0.plasticity_index": given}).layers[0].plasticity_index == index


@given(st.integers(0, 999), st.sampled_from(["", ".", ",5"]), st.sampled_from("⁰¹²³⁴⁹"))
def test_a_footnote_is_not_one_more_digit(whole, decimals, footnote):
    assert numeral(tidy(f"{whole}{decimals}{footnote}")) is None


def test_a_raised_zero_is_a_degree_sign(read):
    assert read(read_layers, LAYERS.replace(",20,15", ",5⁰,15")).layers[0]["phi"] == 5


@pytest.mark.parametrize("text", ["Café", "Böschung Süd", "kN/m²", "Łódź, 20°", "Осадка, м"])
@pytest.mark.parametrize("stray", [b"\xb0", b"\xff", b"\xe9"])
def test_utf8_with_a_stray_byte_is_not_a_code_page(text, stray):
    with pytest.raises(InputError, match=r"not utf-8 text \(near line 2\)"):
        decode(f"{text}\n".encode() + b"a" + stray + b"b")


@pytest.mark.parametrize("text", ["Відлік, Рівень, Сіль", "ВІД, м", "Ні;Ці;Пісок", "тип сваи"])
def test_a_code_page_with_chance_utf8_stays_one(text):
    assert decode(text.encode("cp1251")) == (text, "cp1251")


@pytest.mark.parametrize(
    ("reader", "rows"),
    [
        ("layers", [["Soil", "Bottom, m", "E, MPa"], ["loam", 6, "#DIV/0!"], ["clay", 20, 15]]),
        ("cases", [["pile.toe_depth", "pile.width"], [8, "#DIV/0!"], [9, 0.4]]),
    ],
)
def test_a_spreadsheets_error_does_not_become_a_default(read, reader, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(content := io.BytesIO())
    with pytest.raises(InputError, match=r'row 2.*"#DIV/0!"'):
        read(reader, content.getvalue())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GEF.replace("4, kPa, pore", "3, kPa, pore"), "row 5: column 3 is described twice"),
        (GEF.replace(";54;", ";5_4;", 1), '"5_4" is not a number'),
        (GEF.replace(";9.5;", ";1e308;", 1), "beyond the limit of 150 MPa"),
        (AGS.replace('"SCPT_FRES"', '"SCPT_RES"'), "SCPT_RES is given twice"),
        (AGS + '"HEADING","LOCA_ID","SCPT_DPTH","SCPT_QT"', "one HEADING row"),
    ],
    ids=lambda value: value[:8],
)
def test_a_sounding_that_contradicts_itself(read, text, message):
    with pytest.raises(InputError, match=message):
        read("sounding", text)
