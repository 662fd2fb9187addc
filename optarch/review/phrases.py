"""Figures and differences as short phrases."""

import math
from collections.abc import Iterable, Sequence

from optarch.measures.probabilities import COMPLEMENTS
from optarch.numerics.dominance import TIE
from optarch.problem.goals import Goals
from optarch.problem.metrics import MEASURE_OF
from optarch.results import wording
from optarch.review.designs import Candidate

TITLES = {
    "recommended": "Recommended",
    "closest": "Closest",
    "knee": "Knee",
    "today": "Today's design",
    "rival": "Main rival",
}


def metric_names(goals: Goals) -> list[str]:
    """Every metric once: those of the objectives, of the limits, then the rest."""
    return list(dict.fromkeys([*goals.named, *goals.columns.names]))


def failure_side(name: str) -> str:
    """The complement of a measure. Any other metric is its own."""
    return COMPLEMENTS[MEASURE_OF[name]] if name in MEASURE_OF else name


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
    some = {0.0: "none of", 1.0: "all"}.get(share, f"{percent(share)} of")
    return f"{some} {counted(draws, 'draw')}"


def difference(name: str, design: Candidate, base: Candidate) -> str:
    """How a metric differs from that of `base`; nothing if it does not.

    A measure is compared on its failure side, unless both designs mostly fail.
    """
    side = failure_side(name)
    if max(design.metrics[name], base.metrics[name]) < 0.5:
        side = name
    now, was = design.metrics[side], base.metrics[side]
    if math.isnan(now - was) or math.isclose(now, was, rel_tol=TIE):
        return ""
    if name not in MEASURE_OF:
        return f"{name} {'+' if now > was else '−'}{abs(now - was):.9g}"
    if not (now and was):
        return f"{side} {figure(now)} instead of {figure(was)}"
    way, ratio = ("lower", was / now) if now < was else ("higher", now / was)
    size = f"{figure(ratio)}×" if ratio >= 2 else percent(abs(now / was - 1))
    return f"{side} {size} {way}"


def contrast(design: Candidate, base: Candidate, names: Iterable[str]) -> str:
    told = filter(None, (difference(name, design, base) for name in names))
    return ", ".join(told) or "the same figures"


def meaning(name: str, design: Candidate) -> str:
    """What a measure's figure comes to: nines, and downtime or the mission's length."""
    if name not in MEASURE_OF:
        return ""
    problem, down = design.problem, design.metrics[failure_side(name)]
    facts = [wording.nines(down)] if down <= 0.1 else []
    if name == "availability" and not problem.system.is_score(design.row.tolist()):
        facts.append(wording.downtime(down))
    if name == "reliability" and problem.spec.mission_time:
        facts.append(f"over {wording.span(problem.spec.mission_time)}")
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
