"""The run behind every optimiser: its budget, cache, archive, history and limits."""

from collections.abc import Mapping
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from optarch.numerics.arrays import Ints
from optarch.search.evolution.archive import Best, Front
from optarch.search.evolution.ledger import Batch, Ledger
from optarch.search.evolution.mutation import mutate
from optarch.search.evolution.space import Space
from optarch.search.request import Request

DEFAULT_BUDGET = 20_000
PATIENCE = 100
"""A run ends when this many generations in a row bring no new design."""

Ending: TypeAlias = Literal["budget", "time", "interrupted", "used up", "stalled", "returned"]

_GLANCE = 0.1  # seconds of evaluation between looks at the clock


class RunOver(BaseException):
    """Unwinds an optimiser. It is no Exception, so that a broad `except` lets it pass."""

    def __init__(self, ending: Ending) -> None:
        self.ending = ending


class Run:
    """What an optimiser works with. Gene i of a design lies in range(sizes[i]).

    `sizes`, `rng`, `budget`, `evaluations`, `wants_front`, `sample`, `mutate` and `evaluate` are
    public. The rest is internal.
    """

    def __init__(self, space: Space, request: Request, start: Ints | None = None) -> None:
        self.space, self.request, self.goals = space, request, space.problem.goals
        self.sizes = space.sizes.copy()
        self.rng = np.random.default_rng(request.seed)
        self.budget = int(request.budget or DEFAULT_BUDGET)
        self.wants_front = request.task == "front" and len(self.goals.objectives) > 1
        self.ledger = Ledger(self.goals, space.sizes)
        self.archive = (Front if self.wants_front else Best)(self.ledger)
        self.history: list[dict[str, Any]] = []
        self.operators: Mapping[str, Mapping[str, float]] = {}
        """The probabilities with which a self-configuring method makes the next generation."""
        self._start = np.zeros((0, len(self.sizes)), np.int64) if start is None else start
        self._stride = 1 if self.goals.columns.own else 4096
        self._idle = 0
        self._best: tuple[int, float | None] = (-1, None)

    @property
    def evaluations(self) -> int:
        """How many distinct designs have been evaluated."""
        return len(self.ledger)

    @property
    def found(self) -> Batch:
        """The best feasible design so far, or the front so far."""
        return Batch(self.ledger, self.archive.members)

    def sample(self, count: int) -> Ints:
        """Random designs, a row each. The first call leads with any designs to start from."""
        return self.with_start(self.rng.integers(self.sizes, size=(count, len(self.sizes))))

    def with_start(self, genes: Ints) -> Ints:
        """A first generation, with up to half of it given over to the designs to start from."""
        given = self._start[:: 1 + len(self._start) // (len(genes) // 2 + 1)]
        genes[: len(given)], self._start = given[: len(genes)], self._start[:0]
        return genes

    def mutate(self, genes: ArrayLike, changes: float = 1.0) -> Ints:
        """Copies of designs with that many genes each, on average, moved to other options."""
        return mutate(self.space, self.rng, self._checked(genes), changes)

    def evaluate(self, genes: ArrayLike) -> Batch:
        """One generation's figures. Designs that were seen before cost nothing.

        When the run is over, this does not return: an optimiser may loop for ever.
        """
        genes = self.space.canonical(self._checked(genes))
        keys, known = self.ledger.keys(genes), self.ledger.numbers
        fresh = [key for key in dict.fromkeys(keys) if key not in known]
        self._idle = 0 if fresh else self._idle + 1
        try:
            self._learn(fresh[: self.budget - self.evaluations])
        finally:
            self._record()
        self._stop_if_over()
        return Batch(self.ledger, np.fromiter(map(known.__getitem__, keys), np.int64, len(keys)))

    def _learn(self, fresh: list[bytes]) -> None:
        """Evaluate in stretches, so that a slow metric cannot hold up the clock or Ctrl-C."""
        while fresh:
            keys, fresh = fresh[: self._stride], fresh[self._stride :]
            began, first, genes = self.request.elapsed, self.evaluations, self.ledger.unpack(keys)
            self.ledger.add(keys, genes, self.space.values(genes))
            feasible = np.flatnonzero(self.ledger.violation[first : self.evaluations] == 0)
            self.archive.offer(first + feasible)
            if self.goals.columns.own:
                pace = max(self.request.elapsed - began, 1e-6) / len(keys)
                self._stride = max(1, min(4 * self._stride, int(_GLANCE / pace)))
            self.request.report("Searching", self._share_done())
            if fresh:
                self._stop_if_over()

    def _share_done(self) -> float:
        limit = self.request.time_limit
        spent = self.evaluations / min(self.budget, self.space.count)
        return min(1.0, max(spent, self.request.elapsed / limit if limit else 0))

    def _stop_if_over(self) -> None:
        if self.evaluations >= self.space.count:
            raise RunOver("used up")
        if self.evaluations >= self.budget:
            raise RunOver("budget")
        if self.request.time_limit and self.request.elapsed >= self.request.time_limit:
            raise RunOver("time")
        if self._idle >= PATIENCE:
            raise RunOver("stalled")

    def _record(self) -> None:
        members = self.archive.members
        if len(members) and members[0] != self._best[0]:
            metrics = self.goals.columns.metrics(self.ledger.values[members[0]])
            self._best = members[0], float(metrics[self.goals.objectives[0].metric])
        record: dict[str, Any] = {
            "generation": len(self.history),
            "evaluations": self.evaluations,
            "best": self._best[1],
        }
        if self.request.task == "front":
            record["front"] = len(members)
        if self.operators:
            record["operators"] = self.operators
        self.history.append(record)

    def _checked(self, genes: ArrayLike) -> Ints:
        given = np.atleast_2d(genes)
        if given.shape[1:] != self.sizes.shape or given.dtype.kind not in "iu":
            wanted = f"rows of {len(self.sizes)} integers"
            raise ValueError(f"genes are {wanted}, not {given.dtype} of shape {given.shape}")
        whole = given.astype(np.int64, copy=False)
        if ((whole < 0) | (whole >= self.space.sizes)).any():
            raise ValueError("gene i must lie in range(run.sizes[i])")
        return whole
