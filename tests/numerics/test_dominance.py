import numpy as np
import pytest

from optarch.numerics.dominance import nondominated, nondominated_within, tied_ranks


def by_definition(points):
    rows = [tuple(row) for row in points.tolist()]
    return [
        index
        for index, row in enumerate(rows)
        if rows.index(row) == index
        and not any(other != row and all(map(float.__le__, other, row)) for other in rows)
    ]


def tied_points(count, columns, seed):
    """Many ties, a column that never varies if the seed is odd, and extreme values."""
    rng = np.random.default_rng(seed)
    levels = np.array([-np.inf, -1, 0, 1e-300, 2e-300, 1, 1 + 1e-15, 1e100, np.inf])
    picks = rng.integers(len(levels), size=(count, columns))
    picks[:, -1] = np.clip(
        4 * columns - picks[:, :-1].sum(axis=1) + rng.integers(2, size=count), 0, 8
    )
    if seed % 2:
        picks[:, 0] = seed
    return levels[picks]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("columns", [1, 2, 3, 4, 6])
@pytest.mark.parametrize("count", [0, 1, 2, 48, 49, 200])
def test_the_front_is_as_defined(count, columns, seed):
    points = tied_points(count, columns, seed)
    assert nondominated(points).tolist() == by_definition(points)


def test_groups_are_kept_apart():
    points, groups = tied_points(200, 3, 0), np.arange(200) % 3
    expected = [3 * index + g for g in range(3) for index in by_definition(points[g::3])]
    assert nondominated_within(points, groups).tolist() == sorted(expected)


def test_values_within_rounding_share_a_rank():
    column = [0.3, 0.1 + 0.2, 0.3 + 1e-11, 0, 1e-300, -5, -5 - 1e-15, np.inf, np.inf]
    assert tied_ranks(np.array(column)[:, None]).ravel().tolist() == [3, 3, 4, 1, 2, 0, 0, 5, 5]
