"""Proofs of the computer that carries its own software, by size, beside three optimisers.

    python experiments/computer_benchmark.py [--write] [--budget N]

`--write` puts the table into docs/exact.md. It takes a few minutes, nearly all the optimisers'.
"""

import argparse
import multiprocessing
import resource
import time
from pathlib import Path

from invented_problems import computer
from marked_tables import fill

import optarch

PAGE = Path(__file__).parent.parent / "docs" / "exact.md"
SIZES = [(2, 10), (4, 10), (6, 10), (10, 16), (4, 30)]
LARGER = [(20, 16), (4, 100)]  # proofs only: random designs of these take long to evaluate
OPTIMISERS = ["hybrid", "selfcga", "pymoo-ga"]


def run(document: dict, method: str, budget: int | None) -> tuple[float, int, str, float | None]:
    """CPU seconds, the process's peak megabytes, the status, and the best unavailability."""
    began = time.process_time()
    result = optarch.solve(document, method, budget=budget)
    seconds = time.process_time() - began
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024  # Linux counts in kB
    best = result.designs[0].metrics["unavailability"] if result.designs else None
    return seconds, peak, result.status, best


def line(types: int, tasks: int, budget: int) -> str:
    document = computer(types, tasks, seed=1)
    with multiprocessing.get_context("spawn").Pool(1) as fresh:
        seconds, peak, status, best = fresh.apply(run, [document, "exact", None])
        assert status == "optimal"
        designs = optarch.load(document).system.option_count
        cells = [f"{types}, {tasks}", f"10^{len(str(designs)) - 1}", f"{seconds:.2g} s"]
        cells.append(f"{peak} MB")
        for method in OPTIMISERS if (types, tasks) in SIZES else ():
            seconds, _, _, found = fresh.apply(run, [document, method, budget])
            assert found is None or found >= best * (1 - 1e-9), "it beats the proof"
            ratio = "none" if found is None else f"{float(f'{found / best:.3g}'):,g}"
            cells.append(f"{ratio} in {seconds:.1f} s")
    cells += ["not run"] * len(OPTIMISERS) * ((types, tasks) in LARGER)
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true")
    parser.add_argument("--budget", type=int, default=2_000, help="evaluations of an optimiser")
    options = parser.parse_args()
    heads = ["Types, tasks", "Designs", "Proved in", "Peak memory", *map("`{}`".format, OPTIMISERS)]
    lines = [f"| {' | '.join(heads)} |", "|---" * len(heads) + "|"]
    for size in SIZES + LARGER:
        lines.append(line(*size, options.budget))
        print(lines[-1], flush=True)
    if options.write:
        fill(PAGE, "computers", "\n".join(lines))


if __name__ == "__main__":
    main()
