"""The formula of 1 - p from that of a probability p, so that no nine is lost to rounding."""

from decimal import Decimal

from optarch.formulas.tree import And, Call, Compare, Conditional, Node, Number, Power, Product, Sum

_ONE = Number(1.0)
_MOST_FACTORS = 8
_DEEPEST = 3


def complement(node: Node, known: dict[Node, Node], depth: int = 0) -> Node:
    """A tree whose value is 1 minus that of `node`. `known` has the complements of some names."""
    if node in known:
        return known[node]
    match node:
        case Number():
            return Number(float(1 - Decimal(repr(node.value))))
        case Sum() if len(node.operands) > 1 and node.operands[0] == _ONE and node.signs[0] > 0:
            return Sum(node.operands[1:], tuple(-sign for sign in node.signs[1:]), at=node.at)
        case Call(function="exp"):
            return _minus(Call(node.operands, "expm1", at=node.at))
        case Conditional():
            test, *branches = node.operands
            return Conditional((test, *(complement(b, known, depth) for b in branches)), at=node.at)
        case Call(function="min" | "max"):
            others = tuple(complement(operand, known, depth) for operand in node.operands)
            return Call(others, "max" if node.function == "min" else "min", at=node.at)
        case Power() if depth < _DEEPEST:
            return _of_power(node, complement(node.operands[0], known, depth + 1))
        case Product() if depth < _DEEPEST:
            return _of_product(node, known, depth + 1)
    return _subtracted(node)


def _minus(node: Node) -> Node:
    return Sum((node,), (-1,), at=node.at)


def _subtracted(node: Node) -> Node:
    return Sum((_ONE, node), (1, -1), at=node.at)


def _is_small(node: Node) -> Node:
    return Compare((Call((node,), "abs"), Number(0.5)), "<")


def _of_power(node: Power, down: Node) -> Node:
    logarithm = Product((node.operands[1], Call((_minus(down),), "log1p")), (1, 1), at=node.at)
    return Conditional((_is_small(down), _minus(Call((logarithm,), "expm1")), _subtracted(node)))


def _of_product(node: Product, known: dict[Node, Node], depth: int) -> Node:
    first, last = node.operands[0], node.operands[-1]
    if node.powers == (1, -1) and isinstance(last, Sum) and (first, 1) in _terms(last):
        # 1 - a / (a + b) is b / (a + b).
        terms = _terms(last)
        terms.remove((first, 1))
        rest = Sum(tuple(term for term, _ in terms), tuple(sign for _, sign in terms))
        return Product((rest, last), (1, -1), at=node.at)
    if -1 in node.powers or len(node.operands) > _MOST_FACTORS:
        return _subtracted(node)
    # 1 - a b is (1 - a) + a (1 - b), which is precise if a is near 1.
    down = complement(last, known, depth)
    for factor in reversed(node.operands[:-1]):
        own = complement(factor, known, depth)
        down = Sum((own, Product((factor, down), (1, 1))), (1, 1), at=node.at)
    near_one = And(tuple(_is_small(_subtracted(factor)) for factor in node.operands))
    return Conditional((near_one, down, _subtracted(node)))


def _terms(node: Sum) -> list[tuple[Node, int]]:
    return list(zip(node.operands, node.signs, strict=True))
