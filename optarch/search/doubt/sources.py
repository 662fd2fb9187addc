"""The real quantities whose values are in doubt, and copies of a problem in which they differ.

One quantity has one error, however many blocks and options use it.
"""

import warnings
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from operator import methodcaller
from typing import Any, Literal, NamedTuple, Protocol, runtime_checkable

import numpy as np

from optarch.inputs.errors import InputError, InputWarning, KeyPath
from optarch.numerics.arrays import Ints
from optarch.problem.loading import scaled
from optarch.problem.problem import Problem
from optarch.problem.spec import ProblemSpec
from optarch.search.doubt.dependence import Dependence
from optarch.search.doubt.usage import in_use, name_of
from optarch.specs.base import Change, rewrite, walk
from optarch.units.unit import Fallible, Unit

DEFAULT_ERROR_FACTOR = 3.0
_MOST_MULTIPLE = 16  # of a unit's rate, as in the step of a chain with so many units up
_MOST_RATES = 200  # of a chain that are compared with those of others
_SAME = 1e-6


@runtime_checkable
class _Chain(Protocol):
    """Failure data that is many rates."""

    def failure_rates(self) -> list[float]: ...


@dataclass(frozen=True, eq=False)
class Source:
    """One quantity in doubt: a parameter, or a figure of the specs at some places.

    Attributes:
        figure: What its factor multiplies.
        error_factor: Its 95th percentile over its median.
        blocks: The top-level blocks, and the events of a top-level tree, that depend on it.
        parameter: Its name, if it is a parameter.
        places: The keys that lead to the specs, if it is not.
    """

    figure: Literal["parameter", "failures", "repair time"]
    error_factor: float
    blocks: frozenset[str]
    parameter: str = ""
    places: tuple[KeyPath, ...] = ()


class _Data(NamedTuple):
    at: KeyPath
    spec: Fallible
    error_factor: float
    parameters: frozenset[str]


def sources_of(problem: Problem, error_factor: float = DEFAULT_ERROR_FACTOR) -> list[Source]:
    """Everything in doubt. Failure data that has no error of its own takes `error_factor`.

    Data that depends on a parameter with an error factor takes no such default.
    """
    dependence, stated = Dependence(problem.reading), problem.parameters.error_factors
    found = []
    for at, spec in _failure_data(problem):
        parameters = dependence.of_failures(at, spec)
        default = error_factor if parameters.isdisjoint(stated) else 1
        if (factor := spec.error_factor or default) > 1:
            found.append(_Data(at, spec, factor, parameters))
    doubted = {name: factor for name, factor in stated.items() if factor > 1}
    own = [_source("failures", group[0].error_factor, group) for group in _joined(problem, found)]
    return parameter_sources(problem, doubted) + own


def parameter_sources(problem: Problem, error_factors: Mapping[str, float]) -> list[Source]:
    """Some parameters as sources. All blocks depend on one that sets the mission time."""
    dependence = Dependence(problem.reading)
    uses, timing = dependence.of_blocks(), dependence.closure(["mission_time"])

    def blocks(name: str) -> frozenset[str]:
        if name in timing:
            return frozenset(block_of(at) for at, _ in walk(problem.spec) if len(at) > 1)
        return frozenset(block for block, used in uses.items() if name in used)

    return [Source("parameter", f, blocks(name), name) for name, f in error_factors.items()]


def repair_sources(problem: Problem, error_factor: float) -> list[Source]:
    """The repair times that depend on no parameter with an error factor."""
    dependence, stated = Dependence(problem.reading), problem.parameters.error_factors
    found = [
        _Data(at, spec, error_factor, frozenset())
        for at, spec in _failure_data(problem)
        if spec.repairing(2) is not spec and dependence.of_repairs(at, spec).isdisjoint(stated)
    ]
    return [_source("repair time", error_factor, group) for group in _joined(problem, found)]


def used_by(problem: Problem, sources: Sequence[Source], rows: Ints) -> list[Source]:
    """Those sources that some of the designs may depend on."""
    used = {at for row in rows.tolist() for at in in_use(problem, row)}
    return [each for each in sources if each.parameter or not used.isdisjoint(each.places)]


def varied(problem: Problem, factors: Mapping[Source, float]) -> Problem:
    """The problem with each source multiplied by its factor, in which every row is the same design.

    Raises InputError if it does not allow the values.
    """
    system, changes = problem.system, dict[KeyPath, Change]()
    for source, factor in factors.items():
        change = methodcaller("failing" if source.figure == "failures" else "repairing", factor)
        changes.update(dict.fromkeys(source.places, change))
    if parameters := {each.parameter: f for each, f in factors.items() if each.parameter}:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", InputWarning)  # Loading has told them already.
            problem = scaled(problem, parameters)
    if changes:
        spec = _rewritten(problem.spec, changes)
        problem = Problem(spec, problem.goals, problem.reading, earlier=problem)
    if problem.system.sizes != system.sizes:
        cause = f"the designs on offer depend on {' or '.join(map(repr, parameters))}"
        raise InputError(cause, "Give no error_factor to a parameter that sets a count.")
    return problem


def block_of(at: KeyPath) -> str:
    """The top-level block, or the event of a top-level tree, that some keys lead into."""
    return str(at[1] if at[0] == "blocks" else at[:3][-1])


def _rewritten(spec: ProblemSpec, changes: Mapping[KeyPath, Change]) -> ProblemSpec:
    """As `rewrite`, in a time that is linear in the number of blocks and events."""
    groups: dict[KeyPath, dict[KeyPath, Change]] = defaultdict(dict)
    for at, change in changes.items():
        length = 2 if at[0] == "blocks" else 3
        groups[at[:length]][at[length:]] = change
    blocks: dict[Any, Any] = dict(spec.blocks)
    events: dict[Any, Any] = dict(spec.tree.events) if spec.tree else {}
    for at, own in groups.items():
        holder = blocks if at[0] == "blocks" else events
        holder[at[-1]] = rewrite(holder[at[-1]], own)
    tree = spec.tree and spec.tree.model_copy(update={"events": events})
    return spec.model_copy(update={"blocks": blocks, "tree": tree})


def _failure_data(problem: Problem) -> Iterator[tuple[KeyPath, Fallible]]:
    for at, spec in walk(problem.spec):
        if not isinstance(spec, Fallible) or type(spec).failing is Fallible.failing:
            continue
        # What never fails in a block's first variant may fail in another.
        if not isinstance(spec, Unit) or spec.can_fail or block_of(at) in problem.reading.uses:
            yield at, spec


def _source(
    figure: Literal["failures", "repair time"], factor: float, group: Sequence[_Data]
) -> Source:
    places = tuple(each.at for each in group)
    return Source(figure, factor, frozenset(map(block_of, places)), places=places)


def _joined(problem: Problem, found: Sequence[_Data]) -> list[list[_Data]]:
    """The data in groups, each of which is one real quantity."""
    leaders = list(range(len(found)))

    def leader(index: int) -> int:
        while leaders[index] != index:
            leaders[index] = leaders[leaders[index]]
            index = leaders[index]
        return index

    firsts: dict[Hashable, int] = {}
    pairs = [
        (index, firsts.setdefault((data.error_factor, mark), index))
        for index, data in enumerate(found)
        for mark in _marks(problem, data)
    ]
    for pair in [*pairs, *_sharing_a_rate(found)]:
        first, second = sorted(map(leader, pair))
        leaders[second] = first
    groups: dict[int, list[_Data]] = defaultdict(list)
    for index, data in enumerate(found):
        groups[leader(index)].append(data)
    return list(groups.values())


def _marks(problem: Problem, data: _Data) -> Iterator[Hashable]:
    """Data with a mark in common is one: a log, a product, or a parameter that is its figure."""
    spec, parameters = data.spec, problem.parameters
    if not isinstance(spec, Unit):
        yield from (name for name in data.parameters if parameters.dimensions[name] < 0)
        return
    own = spec.chance or ()
    for name in data.parameters:
        if parameters.dimensions[name] or parameters.values[name] in (*own, spec.failure_rate):
            yield name
    if spec.failure_log:
        yield spec.failure_log.file
    else:
        price = tuple(spec.list_price(problem.spec.resources))
        # A lone unit has only its block's name, so its price must tell the product.
        is_lone = any(price) and data.at[-2] in ("blocks", "options")
        yield "" if is_lone else name_of(data.at, spec), repr(spec.life), spec.age, price


def _sharing_a_rate(found: Sequence[_Data]) -> Iterator[tuple[int, int]]:
    """Chains with a failure rate in common.

    Within one top-level block, as among a choice's options, a whole multiple of a rate will do,
    and the other may be a unit.
    """
    chains = [index for index, data in enumerate(found) if isinstance(data.spec, _Chain)]
    homes = {block_of(found[index].at) for index in chains}
    rated = {index: data for index, data in enumerate(found) if block_of(data.at) in homes}
    rates = {index: _rates(data.spec) for index, data in rated.items()} if len(rated) > 1 else {}
    for pair in combinations(rates, 2):
        first, second = (found[index] for index in pair)
        near = block_of(first.at) == block_of(second.at)
        enough = sum(isinstance(each.spec, _Chain) for each in (first, second)) + near > 1
        if enough and first.error_factor == second.error_factor:
            ratios = np.divide.outer(rates[pair[0]], rates[pair[1]])
            ratios = np.maximum(ratios, 1 / ratios)
            whole = np.minimum(ratios.round(), _MOST_MULTIPLE if near else 1)
            if (abs(ratios / whole - 1) < _SAME).any():
                yield pair


def _rates(spec: Fallible) -> list[float]:
    if isinstance(spec, _Chain):
        return spec.failure_rates()[:_MOST_RATES]
    rate = spec.life.constant_rate if isinstance(spec, Unit) else None
    return [rate] if rate else []
