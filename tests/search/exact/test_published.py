"""Published optima and fronts, and larger problems beside another solver."""

import re

import numpy as np
import pytest
from scipy import optimize

import optarch
from tests.conftest import ROOT

FYFFE = ROOT / "problems/fyffe.yaml"


@pytest.mark.parametrize(("weight", "published"), [(191, 0.986811), (159, 0.954565)])
def test_fyffe(weight, published):
    result = optarch.solve(optarch.load(FYFFE, constraints=[f"weight <= {weight}"]))
    assert (result.status, result.method, result.gap) == ("optimal", "exact", 0)
    assert result.designs[0].metrics["reliability"] == pytest.approx(published, abs=5e-7)


@pytest.mark.parametrize(
    ("name", "resources", "count"),
    [
        ("fyffe", ["cost"], 97),
        ("fyffe", ["cost", "weight"], 4184),
        ("taboada-coit", ["cost", "weight"], 6112),
    ],
)
def test_complete_fronts(name, resources, count):
    aims = ["max reliability", *(f"min {resource}" for resource in resources)]
    result = optarch.front(optarch.load(ROOT / f"problems/{name}.yaml", objectives=aims))
    assert (result.status, len(result.designs)) == ("optimal", count)
    assert result.to_frame()["unreliability"].round(15).is_monotonic_increasing


@pytest.mark.parametrize("path", sorted(ROOT.glob("problems/feng/*.yaml")), ids=lambda p: p.stem)
def test_the_networks_of_feng_and_others(path):
    published = float(re.search(r"optimum: reliability (0\.\d+)", path.read_text())[1])
    result = optarch.solve(path)
    assert result.status == "optimal"
    assert result.designs[0].metrics["reliability"] == pytest.approx(published, abs=1e-6)


@pytest.mark.parametrize("decimals", [0, 2])
def test_thirty_blocks_beside_highs(decimals):
    problem = optarch.generate("series", 30, seed=5, parts=2, decimals=decimals)
    counts = np.array([(a, b) for a in range(9) for b in range(9 - a) if a + b])
    columns = []
    for block in problem["blocks"].values():
        spend = counts @ [[part["cost"], part["weight"]] for part in block["parts"]]
        down = np.prod([1 - part["reliability"] for part in block["parts"]] ** counts, axis=1)
        columns.append(np.column_stack([spend, -np.log1p(-down)]))
    *spend, log_loss = np.vstack(columns).T
    limits = [float(text.split()[2]) for text in problem["constraints"]]
    found = optimize.milp(
        1e4 * log_loss,
        constraints=[(np.kron(np.eye(30), np.ones(len(counts))), 1, 1), (spend, 0, limits)],
        integrality=1,
        options={"mip_rel_gap": 0},
    )
    ours = optarch.solve(problem).designs[0].metrics["unreliability"]
    assert ours == pytest.approx(-np.expm1(-log_loss[found.x > 0.5].sum()), rel=1e-7)


def test_a_pool_of_eleven_billion_mixes_beside_a_knapsack():
    rng = np.random.default_rng(3)
    downs, costs = rng.uniform(0.05, 0.4, 30).round(3), rng.integers(3, 30, 30)
    parts = [
        {"name": f"p{i}", "failure_probability": float(downs[i]), "cost": int(costs[i])}
        for i in range(30)
    ]
    least = np.ones(81)  # the least unreliability within each budget, with a unit more each round
    for _ in range(12):
        more = [np.append(np.ones(c), least[:-c] * d) for d, c in zip(downs, costs, strict=True)]
        least = np.min([least, *more], axis=0)
    goals = {"objectives": "max reliability", "constraints": "cost <= 80"}
    result = optarch.solve({"blocks": {"x": {"count": "1..12", "parts": parts}}} | goals)
    assert result.status == "optimal"
    assert result.designs[0].metrics["unreliability"] == pytest.approx(least[80], rel=1e-12, abs=0)


def test_fifty_layered_components_are_proved_and_no_neighbour_is_better():
    rng = np.random.default_rng(4)
    components = {
        f"c{i}": {
            "level": 1 + i // 10,
            "use_time": float(rng.integers(1, 9)),
            "fix_time": float(rng.integers(1, 9)),
            "acceptance_test": {"reliability": 0.9999, "cost": 2},
            "versions": [
                {"name": name, "failure_probability": rng.uniform(1e-4, 1e-2), "cost": int(cost)}
                for name, cost in zip("abc", rng.integers(1, 9, 3), strict=True)
            ],
        }
        for i in range(50)
    }
    goals = {"objectives": "max availability", "constraints": "cost <= 400"}
    problem = optarch.load(
        {"blocks": {"app": {"kind": "layered", "components": components}}} | goals
    )
    result = optarch.solve(problem)
    assert result.status == "optimal"
    near = np.tile(problem.encode(result.designs[0].design), (20_000, 1))
    near = np.where(rng.random(near.shape) < 0.04, problem.sample(len(near)), near)
    metrics = problem.evaluate(near)
    best = metrics["unavailability"][metrics["cost"] <= 400].min()
    assert best == pytest.approx(result.designs[0].metrics["unavailability"], rel=1e-12)
