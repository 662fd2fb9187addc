"""A parsed formula, and all that can be asked of one."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from optarch.formulas.complements import complement
from optarch.formulas.dimensions import dimension_of, spell_dimension, unknown_name
from optarch.formulas.errors import FormulaError, fault
from optarch.formulas.evaluation import Evaluator
from optarch.formulas.parser import parse_tree
from optarch.formulas.tree import PLAIN, And, Call, Dimension, Name, Node, Not, Number, Or, walk
from optarch.formulas.trends import Trend, trend_of
from optarch.inputs.located import as_text, quoted
from optarch.numerics.arrays import Floats


@dataclass(frozen=True)
class Formula:
    """The text of a formula and its tree. `parse` makes one.

    >>> price = parse("= 100 if count < 4 else 80")
    >>> price.names
    ('count',)
    >>> price.evaluate({"count": [1, 4]})
    array([100.,  80.])
    """

    text: str
    root: Node

    def __str__(self) -> str:
        return self.text

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The names that it uses, each once, with dots between the steps of a path."""
        return tuple(dict.fromkeys(n.name for n in walk(self.root) if isinstance(n, Name)))

    def error(self, node: Node, cause: str, cure: str = "") -> FormulaError:
        """An error that points at one of its nodes."""
        return fault(self.text, node.at, cause, cure)

    def check(self, known: Mapping[str, Dimension], wanted: Dimension | None = None) -> Dimension:
        """Its dimension, given that of every name in scope.

        Refuses an unknown name, a name that may be a unit, dimensions that clash, and a result
        that is neither `wanted` nor bare.
        """
        found = dimension_of(self.text, self.root, known)
        if wanted is None or found in (PLAIN, wanted):
            return found
        cause = f"{quoted(self.text)} is {spell_dimension(found)}, not {spell_dimension(wanted)}"
        if found == -wanted:
            raise FormulaError(cause, "Perhaps 1 / it was meant.")
        raise FormulaError(cause, "Check its units. Dividing by 1 h gives a number of hours.")

    def check_structure(self, known: Collection[str]) -> None:
        """Refuse all but `known` names, and, or, not, and atleast with a whole number first."""
        counts = set()
        for node in walk(self.root):
            if isinstance(node, Call) and node.function == "atleast":
                count = node.operands[0]
                if not isinstance(count, Number) or count.unit or count.value % 1:
                    cure = "Write it like atleast(2, a, b, c)."
                    raise self.error(count, "atleast needs a whole number first", cure)
                counts.add(id(count))
            elif isinstance(node, Name):
                if node.name not in known:
                    raise unknown_name(self.text, node, list(known))
            elif not isinstance(node, And | Or | Not) and id(node) not in counts:
                cure = "A name that is no identifier goes in backquotes, as in `web-1`."
                raise self.error(node, "only names, and, or, not and atleast belong here", cure)

    def evaluate(
        self,
        values: Mapping[str, ArrayLike],
        *,
        where: ArrayLike = True,
        leeway: float = 0.0,
        strict: bool = True,
    ) -> Floats:
        """Its value, in the shape that the values of its names broadcast to. A test is 1 or 0.

        A fault such as a division by 0 raises a `FormulaError` with the `index` of the entry, or
        gives NaN there if not `strict`. Entries outside `where` raise nothing, and mean nothing.
        Comparisons take numbers within `leeway` of each other, relatively, as equal.
        """
        used = {name: values[name] for name in self.names}
        return Evaluator(self.text, used, leeway, strict).run(self.root, where)

    def complement(
        self,
        values: Mapping[str, ArrayLike],
        *,
        where: ArrayLike = True,
        complements: Mapping[str, float] | None = None,
    ) -> Floats:
        """1 minus its value, kept precise for a probability near 1.

        `complements` has that of any name which is known better than its value tells.

        >>> float(parse("= 1 - 1e-20 * n").complement({"n": 2}))
        2e-20
        """
        used = {name: values[name] for name in self.names}
        known: dict[Node, Node] = {}
        for node in {each for each in walk(self.root) if isinstance(each, Name)}:
            known[node] = opposite = Name((f"`{node.name}",))  # No user's name holds a backquote.
            down = (complements or {}).get(node.name)
            used[opposite.name] = _decimal_complement(values[node.name]) if down is None else down
        return Evaluator(self.text, used).run(complement(self.root, known), where)

    def trend(self, known: Mapping[str, Trend]) -> Trend:
        """Its range and its direction in each variable, given the trend of each of its names.

        >>> known = {name: Trend.variable(name, low=0) for name in ("cost", "life")}
        >>> parse("cost / life").trend(known).directions
        {'cost': 1, 'life': -1}
        """
        return trend_of(self.root, known)


def parse(value: object) -> Formula:
    """The formula in a text, with or without its `=`. A number, true or false is a formula too.

    >>> float(parse("90 min + 1 d").evaluate({}))
    25.5
    """
    if isinstance(value, Formula):
        return value
    if value is None or isinstance(value, Mapping | list | tuple | set):
        raise FormulaError(f"expected a formula, but found {quoted(value)}", "Write it as text.")
    return _parsed(str(int(value)) if isinstance(value, bool) else as_text(value).strip())


@lru_cache(maxsize=1024)
def _parsed(text: str) -> Formula:
    return Formula(text, parse_tree(text))


def _decimal_complement(value: ArrayLike) -> Floats:
    """1 - p, where a p near 1 stands for the shortest decimal that rounds to it."""
    up = np.asarray(value, dtype=float)
    down = np.array(1 - up)
    near = np.abs(down) < 1e-3
    distinct, inverse = np.unique(up[near], return_inverse=True)
    down[near] = np.array([float(1 - Decimal(repr(p))) for p in distinct.tolist()])[inverse]
    return down
