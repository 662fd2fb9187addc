"""What coverage and lifetimes cost a proof, and each of their models beside its simulation.

python experiments/units_benchmark.py

Times are the least CPU seconds of five whole `optarch solve` processes (Unix), and are given as
ratios to plain Fyffe in the same run. All figures but Fyffe's and Coit's are invented.
"""

import json
import random
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import fmean
from typing import Any

import optarch
from optarch.inputs.documents import read_document

PROBLEMS = Path(__file__).parent.parent / "problems"

WEAR = {"weibull": {"shape": 2.5, "scale": 400}}
RATED = {"mtbf": 2000, "mttr": 10}
CHANNEL = {"kind": "safety", "failure_rate": 1e-6, "mttr": 8, "proof_test": "1 year"}
MODELS: list[tuple[str, str, dict[str, Any]]] = [
    ("coverage", "reliability", {"mtbf": 2000, "coverage": 0.95}),
    ("coverage, warm spares", "reliability", {"mtbf": 900, "coverage": 0.95, "dormancy": 0.2}),
    ("failover", "availability", RATED | {"coverage": 0.9, "failover": 0.1, "common_cause": 0.02}),
    ("failover, one crew", "availability", RATED | {"coverage": 0.9, "recovery": 2, "crews": 1}),
    ("Weibull with an age", "reliability", WEAR | {"age": 100, "common_cause": 0.02}),
    ("lognormal", "availability", {"lognormal": {"median": 200, "sigma": 0.8}, "mttr": 10}),
    ("gamma", "reliability", {"gamma": {"shape": 0.7, "scale": 2000}}),
    ("cold spares", "reliability", WEAR | {"dormancy": 0, "coverage": 0.99, "switch": 0.98}),
    ("safety", "availability", CHANNEL | {"diagnosed": 0.6, "common_cause": 0.05}),
]


def solved(path: Path) -> tuple[float, str]:
    """The CPU seconds and the status of a whole `solve`."""
    command, seconds = [sys.executable, "-m", "optarch", "solve", str(path), "--json"], []
    for _ in range(5):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        printed = subprocess.run(command, capture_output=True, check=True).stdout
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        seconds.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
    return min(seconds), json.loads(printed)["status"]


def with_coverage(coverage: float) -> dict[str, Any]:
    fyffe: Any = read_document(PROBLEMS / "fyffe.yaml")
    blocks = {name: {**block, "coverage": coverage} for name, block in fyffe["blocks"].items()}
    return {**fyffe, "blocks": blocks}


def large_mixed_pool() -> dict[str, Any]:
    """Up to 16 units of 12 types: 30 million mixes."""
    rng = random.Random(0)
    parts = [
        {"name": f"p{index}", "mtbf": (mtbf := rng.randint(5000, 90000))}
        | {"mttr": rng.randint(4, 40), "cost": mtbf // 3000 + rng.randint(1, 9)}
        for index in range(12)
    ]
    pool = {"parts": parts, "count": "1..16", "need": 6, "coverage": 0.99, "failover": "20 s"}
    goals = {"objectives": ["max availability"], "constraints": ["cost <= 180"]}
    return {"blocks": {"pool": pool}, **goals}


def time_proofs(folder: Path) -> None:
    paths = {"Fyffe": PROBLEMS / "fyffe.yaml", "Coit": PROBLEMS / "coit.yaml"}
    for name, document in {
        "Fyffe, coverage 0.99": with_coverage(0.99),
        "30 million mixes, failover": large_mixed_pool(),
    }.items():
        paths[name] = folder / f"{len(paths)}.json"
        paths[name].write_text(json.dumps(document), encoding="utf-8")
    found = {name: solved(path) for name, path in paths.items()}
    for name, (seconds, status) in found.items():
        print(f"{name:28} {status:8} {seconds:5.2f} s  {seconds / found['Fyffe'][0]:4.1f} x")


def simulate_models() -> None:
    for name, measure, keys in MODELS:
        document = {"blocks": {"it": keys | {"count": 3, "need": 2}}, "mission_time": 100}
        problem = optarch.load(document, objectives=[f"max {measure}"])
        runs = [optarch.simulate(problem, seed=seed) for seed in range(5)]
        found = [each.estimates[f"un{measure}"] for each in runs]
        print(
            f"{name:28} un{measure:13} formula {found[0].formula:.4e}, simulated "
            f"{fmean(each.mean for each in found):.4e}, inside the 99% interval of "
            f"{sum(each.agrees for each in found)} of 5 seeds"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        time_proofs(Path(scratch))
    simulate_models()
