"""All the analyses of one review, and the order in which they are made."""

import math
from dataclasses import dataclass, replace

import numpy as np

from optarch.outputs.progress import Report, progress_bar
from optarch.problem.problem import Problem
from optarch.results.evaluating import evaluate
from optarch.results.result import Result
from optarch.review import effort, fronts, tradeoff
from optarch.review.curves import Curves, curves
from optarch.review.designs import Candidate
from optarch.review.importance import Importance, importance
from optarch.review.limits import Limit, study_limits
from optarch.review.searcher import Searcher
from optarch.review.tornado import Tornado, tornado
from optarch.review.uncertainty import Spread, Stability, spread, stability
from optarch.review.variation import in_use, sources_of


@dataclass(frozen=True, eq=False)
class Findings:
    best: Result
    front: Result
    searcher: Searcher
    error_factor: float
    designs: dict[str, Candidate]
    """Those that exist of recommended (or else closest), knee and today, in that order."""
    steps: list[tradeoff.Step]
    importance: list[Importance]
    tornado: Tornado
    curves: Curves
    limits: list[Limit]
    spread: Spread | None = None
    stability: Stability | None = None
    in_doubt: bool = False
    """Whether any failure data of the designs has an error factor above 1."""
    draws: int | None = None
    """As asked for; None if the size of the problem decides."""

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


def examine(
    problem: Problem, searcher: Searcher, error_factor: float, draws: int | None
) -> Findings:
    best = searcher.solve(problem)
    front = fronts.find_front(best, searcher)
    if best.status != "optimal":
        best = _bettered(best, front)
    designs = _named_designs(best, front)
    steps = tradeoff.steps(front, designs.values())
    findings = Findings(
        best, front, searcher, error_factor, designs, steps, [], Tornado([], []), Curves({}, []), []
    )
    with progress_bar(searcher.progress) as report:
        return _studied(replace(findings, draws=draws), report)


def _bettered(best: Result, front: Result) -> Result:
    """The search for the front may have come upon a better design than that for the best."""
    better = fronts.merged(best, [front])
    if np.array_equal(better.rows, best.rows):
        return best
    return replace(better, method=front.method, gap=None)


def _named_designs(best: Result, front: Result) -> dict[str, Candidate]:
    problem, designs = best.problem, {}
    if len(best.rows):
        designs["recommended"] = Candidate.of(best)
    elif best.nearest is not None:
        designs["closest"] = Candidate.of(best.nearest)
    if (knee := tradeoff.knee(front)) is not None:
        designs["knee"] = Candidate.of(front, knee)
    if problem.spec.design is not None:
        designs["today"] = Candidate.of(evaluate(problem))
    return {name: replace(design, problem=problem) for name, design in designs.items()}


def _studied(findings: Findings, report: Report) -> Findings:
    """With the analyses of its subject."""
    if (subject := findings.subject) is None:
        return findings
    sources = sources_of(findings.problem, findings.error_factor)
    doubted = [source for source in sources if source.error_factor > 1]
    used = {at for design in findings.designs.values() for at in in_use(design)}
    own = [source for source in doubted if not used.isdisjoint(source.specs)]
    each, searcher = effort.evaluation_effort(subject), findings.searcher
    if findings.draws is None:
        draws = effort.affordable(each, 40, 1000)
        solves = effort.affordable(effort.search_effort(findings.best, each), 10, 200)
        allowance = 4.0 * effort.STUDY
    else:
        draws, solves, allowance = findings.draws, findings.draws, math.inf
    findings = replace(
        findings,
        importance=importance(subject),
        tornado=tornado(subject, sources, findings.error_factor, report),
        curves=curves(findings.designs, effort.affordable(5 * each, 6, 41)),
        spread=spread(findings.designs, own, draws, searcher.seed, report),
        in_doubt=bool(own),
    )
    if "recommended" not in findings.designs:
        return findings
    solves *= findings.has_choices
    return replace(
        findings,
        limits=study_limits(subject, searcher, report),
        stability=stability(subject, doubted, solves, allowance, searcher, report),
    )
