import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pilefem.case.units import parse_quantity, unit_factor
from pilefem.errors import InputError


# The factors follow from g = 9.80665 m/s², 1 lb = 0.45359237 kg and 1 in = 25.4 mm.
@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("18 MPa", "kPa", 18e3),
        ("30GPa", "kPa", 3e7),
        ("5 N/mm2", "kPa", 5e3),
        ("12 MN/m²", "kPa", 12e3),
        ("5 kN·m⁻²", "kPa", 5),
        ("2 bar", "kPa", 200),
        ("40 mm", "m", 0.04),
        ("5 MN/m^4", "kN/m4", 5e3),
        ("5000 cm4", "m4", 5e-5),
        ("50 kN-m", "kN*m", 50),
        ("50 kNm", "kN*m", 50),
        ("36 h", "d", 1.5),
        ("30°", "deg", 30),
        ("0.5 rad", "deg", 28.647890),
        ("2 %", "", 0.02),
        ("120 tf", "kN", 1176.798),
        ("1.9 t/m3", "kN/m3", 18.632635),
        ("1.9 Mg/m3", "kN/m3", 18.632635),
        ("2 kgf/cm2", "kPa", 196.133),
        ("1 kip", "kN", 4.4482216),
        ("1 US ton", "kN", 8.8964432),
        ("1 psi", "kPa", 6.8947573),
        ("1 ksi", "kPa", 6894.7573),
        ("1 psf", "kPa", 0.047880259),
        ("1 ksf", "kPa", 47.880259),
        ("1 tsf", "kPa", 95.760518),
        ("1 pcf", "kN/m3", 0.15708746),
        ("1 pci", "kN/m3", 271.44714),
        ("1 kip-ft", "kN*m", 1.3558179),
        ("24 in", "m", 0.6096),
        ("50 ft", "m", 15.24),
        ("120 тс", "kN", 1176.798),
        ("18,5 кН/м3", "kN/m3", 18.5),
        ("18,5 кН/куб. м", "kN/m3", 18.5),
        ("2 кгс/кв.см", "kPa", 196.133),
        ("12 МПа", "kPa", 12e3),
        ("12 MПa", "kPa", 12e3),  # Latin M and a
        ("1,85 г/см³", "kN/m3", 18.1423025),
        ("500 тс/м⁴", "kN/m4", 4903.325),
        ("12 тс·м", "kN*m", 117.6798),
        ("5 м.", "m", 5),
        ("0,800 m", "m", 0.8),
        ("1,250 м", "m", 1.25),
        ("1\u00a0200,5 кН", "kN", 1200.5),
        ("1,200.5 kN", "kN", 1200.5),
        ("1.200,5 kN", "kN", 1200.5),
        ("1,200,000 N", "kN", 1200),
        ("−3 m", "m", -3),
        ("2,5e3 kPa", "kPa", 2500),
        ("32,5·10³ МПа", "kPa", 3.25e7),
        ("3 x 10^4 kPa", "kPa", 3e4),
        ("4×10⁻³ m", "m", 0.004),
        ("2·10¹¹ Pa", "kPa", 2e8),
    ],
)
def test_spellings(text, unit, value):
    assert parse_quantity(text, unit) == (pytest.approx(value, rel=1e-7), True)


def test_a_number_in_quotes_is_bare():
    assert parse_quantity("18,5", "kN/m3") == (18.5, False)


@pytest.mark.parametrize(
    ("text", "unit", "message"),
    [
        ("1,200 kN", "kN", "may mean 1200 or 1.200"),
        ("100 tons", "kN", "ambiguous"),
        ("18 kN", "kPa", "measures a force, but a stress"),
        ("18 furlongs", "m", "unknown unit"),
        ("10³ kPa", "kPa", "unknown unit"),
        ("3·104 kPa", "kPa", "unknown unit"),  # a power that lost its superscript
        ("5-7 m", "m", "unknown unit"),
        ("1 2 m", "m", "unknown unit"),
        ("1,2,3", "m", "not a number"),
        ("", "m", "not a number"),
        ("nan", "m", "not a number"),
    ],
)
def test_doubtful_text_is_refused(text, unit, message):
    with pytest.raises(InputError, match=message):
        parse_quantity(text, unit)


@given(st.floats(-1e9, 1e9), st.sampled_from([("кН", 1), ("МН", 1e3), ("тс", 9.80665)]), st.sampled_from(["", " "]))
def test_a_decimal_comma_reads_as_a_point(value, unit, gap):
    text = repr(value).replace(".", ",") + gap + unit[0]
    assert parse_quantity(text, "kN")[0] == pytest.approx(value * unit[1])


@given(*[st.sampled_from(["kPa", "МПа", "psi", "tsf", "кгс/см2", "N/mm²"])] * 3)
def test_factors_compose(a, b, c):
    assert unit_factor(a, b) * unit_factor(b, c) == pytest.approx(unit_factor(a, c))


@given(st.text("0123456789.,-e^/*· kNmмтс³%°", max_size=14))
def test_any_text_is_a_number_or_an_input_error(text):
    with contextlib.suppress(InputError):
        assert isinstance(parse_quantity(text, "kN")[0], float)
