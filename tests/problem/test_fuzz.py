"""Any goal, and any change to a bundled problem, gives sound metrics or our own error."""

import json
import os
from contextlib import chdir, suppress
from functools import cache
from pathlib import Path
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import optarch
from optarch.inputs.documents import read_document

pytestmark = pytest.mark.filterwarnings(
    "ignore::optarch.inputs.errors.InputWarning", "error::RuntimeWarning"
)
PROBLEMS = Path(__file__).parents[2] / "problems"
EXAMPLES = int(os.environ.get("OPTARCH_FUZZ_EXAMPLES", "120"))
fuzz = settings(derandomize=True, database=None, deadline=None, max_examples=EXAMPLES)

MEASURES = ["reliability", "unreliability", "availability", "unavailability", "efficiency"]
SENSOR = {
    "mission_time": "1 year",
    "blocks": {"sensor": {"parts": [{"name": "a", "mtbf": 5000, "mttr": 8, "cost": 3}]}},
}
VALUES = [
    *(None, True, 0, 1, 2, -1, 0.5, 1e-300, 1e300, 10**30, "", "x", "\0", "0..0", "0..2", "1 ms"),
    *("100%", "cost", "absent.csv", "pool", "choice", "best", [], {}, [[]], [0], {"x": None}),
]
KEYS = ["count", "need", "mix", "crews", "dormancy", "common_cause", "mission_time", "design"]


def check_metrics(problem):
    genes = problem.sample(5, seed=0)
    for name, values in problem.evaluate(genes).items():
        least = -1 if name == "faults_tolerated" else 0  # -1: it is down as bought
        assert ((values >= least) & (values <= (1 if name in MEASURES else np.inf))).all(), name
    assert problem.decode(problem.encode(problem.decode(genes[0]))) == problem.decode(genes[0])


def phrases(*slots):
    pieces = [st.sampled_from(slot) | st.sampled_from(slot) | st.text(max_size=3) for slot in slots]
    return st.tuples(*pieces).map(" ".join)


@fuzz
@given(
    phrases(["max", "min", "Maximise"], [*MEASURES, "cost", "price", "cost, cost"]),
    phrases(
        [*MEASURES, "cost"],
        ["<=", ">=", "≤", "<", "=", "<= <="],
        ["0", "1", "0.999", "99%", "-1", "1e999", "1e-999", "1,5", "nan", "5 h"],
    ),
    st.sampled_from(["objective", "constraint", "both"]),
)
def test_objectives_and_constraints(objective, constraint, which):
    goals = {
        "objectives": ["min cost" if which == "constraint" else objective],
        "constraints": [] if which == "objective" else [constraint],
    }
    with suppress(optarch.InputError):
        check_metrics(optarch.load(SENSOR, **goals))
    with suppress(optarch.InputError):
        check_metrics(optarch.load(SENSOR | goals))


@cache
def original(path):
    return json.dumps(read_document(path))


def slots(node):
    """Every container in a document, with each of its keys."""
    for key in list(node) if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from slots(node[key])


def mutate(document, random):
    everywhere = list(slots(document))
    node, key = random.choice(everywhere)
    other, other_key = random.choice(everywhere)
    value = json.loads(json.dumps(random.choice([*VALUES, *[other[other_key]] * 4])))
    action = random.choice(["replace", "replace", "replace", "remove", "add"])
    if action == "replace":
        node[key] = value
    elif action == "remove":
        del node[key]
    elif isinstance(node, dict):
        node[random.choice([*KEYS, str(other_key)])] = value
    else:
        node.append(node[key])


@fuzz
@given(st.sampled_from(sorted(PROBLEMS.glob("*.yaml"))), st.integers(0, 2**32))
def test_changed_problems(path, seed):
    document, random = json.loads(original(path)), Random(seed)
    for _ in range(random.choice([1, 1, 2])):
        mutate(document, random)
    with chdir(PROBLEMS), suppress(optarch.InputError):
        check_metrics(optarch.load(document))
