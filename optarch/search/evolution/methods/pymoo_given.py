"""A pymoo algorithm that a user gives in place of a method's name."""

from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any

from optarch.inputs.errors import InputError


def is_algorithm(given: object) -> bool:
    """Whether it is a pymoo algorithm or a class of them. This does not import pymoo."""
    return "pymoo.core.algorithm" in _modules(given)


def _modules(given: object) -> list[str]:
    return [each.__module__ for each in (given if isinstance(given, type) else type(given)).__mro__]


@dataclass(frozen=True, eq=False)
class GivenAlgorithm:
    """An optimiser that searches with a fresh copy of `algorithm` in each run."""

    algorithm: Any

    @classmethod
    def of(cls, given: Any) -> "GivenAlgorithm":
        """From an algorithm, or from a class that needs no arguments."""
        try:
            return cls(given() if isinstance(given, type) else given)
        except TypeError as error:
            cure = f"Give an instance with its arguments: {given.__name__}(...)."
            raise InputError(f"pymoo's {given.__name__} needs arguments ({error})", cure) from None

    @property
    def fronts(self) -> bool:
        """Whether it takes several objectives: the nearest class of pymoo's own tells."""
        homes = [name.split(".")[2] for name in _modules(self.algorithm) if ".algorithms." in name]
        return next((home == "moo" for home in homes if home in ("moo", "soo")), True)

    def facts(self) -> dict[str, Any]:
        """Its plain attributes, such as `pop_size`, by which a study tells two set-ups apart."""
        plain = (bool, int, float, str)
        return {k: v for k, v in vars(self.algorithm).items() if isinstance(v, plain) and v == v}

    def __call__(self, run: Any) -> None:
        # By name, as with every method, so that pymoo is imported only by those who use it.
        resolve_name(f"{__package__}.pymoo_loop:run_algorithm")(
            run, self.algorithm, not self.fronts
        )
