"""`optarch.report` and the command, from end to end."""

import csv
import io
import json
import shlex
from html import unescape

import numpy as np
import openpyxl
import pytest

import optarch
from optarch.blocks.base import Block, BlockSpec
from optarch.kinds import registry
from optarch.review import explorer
from optarch.search.evolution import registry as optimisers
from tests.conftest import run_command
from tests.review.problems import EXAMPLES, HOSTILE, hostile, odd_problems, two_pools


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs the command on a problem, and gives its exit status, output and messages."""
    monkeypatch.chdir(tmp_path)

    def command(problem, *flags):
        (tmp_path / "p.json").write_text(json.dumps(problem))
        return run_command(capsys, "report", "p.json", *flags)

    return command


def page_data(page):
    return json.loads(page.split('id="data">')[1].split("</script>")[0])


@pytest.mark.filterwarnings("error::UserWarning:optarch.outputs")
@pytest.mark.parametrize("name", odd_problems())
def test_odd_problems_give_every_output(name, tmp_path):
    review = optarch.report(odd_problems()[name], draws=3)
    for suffix in ("html", "json", "xlsx", "csv"):
        review.save(tmp_path / f"review.{suffix}")
    document = json.loads((tmp_path / "review.json").read_text())
    assert (document["format"], document["status"]) == (1, review.status)
    assert (review.recommendation is None) == (name in ("infeasible", "never-works"))
    assert " nan" not in (tmp_path / "review.html").read_text(encoding="utf-8")
    assert review.plot().axes


def test_nothing_feasible_ends_in_status_1_and_a_page_with_what_comes_closest(run, tmp_path):
    status, _, told = run(odd_problems()["infeasible"], "--out", "r.html", "--out", "front.csv")
    page = unescape((tmp_path / "r.html").read_text(encoding="utf-8"))
    assert (status, told) == (1, "Wrote r.html\n")
    assert "Proved: no design is feasible" in page
    assert "a design exists if reliability >= 0.9999 is eased to 0.98990." in page
    assert page_data(page)["marks"][0]["key"] == "closest"


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--out", "nowhere/r.html"], "its folder does not exist"),
        (["--out", "r.docx"], "is unknown"),
        (["--out", "p.json"], "also an input"),
        (["--error-factor", "0.5"], "the error factor cannot be"),
        (["--error-factor", "nan"], "the error factor cannot be"),
        (["--draws", "-1"], "the number of draws cannot be"),
        (["--draws", "1000000000"], "too many"),
    ],
)
def test_bad_flags_are_refused_before_any_search(run, monkeypatch, flags, cause):
    monkeypatch.setattr("optarch.review.reporting.examine", None)
    status, printed, told = run(two_pools(), *flags)
    assert (status, printed) == (2, "")
    assert cause in told


def test_the_command_on_the_page_gives_the_same_page(run, tmp_path):
    run(two_pools(), "--constraint", "cost <= 7", "--seed", "4", "--draws", "5", "--out", "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    (tmp_path / "r.html").unlink()
    command = unescape(page.split('id="command">')[1].split("</pre>")[0])
    assert run(two_pools(), *shlex.split(command)[3:])[0] == 0
    assert (tmp_path / "r.html").read_text(encoding="utf-8") == page


def test_json_is_one_document_that_evaluate_reads(run, tmp_path):
    _, printed, _ = run(two_pools(), "--json", "--draws", "3")
    (tmp_path / "review.json").write_text(printed)
    again = optarch.evaluate(two_pools(), tmp_path / "review.json")
    assert again.designs[0].metrics == json.loads(printed)["designs"][0]["metrics"]


def test_hostile_names_stay_text_in_the_terminal_tables_and_plots(run, tmp_path):
    outputs = [flag for end in ("csv", "xlsx", "svg") for flag in ("--out", f"r.{end}")]
    status, printed, _ = run(hostile(), "--draws", "3", *outputs)
    assert status == 0
    assert all(f"x {name}" in printed for name in HOSTILE)
    header, *rows = csv.reader(io.StringIO((tmp_path / "r.csv").read_text(encoding="utf-8-sig")))
    assert {"'=1+1", "'=cost", "Насос", "<b>x"} <= set(header)
    assert not any(cell.startswith("=") for row in rows for cell in row)
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert {"summary", "front", "parts", "inputs", "importance", "tornado"} <= set(book.sheetnames)
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    assert set(HOSTILE) <= {cell.value for cell in book["importance"]["B"]}
    # As mathematics $a_$ could not be drawn at all.
    assert "$a_$: $a_$" in (tmp_path / "r.svg").read_text(encoding="utf-8")


class Relay(Block):
    """A kind that gives no more than it must."""

    spec_type, sizes, option_count = BlockSpec, (3,), 3

    def options(self):
        return np.arange(3)[:, None]

    def row(self, design):
        return [design["grade"]]

    def design(self, row):
        return {"grade": row[0]}

    def spend(self, rows):
        return rows.astype(float)

    def compute(self, rows, measure, totals):
        return 0.1 ** (1.0 + rows[:, 0])

    def items(self, row):
        return []


def test_a_plug_in_kind_gets_a_sound_page(monkeypatch):
    monkeypatch.setitem(registry._kinds, "relay", Relay)
    problem = two_pools()
    problem["blocks"]["own"] = {"kind": "relay"}
    review = optarch.report(problem, draws=5)
    grade = review.recommendation.design["own"]["grade"]
    own = review.importance.set_index("block").loc["own"]
    assert own.failure_probability == pytest.approx(-np.expm1(-(0.1 ** (1 + grade))))
    assert review.uncertainty["solves"] == 5
    assert page_data(review.html())["blocks"][-1]["name"] == "own"


@pytest.mark.parametrize("method", ["ga", "hybrid"])
def test_an_optimisers_answer_is_not_called_proved(method):
    review = optarch.report(EXAMPLES / "fyffe.yaml", method=method, budget=600, draws=2)
    assert (review.status, review.front.status) == ("feasible", "feasible")
    assert review.recommendation.design == review.front.designs[0].design
    assert not review.limits.proved.any()
    assert "not proved optimal" in review.html()
    assert "Proved optimal" not in review.html()


def test_a_metric_of_ones_own_is_reviewed_like_any_other():
    problem = optarch.load(
        two_pools(design={"a": {"unit": 3}, "b": {"unit": 1}}),
        metrics={"noise": lambda design: 1 / (3 - design["a"]["unit"])},
        objectives=["max reliability", "min noise"],
    )
    review = optarch.report(problem, draws=2)
    assert review.to_dict()["today"]["metrics"]["noise"] is None
    assert "has a metric that failed" in review.html()
    assert sorted(review.steps.noise) == [0.5, 1]


def test_ctrl_c_in_an_optimiser_ends_the_review(monkeypatch):
    def interrupted(run):
        run.evaluate(run.sample(5))
        raise KeyboardInterrupt

    monkeypatch.setitem(optimisers._methods, "mine", optimisers.Method("mine", interrupted))
    with pytest.raises(KeyboardInterrupt):
        optarch.report(EXAMPLES / "fyffe.yaml", method="mine")


def test_a_front_too_heavy_for_the_page_is_thinned_and_keeps_its_marked_designs(monkeypatch):
    monkeypatch.setattr(explorer, "MOST_BYTES", 100_000)
    review = optarch.report(EXAMPLES / "taboada-coit.yaml", draws=0)
    page = review.html()
    data = page_data(page)
    assert len(data["numbers"]) < 1000
    assert f"The chart holds {len(data['numbers'])} of them" in page
    knee = next(mark["index"] for mark in data["marks"] if mark["key"] == "knee")
    assert data["metrics"][1]["values"][knee] == review.knee.metrics["cost"]


def test_the_curves_reach_the_end_of_a_service_life():
    review = optarch.report(EXAMPLES / "maintenance-strategy.yaml", draws=0)
    curve = review.to_dict()["curves"]["recommended"]
    assert curve["time"][-1] == 87_600
    mean = np.trapezoid(curve["unavailability"], curve["time"]) / 87_600
    assert mean == pytest.approx(review.recommendation.metrics["unavailability"], rel=0.05)


def test_the_figure_marks_the_designs_and_the_limit():
    review = optarch.report(two_pools(design={"a": {"unit": 1}, "b": {"unit": 2}}), draws=0)
    front, tornado = review.plot().axes
    drawn = {each.get_label(): each.get_offsets().tolist() for each in front.collections}
    assert drawn["Recommended"] == [[6, pytest.approx(1 - 0.99 * 0.9999)]]
    assert drawn["Today's design"] == [[5, pytest.approx(1 - 0.9 * 0.9999)]]
    assert [(line.get_label(), line.get_xdata()[0]) for line in front.lines] == [("cost <= 6", 6)]
    labels = [label.get_text() for label in tornado.get_yticklabels()]
    assert labels == ["a: unit, failures", "b: unit, failures"]


@pytest.mark.parametrize(("name", "warned"), [("many-nines", True), ("cheapest", False)])
def test_a_figure_past_all_evidence_is_called_so(name, warned):
    summary = optarch.report(odd_problems()[name], draws=0).to_dict()["summary"]
    assert any(sentence.startswith("Past ten nines") for sentence in summary) == warned


def test_the_curves_end_at_the_designs_own_figure():
    review = optarch.report(EXAMPLES / "pump-station.yaml", draws=0)
    curve = review.to_dict()["curves"]["recommended"]
    assert curve["time"][-1] == 8760
    assert curve["unreliability"][-1] == pytest.approx(
        review.recommendation.metrics["unreliability"]
    )
