"""What formulas read of single blocks, gathered into sums over the blocks.

`web.count + 2 * db.count` is one *tally*, to which each option of those blocks adds its own term.
A search then carries one number where it would carry two.
"""

from collections.abc import Callable, Mapping
from typing import TypeAlias

from optarch.formulas.tree import (
    And,
    Call,
    Compare,
    Name,
    Node,
    Number,
    Or,
    Product,
    Sum,
    rebuilt,
    walk,
)

Term: TypeAlias = tuple[float, Node]


class Separator:
    """Rewrites trees so that they name tallies in place of blocks' figures.

    Args:
        owners: For each figure, the number of the top-level block that decides it.
        new_tally: Gives the node that stands for the sum of some terms, each of one block.
        whole_terms: Whether a term may be any formula of one block, and not just a name.
    """

    def __init__(
        self,
        owners: Mapping[str, int],
        new_tally: Callable[[dict[int, list[Term]]], Node],
        whole_terms: bool,
    ) -> None:
        self._owners, self._new_tally, self._whole_terms = owners, new_tally, whole_terms

    def separated(self, node: Node) -> Node:
        if not any(isinstance(each, Name) and each.name in self._owners for each in walk(node)):
            return node
        own: dict[int, list[Term]] = {}
        rest = []
        for factor, term in self._terms(node, 1.0):
            if (owner := self._owner(term)) is not None:
                own.setdefault(owner, []).append((factor, term))
            else:
                inner = rebuilt(self.counted(term), self.separated)
                rest.append(inner if factor == 1 else Product((Number(factor), inner), (1, 1)))
        rest += [self._new_tally(own)] if own else []
        return rest[0] if len(rest) == 1 else Sum(tuple(rest), (1,) * len(rest))

    def counted(self, node: Node) -> Node:
        """A test of how many blocks pass tests of their own, for `and`, `or` and `atleast`."""
        if isinstance(node, Call) and node.function == "atleast":
            return _at_least(node.operands[0], node.operands[1:])
        if not isinstance(node, And | Or):
            return node
        own = tuple(each for each in node.operands if self._owner(each) is not None)
        if len(own) < 2:
            return node
        count = _at_least(Number(len(own) if isinstance(node, And) else 1), own)
        others = tuple(each for each in node.operands if self._owner(each) is None)
        return type(node)((count, *others)) if others else count

    def _terms(self, node: Node, factor: float) -> list[Term]:
        if isinstance(node, Sum):
            pairs = zip(node.operands, node.signs, strict=True)
            return [term for each, sign in pairs for term in self._terms(each, sign * factor)]
        if isinstance(node, Product):
            scale, others = factor, []
            for each, power in zip(node.operands, node.powers, strict=True):
                if isinstance(each, Number) and each.value:
                    scale = scale * each.value if power > 0 else scale / each.value
                else:
                    others.append((each, power))
            if len(others) == 1 and others[0][1] > 0:
                return self._terms(others[0][0], scale)
        return [(factor, node)]

    def _owner(self, node: Node) -> int | None:
        """The one block that decides the node's value, if there is one."""
        if not (self._whole_terms or isinstance(node, Name)):
            return None
        owners = {self._owners.get(each.name) for each in walk(node) if isinstance(each, Name)}
        return owners.pop() if len(owners) == 1 else None


def _at_least(count: Node, tests: tuple[Node, ...]) -> Node:
    truths = tuple(Compare((test, Number(0)), "!=") for test in tests)
    return Compare((Sum(truths, (1,) * len(truths)), count), ">=")
