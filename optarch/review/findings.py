"""What the analyses of one review found."""

from dataclasses import dataclass, field

from optarch.problem.problem import Problem
from optarch.results.result import Result
from optarch.review import tradeoff
from optarch.review.curves import Curves
from optarch.review.designs import Candidate
from optarch.review.importance import Importance
from optarch.review.limits import Limit
from optarch.review.searcher import Searcher
from optarch.review.stability import Stability
from optarch.review.structures import Structures
from optarch.review.sweeps import Sweep
from optarch.review.tornado import Tornado
from optarch.review.uncertainty import Spread


@dataclass(frozen=True, eq=False)
class Findings:
    best: Result
    front: Result
    searcher: Searcher
    error_factor: float
    draws: int | None
    """As asked for; None if the size of the problem decides."""
    designs: dict[str, Candidate]
    """Those that exist of recommended (or else closest), confident, cheaper, knee and today."""
    steps: list[tradeoff.Step] = field(default_factory=list)
    importance: list[Importance] = field(default_factory=list)
    structures: Structures = field(default_factory=lambda: Structures([]))
    tornado: Tornado = field(default_factory=lambda: Tornado([], []))
    curves: Curves = field(default_factory=lambda: Curves({}, []))
    limits: list[Limit] = field(default_factory=list)
    sweeps: list[Sweep] = field(default_factory=list)
    spread: Spread | None = None
    stability: Stability | None = None
    in_doubt: bool = False
    """Whether any data of the designs has an error factor above 1."""
    surest: float | None = None
    """The greatest share of the draws in which a design keeps every limit, if that was sought."""
    tried_all: bool = False
    """Whether it was sought among all designs, and not only on the front."""

    @property
    def problem(self) -> Problem:
        return self.best.problem

    @property
    def subject(self) -> Candidate | None:
        """The design that the analyses are of."""
        return next(iter(self.designs.values()), None)

    @property
    def has_choices(self) -> bool:
        return self.problem.system.option_count > 1

    @property
    def notes(self) -> list[str]:
        """What a reader must be told about the search and the design that it gave."""
        closest = self.best.nearest.notes if self.best.nearest else []
        return list(dict.fromkeys([*self.best.notes, *closest]))

    @property
    def front_notes(self) -> list[str]:
        """What more must be told about the front."""
        return [note for note in self.front.notes if note not in self.notes]
