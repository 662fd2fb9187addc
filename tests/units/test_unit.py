import math

import pytest

import optarch
from optarch.measures.probabilities import Availability, Reliability
from optarch.units.unit import Unit
from tests.kinds.checks import assert_design_agrees, refusal
from tests.kinds.samples import problem_of

MISSION = Reliability(100)


def alone(**data):
    return {"parts": [{"name": "a"} | data], "count": 1}


@pytest.mark.parametrize("at", [0, 1e-200, 1e-9, 5, 1e9])
@pytest.mark.parametrize(
    "data",
    [
        {"reliability": "0.99999999999999999999"},
        {"availability": 1e-200},
        {"failure_probability": 1e-300},
        {"failure_rate": 0, "mttr": 3},
        {"failure_rate": 1e-90, "repair_rate": 1e6},
        {"mtbf": 0.2, "mttr": 1e12},
    ],
)
def test_a_unit_matches_the_reference_at_any_time(data, at):
    assert_design_agrees(alone(**data), {"a": 1}, at)


@pytest.mark.parametrize(
    "data",
    [
        {"failure_rate": "2e-5 /h"},
        {"failure_rate": "20000 FIT"},
        {"failure_rate": "20 FPMH"},
        {"failure_rate": "0.1752 /year"},
        {"mtbf": "3e6 min"},
        {"failure_rate": 2e-5, "mtbf": 50_400},
    ],
)
def test_one_rate_in_every_spelling(data):
    assert Unit(**data).log_loss(MISSION) == pytest.approx(2e-3, rel=1e-14)


@pytest.mark.parametrize(
    "data", [{"reliability": 0.9}, {"failure_probability": 1e-40}, {"mtbf": 70}]
)
def test_failing_scales_the_log_loss_of_a_copy(data):
    unit = Unit(**data)
    before = unit.log_loss(MISSION)
    assert unit.failing(3).failing(2).log_loss(MISSION) == pytest.approx(
        6 * before, rel=1e-12, abs=0
    )
    assert unit.log_loss(MISSION) == before


def test_repairing_scales_the_repair_time():
    slow = Unit(mtbf=100, mttr=1).repairing(4)
    assert slow.log_loss(Availability()) == pytest.approx(math.log(1.04))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({}, "there is no failure data"),
        ({"reliability": 0.9, "mtbf": 10}, "reliability and mtbf are both given"),
        ({"failure_rate": 0.1, "mtbf": 10.2, "mttr": 1}, "disagree by more than 1%"),
        ({"mtbf": 10, "mttr": 1, "repair_rate": 2}, "disagree by more than 1%"),
        ({"mtbf": 10}, "Add an mttr"),
        ({"mtbf": 0, "mttr": 1}, "above 0"),
        ({"reliability": 99.9}, "write 99.9%"),
        ({"reliability": 0.9, "cost": -1}, "out of range"),
        ({"reliability": 0.9, "weight": 1}, "list it under 'resources'"),
        ({"reliability": 0.9, "error_factor": 0.5}, "is under 1"),
    ],
)
def test_bad_units_are_refused(data, message):
    assert message in refusal(alone(**data))


def test_a_rate_needs_a_mission_time():
    assert "needs a mission_time" in refusal(alone(mtbf=10, mttr=1), mission_time=None)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"mtbf": 4, "mttr": 5000}, "Are they swapped"),
        ({"reliability": 0.001}, "Is that its chance to fail"),
        ({"reliability": 0.9, "mttr": 4}, "has no effect"),
        ({"availability": 0.9}, "serves as a reliability"),
    ],
)
def test_suspicious_units_are_pointed_out(data, message):
    with pytest.warns(optarch.InputWarning, match=message):
        optarch.load(problem_of(alone(**data)))
