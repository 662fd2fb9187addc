import pytest

import optarch
from tests import reference
from tests.kinds.checks import RANGES_OF_NINES, assert_agrees, assert_design_agrees, refusal
from tests.kinds.samples import Sampler, load_quietly, problem_of

ONLY = {"scheme": "single", "versions": ["v"]}


def component(level, failure, use_time=10, fix_time=1, **keys):
    versions = [{"name": "v", "failure_probability": failure}]
    times = {"use_time": use_time, "access_time": 0, "analysis_time": 0, "fix_time": fix_time}
    return {"level": level, "versions": versions} | times | keys


def layered(**components):
    return {"kind": "layered", "components": components}


@pytest.mark.parametrize("seed", range(32))
def test_random_layers_match_the_reference(seed):
    sampler = Sampler(seed, RANGES_OF_NINES[seed % 4], extremes=seed % 3 == 0)
    block = sampler.layered()
    for found in assert_agrees(problem_of(block)):
        times = reference.layered_times(
            block, found.design["b0"], reference.Question("availability")
        )
        shown = [found.blocks["b0"][key] for key in ("uptime", "downtime")]
        assert shown == pytest.approx([float(each) for each in times], rel=1e-9, abs=1e-309)


def test_three_components_worked_by_hand():
    block = layered(
        a=component(1, 0.1, 10, 1, propagates={"b": 0.5, "c": 0.2}),
        b=component(1, 0.2, 20, 2, use_probability=0.5),
        c=component(2, 0.3, 30, 3, propagates={"a": 0.4}),
    )
    result = optarch.evaluate(load_quietly(problem_of(block)))
    found = result.designs[0].blocks["b0"]
    down = 0.1 * (1 + 0.2 * 3 + 0.5 * 2) + 0.5 * 0.2 * 2 + 0.3 * (3 + 0.4 * (1 + 0.5 * 2))
    up = 0.9 * (10 + 0.8 * 30 + 0.5 * 50) + 0.5 * 0.8 * 50 + 0.7 * (30 + 0.6 * 20 + 20)
    assert (found["uptime"], found["downtime"]) == pytest.approx((up, down))
    assert found["reliability"] == pytest.approx(0.9 * 0.9 * 0.7)
    assert "only rank designs" in result.notes[0]


def test_fifty_components_on_five_levels():
    sampler = Sampler(1, (3, 12))
    names = [f"c{index}" for index in range(50)]
    components = {
        name: component(index % 5, 0, index + 1)
        | sampler.software(3)
        | {"propagates": {names[index - step]: 0.1 * step for step in (1, 5)}}
        for index, name in enumerate(names)
    }
    problem = load_quietly(document := problem_of(layered(**components)))
    assert problem.system.option_count > 1e20
    assert_agrees(document, [problem.decode(problem.sample(1)[0])])


@pytest.mark.parametrize(("failure", "expected"), [(0, 0), (1e-299, 1e-300), (1, 1)])
def test_perfect_and_hopeless_components(failure, expected):
    found = assert_design_agrees(layered(a=component(1, failure)), {"a": ONLY})
    assert found["unavailability"] == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"propagates": {"a": 0.5}}, "'a' is no other component"),
        ({"propagates": {"z": 0.5}}, "'z' is no other component"),
        ({"use_probability": 0}, "no component is ever used"),
        ({"use_time": 0}, "above 0"),
        ({"kind": "pool"}, "software"),
    ],
)
def test_bad_components_are_refused(keys, message):
    assert message in refusal(layered(a=component(1, 0.1, **keys)))
