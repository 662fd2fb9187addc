"""Numerical inversion of Laplace transforms: a Fourier series with Euler summation."""

import math
from collections.abc import Callable

import numpy as np

from optarch.numerics.arrays import Floats
from optarch.numerics.markov_dense import Numbers

_DAMPING = 23.0  # f(3t) enters with the weight e^-23, and rounding errors grow by e^11.5
_FEWEST_TERMS = 48


def invert(
    transform: Callable[[Numbers], Numbers],
    time: float,
    tolerance: float,
    most_terms: int,
    fewest_terms: int = 0,
) -> tuple[float, float]:
    """f(time) and an estimate of its error, from the transform of f at an array of points.

    The series is doubled until the error is within `tolerance` of f, or is that of rounding.
    """
    terms = np.zeros(0)
    count = max(_FEWEST_TERMS, fewest_terms)
    while True:
        orders = np.arange(len(terms), count)
        values = transform((_DAMPING + 2j * np.pi * orders) / (2 * time)).real
        signs = np.where(orders, (-1.0) ** orders, 0.5)
        terms = np.append(terms, signs * values * math.exp(_DAMPING / 2) / time)
        value = _euler_sum(terms)
        error = max(abs(value - _euler_sum(terms[: count * k // 8])) for k in (6, 7))
        rounding = 4e-15 * float(np.abs(terms).max())
        if error <= max(tolerance * abs(value), rounding) or 2 * count > most_terms:
            return value, max(error, rounding)
        count *= 2


def _euler_sum(terms: Floats) -> float:
    """The mean of the last partial sums, with binomial weights."""
    order = min(len(terms) // 2, 60)
    weights = [math.comb(order, k) / 2**order for k in range(order + 1)]
    return float(np.cumsum(terms)[-order - 1 :] @ weights)
