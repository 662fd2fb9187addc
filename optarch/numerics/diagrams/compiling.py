"""Loops that run as plain Python until there is enough work to repay loading numba.

Both ways run the same source and give the same result to the last bit.
"""

import inspect
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

PLAIN_SECONDS = 0.25
"""How long the plain loops may run in one process, by estimate, before compiled ones take over."""

_spent = 0.0


def worth_compiling(seconds: float) -> bool:
    """Whether to compile work that would take this long as plain Python. If not, it is counted."""
    global _spent
    _spent += seconds
    return _spent > PLAIN_SECONDS


def run_loop(loop: Callable[..., Any], seconds: float, *arguments: Any) -> Any:
    """Call a loop over flat arrays, which would take about so many seconds as plain Python."""
    if worth_compiling(seconds):
        return compiled(loop)(*arguments)
    # A memoryview gives Python's own numbers, which are quicker than numpy's and never overflow.
    return loop(*(each.data if isinstance(each, np.ndarray) else each for each in arguments))


@cache
def compiled(loop: Callable[..., Any]) -> Callable[..., Any]:
    """The loop as machine code, which is kept on disk where a folder can be written."""
    from numba import njit

    _register_helpers(inspect.getmodule(loop))
    try:
        kept: Callable[..., Any] = njit(cache=True)(loop)
    except RuntimeError:
        kept = njit(loop)
    return kept


@cache
def _register_helpers(module: object) -> None:
    """Let compiled loops call the private functions of their module."""
    from numba.extending import register_jitable

    for name, function in inspect.getmembers(module, inspect.isfunction):
        if name.startswith("_"):
            register_jitable(function)
