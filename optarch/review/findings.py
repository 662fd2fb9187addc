"""All the analyses of one review, and the order in which they are made."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from optarch.numerics.arrays import Ints
from optarch.outputs.progress import Report, progress_bar
from optarch.problem.problem import Problem
from optarch.results.evaluating import evaluate
from optarch.results.result import Result
from optarch.review import effort, fronts, stability, sweeps, tradeoff
from optarch.review.curves import Curves, curves
from optarch.review.designs import Candidate
from optarch.review.importance import Importance, importance
from optarch.review.limits import Limit, study_limits
from optarch.review.searcher import Searcher
from optarch.review.stability import Stability
from optarch.review.structures import Structures, structures
from optarch.review.sweeps import Sweep
from optarch.review.tornado import MOST_BARS, Tornado, tornado
from optarch.review.uncertainty import Spread, spread
from optarch.search.doubt.draws import Draws, deviates
from optarch.search.doubt.sources import Source, repair_sources, sources_of, used_by

_ORDER = ("recommended", "closest", "confident", "cheaper", "knee", "today")
_WITH_CURVES = ("recommended", "closest", "knee", "today")
_MOST_RIVALS = 500
_MOST_VALUES = 20_000_000  # of all rivals in all draws
_MOST_VARIED = 300


@dataclass(frozen=True, eq=False)
class Findings:
    best: Result
    front: Result
    searcher: Searcher
    error_factor: float
    draws: int | None
    """As asked for; None if the size of the problem decides."""
    designs: dict[str, Candidate]
    """Those that exist of `_ORDER`, in that order."""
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


def examine(
    problem: Problem, searcher: Searcher, error_factor: float, draws: int | None
) -> Findings:
    """Make every analysis that applies to a problem, and that its size allows."""
    best = searcher.solve(problem)
    front = fronts.find_front(best, searcher)
    if best.status != "optimal":
        best = _bettered(best, front)
    findings = Findings(best, front, searcher, error_factor, draws, _named_designs(best, front))
    if findings.subject is not None:
        with progress_bar(searcher.progress) as report:
            findings = _studied(findings, findings.subject, report)
    return replace(findings, steps=tradeoff.steps(front, findings.designs.values()))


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
    if tie := best.near_tie:
        designs["cheaper"] = Candidate(problem, tie.row, tie.values)
    if (knee := tradeoff.knee(front)) is not None:
        designs["knee"] = Candidate.of(front, knee)
    if problem.spec.design is not None:
        designs["today"] = Candidate.of(evaluate(problem))
    return {name: replace(design, problem=problem) for name, design in designs.items()}


def _studied(findings: Findings, subject: Candidate, report: Report) -> Findings:
    """With the analyses of its subject."""
    problem, searcher, factor = findings.problem, findings.searcher, findings.error_factor
    sources, each = sources_of(problem, factor), effort.evaluation_effort(subject)
    search, weights = effort.search_effort(findings.best, each), importance(subject)
    figures = [*sources, *(repair_sources(problem, factor) if factor > 1 else ())]
    share = len(problem.spec.blocks) ** -0.5 if problem.spec.blocks else 1
    varied = effort.affordable(each * share, MOST_BARS, _MOST_VARIED)
    drawn = {name: d for name, d in findings.designs.items() if name in _WITH_CURVES}
    findings = replace(
        findings,
        importance=weights,
        structures=structures(subject, weights),
        tornado=tornado(subject, figures, weights, varied),
        curves=curves(drawn, effort.affordable(2 * each, 11, 41)),
    )
    searches = "recommended" in findings.designs and findings.has_choices
    if problem.parameters.values and effort.affordable(each, 2 * sweeps.POINTS, 100):
        again = searches and effort.affordable(search, 2 * sweeps.POINTS, 100)
        findings = replace(findings, sweeps=sweeps.sweeps(subject, searcher if again else None))
    findings = _with_spread(findings, sources, each)
    if "recommended" in findings.designs:
        findings = replace(findings, limits=study_limits(subject, searcher, report))
    if searches and sources and findings.draws != 0:
        findings = _with_rivals(findings, subject, sources, each)
        if findings.stability is None:
            findings = replace(findings, stability=_again(findings, sources, search, report))
    return findings


def _with_spread(findings: Findings, sources: Sequence[Source], each: float) -> Findings:
    problem, designs = findings.problem, findings.designs
    own = used_by(problem, sources, np.array([design.row for design in designs.values()]))
    if (draws := findings.draws) is None:
        draws = effort.affordable_draws(problem, own, len(designs), each) if own else 0
    found = spread(designs, own, draws, findings.searcher.seed)
    return replace(findings, spread=found, in_doubt=bool(own))


def _with_rivals(
    findings: Findings, subject: Candidate, sources: Sequence[Source], each: float
) -> Findings:
    """Put other designs through draws: all if they are few, and else those of the front."""
    problem, kept = findings.problem, findings.spread.feasible if findings.spread else {}
    unsure = kept.get("recommended", 1) < stability.CONFIDENCE
    width = len(problem.goals.columns.names) * (findings.draws or 1000)
    most = min(_MOST_RIVALS, _MOST_VALUES // width)
    all_ = problem.system.option_count <= most and not problem.continuous
    if not (all_ or unsure):
        return findings
    others = problem.system.options() if all_ else _nearest(findings.front, subject, most // 4)
    rows = np.vstack([subject.row, others])
    own = sources if all_ else used_by(problem, sources, rows)
    if not (count := findings.draws or effort.affordable_draws(problem, own, len(rows), each)):
        return findings
    normal = deviates(count, len(own), np.random.default_rng([findings.searcher.seed, 2]))
    if not (sampled := Draws(problem, own, normal).of(rows)).solved.any():
        return findings
    if all_:
        stable = stability.stability(subject, list(stability.among_all(rows, sampled)))
        findings = replace(findings, stability=stable)
    if not unsure:
        return findings
    design, surest = stability.surest(subject, rows, sampled)
    findings = replace(findings, surest=surest, tried_all=all_)
    if design is None or design.is_same(subject):
        return findings
    named = findings.designs | {"confident": design}
    designs = {name: named[name] for name in _ORDER if name in named}
    return _with_spread(replace(findings, designs=designs), sources, each)


def _nearest(front: Result, subject: Candidate, most: int) -> Ints:
    """Designs of the front: many that come just after the recommended one, and some of the rest."""
    count = len(front.rows)
    spaced = np.geomspace(1, count, min(most, count)).round().astype(np.int64) - 1
    some = np.union1d(np.arange(min(most // 2, count)), spaced)
    rows: Ints = front.rows[some].reshape(-1, len(subject.row))
    return rows


def _again(
    findings: Findings, sources: Sequence[Source], search: float, report: Report
) -> Stability | None:
    subject, count, allowance = findings.designs["recommended"], findings.draws, math.inf
    if count is None:
        count, allowance = effort.affordable(2 * search, 20, 200), 3.0 * effort.STUDY
    if not count:
        return None
    outcomes = stability.solved_again(subject, sources, count, allowance, findings.searcher, report)
    return stability.stability(subject, list(outcomes))
