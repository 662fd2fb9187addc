"""Proofs of formulas, scenarios and rules on problems of several blocks, against brute force."""

import random
from pathlib import Path

import pytest

import optarch
from optarch.inputs.documents import read_document
from optarch.search.proofs import passes, proving
from optarch.testing.searches import check_proofs
from tests.problem.samples_metrics import decorate

pytestmark = pytest.mark.filterwarnings("ignore::optarch.InputWarning", "error::RuntimeWarning")
PROBLEMS = Path(__file__).parents[3] / "problems"


def series(rng):
    """Five invented blocks, which may have scenarios and a decision of the problem's."""
    scale, blocks = rng.choice([1, 30, 3000]), {}
    for index in range(5):
        unit = {"mtbf": f"= {scale * rng.randint(100, 900)} / heat", "mttr": "= 10 * slow"}
        unit |= {"cost": rng.randint(1, 9), "load": round(rng.uniform(0, 3), 1)}
        blocks[f"b{index}"] = unit | {"count": "1..4", "need": rng.choice([1, "= demand"])}
    document = {"resources": ["cost", "load"], "mission_time": 50, "blocks": blocks}
    document["parameters"] = {"demand": 1, "heat": 1}
    if rng.random() < 0.5:
        hot = {"share": 0.3, "heat": 4}
        document["scenarios"] = {
            "peak": {"share": 0.1, "demand": 3},
            "hot": hot,
            "calm": {"share": 0.6},
        }
    if rng.random() < 0.25:
        document["decide"] = {"slow": [1, 2]}
    else:
        document["parameters"]["slow"] = 1
    aims = rng.sample(["max availability", "min cost", "min unreliability", "min load"], 2)
    limits = ["cost <= 60", f"availability >= {rng.choice([0.5, 0.85, 0.99])}", "load <= 20"]
    return document | {"objectives": aims, "constraints": rng.sample(limits, rng.randint(0, 2))}


def drawn(seed):
    rng = random.Random(seed)
    while True:
        try:
            document = series(rng)
            return optarch.load(decorate(rng, document) if rng.random() < 0.8 else document)
        except optarch.InputError:  # An mttf has no mean over scenarios, for one.
            continue


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 6, 8, 20])
def test_a_proof_agrees_with_brute_force(seed, monkeypatch):
    monkeypatch.setattr(proving, "MOST_LISTED", 0)
    check_proofs(drawn(seed))


@pytest.mark.parametrize(
    ("formula", "constraint"),
    [
        ("cost + 3e5 * unavailability", "load <= 150"),
        ("cost + 1e8 * unavailability", "guidance.count <= 3"),
        ("ceil(cost / 100)", "downtime * 1 year <= 1 h"),
        ("cost * (1 + 1e3 * unavailability)", "computer.lean <= 1 and cost <= 5 * load"),
    ],
)
def test_formulas_beside_a_block_that_reads_totals(formula, constraint):
    keys = dict(read_document(PROBLEMS / "control-computer.yaml"), metrics={"m": formula})
    keys["blocks"] = {name: keys["blocks"][name] for name in ("computer", "guidance")}
    computer = keys["blocks"]["computer"]
    computer |= {key: computer[key] | {"count": 2} for key in ("buses", "memory")}
    del keys["design"]
    check_proofs(optarch.load(keys | {"objectives": ["min m"], "constraints": [constraint]}))


def fyffe(total):
    keys = dict(read_document(PROBLEMS / "fyffe.yaml"))
    return keys | {"metrics": {"total": total}, "constraints": ["weight <= 191"]}


def test_a_total_cost_is_the_least_on_the_front_of_the_sums():
    document = fyffe("cost + 2000 * unreliability")
    front = optarch.front(document | {"objectives": ["min cost", "max reliability"]})
    best = optarch.solve(document | {"objectives": ["min total"]})
    assert (front.status, best.status) == ("optimal", "optimal")
    assert best.designs[0].metrics["total"] == min(d.metrics["total"] for d in front.designs)


def test_a_proof_that_is_out_of_reach_says_why(monkeypatch):
    monkeypatch.setattr(passes, "_MOST_SUMS", 30)
    document = fyffe("abs(reliability - 0.9)") | {"objectives": ["min total"]}
    result = optarch.solve(document, budget=300)
    assert (result.status, result.method) == ("feasible", "hybrid")
    assert "'total' is not shown to be monotone" in result.notes[0]


def test_a_budget_for_a_proof_gets_its_cure():
    (note,) = optarch.solve(PROBLEMS / "five-year-cost.yaml", budget=9000).notes
    assert "evaluations" in note
    assert "--constraint 'capex <= 9000'" in note
