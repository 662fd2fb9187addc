import math

import pytest

import optarch
from tests.kinds.single import down_at, figures, near, problem_of, refusal

SYSTEM = {
    "kind": "maintained",
    "service_life": "3 year",
    "hardware": {"failure_rate": 1e-4, "mttr": 4, "cost": 2},
    "interaction": {"failure_rate": 5e-5, "mttr": 1},
    "software": {"failure_rate": 1.2e-3, "mttr": 10},
    "cost": 1,
}
MUSA = {"initial_mtbf": 100, "defects": 50, "test_time": 1000, "compression": 10, "mttr": 10}


@pytest.mark.parametrize(
    ("removed", "added", "mean", "at_2000"),
    [
        (0, 0, 0.012292387700011315, 0.9877030964492076),
        (2e-4, 0, 0.0027197376664481717, 0.9915240845603077),
        (2e-4, 1.3e-4, 0.0059226672226067945, 0.9892061917247349),
        (1e-5, 3e-5, 0.01589604471660744, 0.9872365675010965),
    ],
)
def test_known_answers(removed, added, mean, at_2000):
    block = SYSTEM | {"removed_per_fix": removed, "added_per_fix": added}
    found = figures(block, ["availability", "reliability"], mission_time=100)
    assert found["unavailability"] == near(mean, 1e-7)
    assert found["reliability"] == near(math.exp(-0.135))
    assert found["cost"] == 3
    assert down_at(block, 2000) == near(1 - at_2000, 1e-7)


def test_defect_counts_are_rates_by_musas_law():
    counts = {"software": MUSA, "removed_per_fix": "1 defect", "added_per_fix": "0.2 defects"}
    rates = {
        "software": {"failure_rate": math.exp(-2) / 100, "mttr": 10},
        "removed_per_fix": 1.6e-4,
    }
    expected = figures(SYSTEM | rates)["unavailability"]
    assert figures(SYSTEM | counts)["unavailability"] == near(expected)
    software = problem_of(SYSTEM | counts).spec.blocks["it"].software
    assert software.failing(2).rate == near(2 * software.rate)


def test_faultless_software_needs_no_repair_time():
    block = {"kind": "maintained", "service_life": 1, "software": {"failure_rate": 0}}
    assert figures(block | {"added_per_fix": 1e-3})["unavailability"] == 0


def test_a_fix_without_its_unit_is_doubted():
    with pytest.warns(optarch.InputWarning, match="Is it '1 defects'"):
        problem_of(SYSTEM | {"software": MUSA, "removed_per_fix": 1})


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"service_life": None}, "service_life"),
        ({"removed_per_fix": "1 defect"}, "removed_per_fix: a fix is counted in defects"),
        ({"software": {"initial_mtbf": 100, "mttr": 1}}, "also needs defects and test_time"),
        ({"software": MUSA | {"mtbf": 5}}, "mtbf and initial_mtbf are both given"),
        ({"hardware": {"reliability": 0.9}}, "hardware: a maintained block needs rates"),
        ({"hardware": {"mtbf": 100}}, "Add an mttr"),
        ({"software": {"mtbf": "1 s", "mttr": "1 ms"}, "added_per_fix": 1}, "cannot be solved"),
    ],
)
def test_refusals(change, words):
    assert words in refusal(SYSTEM | change)
