"""Whether a formula is a time, a rate or a plain number, and whether its names are known.

A plain number beside a time is in hours, and beside a rate it is per hour.
"""

import math
from collections.abc import Mapping, Sequence

from optarch.formulas.errors import FormulaError, fault
from optarch.formulas.evaluation import Evaluator
from optarch.formulas.tree import (
    PLAIN,
    RATE,
    TIME,
    Call,
    Compare,
    Conditional,
    Dimension,
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    Unit,
    walk,
)
from optarch.inputs.errors import suggest
from optarch.inputs.located import quoted
from optarch.inputs.units import time_unit

_WORDS = {PLAIN: "a plain number", TIME: "a time", RATE: "a rate"}


def spell_dimension(dimension: Dimension) -> str:
    """A dimension as a message names it, such as "a rate"."""
    return _WORDS.get(dimension, f"a time to the power {dimension:g}")


def dimension_of(text: str, node: Node, known: Mapping[str, Dimension]) -> Dimension:
    """The dimension of `node` in the formula `text`, given that of each name that it may use."""
    if isinstance(node, Unit) and node.unit in known:
        cure = f"Write ({node.unit}) for the name, or 1 {node.unit} for the unit."
        raise fault(text, node.at, f"{node.unit!r} may be a name or a unit of time", cure)
    if isinstance(node, Number):
        return node.dimension
    if isinstance(node, Name):
        if node.name not in known:
            raise unknown_name(text, node, list(known))
        return known[node.name]
    return _combined(text, node, [dimension_of(text, child, known) for child in node.children])


def unknown_name(text: str, node: Name, known: Sequence[str]) -> FormulaError:
    """The error for a name that is not among those `known`, with its near match."""
    cure = suggest(node.name, known) if known else "No name is defined here."
    if time_unit(node.name):
        cure = f"For the unit, write 1 {node.name}. {cure}"
    return fault(text, node.at, f"unknown name {quoted(node.name)}", cure)


def _combined(text: str, node: Node, inner: list[Dimension]) -> Dimension:
    match node:
        case Product():
            return round(sum(p * d for p, d in zip(node.powers, inner, strict=True)), 9)
        case Power():
            return _raised(text, inner[0], node.operands[1])
        case Sum():
            return _shared(text, node.operands, inner, "is added to")
        case Compare():
            _shared(text, node.operands, inner, "is compared with")
        case Conditional():
            return _shared(text, node.operands[1:], inner[1:], "is the alternative to")
        case Call(function="min" | "max" | "abs" | "floor" | "ceil"):
            return _shared(text, node.operands, inner, "is compared with")
        case Call(function="sqrt"):
            return inner[0] / 2
    return PLAIN


def _raised(text: str, base: Dimension, exponent: Node) -> Dimension:
    """The power of a time is a bare number of hours to that power, unless the power is fixed."""
    if not base or any(isinstance(each, Name) for each in walk(exponent)):
        return PLAIN
    dimension = base * float(Evaluator(text, {}).run(exponent))
    return round(dimension, 9) if math.isfinite(dimension) else PLAIN


def _shared(text: str, nodes: Sequence[Node], inner: Sequence[Dimension], verb: str) -> Dimension:
    shared = PLAIN
    for node, dimension in zip(nodes, inner, strict=True):
        if shared and dimension and dimension != shared:
            cause = f"{spell_dimension(dimension)} {verb} {spell_dimension(shared)}"
            raise fault(text, node.at, cause, "Check the units: 1 / a time is a rate.")
        shared = shared or dimension
    return shared
