"""The keys of a `markov` block."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import Field, PlainValidator, ValidationInfo, WithJsonSchema, model_validator

from optarch.blocks.base import FixedSpec, entries
from optarch.inputs.documents import as_text
from optarch.inputs.errors import InputError, InputErrors, raise_all, suggest, under
from optarch.inputs.limits import MOST_STATES
from optarch.inputs.located import quoted
from optarch.inputs.quantities import parse_rate
from optarch.measures.base import Measure
from optarch.numerics.arrays import Bools
from optarch.numerics.chain import Chain
from optarch.specs.base import Reading
from optarch.specs.fields import LARGEST_AMOUNT, Name
from optarch.units.unit import Fallible

_KEYS = ("from", "to", "rate")
_MOST_NAMED = 8


class Transitions(NamedTuple):
    """The states in the order of their first mention, and the transitions between their indices."""

    states: tuple[str, ...]
    sources: tuple[int, ...]
    targets: tuple[int, ...]
    rates: tuple[float, ...]


def _state(value: object) -> str:
    if not (name := as_text(value).strip()):
        raise InputError("a state has no name", "Give it some text.")
    return name


def _rate(value: object) -> float:
    if (rate := parse_rate(value)) > LARGEST_AMOUNT:
        raise InputError(f"the rate {quoted(value)} is too large", "Check its exponent.")
    return rate


def _transition(row: object) -> tuple[str, str, float]:
    keys: Sequence[Any] = range(len(_KEYS))
    if isinstance(row, Mapping):
        row, keys = entries(row, _KEYS, "key"), _KEYS
    if not isinstance(row, list | tuple | Mapping) or len(row) != len(_KEYS):
        cure = "Write it like [up, down, 2e-5 /h]."
        raise InputError("a transition is a from, a to and a rate", cure)
    source, target = (under(key, _state, row[key]) for key in keys[:2])
    return source, target, under(keys[2], _rate, row[keys[2]])


def _read_transitions(value: object, info: ValidationInfo) -> Transitions:
    if isinstance(value, str) and isinstance(reading := info.context, Reading):
        from optarch.inputs.catalogues import read_transitions

        reading.tables[value] = read_transitions(reading.folder / value)
        value = reading.tables[value]
    if not isinstance(value, list | tuple) or not value:
        cure = "Give rows like [up, down, 2e-5 /h], or the path of a table."
        raise InputError("there are no transitions", cure)
    numbers: dict[str, int] = {}
    rows, errors = [], []
    for index, row in enumerate(value):
        try:
            *ends, rate = under(index, _transition, row)
        except InputError as error:
            errors.append(error)
            if len(errors) == InputErrors.MOST_SHOWN:
                break
            continue
        rows.append((*(numbers.setdefault(end, len(numbers)) for end in ends), rate))
        if len(numbers) > MOST_STATES:
            cause = f"the chain is over the limit of {MOST_STATES:,} states"
            raise InputError(cause, "Merge states, or split it into blocks.", at=(index,))
    raise_all(errors)
    return Transitions(tuple(numbers), *zip(*rows, strict=True))


def _read_states(value: object) -> tuple[str, ...]:
    if not isinstance(value, list | tuple):
        return (_state(value),)
    if not value:
        raise InputError("no state is down", "Name those in which the block has failed.")
    return tuple(under(index, _state, name) for index, name in enumerate(value))


_SCALAR = {"type": ["string", "number", "boolean"]}
_ROW = {"type": ["array", "object"], "items": _SCALAR, "minItems": 3, "maxItems": 3}


class MarkovSpec(FixedSpec, Fallible):
    """A continuous-time Markov chain of your own."""

    transitions: Annotated[
        Transitions,
        PlainValidator(_read_transitions),
        WithJsonSchema({"type": ["array", "string"], "items": _ROW}),
    ] = Field(description="Rows of from, to and rate, or a table file with those columns.")
    down: Annotated[
        tuple[str, ...],
        PlainValidator(_read_states),
        WithJsonSchema({"type": ["array", "string", "number"], "items": _SCALAR}),
    ] = Field(description="The states in which the block has failed.")
    start: Name | None = Field(None, description="The state when new; by default the first.")

    @model_validator(mode="after")
    def _check_states(self) -> Self:
        states = self.transitions.states
        known = set(states)
        named = [(("down", index), name) for index, name in enumerate(self.down)]
        unknown = [
            (at, name) for at, name in [*named, (("start",), self.first)] if name not in known
        ]
        raise_all(
            [
                InputError(f"unknown state {name!r}", suggest(name, states), at=at)
                for at, name in unknown[: InputErrors.MOST_SHOWN]
            ]
        )
        reached = set(self.reachable()[0])
        if unreached := [name for name in self.down if name not in reached]:
            raise InputError(
                f"no path leads from {self.first!r} to the down {listed(unreached)}",
                "Add a transition with a rate above 0, or check `start` and the spelling.",
                at=("down", self.down.index(unreached[0])),
            )
        return self

    @property
    def first(self) -> str:
        return self.transitions.states[0] if self.start is None else self.start.strip()

    def reachable(self) -> tuple[list[str], Chain]:
        """The states that can follow the start, which comes first, and their chain."""
        states, *transitions = self.transitions
        chain = Chain.of(len(states), *transitions)
        order = chain.reachable(states.index(self.first))
        return [states[state] for state in order], chain.within(order)

    def down_among(self, states: Iterable[str]) -> Bools:
        down = set(self.down)
        return np.array([name in down for name in states])

    def doubts(self, measures: Sequence[Measure]) -> Iterator[str]:
        reached = set(self.reachable()[0])
        if unreached := [name for name in self.transitions.states if name not in reached]:
            yield f"no path leads from {self.first!r} to the {listed(unreached)}."
        if self.first in self.down:
            yield f"the chain starts in {self.first!r}, which is down. Should `start` name another?"

    def failing(self, factor: float) -> Self:
        """A copy whose transitions from an up state to a down one are `factor` times as fast."""
        return self._scaled(self.down_among(self.transitions.states), factor)

    def repairing(self, factor: float) -> Self:
        """A copy whose transitions from a down state to an up one take `factor` times as long."""
        return self._scaled(~self.down_among(self.transitions.states), 1 / factor)

    def _scaled(self, entered: Bools, factor: float) -> Self:
        _, sources, targets, rates = self.transitions
        crossing = ~entered[list(sources)] & entered[list(targets)]
        if not crossing.any():
            return self
        scaled = tuple((np.where(crossing, factor, 1) * rates).tolist())
        return self.model_copy(update={"transitions": self.transitions._replace(rates=scaled)})


def listed(names: Sequence[str]) -> str:
    shown = ", ".join(map(repr, names[:_MOST_NAMED]))
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return f"state {shown}" if len(names) == 1 else f"states {shown}{more}"
