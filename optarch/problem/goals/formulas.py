"""Metrics and constraints that are formulas. Only a problem that has any imports this."""

from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from optarch.blocks.composite import Member
from optarch.formulas import Formula, parse
from optarch.formulas.tree import Compare, Name, walk
from optarch.inputs.errors import InputError, KeyPath, raise_all
from optarch.measures.built_in import DOWNTIME
from optarch.numerics.probability import Chance
from optarch.problem.goals.base import Constraint, Objective
from optarch.problem.metrics.binding import Binder, check_comparisons
from optarch.problem.metrics.block_figures import BlockReader
from optarch.problem.metrics.columns import Columns, probability_of, without_downtime
from optarch.problem.metrics.names import Vocabulary
from optarch.specs.decisions import check_name

_SIDES = {"<": "<=", "<=": "<=", ">": ">=", ">=": ">="}


class Written(NamedTuple):
    """A formula as the user wrote it, with the keys that lead to it; none if it was a flag."""

    formula: Formula
    at: KeyPath = ()

    def about(self, error: InputError) -> InputError:
        return error.under(*self.at) if self.at else error


class Checks(NamedTuple):
    """What can be checked of the formulas only once the blocks are built."""

    metrics: Mapping[str, Written]  # each after those that it names
    constraints: tuple[Written, ...]
    dimensions: Mapping[str, float]  # of all names but the metrics' and the blocks'
    shares: frozenset[str]  # the built-in probabilities
    bare: frozenset[str]  # the parameters that are too large for a share of time

    def keys_of(self, text: str) -> KeyPath:
        """The keys that lead to the formula with this text."""
        every = (*self.metrics.values(), *self.constraints)
        return next((each.at for each in every if each.formula.text == text), ())

    def run(self, columns: Columns, members: Mapping[str, Member]) -> dict[str, float]:
        """The dimension of every name. Raises InputError with the keys of each faulty formula."""
        known, shares, errors = dict(self.dimensions), set(self.shares), []
        known |= dict.fromkeys(self.metrics, 0.0)
        for name, written in (*self.metrics.items(), *((None, c) for c in self.constraints)):
            formula = written.formula
            try:
                for node in walk(formula.root):
                    if isinstance(node, Name) and node.name in columns.figures:
                        if node.name not in known:
                            known[node.name] = _figure_dimension(formula, node, columns, members)
                        if probability_of(without_downtime(node.name)) and not known[node.name]:
                            shares.add(node.name)
                dimension = formula.check(known)
                check_comparisons(formula, known, shares, self.bare)
            except InputError as error:
                errors.append(written.about(error))
            else:
                known |= {name: dimension} if name else {}
        raise_all(errors)
        return known


def _figure_dimension(
    formula: Formula, node: Name, columns: Columns, members: Mapping[str, Member]
) -> float:
    try:
        figure = columns.figures[node.name]
        return BlockReader(figure, members[figure.path[0]]).dimension
    except InputError as error:
        raise formula.error(node, error.cause, error.cure) from None


class GoalFormulas:
    """Collects a problem's formulas as they are read."""

    def __init__(self, words: Vocabulary) -> None:
        self._words, self._binder = words, Binder(words)
        self.metrics: dict[str, Written] = {}
        self._constraints: list[Written] = []
        self._formulas: dict[str, Formula] = {}
        self._rules: dict[str, Formula] = {}

    def read_metrics(self, texts: Mapping[str, object]) -> None:
        """Read the `metrics` key."""
        written, errors = {}, []
        for name, text in texts.items():
            try:
                check_name(name)
                if name in self._binder.dimensions:
                    cause = f"the metric {name!r} has the name of a parameter or a decision"
                    raise InputError(cause, "Rename one of them.")
                written[name] = Written(parse(text), ("metrics", name))
                self._formulas[name] = self._binder.bound(written[name].formula)
            except InputError as error:
                errors.append(error.under("metrics", name))
        raise_all(errors)
        self.metrics = {name: written[name] for name in _in_order(self._formulas)}

    def slot(self, text: str) -> tuple[str, int] | None:
        """What a constraint limits and from which side, if it has a bare metric on its left."""
        root = parse(text).root
        if not isinstance(root, Compare) or root.sign not in _SIDES:
            return None
        if not isinstance(left := root.operands[0], Name) or left.name not in self._words.metrics:
            return None
        metric = without_downtime(left.name) if self._words.is_built_in(left.name) else left.name
        sign = Objective("min" if root.sign[0] == "<" else "max", metric).sign
        return probability_of(metric) or metric, sign

    def constraint(self, text: str, at: KeyPath) -> Constraint:
        """A limit on a metric if the formula is as simple as that, and else a rule."""
        formula = parse(text)
        bound = self._binder.bound(formula)
        self._constraints.append(Written(formula, at))
        if limit := self._limit(formula):
            return limit
        rule = Constraint.rule(formula.text.removeprefix("=").strip())
        self._rules[rule.metric] = bound
        return rule

    def _limit(self, formula: Formula) -> Constraint | None:
        root, binder = formula.root, self._binder
        if not self.slot(formula.text) or not isinstance(root, Compare) or "=" not in root.sign:
            return None
        left, right = root.operands[0], Formula(formula.text, root.operands[1])
        spelt = formula.text[: root.at].removeprefix("=").strip()
        if not isinstance(left, Name) or "(" in spelt or not binder.is_constant(right):
            return None
        written = formula.text[root.at + 1 :].removeprefix("=").strip()
        metric, limit = self._words.note(left.name), float(right.evaluate(binder.values))
        if not probability_of(metric):
            return Constraint(metric, root.sign, limit, None, written, spelt)
        if not 0 <= limit <= 1:
            if left.path[-1] == DOWNTIME or right.check(binder.dimensions):
                return None  # The check of dimensions has the better words for it.
            cause = f"a probability lies from 0 to 1, and {limit:.10g} does not"
            raise formula.error(right.root, cause, "Write it like 0.999 or 99.9%.")
        other = float(right.complement(binder.values, complements=binder.complements))
        chance = Chance(limit, other) if probability_of(metric) == metric else Chance(other, limit)
        return Constraint(metric, root.sign, limit, chance, written, spelt)

    def columns(self) -> dict[str, object]:
        """The fields of `Columns` that formulas give."""
        formulas = {name: self._formulas[name] for name in self.metrics}
        figures, checks = self._binder.figures, self._checks()
        return {"formulas": formulas, "rules": self._rules, "figures": figures, "checks": checks}

    def _checks(self) -> Checks:
        words, binder = self._words, self._binder
        built_in = words.dimensions()
        return Checks(
            self.metrics,
            tuple(self._constraints),
            built_in | dict.fromkeys(words.given, 0.0) | binder.dimensions,
            frozenset(name for name in built_in if probability_of(without_downtime(name))),
            frozenset(name for name, value in binder.values.items() if value >= 1),
        )


def _in_order(formulas: Mapping[str, Formula]) -> list[str]:
    """The metrics, each after those that it names."""
    uses = {name: [n for n in each.names if n in formulas] for name, each in formulas.items()}
    try:
        return list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        circle = error.args[1][::-1]
    cause = f"metrics depend on each other in a circle: {' -> '.join(circle[:12])}"
    raise InputError(cause, "Write one of them without the others.", at=("metrics", circle[0]))
