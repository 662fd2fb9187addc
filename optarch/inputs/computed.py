"""The point at which a formula may stand for a value.

The parsers of numbers pass every value through `worked_out`. So any key that reads a number takes
a formula too, in a plug-in as well, while names and descriptions stay text.
"""

from contextvars import ContextVar
from typing import Literal, Protocol, TypeAlias

Wanted: TypeAlias = Literal["number", "time", "rate", "probability", "count"]


class Calculates(Protocol):
    def value_of(self, formula: str, wanted: Wanted) -> object:
        """The value of a formula, as a user might have written it."""


calculator_in_use: ContextVar[Calculates | None] = ContextVar("calculator", default=None)
"""What works out formulas. It is set while a problem is read."""


def is_formula(value: object) -> bool:
    """Whether a value from a file is text that starts with `=`."""
    return isinstance(value, str) and value.lstrip().startswith("=")


def worked_out(value: object, wanted: Wanted) -> object:
    """The value of a formula in a problem. Anything else stays as it is."""
    if (
        isinstance(value, str)
        and "=" in value
        and is_formula(value)
        and (one := calculator_in_use.get())
    ):
        return one.value_of(value, wanted)
    return value
