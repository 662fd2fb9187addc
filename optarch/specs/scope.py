"""The names that a formula may use, with their values."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from optarch.inputs.computed import calculator_in_use

if TYPE_CHECKING:
    from optarch.formulas import Formula


@dataclass(frozen=True)
class Values:
    """Named numbers, in hours or per hour, each with its power of time.

    `complements` holds 1 - p for those near 1, whose nines a float would lose.
    """

    values: Mapping[str, float] = field(default_factory=dict)
    dimensions: Mapping[str, float] = field(default_factory=dict)
    complements: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Scenario(Values):
    """Every parameter's value in one scenario, and the scenario's share."""

    share: float = 1.0


@dataclass(frozen=True)
class Parameters(Values):
    """A problem's own parameters, and its scenarios.

    `given` and `factors` are what replaced and multiplied the values in the file.
    """

    error_factors: Mapping[str, float] = field(default_factory=dict)
    scenarios: Mapping[str, Scenario] = field(default_factory=dict)
    given: Mapping[str, object] = field(default_factory=dict)
    factors: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Scope(Mapping[str, float]):
    """The value of each name that a formula may use at one place in a file.

    `varying` names the parameters that differ between the `scenarios`. Both are empty once a
    scenario is chosen.
    """

    numbers: Mapping[str, float] = field(default_factory=dict)
    dimensions: Mapping[str, float] = field(default_factory=dict)
    complements: Mapping[str, float] = field(default_factory=dict)
    scenarios: Mapping[str, Scenario] = field(default_factory=dict)
    varying: frozenset[str] = frozenset()

    @classmethod
    def of(cls, parameters: Parameters) -> Scope:
        """The scope at the top of a problem."""
        varying = frozenset(
            name
            for scenario in parameters.scenarios.values()
            for name, value in scenario.values.items()
            if value != parameters.values[name]
            or scenario.complements.get(name) != parameters.complements.get(name)
        )
        own = parameters.values, parameters.dimensions, parameters.complements
        return cls(*own, parameters.scenarios, varying)

    def __getitem__(self, name: str) -> float:
        return self.numbers[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.numbers)

    def __len__(self) -> int:
        return len(self.numbers)

    def extended(self, numbers: Mapping[str, float], dimensions: Mapping[str, float]) -> Scope:
        """This scope with further names."""
        return replace(
            self, numbers={**self.numbers, **numbers}, dimensions={**self.dimensions, **dimensions}
        )

    def in_scenario(self, name: str | None) -> Scope:
        """This scope with one scenario's parameters. None keeps the problem's own."""
        if name is None:
            return replace(self, scenarios={}, varying=frozenset())
        scenario = self.scenarios[name]
        chosen = self.extended(scenario.values, scenario.dimensions)
        return Scope(chosen.numbers, chosen.dimensions, scenario.complements)

    def complement(self, formula: Formula) -> float:
        """1 minus the formula's value, with all its digits."""
        return float(formula.complement(self.numbers, complements=self.complements))


def parse_formula(value: object) -> Formula:
    """The formula in a value. The language is imported only for a file that uses it."""
    from optarch.formulas import parse

    return parse(value)


_OUTSIDE = Scope()


def current_scope() -> Scope:
    """The names that formulas may use in the block that is being read."""
    scope: Scope = getattr(calculator_in_use.get(), "scope", _OUTSIDE)
    return scope
