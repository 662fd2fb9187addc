"""One error for one quantity, and the design that holds at a confidence."""

import json
import math
from statistics import NormalDist

import numpy as np
import pytest

import optarch
from optarch.search.doubt import choosing, confident
from optarch.search.doubt.draws import Draws
from optarch.search.doubt.sampling import deviates
from optarch.search.doubt.sources import sources_of
from tests.conftest import run_command
from tests.review.problems import EXAMPLES

Z95 = NormalDist().inv_cdf(0.95)


def problem(blocks, limit=1e-6, **top):
    goals = {"objectives": ["min cost"], "constraints": [f"unavailability <= {limit}"]}
    return {"blocks": blocks, **goals, **top}


def disks(rate, count="1..6", cost=10, **more):
    return {"count": count, "failure_rate": rate, "mttr": 10, "cost": cost, **more}


def chain(*rates):
    steps = [[k, k + 1, rate] for k, rate in enumerate(rates)]
    repairs = [[k + 1, k, 0.1] for k in range(len(rates))]
    return {"kind": "markov", "transitions": steps + repairs, "down": [len(rates)], "cost": 1}


def groups(blocks, **top):
    found = sources_of(optarch.load(problem(blocks, **top)))
    return [
        each.parameter or sorted(".".join(map(str, at[1:])) for at in each.places) for each in found
    ]


def test_data_behind_a_parameter_with_an_error_takes_no_default_of_its_own():
    parameters = {"afr": {"value": "1e-4 /h", "error_factor": 5}, "hot": "= 2 * afr"}
    parameters["fix"] = {"value": "9 h", "error_factor": 2}
    blocks = {
        "direct": disks("= afr"),
        "derived": disks("= hot"),
        "by_record": disks("= grade.rate"),
        "own_too": disks("= afr", error_factor=2),
        "repair_only": disks(3e-4) | {"mttr": "= fix"},
    }
    decide = {"grade": {"low": {"rate": "1e-3 /h"}, "high": {"rate": "= hot"}}}
    found = groups(blocks, parameters=parameters, decide=decide)
    assert found == ["afr", "fix", ["own_too"], ["repair_only"]]


def test_a_rate_that_is_a_plain_parameter_is_one_quantity_and_a_multiplier_is_not():
    blocks = {"a": disks("= rate"), "b": disks("= 3 * rate")}
    blocks |= {"c": disks("= heat * 1e-4 /h"), "d": disks("= heat * 7e-4 /h")}
    assert groups(blocks, parameters={"rate": "1e-4 /h", "heat": 2}) == [["a", "b"], ["c"], ["d"]]


def test_lone_units_are_one_product_if_they_are_alike_and_have_a_price():
    blocks = {"a": disks(1e-4), "b": disks(1e-4), "dearer": disks(1e-4, cost=11)}
    blocks |= {"x": disks(1e-4, cost=0), "y": disks(1e-4, cost=0)}
    assert groups(blocks) == [["a", "b"], ["dearer"], ["x"], ["y"]]


def test_chains_with_a_rate_in_common_share_their_error():
    options = {"one": chain(1e-4), "three": chain(3e-4, 2e-4)}
    blocks = {"pick": {"kind": "choice", "options": options}, "same": chain(2e-4)}
    assert groups(blocks | {"other": chain(7e-4)}) == [
        ["pick.options.one", "pick.options.three", "same"],
        ["other"],
    ]


def test_the_better_chain_stays_the_best_when_their_one_rate_is_wrong():
    assert (
        optarch.report(EXAMPLES / "failover-chain.yaml", draws=60).uncertainty["stays_best"] > 0.9
    )


@pytest.mark.parametrize("confidence", [0.2, 0.5, 0.9, "99%"])
def test_one_uncertain_rate_gives_the_design_for_its_quantile(confidence):
    keys = problem({"a": disks("= rate", "1..15")})
    keys["parameters"] = {"rate": {"value": "2e-3 /h", "error_factor": 10}}
    result = optarch.solve(keys, confidence=confidence)

    def chance(count):
        down = 1e-6 ** (1 / count)
        return NormalDist().cdf(Z95 * math.log10(down / (1 - down) / 2e-2))

    wanted = 0.99 if confidence == "99%" else confidence
    count = next(count for count in range(1, 16) if chance(count) >= wanted)
    (design,) = result.designs
    assert (result.status, design.design) == ("optimal", {"a": count})
    assert design.confidence == pytest.approx(chance(count), abs=2e-3)
    assert design.metrics == optarch.evaluate(keys, design.design).designs[0].metrics


@pytest.fixture
def few_draws(monkeypatch):
    monkeypatch.setattr(confident, "LEAST_DRAWS", 200)


def random_series(seed):
    rng = np.random.default_rng(seed)
    blocks = {
        f"b{k}": disks(f"= {x:.2f} * rate" if k % 2 else x * 1e-3, "1..5", int(cost), weight=1 + k)
        for k, (x, cost) in enumerate(
            zip(rng.uniform(0.3, 3, 4), rng.uniform(5, 60, 4), strict=True)
        )
    }
    keys = problem(blocks, 10 ** -rng.uniform(3, 5), resources=["cost", "weight"])
    keys["constraints"].append(f"weight <= {rng.integers(30, 50)}")
    return keys | {"parameters": {"rate": {"value": "1e-3 /h", "error_factor": 4}}}


@pytest.mark.parametrize("seed", range(5))
def test_branch_and_bound_agrees_with_every_design_tried(seed, monkeypatch, few_draws):
    keys = random_series(seed)
    listed = optarch.solve(keys, confidence=0.85, seed=seed)
    monkeypatch.setattr(choosing, "LISTED_FIRST", 0)
    monkeypatch.setattr(choosing.Choice, "_levels", lambda *_: {})
    branched = optarch.solve(keys, confidence=0.85, seed=seed)
    assert branched.status == listed.status
    assert [each.metrics["cost"] for each in branched.designs] == [
        each.metrics["cost"] for each in listed.designs
    ]


def test_a_search_that_could_not_try_all_does_not_say_optimal(monkeypatch, few_draws):
    keys = random_series(0) | {"works": "b0 and b1 and (b2 or b3)"}
    proved = optarch.solve(keys, confidence=0.8)
    monkeypatch.setattr(choosing, "LISTED_FIRST", 0)
    assert optarch.solve(keys, confidence=0.8).designs[0].design == proved.designs[0].design
    monkeypatch.setattr(choosing, "MOST_LISTED", 0)
    found = optarch.solve(keys, confidence=0.8)
    assert (proved.status, found.status) == ("optimal", "feasible")
    assert found.designs[0].metrics["cost"] >= proved.designs[0].metrics["cost"]


@pytest.mark.parametrize("need", [2, "= 1 if rate < 2e-3 /h else 3"])
def test_interpolated_draws_are_the_solved_ones_even_past_a_step(need):
    keys = random_series(1)
    keys["blocks"]["b1"] |= {"need": need, "count": "3..5"}
    loaded = optarch.load(keys)
    sources, rows = sources_of(loaded), loaded.genome.rows(loaded.sample(5))
    normal = deviates(60, len(sources), np.random.default_rng(0))
    quick, exact = (Draws(loaded, sources, normal, exact).of(rows) for exact in (False, True))
    assert quick.values == pytest.approx(exact.values, rel=5e-3, abs=0)


def test_an_uncertain_limit_is_drawn_too():
    blocks = {"a": disks(1e-3, "1..9", error_factor=1)}
    goals = {"objectives": ["max availability"], "constraints": ["cost <= budget"]}
    keys = {"blocks": blocks, "parameters": {"budget": {"value": 70, "error_factor": 2}}, **goals}
    assert optarch.solve(keys, confidence=0.95).designs[0].design == {"a": 3}


def test_a_confidence_that_no_design_reaches_tells_the_best_share():
    result = optarch.solve(problem({"a": disks(1e-4, "1..2")}), confidence=0.9)
    assert result.status == "infeasible"
    assert "The surest of those tried does in 50." in result.notes[0]


def test_limits_on_certain_figures_leave_the_answer_as_it_is():
    keys = {
        "blocks": {"a": disks(1e-3)},
        "objectives": "max availability",
        "constraints": "cost <= 35",
    }
    (design,) = optarch.solve(keys, confidence=0.9).designs
    assert (design.design, design.confidence) == ({"a": 3}, 1)


@pytest.mark.parametrize("confidence", [0, 1, "90", "high", True, math.nan])
def test_a_bad_confidence_is_refused(confidence):
    with pytest.raises(optarch.InputError, match="the confidence cannot be"):
        optarch.solve(problem({"a": disks(1e-3)}), confidence=confidence)


def test_the_command_and_the_review_name_the_same_design(tmp_path, capsys):
    (path := tmp_path / "p.json").write_text(json.dumps(problem({"a": disks(9e-4)})))
    _, printed, _ = run_command(capsys, "solve", str(path), "--confidence", "90%", "--json")
    (design,) = json.loads(printed)["designs"]
    document = optarch.report(path).to_dict()
    assert document["designs"][0]["design"] == {"a": 3}
    assert document["confident"]["design"] == design["design"] == {"a": 4}
    assert document["confident"]["confidence"] == pytest.approx(design["confidence"], abs=2e-3)
