"""The optimisers against proved answers, and their speed beside stock pymoo's GA.

    python experiments/evolution_benchmark.py [PART ...] [--jobs N] [--write]

`--write` puts the tables into docs/optimisers.md. They take about 20 minutes of processor time.
The part `selfcga` takes 30 more, runs only when named, and is only printed.
"""

import argparse
import math
import random
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import cache, partial
from itertools import count, product
from pathlib import Path
from statistics import fmean, median
from typing import NamedTuple

import invented_problems as invented
from marked_tables import fill

import optarch
from optarch.search.evolution.methods.families import MUTATIONS
from optarch.search.evolution.methods.selection import SELECTIONS
from optarch.search.evolution.methods.selfcga import CROSSOVERS

ROOT = Path(__file__).parent.parent
SEEDS = range(30)
BUDGET = 20_000
SAME = 1e-9  # relative


class Case(NamedTuple):
    make: Callable
    """Gives a problem, or one with a metric of one's own and the plain problems that it equals."""
    arguments: tuple
    budget: int = BUDGET
    front: bool = False


def fyffe(weight: int, *objectives: str) -> optarch.Problem:
    path = ROOT / "problems" / "fyffe.yaml"
    return optarch.load(path, objectives=objectives, constraints=[f"weight <= {weight}"])


def series(blocks: int, seed: int, decimals: int) -> dict:
    return optarch.generate("series", blocks, seed, decimals=decimals)


def network(blocks: int, seed: int) -> dict:
    return optarch.generate("network", blocks, seed, parts=4)


FYFFE = [Case(fyffe, (weight,)) for weight in range(159, 192)]
FRONT = [Case(fyffe, (191, "max reliability", "min cost"), front=True)]
FENG = [Case(optarch.load, (path,)) for path in sorted(ROOT.glob("problems/feng/*.yaml"))]
HUNDRED = [Case(series, (100, 0, decimals), 200_000) for decimals in (0, 2)]
# Tuning used the generators' seeds from 11 to 18 only.
UNSEEN = {
    name: [Case(make, (*arguments, seed)) for seed in range(201, 211)]
    for name, make, *arguments in (
        ("15 pools", optarch.generate, "series", 15),
        ("a network of 10 pools", network, 10),
        ("hardware with 12 software components", optarch.generate, "hardware-software", 12),
        ("a layered block of 12 components", invented.layered, 12),
        ("12 choices of three pools", invented.choices, 12),
        ("3 choices of three networks, and 4 pools", invented.network_choices, 3),
        ("12 pools, with weight as one's own metric", invented.hidden_weight, 12),
        ("10 pools from two suppliers, as one's own metric", invented.few_suppliers, 10),
    )
}


@cache
def prepared(case: Case) -> tuple[optarch.Problem, list[tuple[float, float]]]:
    """The problem, and the points of its proved answer."""
    made = case.make(*case.arguments)
    problem, plain = made if isinstance(made, tuple) else (made, [made])
    proofs = [(optarch.front if case.front else optarch.solve)(each, "exact") for each in plain]
    assert all(proof.status in ("optimal", "infeasible") for proof in proofs), case
    return optarch.load(problem), min(points(proof) for proof in proofs if proof.designs)


def points(result: optarch.Result) -> list[tuple[float, float]]:
    """Each design's chance of failure, and its cost."""
    metrics = (design.metrics for design in result.designs)
    return [(m.get("unreliability", m.get("unavailability")), m["cost"]) for m in metrics]


def shortfall(case: Case, seed: int, method: str = "hybrid", settings: dict | None = None) -> float:
    """A run's excess of failures over the optimum's, or the share of the front that it lacks."""
    problem, true = prepared(case)
    search = optarch.front if case.front else optarch.solve
    result = search(problem, method, seed, case.budget, settings=settings)
    assert result.evaluations <= case.budget
    found = points(result)
    if case.front:
        by_cost = {cost: failure for failure, cost in found}
        return fmean(by_cost.get(cost, math.inf) > failure * (1 + SAME) for failure, cost in true)
    gap = found[0][0] / true[0][0] - 1 if found else math.inf
    assert gap > -SAME, case
    return gap if gap > SAME else 0.0


def every_seed(case: Case, runs: int = len(SEEDS)) -> list[float]:
    return [shortfall(case, seed) for seed in range(runs)]


def hidden_groups(seed: int) -> int | None:
    """The evaluation that finds the optimum of a deceptive price, given as a Python function."""
    blocks = optarch.generate("deceptive", 24, seed)["blocks"]
    costs = {name: {p["name"]: p["cost"] for p in pool["parts"]} for name, pool in blocks.items()}
    names, calls = random.Random(seed).sample(list(blocks), 24), count(1)
    groups, found = [names[start : start + 3] for start in range(0, 24, 3)], []

    def price(design: dict) -> float:
        vendor, number = {name: next(iter(design[name])) for name in names}, next(calls)
        if set(vendor.values()) == {"v4"}:
            found.append(number)
            raise KeyboardInterrupt  # The rest of the budget would show nothing.
        return sum(
            0.8 * sum(costs[name]["v1"] for name in group)
            if all(vendor[name] == "v4" for name in group)
            else sum(costs[name][vendor[name]] for name in group)
            for group in groups
        )

    problem = optarch.load({"blocks": blocks}, metrics={"price": price}, objectives=["min price"])
    optarch.solve(problem, "hybrid", seed, 50_000, jobs=1)
    return found[0] if found else None


def in_turn(cases: Sequence[Case], runs: int, method: str, settings: dict | None) -> list[float]:
    """Run i has the seed i, and the runs are spread evenly over the cases."""
    return [shortfall(cases[i * len(cases) // runs], i, method, settings) for i in range(runs)]


def row(*cells: object) -> str:
    return f"| {' | '.join(map(str, cells))} |"


def head(*titles: str) -> list[str]:
    return [row(*titles), "|---" * len(titles) + "|"]


def percent(share: float) -> str:
    return f"{100 * share:.3g}%" if share < 9 else "over 900%" if share < math.inf else "no design"


def hits(gaps_by_case: list[list[float]]) -> str:
    gaps = [gap for own in gaps_by_case for gap in own]
    worst = f"; the worst gap is {percent(max(gaps))}" * any(gaps)
    return f"the optimum in {gaps.count(0)} of {len(gaps)} runs{worst}"


def hybrid(pool: Executor) -> list[str]:
    limits, networks, (lacking,), large = (
        list(pool.map(partial(every_seed, runs=runs), cases))
        for cases, runs in (
            (FYFFE, len(SEEDS)),
            (FENG, len(SEEDS)),
            (FRONT, len(SEEDS)),
            (HUNDRED, 10),
        )
    )
    lengths = list(filter(None, pool.map(hidden_groups, range(201, 211))))
    return [
        *head("`hybrid` on", "It finds"),
        row("Fyffe's 33 weight limits, 159 to 191", hits(limits)),
        row(
            f"Fyffe's cost-reliability front of {len(prepared(FRONT[0])[1])} points",
            f"a median {percent(1 - median(lacking))} of them in {len(lacking)} runs, "
            f"and at least {percent(1 - max(lacking))}",
        ),
        row(f"the {len(FENG)} Feng networks", hits(networks)),
        row("100 blocks, with whole and with two-decimal costs", hits(large)),
        row(
            "24 blocks in 8 hidden groups",
            f"the optimum in {len(lengths)} of 10 runs, after a median {median(lengths):,.0f} "
            f"evaluations and {max(lengths):,} at most",
        ),
    ]


def unseen(pool: Executor) -> list[str]:
    lines = head("`hybrid` on", "Runs at the optimum", "Median gap", "Worst gap")
    work = partial(in_turn, runs=len(SEEDS), method="hybrid", settings=None)
    for name, gaps in zip(UNSEEN, pool.map(work, UNSEEN.values()), strict=True):
        found = f"{gaps.count(0)} of {len(gaps)}"
        lines.append(row(name, found, percent(median(gaps)), percent(max(gaps))))
    return lines


def selfcga(pool: Executor) -> list[str]:
    fixed = [
        {"selection": selection, "crossover": crossover, "mutation": mutation}
        for selection, crossover, mutation in product(SELECTIONS, CROSSOVERS, MUTATIONS)
    ]
    titles = "`selfcga`", f"Median of the {len(fixed)} fixed", "Best fixed", "Fixed that beat it"
    lines = head("Mean shortfall on", "Runs of each", *titles)
    for name, cases, runs in (
        ("Fyffe, weight limits 159 to 191", FYFFE, len(SEEDS)),
        ("Fyffe's front", FRONT, len(SEEDS)),
        ("the Feng networks", FENG, len(SEEDS)),
        ("100 blocks", HUNDRED, 4),
    ):
        runs_by_setting = pool.map(partial(in_turn, cases, runs, "selfcga"), [None, *fixed])
        own, *others = map(fmean, runs_by_setting)
        shares = map(percent, (own, median(others), min(others)))
        lines.append(row(name, runs, *shares, sum(other < own for other in others)))
    return lines


def stock_pymoo(problem: optarch.Problem, seed: int) -> int:
    """pymoo's GA as its manual sets it up for integers. Gives its number of evaluations."""
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.operators.crossover.sbx import SBX
    from pymoo.operators.mutation.pm import PM
    from pymoo.operators.repair.rounding import RoundingRepair
    from pymoo.operators.sampling.rnd import IntegerRandomSampling
    from pymoo.optimize import minimize

    shared = {"prob": 1.0, "eta": 3.0, "vtype": float, "repair": RoundingRepair()}
    algorithm = GA(100, IntegerRandomSampling(), crossover=SBX(**shared), mutation=PM(**shared))
    ended = minimize(optarch.to_pymoo(problem), algorithm, ("n_eval", BUDGET), seed=seed)
    return ended.algorithm.evaluator.n_eval


def speed(_: Executor) -> list[str]:
    """In this process, with the methods taking turns, so that all meet the same machine."""
    problem, peer = fyffe(191), "stock pymoo GA"
    searches = {peer: partial(stock_pymoo, problem)} | {
        f"`{name}`": lambda seed, name=name: optarch.solve(problem, name, seed).evaluations
        for name in ("pga", "apga", "selfcga", "hybrid")
    }
    rates: dict[str, list[float]] = {name: [] for name in searches}
    for seed, (name, search) in product(SEEDS[:5], searches.items()):
        began = time.process_time()
        rates[name].append(search(seed) / (time.process_time() - began))
    lines = head("On Fyffe", "Evaluations a second", "Times stock pymoo's")
    for name, own in rates.items():
        ratio = median(own) / median(rates[peer])
        lines.append(row(name, f"{round(median(own), -2):,.0f}", f"{ratio:.1f}"))
    return lines


def main() -> None:
    parts = {part.__name__: part for part in (hybrid, unseen, speed, selfcga)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(parts)}")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--write", action="store_true")
    given = parser.parse_args()
    if unknown := set(given.parts) - set(parts):
        parser.error(f"no part is called {', '.join(unknown)}")
    with ProcessPoolExecutor(given.jobs) as pool:
        for name in given.parts or list(parts)[:-1]:
            table = "\n".join(parts[name](pool))
            print(table, end="\n\n", flush=True)
            if given.write and name != "selfcga":
                fill(ROOT / "docs" / "optimisers.md", name, table)


if __name__ == "__main__":
    main()
