from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optarch.inputs.errors import InputError
from optarch.inputs.quantities import (
    hours_per,
    parse_count,
    parse_number,
    parse_probability,
    parse_rate,
    parse_time,
)


@pytest.mark.parametrize(
    ("parse", "value", "expected"),
    [
        (parse_number, " -1.5E3 ", -1500),
        (parse_number, np.int64(3), 3),
        (parse_number, np.float64(0.25), 0.25),
        (parse_time, 8, 8),
        (parse_time, "8h", 8),
        (parse_time, "50 000\xa0Hrs.", 50_000),
        (parse_time, "480 min", 8),
        (parse_time, "1800 s", 0.5),
        (parse_time, "36 ms", 1e-5),
        (parse_time, "2 d", 48),
        (parse_time, "2 year", 17_520),
        (parse_rate, 2e-5, 2e-5),
        (parse_rate, "2e-5/h", 2e-5),
        (parse_rate, "2 1/h", 2),
        (parse_rate, "2 h^-1", 2),
        (parse_rate, "500 FIT", 5e-7),
        (parse_rate, "20 FPMH", 2e-5),
        (parse_rate, "20 per million hours", 2e-5),
        (parse_rate, "20 /10^6 h", 2e-5),
        (parse_rate, "1/2000 h", 5e-4),
        (parse_rate, "2 %/1000 h", 2e-5),
        (parse_rate, "876 /year", 0.1),
        (parse_rate, "1e6 /s", 3.6e9),
    ],
)
def test_quantities_come_in_hours(parse, value, expected):
    assert parse(value) == pytest.approx(expected, rel=1e-15, abs=0)


def test_a_unit_alone():
    assert hours_per("Minutes") == 1 / 60
    with pytest.raises(InputError, match="'m' is not a unit of time"):
        hours_per("m")


@pytest.mark.parametrize(
    ("value", "down"),
    [
        (0.999999999999, 1e-12),
        ("0." + "9" * 60, 1e-60),
        ("99.9%", 0.001),
        ("99." + "9" * 48 + " %", 1e-50),
        (1, 0),
        (1e-300, 1),
    ],
)
def test_no_nine_is_lost(value, down):
    assert parse_probability(value).down == down


@settings(derandomize=True, database=None)
@given(st.text("0199999", min_size=1, max_size=30))
def test_both_sides_of_a_probability_are_correctly_rounded(digits):
    exact = Fraction(f"0.{digits}")
    assert parse_probability(f"0.{digits}") == (float(exact), float(1 - exact))


@pytest.mark.parametrize(
    ("value", "expected"),
    [(3, (3, 3)), (3.0, (3, 3)), ("1..8", (1, 8)), ("0 – 10000", (0, 10_000)), ("2 to 4", (2, 4))],
)
def test_counts(value, expected):
    assert parse_count(value) == expected


@pytest.mark.parametrize(
    "parse", [parse_number, parse_time, parse_rate, parse_probability, parse_count]
)
@pytest.mark.parametrize(
    "value",
    [
        True,
        None,
        [],
        {},
        "",
        "nan",
        float("nan"),
        float("inf"),
        "1e999",
        "1 2",
        pytest.param(10**5000, id="huge"),
    ],
)
def test_what_is_no_quantity_is_refused(parse, value):
    with pytest.raises(InputError):
        parse(value)


@pytest.mark.parametrize(
    ("parse", "value", "said"),
    [
        (parse_time, "3 /h", "a rate, not a time"),
        (parse_time, "5 parsecs", "'5 parsecs' is not in a unit of time"),
        (parse_time, "-1 h", "negative"),
        (parse_time, "12,000 h", "comma"),
        (parse_time, "1e308 year", "too large"),
        (parse_rate, "3 h", "a time, not a rate"),
        (parse_probability, 1.2, "1.2 does not"),
        (parse_probability, 99.9, "write 99.9%"),
        (parse_probability, "1." + "0" * 30 + "1", "does not"),
        (parse_probability, "0,9", "comma"),
        (parse_count, 1.8, "not a count"),
        (parse_count, -1, "not a count"),
        (parse_count, "8..1", "Write 1..8"),
        (parse_count, "1..10001", "limit of 10,000"),
    ],
)
def test_refusals_name_the_cause(parse, value, said):
    with pytest.raises(InputError, match=said):
        parse(value)
