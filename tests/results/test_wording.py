import numpy as np
import pytest

from optarch.problem.goals.base import Constraint
from optarch.results import wording

METRICS = ["cost", "reliability", "unreliability"]


def limit_of(text):
    return Constraint.of(*text.split(" ", 2))


def metrics(down):
    return {"reliability": 1 - down, "unreliability": down}


@pytest.mark.parametrize(
    ("down", "text"),
    [
        (0.013189, "0.986811"),
        (1.28e-6, "0.99999872"),
        (2.5e-12, "0.99999999999750"),
        (6.25e-22, "1 - 6.25e-22"),
        (0, "1"),
        (1, "0"),
    ],
)
def test_a_probability_shows_its_failure_side(down, text):
    assert wording.probability(1 - down, down) == text


def test_nines_are_never_rounded_up():
    assert [wording.nines(down) for down in (1.01e-4, 1e-4, 0)] == [
        "3.9 nines",
        "4.0 nines",
        "never fails",
    ]


@pytest.mark.parametrize(
    ("hours", "text"),
    [
        (8760, "1 year"),
        (100, "100 h"),
        (720, "30 d"),
        (0.5, "30 min"),
        (0, "0 s"),
        (1e5, "11.4 years"),
    ],
)
def test_spans(hours, text):
    assert wording.span(hours) == text


@pytest.mark.parametrize(
    ("limit", "figures", "text"),
    [
        ("cost <= 10", {"cost": 7}, "met: 3 to spare"),
        ("cost >= 10", {"cost": 7}, "broken by 3"),
        ("cost <= 0.3", {"cost": 0.1 + 0.2}, "met exactly"),
        (
            "reliability >= 0.999",
            metrics(2e-3),
            "broken: 2 times the risk of failure that the limit allows",
        ),
        (
            "unreliability <= 1e-20",
            metrics(5e-21),
            "met: 50% less risk of failure than the limit allows",
        ),
    ],
)
def test_slack(limit, figures, text):
    assert wording.slack(limit_of(limit), figures) == text


def test_noise_does_not_loosen_an_attainable_limit():
    limit = limit_of("reliability >= 0.9999")
    assert wording.attainable(limit, metrics(0.1**3)) == "0.999"


@pytest.mark.parametrize("metric", METRICS[1:])
@pytest.mark.parametrize("side", ["<=", ">="])
def test_an_attainable_limit_is_met_and_close(metric, side):
    for down in (10 ** np.random.default_rng(0).uniform(-30, 0, 50)).tolist():
        text = wording.attainable(limit_of(f"{metric} {side} 0.5"), metrics(down))
        typed = limit_of(f"{metric} {side} {text}")
        assert wording.slack(typed, metrics(down)).startswith("met")
        assert typed.chance.down == pytest.approx(down, rel=1e-3, abs=0)


def test_a_proved_gap_is_never_rounded_down():
    assert [wording.gap(share) for share in (None, 0)] == ["", ""]
    assert [wording.gap(share).split()[-2] for share in (0.01201, 0.07, 0.999)] == [
        "1.3%",
        "7%",
        "100%",
    ]
