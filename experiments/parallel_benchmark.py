"""Throughput of `optarch compare` with two workers against one.

Run `python experiments/parallel_benchmark.py [RUNS]` on a quiet machine with two cores or more.
Whole commands are timed, with their start-up, proof, scoring and tables, and without plots.
"""

import csv
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PROBLEM = Path(__file__).parents[1] / "problems" / "fyffe.yaml"
METHODS = ("hybrid", "ga", "pymoo-ga")
COMMAND = [sys.executable, "-c", "from optarch.cli.main import main; main()", "compare"]
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def timed(jobs: int, runs: int) -> tuple[float, list[dict[str, str]]]:
    """The seconds that a study takes, and its runs without their times."""
    flags = [f"--method={method}" for method in METHODS]
    flags += [f"--runs={runs}", f"--jobs={jobs}", "--figures=none"]
    with tempfile.TemporaryDirectory() as folder:
        command, began = [*COMMAND, str(PROBLEM), *flags, f"--out={folder}"], time.perf_counter()
        subprocess.run(command, check=True, capture_output=True, env=os.environ | ONE_THREAD)
        seconds = time.perf_counter() - began
        with (Path(folder) / "runs.csv").open(newline="") as file:
            return seconds, [row | {"seconds": ""} for row in csv.DictReader(file)]


def main() -> None:
    runs = int(sys.argv[1]) if len(sys.argv) > 1 else 30
    (one, serial), (two, parallel) = timed(1, runs), timed(2, runs)
    if serial != parallel:
        sys.exit("runs.csv differs between one worker and two")
    print(
        f"Two workers give {one / two:.2f} times the throughput of one: "
        f"{len(serial)} runs in {two:.1f} s against {one:.1f} s."
    )


if __name__ == "__main__":
    main()
