"""The run behind every optimiser: its budget, cache, archive, history and limits."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, NoReturn, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from optarch.blocks.base import Design
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.limits import OutOfReachError, check_clock
from optarch.search.evolution.run.archive import Best, Front
from optarch.search.evolution.run.cache import Batch, Cache, only_grey
from optarch.search.evolution.run.moves import Moves
from optarch.search.evolution.run.mutation import mutate
from optarch.search.evolution.run.neighbours import KEPT
from optarch.search.evolution.run.space import SearchSpace
from optarch.search.request import Request

DEFAULT_BUDGET = 20_000
PATIENCE = 100
"""A run ends when this many generations in a row bring no new design."""

Ending: TypeAlias = Literal[
    "budget", "time", "memory", "interrupted", "used up", "stalled", "repeating", "returned"
]

_USUAL_GENERATION = 50  # designs
_GLANCE = 0.1  # seconds of evaluation between looks at the clock
_CALL_WORK = 100  # designs that take as long as the call of `evaluate` itself
_LONGEST_STRIDE = 4096  # designs that are evaluated at a time


class RunOver(BaseException):
    """Unwinds an optimiser. It is no Exception, so that a broad `except` lets it pass."""

    def __init__(self, ending: Ending) -> None:
        self.ending = ending


class Run:
    """What an optimiser works with: it proposes genes, and the run evaluates and counts them.

    Attributes:
        sizes: Gene i of a design lies in range(sizes[i]).
        rng: A seeded generator.
        budget: How many distinct designs may be evaluated.
        wants_front: Whether a front of several objectives is asked for.
        box: "grey" if the run shares what it knows of the blocks, else "black".
        block_evaluations: How many options of single blocks were evaluated for the optimiser.

    Also public are `evaluations`, `tables`, `sample`, `mutate`, `neighbours`, `evaluate` and
    `decode`. The rest is internal.

    Example:
        >>> import optarch
        >>> def guess(run):
        ...     while True:  # `evaluate` does not return once the run is over.
        ...         run.evaluate(run.sample(10))
        >>> optarch.solve(optarch.generate("series", 4), guess, budget=50).evaluations
        50
    """

    def __init__(self, space: SearchSpace, request: Request, start: Ints | None = None) -> None:
        self.space, self.request, self.goals = space, request, space.problem.goals
        self.sizes, self.box = space.sizes.copy(), space.box
        self.rng = np.random.default_rng(request.seed)
        self.budget = int(request.budget or DEFAULT_BUDGET)
        self.block_evaluations = space.block_evaluations
        self.wants_front = request.task == "front" and len(self.goals.objectives) > 1
        self.cache = Cache(self.goals, space.sizes, space.box)
        self.archive = (Front if self.wants_front else Best)(self.cache)
        self.given = self.found
        """The designs to start from, once they are evaluated."""
        self.history: list[dict[str, Any]] = []
        self.operators: Mapping[str, Mapping[str, float]] = {}
        """The probabilities with which a self-configuring method makes the next generation."""
        self.patience, self.idle = PATIENCE, 0
        self.work = 0
        """The designs asked for, seen before or not: a measure of time that a seed repeats."""
        self.out_of_reach = 0
        """How many designs were too large to evaluate."""
        self.evaluator: Callable[[Ints], Floats] = space.values
        self._start = np.zeros((0, len(self.sizes)), np.int64) if start is None else start
        self._paced = bool(self.goals.columns.own or request.time_limit)
        self._stride = 1 if self._paced else _LONGEST_STRIDE
        self._best: tuple[int, float | None] = (-1, None)

    @property
    def evaluations(self) -> int:
        """How many distinct designs have been evaluated."""
        return len(self.cache)

    @property
    def found(self) -> Batch:
        """The best feasible design so far, or the front so far."""
        return Batch(self.cache, self.archive.members)

    @property
    def tables(self) -> list[Floats | None]:
        """For each gene, a row a value: its block's resources, then -ln of each probability.

        It is None for a gene that has no table. Only the grey box has this.
        """
        only_grey(self.box, "tables")
        layouts = (gene.layout for gene in self.space.genes)
        return [each.values.copy() if each and each.values.size else None for each in layouts]

    def sample(self, count: int) -> Ints:
        """Random designs to start from, a row each. The first call leads with any that were given.

        The black box draws uniformly. The grey box draws designs from all cheap to all dear,
        since the limits may lie anywhere between.
        """
        if self.box == "grey":
            level, draws = self.rng.random((count, 1)), self.rng.random((count, len(self.sizes)))
            powers = np.where(self.space.graded, np.exp(5 * level - 1), 1)
            genes = np.minimum((draws**powers * self.sizes).astype(np.int64), self.sizes - 1)
        else:
            genes = self.rng.integers(self.sizes, size=(count, len(self.sizes)))
        given = self._start[:: 1 + len(self._start) // (count // 2 + 1)][:count]
        genes[: len(given)], self._start = given, self._start[:0]
        return genes

    def mutate(self, genes: ArrayLike, changes: float = 1.0) -> Ints:
        """Copies of designs with that many genes each, on average, moved to other options."""
        return mutate(self.space, self.rng, self._checked(genes), changes)

    def neighbours(self, genes: ArrayLike, count: int = 16) -> Ints:
        """The designs that differ from one design in one block: about `count` for each block."""
        (design,) = self.space.canonical(self._checked(genes))
        moves = self.moves(design, min(count, KEPT))
        return moves.singles(*moves.all())

    def moves(self, design: Ints, reach: int, pinned: Iterable[int] = ()) -> Moves:
        moves = Moves(self.space, self.rng, design, reach, pinned)
        self.block_evaluations += moves.block_evaluations
        return moves

    def decode(self, genes: ArrayLike) -> Design:
        """The design that one row of genes stands for."""
        (row,) = self.space.rows(self._checked(genes)).tolist()
        return self.space.problem.system.design(row)

    def evaluate(self, genes: ArrayLike) -> Batch:
        """One generation's figures. Designs that were seen before cost nothing.

        When the run is over, this does not return: an optimiser may loop for ever.
        """
        genes = self.space.canonical(self._checked(genes))
        keys, known = self.cache.keys(genes), self.cache.numbers
        fresh = [key for key in dict.fromkeys(keys) if key not in known]
        self.work += len(keys) + _CALL_WORK
        self.idle = 0 if fresh else self.idle + 1
        try:
            self._learn(fresh[: self.budget - self.evaluations])
        finally:
            self._record()
        self._stop_if_over()
        return Batch(self.cache, np.fromiter(map(known.__getitem__, keys), np.int64, len(keys)))

    def asks_at_a_time(self, count: int) -> None:
        """An optimiser that asks for few designs at a time needs longer to count as stalled."""
        self.patience = max(self.patience, PATIENCE * _USUAL_GENERATION // max(count, 1))

    def exhaust(self) -> NoReturn:
        """Evaluate every design, which ends the run."""
        self.evaluate(self.space.everything())
        raise RunOver("used up")

    def _learn(self, fresh: list[bytes]) -> None:
        """Evaluate a few at a time, so that a slow model cannot hold up the clock or Ctrl-C."""
        done = 0
        while keys := fresh[done : done + self._stride]:
            began, first, genes = self.request.elapsed, self.evaluations, self.cache.unpack(keys)
            self.cache.add(keys, genes, self._values(genes))
            feasible = np.flatnonzero(self.cache.violation[first : self.evaluations] == 0)
            self.archive.offer(first + feasible)
            if self._paced:
                pace = max(self.request.elapsed - began, 1e-6) / len(keys)
                self._stride = max(1, min(4 * self._stride, int(_GLANCE / pace), _LONGEST_STRIDE))
            self.request.report("Searching", self._share_done())
            if (done := done + len(keys)) < len(fresh):
                self._stop_if_over()

    def _values(self, genes: Ints) -> Floats:
        """A design that is too large to evaluate gets NaN, and the others go on."""
        try:
            return self.evaluator(genes)
        except OutOfReachError:
            check_clock()
        if len(genes) > 1:
            return np.vstack([self._values(half) for half in np.array_split(genes, 2)])
        self.out_of_reach += 1
        return np.full((1, self.cache.values.shape[1]), np.nan)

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
        if self.idle >= self.patience:
            raise RunOver("stalled")

    def _record(self) -> None:
        members = self.archive.members
        if len(members) and members[0] != self._best[0]:
            metrics = self.goals.columns.metrics(self.cache.values[members[0]])
            self._best = members[0], float(metrics[self.goals.objectives[0].metric])
        record: dict[str, Any] = {
            "generation": len(self.history),
            "evaluations": self.evaluations,
            "block_evaluations": self.block_evaluations,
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
