import json

import pytest

import optarch
from tests.conftest import run_command

PROBLEM = """\
name: "[red]Насосы"
mission_time: 100 h
blocks:
  "[b]pumps": {count: 1..2, parts: [{name: "<b>x", mtbf: 400 h, mttr: 20 h, cost: 1}]}
objectives: [max reliability]
"""


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pumps.yaml").write_text(PROBLEM, encoding="utf-8")

    def run(*arguments, command=("simulate", "--runs", "5000")):
        return run_command(capsys, *command, "pumps.yaml", *arguments)

    return run


def test_json_is_the_library_result(run):
    status, out, err = run("--seed", "4", "--json")
    document = json.loads(out)
    assert (status, len(err.splitlines()), document["format"]) == (0, 1, 1)
    with pytest.warns(optarch.InputWarning, match="mission_repair") as warned:
        assert document == optarch.simulate("pumps.yaml", seed=4, runs=5000).to_dict()
    assert err == f"warning: {warned[0].message}\n"
    assert {"mean", "low", "high", "formula"} <= set(document["estimates"]["reliability"])


def test_the_summary_names_the_design_and_keeps_text_as_text(run):
    status, out, _ = run()
    assert status == 0
    assert out.startswith("[red]Насосы\nThe best design that solve finds")
    for words in ("[b]pumps: 2 x <b>x", "0.951071", "of 5,000 runs failed. The formula is inside"):
        assert words in out


def test_an_earlier_result_gives_the_design(run, tmp_path):
    run("--constraint", "cost <= 1", "--out", "best.json", command=["solve"])
    _, out, _ = run("--design", "best.json", "--objective", "min unavailability")
    assert "The design given" in out
    assert "0.952381" in out


def test_with_no_feasible_design_the_status_is_1(run):
    status, out, _ = run("--constraint", "cost <= 0.5")
    assert status == 1
    assert "No feasible design" in out
    assert json.loads(run("--constraint", "cost <= 0.5", "--json")[1])["estimates"] == {}


def test_bad_input_has_status_2(run):
    status, out, err = run("--fix-spread", "-1")
    assert (status, out) == (2, "")
    assert "the spread of fixes cannot be -1" in err
