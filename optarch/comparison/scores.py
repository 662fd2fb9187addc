"""Scores of single runs, and of a method's runs on a problem."""

import math
from collections.abc import Sequence
from statistics import fmean, median
from typing import NamedTuple

from optarch.comparison.records import Run
from optarch.comparison.reference import Reference, best_points
from optarch.comparison.statistics import share_interval
from optarch.problem.metrics.columns import complement_of, probability_of


class Score(NamedTuple):
    """A row of runs.csv."""

    problem: str
    method: str
    seed: int
    status: str  # feasible, unknown (none found) or failed
    evaluations: int
    metric: str
    best: float | None
    reference: float | None
    proved: bool
    gap: float
    hit: bool
    evaluations_to_target: int | None
    front_size: int | None
    hypervolume_ratio: float | None
    igd_plus: float | None
    front_share: float | None
    seconds: float
    error: str | None
    box: str
    budget: int
    block_evaluations: int | None


class Summary(NamedTuple):
    """A method's runs on a problem. A median is infinite where half of them have no figure."""

    problem: str
    method: str
    rank: int  # 0 for the exact engine, which is in neither box
    runs: int
    failed: int
    proved: bool
    hit_rate: float
    hit_rate_low: float
    hit_rate_high: float
    median_gap: float
    median_evaluations_to_target: float
    feasible_rate: float
    median_seconds: float
    median_hypervolume_ratio: float | None
    median_igd_plus: float | None
    median_front_share: float | None
    box: str
    budget: int
    median_block_evaluations: float | None


def score(run: Run, reference: Reference) -> Score:
    points = run.points(reference.width)
    final = points[best_points(points, reference.task)]
    metric = reference.subject.problem.goals.objectives[0].metric
    reached_at, front = reference.reached_at(run), reference.task == "front"
    return Score(
        run.problem,
        run.method,
        run.seed,
        status="failed" if run.error else "feasible" if len(final) else "unknown",
        evaluations=run.evaluations,
        metric=complement_of(metric) if probability_of(metric) else metric,
        best=reference.first_value(final),
        reference=reference.first_value(reference.points),
        proved=reference.proved,
        gap=reference.gap(final),
        hit=reached_at is not None,
        evaluations_to_target=reached_at,
        front_size=len(final) if front else None,
        hypervolume_ratio=reference.hypervolume_ratio(final) if front else None,
        igd_plus=reference.igd_plus(final) if front else None,
        front_share=len(reference.held(final)) / max(1, len(reference.points)) if front else None,
        seconds=run.seconds,
        error=run.error,
        box=run.box,
        budget=run.budget,
        block_evaluations=run.block_evaluations,
    )


def standing(scores: Sequence[Score]) -> tuple[float, ...]:
    """What ranks methods on a problem, least first. Time does not, so that ranks repeat."""
    gaps = [each.gap for each in scores if math.isfinite(each.gap)]
    return (
        median(each.gap for each in scores),
        -fmean(each.hit for each in scores),
        -len(gaps) / len(scores),
        fmean(gaps or [0]),
        _run_length(scores),
    )


def summarise(scores: Sequence[Score], rank: int) -> Summary:
    first, runs, hits = scores[0], len(scores), sum(each.hit for each in scores)

    def middle(column: str) -> float | None:
        values = [value for each in scores if (value := getattr(each, column)) is not None]
        return float(median(values)) if values else None

    return Summary(
        first.problem,
        first.method,
        rank,
        runs,
        sum(each.status == "failed" for each in scores),
        first.proved,
        hits / runs,
        *share_interval(hits, runs),
        median_gap=median(each.gap for each in scores),
        median_evaluations_to_target=_run_length(scores),
        feasible_rate=fmean(each.status == "feasible" for each in scores),
        median_seconds=median(each.seconds for each in scores),
        median_hypervolume_ratio=middle("hypervolume_ratio"),
        median_igd_plus=middle("igd_plus"),
        median_front_share=middle("front_share"),
        box=first.box,
        budget=first.budget,
        median_block_evaluations=middle("block_evaluations"),
    )


def _run_length(scores: Sequence[Score]) -> float:
    lengths = (each.evaluations_to_target for each in scores)
    return median(math.inf if length is None else length for length in lengths)
