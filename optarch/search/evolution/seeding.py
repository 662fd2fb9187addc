"""Lend the global random generators to a library that draws from them, and put them back."""

import random
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

import numpy as np

T = TypeVar("T")

_MOST_TRIES = 100
_LOCK = threading.RLock()  # Searches in two threads must not draw from each other's stream.


@contextmanager
def seeded_python(seed: int) -> Iterator[None]:
    """Seed the module `random` for a while."""
    with _LOCK:
        state = random.getstate()
        random.seed(seed)
        try:
            yield
        finally:
            random.setstate(state)


@contextmanager
def seeded_globals(seed: int) -> Iterator[None]:
    """Seed the module `random` and numpy's global generator for a while."""
    with seeded_python(seed):
        state = np.random.get_state()  # noqa: NPY002
        np.random.seed(seed % 2**32)  # noqa: NPY002
        try:
            yield
        finally:
            np.random.set_state(state)  # noqa: NPY002


def repeatably(seed: int, draw: Callable[[], T]) -> T:
    """What `draw` gives from Python's `random` under this seed, whatever other threads draw.

    A thread that knows nothing of our lock, such as a dask worker's own, may take numbers from the
    stream. That changes the outcome, so it is drawn again until it comes out twice alike.
    """
    seen: list[T] = []
    while True:
        with seeded_python(seed):
            outcome = draw()
        if outcome in seen or len(seen) >= _MOST_TRIES:
            return outcome
        seen.append(outcome)
