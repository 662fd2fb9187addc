"""The optimisers on offer: ours, those registered at run time, and other packages'."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pkgutil import resolve_name
from typing import TypeAlias

from optarch.inputs.errors import InputError, suggest
from optarch.inputs.located import quoted
from optarch.search.evolution.methods.pymoo_given import GivenAlgorithm, is_algorithm

ENTRY_POINT_GROUP = "optarch.optimisers"
RESERVED = ("auto", "exact")

Optimiser: TypeAlias = Callable[..., object]
"""Takes a `Run`, then its settings as keyword arguments."""


@dataclass(frozen=True)
class Method:
    """An optimiser under its name. It can be pickled if the optimiser can."""

    name: str
    optimiser: Optimiser | str  # ours are named as "module:function", and imported on use
    fronts: bool = False
    fewest_objectives: int = 1

    @property
    def search(self) -> Optimiser:
        return resolve_name(self.optimiser) if isinstance(self.optimiser, str) else self.optimiser

    @property
    def is_ours(self) -> bool:
        """Whether it is known to draw from `run.rng` alone."""
        return isinstance(self.optimiser, str)

    def fits(self, task: str, objectives: int) -> bool:
        """`solve` takes objectives in order, so only a front of several needs `fronts`."""
        one_design = task == "solve" or objectives == 1
        return objectives >= self.fewest_objectives and (one_design or self.fronts)


def _ours(name: str, module: str, fronts: bool = False, fewest_objectives: int = 1) -> Method:
    return Method(name, f"{__package__}.{module}:search", fronts, fewest_objectives)


_methods = {
    method.name: method
    for method in (
        _ours("hybrid", "hybrid.schedule", fronts=True),
        _ours("ga", "methods.ga"),
        _ours("pga", "methods.pga"),
        _ours("apga", "methods.apga"),
        _ours("selfcga", "methods.selfcga", fronts=True),
        _ours("pso", "methods.pso"),
        _ours("pymoo-ga", "methods.pymoo_ga"),
        _ours("nsga2", "methods.nsga2", fronts=True),
        _ours("nsga3", "methods.nsga3", fronts=True, fewest_objectives=2),
        _ours("sms-emoa", "methods.sms_emoa", fronts=True, fewest_objectives=2),
        _ours("local-search", "methods.local_search"),
        _ours("random", "methods.random_search", fronts=True),
    )
}


def register_optimiser(name: str, optimiser: Optimiser, *, fronts: bool = False) -> None:
    """Offer a function of your own, or a pymoo algorithm, as a `method`.

    Args:
        name: Its name in `solve`, `front` and `compare`. One that is taken is refused.
        optimiser: It is called with a `Run`, and with its settings as keyword arguments.
        fronts: Whether it can search for a front of several objectives.

    Example:
        >>> import optarch
        >>> def one_guess(run):
        ...     run.evaluate(run.sample(1))
        >>> optarch.register_optimiser("one-guess", one_guess)  # doctest: +SKIP
        >>> optarch.solve(optarch.generate("series", 4), one_guess).evaluations
        1
    """
    if is_algorithm(optimiser):
        optimiser = given = GivenAlgorithm.of(optimiser)
        fronts = given.fronts
    if not (isinstance(name, str) and name and callable(optimiser)):
        raise TypeError("register_optimiser takes a name and a function")
    taken = _methods.get(name)
    if name in RESERVED or (taken and _origin(taken.optimiser) != _origin(optimiser)):
        raise ValueError(f"the method {name!r} is already registered")
    _methods[name] = Method(name, optimiser, fronts)


def _origin(optimiser: Optimiser | str) -> object:
    """What stays the same when a notebook's cell defines the function again."""
    name = getattr(optimiser, "__qualname__", "<lambda>")
    return optimiser if name.endswith("<lambda>") else (optimiser.__module__, name)


@cache
def _installed() -> dict[str, str]:
    from importlib.metadata import entry_points

    found = entry_points(group=ENTRY_POINT_GROUP)
    return {entry.name: entry.value for entry in found if entry.name not in RESERVED}


def method_names() -> list[str]:
    return list(dict.fromkeys([*_methods, *_installed()]))


def find_method(name: object) -> Method:
    """An entry point names the optimiser's function, whose attribute `fronts` may be True."""
    if isinstance(name, str) and name in _methods:
        return _methods[name]
    if not isinstance(name, str) or name not in _installed():
        cure = suggest(name, [*RESERVED, *method_names()])
        raise InputError(f"unknown method {quoted(name)}", cure)
    try:
        optimiser = resolve_name(_installed()[name])
    except (ImportError, AttributeError) as error:
        cause = f"the method {name!r} of another package cannot be loaded ({error})"
        raise InputError(cause, "Reinstall or remove that package.") from error
    return Method(name, optimiser, getattr(optimiser, "fronts", False))


def as_method(given: object) -> Method:
    """A method from its name, from a function of a `Run`, or from a pymoo algorithm."""
    if isinstance(given, Method):
        return given
    if is_algorithm(given):
        optimiser = GivenAlgorithm.of(given)
        return Method(type(optimiser.algorithm).__name__, optimiser, optimiser.fronts)
    if callable(given):
        name = getattr(given, "__name__", type(given).__name__)
        return Method(name, given, getattr(given, "fronts", False))
    return find_method(given)


def fitting_names(task: str, objectives: int) -> list[str]:
    names = []
    for name in method_names():
        with suppress(InputError):  # another package's broken method is no concern here
            if find_method(name).fits(task, objectives):
                names.append(name)
    return names


def check_fit(method: Method, task: str, objectives: int, others: Sequence[str] = RESERVED) -> None:
    """Refuse a method that does not fit, naming the `others` and the optimisers that do."""
    if method.fits(task, objectives):
        return
    cause = f"{method.name} finds one best design, not a front of {objectives} objectives"
    if objectives < method.fewest_objectives:
        cause = f"{method.name} needs {method.fewest_objectives} objectives or more"
    names = [*others, *fitting_names(task, objectives)]
    raise InputError(cause, f"Use one of: {', '.join(names)}.")
