"""The two kinds of work in a study: a run, and the proof of a problem's reference."""

import copy
import threading
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from optarch.comparison.records import Operators, Proof, Run, versions
from optarch.comparison.reference import best_points
from optarch.comparison.study import Conditions, Entrant, Subject, checkpoints
from optarch.inputs.errors import InputError
from optarch.numerics.arrays import Floats, Ints
from optarch.results.result import Result
from optarch.search.evolution.driver import prepared
from optarch.search.proofs.proving import prove
from optarch.search.request import Request

_OPERATOR_SAMPLES = 50
_LONGEST_ERROR = 300
_IDLE = "it evaluated no design: an optimiser must call run.evaluate, or solve to_pymoo(run)"
_NO_MEMORY = "it evaluated no design: the problem would take too much memory"
_ALONE = threading.Lock()  # a dask worker has threads, and an optimiser may use global state


@dataclass(frozen=True)
class ProofJob:
    subject: Subject
    time_limit: float

    def __call__(self) -> Proof:
        try:
            with _ALONE:
                result = _exact(self.subject, self.time_limit)
        except (InputError, MemoryError) as error:  # the problem is beyond the exact engine
            return self.failed(str(error))
        return Proof(
            problem=self.subject.name,
            scores=result.problem.goals.scores(result.values).clip(-1e300, 1e300).T.tolist(),
            proved=result.status in ("optimal", "infeasible"),
            time_limit=self.time_limit,
        )

    def failed(self, error: str) -> Proof:
        return Proof(problem=self.subject.name, proved=False, time_limit=self.time_limit)


@dataclass(frozen=True)
class RunJob:
    subject: Subject
    entrant: Entrant
    seed: int
    conditions: Conditions
    time_limit: float  # for the exact engine, which has no budget

    def __call__(self) -> Run:
        try:
            with _ALONE:
                return self._search()
        except (Exception, SystemExit) as error:
            return self.failed(f"{type(error).__name__}: {error}"[:_LONGEST_ERROR])

    def failed(self, error: str) -> Run:
        return self._record(error=error)

    def _record(self, **fields: Any) -> Run:
        problem, method = self.subject.name, self.entrant.name
        fields |= self.conditions._asdict()
        return Run(problem=problem, method=method, seed=self.seed, versions=versions(), **fields)

    def _search(self) -> Run:
        subject, (box, budget), began = self.subject, self.conditions, time.thread_time()
        goals = subject.problem.goals
        if self.entrant.method is None:
            points = goals.scores(_exact(subject, self.time_limit).values).clip(-1e300, 1e300)
            seconds = round(time.thread_time() - began, 4)
            return self._record(
                scores=points.T.tolist(), found_at=[0] * len(points), seconds=seconds
            )
        # A copy has no caches, so no run gains from, or is swayed by, the ones before it.
        problem, settings = copy.copy(subject.problem), self.entrant.settings
        search = prepared(problem, self.entrant.method, subject.task, settings, box)
        found = search((Request(subject.task, self.seed, budget, jobs=1), None))
        seconds = round(time.thread_time() - began, 4)
        if found.ended == "interrupted":
            raise KeyboardInterrupt
        if not found.evaluations:
            return self.failed(_NO_MEMORY if found.ended == "memory" else _IDLE)
        points, counts = goals.scores(found.entries).clip(-1e300, 1e300), found.found_at
        kept = _thinned(points, counts, budget) if subject.task == "front" else slice(None)
        operator_times, operators = _operators(found.history)
        return self._record(
            scores=points[kept].T.tolist(),
            found_at=counts[kept].tolist(),
            evaluations=found.evaluations,
            block_evaluations=found.block_evaluations,
            seconds=seconds,
            operator_times=operator_times,
            operators=operators,
        )


def _exact(subject: Subject, time_limit: float) -> Result:
    return prove(copy.copy(subject.problem), Request(subject.task, time_limit=time_limit or None))


def _thinned(points: Floats, counts: Ints, budget: int) -> Ints:
    """The indices of the points that were on the front at some checkpoint."""
    kept, front, start = np.zeros(len(points), dtype=bool), np.zeros(0, dtype=np.int64), 0
    for stop in np.unique(np.searchsorted(counts, checkpoints(budget), side="right")).tolist():
        front = np.concatenate([front, np.arange(start, stop)])
        front, start = front[best_points(points[front], "front")], stop
        kept[front] = True
    return np.flatnonzero(kept)


def _operators(history: Sequence[Mapping[str, Any]]) -> tuple[list[int], Operators]:
    told = [record for record in history if record.get("operators")]
    if not told:
        return [], {}
    samples = [
        told[at] for at in np.unique(np.linspace(0, len(told) - 1, _OPERATOR_SAMPLES).astype(int))
    ]
    operators: Operators = {}
    for index, record in enumerate(samples):
        for family, chances in record["operators"].items():
            for name, chance in chances.items():
                course = operators.setdefault(family, {}).setdefault(name, [0.0] * len(samples))
                course[index] = round(float(chance), 4)
    return [record["evaluations"] for record in samples], operators
