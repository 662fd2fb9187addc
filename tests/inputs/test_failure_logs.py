from datetime import datetime

import pytest
from openpyxl import Workbook

from optarch.inputs.errors import InputError, InputWarning
from optarch.inputs.logs.reading import read_failure_log

pytestmark = pytest.mark.filterwarnings("ignore:.*unused columns")

TRACKER = """Key,Summary,Created,Resolved
A-3,"Crash, again",05/Mar/25 6:00 PM,07/Mar/25 1:00 PM
A-1,Crash,03/Mar/25 9:00 AM,
A-2,Hang,03/Mar/25 9:00 AM,04/Mar/25 1:00 PM
"""


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        path = tmp_path / "log.csv"
        path.write_text(text, encoding="utf-8")
        return read_failure_log(path, **options)

    return read


@pytest.mark.parametrize(
    ("text", "options", "unit"),
    [
        ("interval\n1.5\n0\n2.5\n", {}, "h"),
        ("Time between failures (CPU s)\n1,5\n0\n2,5\n", {}, "s"),
        ("time\n1.5\n1.5\n4\n", {"unit": "days"}, "d"),
        ("time_min\n4\n1.5\n1.5\n", {"unit": "min"}, "min"),
        ("FN,IF,FT\n1,1.5,1.5\n2,0,1.5\n3,2.5,4\n", {}, "h"),
        ("interval\n90 min\n0 s\n2:30:00\n", {}, "h"),
        ("interval\n1.5 d\n0 d\n2.5 d\n", {}, "d"),
        ("1.5\n1.5\n4\n", {"column": "time"}, "h"),
        ("time\n1.5\n0\n2.5\n", {"column": "interval"}, "h"),
        ("id,days\n1,1.5\n2,0\n3,2.5\n", {"column": "interval=Days"}, "d"),
    ],
)
def test_failure_times(read, text, options, unit):
    log = read(text, **options)
    assert (list(log.times), log.counts, log.end, log.unit) == ([1.5, 1.5, 4], None, 4, unit)


@pytest.mark.parametrize(
    ("text", "options", "ends", "unit"),
    [
        ("count\n5\n0\n2\n", {}, [1, 2, 3], "h"),
        ("failures per week\n5\n0\n2\n", {}, [1, 2, 3], "week"),
        ("count;time (d)\n0;0\n5;2\n0;3\n2;7\n", {}, [2, 3, 7], "d"),
        ("interval,count\n2,5\n1,0\n4,2\n", {}, [2, 3, 7], "h"),
        ("week,defects\n23,5\n24,0\n25,2\n", {}, [1, 2, 3], "week"),
        ("month,count\nJan,5\nFeb,0\nMar,2\n", {}, [1, 2, 3], "month"),
        ("hours,count\n8,5\n16,0\n24,2\n", {}, [8, 16, 24], "h"),
        ("T,CFC\n1,5\n2,5\n3,7\n", {}, [1, 2, 3], "h"),
        ("2,5\n3,0\n7,2\n", {"column": "count"}, [2, 3, 7], "h"),
        ("date,count\n2025-03-05,2\n2025-03-04,0\n2025-03-03,5\n", {}, [24, 48, 72], "h"),
        ("date,count\n2025-03-03,5\n2025-03-10,0\n2025-03-17,2\n", {"unit": "d"}, [7, 14, 21], "d"),
        ("date\n" + "2025-03-05\n" * 2 + "2025-03-03\n" * 5, {"unit": "d"}, [1, 2, 3], "d"),
    ],
)
def test_counts(read, text, options, ends, unit):
    log = read(text, **options)
    assert (list(log.times), list(log.counts), log.unit) == (ends, [5, 0, 2], unit)


def test_a_row_of_totals_is_no_period(read):
    with pytest.warns(InputWarning, match="line 4.*totals"):
        assert read("month,count\nJan,5\nFeb,2\nTotal,7\n").failures == 7


def test_an_empty_row_among_counts_is_pointed_out(read):
    with pytest.warns(InputWarning, match="line 3.*write 0"):
        assert read("count\n5\n\n2\n").end == 2


def test_dates_that_have_lost_their_format(read):
    log = read("date\n45664.75\n2025-01-06 06:00\n")
    assert list(log.times) == [6, 42]


def test_a_tracker_export_in_any_order(read):
    log = read(TRACKER)
    assert (list(log.times), log.end) == ([9, 9, 66], 66)
    log = read(TRACKER, start="2025-03-01", end="2025-03-06")
    assert (list(log.times), log.end) == ([57, 57, 114], 144)
    assert read(TRACKER, end="2025-03-06 06:00").end == 78
    assert read(TRACKER, end="10 d").end == 240


def test_a_time_of_day_beside_the_date(read):
    log = read("Date,Time\n03/04/2025,18:00\n02/04/2025,06:00\n", date_order="dmy")
    assert list(log.times) == [6, 42]


def test_dates_in_a_workbook(tmp_path):
    book = Workbook()
    for row in (["Opened"], [datetime(2025, 4, 3, 18)], [datetime(2025, 4, 2, 6)]):
        book.active.append(row)
    book.save(tmp_path / "log.xlsx")
    assert list(read_failure_log(tmp_path / "log.xlsx").times) == [6, 42]


def test_a_mistyped_year_is_pointed_out(read):
    assert "mistyped year" in read("date\n2025-03-03\n2025-03-09\n2052-03-11\n").notes[1]


def test_an_end_at_the_rounded_sum_of_the_intervals_is_no_tail(read):
    log = read("interval\n0.1\n0.2\n", end=0.3)
    assert log.end == log.times[-1]


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("1\n2\n5\n", {}, "--column"),
        ("x\n1\n2\n5\n", {}, "--column"),
        ("a,b\n1,2\n", {}, "none of the columns 'a', 'b'"),
        ("a,b\n1,2\n", {"column": "b"}, "time=b"),
        ("interval\n1\n", {"column": "intervall"}, "Did you mean 'interval'"),
        ("opened,created\n2025-01-02,2025-01-03\n", {}, "'opened', 'created'"),
        ("interval\n", {}, "no rows"),
        ("interval\n0\n0\n", {}, "covers no time"),
        ("interval\n1\n-2\n", {}, "line 3.*negative"),
        ("interval\n1\nn/a\n", {}, "line 3.*not a number"),
        ("interval\n1\n1e999\n", {}, "line 3.*out of range"),
        ("interval\n1\n2 kg\n", {}, "line 3.*not a time"),
        ("interval\n1\n2 min\n", {}, "line 2.*no unit"),
        ("time\n1\n5\n3\n", {}, "line 4.*--column interval"),
        ("time (s)\n1\n", {"unit": "h"}, "it is in s"),
        ("time (cycles)\n1\n", {}, "'cycles'.*--unit"),
        ("time\n1\n9\n", {"end": 5}, "5 h, is before the last row, at 9 h"),
        ("time\n1\n9\n", {"start": "2025-01-01"}, "log of dates"),
        ("count\n1\n2.5\n", {}, "line 3.*not a count"),
        ("count\n1\n1e30\n", {}, "line 3.*limit"),
        ("time,count\n1,4\n1,2\n", {}, "line 3.*no length"),
        ("time,failures\n5,1\n9,2\n20,3\n45,4\n", {}, "running total"),
        ("date\n03/04/2025\n05/04/2025\n", {}, "line 2.*ambiguous"),
        ("id,date\n1,2025-03-04\n2,\n", {}, "line 3.*not a date"),
        ("date\n2025-03-04\n", {"start": "2025-03-05"}, "after the first failure"),
    ],
)
def test_refusals(read, text, options, words):
    with pytest.raises(InputError, match=f"log.csv.*{words}"):
        read(text, **options)
