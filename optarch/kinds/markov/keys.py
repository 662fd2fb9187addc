"""The keys of a `markov` block."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import (
    Field,
    PlainValidator,
    PrivateAttr,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)

from optarch.blocks.fixed import FixedSpec
from optarch.inputs.errors import InputError, InputErrors, raise_all, suggest
from optarch.kinds.markov.exploring import explore
from optarch.kinds.markov.model import Model, listed
from optarch.kinds.markov.rule_keys import Bound, Rules, read_rules, read_state, read_test, rule_set
from optarch.kinds.markov.transitions import Transitions, read_states, read_transitions
from optarch.measures.base import Measure
from optarch.specs.fields import Name
from optarch.units.unit import Fallible

_SCALAR = {"type": ["string", "number", "boolean"]}
_ROW = {"type": ["array", "object"], "items": _SCALAR, "minItems": 3, "maxItems": 3}
_VALUES = {"type": "object", "additionalProperties": _SCALAR}
_RULE = {
    "type": "object",
    "properties": {"when": _SCALAR, "rate": _SCALAR, "then": _VALUES},
    "required": ["rate", "then"],
    "additionalProperties": False,
}


def _read_down(value: object, info: ValidationInfo) -> tuple[str, ...] | Bound | None:
    if "state" not in info.data or "rules" not in info.data:
        return None  # Their own faults are told, and this would only repeat them.
    if info.data["state"] is None or info.data["rules"] is None:
        return read_states(value)
    return read_test(value, info)


class MarkovSpec(FixedSpec, Fallible):
    """A continuous-time Markov chain of your own, as a list of transitions or by rules."""

    formula_keys: ClassVar[frozenset[str]] = frozenset({"state", "rules", "down"})
    later_keys: ClassVar[frozenset[str]] = Fallible.later_keys | {"state", "rules"}

    transitions: Annotated[
        Transitions | None,
        PlainValidator(read_transitions),
        WithJsonSchema({"type": ["array", "string"], "items": _ROW}),
    ] = Field(None, description="Rows of from, to and rate, or a table file with those columns.")
    state: Annotated[dict[str, int] | None, PlainValidator(read_state), WithJsonSchema(_VALUES)] = (
        Field(None, description="For rules: whole-number variables, with their first values.")
    )
    rules: Annotated[
        Rules | None, PlainValidator(read_rules), WithJsonSchema({"type": "array", "items": _RULE})
    ] = Field(None, description="Steps: `when` a test holds, at a `rate`, `then` new values.")
    down: Annotated[
        Any,
        PlainValidator(_read_down),
        WithJsonSchema({"type": ["array", "string", "number", "boolean"], "items": _SCALAR}),
    ] = Field(description="The states in which the block has failed; beside rules, a test.")
    start: Name | None = Field(None, description="The state when new; by default the first.")

    _failures: float = PrivateAttr(1.0)
    _repair_times: float = PrivateAttr(1.0)

    @model_validator(mode="after")
    def _check_form(self) -> Self:
        by_rules = [key for key in ("state", "rules") if getattr(self, key) is not None]
        if self.transitions is not None:
            if by_rules:
                cause = f"transitions and {by_rules[0]} are both given"
                raise InputError(cause, "Keep the transitions, or state and rules.")
            self._check_states(self.transitions)
        elif len(by_rules) < 2:
            missing = "state" if self.rules else "rules" if self.state else "transitions"
            raise InputError(f"{missing!r} is missing", "Give transitions, or state and rules.")
        elif self.start is not None:
            cure = "Leave it out: `state` gives the first values."
            raise InputError("a chain by rules has no named states", cure, at=("start",))
        return self

    def _check_states(self, transitions: Transitions) -> None:
        states, first = transitions.states, self._first(transitions)
        known = set(states)
        named = [(("down", index), name) for index, name in enumerate(self.down)]
        unknown = [(at, name) for at, name in [*named, (("start",), first)] if name not in known]
        raise_all(
            [
                InputError(f"unknown state {name!r}", suggest(name, states), at=at)
                for at, name in unknown[: InputErrors.MOST_SHOWN]
            ]
        )
        if unreached := self._unreached(self.down):
            raise InputError(
                f"no path leads from {first!r} to the down {listed(unreached)}",
                "Add a transition with a rate above 0, or check `start` and the spelling.",
                at=("down", self.down.index(unreached[0])),
            )

    def _first(self, transitions: Transitions) -> str:
        return transitions.states[0] if self.start is None else self.start.strip()

    def _unreached(self, names: Sequence[str]) -> list[str]:
        model = self.model()
        reached = set(map(model.name, range(model.chain.size)))
        return [name for name in names if name not in reached]

    def model(self) -> Model:
        """The chain of the states that can follow the first. Raises InputError for a bad rule."""
        if self.transitions is not None:
            model = self.transitions.model(self._first(self.transitions), self.down)
        else:
            rules = rule_set(self.state or {}, self.rules or (), self.down)
            states, chain = explore(rules)
            model = Model(chain, rules.is_down(states), lambda state: rules.name(states[state]))
        return model.scaled(self._failures, self._repair_times)

    def doubts(self, measures: Sequence[Measure]) -> Iterator[str]:
        if self.transitions is None:
            return
        first = self._first(self.transitions)
        if unreached := self._unreached(self.transitions.states):
            yield f"no path leads from {first!r} to the {listed(unreached)}."
        if first in self.down:
            yield f"the chain starts in {first!r}, which is down. Should `start` name another?"

    def failure_rates(self) -> list[float]:
        """The rate of each failure step, and of all those out of each state."""
        model = self.model()
        steps = model.failure_steps
        rates = model.chain.rates[steps]
        sums = np.bincount(model.chain.sources[steps], rates)
        distinct: list[float] = np.union1d(rates, sums[sums > 0]).tolist()
        return distinct

    def failing(self, factor: float) -> Self:
        """A copy whose `Model.failure_steps` are `factor` times as fast."""
        copy = self.model_copy()
        copy._failures *= factor
        return copy

    def repairing(self, factor: float) -> Self:
        """A copy whose other steps take `factor` times as long."""
        copy = self.model_copy()
        copy._repair_times *= factor
        return copy
