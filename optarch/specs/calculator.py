"""Works out the formulas in one block while it is read, and records what they depend on."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Context, Decimal
from typing import TYPE_CHECKING, Any

from optarch.inputs.computed import (
    FormulaMetError,
    Wanted,
    calculator_in_use,
    follow,
    formulas_in,
    is_formula,
    not_a_range,
)
from optarch.inputs.errors import InputError, InputErrors
from optarch.inputs.located import quoted
from optarch.specs.decisions import Decision
from optarch.specs.scope import Scope, parse_formula

if TYPE_CHECKING:
    from optarch.formulas import Formula

_DIMENSIONS: dict[Wanted, float] = {"time": 1, "rate": -1, "probability": 0, "count": 0}
_HARMLESS: dict[Wanted, float] = {"number": 1, "time": 1, "rate": 1e-6, "probability": 0.5}
_ALL_DIGITS = Context(prec=400)


@dataclass
class PartUse:
    """How the formulas of one part depend on the number of it that is bought.

    Attributes:
        number: Its place among the block's parts, in the order of reading.
        prices: For each resource, the formula that names `count`.
        counted: Whether any other key names `count`.
        errors: What is wrong with its values. That matters only if some of it is bought.
    """

    number: int
    prices: dict[str, Formula] = field(default_factory=dict)
    counted: bool = False
    errors: list[InputError] = field(default_factory=list)

    @property
    def mark(self) -> str:
        """A resource that no file can name, of which one unit of this part has 1."""
        return f"\0{self.number}"


class Calculator:
    """The state of reading one block, or the top of a problem.

    Args:
        scope: The names that formulas may use.
        counts: How many are bought of each part, by its number. Without it every count is 1, and
            a price that depends on the count is 0.
        shared: The problem's decisions, which the blocks read next may name.
    """

    def __init__(
        self,
        scope: Scope,
        counts: Mapping[int, int] | None = None,
        shared: Sequence[Decision] = (),
    ) -> None:
        self.scope, self.counts, self.shared = scope, counts, shared
        self.used: set[str] = set()
        """The names in its own formulas."""
        self.used_within: set[str] = set()
        """The names in the formulas of the blocks inside it."""
        self.uses: dict[int, frozenset[str]] = {}
        """The same for each of those blocks, by the identity of its spec."""
        self.formulas: list[str] = []
        self.asked: set[str] = set()
        """The values, as they were written, that were taken as formulas for a key."""
        self.watched: list[PartUse] = []
        self.entered = 0
        self.part: PartUse | None = None
        self.skipped: set[str] = set()
        """The current part's formulas whose values are refused. Harmless ones stand in."""
        self.static_faults: set[str] = set()
        """The causes of the errors that no value could mend, such as an unknown name."""
        self.doubts: list[str] = []

    def __enter__(self) -> Calculator:
        """Work out the formulas that are met from now on."""
        self._token = calculator_in_use.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        calculator_in_use.reset(self._token)

    def absorb(self, inner: Calculator) -> None:
        """Take in what was found in something inside this block."""
        if inner.formulas or inner.static_faults:
            self.used_within |= inner.used | inner.used_within
            self.formulas += inner.formulas
            self.asked |= inner.asked
            self.static_faults |= inner.static_faults
            self.doubts += inner.doubts

    def checked(self, text: object, wanted: float | None = None) -> tuple[Formula, Scope, float]:
        """A formula whose names and dimensions are right, with its scope and its dimension."""
        scope = self.scope
        try:
            formula = parse_formula(text)
            self.used.update(formula.names)
            self.formulas.append(formula.text)
            if self.part is not None and "count" in formula.names:
                count = (self.counts or {}).get(self.part.number) or 1
                scope = scope.extended({"count": count}, {"count": 0})
            elif "count" in formula.names:
                raise InputError("`count` has no value here", "Use it in a part's own keys.")
            return formula, scope, formula.check(scope.dimensions, wanted)
        except InputError as error:
            self.static_faults.add(error.cause)
            raise

    def quantity(self, value: object) -> tuple[float, float]:
        """The number and the dimension of a value, with or without its `=`."""
        formula, scope, dimension = self.checked(not_a_range(value))
        return float(formula.evaluate(scope.numbers)), dimension

    def value_of(self, formula: str, wanted: Wanted) -> object:
        """The value of a formula, as a user might have written it."""
        self.asked.add(formula)
        if wanted == "count":
            ends = [self._count(each) for each in formula.split("..", 1)]
            return ends[0] if len(ends) == 1 else f"{ends[0]}..{ends[1]}"
        parsed, scope, dimension = self.checked(formula, _DIMENSIONS.get(wanted))
        if wanted == "number":
            self.doubt_dimension(parsed, dimension)
        if self.part is not None and "count" in parsed.names:
            self.part.counted = True
        if formula in self.skipped:
            return _HARMLESS[wanted]
        number = float(parsed.evaluate(scope.numbers))
        if wanted == "probability" and 0.5 < number <= 1:
            down = max(scope.complement(parsed), 0.0)
            return str(_ALL_DIGITS.subtract(1, Decimal(repr(down))))
        return number

    def _count(self, text: str) -> float:
        formula, scope, _ = self.checked(text, 0)
        if self.part is not None and "count" in formula.names:
            self.part.counted = True
        if text in self.skipped and "count" in formula.names:
            return 1
        number = float(formula.evaluate(scope.numbers))
        near = abs(number - round(number)) <= 1e-9 and abs(number) < 2**53
        return round(number) if near else number

    def doubt_dimension(self, formula: Formula, dimension: float) -> None:
        """A resource may be a time, so a formula that gives one is doubted and not refused."""
        if dimension:
            from optarch.formulas import spell_dimension

            what = f"{quoted(formula.text)} is {spell_dimension(dimension)}"
            self.doubts.append(f"{what} where a plain number belongs, so it is counted in hours.")

    def formula_behind(
        self, error: InputError, data: object, tables: Mapping[str, object] | None = None
    ) -> str | None:
        """The well-formed formula in `data` whose value an error is about, if there is one."""
        text = follow(data, error, tables)
        blamed = isinstance(text, str) and text in self.asked
        return str(text) if blamed and error.cause not in self.static_faults else None

    def with_formula(
        self, error: InputError, data: object, tables: Mapping[str, object] | None = None
    ) -> InputError:
        """The error about a value, with the formula that gave the value."""
        text = self.formula_behind(error, data, tables)
        if text is None or re.search(r" of ['\"]", error.cause):  # It quotes the formula already.
            return error
        cause = f"{error.cause}, as the value of {quoted(text)}"
        return InputError(cause, error.cure, error.place, error.at)

    def note_names(self, value: object) -> None:
        """Record the names in the formulas that a kind works out for itself."""
        if isinstance(value, Mapping | list | tuple):
            for each in value.values() if isinstance(value, Mapping) else value:
                self.note_names(each)
        elif isinstance(value, str):
            with suppress(InputError):  # The kind reports it.
                self.used.update(n for n in parse_formula(value).names if n in self.scope)
                self.formulas.append(value)

    def read_part(
        self, data: Mapping[str, Any], resources: Sequence[str], read: Callable[[Any], Any]
    ) -> Any:
        """Read a spec that takes resources. `read` raises InputError."""
        outer, skipped = self.part, self.skipped
        self.part, self.skipped = PartUse(self.entered), set()
        self.entered += 1
        try:
            spec = self._read_leniently(self._without_discounts(data, resources), read)
            if (part := self.part).prices or part.counted or part.errors:
                spec.__pydantic_extra__[part.mark] = 1.0
                self.watched.append(part)
            return spec
        finally:
            self.part, self.skipped = outer, skipped

    def _without_discounts(
        self, data: Mapping[str, Any], resources: Sequence[str]
    ) -> Mapping[str, Any]:
        """The keys with 0 for each price that depends on the count, which arrays will give."""
        if self.counts is not None or self.part is None:
            return data
        for name in resources:
            if is_formula(text := data.get(name)) and "count" in str(text):
                with suppress(InputError):  # Reading it again reports it, among the other faults.
                    formula, _, dimension = self.checked(text)
                    if "count" in formula.names:
                        self.doubt_dimension(formula, dimension)
                        self.part.prices[name] = formula
        return {**data, **dict.fromkeys(self.part.prices, 0)} if self.part.prices else data

    def _read_leniently(self, data: Mapping[str, Any], read: Callable[[Any], Any]) -> Any:
        """Put off the faults of the part's formulas, since none of it may be bought."""
        entered, watched, seen = self.entered, len(self.watched), len(self.formulas)
        faults: list[InputError] = []
        while True:
            try:
                spec = read(data)
            except InputError as error:
                if len(self.formulas) == seen:
                    raise
                faults = faults or [self.with_formula(each, data) for each in error.errors]
                blamed = {text for each in error.errors for text in formulas_in(follow(data, each))}
                if blamed <= self.skipped:
                    raise InputErrors(faults) from None
                self.skipped |= blamed
                self.entered = entered
                del self.watched[watched:]
            else:
                if self.part is not None:
                    self.part.errors = faults
                return spec


def current(needed: bool = False) -> Calculator | None:
    """The calculator of the block that is being read. If one is `needed`, a tripwire goes off."""
    if type(found := calculator_in_use.get()) is Calculator:
        return found
    if needed and found is not None:
        raise FormulaMetError
    return None
