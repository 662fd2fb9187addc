"""Architecture optimiser for dependable computer systems.

The names in `__all__` are the library. Each is imported on first use, so the command starts fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from optarch.blocks.registry import register_block
    from optarch.growth.fitting import fit
    from optarch.inputs.errors import InputError, InputWarning
    from optarch.problem.loading import load
    from optarch.problem.problem import Problem
    from optarch.results.evaluating import evaluate
    from optarch.results.result import Result
    from optarch.search.searching import front, solve

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "InputWarning",
    "Problem",
    "Result",
    "evaluate",
    "fit",
    "front",
    "load",
    "register_block",
    "solve",
]

_HOMES = {
    "InputError": "inputs.errors",
    "InputWarning": "inputs.errors",
    "Problem": "problem.problem",
    "Result": "results.result",
    "evaluate": "results.evaluating",
    "fit": "growth.fitting",
    "front": "search.searching",
    "load": "problem.loading",
    "register_block": "blocks.registry",
    "solve": "search.searching",
}


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'optarch' has no attribute {name!r}")
        return getattr(import_module(f"optarch.{_HOMES[name]}"), name)
