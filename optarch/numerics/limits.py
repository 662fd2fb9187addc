"""The clock, the memory cap and the report of progress, which every long computation minds."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

MOST_BYTES = 1_000_000_000
"""What the arrays of one computation may take."""
OUT_OF_TIME = "the time limit was reached"
OUT_OF_MEMORY = "it would take too much memory"

_deadline: ContextVar[float | None] = ContextVar("deadline", default=None)
listener: ContextVar[Callable[[str, float], None] | None] = ContextVar("listener", default=None)
"""What `report_progress` tells."""


class OutOfReachError(Exception):
    """The work does not fit the limits on time and memory. The message says which."""


@contextmanager
def deadline(moment: float | None) -> Iterator[None]:
    """Make `check_clock` raise after this moment of `time.perf_counter`; never, if it is None."""
    token = _deadline.set(moment)
    try:
        yield
    finally:
        _deadline.reset(token)


def check_clock() -> None:
    """Raise OutOfReachError after the deadline. A long loop calls it several times a second."""
    if (moment := _deadline.get()) is not None and time.perf_counter() > moment:
        raise OutOfReachError(OUT_OF_TIME)


def check_memory(size: float) -> None:
    """Raise OutOfReachError if arrays of so many bytes are over the cap."""
    if size > MOST_BYTES:
        raise OutOfReachError(OUT_OF_MEMORY)


def report_progress(doing: str, share: float) -> None:
    """Tell whoever watches what is being done, and the share of it that is finished."""
    if (report := listener.get()) is not None:
        report(doing, share)
