import json
import math
import random

import numpy as np
import pytest

import optarch
from optarch.comparison.comparing import compare
from optarch.comparison.records import Proof, Run
from optarch.comparison.reference import Reference
from optarch.comparison.study import Subject, checkpoints
from tests.comparison.studies import FRONT, SERIES, climber, ladder, scripted

BOTH = ("max reliability", "min cost")
# Two rungs of each of two blocks: the last of both is over the limit, though neither alone is.
TIGHT = ladder((0.1, 0.01)) | {"constraints": ["cost <= 3"]}
TIGHT["blocks"] = dict.fromkeys("ab", TIGHT["blocks"]["unit"])


def rows(comparison):
    return {row.method: row for row in comparison.table("runs")[1]}


@pytest.mark.parametrize("unit", [1e-2, 1e-14])
def test_the_gap_is_relative_on_the_failure_side_at_any_nines(unit):
    problem = ladder((8 * unit, 3 * unit, 2 * unit, unit))
    runs = rows(compare(problem, [scripted("near", 0, 1), scripted("there", 1, 0, 2)], runs=1))
    near, there = runs["near"], runs["there"]
    assert (near.gap, near.hit, near.evaluations_to_target) == (0.5, False, None)
    assert (there.gap, there.hit, there.evaluations_to_target) == (0, True, 3)
    assert (near.metric, near.proved) == ("unreliability", True)
    assert near.reference == pytest.approx(2 * unit, rel=1e-12, abs=0)


def test_a_target_makes_a_near_miss_a_hit():
    near = rows(compare(ladder((8e-3, 3e-3, 2e-3)), [scripted("near", 0, 1)], 1, target="50%"))
    assert (near["near"].hit, near["near"].evaluations_to_target) == (True, 2)


def test_without_a_proof_the_best_known_is_labelled_so():
    methods = [scripted("low", 0), scripted("middle", 1)]
    comparison = compare(ladder(), methods, runs=1, proof_time=0)
    assert [(row.gap, row.proved) for row in rows(comparison).values()] == [(9, False), (0, False)]
    assert comparison.to_dict()["problems"][0]["reference"] == "best known"


def test_a_run_that_beats_a_proof_takes_its_label_away():
    subject = Subject("x", optarch.load(ladder()), "solve", 0)
    proof = Proof(problem="x", scores=[[0.2]], proved=True, time_limit=1)
    run = Run(problem="x", method="m", seed=0, budget=1, scores=[[0.1]], found_at=[1])
    assert Reference(subject, proof, []).proved
    assert Reference(subject, proof, [run]).label == "best known"


def test_runs_that_find_nothing_or_fail_count_as_worst():
    def greedy(run):
        run.evaluate(run.sizes - 1)

    def fussy(run):
        if run.request.seed == 1:
            raise ZeroDivisionError("no luck")
        run.evaluate(0 * run.sizes)

    with pytest.warns(optarch.InputWarning, match="1 of 6 runs failed"):
        comparison = compare(TIGHT, [greedy, fussy], runs=3)
    runs = comparison.to_frame("runs")
    assert runs["status"].tolist() == ["unknown"] * 3 + ["feasible", "failed", "feasible"]
    assert np.isinf(runs["gap"]).tolist() == [True] * 3 + [False, True, False]
    first, second = json.loads(json.dumps(comparison.to_dict(), allow_nan=False))["results"]
    assert (first["method"], first["runs"], first["feasible_rate"]) == ("fussy", 3, 2 / 3)
    assert (second["rank"], second["hit_rate"], second["median_gap"]) == (2, 0, None)
    assert any("seed 1: ZeroDivisionError: no luck" in note for note in comparison.notes)


def test_front_scores_match_a_sum_of_rectangles():
    # In nines and scaled, the front is (1, 0), (0.5, 0.5), (0, 1), in a box up to 1.1.
    methods = [scripted("ends", 0, 2), scripted("whole", 2, 0, 1), "exact"]
    runs = rows(compare(ladder(objectives=BOTH), methods, runs=1))
    ends, volume = runs["ends"], 1.1 * 0.1 + 0.1 * 1.0
    assert ends.hypervolume_ratio == pytest.approx(volume / (volume + 0.25))
    assert ends.gap == pytest.approx(1 - ends.hypervolume_ratio)
    assert (ends.igd_plus, ends.front_share) == pytest.approx((0.5 / 3, 2 / 3))
    assert (ends.hit, runs["whole"].evaluations_to_target, runs["exact"].hit) == (False, 3, True)
    assert (runs["whole"].hypervolume_ratio, runs["whole"].igd_plus) == (1, 0)


@pytest.mark.parametrize(
    "problem", [ladder((0.1, 0.01, 0), objectives=BOTH), ladder(limit=1, objectives=BOTH), ladder()]
)
def test_degenerate_fronts_are_scored(problem):
    (row,) = rows(compare(problem, ["random"], runs=1, task="front")).values()
    assert (row.hypervolume_ratio, row.igd_plus, row.front_share, row.hit) == (1, 0, 1, True)


def test_a_later_objective_must_match_for_a_hit():
    problem = ladder((0.1, 0.01, 0.001), objectives=["min weight", "max reliability"])
    problem["resources"] = ["cost", "weight"]
    for part in problem["blocks"]["unit"]["parts"]:
        part["weight"] = 1
    runs = rows(compare(problem, [scripted("low", 0), "exact"], runs=1, task="solve"))
    assert [(row.gap, row.hit) for row in runs.values()] == [(0, False), (0, True)]


@pytest.mark.parametrize("method", ["ga", "selfcga", "pymoo-ga"])
def test_a_run_is_what_solve_gives_under_that_seed(method):
    state = random.getstate()
    row = compare(SERIES, [method], runs=2, budget=600, seed=5).table("runs")[1][1]
    solved = optarch.solve(SERIES, method, seed=6, budget=600)
    assert (row.seed, row.evaluations) == (6, solved.evaluations)
    assert row.best == pytest.approx(solved.designs[0].metrics["unreliability"], rel=1e-12)
    assert random.getstate() == state


def test_a_front_run_is_what_front_gives_and_improves_with_time():
    comparison = compare(FRONT, ["selfcga"], runs=1, budget=1500)
    row, contest = rows(comparison)["selfcga"], comparison.contests[0]

    def points(result):
        return {(d.metrics["cost"], f"{d.metrics['unreliability']:.10e}") for d in result.designs}

    found, true = points(optarch.front(FRONT, "selfcga", 0, 1500)), points(optarch.front(FRONT))
    assert (row.front_size, row.front_share) == (len(found), len(found & true) / len(true))
    gaps = contest.reference.gaps(contest.runs["selfcga"][0], checkpoints(1500))
    assert (gaps[1:] <= gaps[:-1]).all()
    assert gaps[0] > gaps[-1] == row.gap


def test_a_metric_of_the_users_own_is_scored_against_the_best_known():
    metrics = {"kinds": lambda design: sum(map(len, design.values()))}
    problem = optarch.load(SERIES, constraints=["kinds <= 5"], metrics=metrics)
    summary = compare(problem, ["hybrid", climber()], runs=2, budget=300).to_frame()
    assert not summary["proved"].any()
    assert summary["hit_rate"].max() > 0
    with pytest.raises(optarch.InputError, match="exact cannot use a metric"):
        compare(problem, ["exact"])


def test_a_problem_with_no_feasible_design_is_said_to_have_none():
    comparison = compare(ladder(limit=0.5), ["random", "exact"], runs=1)
    assert comparison.contests[0].reference.label == "no design is feasible (proved)"
    assert [row.gap for row in rows(comparison).values()] == [math.inf] * 2
    assert not comparison.found_any
