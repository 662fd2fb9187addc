"""How sure the review is, in a few sentences."""

from collections.abc import Iterator

from optarch.problem.goals.base import Constraint
from optarch.problem.metrics.columns import probability_of
from optarch.review import phrases, verdict
from optarch.review.findings import Findings
from optarch.review.phrases import failure_side, of_draws, percent
from optarch.review.stability import CONFIDENCE
from optarch.review.verdict import Point

_BEYOND_EVIDENCE = 1e-10
_FIGURES = {
    "failures": "the failure data of",
    "repair time": "the repair time of",
    "parameter": "the parameter",
}


def how_sure(findings: Findings) -> list[Point]:
    """The decision's doubts first, then those of its figures."""
    return [*on_the_decision(findings), *on_the_figures(findings), *_too_good(findings)]


def limits_in_doubt(findings: Findings) -> list[tuple[Constraint, float]]:
    """The limits on figures that vary, each with the share of the draws in which it holds."""
    if (spread := findings.spread) is None:
        return []
    goals, varying = findings.problem.goals, {each.measure for each in spread.intervals}
    return [
        (limit, share)
        for limit, share in zip(goals.constraints, spread.holds, strict=True)
        if 0 < share < 1 or (varying and not varying.isdisjoint(goals.reached([limit.slot[0]])))
    ]


def is_unsure(findings: Findings) -> bool:
    """Whether the recommended design breaks a limit in too many of the draws."""
    return bool(findings.spread and findings.spread.feasible.get("recommended", 1) < CONFIDENCE)


def on_the_decision(findings: Findings) -> list[Point]:
    """Whether the recommended design keeps its limits, and which one does if it may not."""
    spread, best = findings.spread, findings.designs.get("recommended")
    if not (spread and best and limits_in_doubt(findings)):
        return []
    kept = f"it keeps them in {of_draws(spread.feasible['recommended'], spread.draws)} of the data."
    points, level = [Point("Limits", kept)], percent(CONFIDENCE)
    where = "" if findings.tried_all else " on the front"
    wider = "" if findings.tried_all else f" solve --confidence {level} searches further."
    if surer := findings.designs.get("confident"):
        text = (
            f"take instead “{verdict.changed(surer.changes_from(best))}”. That gives "
            f"{verdict.contrast(findings, surer, best)}, and keeps the limits in "
            f"{of_draws(spread.feasible['confident'], spread.draws)}."
        )
        points.append(Point(f"To be {level} sure", text))
    elif findings.surest is not None and findings.surest < CONFIDENCE:
        text = f"no design{where} is; the surest keeps them in {percent(findings.surest)}.{wider}"
        points.append(Point(f"To be {level} sure", text))
    elif is_unsure(findings) and findings.surest is None and findings.has_choices:
        points.append(Point(f"To be {level} sure", f"run solve --confidence {level}."))
    return points


def on_the_figures(findings: Findings) -> list[Point]:
    """How far the figures may be off, whether that changes the best design, and what to check."""
    if findings.subject is None:
        return []
    return [*_spread(findings), *_stability(findings), *_widest(findings)]


def varying(findings: Findings) -> list[str]:
    """The metrics that the tornado or the draws found to vary, in the order of the goals."""
    intervals = findings.spread.intervals if findings.spread else []
    found = {each.measure for each in findings.tornado.swings} | {
        each.measure for each in intervals
    }
    return [name for name in phrases.metric_names(findings.problem.goals) if name in found]


def interval_of(findings: Findings, name: str) -> str:
    """The 90% interval of one of the subject's metrics; nothing if it has none."""
    interval = findings.spread.interval(name) if findings.spread else None
    if interval is None or interval.low == interval.high:
        return ""
    return phrases.span_of(findings.problem.goals, name, interval.low, interval.high)


def _spread(findings: Findings) -> Iterator[Point]:
    if (spread := findings.spread) is None:
        yield Point("Not sampled", unsampled(findings))
        return
    for name in [name for name in varying(findings) if interval_of(findings, name)][:1]:
        asked, interval = phrases.as_asked(findings.problem.goals, name), spread.interval(name)
        text = f"{asked} {interval_of(findings, name)} (90% interval)."
        if interval and probability_of(name) and interval.nominal < interval.low:
            text += " The stated figure is better: worse parts lose more than better ones gain."
        yield Point("With the data in doubt", text)


def unsampled(findings: Findings) -> str:
    """Why there is no uncertainty study."""
    if not findings.in_doubt:
        return "the design has no failure data with an error factor above 1."
    if findings.draws == 0:
        return "no uncertainty study was asked for."
    if findings.draws is None:
        return "the uncertainty study is left out for its size. Ask for it with --draws."
    return "the models could not be solved for any draw."


def _stability(findings: Findings) -> Iterator[Point]:
    if (stable := findings.stability) is None:
        return
    text = f"it stays the best in {of_draws(stable.stays_best, stable.draws)}."
    if stable.regret:
        aim = findings.problem.goals.objectives[0]
        where = "Where it keeps the limits, knowing" if stable.breaks_a_limit else "Knowing"
        gain = f"{percent(stable.regret)} {'lower' if aim.sign > 0 else 'higher'}"
        text += f" {where} the true data would typically give {gain} {failure_side(aim.metric)}."
    yield Point("Solved again", text)


def _widest(findings: Findings) -> Iterator[Point]:
    widest = (swing for name in varying(findings) for swing in findings.tornado.widest(name))
    if swing := next(widest, None):
        yield Point("Check first", f"{_FIGURES[swing.figure]} “{swing.unit}”.")


def beyond_evidence(findings: Findings, name: str) -> bool:
    """Whether a metric is a probability with more nines than any evidence could show."""
    subject = findings.subject
    is_chance = name in findings.problem.goals.columns.probabilities
    return bool(subject and is_chance and subject.metrics[failure_side(name)] < _BEYOND_EVIDENCE)


def _too_good(findings: Findings) -> Iterator[Point]:
    for name, side in list(verdict.sides(findings).items())[:1]:
        if beyond_evidence(findings, name):
            text = f"any common cause that the model leaves out would outweigh so small an {side}."
            yield Point("Past ten nines", text)
