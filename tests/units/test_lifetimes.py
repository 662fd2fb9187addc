"""Lifetimes, against mpmath and against simulation."""

import math

import mpmath as mp
import numpy as np
import pytest

import optarch
from optarch import Unit
from optarch.measures.probabilities import Availability, Reliability
from optarch.testing import check_blocks
from optarch.units.gamma import Gamma
from optarch.units.renewal import failure_counts
from optarch.units.weibull import Weibull
from tests.kinds.single import figures, near, problem_of, refusal

LAWS = {
    "weibull": ({"shape": 2.5, "scale": 100}, lambda t: mp.exp(-((t / 100) ** 2.5))),
    "lognormal": ({"median": 100, "sigma": 0.5}, lambda t: mp.ncdf(-2 * mp.log(t / 100))),
    "gamma": ({"shape": 0.5, "scale": 100}, lambda t: mp.erfc(mp.sqrt(t / 100))),
}
WEAR = {"weibull": LAWS["weibull"][0], "mttr": 5}
PROGRAM = {
    "modules": {"main": {"size": 999, "run_length": 100, "next": {"main": 1}}},
    "exposure": 1e-3,
    "speed": 2e4,
    "recovery_time": 1,
    "recovery_deadline": 1,
}


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("age", [0, 1e-3, 80, 1e5])
@pytest.mark.parametrize("time", [1e-9, 0.5, 300])
def test_survival_at_an_age(law, age, time):
    keys, survival = LAWS[law]
    with mp.workdps(700):
        expected = mp.log((survival(mp.mpf(age)) if age else 1) / survival(mp.mpf(age) + time))
    assert Unit(**{law: keys}, age=age).log_loss(Reliability(time)) == near(float(expected))


@pytest.mark.parametrize("law", LAWS)
def test_the_long_run_rests_on_the_mean_life(law):
    keys, survival = LAWS[law]
    unit, mean = Unit(**{law: keys}, mttr=5), float(mp.quad(survival, [0, 100, 400, mp.inf]))
    assert unit.log_loss(Availability()) == near(math.log1p(5 / mean))
    assert unit.failing(4).long_run_rate == near(4 / mean)


@pytest.mark.parametrize("measure", [Reliability(40), Availability()])
@pytest.mark.parametrize(
    "keys",
    [{law: keys, "age": 50} for law, (keys, _) in LAWS.items()]
    + [{"mtbf": 80}, {"reliability": 0.7}],
)
def test_draws_agree_with_the_formulas(keys, measure):
    unit, size = Unit(**keys, mttr=20), 40_000
    up = math.exp(-unit.log_loss(measure))
    found = unit.draw(measure, size, np.random.default_rng(0)).mean()
    assert found == pytest.approx(up, abs=4 * math.sqrt(up * (1 - up) / size))


@pytest.mark.parametrize("shape", [0.15, 0.6, 3, 20])
@pytest.mark.parametrize(("time", "most"), [(1e-4, 3), (0.4, 6), (8, 12)])
def test_renewals_match_the_closed_form_of_gamma_lives(shape, time, most):
    # A share a hair under 1 takes the general way.
    counts = failure_counts(Gamma(shape=shape, scale=1 / shape), 0, 1 - 1e-15, time, most)
    for least in range(1, most + 2):
        expected = float(mp.gammainc(least * shape, 0, time * shape, regularized=True))
        assert counts[least:].sum() == pytest.approx(expected, rel=2e-7, abs=1e-280)


def test_one_cold_spare_of_a_used_part_is_one_convolution():
    def survival(t):
        return mp.exp(0.9 * ((mp.mpf(30) / 100) ** 0.6 - ((30 + t) / 100) ** 0.6))

    both = mp.quad(lambda x: -mp.diff(survival, x) * (1 - survival(70 - x)), [0, 35, 70])
    counts = failure_counts(Weibull(shape=0.6, scale=100), 30, 0.9, 70, 1)
    assert counts[2] == near(float(both), 1e-7)


def test_a_shape_of_1_is_a_constant_rate():
    keys = {"count": 6, "need": 3, "dormancy": 0, "coverage": 0.99, "switch": 0.999}
    first, second = (
        figures(keys | life | {"common_cause": 0.01}, ["reliability"], mission_time=20)
        for life in ({"weibull": {"shape": 1, "scale": 100}}, {"mtbf": 100})
    )
    assert first == near(second, 1e-7)


@pytest.mark.filterwarnings("ignore::optarch.InputWarning")
@pytest.mark.parametrize(
    ("keys", "measure"),
    [
        (WEAR | {"age": 30, "common_cause": 0.2, "coverage": 0.9}, "reliability"),
        (WEAR | {"common_cause": 0.2}, "availability"),
        (WEAR | {"dormancy": 0, "coverage": 0.8, "switch": 0.8, "age": 40}, "reliability"),
        ({"gamma": {"shape": 2, "scale": 30}, "dormancy": 0, "common_cause": 0.1}, "reliability"),
        ({"mtbf": 90, "dormancy": 0.3, "coverage": 0.8, "switch": 0.7}, "reliability"),
        ({"mtbf": 90, "mttr": 9, "crews": 1, "coverage": 0.7, "failover": 2}, "availability"),
        (WEAR | {"coverage": 0.7, "recovery": 9, "common_cause": 0.1}, "availability"),
        ({"program": PROGRAM, "mttr": 9}, "reliability"),
        ({"program": PROGRAM, "mttr": 9}, "availability"),
    ],
)
def test_each_model_agrees_with_its_simulation(keys, measure):
    check_blocks(problem_of(keys | {"count": "3..4", "need": 2}, [measure], mission_time=70))


@pytest.mark.parametrize("inside", [False, True])
def test_a_program_as_a_version_has_that_blocks_figures(inside):
    own, ask = {"mttr": 2, "cost": 7}, ["reliability", "availability"]
    version = {"program": PROGRAM | own} if inside else {"program": PROGRAM} | own
    found = figures(
        {"kind": "software", "versions": [version | {"name": "a"}]}, ask, mission_time=90
    )
    block = figures({"kind": "program"} | PROGRAM | own, ask, mission_time=90)
    assert found == {key: near(block[key]) for key in found}


@pytest.mark.parametrize(
    ("keys", "top", "words"),
    [
        (WEAR | {"dormancy": 0.5}, {}, "dormancy of 0.5 has no model for the weibull life in 'it'"),
        (WEAR | {"crews": 1}, {}, "crews have no model"),
        (WEAR | {"dormancy": 0}, {}, "has a model for reliability only"),
        (WEAR, {"mission_repair": True}, "blocks.it: mission_repair has no model"),
        (WEAR | {"mtbf": 5}, {}, "mtbf and weibull are both given"),
        ({"weibull": {"shape": 2}}, {}, "'scale' is missing"),
        ({"reliability": 0.9, "age": 5}, {}, "has no model for an age"),
        ({"program": PROGRAM | {"mttr": 1}, "mttr": 2}, {}, "both in the program and beside it"),
        ({"program": PROGRAM, "mttr": 2, "dormancy": 0}, {}, "no model for the program life"),
    ],
)
def test_what_has_no_model_is_refused(keys, top, words):
    ask = ["reliability", "availability"]
    assert words in refusal(keys | {"count": 2}, ask, mission_time=10, **top)


def test_a_plain_probability_is_not_passed_off_for_another_mission():
    blocks = {"it": {"reliability": 0.9}}
    document = {"mission_time": "20 year", "blocks": blocks, "objectives": ["max reliability"]}
    with pytest.warns(optarch.InputWarning, match="175200 h, but is taken unchanged for 43800 h"):
        optarch.load(document, mission_time="5 year")
    with pytest.warns(optarch.InputWarning, match="unchanged for every time"):
        optarch.evaluate(document, at=[1, 2])
