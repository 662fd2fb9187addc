"""Designs that are counts of named units."""

from collections.abc import Sequence

from optarch.blocks.base import entries
from optarch.inputs.errors import InputError, under
from optarch.specs.fields import whole_number


def spell_range(low: int, high: int) -> str:
    return str(low) if low == high else f"{low}..{high}"


def read_counts(
    design: object, names: Sequence[str], ranges: Sequence[tuple[int, int]]
) -> list[int]:
    """The count of each name in a design, which leaves out those of 0."""
    given = entries(design, names, "name")
    counts = [under(name, whole_number, given.get(name, 0)) for name in names]
    for name, count, (low, high) in zip(names, counts, ranges, strict=True):
        if not low <= count <= high:
            cause = f"the design has {count} x {name!r}, but its count is {spell_range(low, high)}"
            raise InputError(cause, "Change the design, or widen the count.", at=(name,))
    return counts
