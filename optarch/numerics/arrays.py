"""Array types, and small array functions that numpy lacks."""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]


def distinct_rows(rows: Ints) -> tuple[Ints, Ints]:
    """The index of the first of each distinct row, and for each row the number of its kind."""
    if not rows.shape[1]:
        return np.zeros(min(len(rows), 1), dtype=np.int64), np.zeros(len(rows), dtype=np.int64)
    _, first, kinds = np.unique(row_keys(rows), return_index=True, return_inverse=True)
    return first, kinds


def row_keys(rows: Ints) -> NDArray[np.void]:
    """Each row as one value that can be sorted and compared."""
    return np.ascontiguousarray(rows, dtype=np.int64).view(f"V{8 * rows.shape[1]}").ravel()


def cartesian(tables: Sequence[Ints]) -> Ints:
    """Every way to take one row of each table, side by side. The last table varies fastest."""
    rows = np.zeros((1, 0), dtype=np.int64)
    for table in tables:
        rows = np.hstack([rows.repeat(len(table), axis=0), np.tile(table, (len(rows), 1))])
    return rows


def spread(lengths: Ints) -> tuple[Ints, Ints]:
    """Every pair (i, j) with j < lengths[i], as two arrays."""
    owners = np.arange(len(lengths)).repeat(lengths)
    return owners, np.arange(len(owners)) - (lengths.cumsum() - lengths)[owners]


def chunks(count: int, width: int, cells: int = 2_000_000) -> Iterator[slice]:
    """Slices of range(count), each so short that `width` values an entry fit in `cells`."""
    step = max(1, cells // max(1, width))
    return (slice(start, start + step) for start in range(0, count, step))
