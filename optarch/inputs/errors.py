"""The error and the warning that users' input can cause."""

import difflib
import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias, TypeVar

T = TypeVar("T")
KeyPath: TypeAlias = tuple[str | int, ...]


class Place(NamedTuple):
    """Where something stands in a user's file. In a table, `line` is the row of `part`."""

    file: str
    line: int | None = None
    column: str | None = None
    part: str | None = None

    def __str__(self) -> str:
        line = "" if self.line is None else f", line {self.line}"
        column = "" if self.column is None else f", column {self.column}"
        return f"{self.file}{line}{column}"


class InputError(ValueError):
    """Input that optarch cannot use: its cause, its cure and where it stands.

    Code that knows the keys leading to a value but not its file gives them as `at`; the loader
    turns them into a `place`.

    Args:
        cause: what is wrong, with no full stop.
        cure: what to do about it, as a sentence.
        place: the file, line and column, if they are known.
        at: the keys that lead to the value.

    >>> print(InputError("the cost is negative", "Use 0 or more.", at=("blocks", "pump", "cost")))
    blocks.pump.cost: the cost is negative. Use 0 or more.
    """

    def __init__(
        self, cause: str, cure: str = "", place: Place | None = None, at: KeyPath = ()
    ) -> None:
        super().__init__(cause, cure, place, at)
        self.cause, self.cure, self.place, self.at = cause, cure, place, at

    @property
    def errors(self) -> Sequence["InputError"]:
        """Every single fault that this error reports."""
        return (self,)

    def placed(self, place: Place | None) -> "InputError":
        """This error at `place`, unless it already knows where it stands."""
        return InputError(self.cause, self.cure, self.place or place, self.at)

    def under(self, *keys: str | int) -> "InputError":
        """This error as seen from further up: `keys` lead to where its `at` starts."""
        return InputError(self.cause, self.cure, self.place, keys + self.at)

    def __str__(self) -> str:
        keys = "" if self.place and self.place.column else spell_path(self.at)
        where = [str(part) for part in (self.place, keys) if part]
        part = self.place and self.place.part
        cause = f"{self.cause} (part {part})" if part and part not in self.cause else self.cause
        return ": ".join([*where, f"{cause}. {self.cure}".strip()])


class InputErrors(InputError):
    """Several faults, told in one go."""

    MOST_SHOWN = 30

    def __init__(self, errors: Iterable[InputError]) -> None:
        self._errors = [single for error in errors for single in error.errors]
        first = self._errors[0]
        super().__init__(first.cause, first.cure, first.place, first.at)

    @property
    def errors(self) -> Sequence[InputError]:
        return self._errors

    def placed(self, place: Place | None) -> InputError:
        return InputErrors(error.placed(place) for error in self._errors)

    def under(self, *keys: str | int) -> InputError:
        return InputErrors(error.under(*keys) for error in self._errors)

    def __reduce__(self) -> tuple[Any, ...]:
        return InputErrors, (self._errors,)

    def __str__(self) -> str:
        lines = [str(error) for error in self._errors[: self.MOST_SHOWN]]
        if (hidden := len(self._errors) - len(lines)) > 0:
            lines.append(f"... and {hidden} more.")
        return "\n".join(lines)


class InputWarning(UserWarning):
    """Input that is legal but suspicious, or that was left unused.

    The warnings module can silence these, or turn them into errors.

    >>> import warnings
    >>> import optarch
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always", optarch.InputWarning)
    ...     result = optarch.fit({"interval": [1, 4, 9], "tester": ["a", "b", "a"]})
    >>> print(caught[0].message)
    the data: unused columns: tester
    """


def raise_all(errors: Sequence[InputError]) -> None:
    """Raise the errors together, if there are any."""
    if errors:
        raise errors[0] if len(errors) == 1 else InputErrors(errors)


def under(key: str | int, read: Callable[[Any], T], value: object) -> T:
    """Read the value that stands under a key, naming the key in any error."""
    try:
        return read(value)
    except InputError as error:
        raise error.under(key) from None


def warn(message: str, place: Place | None = None) -> None:
    warnings.warn(f"{place}: {message}" if place else message, InputWarning, stacklevel=2)


def spell_path(path: KeyPath) -> str:
    """Keys as a user would write them: blocks.sensor.parts[0]."""
    steps = (f"[{key}]" if isinstance(key, int) else f".{key}" for key in path)
    return "".join(steps).removeprefix(".")


def suggest(word: object, known: Iterable[str]) -> str:
    """The cure for an unknown name: its near match, or else the names on offer."""
    names = list(known)
    by_folded = {name.casefold(): name for name in names}
    if near := difflib.get_close_matches(str(word).casefold()[:100], by_folded, 1, 0.7):
        return f"Did you mean {by_folded[near[0]]!r}?"
    more = ", ..." if len(names) > 24 else "."
    return f"Use one of: {', '.join(names[:24])}{more}" if names else "Remove it."
