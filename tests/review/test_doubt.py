"""The tornado chart and the uncertainty study, against closed forms."""

import math
import random
from statistics import NormalDist

import numpy as np
import pytest

import optarch
from optarch.review import effort
from tests.review.problems import EXAMPLES, pool, two_pools

SIGMA = math.log(3) / NormalDist().inv_cdf(0.95)


def rivals(**other):
    """One of two units at one price; the first fails half as often."""
    parts = [
        {"name": "good", "failure_probability": 1e-6},
        {"name": "other", "failure_probability": 2e-6, **other},
    ]
    return two_pools(blocks={"a": {"count": 1, "parts": parts}}, constraints=[])


def test_the_tornado_is_the_formula_with_one_figure_changed():
    blocks = {
        "pair": pool(2, failure_rate=1e-3, mttr=10, error_factor=10),
        "lone": pool(1, availability=0.9999),
    }
    blocks["lone"]["parts"].append({"name": "unused", "availability": 0.5})
    problem = {"blocks": blocks, "objectives": ["max availability"]}
    found = optarch.report(problem, draws=0).tornado

    def down(odds=0.01, lone=0.9999):
        return 1 - (1 - (odds / (1 + odds)) ** 2) * lone

    assert found[["unit", "figure", "factor"]].to_numpy().tolist() == [
        ["pair: unit", "failures", 10],
        ["pair: unit", "repair time", 3],
        ["lone: unit", "failures", 3],
    ]
    assert found.low.tolist() == pytest.approx(
        [down(1e-3), down(0.01 / 3), down(lone=0.9999 ** (1 / 3))]
    )
    assert found.high.tolist() == pytest.approx([down(0.1), down(0.03), down(lone=0.9999**3)])


def test_the_interval_and_the_chance_to_keep_a_limit_are_the_lognormal_ones():
    blocks = {"a": pool(2, failure_probability=1e-6)}
    problem = two_pools(blocks=blocks, constraints=["unreliability <= 4e-12"])
    found = optarch.report(problem).uncertainty
    (interval,) = found["intervals"]
    ends = [interval[key] for key in ("low", "median", "high")]
    assert ends == pytest.approx([1e-12 / 9, 1e-12, 9e-12], rel=2e-3, abs=0)
    chance = NormalDist().cdf(math.log(2) / SIGMA)
    assert found["constraints"] == {"unreliability <= 4e-12": pytest.approx(chance, abs=2e-3)}
    assert found["feasible"] == {"recommended": pytest.approx(chance, abs=2e-3)}


def test_a_study_of_several_blocks_agrees_with_plain_sampling():
    log_losses = -np.log([0.9, 0.99]) * np.random.default_rng(0).lognormal(0, SIGMA, (100_000, 2))
    counts = np.array([(2, 2), (1, 1), (2, 1), (3, 1), (1, 2)])  # all that cost 6 or less
    downs = 1 - np.prod(1 - (1 - np.exp(-log_losses[:, None])) ** counts, axis=2)
    review = optarch.report(two_pools(constraints=["cost <= 6", "reliability >= 0.98"]), draws=400)
    assert review.recommendation.design == {"a": {"unit": 2}, "b": {"unit": 2}}
    found, own = review.uncertainty, downs[:, 0]
    ends = [found["intervals"][0][key] for key in ("low", "median", "high")]
    assert ends == pytest.approx(np.quantile(own, [0.05, 0.5, 0.95]), rel=0.1)
    assert found["feasible"]["recommended"] == pytest.approx(np.mean(own <= 0.02), abs=0.02)
    stays = (downs.argmin(axis=1) == 0) & (own <= 0.02)
    assert found["stays_best"] == pytest.approx(stays.mean(), abs=0.04)


def test_one_product_in_two_blocks_has_one_error_and_two_products_have_two():
    def spread(second):
        blocks = {"a": pool(1, "x", reliability=0.999), "b": pool(1, second, reliability=0.999)}
        found = optarch.report(two_pools(blocks=blocks, constraints=[]), draws=300).uncertainty
        return found["intervals"][0]["high"] / found["intervals"][0]["low"]

    assert spread("x") == pytest.approx(9, rel=0.02)
    assert spread("y") < 6


def test_rates_fitted_to_one_log_err_together():
    review = optarch.report(EXAMPLES / "testing-or-redundancy.yaml", draws=40)
    assert review.uncertainty["stays_best"] > 0.9


@pytest.mark.parametrize(("other", "sigma"), [({}, 2**0.5 * SIGMA), ({"error_factor": 1}, SIGMA)])
def test_how_often_it_stays_the_best(other, sigma):
    found = optarch.report(rivals(**other), draws=300).uncertainty
    assert found["solves"] == 300
    assert found["stays_best"] == pytest.approx(NormalDist().cdf(math.log(2) / sigma), abs=0.04)


def test_a_design_that_breaks_a_limit_in_a_draw_is_not_the_best_in_it():
    blocks = {"a": pool("1..2", failure_probability=1e-3, cost=1)}
    problem = two_pools(
        blocks=blocks, objectives=["min cost"], constraints=["unreliability <= 1e-3"]
    )
    assert optarch.report(problem, draws=40).uncertainty["stays_best"] == 0.5


def test_certain_data_is_not_sampled():
    review = optarch.report(two_pools(), error_factor=1)
    assert review.uncertainty is None
    assert review.tornado.empty
    assert "no failure data with an error factor above 1" in review.html()


def test_one_seed_gives_one_page_and_leaves_global_random_state_alone():
    before = random.getstate(), np.random.get_state()[1].tolist()  # noqa: NPY002
    first, again, other = (optarch.report(two_pools(), seed=s, draws=20) for s in (1, 1, 2))
    assert first.html() == again.html()
    assert first.uncertainty != other.uncertainty
    assert before == (random.getstate(), np.random.get_state()[1].tolist())  # noqa: NPY002


def test_a_study_shrinks_with_the_effort_and_says_when_it_is_left_out(monkeypatch):
    assert optarch.report(two_pools()).uncertainty["draws"] == 1000
    monkeypatch.setattr(effort, "STUDY", 10_000)
    assert optarch.report(two_pools()).uncertainty["draws"] == 30
    monkeypatch.setattr(effort, "STUDY", 1)
    review = optarch.report(two_pools())
    assert review.uncertainty is None
    assert "left out for its size" in review.html()
