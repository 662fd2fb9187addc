"""A chain given by rules: its variables, its steps, and the test for being down."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from optarch.formulas.errors import FormulaError
from optarch.formulas.formula import Formula
from optarch.inputs.errors import InputError, KeyPath
from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.specs.fields import LARGEST_AMOUNT

LARGEST_VALUE = 2**53  # above it, a float skips whole numbers


class Rule(NamedTuple):
    """Where `when` holds, the variables of `then`, given by their indices, change at `rate`."""

    when: Formula
    rate: Formula
    then: tuple[tuple[int, Formula], ...]


class Steps(NamedTuple):
    """The transitions out of some states. `sources` holds indices into those states."""

    sources: Ints
    targets: Ints
    rates: Floats
    faulty: Bools
    """For each of the states, whether a formula has no valid value there."""


class RuleSet(NamedTuple):
    """All that decides a chain. A state is a row with the value of each variable."""

    variables: tuple[str, ...]
    first: tuple[int, ...]
    rules: tuple[Rule, ...]
    down: Formula
    constants: tuple[tuple[str, float], ...]
    """The parameters and decisions that the formulas name."""

    def name(self, state: Ints) -> str:
        return ", ".join(f"{v} = {x}" for v, x in zip(self.variables, state.tolist(), strict=True))

    def is_down(self, states: Ints) -> Bools:
        return np.asarray(self._values(self.down, states, ("down",), strict=True) != 0)

    def steps(self, states: Ints, *, strict: bool) -> Steps:
        """Apply every rule. A fault raises InputError if `strict`, or else marks its state."""
        faulty = np.zeros(len(states), dtype=bool)
        found = [self._apply(index, states, faulty, strict) for index in range(len(self.rules))]
        sources, targets, rates = map(np.concatenate, zip(*found, strict=True))
        order = np.argsort(sources, kind="stable")
        return Steps(sources[order], targets[order], rates[order], faulty)

    def _apply(
        self, index: int, states: Ints, faulty: Bools, strict: bool
    ) -> tuple[Ints, Ints, Floats]:
        rule, at = self.rules[index], ("rules", index)

        def valid(some: Ints, values: Floats, good: Bools, what: str, *keys: str) -> Bools:
            if strict and not good.all():
                bad = int(good.argmin())
                cause = f"it comes to {values[bad]:g} {self._where(states[some[bad]])}"
                raise InputError(cause, f"It must be {what} wherever `when` holds.", at=at + keys)
            faulty[some[~good]] = True
            return good

        holds = self._values(rule.when, states, (*at, "when"), strict)
        faulty |= np.isnan(holds)
        some = np.flatnonzero(holds)
        rates = self._values(rule.rate, states[some], (*at, "rate"), strict)
        good = valid(some, rates, (rates >= 0) & (rates <= LARGEST_AMOUNT), "0 or more", "rate")
        some, rates = some[good & (rates > 0)], rates[good & (rates > 0)]
        sources, targets = states[some], states[some]
        for variable, formula in rule.then:
            keys = ("then", self.variables[variable])
            values = self._values(formula, sources, at + keys, strict)
            what = f"a whole number under {LARGEST_VALUE:.0e}"
            targets[:, variable] = np.where(
                valid(some, values, is_whole(values), what, *keys), values.round(), 0
            )
        moves = (targets != sources).any(axis=1) & ~faulty[some]
        return some[moves], targets[moves], rates[moves]

    def _values(self, formula: Formula, states: Ints, at: KeyPath, strict: bool) -> Floats:
        if not len(states):
            return np.zeros(0)
        known: Mapping[str, float | Ints] = {
            **dict(self.constants),
            **dict(zip(self.variables, states.T, strict=True)),
        }
        try:
            return np.broadcast_to(formula.evaluate(known, strict=strict), len(states))
        except FormulaError as error:
            where = self._where(states[error.index[0] if error.index else 0])
            raise InputError(f"{error.cause}, {where}", error.cure, at=at) from None

    def _where(self, state: Ints) -> str:
        return f"in the state {self.name(state)}"


def is_whole(values: Floats) -> Bools:
    """Where a value is a whole number but for rounding, and small enough to be exact."""
    return np.asarray((np.abs(values - values.round()) < 1e-9) & (np.abs(values) < LARGEST_VALUE))
