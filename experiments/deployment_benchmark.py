"""Deployments of 9 to 50 hosts: the time and memory of an evaluation and of a proof.

    python experiments/deployment_benchmark.py [--write]

`--write` puts the tables into docs/deployment.md. It takes about three minutes.
"""

import argparse
import math
import random
import resource
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from marked_tables import fill

import optarch
from optarch.numerics.diagrams.building import diagram_of
from optarch.search.exact import work_limit

PAGE = Path(__file__).parent.parent / "docs" / "deployment.md"
SIZES = [(3, 3, 4), (3, 4, 9), (3, 5, 11), (3, 8, 14), (5, 10, 6), (5, 10, 30)]
WORK = 2e8
BATCH, SINGLES = 100, 5


def cloud(zones: int, hosts: int, services: int) -> optarch.Problem:
    """Invented services on hosts in zones, with a budget that cannot buy three of each."""
    rng, made = random.Random(0), {}
    for number in range(services):
        counts = {"count": "1..3"} if number % 3 else {"count": [1, 3], "need": "majority"}
        made[f"s{number + 1}"] = counts | {
            "per_place": 1,
            "availability": rng.choice([0.998, 0.999, 0.9995, 0.9998, 0.9999]),
            "cpu": rng.randint(2, 5),
            "cost": rng.randint(10, 35),
        }
    host = {"copies": hosts, "in": "zone", "room": {"cpu": 8}, "availability": 0.998, "cost": 100}
    places = {"zone": {"copies": zones, "availability": 0.9995, "cost": 40}, "host": host}
    return optarch.load(
        {
            "resources": ["cost", "cpu"],
            "blocks": {"cloud": {"kind": "deployment", "places": places, "services": made}},
            "objectives": ["min unavailability"],
            "constraints": [f"cost <= {200 + 170 * services}"],
        }
    )


def evaluation(size: tuple[int, int, int]) -> str:
    problem = cloud(*size)
    block, (measure,) = problem.system.members[0].block, problem.system.site.measures
    cells = np.random.default_rng(0).integers(block.sizes, size=(BATCH, len(block.sizes)))
    rows = block.make_valid(cells)
    totals, singles, diagrams = block.spend(rows), [], []
    for row in rows[:SINGLES]:
        began = time.process_time()
        [ours] = block.log_loss(row[None], measure, totals[:1])
        singles.append(time.process_time() - began)
        if size[2] <= 14:
            began = time.process_time()
            structure, events = block.structure(row.tolist(), measure, totals[:1])
            assert math.isclose(diagram_of(structure).log_loss(events[None])[0], ours, rel_tol=1e-9)
            diagrams.append(time.process_time() - began)
    began = time.process_time()
    block.log_loss(rows, measure, totals)
    each = (time.process_time() - began) / BATCH
    tracemalloc.start()
    for row in rows[:SINGLES]:
        block.log_loss(row[None], measure, totals[:1])
    peak, single = tracemalloc.get_traced_memory()[1], float(np.median(singles))
    peer = f"{np.median(diagrams) / single:.0f} x" if diagrams else "not run"
    return f"{1e3 * single:.1f} ms | {peak / 1e3:.0f} kB | {1e3 * each:.2f} ms | {peer}"


def search(size: tuple[int, int, int]) -> str:
    work_limit.MOST_WORK, began = WORK, time.process_time()
    result = optarch.solve(cloud(*size), "exact")
    seconds = time.process_time() - began
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    found = result.designs[0].metrics["unavailability"]
    gap = "optimal" if result.status == "optimal" else f"{100 * result.gap:.1f}%"
    return f"{seconds:.1f} s | {peak:.0f} MB | {found:.4g} | {gap}"


TABLES = {
    evaluation: "One design | Its arrays | Each of 100 | A decision diagram takes",
    search: "Time | Peak memory | Unavailability | Proved gap",
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true")
    write = parser.parse_args().write
    for work, heads in TABLES.items():
        lines = [f"| Zones x hosts | Services | {heads} |", "|---" * (heads.count("|") + 3) + "|"]
        for size in SIZES:
            # A process of its own, so that its peak memory is that of this size alone.
            with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                figures = pool.submit(work, size).result()
            lines.append(f"| {size[0]} x {size[1]} | {size[2]} | {figures} |")
            print(lines[-1], flush=True)
        if write:
            fill(PAGE, work.__name__, "\n".join(lines))


if __name__ == "__main__":
    main()
