"""From the text of a formula to its tree, with Python's precedence."""

from collections.abc import Callable

from optarch.formulas.errors import FormulaError, fault
from optarch.formulas.tokens import Token, tokens
from optarch.formulas.tree import (
    And,
    Call,
    Compare,
    Conditional,
    Node,
    Not,
    Number,
    Or,
    Power,
    Product,
    Sum,
    walk,
)
from optarch.inputs.errors import suggest
from optarch.inputs.located import quoted

MOST_CHARACTERS = 1_000_000
MOST_NESTING = 50

_OF_ONE = ("abs", "sqrt", "exp", "log", "log10", "floor", "ceil")
_OF_SEVERAL = ("min", "max", "atleast")
_COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")


def parse_tree(text: str) -> Node:
    """The tree of a formula, which may start with `=`."""
    if len(text) > MOST_CHARACTERS:
        cause = f"the formula is over the limit of {MOST_CHARACTERS:,} characters"
        raise FormulaError(cause, "Name some of its parts.")
    return _Parser(text).whole()


class _Parser:
    """A method for each level of precedence, the loosest first."""

    def __init__(self, text: str) -> None:
        self.text, self.depth = text, 0
        self.tokens = tokens(text, text.index("=") + 1 if text.lstrip().startswith("=") else 0)
        self.next = next(self.tokens)

    def whole(self) -> Node:
        root = self.conditional()
        if self.next.kind == ",":
            raise self.unexpected("Write decimals with a point, and thousands with no separator.")
        if self.next.kind == ")":
            raise self.unexpected("No bracket is open here.")
        if self.next.kind != "end":
            raise self.unexpected(
                "Put a sign such as * before it, or backquotes around a name with a space."
            )
        return root

    def conditional(self) -> Node:
        value = self.either()
        if self.next.kind != "if":
            return value
        at = self.take().at
        test = self.either()
        self.expect("else", "Write A if TEST else B.")
        return Conditional((test, value, self.nested(self.conditional)), at=at)

    def either(self) -> Node:
        operands, signs = self.run(self.both, ("or",))
        return Or(operands, at=signs[0].at) if signs else operands[0]

    def both(self) -> Node:
        operands, signs = self.run(self.negation, ("and",))
        return And(operands, at=signs[0].at) if signs else operands[0]

    def negation(self) -> Node:
        if self.next.kind != "not":
            return self.comparison()
        at = self.take().at
        return Not((self.nested(self.negation),), at=at)

    def comparison(self) -> Node:
        operands, signs = self.run(self.sum, _COMPARISONS)
        if not signs:
            return operands[0]
        # A middle operand stands in two comparisons, so chains within chains would double the work.
        if any(_holds_a_comparison(middle) for middle in operands[1:-1]):
            cause = "a chain of comparisons has another comparison in its middle"
            raise fault(self.text, signs[0].at, cause, "Join two comparisons with and.")
        pairs = [Compare(operands[i : i + 2], s.kind, at=s.at) for i, s in enumerate(signs)]
        return And(tuple(pairs), at=signs[0].at) if len(pairs) > 1 else pairs[0]

    def sum(self) -> Node:
        operands, signs = self.run(self.product, ("+", "-"))
        if not signs:
            return operands[0]
        return Sum(operands, (1, *(1 if s.kind == "+" else -1 for s in signs)), at=signs[0].at)

    def product(self) -> Node:
        operands, signs = self.run(self.signed, ("*", "/"))
        if not signs:
            return operands[0]
        return Product(operands, (1, *(1 if s.kind == "*" else -1 for s in signs)), at=signs[0].at)

    def signed(self) -> Node:
        if self.next.kind in ("+", "-"):
            sign = self.take()
            operand = self.nested(self.signed)
            return operand if sign.kind == "+" else Sum((operand,), (-1,), at=sign.at)
        base = self.atom()
        if self.next.kind != "^":
            return base
        at = self.take().at
        exponent = self.nested(self.signed)
        last = exponent.operands[-1] if isinstance(exponent, Sum) else exponent
        if isinstance(last, Number) and last.dimension:
            cure = "A number binds to its unit first. Write 1e6 h, or 10^6 * 1 h."
            raise fault(self.text, last.at, "the exponent has a unit", cure)
        return Power((base, exponent), at=at)

    def atom(self) -> Node:
        if self.next.kind == "function":
            return self.call()
        if self.next.kind == "(":
            self.take()
            inside = self.nested(self.conditional)
            self.expect(")", "Close the bracket.")
            return inside
        if (node := self.next.node) is None:
            raise self.unexpected("A number, a name or a bracket belongs here.")
        self.take()
        return node

    def call(self) -> Node:
        name = self.take()
        if name.text not in _OF_ONE + _OF_SEVERAL:
            cure = suggest("log" if name.text == "ln" else name.text, _OF_ONE + _OF_SEVERAL)
            raise fault(self.text, name.at, f"unknown function {quoted(name.text)}", cure)
        self.take()
        operands, _ = self.run(lambda: self.nested(self.conditional), (",",))
        self.expect(")", "Close the bracket. Inside [...] or {...}, YAML needs quotes around a "
                    "formula that has a comma.")  # fmt: skip
        if (len(operands) == 1) != (name.text in _OF_ONE):
            wanted = "one value" if name.text in _OF_ONE else "two values or more"
            cause = f"{name.text} takes {wanted}, but has {len(operands)}"
            raise fault(self.text, name.at, cause, "Check its commas and brackets.")
        return Call(operands, name.text, at=name.at)

    def run(
        self, operand: Callable[[], Node], kinds: tuple[str, ...]
    ) -> tuple[tuple[Node, ...], list[Token]]:
        """Operands with signs of these kinds between them."""
        operands, signs = [operand()], []
        while self.next.kind in kinds:
            signs.append(self.take())
            operands.append(operand())
        return tuple(operands), signs

    def nested(self, part: Callable[[], Node]) -> Node:
        self.depth += 1
        if self.depth > MOST_NESTING:
            cause = f"the formula is nested past the limit of {MOST_NESTING} levels"
            raise fault(self.text, self.next.at, cause, "Name some of its parts.")
        node = part()
        self.depth -= 1
        return node

    def take(self) -> Token:
        taken, self.next = self.next, next(self.tokens)
        return taken

    def expect(self, kind: str, cure: str) -> None:
        if self.next.kind != kind:
            raise self.unexpected(cure)
        self.take()

    def unexpected(self, cure: str) -> FormulaError:
        ended = self.next.kind == "end"
        cause = "the formula stops short" if ended else f"unexpected {quoted(self.next.text)}"
        return fault(self.text, self.next.at, cause, cure)


def _holds_a_comparison(node: Node) -> bool:
    return any(isinstance(each, Compare) for each in walk(node))
