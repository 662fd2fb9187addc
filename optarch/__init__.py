"""Architecture optimiser for dependable computer systems.

The names in `__all__` are the library. Each is imported on first use, so the command starts fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from optarch.version import __version__ as __version__

if TYPE_CHECKING:
    from optarch.blocks.base import Block, BlockSpec, Item
    from optarch.blocks.fixed import FixedBlock, FixedSpec
    from optarch.blocks.promises import Promises
    from optarch.comparison.comparing import compare
    from optarch.comparison.generators import generate
    from optarch.comparison.result import Comparison
    from optarch.growth.fitting import fit
    from optarch.growth.models import growth_model
    from optarch.inputs.errors import InputError, InputWarning
    from optarch.kinds.registry import register_block
    from optarch.problem.loading import load
    from optarch.problem.problem import Problem
    from optarch.results.evaluating import evaluate
    from optarch.results.result import Result
    from optarch.review.cuts import cuts
    from optarch.review.reporting import report
    from optarch.review.simulating import simulate
    from optarch.search.adapters import to_deap, to_pymoo
    from optarch.search.evolution.registry import register_optimiser
    from optarch.search.evolution.run import Run
    from optarch.search.searching import front, solve
    from optarch.search.sweeping import sweep
    from optarch.units.unit import Unit

__all__ = [
    "Block",
    "BlockSpec",
    "Comparison",
    "FixedBlock",
    "FixedSpec",
    "InputError",
    "InputWarning",
    "Item",
    "Problem",
    "Promises",
    "Result",
    "Run",
    "Unit",
    "compare",
    "cuts",
    "evaluate",
    "fit",
    "front",
    "generate",
    "growth_model",
    "load",
    "register_block",
    "register_optimiser",
    "report",
    "simulate",
    "solve",
    "sweep",
    "to_deap",
    "to_pymoo",
]

_HOMES = {
    "Block": "blocks.base",
    "BlockSpec": "blocks.base",
    "Comparison": "comparison.result",
    "FixedBlock": "blocks.fixed",
    "FixedSpec": "blocks.fixed",
    "InputError": "inputs.errors",
    "InputWarning": "inputs.errors",
    "Item": "blocks.base",
    "Problem": "problem.problem",
    "Promises": "blocks.promises",
    "Result": "results.result",
    "Run": "search.evolution.run",
    "Unit": "units.unit",
    "compare": "comparison.comparing",
    "cuts": "review.cuts",
    "evaluate": "results.evaluating",
    "fit": "growth.fitting",
    "front": "search.searching",
    "generate": "comparison.generators",
    "growth_model": "growth.models",
    "load": "problem.loading",
    "register_block": "kinds.registry",
    "register_optimiser": "search.evolution.registry",
    "report": "review.reporting",
    "simulate": "review.simulating",
    "solve": "search.searching",
    "sweep": "search.sweeping",
    "to_deap": "search.adapters",
    "to_pymoo": "search.adapters",
}


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'optarch' has no attribute {name!r}")
        return getattr(import_module(f"optarch.{_HOMES[name]}"), name)
