import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import optarch
from tests.conftest import run_command
from tests.growth.reference import LOGS

EXAMPLE = Path(__file__).parents[2] / "problems" / "testing-or-redundancy.yaml"


@pytest.fixture
def run(capsys):
    def run(*arguments):
        return run_command(capsys, "fit", *arguments)

    return run


def test_json_is_the_library_result(run):
    status, out, err = run(LOGS / "ntds.csv", "--end", "260", "--model", "goel-okumoto", "--json")
    assert status == 0
    assert err.endswith(
        "(26 rows used, 0 skipped): 'interval' as the time between failures in h.\n"
    )
    assert (
        json.loads(out) == optarch.fit(LOGS / "ntds.csv", end=260, models="goel-okumoto").to_dict()
    )


def test_the_summary_gives_the_trend_first_and_plain_words(run):
    status, out, _ = run(
        LOGS / "sys3.csv", "--end", "77537", "--unit", "s", "--target-intensity", "1e-5"
    )
    assert status == 0
    assert out.startswith("Read ")
    assert "\n38 failures in 77,537 s.\nTrend: reliability is growing" in out
    for words in (
        "no faults left",
        "not strictly comparable",
        "reach 1e-05 /s",
        "Best by AIC: musa",
    ):
        assert words in out


def test_with_no_fit_the_constant_rate_stands_in_and_the_status_is_1(run, tmp_path):
    (tmp_path / "worse.csv").write_text("count\n1\n4\n9\n16\n")
    status, out, _ = run(tmp_path / "worse.csv", "--out", tmp_path / "fits.csv")
    assert status == 1
    assert "no finite estimate" in out
    assert "constant rate, 7.5 /h" in out
    assert pd.read_csv(tmp_path / "fits.csv").set_index("model").intensity.dropna().to_dict() == {
        "constant-rate": 7.5
    }


def test_each_kind_of_output(run, tmp_path):
    outs = [f"--out={tmp_path}/fits.{suffix}" for suffix in ("csv", "xlsx", "json", "svg")]
    _, out, _ = run(LOGS / "ntds.csv", "--model", "musa-okumoto", "--json", *outs)
    (found,) = json.loads(out)["fits"]
    assert (tmp_path / "fits.json").read_text() == out
    assert pd.read_csv(tmp_path / "fits.csv").aic[0] == pytest.approx(found["aic"])
    forecast = pd.read_excel(tmp_path / "fits.xlsx", "forecast")
    assert list(forecast.high) == found["forecast"]["high"]
    assert "<svg" in (tmp_path / "fits.svg").read_text()


def test_bad_outputs_are_refused_and_the_log_is_kept(run, tmp_path):
    log = tmp_path / "log.csv"
    log.write_text("interval\n1\n2\n9\n")
    for path, words in [(log, "also an input"), (tmp_path / "fits.doc", "suffix")]:
        status, out, err = run(log, "--out", path)
        assert (status, out) == (2, "")
        assert words in err
    assert log.read_text() == "interval\n1\n2\n9\n"


def test_in_the_example_testing_and_a_second_version_each_win_at_some_budget():
    def best(budget):
        problem = optarch.load(EXAMPLE, constraints=[f"cost <= {budget}"])
        ((option, design),) = (
            optarch.solve(problem).to_dict()["designs"][0]["design"]["autopilot"].items()
        )
        return option, len(design["versions"])

    assert [best(170), best(200), best(300)] == [
        ("test-1600-h", 1),
        ("release-now", 2),
        ("test-800-h", 2),
    ]


def test_a_failure_log_in_a_problem_does_not_load_scipy():
    code = f"import optarch, sys; optarch.load({str(EXAMPLE)!r}); print('scipy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
