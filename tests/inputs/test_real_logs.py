"""Failure logs in the forms that trackers, spreadsheets and papers give them."""

import logging
from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from optarch.inputs.errors import InputError
from optarch.inputs.logs.reading import read_failure_log
from tests.inputs.files import notices, write

COUNTS = [9, 7, 4, 5, 1]


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        with notices() as read.told:
            return read_failure_log(write(tmp_path, "log.csv", text), **options)

    return read


def table(header, *columns):
    rows = (";".join(map(str, row)) for row in zip(*columns, strict=True))
    return "\n".join([header, *rows])


@pytest.mark.parametrize(
    "header",
    [
        *("fault", "Failure", "Defects found", "No. of bugs", "# Defects", "New issues", "Crashes"),
        *("FaultCount", "num_errors", "Detected faults", "Число отказов", "Найдено ошибок"),
        *("Number of defects detected", "Incidents", "bug count", "Кол-во дефектов", "NumFaults"),
        *("Found", "Reported"),
    ],
)
def test_names_of_counts(read, header):
    log = read(table(f"time;{header}", range(1, 6), COUNTS))
    assert (list(log.times), list(log.counts)) == ([1, 2, 3, 4, 5], COUNTS)


@pytest.mark.parametrize("header", ["Cum. defects", "Defects (cumulative)", "Faults to date"])
def test_names_of_running_totals_also_newest_first(read, header):
    text = table(f"Week;{header}", range(5, 0, -1), np.cumsum(COUNTS)[::-1])
    assert list(read(text).counts) == COUNTS


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Failure", range(1, 6)),
        ("Failure No", [3, 4, 7, 8, 9]),
        ("fault", ["disk", "fan", "disk", "cpu", "fan"]),
        ("Error", [404, 500, 404, 503, 500]),
        ("Bug", [10231, 10250, 10244, 10300, 10301]),
        ("failure", [1] * 5),
        ("Status", ["New", "Started", "Suspended", "Done", "Started"]),
    ],
)
def test_what_describes_one_failure_is_no_count(read, header, cells):
    log = read(table(f"time;{header}", [3, 9, 14, 26, 31], cells))
    assert (log.counts, log.failures) == (None, 5)


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("CPU Hours", "h"),
        ("Test days", "d"),
        ("Effort (min)", "min"),
        ("Hours tested", "h"),
        ("Effort (month)", "month"),
    ],
)
@pytest.mark.parametrize("step", [1, -1])
def test_a_rising_time_ends_the_periods_even_beside_weeks(read, header, unit, step):
    ends = [50, 90, 160, 200, 310]
    log = read(table(f"Week;{header};Defects", range(1, 6)[::step], ends[::step], COUNTS[::step]))
    assert (list(log.times), list(log.counts), log.unit) == (ends, COUNTS, unit)


def test_an_unknown_rising_column_is_asked_about_and_each_cure_works(read):
    text = table("Effort;Defects", [50, 90, 160, 200, 310], COUNTS)
    with pytest.raises(InputError, match=r"'time=Effort'.*'cumulative=Effort'.*--column count"):
        read(text)
    assert (read(text, column="time=Effort").end, read(text, column="count").end) == (310, 5)
    assert read(text, column="time=Effort").failures == sum(COUNTS)
    assert read(text, column="cumulative=Effort").failures == 310
    log = read(text.replace("Defects", "x"), column="time=Effort,count=x")
    assert (log.end, list(log.counts)) == (310, COUNTS)


@pytest.mark.parametrize(
    ("header", "labels", "unit"),
    [
        ("Week", "23 24 25 27 28", "week"),
        ("Week", "23.0 24.0 25.0 27.0 2.8E+01", "week"),
        ("Monat", "11.2024 12.2024 01.2025 03.2025 04.2025", "month"),
        ("Month;Day", "12;30 12;31 1;1 1;3 1;4", "d"),
        ("Year;Month;Day", "2024;2;28 2024;2;29 2024;3;1 2024;3;3 2024;3;4", "d"),
        ("KW", "51 52 1 3 4", "week"),
        ("Test week", "W03 W04 W05 W07 W08", "week"),
        ("Period", "2020-W52 2020-W53 2021-W01 2021-W03 2021-W04", "week"),
        ("x", "2025W03 2025W04 2025W05 2025W07 2025W08", "week"),
        ("Неделя", "51/2024 52/2024 01/2025 03/2025 04/2025", "week"),
        ("YearWeek", "202451 202452 202501 202503 202504", "week"),
        ("time", "202451 202452 202501 202503 202504", "week"),
        ("Month", "202411 202412 202501 202503 202504", "month"),
        ("Period", "202411 202412 202501 202503 202504", "month"),
        ("Date", "2024-11 2024-12 2025-01 2025-03 2025-04", "month"),
        ("Month", "Nov-24 Dec-24 Jan-25 Mar-25 Apr-25", "month"),
        ("Месяц", "ноябрь декабрь январь март апрель", "month"),
        ("Year;Week", "2024;51 2024;52 2025;1 2025;3 2025;4", "week"),
        ("Month;Year", "Nov;2024 Dec;2024 Jan;2025 Mar;2025 Apr;2025", "month"),
        ("year;month", "2024;11 2024;12 2025;1 2025;3 2025;4", "month"),
        ("Year", "2019 2020 2021 2023 2024", "year"),
        ("Sprint", "11 12 13 15 16", "h"),
    ],
)
@pytest.mark.parametrize("step", [1, -1])
def test_labels_of_periods(read, header, labels, unit, step):
    log = read(table(f"{header};Defects", labels.split()[::step], COUNTS[::step]))
    assert (list(log.counts), log.end, log.unit) == ([9, 7, 4, 0, 5, 1], 6, unit)


def test_quarters_and_numbers_that_end_their_periods(read):
    log = read("Quarter,bugs\nQ4 2024,5\nQ1 2025,3\nQ3 2025,1")
    assert (list(log.times), list(log.counts), log.unit) == ([3, 6, 9, 12], [5, 3, 0, 1], "month")
    assert list(read("Week,bugs\n4,5\n8,3\n12,1").times) == [4, 8, 12]
    assert list(read("Day,bugs\n5,5\n10,3\n20,1").times) == [5, 10, 20]


@pytest.mark.parametrize(
    ("dates", "ends"),
    [
        ("01-03 01-10 01-16 01-24 01-31", [7, 13, 21, 28, 35]),
        ("01-03 01-10 01-20 01-24 01-31", [7, 17, 21, 28, 35]),
        ("01-03 01-10 01-16 01-24 02-07", [7, 13, 21, 28, 35, 42]),
        ("01-01 02-03 03-03 04-01 05-02", [33, 61, 90, 121, 121 + 730 / 24]),
    ],
)
def test_nearly_regular_dates_are_periods(read, dates, ends):
    log = read(table("Date;Defects", [f"2025-{day}" for day in dates.split()], COUNTS), unit="d")
    assert list(log.times) == pytest.approx(ends)
    assert [count for count in log.counts if count] == COUNTS


@pytest.mark.parametrize(
    "text",
    [
        "time,event\n3,repair\n9,repair\n20,end",
        "time,event\n100,Start\n103,failure\n109,failure\n120,End of test",
        "time,Type\n20,END\n9,F\n3,F",
        "interval,note\n3,\n6,disk\n11,end of observation",
        "time,status\n3,1\n9,1\n20,0",
        "time,failure\n3,1\n9,1\n20,0",
        "time,censored\n3,no\n9,no\n20,yes",
        "time,state\n3,F\n9,F\n20,S",
        "время,событие\n3,отказ\n9,отказ\n20,конец испытаний",
        "date,event\n2025-03-01 02:00,test started\n2025-03-01 05:00,crash\n"
        "2025-03-01 11:00,crash\n2025-03-01 22:00,stop",
    ],
)
def test_a_start_or_an_end_sets_the_span(read, text):
    log = read(text)
    assert [*log.times, log.end] == pytest.approx([3, 9, 20])


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Time", "1736218800|1736240400"),
        ("timestamp", "1736218800000|1736240400000"),
        ("time (s)", "1736218800.0|1736240400.0"),
        ("Created", "Tue Jan 07 2025 03:00:00 GMT+0100 (CET)|Tue Jan 07 2025 11:00:00 GMT+0300"),
        ("Created", "Tue Jan 07 03:00:00 UTC 2025|07/Jan/2025:09:00:00 +0000"),
        ("Дата", "7 января 2025 г. 3:00|20250107T090000"),
    ],
)
def test_dates_of_programs(read, header, cells):
    assert list(read(table(f"id;{header}", "ab", cells.split("|"))).times) == pytest.approx([3, 9])


def test_a_full_row_is_data_whatever_it_starts_with(read):
    rows = ["# of rows is wrong,3", "# checked by QA", "// breaks,9"]
    assert read("\n".join(["summary,time", "crash,1", *rows])).failures == 3
    assert read("time,id\n1,7\n# 2,8\n3,9").failures == 2
    assert "comments, on lines 3" in read.told[0]


def test_a_row_of_a_tracker_is_not_its_header(read):
    rows = ["Crash,Bug,07/Jan/25 3:00 AM", "Software error,Defect,08/Jan/25 3:00 AM"]
    assert list(read("\n".join(["Summary,Type,Created", *rows])).times) == [3, 27]


def test_an_empty_cell_of_one_column_is_told_of(read):
    assert read('interval\n5\n# a pause\n3\n""\n2\n').failures == 3
    (told,) = read.told
    assert "an empty cell is skipped, on line 5;" in told


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("unit,hours\n1,400\n1,690\n1,880", "'time=hours'.*'cumulative=hours'"),
        (table("time;y", range(1, 6), COUNTS), "evenly spaced.*'count=y'"),
        (table("Test hours;Defects", [8, 6, 9, 8, 7], COUNTS), "'interval=Test hours'"),
        ("unit,hours,event\n1,400,failure\n1,690,bug found", "line 1.*'time=hours'"),
        (
            table("Date;Total", [f"2025-03-{d:02}" for d in (1, 8, 15, 22, 29)], COUNTS),
            "'count=Total'",
        ),
        ("Date,Defects\n2025-03-01,4\n2025-03-02,\n2025-03-03,", "line 3.*empty"),
        ("Day,bugs\n30,4\n31,2\n1,5", "new month"),
        ("time,event\n3,end\n9,repair\n20,end", "line 2.*other rows are later"),
        ("Week,bugs\n2025-W03,4\n2025-W61,1", "line 3.*no week of a year"),
        ("Week,bugs\n3,4\n4,2\nlater,1", "line 4.*names no period"),
        ("Week,bugs\n1,4\n2,2\n3,5\n1,1\n2,0", "line 5.*earlier row"),
        ("Week,bugs\n1,4\n51,2\n2,5\n52,1", "new year"),
    ],
)
def test_what_is_ambiguous_is_refused(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_the_note_says_how_the_log_was_read(read, caplog):
    with caplog.at_level(logging.INFO, "optarch.tables"):
        read("Week,Defects\n23,5\n25,2\nTotal,7")
    assert caplog.messages[0].endswith(
        "log.csv (2 rows used, 1 skipped): 'Week' as labels of periods of 1 week, with no "
        "failures in the 1 missing; 'Defects' as failures per period."
    )


@pytest.mark.parametrize(
    ("data", "options"),
    [
        ([1.5, 0.5, 7], {}),
        (np.array([1.5, 2, 9]), {"column": "time"}),
        (iter((1.5, 0.5, 7)), {"column": "interval"}),
        ({"time": [1.5, 2, 9]}, {}),
        ([{"TBF": 1.5}, {"TBF": 0.5}, {"TBF": 7}], {}),
        (pd.Series([1.5, 0.5, 7], name="interval"), {}),
        (pd.DataFrame({"id": list("abc"), "time": pd.to_timedelta([90, 120, 540], "min")}), {}),
        ([datetime(2025, 1, 1, 1, 30), datetime(2025, 1, 1, 2), datetime(2025, 1, 1, 9)], {}),
        (np.array(["2025-01-01T01:30", "2025-01-01T02", "2025-01-01T09"], "datetime64[ns]"), {}),
    ],
)
def test_data_in_memory(data, options):
    with notices():
        assert list(read_failure_log(data, **options).times) == pytest.approx([1.5, 2, 9])


def test_counts_in_memory():
    months = pd.Series(COUNTS, pd.period_range("2024-11", periods=5, freq="M"))
    weeks = pd.DataFrame({"Week": range(3, 8), "Defects": COUNTS}).set_index("Week")
    pairs = np.c_[1:6, COUNTS]
    for data, column, unit in [
        (months, None, "month"),
        (weeks, None, "week"),
        (pairs, "count", "h"),
    ]:
        log = read_failure_log(data, column=column)
        assert (list(log.counts), log.end, log.unit) == (COUNTS, 5, unit)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (COUNTS, "column"),
        ([], "empty"),
        (3, "this int"),
        (None, "this NoneType"),
        ({"time": [1], "count": [1, 2]}, "differ in length"),
        ({"time": [1, "soon"]}, "line 3.*not a number"),
    ],
)
def test_bad_data_in_memory(data, words):
    with pytest.raises(InputError, match=words):
        read_failure_log(data)
