import pytest

import optarch
from tests.kinds.checks import RANGES_OF_NINES, assert_agrees, refusal
from tests.kinds.samples import Sampler, load_quietly, problem_of

CHAIN = {"kind": "markov", "transitions": [["up", "off", 1], ["off", "up", 99]], "down": "off"}
POOL = {"parts": [{"name": "a", "reliability": 0.9, "cost": 5}]}
EITHER = {"kind": "choice", "options": {"hire": CHAIN | {"cost": 40}, "buy": POOL}}


@pytest.mark.parametrize("seed", range(24))
def test_random_choices_match_the_reference(seed):
    sampler = Sampler(seed, RANGES_OF_NINES[seed % 4], extremes=seed % 3 == 0)
    block = sampler.choice(("pool", "software", "layered", "network", "choice"))
    assert_agrees(problem_of(block, sampler.pool()), at=7)


@pytest.mark.parametrize(
    ("design", "cost", "unavailability"),
    [({"buy": {"a": 3}}, 15, 0.001), ({"hire": {}}, 40, 0.01), ("hire", 40, 0.01)],
)
def test_only_the_option_taken_counts(design, cost, unavailability):
    found = optarch.evaluate(load_quietly(problem_of(EITHER)), {"b0": design}).designs[0].blocks
    assert (found["b0"]["cost"], found["b0"]["unavailability"]) == pytest.approx(
        (cost, unavailability)
    )


def test_it_gives_its_options_efficiency():
    duplex = Sampler(0).duplex()
    problem = load_quietly(
        problem_of(duplex, {"kind": "choice", "options": {"pair": duplex}}, measures=["efficiency"])
    )
    design = problem.decode(problem.sample(1)[0])["b0"]
    found = optarch.evaluate(problem, {"b0": design, "b1": {"pair": design}}).designs[0].blocks
    assert found["b0"] == found["b1"]


@pytest.mark.parametrize(
    ("design", "message"),
    [
        ({}, "one option, not 0"),
        ({"hire": {}, "buy": {"a": 1}}, "one option, not 2"),
        ({"hier": {}}, "Did you mean 'hire'?"),
        ({"buy": {"a": 9}}, "b0.buy.a: the design has 9 x 'a'"),
    ],
)
def test_bad_designs_are_refused(design, message):
    assert message in refusal(EITHER, design)


def test_a_fault_in_any_option_is_refused_with_its_keys():
    block = {"kind": "choice", "options": {"buy": POOL, "odd": POOL | {"crews": 1}}}
    assert "blocks.b0.options.odd.parts[0]" in refusal(block)
    assert "too few entries" in refusal({"kind": "choice", "options": {}})
