"""A chain that is written as a list of transitions."""

from collections.abc import Collection, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from pydantic import ValidationInfo

from optarch.blocks.base import entries
from optarch.inputs.documents import as_text
from optarch.inputs.errors import InputError, InputErrors, raise_all, under
from optarch.inputs.limits import MOST_STATES
from optarch.inputs.located import quoted
from optarch.inputs.quantities import parse_rate
from optarch.kinds.markov.model import Model
from optarch.numerics.chain import Chain
from optarch.specs.base import Reading
from optarch.specs.fields import LARGEST_AMOUNT

_KEYS = ("from", "to", "rate")


class Transitions(NamedTuple):
    """The states in the order of their first mention, and the transitions between their indices."""

    states: tuple[str, ...]
    sources: tuple[int, ...]
    targets: tuple[int, ...]
    rates: tuple[float, ...]

    def model(self, first: str, down: Collection[str]) -> Model:
        """The chain of the states that can follow `first`."""
        chain = Chain.of(len(self.states), self.sources, self.targets, self.rates)
        order = chain.reachable(self.states.index(first))
        names, is_down = [self.states[state] for state in order], set(down)
        marks = np.array([name in is_down for name in names])
        return Model(chain.within(order), marks, names.__getitem__)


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


def read_transitions(value: object, info: ValidationInfo) -> Transitions:
    if isinstance(value, str) and isinstance(reading := info.context, Reading):
        from optarch.inputs.parts import catalogues

        read = partial(catalogues.read_transitions, reading.folder / value)
        reading.tables[value] = reading.once(("transitions", value), read)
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


def read_states(value: object) -> tuple[str, ...]:
    if not isinstance(value, list | tuple):
        return (_state(value),)
    if not value:
        raise InputError("no state is down", "Name those in which the block has failed.")
    return tuple(under(index, _state, name) for index, name in enumerate(value))
