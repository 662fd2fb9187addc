"""Time, memory and precision of the Markov core, beside scipy's general solvers.

python experiments/markov_benchmark.py [--large]

The large chains are products of independent birth-death parts, so their answers are known.
Times are CPU seconds. Each row runs in a process of its own, whose peak memory is shown (Unix).
"""

import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial, reduce
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import spsolve

import optarch
from optarch.kinds.duplex import model as duplex
from optarch.numerics import markov, markov_dense
from optarch.numerics.arrays import Bools, Floats
from optarch.numerics.chain import Chain
from optarch.numerics.probability import failure

T = TypeVar("T")
Part = tuple[int, float, float]  # states, failure rate, repair rate

CHAINS: dict[str, list[Part]] = {
    "100 x 100": [(100, 1e-3, 1), (100, 1e-2, 3600)],
    "10 x 10 x 10 x 10": [(10, 1e-4, 10.0**k) for k in range(-1, 3)],
}
LARGE_CHAINS: dict[str, list[Part]] = {
    "223 x 223": [(223, 1e-3, 1), (223, 1e-2, 3600)],
    "2 ^ 15": [(2, 1e-4, 0.1 + k) for k in range(15)],
}
FAILED_WHEN_DOWN, HOURS = 4, 20.0


def timed(work: Callable[[], T]) -> tuple[T, float]:
    began = time.process_time()
    return work(), time.process_time() - began


def generator(rates: Any) -> Any:
    return rates - sparse.diags_array(rates.sum(1))


def duplex_options() -> str:
    """Ten processors, memories and switches: all three measures, with repair in the mission."""
    rates, pace = np.geomspace(1e-7, 1e-4, 10), {"request_rate": "50 /s", "service_time": "10 ms"}
    units = [{"name": f"u{k}", "failure_rate": rate, "mttr": 2} for k, rate in enumerate(rates)]
    block = {"kind": "duplex", "processors": units, "memories": units, "switches": units, **pace}
    objectives = ["max availability", "max efficiency", "max reliability"]
    mission = {"mission_time": "1 year", "mission_repair": True}
    problem = optarch.load({"blocks": {"pair": block}, "objectives": objectives, **mission})
    rows = problem.system.members[0].block.options()
    _, ours = timed(lambda: problem.row_values(rows))

    def one_by_one() -> None:
        for chain in duplex.chains(rates[rows], np.full(rows.shape, 0.5)):
            for matrix in (chain, markov_dense.stopped_at(chain, duplex.DOWN)):
                matrix -= np.diag(matrix.sum(1))
            linalg.solve(chain[1:, 1:].T, -chain[0, 1:])
            linalg.expm(matrix * 8760)

    _, peer = timed(one_by_one)
    return f"{ours:.3f} s; scipy's solve and expm, a chain at a time: {peer / ours:.1f} x as long"


def product(parts: list[Part]) -> tuple[Any, Bools, Callable[[Callable[[Floats], Floats]], float]]:
    """The rates, the down states, and the unavailability given a solver for one part."""
    lines = [np.eye(n, k=1) * fails + np.eye(n, k=-1) * mends for n, fails, mends in parts]
    rates = reduce(lambda a, b: sparse.kronsum(b, a, "csr"), map(sparse.csr_array, lines))
    down = reduce(np.add.outer, [np.arange(n) for n, *_ in parts]).ravel() >= FAILED_WHEN_DOWN
    return rates.tocoo(), down, lambda solve: reduce(np.kron, map(solve, lines))[down].sum()


def steady_state(parts: list[Part]) -> str:
    """From a CSV file to the unavailability and the MTTF, as a user would have them."""
    rates, down, known = product(parts)
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "chain.csv")
        rows = np.column_stack([rates.row, rates.col, rates.data])
        np.savetxt(table, rows, "%d,%d,%.17g", header="from,to,rate", comments="")
        block = {"kind": "markov", "transitions": str(table), "start": 0}
        blocks = {"chain": block | {"down": np.flatnonzero(down).tolist()}}
        problem = {"blocks": blocks, "objectives": ["max availability"]}
        designs, whole = timed(lambda: optarch.evaluate(problem, {}).designs)
    _, core = timed(
        lambda: markov.steady_state(Chain.of(len(down), rates.row, rates.col, rates.data))
    )
    error = designs[0].metrics["unavailability"] / known(markov_dense.steady_state) - 1
    return f"{core:.2f} s, error {abs(error):.0e}; {whole:.1f} s from a CSV file, with the MTTF"


def steady_state_by_lu(parts: list[Part]) -> str:
    rates, down, known = product(parts)
    balance = generator(rates).T.tocsc()
    rest, seconds = timed(lambda: spsolve(balance[1:, 1:], -balance[1:, [0]], "MMD_AT_PLUS_A"))
    error = rest[down[1:]].sum() / (1 + rest.sum()) / known(markov_dense.steady_state) - 1
    return f"{seconds:.2f} s, error {abs(error):.0e}"


def transient(parts: list[Part]) -> str:
    rates, down, known = product(parts)
    chain = Chain.of(len(down), rates.row, rates.col, rates.data)
    (log_loss,), seconds = timed(lambda: markov.availability_log_losses(chain, down, [HOURS]))
    error = failure(log_loss) / known(partial(markov_dense.distribution_at, time=HOURS)) - 1
    return f"{seconds:.2f} s, error {abs(error):.0e}"


def cluster(size: int, published: float) -> str:
    """The workstation cluster, from its rules to its availability and MTTF."""
    file = Path(__file__).parent.parent / "problems" / "workstation-cluster.yaml"
    problem = optarch.load(file, parameters={"N": size})
    (design,), seconds = timed(lambda: optarch.evaluate(problem).designs)
    return f"{seconds:.1f} s, availability {design.metrics['availability']:.10f} for {published}"


def stiff_pair() -> str:
    """A pair with instant repair: its MTTF and R(t) have closed forms."""
    fails, mends, hours = 1e-7, 3600.0, 87_600.0
    rates = np.array([[0, 2 * fails, 0], [mends, 0, fails], [0, 0, 0]])
    mttf, matrix = (3 * fails + mends) / (2 * fails**2), generator(rates)
    unreliability = (hours - 1 / mends) / mttf
    errors = [
        markov_dense.mean_time_to_failure(rates, np.arange(3) == 2) / mttf - 1,
        markov_dense.distribution_at(rates, hours)[2] / unreliability - 1,
        np.linalg.solve(-matrix[:2, :2], np.ones(2))[0] / mttf - 1,
        linalg.expm(matrix * hours)[0, 2] / unreliability - 1,
    ]
    return "errors {:.0e} and {:.0e}; by LU and expm {:.0e} and {:.0e}".format(*np.abs(errors))


def with_memory(work: Callable[[], str]) -> str:
    line, peak = work(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return f"{line} [{peak / (1e6 if sys.platform == 'darwin' else 1e3):.0f} MB]"


def main(large: bool) -> None:
    rows: dict[str, Callable[[], str]] = {
        "1,000 duplex options": duplex_options,
        "stiff pair: MTTF and 1 - R": stiff_pair,
    }
    for name, parts in (CHAINS | LARGE_CHAINS if large else CHAINS).items():
        rows[f"{name}: steady state"] = partial(steady_state, parts)
        if len(parts) < 10:  # beyond, LU needs several gigabytes
            rows[f"{name}: by SuperLU"] = partial(steady_state_by_lu, parts)
        rows[f"{name}: A({HOURS:g} h)"] = partial(transient, parts)
    if large:
        rows["cluster of 597,012 states"] = partial(cluster, 128, 0.9979378911)
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for name, line in zip(rows, pool.map(with_memory, rows.values()), strict=True):
            print(f"{name:<34}{line}", flush=True)


if __name__ == "__main__":
    main("--large" in sys.argv[1:])
