"""Proofs of formulas, scenarios and rules, beside the front of Fyffe's problem in the same run.

python experiments/formula_benchmark.py [--write]

Larger problems repeat a bundled one's blocks, with each copy's failure data changed at random.
`--write` puts the table into docs/metrics.md.
"""

import copy
import platform
import random
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from marked_tables import fill

import optarch
from optarch.inputs.documents import read_document
from optarch.inputs.quantities import parse_time

ROOT = Path(__file__).parent.parent
Document = dict[str, Any]


def bundled(name: str) -> Document:
    document = dict(read_document(ROOT / "problems" / f"{name}.yaml"))
    document.pop("design", None)
    return document


def repeated(document: Document, times: int) -> Document:
    rng, blocks = random.Random(0), {}
    for index in range(times):
        for name, block in copy.deepcopy(document["blocks"]).items():
            for unit in block.get("parts", [block]):
                if "mtbf" in unit:
                    unit["mtbf"] = parse_time(unit["mtbf"]) * rng.uniform(0.7, 1.3)
                else:
                    unit["reliability"] = 1 - (1 - unit["reliability"]) * rng.uniform(0.7, 1.3)
            blocks[f"{name}_{index}"] = block
    return document | {"blocks": blocks}


def total_cost(document: Document, times: int = 1) -> Document:
    return document | {
        "metrics": {"total": f"cost + {2000 * times} * unreliability"},
        "objectives": ["min total"],
        "constraints": [f"weight <= {191 * times}"],
    }


def cases() -> list[tuple[str, Callable[..., optarch.Result], Document]]:
    fyffe, curve, years = map(bundled, ("fyffe", "demand-curve", "five-year-cost"))
    three = {"objectives": ["max reliability", "min cost", "min weight"]}
    two = {"objectives": ["max reliability", "min cost"], "constraints": ["weight <= 191"]}
    first, second, third = list(fyffe["blocks"])[:3]
    rules = [f"{first}.count + {second}.count <= 4", f"{third}.cost <= 0.05 * cost"]
    mean = {"constraints": ["downtime <= 10 h /year"]}
    return [
        ("Fyffe: the front of three objectives", optarch.front, fyffe | three),
        ("Fyffe: the front of reliability and cost", optarch.front, fyffe | two),
        ("Fyffe with a total cost", optarch.solve, total_cost(fyffe)),
        (
            "The same with two rules on blocks",
            optarch.solve,
            total_cost(fyffe) | {"constraints": ["weight <= 191", *rules]},
        ),
        ("A total cost over 140 blocks", optarch.solve, total_cost(repeated(fyffe, 10), 10)),
        ("Three scenarios over 30 blocks", optarch.solve, repeated(curve, 10) | mean),
        ("Three contracts over 30 blocks", optarch.solve, repeated(years, 10) | mean),
    ]


def timed(search: Callable[..., optarch.Result], document: Document) -> tuple[float, str]:
    """The least CPU time of a search of a freshly loaded problem, and what it proved."""
    times = []
    for _ in range(5):
        problem, began = optarch.load(document), time.process_time()
        result = search(problem, "exact")
        times.append(time.process_time() - began)
    return min(times), f"{result.status}, {len(result.rows):,}"


def main() -> None:
    measured = [(name, *timed(search, document)) for name, search, document in cases()]
    lines = ["| Problem | Status, designs | Time | Against the first |", "|---|---|--:|--:|"]
    lines += [
        f"| {name} | {told} | {1000 * seconds:,.0f} ms | {seconds / measured[0][1]:.2g} |"
        for name, seconds, told in measured
    ]
    machine = (
        f"One core of a shared {platform.machine()} machine, Python {platform.python_version()}."
    )
    print(table := "\n".join([*lines, "", machine]))
    if "--write" in sys.argv:
        fill(ROOT / "docs" / "metrics.md", "formulas", table)


if __name__ == "__main__":
    main()
