"""Small problems and optimisers whose results can be worked out by hand."""

import csv
import os
import signal

import numpy as np

from optarch.comparison.generators import generate

SERIES = generate("series", 4, seed=1)
FRONT = SERIES | {"name": "trade-off", "objectives": ["max reliability", "min cost"]}


def ladder(failures=(0.1, 0.01, 0.001, 0.0001), limit=3, objectives=("max reliability",)):
    """One unit of one part, where part i costs i + 1. Gene i is part i."""
    parts = [
        {"name": f"p{index}", "failure_probability": failure, "cost": index + 1}
        for index, failure in enumerate(failures)
    ]
    return {
        "name": "ladder",
        "blocks": {"unit": {"count": 1, "parts": parts}, "spare": _SPARE},
        "objectives": list(objectives),
        "constraints": [f"cost <= {limit}"],
    }


_SPARE = {"count": 1, "parts": [{"name": "free", "failure_probability": 0}]}


def scripted(name, *genes):
    """A method that evaluates these rungs of a ladder in turn. -1 is the last."""

    def search(run):
        for gene in genes:
            run.evaluate(np.array([[gene % run.sizes[0], 0]]))

    return {"method": search, "name": name, "fronts": True}


def climber(mishap=lambda seed: None):
    """A hill climber that first calls `mishap`. As a closure, it travels to workers by value."""

    def climb(run):
        mishap(run.request.seed)
        genes = run.sample(10)
        while True:
            batch = run.evaluate(genes)
            best = np.lexsort([batch.scores[:, 0], batch.violation])[:1]
            genes = run.mutate(batch.genes[best].repeat(10, axis=0))

    return climb


def killing_once(marker, at_seed):
    """A log loss that kills its process, in mid-run, the first time that it sees the seed."""

    def mishap(seed):
        if seed == at_seed and not marker.exists():
            marker.touch()
            os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))

    return mishap


def timeless_runs(folder):
    with (folder / "runs.csv").open(encoding="utf-8-sig", newline="") as file:
        return [row | {"seconds": None} for row in csv.DictReader(file)]
