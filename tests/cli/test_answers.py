"""What evaluate, solve and front print and write."""

import csv
import json
import re
from pathlib import Path

import openpyxl
import pytest

from optarch.search import searching

COMPUTER = "problems/control-computer.yaml"


def test_a_design_reads_in_words_with_its_shares_nines_and_slack(command):
    printed = " ".join(command("solve", COMPUTER).out.split())
    for words in (
        "Proved optimal",
        "3 x fast",
        "recovery block: ada, c, model 56% 380 (21%)",
        "5.9 nines, 33.3 s down a year",
        "cost <= 1800 met: 5 to spare",
    ):
        assert words in printed


def test_what_is_not_proved_is_not_called_so(command):
    printed = command("solve", "problems/fyffe.yaml", "--method", "ga", "--budget", 2000).out
    assert "not proved optimal (ga, 2,000 evaluations, seed 0" in printed


def test_a_long_front_is_sampled_and_its_neighbours_are_told_apart(command):
    printed = command("front", COMPUTER).out
    figures = re.findall(r"^ ?\d+ +(0\.\d+)", printed, re.MULTILINE)
    assert len(set(figures)) == len(figures) == 20
    assert "20 of 64 designs" in printed


def test_json_is_alone_on_standard_output_and_can_be_evaluated_again(command):
    front = command("front", COMPUTER, "--json", "--out", "front.json")
    assert front.json == json.loads(Path("front.json").read_text())
    again = command("evaluate", COMPUTER, "--design", "front.json", "--json").json
    for first, second in zip(front.json["designs"], again["designs"], strict=True):
        assert second["design"] == first["design"]
        assert second["metrics"] == pytest.approx(first["metrics"], rel=1e-12, abs=0)


def test_every_kind_of_output(command):
    magic = {"png": b"\x89PNG", "pdf": b"%PDF", "svg": b"<?xml", "xlsx": b"PK", "csv": b""}
    flags = [flag for suffix in magic for flag in ("--out", f"front.{suffix}")]
    designs = command("front", COMPUTER, "--json", *flags).json["designs"]
    assert all(Path(f"front.{end}").read_bytes().startswith(start) for end, start in magic.items())
    with Path("front.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    downs = [design["metrics"]["unavailability"] for design in designs]
    assert [float(row["unavailability"]) for row in rows] == downs
    header, *parts = openpyxl.load_workbook("front.xlsx")["parts"].values
    for number, design in enumerate(designs, start=1):
        bought = sum(part[header.index("cost")] for part in parts if part[0] == number)
        assert bought == design["metrics"]["cost"]


@pytest.mark.parametrize("out", ["no/such/folder.csv", "mine.json"])
def test_an_output_is_checked_before_the_search(command, monkeypatch, out):
    problem = {"blocks": {"a": {"parts": [{"name": "x", "reliability": 0.9}]}}}
    Path("mine.json").write_text(text := json.dumps(problem | {"objectives": ["max reliability"]}))
    monkeypatch.setattr(searching, "solve", lambda *a, **k: pytest.fail("the search began"))
    outcome = command("solve", "mine.json", "--out", out)
    assert outcome.status == 2
    assert str(Path(out)) in outcome.err
    assert Path("mine.json").read_text() == text


def test_an_infeasible_problem_gets_limits_that_work_when_typed_in(command):
    limits = ["cost <= 500", "availability >= 0.999999"]
    Path("earlier.csv").write_text("kept")
    flags = [flag for limit in limits for flag in ("--constraint", limit)]
    outcome = command("solve", COMPUTER, *flags, "--out", "earlier.csv")
    assert outcome.status == 1
    assert "comes closest" in outcome.out
    assert Path("earlier.csv").read_text() == "kept"
    for limit in limits:
        needed = re.search(rf"{limit} +(\w+ [<>]= [\d.]+)", outcome.out)[1]
        assert command("solve", COMPUTER, *flags, "--constraint", needed).status == 0


def test_evaluating_an_infeasible_design_is_no_failure(command):
    outcome = command("evaluate", COMPUTER, "--constraint", "cost <= 1000")
    assert outcome.status == 0
    assert "broken by 240" in outcome.out


def test_curves_are_printed_and_written(command):
    flags = ["--at", "0,1d,1year", "--out", "curves.csv", "--out", "curves.svg"]
    outcome = command("evaluate", "problems/pump-station.yaml", *flags)
    assert re.search(r"time +R\(t\) +A\(t\)\n +0 h +1 +1\n", outcome.out)
    with Path("curves.csv").open(encoding="utf-8-sig", newline="") as file:
        assert [float(row["time (h)"]) for row in csv.DictReader(file)] == [0, 24, 8760]
    assert "hours from new" in Path("curves.svg").read_text(encoding="utf-8")


def test_names_stay_text(command):
    names = ["[red]", "=1+1", "$a_$", "<b>x", "Насос", "\x1b[2J"]
    blocks = {
        name: {"count": "1..2", "parts": [{"name": name, "reliability": 0.9, "cost": 1}]}
        for name in names[:-1]
    }
    problem = {"name": names[-1], "blocks": blocks, "objectives": ["max reliability"]}
    Path("odd.json").write_text(json.dumps(problem))
    outcome = command("solve", "odd.json", "--out", "odd.csv", "--out", "odd.svg")
    assert outcome.status == 0
    assert all(f"2 x {name}" in outcome.out for name in names[:-1])
    assert "\x1b" not in outcome.out
    assert ",'=1+1," in Path("odd.csv").read_text(encoding="utf-8-sig")
    assert "$a_$" in Path("odd.svg").read_text(encoding="utf-8")
