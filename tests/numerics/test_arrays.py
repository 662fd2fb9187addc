from itertools import product

import numpy as np
import pytest

from optarch.numerics import arrays


@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (5, 0), (60, 1), (60, 3)])
def test_distinct_rows_keeps_the_first_of_each(shape):
    rows = np.random.default_rng(0).integers(-1, 2, size=shape[::-1]).T * 2**40
    first, kinds = arrays.distinct_rows(rows)
    listed = rows.tolist()
    assert first[kinds].tolist() == [listed.index(row) for row in listed]
    assert len(first) == len(set(map(tuple, listed)))


def test_cartesian_is_the_product_of_rows():
    tables = [np.array([[1, 2], [3, 4]]), np.zeros((1, 0), dtype=int), np.array([[5], [6], [7]])]
    expected = [np.concatenate(rows).tolist() for rows in product(*tables)]
    assert arrays.cartesian(tables).tolist() == expected
    assert arrays.cartesian([]).shape == (1, 0)


def test_spread_skips_empty_ranges():
    owners, steps = arrays.spread(np.array([2, 0, 3, 0]))
    assert (owners.tolist(), steps.tolist()) == ([0, 0, 2, 2, 2], [0, 1, 0, 1, 2])


@pytest.mark.parametrize(("count", "width", "longest"), [(10, 3, 4), (10, 0, 10), (3, 99, 1)])
def test_chunks_cover_the_range_within_the_cells(count, width, longest):
    pieces = [range(count)[some] for some in arrays.chunks(count, width, cells=12)]
    assert [index for piece in pieces for index in piece] == list(range(count))
    assert max(map(len, pieces)) == longest
