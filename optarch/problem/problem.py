"""A loaded problem."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from optarch.blocks.base import Design, Site
from optarch.inputs.errors import InputError
from optarch.measures.base import Measure
from optarch.measures.probabilities import PROBABILITIES, Reliability
from optarch.numerics.arrays import Floats, Ints, chunks
from optarch.problem.fingerprint import fingerprint
from optarch.problem.genome import Genome
from optarch.problem.goals import Goals
from optarch.problem.metrics import OwnMetric
from optarch.problem.series import Series
from optarch.problem.spec import ProblemSpec
from optarch.specs.base import Reading, walk
from optarch.units.unit import Unit


class Problem:
    """A system's design options, with objectives and constraints. Made by `load`; never changed.

    `name`, `sizes`, `sample`, `evaluate`, `decode` and `encode` are public. The rest is internal.
    """

    def __init__(self, spec: ProblemSpec, goals: Goals, reading: Reading) -> None:
        self.spec, self.goals, self.reading = spec, goals, reading
        measures = measures_of(spec, goals)
        site = Site(spec.resources, measures, spec.mission_repair, reading)
        self.system = Series(spec.blocks, site)

    @property
    def name(self) -> str:
        return self.spec.name

    @property
    def sizes(self) -> Ints:
        """How many values each gene takes: gene i lies in range(sizes[i])."""
        return self.genome.sizes.copy()

    def sample(self, count: int, seed: int | None = 0) -> Ints:
        """Random designs as integer genes, a row a design."""
        sizes = self.genome.sizes
        genes = np.random.default_rng(seed).integers(sizes, size=(count, len(sizes)))
        return self.genome.canonical(genes)

    def evaluate(self, genes: ArrayLike) -> dict[str, Floats]:
        """Each metric, as an array with an entry for each row of genes."""
        return self.goals.columns.metrics(self.gene_values(self._checked(genes)))

    def decode(self, genes: ArrayLike) -> Design:
        """The design that one row of genes stands for."""
        rows = self.genome.rows(self._checked(genes))
        if len(rows) != 1:
            raise InputError(f"decode takes one row of genes, not {len(rows)}", "Pass X[0].")
        return self.system.design(rows[0].tolist())

    def encode(self, design: Mapping[str, Any]) -> Ints:
        """A design's genes. A recovery block is encoded in its best order."""
        genes: Ints = self.genome.genes(np.array([self.system.row(design)], dtype=np.int64))[0]
        return genes

    def __repr__(self) -> str:
        goals = ", ".join(map(str, (*self.goals.objectives, *self.goals.constraints)))
        return f"<Problem {self.name!r}: {len(self.spec.blocks)} blocks; {goals}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Problem, (self.spec, self.goals, self.reading)

    @cached_property
    def genome(self) -> Genome:
        return Genome(self.system)

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint(self.spec, self.goals)

    @cached_property
    def fit_notes(self) -> list[str]:
        """How each failure rate that comes from a log was fitted."""
        units = (spec for _, spec in walk(self.spec) if isinstance(spec, Unit))
        return list(dict.fromkeys(unit.failure_log.note for unit in units if unit.failure_log))

    def gene_values(self, genes: Ints) -> Floats:
        """The values (see `Columns`) of genes that are known to be valid."""
        values = self.genome.values(genes)
        return self._with_own(values, self.genome.rows(genes)) if self.goals.columns.own else values

    def row_values(self, rows: Ints) -> Floats:
        """The values (see `Columns`) of the system's rows."""
        values = np.empty((len(rows), self.goals.columns.additive))
        for some in chunks(len(rows), len(self.system.members)):
            values[some] = self.system.totals(rows[some])
        return self._with_own(values, rows) if self.goals.columns.own else values

    def with_goals(self, goals: Goals) -> "Problem":
        """The same system, and its caches, under other goals on the same columns."""
        other = object.__new__(Problem)
        vars(other).update(vars(self), goals=goals)
        vars(other).pop("fingerprint", None)
        return other

    def _with_own(self, values: Floats, rows: Ints) -> Floats:
        metrics = self.goals.columns.own.values()
        own = [
            [_ask(metric, self.system.design(row)) for metric in metrics] for row in rows.tolist()
        ]
        return np.hstack([values, np.array(own, dtype=float).reshape(len(rows), len(metrics))])

    def _checked(self, genes: ArrayLike) -> Ints:
        given, sizes = np.atleast_2d(genes), self.genome.sizes
        cure = f"Pass rows of {len(sizes)} whole numbers, each from 0 to under problem.sizes."
        if given.ndim != 2 or given.shape[1] != len(sizes) or given.dtype.kind not in "iuf":
            raise InputError(f"{given.dtype} of shape {given.shape} are no genes", cure)
        if given.dtype.kind == "f" and not (np.abs(given) < 2**53).all():
            raise InputError("a gene is out of range", cure)
        whole = given.astype(np.int64, copy=False)
        # Seen as unsigned, a negative gene is too large.
        outside = whole.view(np.uint64) >= sizes.view(np.uint64)
        if outside.any() or (given.dtype.kind == "f" and (whole != given).any()):
            raise InputError("a gene is out of range, or not whole", cure)
        return whole


def measures_of(spec: ProblemSpec, goals: Goals) -> tuple[Measure, ...]:
    mission = Reliability(spec.mission_time, spec.mission_repair)
    return tuple(
        mission if name == mission.name else PROBABILITIES[name]()
        for name in goals.columns.measures
    )


def _ask(metric: OwnMetric, design: Design) -> float:
    """A user's metric, or NaN where it fails: one bad design must not end a search."""
    try:
        value = float(metric(design))
    except Exception:
        return math.nan
    return value if math.isfinite(value) else math.nan
