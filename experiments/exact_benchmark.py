"""The exact engine beside HiGHS and RePyability, in one run; the answers must agree.

    pip install ".[peers]"    # without it, RePyability is left out
    python experiments/exact_benchmark.py [--write]

`--write` puts the tables into docs/exact.md. It takes about five minutes, nearly all the peers'.
"""

import argparse
import importlib.util
import math
import multiprocessing
import re
import resource
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np
import yaml
from marked_tables import fill

import optarch
from optarch.numerics.dominance import nondominated
from optarch.problem.segments import own_values

ROOT = Path(__file__).parent.parent
HIGHS_SECONDS = 60
FRONT = ["max reliability", "min cost", "min weight"]


def bundled(name: str, **changes: object) -> dict:
    return yaml.safe_load((ROOT / "problems" / f"{name}.yaml").read_text()) | changes


def timed(work: Callable[[], object], enough: float = 2.0) -> tuple[float, object]:
    """The median time of as many runs as fit in `enough` seconds, and the last answer."""
    times: list[float] = []
    while sum(times) < enough and len(times) < 41:
        began = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - began)
    return statistics.median(times), answer


def ours(document: dict, search: Callable = optarch.solve) -> tuple[float, optarch.Result]:
    seconds, result = timed(lambda: search(optarch.load(document), "exact"))
    assert result.status == "optimal"
    return seconds, result


def limits_of(document: dict) -> dict[str, float]:
    return {text.split()[0]: float(text.split()[2]) for text in document.get("constraints", [])}


def highs(document: dict) -> tuple[float, float, bool]:
    """Seconds, log loss and whether it is proved. Making its pruned tables is not counted."""
    from scipy import optimize, sparse

    blocks = [member.block for member in optarch.load(document).system.members]
    tables = [own_values(block, block.options()) for block in blocks]
    tables = [table[nondominated(table)] for table in tables]
    values, owners = np.vstack(tables), np.repeat(range(len(tables)), list(map(len, tables)))
    one_each = sparse.csr_array((np.ones(len(owners)), (owners, np.arange(len(owners)))))
    limits = [limits_of(document)[name] for name in document["resources"]]
    solve = partial(
        optimize.milp,
        1e4 * values[:, -1],  # so that its absolute tolerance of 1e-6 does not decide
        constraints=[
            optimize.LinearConstraint(one_each, 1, 1),
            optimize.LinearConstraint(values[:, :-1].T, ub=limits),
        ],
        integrality=np.ones(len(values)),
        bounds=optimize.Bounds(0, 1),
        options={"mip_rel_gap": 0, "time_limit": HIGHS_SECONDS},
    )
    seconds, found = timed(solve)
    log_loss = math.inf if found.x is None else values[found.x > 0.5, -1].sum()
    return seconds, log_loss, found.status == 0


def repyability(document: dict, front: bool) -> tuple[float, object]:
    import surpyval
    from repyability import ComponentOption, NonRepairableRBD

    names, resources = list(document["blocks"]), document["resources"]
    path = ["in", *names, "out"]
    unused = surpyval.FixedEventProbability.from_params(0.5)
    diagram = NonRepairableRBD(list(pairwise(path)), dict.fromkeys(names, unused))
    offers = {
        name: [
            ComponentOption(p["name"], p["reliability"], {key: p[key] for key in resources})
            for p in block["parts"]
        ]
        for name, block in document["blocks"].items()
    }
    most = int(document["blocks"][names[0]].get("count", "1..8").split("..")[1])
    search = diagram.redundancy_front if front else diagram.allocate_redundancy
    return timed(partial(search, offers, budget=limits_of(document) or None, max_units=most))


def _peak_of(work: Callable[[], object]) -> int:
    work()
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024


def peak_megabytes(document: dict) -> int:
    """Of a fresh process that loads and solves it, imports included. Linux counts in kB."""
    with multiprocessing.get_context("forkserver").Pool(1) as pool:
        return pool.apply(_peak_of, [partial(optarch.solve, document, "exact")])


def spell(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1e3 * seconds:.3g} ms"


def against_highs() -> list[str]:
    lines = ["| Optimum of | optarch | Peak memory | HiGHS | Ratio |", "|---|---|---|---|---|"]
    problems = {"Fyffe, 14 blocks": bundled("fyffe")} | {
        f"{blocks:,} blocks, {kind} costs": optarch.generate("series", blocks, decimals=decimals)
        for decimals, kind in ((0, "whole"), (2, "two-decimal"))
        for blocks in (10, 100, 1000)
    }
    for name, document in problems.items():
        (seconds, result), (peer, log_loss, proved) = ours(document), highs(document)
        assert result.values[0, -1] <= log_loss * (1 + 1e-9), name
        assert not proved or math.isclose(result.values[0, -1], log_loss, rel_tol=1e-7), name
        over = "" if proved else "over "
        lines.append(
            f"| {name} | {spell(seconds)} | {peak_megabytes(document)} MB | "
            f"{spell(peer)}{'' if proved else ', unproved'} | {over}{peer / seconds:,.0f} |"
        )
    return lines


def small_series() -> list[str]:
    """Problems so small that fixed costs decide, where one problem says little about the next."""
    whole, loaded, ratios = [], [], []
    for seed in range(16):
        document = optarch.generate("series", 14, seed, parts=3 + seed % 2)
        (seconds, result), (peer, log_loss, _) = ours(document), highs(document)
        assert math.isclose(result.values[0, -1], log_loss, rel_tol=1e-7), seed
        whole.append(seconds)
        loaded.append(seconds - timed(partial(optarch.load, document))[0])
        ratios.append((peer / whole[-1], peer / loaded[-1]))
    lines = ["| 16 random problems of 14 blocks | Median time | Median ratio | Least | Most |"]
    lines.append("|---" * 5 + "|")
    names = ["From a dict", "From a loaded problem"]
    for name, times, each in zip(names, [whole, loaded], np.array(ratios).T, strict=True):
        figures = " | ".join(f"{figure(each):.1f}" for figure in (np.median, min, max))
        lines.append(f"| {name} | {spell(statistics.median(times))} | {figures} |")
    return lines


def against_repyability() -> list[str]:
    if not importlib.util.find_spec("repyability"):
        return ["RePyability is not installed."]
    lines = ["| Work | optarch | RePyability | Ratio |", "|---|---|---|---|"]
    (seconds, result), (peer, best) = ours(bundled("fyffe")), repyability(bundled("fyffe"), False)
    assert math.isclose(result.designs[0].metrics["reliability"], best.reliability, rel_tol=1e-12)
    lines.append(f"| Fyffe's optimum | {spell(seconds)} | {spell(peer)} | {peer / seconds:,.0f} |")
    for name, file in (("Fyffe's front", "fyffe"), ("Taboada and Coit's front", "taboada-coit")):
        document = bundled(file, objectives=FRONT)
        (seconds, result), (peer, front) = (
            ours(document, optarch.front),
            repyability(document, True),
        )
        theirs = {(d.resources["cost"], d.resources["weight"]): d.reliability for d in front}
        for cost, weight, log_loss in result.values:
            assert math.isclose(theirs.pop((cost, weight)), math.exp(-log_loss), rel_tol=1e-12)
        for (cost, weight), reliability in theirs.items():  # points that only rounding sets apart
            assert (result.values <= [cost, weight, 1e-14 - math.log(reliability)]).all(1).any()
        lines.append(
            f"| {name}, {len(result.rows):,} designs | {spell(seconds)} | {spell(peer)} | "
            f"{peer / seconds:,.0f} |"
        )
    return lines


def networks() -> list[str]:
    lines = ["| Network | Blocks x part types | Reliability | Proved in |", "|---|---|---|---|"]
    paths = (ROOT / "problems" / "feng").glob("*.yaml")
    for path in sorted(paths, key=lambda each: [int(n) for n in re.findall(r"\d+", each.stem)]):
        seconds, result = ours(bundled(f"feng/{path.stem}"))
        found = result.designs[0].metrics["reliability"]
        published = float(re.findall(r"reliability (0\.\d+)", path.read_text())[0])
        assert abs(found - published) <= 1e-6
        system, size = path.stem[1:].split("-")
        lines.append(
            f"| system {system} | {size.replace('x', ' x ')} | {found:.6f} | {spell(seconds)} |"
        )
    return lines


def bare_gathers(tables: list[np.ndarray], genes: np.ndarray) -> list[Callable[[], object]]:
    """Three ways to gather and sum, of which the fastest counts. Each gives the costs first."""
    starts, table = np.cumsum([0, *map(len, tables[:-1])]), np.vstack(tables)
    columns = [np.ascontiguousarray(column) for column in table.T]
    return [
        lambda: table[genes + starts].sum(axis=1).T,
        lambda: [column[at].sum(axis=1) for at in [genes + starts] for column in columns],
        lambda: sum(t.take(picks, axis=0) for t, picks in zip(tables, genes.T, strict=True)).T,
    ]


def evaluation() -> list[str]:
    problem = optarch.load(bundled("fyffe"))
    tables = [own_values(m.block, m.block.options()) for m in problem.system.members]
    lines = ["| Designs in a batch | `problem.evaluate` | Bare numpy | Ratio of speeds |"]
    lines.append("|---|---|---|---|")
    for count in (1_000, 100_000):
        genes = problem.sample(count)
        seconds, metrics = timed(partial(problem.evaluate, genes))
        bare, sums = min(map(timed, bare_gathers(tables, genes)), key=lambda pair: pair[0])
        assert np.array_equal(sums[0], metrics["cost"])
        lines.append(f"| {count:,} | {spell(seconds)} | {spell(bare)} | {bare / seconds:.2f} |")
    return lines


def command() -> list[str]:
    def seconds(*arguments: object) -> float:
        run = partial(subprocess.run, [sys.executable, *arguments], check=True, capture_output=True)
        return timed(run, enough=5)[0]

    solving = seconds("-m", "optarch", "solve", ROOT / "problems" / "control-computer.yaml")
    bare = seconds("-c", "import numpy")
    return [
        f"As a whole process, `optarch solve` takes {spell(solving)} on the control computer: "
        f"{solving / bare:.1f} times as long as\nstarting Python and importing numpy."
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true")
    write, page = parser.parse_args().write, ROOT / "docs" / "exact.md"
    multiprocessing.get_context("forkserver").Pool(1).close()  # start its server while we are small
    for part in (command, evaluation, networks, against_repyability, small_series, against_highs):
        table = "\n".join(part())
        print(table, end="\n\n", flush=True)
        if write:
            fill(page, part.__name__, table)


if __name__ == "__main__":
    main()
