"""The failure data of a problem, and copies of the problem in which it is different."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import Any, TypeAlias

from optarch.blocks.base import Block, BlockSpec
from optarch.inputs.errors import KeyPath
from optarch.kinds.registry import build_block
from optarch.numerics.arrays import Floats, Ints
from optarch.problem.genome import own_values
from optarch.problem.problem import Problem
from optarch.review.designs import Candidate, inside
from optarch.specs.base import Spec, rewrite, walk
from optarch.units.unit import Fallible, Unit

Changes: TypeAlias = Mapping[KeyPath, Spec]


@dataclass(eq=False)
class Source:
    """Failure data that is right or wrong as one, wherever it stands."""

    error_factor: float
    specs: dict[KeyPath, Fallible] = field(default_factory=dict)

    def changed(self, change: Callable[[Fallible], Fallible]) -> dict[KeyPath, Spec]:
        """The specs that `change` makes different."""
        copies = {at: change(spec) for at, spec in self.specs.items()}
        return {at: copy for at, copy in copies.items() if copy is not self.specs[at]}

    def failing(self, factor: float) -> dict[KeyPath, Spec]:
        return self.changed(lambda spec: spec.failing(factor))

    def repairing(self, factor: float) -> dict[KeyPath, Spec]:
        return self.changed(lambda spec: spec.repairing(factor))


def sources_of(problem: Problem, error_factor: float) -> list[Source]:
    """All failure data. Those that give no error factor of their own take the one given."""
    found: dict[Hashable, Source] = {}
    for at, spec in walk(problem.spec):
        if isinstance(spec, Fallible) and type(spec).failing is not Fallible.failing:
            factor = spec.error_factor or error_factor
            key = factor, _identity(at, spec, problem.spec.resources)
            found.setdefault(key, Source(factor)).specs[at] = spec
    return list(found.values())


def _identity(at: KeyPath, spec: Fallible, resources: Sequence[str]) -> Hashable:
    """Units share one error if they have one log, or one name, failure data and price."""
    if not isinstance(spec, Unit):
        return at
    if spec.failure_log:
        return spec.failure_log.file
    return _name(at, spec), repr(spec.life), spec.age, tuple(spec.spend(resources))


def _name(at: KeyPath, spec: Spec) -> str:
    return str(getattr(spec, "name", at[-1])).replace("acceptance_test", "acceptance test")


def in_use(design: Candidate) -> dict[KeyPath, str]:
    """Where the failure data that a design rests on stands, and what to call each."""
    return dict(_in_use(design.problem.system, design.row.tolist(), ()))


def _in_use(
    block: Block[Any], row: Sequence[int], names: tuple[str, ...]
) -> Iterator[tuple[KeyPath, str]]:
    if children := block.children(row):
        for child in children:
            yield from _in_use(child.block, child.row, (*names, child.name))
        return
    path = reduce(inside, names)
    own = [(at, s) for at, s in walk(block.spec, block.site.at) if isinstance(s, Fallible)]
    bought = {id(item.unit) for item in block.items(row)}
    # A kind need not list its own specs as what it buys; then any of them may count.
    for at, spec in [each for each in own if id(each[1]) in bought] or own:
        yield at, path if spec is block.spec else f"{path}: {_name(at, spec)}"


def rewritten_blocks(problem: Problem, changes: Changes) -> dict[str, BlockSpec]:
    """The specs of the top-level blocks that hold a change."""
    by_block: dict[str, dict[KeyPath, Spec]] = defaultdict(dict)
    for at, spec in changes.items():
        by_block[str(at[1])][at[2:]] = spec
    return {name: rewrite(problem.spec.blocks[name], own) for name, own in by_block.items()}


def varied_problem(problem: Problem, changes: Changes) -> Problem:
    blocks = problem.spec.blocks | rewritten_blocks(problem, changes)
    spec = problem.spec.model_copy(update={"blocks": blocks})
    return Problem(spec, problem.goals, problem.reading)


def varied_log_losses(design: Candidate, changes: Changes) -> Floats:
    """A design's log loss under each measure. Only the blocks that change are built again."""
    problem, parts = design.problem, design.breakdown.copy()
    specs = rewritten_blocks(problem, changes)
    for index, member in enumerate(problem.system.members):
        if member.name in specs:
            block = build_block(specs[member.name], member.block.site)
            row: Ints = design.row[None, member.cells]
            parts[index] = own_values(block, row, design.totals)[0]
    log_losses: Floats = parts[:, problem.goals.columns.log_losses].sum(axis=0)
    return log_losses


def all_failing(sources: Iterable[Source], factors: Iterable[float]) -> dict[KeyPath, Spec]:
    pairs = zip(sources, factors, strict=True)
    return {at: spec for source, factor in pairs for at, spec in source.failing(factor).items()}
