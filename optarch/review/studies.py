"""The analyses of one review, in the order in which they are made."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from optarch.numerics.arrays import Ints
from optarch.outputs.progress import Report, progress_bar
from optarch.problem.problem import Problem
from optarch.results.evaluating import evaluate
from optarch.results.result import Result
from optarch.review import effort, fronts, stability, sweeps, tradeoff
from optarch.review.curves import curves
from optarch.review.designs import Candidate
from optarch.review.findings import Findings
from optarch.review.importance import importance
from optarch.review.limits import study_limits
from optarch.review.searcher import Searcher
from optarch.review.stability import CONFIDENCE, Stability
from optarch.review.structures import structures
from optarch.review.tornado import MOST_BARS, tornado
from optarch.review.uncertainty import spread
from optarch.search.doubt.draws import Draws
from optarch.search.doubt.sampling import Sampled, deviates
from optarch.search.doubt.sources import Source, repair_sources, sources_of, used_by

_ORDER = ("recommended", "closest", "confident", "cheaper", "knee", "today")
_WITH_CURVES = ("recommended", "closest", "knee", "today")
_MOST_RIVALS = 1000
_MOST_VALUES = 20_000_000  # of all rivals in all draws
_MOST_VARIED = 300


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
    elif (nearest := best.nearest) is not None:
        designs["closest"] = Candidate(problem, nearest.rows[0], nearest.values[0])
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
    varied = effort.affordable(each * share, MOST_BARS // 2, _MOST_VARIED)
    drawn = {name: d for name, d in findings.designs.items() if name in _WITH_CURVES}
    findings = replace(
        findings,
        importance=weights,
        structures=structures(subject, weights),
        tornado=tornado(subject, figures, weights, varied),
        curves=curves(drawn, effort.affordable(each * 0.6, 11, 41)),
    )
    searches = "recommended" in findings.designs and findings.has_choices
    if problem.parameters.values and effort.affordable(each, 2 * sweeps.POINTS, 100):
        again = searches and effort.affordable(2 * search, 2 * sweeps.POINTS, 100)
        findings = replace(findings, sweeps=sweeps.sweeps(subject, searcher if again else None))
    if "recommended" in findings.designs:
        findings = replace(findings, limits=study_limits(subject, searcher, report))
    findings = replace(findings, in_doubt=bool(used_by(problem, sources, _rows(findings))))
    if not sources or findings.draws == 0:
        return findings
    if searches and (listed := _with_all_designs(findings, subject, sources, each)):
        return listed
    findings = _with_spread(findings, sources, each)
    if searches and findings.spread and findings.spread.feasible["recommended"] < CONFIDENCE:
        findings = _with_the_front(findings, subject, sources, each)
    return replace(
        findings, stability=_again(findings, sources, search, report) if searches else None
    )


def _rows(findings: Findings) -> Ints:
    return np.array([design.row for design in findings.designs.values()])


def _sampled(
    findings: Findings, rows: Ints, sources: Sequence[Source], each: float, stream: int = 0
) -> Sampled | None:
    """Some designs' values in as many draws as were asked for, or as their size allows."""
    problem, rng = findings.problem, np.random.default_rng([findings.searcher.seed, stream])
    if not sources:
        return None
    draws: Draws | None
    if findings.draws:
        draws = Draws(problem, sources, deviates(findings.draws, len(sources), rng))
    else:
        draws = effort.affordable_draws(problem, sources, len(rows), each, rng)
    return sampled if draws and (sampled := draws.of(rows)).solved.any() else None


def _with_spread(findings: Findings, sources: Sequence[Source], each: float) -> Findings:
    own = used_by(findings.problem, sources, rows := _rows(findings))
    sampled = _sampled(findings, rows, own, each)
    return replace(findings, spread=sampled and spread(findings.designs, own, sampled))


def _with_all_designs(
    findings: Findings, subject: Candidate, sources: Sequence[Source], each: float
) -> Findings | None:
    """Where the designs are few, one set of draws of them all gives every study."""
    problem = findings.problem
    width = len(problem.goals.columns.names) * (findings.draws or 1000)
    if problem.continuous or problem.system.option_count > min(_MOST_RIVALS, _MOST_VALUES // width):
        return None
    rows = np.vstack([_rows(findings), problem.system.options()])
    if (sampled := _sampled(findings, rows, sources, each)) is None:
        return None
    stable = stability.stability(subject, list(stability.among_all(rows, sampled)))
    findings = replace(findings, stability=stable, tried_all=True)
    if stable and 1 - stable.breaks_a_limit < CONFIDENCE:
        findings = _with_surest(findings, subject, rows, sampled)
    return _with_spread_of(findings, sources, rows, sampled)


def _with_spread_of(
    findings: Findings, sources: Sequence[Source], rows: Ints, sampled: Sampled
) -> Findings:
    """With the spread from draws of some designs, among which are the named ones."""
    places = [(rows == row).all(axis=1).argmax() for row in _rows(findings)]
    own = used_by(findings.problem, sources, rows[places])
    named = sampled._replace(values=sampled.values[:, places])
    return replace(findings, spread=spread(findings.designs, own, named) if own else None)


def _with_the_front(
    findings: Findings, subject: Candidate, sources: Sequence[Source], each: float
) -> Findings:
    """Look on the front for a design that holds."""
    most = min(_MOST_RIVALS // 8, _MOST_VALUES // (10 * (findings.draws or 1000)))
    rows = np.vstack([_rows(findings), _nearest(findings.front, subject, most)])
    own = used_by(findings.problem, sources, rows)
    # This is a second study of its kind, so it gets half the work.
    if (sampled := _sampled(findings, rows, own, 2 * each, stream=2)) is None:
        return findings
    findings = _with_surest(findings, subject, rows, sampled)
    if "confident" not in findings.designs:
        return findings
    if findings.spread and len(sampled.values) < findings.spread.draws:
        return _with_spread(findings, sources, each)
    return _with_spread_of(findings, sources, rows, sampled)


def _with_surest(findings: Findings, subject: Candidate, rows: Ints, sampled: Sampled) -> Findings:
    design, surest = stability.surest(subject, rows, sampled)
    named = findings.designs | (
        {"confident": design} if design and not design.is_same(subject) else {}
    )
    return replace(findings, surest=surest, designs={k: named[k] for k in _ORDER if k in named})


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
        count, allowance = effort.affordable(search, 12, 200), 2.0 * effort.STUDY
    if not count:
        return None
    outcomes = stability.solved_again(subject, sources, count, allowance, findings.searcher, report)
    return stability.stability(subject, list(outcomes))
