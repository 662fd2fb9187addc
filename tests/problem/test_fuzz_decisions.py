"""Any change to a problem with formulas gives sound metrics or our own error."""

import copy
import os
from contextlib import suppress
from random import Random

import pytest

import optarch
from tests.problem.test_fuzz import VALUES, check_metrics

pytestmark = pytest.mark.filterwarnings("ignore::optarch.InputWarning", "error::RuntimeWarning")
EXAMPLES = int(os.environ.get("OPTARCH_FUZZ_EXAMPLES", "120"))

FORMULAS = [
    *("=", "= (", "= k", "= -k", "= 1 / (k - 1)", "= count", "= 1 / (count - 2)", "= 1e308 * 10"),
    *("= heat", "= plan", "= plan.wait", "= plan.fee", "= mission_time", "= r", "= 0", "= 1e300"),
    *("= k..", "= ..k", "= 1..2..3", "= 2..1", "1..k", "= 1 h..2 h", "= life", "= 1 / life"),
    *({"from": 0, "to": 1}, {"from": 1, "to": 1}, {"value": 1}, {"share": 1}, {1: {2: 3}}, ["= k"]),
    *(float("nan"), float("inf"), {"from": -1e308, "to": 1e308}, {"from": 1e-320, "to": 1}),
]
KEYS = ["decide", "count", "cost", "need", "step", "share", "value", "k", "owned", "mttr", 7, None]
PUMP = {"name": "p", "mtbf": "= life / heat", "mttr": "= plan.wait", "cost": "= 5 + 9 / count"}
PROBLEM = {
    "mission_time": "= life / 10",
    "parameters": {"life": {"value": "1 year", "error_factor": 2}, "heat": 1},
    "scenarios": {"hot": {"share": 0.5, "heat": 2}, "cool": {"share": "= 1 / 2"}},
    "decide": {"plan": {"a": {"wait": "1 d", "fee": 0}, "b": {"wait": 2, "fee": 3}}, "k": "1..2"},
    "blocks": {
        "pumps": {"count": "= k..3", "need": "= k", "parts": [PUMP]},
        "valve": {
            "kind": "choice",
            "decide": {"r": {"from": 0.5, "to": 0.9, "step": 0.2}},
            "options": {"v": {"decide": {"n": [1, 2]}, "count": "= n", "availability": "= r"}},
        },
    },
    "objectives": ["max availability"],
    "design": {
        "pumps": {"p": 2},
        "valve": {"v": {"count": 1, "n": 1}, "r": 0.7},
        "plan": "a",
        "k": 1,
    },
}


def places(node):
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


def test_the_unchanged_problem_is_sound():
    check_metrics(optarch.load(PROBLEM))


def test_changed_problems():
    for seed in range(EXAMPLES):
        rng, document = Random(seed), copy.deepcopy(PROBLEM)
        if rng.random() < 0.6:
            del document["design"]
        for _ in range(rng.choice([1, 1, 2])):
            node, key = rng.choice(list(places(document)))
            if isinstance(node, dict) and rng.random() < 0.2:
                key = rng.choice(KEYS)
            node[key] = copy.deepcopy(rng.choice(rng.choice([FORMULAS, FORMULAS, VALUES])))
        with suppress(optarch.InputError):
            check_metrics(optarch.load(document))
