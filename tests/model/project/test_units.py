import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wla_model import InputError
from wla_model.project.units import QUANTITIES, format_number, parse_value, unit_of

PINT = pint.UnitRegistry()


@pytest.mark.parametrize(
    ("quantity", "typed", "given", "stored"),
    [
        ("flow", "2.5 MGD", "megagallon/day", "m**3/s"),
        ("flow", "2.5 cfs", "ft**3/s", "m**3/s"),
        ("flow", "2.5 gpm", "gallon/min", "m**3/s"),
        ("flow", "2.5 MLD", "megaliter/day", "m**3/s"),
        ("distance", "2.5 miles", "mile", "m"),
        ("length", "2.5 in", "inch", "m"),
        ("area", "2.5 ft²", "ft**2", "m**2"),
        ("wind", "2.5 mph", "mph", "m/s"),
        ("slope", "2.5 ft/mi", "ft/mile", ""),
        ("temperature", "2.5 °F", "degF", "degC"),
        ("load", "2.5 lb/day", "lb/day", "g/s"),
        ("areal_rate", "2.5 g/ft2/d", "g/ft**2/day", "g/m**2/day"),
        ("dispersion", "2.5 ft^2/s", "ft**2/s", "m**2/s"),
    ],
)
def test_typed_units_convert_as_pint_has_them(quantity, typed, given, stored):
    expected = PINT.Quantity(2.5, given).to(stored).magnitude
    assert parse_value(typed, quantity, unit_of(quantity)) == pytest.approx(expected, rel=1e-12)


@given(
    st.floats(-1e9, 1e9),
    st.sampled_from(sorted(QUANTITIES)),
    st.sampled_from(["si", "us"]),
    st.sampled_from(".,"),
)
def test_what_is_shown_reads_back(value, quantity, system, decimal):
    unit = unit_of(quantity, system)
    text = f"{format_number(unit.shown(value), 12, decimal)} {unit.symbol}"
    assert parse_value(text, quantity, unit, decimal) == pytest.approx(value, rel=1e-10, abs=1e-9)


@pytest.mark.parametrize("text", ["", "abc", "1,500", "nan", "1e999", "3 kg", "1.2.3"])
def test_what_could_be_misread_is_refused(text):
    with pytest.raises(InputError):
        parse_value(text, "flow", unit_of("flow"))
