"""The numbers of a thing that may be bought: a range, or a list with gaps."""

from collections.abc import Iterable
from typing import Self

import numpy as np

from optarch.numerics.arrays import Bools, Ints


class Counts(tuple[int, int]):
    """The least and the most, as a pair, and which of the numbers between them are allowed.

    Example:
        >>> odd = Counts.of([1, 3, 5])
        >>> least, most = odd
        >>> most, odd.allows(np.array([2, 3])).tolist(), str(odd), str(Counts.of([2, 3, 4]))
        (5, [False, True], '[1, 3, 5]', '2..4')
    """

    only: tuple[int, ...]
    """The allowed numbers if there are gaps between them, and else empty."""

    def __new__(cls, least: int, most: int, only: tuple[int, ...] = ()) -> Self:
        counts = super().__new__(cls, (least, most))
        counts.only = only
        return counts

    @classmethod
    def of(cls, numbers: Iterable[int]) -> Self:
        """Just these numbers. With none, the least is above the most."""
        only = tuple(sorted(set(numbers)))
        if not only:
            return cls(1, 0)
        return cls(only[0], only[-1], only if len(only) <= only[-1] - only[0] else ())

    @property
    def values(self) -> Ints:
        """The allowed numbers, rising."""
        return np.array(self.only) if self.only else np.arange(self[0], self[1] + 1)

    def allows(self, numbers: Ints | int) -> Bools:
        """For each number, whether it is allowed."""
        if self.only:
            return np.isin(numbers, self.only)
        return np.asarray((self[0] <= numbers) & (numbers <= self[1]))

    def nearest(self, numbers: Ints) -> Ints:
        """For each number the nearest allowed one, and the lower of two that are as near."""
        values = self.values
        return values[np.searchsorted(values[:-1] + values[1:], 2 * numbers)]

    def within(self, least: int, most: int) -> "Counts":
        """Those of its numbers that lie in a range."""
        if self.only:
            return Counts.of(number for number in self.only if least <= number <= most)
        return Counts(max(self[0], least), min(self[1], most))

    def __str__(self) -> str:
        if self.only:
            return str(list(self.only))
        return str(self[0]) if self[0] == self[1] else f"{self[0]}..{self[1]}"

    def __repr__(self) -> str:
        return f"Counts({self})"

    def __eq__(self, other: object) -> bool:
        return tuple.__eq__(self, other) is True and self.only == getattr(other, "only", ())

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = tuple.__hash__

    def __getnewargs__(self) -> tuple[int, int]:
        return self[0], self[1]
