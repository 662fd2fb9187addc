import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optarch.numerics.compositions import COUNTLESS, Compositions


def spans(most):
    return st.tuples(st.integers(0, most), st.integers(0, most)).map(lambda e: (min(e), max(e)))


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.lists(spans(3), min_size=1, max_size=4), spans(7), st.booleans())
def test_listing_counting_and_mending_agree_with_brute_force(ranges, total, mix):
    counts = Compositions(tuple(ranges), total, mix)
    expected = [
        row
        for row in product(*(range(low, high + 1) for low, high in ranges))
        if total[0] <= sum(row) <= total[1] and (mix or np.count_nonzero(row) < 2)
    ]
    assert counts.size() == len(expected)
    if not expected:
        return
    listed = counts.listed()
    assert sorted(map(tuple, listed.tolist())) == expected
    assert (np.diff(listed.sum(axis=1)) >= 0).all()
    assert np.array_equal(counts.nearest(listed), listed)
    cells = np.array(list(product(range(4), repeat=len(ranges))))
    assert set(map(tuple, counts.nearest(cells).tolist())) == set(expected)


def test_large_sets_are_counted_without_listing():
    assert Compositions(((0, 10_000),) * 4, (1, 10_000)).size() == math.comb(10_004, 4) - 1
    assert Compositions(((0, 500),) * 40, (1, 500)).size() == COUNTLESS


def test_the_shared_list_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        Compositions(((0, 2),), (1, 2)).listed()[0] = 7
