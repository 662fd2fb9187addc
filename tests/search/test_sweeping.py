import json
from pathlib import Path

import pytest

import optarch
from optarch.formulas.ranges import spread

FANS = {
    "parameters": {"mttr": "2 d", "most": 99},
    "blocks": {"fans": {"count": "1..4", "mtbf": "1 year", "mttr": "= mttr", "cost": 5}},
    "objectives": ["min cost"],
    "constraints": ["downtime <= 1 h /year", "cost <= most"],
}


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0..100h", ["0h", "50h", "100h"]),
        ("1..2 d, min(1, 2)", ["1 d", "1.5 d", "2 d", "min(1, 2)"]),
        ("1e-5..1e-3 /h", ["1e-05 /h", "0.0001 /h", "0.001 /h"]),
        ("98..99%", ["98%", "98.5%", "99%"]),
        ("12h..2d", ["0.5d", "1.25d", "2d"]),
        ("1h..3", ["1 h", "2 h", "3 h"]),
        ("1..3% /year", ["1% /year", "2% /year", "3% /year"]),
        ("0..1 step 0.4", ["0", "0.4", "0.8", "1"]),
        ("0..101", ["0", "50", "101"]),
        ("3..3", ["3"]),
    ],
)
def test_ranges(text, values):
    assert spread(text, 3) == values


@pytest.mark.parametrize(
    "text", ["5..1", "1 h..3 /h", "1,,2", "0..1 step 0", "0..1 step 1e-9", "a..b"]
)
def test_a_bad_range_is_refused(text):
    with pytest.raises(optarch.InputError):
        spread(text, 3)


def test_each_point_is_what_solve_gives_and_the_last_parameter_changes_fastest():
    found = optarch.sweep(FANS, {"most": [10, 20], "mttr": "30 min, 48, 20 d"})
    assert [tuple(p.set.values()) for p in found.points] == [
        (most, mttr) for most in (10, 20) for mttr in (0.5, 48, 480)
    ]
    for point in found.points:
        alone = optarch.solve(optarch.load(FANS, parameters=point.set))
        assert (point.result.status, point.result.rows.tolist()) == (
            alone.status,
            alone.rows.tolist(),
        )
    assert found.to_frame()["design"].fillna(0).tolist() == [1, 2, 0, 1, 2, 3]


def test_the_command_prints_and_writes(command):
    Path("fans.json").write_text(json.dumps(FANS))
    Path("two.json").write_text('{"fans": 2}')
    outcome = command("sweep", "fans.json", "--vary", "mttr=30min,1d,2d", "--out", "a.svg")
    assert "changes with mttr between 30min and 1d." in outcome.out
    assert Path("a.svg").stat().st_size > 5000
    flags = "--vary", "mttr=1..9d step 4", "--design", "two.json", "--json", "--out", "a.xlsx"
    points = command("sweep", "fans.json", *flags).json["points"]
    assert [(p["set"], p["designs"][0]["feasible"]) for p in points] == [
        ({"mttr": 24}, True),
        ({"mttr": 120}, False),
        ({"mttr": 216}, False),
    ]
    assert command("sweep", "fans.json", "--vary", "most=1,2").status == 1


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        (["mtr=1,2"], "'mttr'"),
        (["mttr"], "NAME="),
        (["mttr=1", "mttr=2"], "twice"),
        (["mttr=1 h,-1 h"], r"negative.*\(with mttr = -1 h\)"),
        (["mttr=1 /h"], "is a rate"),
    ],
)
def test_a_bad_sweep_is_refused(vary, words):
    with pytest.raises(optarch.InputError, match=words):
        optarch.sweep(FANS, vary)
