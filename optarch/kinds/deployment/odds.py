"""What the evaluators add and multiply, and when a deployment is up by its services.

One walk over the units' states answers every measure, with different numbers:

| measure | a unit up, and down | over states | over units |
|---|---|---|---|
| a probability | p, q | sum | product |
| the flow into outages | p - i h p λ, q + i h p λ | sum | product |
| the smallest cut | 0, 1 | least | sum |

The flow is a derivative of the unavailability, which a tiny imaginary step h gives without taking
the difference of two results.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from optarch.formulas import Formula
from optarch.formulas.tree import And, Name, Node, walk
from optarch.inputs.errors import InputError
from optarch.numerics.arrays import Bools

Weights: TypeAlias = NDArray[Any]

MOST_ENTWINED = 20
"""Services that one term of `works` may join by `or`, `not` and `atleast`."""


class Sides(NamedTuple):
    """The weight of being up and of being down. Neither is computed from the other."""

    up: Weights
    down: Weights


@dataclass(frozen=True, eq=False)
class Odds:
    """The weights of every spot, of a replica of each part and of each part's common."""

    spots: Sides
    replicas: Sides
    commons: Sides
    plus: np.ufunc = np.add
    times: np.ufunc = np.multiply
    never: float = 0.0
    surely: float = 1.0

    def full(self, shape: int | Sequence[int], value: float) -> Weights:
        """An array of one weight."""
        return np.full(shape, value, dtype=self.spots.up.dtype)

    def total(self, weights: Weights, axis: int | tuple[int, ...]) -> Weights:
        """The weight of any of the states along some axes."""
        total: Weights = self.plus.reduce(weights, axis=axis, initial=self.never)
        return total


@dataclass(frozen=True, eq=False)
class Term:
    """A condition on services that no other term names. The deployment is up while all hold."""

    services: tuple[int, ...]
    holds: Bools
    """An axis for each service: down, then up."""

    @classmethod
    def of(cls, service: int) -> "Term":
        """That one service is up."""
        return cls((service,), np.array([False, True]))

    @cached_property
    def is_plain(self) -> bool:
        """Whether it just asks for one service to be up."""
        return np.array_equal(self.holds, [False, True])

    def sides(self, odds: Odds, services: Sequence[Sides]) -> Sides:
        """Its weights, given those of its services, where these are independent."""
        known: dict[bytes, Sides] = {}

        def given(holds: Bools) -> Sides:
            if holds.all() or not holds.any():
                pair = (odds.surely, odds.never) if holds.any() else (odds.never, odds.surely)
                return Sides(*(odds.full((), each) for each in pair))
            if (key := holds.tobytes()) not in known:
                first = services[-holds.ndim]
                known[key] = Sides(
                    *(
                        odds.plus(odds.times(first.down, without), odds.times(first.up, with_it))
                        for without, with_it in zip(given(holds[0]), given(holds[1]), strict=True)
                    )
                )
            return known[key]

        return Sides(*(np.broadcast_to(side, services[0].up.shape) for side in given(self.holds)))


@lru_cache(maxsize=16)
def terms_of(works: Formula | None, services: tuple[str, ...]) -> list[Term]:
    """`works` as terms that share no service.

    Example:
        >>> from optarch.formulas import parse
        >>> [term.services for term in terms_of(parse("a and (b or c)"), ("a", "b", "c"))]
        [(0,), (1, 2)]
    """
    if works is None:
        return [Term.of(number) for number in range(len(services))]
    groups: list[tuple[set[str], list[Node]]] = []
    for node in _conjuncts(works.root):
        names, nodes = {each.name for each in walk(node) if isinstance(each, Name)}, [node]
        for group in [group for group in groups if group[0] & names]:
            groups.remove(group)
            names, nodes = names | group[0], nodes + group[1]
        groups.append((names, nodes))
    terms = []
    for names, nodes in groups:
        if len(names) > MOST_ENTWINED:
            cause = f"`works` joins {len(names)} services in one term; the most is {MOST_ENTWINED}"
            raise InputError(cause, "Make alike services the parts of one.", at=("works",))
        numbers = tuple(sorted(map(services.index, names)))
        states = np.indices([2] * len(numbers), sparse=True)
        values = {services[number]: each for number, each in zip(numbers, states, strict=True)}
        terms.append(Term(numbers, Formula(works.text, And(tuple(nodes))).evaluate(values) != 0))
    return terms


def _conjuncts(node: Node) -> list[Node]:
    if not isinstance(node, And):
        return [node]
    return [each for operand in node.operands for each in _conjuncts(operand)]
