import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from anchorlog.errors import AnchorlogError
from anchorlog.units import parse_quantity


@pytest.mark.parametrize(
    ("kind", "typed", "value"),
    [
        ("force", "16kN", 16),
        ("force", " 17,2 KN ", 17.2),
        ("force", "1,600 kN", 1.6),
        ("force", "1000 kg", 9.80665),
        ("force", "1\u00a0000 kg", 9.80665),
        ("force", "1'000 kg", 9.80665),
        ("force", "1.600,5 daN", 16.005),
        ("force", "1,600.5 daN", 16.005),
        ("force", "1.000.000 N", 1000),
        ("force", "0.500 kg", 0.004903325),
        ("force", "1000lbf", 4.448222),
        ("force", "−3 kN", -3),
        ("force", "1.6e3 N", 1.6),
        ("length", "0.25in", 6.35),
        ("pressure", "0,5 kN/m²", 500),
        ("speed", "90 km/h", 25),
        ("acceleration", "10 % g", 10),
        ("acceleration", "0.980665 m/s^2", 10),
    ],
)
def test_quantities_as_people_type_them(kind, typed, value):
    assert parse_quantity(kind, typed) == pytest.approx(value)


@pytest.mark.parametrize(
    "typed", [1600, "1600", "1,600 kg", "3.500 lbf", "1.6.0 kN", "1 60 kg", "16 mm", "16 mN", "nan kN"]
)
def test_doubtful_forces_are_refused(typed):
    with pytest.raises(AnchorlogError, match=str(typed)):
        parse_quantity("force", typed)


@given(st.text() | st.from_regex(r"[-+0-9.,' e]{1,70}(kN|kg|N)?", fullmatch=True))
def test_any_text_gives_a_number_or_a_clear_error(text):
    try:
        value = parse_quantity("force", text)
    except AnchorlogError as error:
        assert len(str(error)) < 1000
    else:
        assert math.isfinite(value)
