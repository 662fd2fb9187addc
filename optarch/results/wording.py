"""Figures in words, the same in the terminal, in plots and in the review."""

import math
from collections.abc import Mapping, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from optarch.measures.built_in import BUILT_IN, DOWNTIME
from optarch.problem.goals.base import LEEWAY, Constraint, Goals, Objective
from optarch.problem.metrics.columns import Columns, complement_of, probability_of

_MOST_DECIMALS = 14
_SPANS = (("d", 24.0), ("h", 1.0), ("min", 1 / 60), ("s", 1 / 3600), ("ms", 1 / 3.6e6))
HOURS_A_YEAR = 8760


def amount(value: float) -> str:
    return f"{value:.10g}"


def probability(up: float, down: float, digits: int = 3) -> str:
    """Six digits at least, and `digits` of the failure side: 0.99999872, 1 - 6.25e-22."""
    if down == 0 or up < 0.5:
        return f"{up:.{digits + 3}g}"
    nines = math.floor(-math.log10(down))
    if nines + digits > _MOST_DECIMALS:
        return f"1 - {down:.{digits}g}"
    return f"{up:.{max(6, nines + digits)}f}"


def nines(down: float) -> str:
    if down == 0:
        return "never fails"
    # Rounded down, so that 3.96 does not pass for four nines.
    return f"{math.floor(10 * abs(math.log10(down)) + 1e-6) / 10:.1f} nines"


def span(hours: float, digits: int = 3) -> str:
    """A time in the largest unit in which it is 1 or more. Whole hours, as people write, stay."""
    if hours == HOURS_A_YEAR:
        return "1 year"
    if 0 < hours <= HOURS_A_YEAR and hours % 1 == 0 and hours % 24:
        return f"{hours:,.0f} h"
    if hours >= 2 * HOURS_A_YEAR:
        years = hours / HOURS_A_YEAR
        return f"{years:.{digits}g} years" if not 1e3 <= years < 1e6 else f"{years:,.0f} years"
    unit, size = next((each for each in _SPANS if hours >= each[1]), _SPANS[-1])
    return f"{hours / size:.{digits}g} {unit}" if hours else "0 s"


def downtime(unavailability: float) -> str:
    hours = unavailability * HOURS_A_YEAR
    return f"{'under 1 ms' if 0 < hours < _SPANS[-1][1] else span(hours)} down a year"


def share(part: float, whole: float) -> str:
    if part == 0 or whole == 0:
        return "0%"
    if math.isinf(whole):
        return "all" if math.isinf(part) else "0%"
    percent = 100 * part / whole
    return "<0.1%" if percent < 0.1 else f"{percent:.1f}%" if percent < 9.95 else f"{percent:.0f}%"


def gap(share: float | None) -> str:
    """A proved gap, as a clause. Rounded up, since it is a bound."""
    if not share:
        return ""
    percent = Context(2, ROUND_CEILING).create_decimal(f"{100 * share:.12g}")
    return f"; the optimum is at most {float(percent):g}% better"


def quantity(value: float, dimension: float = 0, digits: int = 3) -> str:
    """A number with the unit of its dimension: 1290, 2.77 years or 3.1e-07 /h."""
    if math.isinf(value):
        return "endless" if dimension == 1 and value > 0 else amount(value)
    if dimension == 1 and value >= 0:
        return span(value, digits)
    return (
        f"{value:.{digits + (1 if abs(value) < 1 else 4)}g} /h"
        if dimension == -1
        else amount(value)
    )


def with_unit(name: str, dimension: float) -> str:
    """The heading of an axis or a column whose numbers are in hours or per hour."""
    return name + {1: " (h)", -1: " (/h)"}.get(round(dimension), "")


def shortened(text: str, width: int) -> str:
    return text if len(text) <= width else f"{text[: width - 3]}..."


def listed(parts: Sequence[str], width: int) -> str:
    """As many of the parts as fit in a line, and how many are left."""
    for count in range(min(len(parts), width), 0, -1):
        more = f" (+{len(parts) - count} more)" * (count < len(parts))
        if len(text := "; ".join(parts[:count])) + len(more) <= width or count == 1:
            return shortened(text, width - len(more)) + more
    return ""


def asked_for(goals: Goals) -> list[str]:
    """The metrics of the objectives and limits, a probability by the side that was named first."""
    limits = (limit for limit in goals.constraints if not limit.is_rule)
    first: dict[str, str] = {}
    for name in [each.metric for each in goals.objectives] + [each.metric for each in limits]:
        first.setdefault(probability_of(name) or name, name)
    return list(first.values())


def _failures(metric: str) -> str:
    """What the failure side of a probability is, in plain words."""
    measure = BUILT_IN[metric.rpartition(".")[2]].measure
    return "risk of failure" if measure.over_mission else "loss" if measure.graded else "downtime"


def _compared(ratio: float, what: str) -> str:
    """Words such as "31% less downtime than"."""
    if ratio == 0:
        return f"none of the {what} that"
    if ratio >= 2:
        return f"{ratio:.3g} times the {what} that"
    if ratio < 1e-3:
        return f"under 1/1000 of the {what} that"
    if ratio < 0.1:
        return f"1/{float(f'{1 / ratio:.2g}'):g} of the {what} that"
    return f"{min(100 * abs(ratio - 1), 99):.2g}% {'more' if ratio > 1 else 'less'} {what} than"


def worse(objective: Objective, share: float) -> str:
    """Words such as "1.5% more downtime", for a design that is worse by this share."""
    what = _failures(objective.metric) if probability_of(objective.metric) else objective.metric
    if abs(share) < 1e-4:
        return f"all but the same {what}"
    return f"{100 * abs(share):.2g}% {'more' if objective.sign * share > 0 else 'less'} {what}"


def shared_losses(columns: Columns) -> dict[int, str]:
    """The columns of the losses that blocks in series share, each with its heading."""
    names = columns.names[len(columns.resources) : columns.additive]
    pairs = enumerate(zip(names, columns.asked, strict=True), start=len(columns.resources))
    return {
        column: complement_of(name) if probability_of(name) else name.strip("`")
        for column, (name, measure) in pairs
        if measure.adds_up and not measure.lifelong
    }


def metric(name: str, metrics: Mapping[str, float], digits: int = 3, dimension: float = 0) -> str:
    """One of a design's metrics."""
    value = metrics[name]
    if math.isnan(value):
        return "failed"
    if probability_of(name) == name:
        return probability(value, metrics[complement_of(name)], digits)
    return f"{value:.{digits + 1}g}" if probability_of(name) else quantity(value, dimension, digits)


def attainable(constraint: Constraint, metrics: Mapping[str, float]) -> str:
    """The limit that a design just meets, rounded so that it still does when typed back in."""
    if constraint.chance is None:
        return amount(metrics[constraint.metric])
    rounding = ROUND_CEILING if constraint.sign > 0 else ROUND_FLOOR
    down = Context(4, rounding).create_decimal(f"{_failure_side(constraint, metrics):.12g}")
    if probability_of(constraint.metric) == constraint.metric:
        return f"{Context(400).subtract(Decimal(1), down):f}"
    if constraint.spelt.endswith(DOWNTIME):
        minutes = Context(4, rounding).multiply(down, Decimal(60 * HOURS_A_YEAR))
        return f"{minutes:g} min /year"
    return f"{down:g}"


def _failure_side(constraint: Constraint, metrics: Mapping[str, float]) -> float:
    return metrics[complement_of(constraint.metric)]


def slack(constraint: Constraint, metrics: Mapping[str, float], dimension: float = 0) -> str:
    """How far a design is from a limit that is no rule. A probability goes by its failure side."""
    value, limit = metrics[constraint.metric], constraint.limit
    if math.isnan(value):
        return "broken: the metric failed"
    if constraint.chance is not None:
        value, limit = _failure_side(constraint, metrics), constraint.chance.down
    room = constraint.sign * (limit - value)
    if abs(room) <= LEEWAY * abs(limit):
        return "met exactly"
    verdict = "met" if room > 0 else "broken"
    if constraint.chance is not None and limit:
        return (
            f"{verdict}: {_compared(value / limit, _failures(constraint.metric))} the limit allows"
        )
    if math.isinf(room):
        return verdict
    distance = quantity(abs(room), dimension)
    return f"met: {distance} to spare" if room > 0 else f"broken by {distance}"
