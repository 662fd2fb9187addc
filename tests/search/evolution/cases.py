"""Invented problems for the optimisers' tests."""

import optarch
from optarch.search.evolution.registry import find_method, method_names
from optarch.search.evolution.run.run import Run
from optarch.search.evolution.run.space import space_of
from optarch.search.request import Request

METHODS = method_names()
FRONT_METHODS = [name for name in METHODS if find_method(name).fronts]
TWO_AIMS = ["max reliability", "min cost"]


def pools(blocks=6, **changes):
    """Two objectives, so that every method fits."""
    document = optarch.generate("series", blocks, seed=3, parts=3)
    return optarch.load(document, **{"objectives": TWO_AIMS} | changes)


def tiny(**changes):
    """25 designs, none of which has a block that another option beats."""
    blocks = {
        name: {"count": "1..5", "parts": [{"name": "unit", "reliability": chance, "cost": cost}]}
        for name, chance, cost in (("a", 0.9, 2), ("b", 0.8, 3))
    }
    document = {"blocks": blocks, "objectives": TWO_AIMS, "constraints": ["cost <= 17"]}
    return optarch.load(document, **changes)


def units(design):
    return sum(sum(counts.values()) for counts in design.values())


def watched(watch, blocks=6):
    """A problem that shows `watch` every design that is evaluated."""

    def metric(design):
        watch(design)
        return units(design)

    return pools(blocks, metrics={"units": metric}, constraints=["units <= 100"])


def run_on(problem, task="solve", budget=None, box="grey"):
    return Run(space_of(problem, box), Request(task, budget=budget))


def answer(result):
    """All that a seed must repeat."""
    return result.rows.tolist(), result.evaluations, result.history
