"""Chains with known answers, and a many-digit reference for small ones."""

import mpmath
import numpy as np

from optarch.numerics.chain import Chain


def chain_of(matrix):
    sources, targets = np.nonzero(matrix)
    return Chain.of(len(matrix), sources, targets, matrix[sources, targets])


def stiff_rates(size, seed):
    """An irreducible chain whose rates span twelve orders of magnitude."""
    rng = np.random.default_rng(seed)
    linked = (rng.random((size, size)) < 2 / size) | np.roll(np.eye(size, dtype=bool), 1, 1)
    return linked * 10 ** rng.uniform(-8, 4, (size, size)) * (1 - np.eye(size))


def generator(rates):
    matrix = mpmath.matrix(rates.tolist())
    for state in range(matrix.rows):
        matrix[state, state] -= mpmath.fsum(matrix[state, :])
    return matrix


def exact_steady_state(rates):
    with mpmath.workdps(200):
        balance = generator(rates).T
        balance[0, :] = mpmath.ones(1, len(rates))
        shares = mpmath.lu_solve(balance, [1] + [0] * (len(rates) - 1))
        return np.array([float(share) for share in shares])


def exact_distribution(rates, time, digits=120):
    with mpmath.workdps(digits):
        return np.array([float(p) for p in mpmath.expm(generator(rates) * time)[0, :]])


def line(size, forward, backward):
    return np.eye(size, k=1) * forward + np.eye(size, k=-1) * backward


def side_by_side(parts):
    """The chain of independent parts, and each part's state in each of its states."""
    shape = [len(part) for part in parts]
    numbers = np.arange(np.prod(shape)).reshape(shape)
    sources, targets, rates = [], [], []
    for axis, part in enumerate(parts):
        for source, target in zip(*np.nonzero(part), strict=True):
            sources.append(numbers.take(source, axis).ravel())
            targets.append(numbers.take(target, axis).ravel())
            rates.append(np.full(len(sources[-1]), part[source, target]))
    chain = Chain.of(numbers.size, *map(np.concatenate, (sources, targets, rates)))
    return chain, np.indices(shape).reshape(len(parts), -1)


def joint(distributions, states):
    return np.prod([part[state] for part, state in zip(distributions, states, strict=True)], 0)


def close(relative):
    """Tolerances for numpy.testing.assert_allclose: relative all the way down to 1e-300."""
    return {"rtol": relative, "atol": 1e-300 * relative}
