"""What a simulation found."""

from dataclasses import asdict, dataclass
from typing import Any, Literal, TypeAlias

from optarch.blocks.base import Design
from optarch.problem.problem import Problem
from optarch.results.result import FORMAT
from optarch.simulation.counting import CONFIDENCE

Origin: TypeAlias = Literal["given", "problem", "solve"]


@dataclass(frozen=True)
class Estimate:
    """A simulated probability or mttf with its 99% interval, beside the value of the formulas."""

    mean: float
    low: float
    high: float
    formula: float
    agrees: bool
    """Whether the formula lies in the interval, judged on the side that keeps its digits."""
    runs: int
    failures: int


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    """Estimates by metric. `design` is None, and there are none, if no feasible design was found.

    `origin` says whether the design was `given`, is the `problem`'s own, or came from `solve`.
    """

    problem: Problem
    design: Design | None
    origin: Origin
    seed: int
    fix_spread: float
    estimates: dict[str, Estimate]
    notes: list[str]

    def to_dict(self) -> dict[str, Any]:
        """The document that `--json` prints."""
        return {
            "format": FORMAT,
            "name": self.problem.name,
            "design": self.design,
            "origin": self.origin,
            "seed": self.seed,
            "fix_spread": self.fix_spread,
            "confidence": CONFIDENCE,
            "estimates": {name: asdict(each) for name, each in self.estimates.items()},
            "notes": self.notes,
        }

    def __repr__(self) -> str:
        return f"<Simulation: {', '.join(self.estimates) or 'no design'}; seed {self.seed}>"
