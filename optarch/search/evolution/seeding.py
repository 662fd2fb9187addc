"""Lend the global random generators to a library that draws from them, and put them back."""

import random
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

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
