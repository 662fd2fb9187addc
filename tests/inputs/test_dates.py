from datetime import datetime

import pytest

from optarch.inputs.dates import parse_dates
from optarch.inputs.errors import InputError, Place


def parse(*texts, order=None):
    return parse_dates(texts, order, lambda index: Place("log.csv", index + 2))


@pytest.mark.parametrize(
    "text",
    [
        "2025-03-14 15:04",
        "2025-03-14T15:04:00.000Z",
        "2025-03-14T15:04:00+03:00",
        "2025-03-14 15:04:00 -0500",
        "2025/3/14 15:04 UTC",
        "20250314 15:04",
        "14.03.2025 15:04:00",
        "3/14/2025, 3:04 p.m.",
        "14/Mar/25 3:04 PM",
        "Friday, March 14th, 2025 at 3:04pm",
        "Fri, 14 Mar 2025 15:04:00 GMT",
        "Fri Mar 14 15:04:00 2025 +0100",
        "15:04 14-03-2025",
    ],
)
def test_spellings(text):
    assert parse(text) == [datetime(2025, 3, 14, 15, 4)]


def test_noon_and_midnight():
    assert [at.hour for at in parse("2025-01-02 12:05 AM", "2025-01-02 12:05 PM")] == [0, 12]


def test_time_zones_come_to_one_clock():
    late, early = parse("2025-03-14T09:00:00Z", "2025-03-14 10:00 +03:00")
    assert (early.hour, late.hour) == (10, 12)


def test_one_clear_date_settles_the_column():
    assert parse("03/04/2025", "25/04/2025")[0] == datetime(2025, 4, 3)
    assert parse("03/04/2025", "04/25/2025")[0] == datetime(2025, 3, 4)
    assert parse("03/04/25", "28/04/25")[0] == datetime(2025, 4, 3)
    assert parse("25-04-03", "25-04-28")[0] == datetime(2025, 4, 3)
    assert parse("01/01/2025", "02/02/2025")[1] == datetime(2025, 2, 2)


def test_an_ambiguous_column_is_asked_about():
    with pytest.raises(InputError, match=r"line 3.*3 April 2025 or 4 March 2025.*--date-order"):
        parse("02.02.2025", "03.04.2025")
    assert parse("03.04.2025", order="mdy") == [datetime(2025, 3, 4)]


@pytest.mark.parametrize(
    "text",
    [
        "",
        "soon",
        "2025-02-30",
        "2025-03-14 25:00",
        "0025-03-14",
        "March 2025",
        "04/25/2025",
        "²-1-1",
    ],
)
def test_what_is_no_date_or_in_another_order_is_refused(text):
    with pytest.raises(InputError, match=r"line 3.*not a date"):
        parse("25/04/2025", text)
