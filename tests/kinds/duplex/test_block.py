import pytest

from tests.kinds.single import down_at, figures, near, refusal


def unit(name, rate, **more):
    return [{"name": name, "failure_rate": rate, "repair_rate": 0.5, **more}]


PAPER = {
    "kind": "duplex",
    "request_rate": "0.5 /s",
    "service_time": "1 s",
    "split": 0.5,
    "processors": unit("cpu", 1e-4, cost=10),
    "memories": unit("ram", 3e-4, cost=4),
    "switches": unit("switch", 2e-4, slowdown=1.5, cost=3),
}
ALL = ("reliability", "availability", "efficiency")


def test_the_rates_of_the_paper():
    found = figures(PAPER, ALL, mission_time="1 year", mission_repair=True)
    assert found["cost"] == 31
    assert found["unreliability"] == near(0.003496220605251266)
    assert found["unavailability"] == near(8.002534188565439e-07)
    assert 1 - found["efficiency"] == near(1 - 0.9995232161035379)
    assert found["mttf"] == near(2500610.8473651367)
    assert down_at(PAPER, 1e4) == near(found["unavailability"])


def test_the_best_split_is_the_default():
    best = figures({**PAPER, "split": "best"}, ["efficiency"])
    assert best == figures({k: v for k, v in PAPER.items() if k != "split"}, ["efficiency"])
    assert best["efficiency"] > figures(PAPER, ["efficiency"])["efficiency"]
    assert 0.5 < best["split"] < 1


@pytest.mark.parametrize("measure", ["reliability", "availability"])
def test_plain_probabilities_are_independent(measure):
    given = {"processors": 0.9, "memories": 0.8, "switches": 0.7}
    block = {"kind": "duplex"} | {k: [{"name": k, "reliability": p}] for k, p in given.items()}
    expected = 0.7 * (1 - 0.1**2) * (1 - 0.2**2) + 0.3 * (1 - (1 - 0.72) ** 2)
    assert figures(block, [measure])[measure] == near(expected)


def test_parts_that_never_fail():
    block = PAPER | {key: [{"name": key, "failure_rate": 0}] for key in ("processors", "memories")}
    found = figures(block, ALL, mission_time=10, mission_repair=True)
    assert (found["unreliability"], found["unavailability"], found["mttf"]) == (0, 0, None)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"request_rate": "200 /s", "service_time": "10 ms"}, "under 2"),
        ({"split": "worst"}, "or 'best'"),
        ({"switches": unit("s", 1e-4, slowdown=0.5)}, "1 or more"),
        ({"switches": unit("s", 1e-4) + unit("t", 1e-4)}, "names no switch"),
        ({"service_time": None}, "Add request_rate and service_time"),
        ({"memories": [{"name": "m", "reliability": 0.9}]}, "mission_repair needs"),
    ],
)
def test_refusals(change, words):
    assert words in refusal(PAPER | change, ALL, mission_time=1, mission_repair=True)
