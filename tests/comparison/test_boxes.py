"""The boxes and budgets of a study, and the methods that users bring."""

import json

import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.spea2 import SPEA2

import optarch
from optarch import compare, generate
from tests.comparison.studies import FRONT, SERIES, timeless_runs


def test_each_box_and_budget_has_its_own_runs_ranks_and_caption(tmp_path):
    problems, both = [SERIES, generate("series", 3)], ["black", "grey"]
    study = compare(
        problems, ["pga", "random"], 2, [20, 50], box=both, out=tmp_path, figures="none"
    )
    runs, document = study.to_frame("runs"), study.to_dict()
    conditions = [(box, budget) for box in both for budget in (20, 50)]
    assert runs.groupby(["box", "budget"]).size().to_dict() == dict.fromkeys(conditions, 8)
    assert (runs["evaluations"] == runs["budget"]).all()
    assert set(runs[runs["box"] == "black"]["block_evaluations"]) == {0}
    assert set(runs[runs["box"] == "grey"]["block_evaluations"]) == {3 * 494, 4 * 494}
    assert [(each["box"], each["budget"]) for each in document["rankings"]] == conditions
    assert len(document["problems"]) == 2
    tables = (tmp_path / "table.md").read_text("utf-8")
    assert (tables.count("Black box"), tables.count("Grey box"), tables.count("## ")) == (6, 6, 12)
    manifest = json.loads((tmp_path / "manifest.json").read_text("utf-8"))
    assert (manifest["boxes"], manifest["budgets"]) == (both, [20, 50])
    assert "black box, 50 evaluations" in study.plot().axes[0].get_title("left")


def test_a_study_takes_a_further_box_and_budget(tmp_path):
    compare(SERIES, ["random"], 1, 20, out=tmp_path, figures="none")
    (first,) = timeless_runs(tmp_path)
    compare(SERIES, ["random"], 1, [20, 30], box="black", out=tmp_path, figures="none")
    runs = timeless_runs(tmp_path)
    assert [(run["box"], run["budget"]) for run in runs[:2]] == [("black", "20"), ("black", "30")]
    assert runs[2:] == [first]


def test_pymoos_algorithms_run_as_they_stand_here_and_in_workers(tmp_path):
    methods, folders = [NSGA2(pop_size=30), SPEA2(pop_size=30)], [tmp_path / "a", tmp_path / "b"]
    for jobs, folder in enumerate(folders, 1):
        compare([FRONT], methods, 2, 90, out=folder, figures="none", jobs=jobs)
    here, there = map(timeless_runs, folders)
    assert here == there
    assert {(run["method"], run["evaluations"]) for run in here} == {
        ("NSGA2", "90"),
        ("SPEA2", "90"),
    }
    with pytest.raises(optarch.InputError, match="'NSGA2' has other settings"):
        compare([FRONT], [NSGA2(pop_size=31)], 2, 90, out=folders[0])


def test_a_run_that_evaluates_nothing_fails():
    with pytest.warns(optarch.InputWarning, match="1 of 1 runs failed"):
        (run,) = compare(SERIES, [lambda run: None], 1, 20).table("runs")[1]
    assert (run.status, run.error.startswith("it evaluated no design")) == ("failed", True)


@pytest.mark.parametrize(
    ("keys", "told"), [({"box": "white"}, "black"), ({"budget": []}, "empty"), ({"box": 1}, "box")]
)
def test_a_wrong_box_or_budget_is_refused(keys, told):
    with pytest.raises(optarch.InputError, match=told):
        compare(SERIES, **keys)


def test_a_deceptive_problem_is_cheapest_with_every_dearest_vendor():
    problem = optarch.load(generate("deceptive", 6, seed=4))
    prices = problem.evaluate(problem.genome.genes(problem.system.options()))["price"]
    cheapest, dearest = (
        {name: {vendor: 1} for name in problem.spec.blocks} for vendor in ("v1", "v4")
    )
    trap, best = (
        optarch.evaluate(problem, d).designs[0].metrics["price"] for d in (cheapest, dearest)
    )
    assert prices.min() == best < trap
    near = [cheapest | {name: {f"v{n}": 1}} for name in cheapest for n in (2, 3, 4)]
    assert min(each.metrics["price"] for each in optarch.evaluate(problem, near).designs) > trap
