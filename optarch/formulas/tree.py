"""The syntax tree of a formula.

Nodes are immutable, and equal when they mean the same: `at`, the offset into the text, is not
compared. A run of one operator is one flat node, so a long formula is never a deep tree.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import TypeAlias

Dimension: TypeAlias = float
"""The power of time in a quantity."""
PLAIN: Dimension = 0
TIME: Dimension = 1
RATE: Dimension = -1


@dataclass(frozen=True)
class Node:
    at: int = field(default=0, compare=False, repr=False, kw_only=True)

    @property
    def children(self) -> tuple["Node", ...]:
        return ()


@dataclass(frozen=True)
class Number(Node):
    """A number, in hours if it is a time and per hour if it is a rate."""

    value: float
    dimension: Dimension = PLAIN
    unit: str = ""  # as it was written


@dataclass(frozen=True)
class Unit(Number):
    """A unit of time that stands alone after a slash, as in `3 /year`."""


@dataclass(frozen=True)
class Name(Node):
    path: tuple[str, ...]

    @property
    def name(self) -> str:
        """The steps joined by dots, with no backquotes. Values are looked up by this."""
        return ".".join(self.path)


@dataclass(frozen=True)
class Operation(Node):
    operands: tuple[Node, ...]

    @property
    def children(self) -> tuple[Node, ...]:
        return self.operands


@dataclass(frozen=True)
class Sum(Operation):
    """Terms, each with a sign of 1 or -1. A negation is a sum of one term."""

    signs: tuple[int, ...]


@dataclass(frozen=True)
class Product(Operation):
    """Factors, each with a power: 1 to multiply, or -1 to divide."""

    powers: tuple[int, ...]


@dataclass(frozen=True)
class Power(Operation):
    """The operands are the base and the exponent."""


@dataclass(frozen=True)
class Compare(Operation):
    """Two operands and their sign. A chain such as `a < b < c` is an `And` of two of these."""

    sign: str


@dataclass(frozen=True)
class And(Operation):
    pass


@dataclass(frozen=True)
class Or(Operation):
    pass


@dataclass(frozen=True)
class Not(Operation):
    pass


@dataclass(frozen=True)
class Conditional(Operation):
    """The operands are the test, the value if it holds, and the value if not."""


@dataclass(frozen=True)
class Call(Operation):
    """The first operand of `atleast` is how many of the others must hold."""

    function: str


def walk(root: Node) -> Iterator[Node]:
    """Every node, each before its children, from left to right."""
    stack = [root]
    while stack:
        node = stack.pop()
        yield node
        stack.extend(reversed(node.children))


def rebuilt(node: Node, change: Callable[[Node], Node]) -> Node:
    """The node with `change` made to each of its children."""
    if not isinstance(node, Operation):
        return node
    return replace(node, operands=tuple(map(change, node.operands)))
