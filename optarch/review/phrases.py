"""Figures and differences as short phrases."""

import math
from collections.abc import Iterable, Mapping, Sequence

from optarch.numerics.dominance import TIE
from optarch.problem.goals.base import Goals
from optarch.problem.metrics.columns import complement_of, probability_of
from optarch.results import wording
from optarch.review.designs import Candidate
from optarch.review.probabilities import probabilities

TITLES = {
    "recommended": "Recommended",
    "closest": "Closest",
    "confident": "Holds at 90%",
    "cheaper": "Nearly as good",
    "knee": "Knee",
    "today": "Today's design",
    "rival": "Main rival",
}


def metric_names(goals: Goals) -> list[str]:
    """Every metric once: those of the objectives, of the limits, then the rest."""
    return list(dict.fromkeys([*goals.named, *goals.columns.shown]))


def failure_side(name: str) -> str:
    """The complement of a probability. Any other metric is its own."""
    return complement_of(name) if probability_of(name) else name


def as_asked(goals: Goals, name: str) -> str:
    """A metric's name; for a probability, the side that the goals name first."""
    return next((each for each in wording.asked_for(goals) if probability_of(each) == name), name)


def value(name: str, design: Candidate) -> str:
    """One of a design's metrics, as the goals ask for it and with its unit."""
    goals = design.problem.goals
    return spelt(as_asked(goals, name), design.metrics, dimension(goals, name))


def spelt(name: str, metrics: Mapping[str, float], power: float) -> str:
    """A metric with its unit. An amount has seven digits at most, or all of its whole ones."""
    if probability_of(name) or power or not math.isfinite(amount := metrics[name]):
        return wording.metric(name, metrics, 3, power)
    return wording.amount(float(f"{amount:.7g}") if abs(amount) < 1e7 else round(amount))


def dimension(goals: Goals, name: str) -> float:
    """The power of time in a metric."""
    return goals.columns.dimensions.get(name, 0)


def rough(goals: Goals, name: str, value: float) -> str:
    """A value of a metric, or of its failure side, in three digits and with its unit."""
    power = dimension(goals, name)
    return wording.quantity(value, power) if power == 1 else figure(value) + " /h" * (power == -1)


def parameter(value: float, dimension: float) -> str:
    """A parameter's value in three digits, with its unit."""
    return wording.quantity(float(f"{value:.3g}"), dimension)


def span_of(goals: Goals, name: str, low: float, high: float) -> str:
    """A range of a metric, as the goals ask for it. That of a probability is of its failures."""
    if probability_of(name) and as_asked(goals, name) == name:
        return " to ".join(wording.probability(1 - down, down) for down in (high, low))
    return " to ".join(rough(goals, name, end) for end in (low, high))


def figure(value: float) -> str:
    """Three digits: 0.0123, 4.56e-7, 12,300, ∞."""
    if math.isinf(value):
        return "∞"
    if 1e3 <= abs(value) < 1e6:
        return f"{float(f'{value:.3g}'):,.0f}"
    short = f"{value:.2e}" if 0 < abs(value) < 1e-3 else f"{value:.3g}"
    return short.replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")


def percent(share: float) -> str:
    return ">99%" if 0.995 <= share < 1 else wording.share(share, 1).replace(".0%", "%")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def of_draws(share: float, draws: int) -> str:
    part = percent(share) if draws >= 100 else round(share * draws)
    some = {0.0: "none of", 1.0: "all"}.get(share, f"{part} of")
    return f"{some} {counted(draws, 'draw')}"


def difference(name: str, design: Candidate, base: Candidate) -> str:
    """How a metric differs from that of `base`; nothing if it does not.

    A measure is compared on its failure side, unless both designs mostly fail.
    """
    side, power = failure_side(name), dimension(design.problem.goals, name)
    if max(design.metrics[name], base.metrics[name]) < 0.5:
        side = name
    now, was = design.metrics[side], base.metrics[side]
    if math.isnan(now - was) or math.isclose(now, was, rel_tol=TIE):
        return ""
    if not (probability_of(name) or power or math.isinf(now - was)):
        digits = 9 if name in design.problem.spec.resources else 5
        size = wording.amount(float(f"{abs(now - was):.{digits}g}"))
        return f"{name} {'+' if now > was else '−'}{size}"
    if min(now, was) <= 0 or math.isinf(now - was):
        return f"{side} {figure(now)} instead of {figure(was)}"
    way, ratio = ("lower", was / now) if now < was else ("higher", now / was)
    size = f"{figure(ratio)}×" if ratio >= 2 else percent(abs(now / was - 1))
    return f"{side} {size} {way}"


def contrast(design: Candidate, base: Candidate, names: Iterable[str]) -> str:
    told = filter(None, (difference(name, design, base) for name in names))
    return ", ".join(told) or "the same figures"


def meaning(name: str, design: Candidate) -> str:
    """What a measure's figure comes to: nines, and downtime or the mission's length."""
    problem = design.problem
    if (chance := probabilities(problem.goals.columns).get(name)) is None:
        return ""
    down, mission_time = design.metrics[chance.complement], problem.spec.mission_time
    facts = [wording.nines(down)] if down <= 0.1 else []
    if chance.measure.over_mission:
        facts += [f"over {wording.span(mission_time)}"] if mission_time else []
    elif not (chance.measure.graded or problem.system.is_score(design.row.tolist())):
        facts.append(wording.downtime(down))
    return ", ".join(facts)


def broken_limits(design: Candidate) -> list[str]:
    goals = design.problem.goals
    kept = (sign * design.values[column] <= bound for column, sign, bound in goals.limits)
    return [str(limit) for limit, met in zip(goals.constraints, kept, strict=True) if not met]


def standing(design: Candidate) -> str:
    """Whether a design is feasible, and if not, why."""
    goals, values = design.problem.goals, design.values[None]
    if not goals.works(values)[0]:
        return "can never work"
    if goals.failed(values)[0]:
        return "has a metric that failed"
    if broken := broken_limits(design):
        return f"breaks {listed(broken)}"
    return "keeps every limit" if goals.constraints else "works"


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
