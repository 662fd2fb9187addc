"""A loaded problem."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from optarch.blocks.base import Design, Site
from optarch.inputs.errors import InputError
from optarch.numerics.arrays import Floats, Ints, chunks
from optarch.problem.continuous import continuous_cells
from optarch.problem.fingerprint import fingerprint
from optarch.problem.genome import Genome
from optarch.problem.goals.base import Goals
from optarch.problem.goals.values import derive, measures_of, readers_of
from optarch.problem.series import Series
from optarch.problem.spec import ProblemSpec
from optarch.specs.base import Reading, walk
from optarch.specs.decisions import Decision, values_of
from optarch.specs.scope import Parameters
from optarch.units.unit import Unit


class Setting(NamedTuple):
    """A problem once its own decisions are taken. `lift` turns its rows into the original's."""

    problem: "Problem"
    values: dict[str, float]
    lift: Callable[[Ints], Ints]


class Problem:
    """A system's design options, with objectives and constraints. Made by `load`; never changed.

    `name`, `sizes`, `sample`, `evaluate`, `decode` and `encode` are public. The rest is internal.

    Example:
        >>> import optarch
        >>> fans = {"count": "1..3", "availability": 0.9, "cost": 5}
        >>> problem = optarch.load({"blocks": {"fans": fans}, "objectives": ["min cost"]})
        >>> problem.sizes, problem.decode([2]), problem.evaluate([[0], [2]])["cost"]
        (array([3]), {'fans': 3}, array([ 5., 15.]))
    """

    def __init__(
        self,
        spec: ProblemSpec,
        goals: Goals,
        reading: Reading,
        taken: Mapping[str, float] | None = None,
        *,
        earlier: "Problem | None" = None,
        system: Series | None = None,
    ) -> None:
        """`taken` has the values of decisions that are settled. `earlier` lends its blocks."""
        self.spec, self.goals, self.reading, self.taken = spec, goals, reading, dict(taken or {})
        site = Site(spec.resources, measures_of(spec, goals), spec.mission_repair, reading)
        alike = earlier is not None and earlier.system.site.measures == site.measures
        known = {m.name: m.block for m in earlier.system.named} if earlier and alike else None
        self.system: Series = system or Series(
            spec.blocks, site, spec.decisions, known, spec.network
        )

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
        if (rows := self._exact_rows(genes)) is not None:
            return self.goals.columns.metrics(self.row_values(rows))
        return self.goals.columns.metrics(self.gene_values(self._checked(genes)))

    def decode(self, genes: ArrayLike) -> Design:
        """The design that one row of genes stands for."""
        if (rows := self._exact_rows(genes)) is None:
            rows = self.genome.rows(self._checked(genes))
        if len(rows) != 1:
            raise InputError(f"decode takes one row of genes, not {len(rows)}", "Pass X[0].")
        return self.system.design(rows[0].tolist())

    def encode(self, design: Mapping[str, Any]) -> Ints:
        """A design's genes. A recovery block is encoded in its best order.

        A continuous decision's gene picks a point of its coarse grid. If the design lies between
        the points, further genes follow with its exact numbers, for `evaluate` and `decode`.
        """
        row = np.array(self.system.row(design), dtype=np.int64)
        genes: Ints = self.genome.genes(row[None])[0]
        free = continuous_cells(self.system, row.tolist()) if self.continuous else {}
        if all(0 <= row[cell] < decision.size for cell, decision in free.items()):
            return genes
        return np.concatenate([genes, row[list(free)]])

    def _exact_rows(self, genes: ArrayLike) -> Ints | None:
        """The rows of genes that are followed by exact numbers; None if they are not."""
        given, width = np.atleast_2d(genes), len(self.genome.sizes)
        if not (self.continuous and given.dtype == np.int64 and given.shape[-1] > width):
            return None
        rows = self.genome.rows(self._checked(given[..., :width]))
        for row, cells in zip(rows, given[:, width:].tolist(), strict=True):
            free = continuous_cells(self.system, row.tolist())
            if len(free) != len(cells) or not all(map(Decision.holds, free.values(), cells)):
                cure = f"Pass rows of {width} whole numbers, or what `encode` gave."
                raise InputError("the genes of the continuous decisions are out of range", cure)
            row[list(free)] = cells
        return self.system.in_step(rows)

    def __repr__(self) -> str:
        goals = ", ".join(map(str, (*self.goals.objectives, *self.goals.constraints)))
        return f"<Problem {self.name!r}: {len(self.spec.blocks)} blocks; {goals}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Problem, (self.spec, self.goals, self.reading, self.taken)

    @cached_property
    def genome(self) -> Genome:
        return Genome(self.system)

    @cached_property
    def figure_readers(self) -> Any:
        return readers_of(self)

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint(self.spec, self.goals, self.parameters)

    @cached_property
    def fit_notes(self) -> list[str]:
        """How each failure rate that comes from a log was fitted."""
        units = (spec for _, spec in walk(self.spec) if isinstance(spec, Unit))
        return list(dict.fromkeys(unit.failure_log.note for unit in units if unit.failure_log))

    def gene_values(self, genes: Ints) -> Floats:
        """The values (see `Columns`) of genes that are known to be valid."""
        return derive(self, self.genome.values(genes), partial(self.genome.rows, genes))

    def row_values(self, rows: Ints) -> Floats:
        """The values (see `Columns`) of the system's rows."""
        site = self.system.site
        values = np.empty((len(rows), len(site.resources) + len(site.measures)))
        for some in chunks(len(rows), len(self.system.members)):
            values[some] = self.system.totals(rows[some])
        return derive(self, values, lambda: rows)

    @property
    def parameters(self) -> Parameters:
        return self.reading.parameters

    @property
    def decisions(self) -> tuple[Decision, ...]:
        """The problem's own decisions, as against those of its blocks."""
        return self.spec.decisions

    @property
    def continuous(self) -> bool:
        """Whether any decision may be any number in a range. Its options are then a coarse grid."""
        return self.reading.continuous

    @property
    def setting_count(self) -> int:
        return self.system.setting_count

    def decision_values(self, rows: Ints) -> dict[str, Floats]:
        """For each row, the value of each name that the problem's decisions give to formulas."""
        taken = {name: np.full(len(rows), value) for name, value in self.taken.items()}
        return taken | values_of(self.decisions, rows[:, self.system.decision_cells])

    def settings(self) -> Iterator[Setting]:
        """The problem for each setting of its decisions; just itself if it has none."""
        return map(self.setting, self.system.settings())

    def setting(self, cells: Sequence[int]) -> Setting:
        """The problem with a value, given by its cell, for each of its decisions."""
        if not self.decisions:
            return Setting(self, dict(self.taken), lambda rows: rows)
        taken = zip(self.decisions, cells, strict=True)
        values = {name: value for d, cell in taken for name, value in d.numbers(cell).items()}
        system = self.system.given(cells)
        blocks = {member.name: member.block.spec for member in system.named}
        spec = self.spec.model_copy(update={"blocks": blocks, "decide": (), "design": None})
        problem = Problem(spec, self.goals, self.reading, values, system=system)
        return Setting(problem, values, partial(self.system.lift, cells, system))

    def with_goals(self, goals: Goals) -> "Problem":
        """The same system, and its caches, under other goals on the same columns."""
        other = object.__new__(Problem)
        vars(other).update(vars(self), goals=goals)
        for stale in ("fingerprint", "figure_readers"):
            vars(other).pop(stale, None)
        return other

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
