"""The review in a few sentences, the same on the page and in the terminal."""

from collections import Counter
from collections.abc import Iterator

from optarch.problem.metrics import MEASURE_OF
from optarch.results import wording
from optarch.results.result import Relaxation
from optarch.review import phrases
from optarch.review.designs import Candidate
from optarch.review.findings import Findings
from optarch.review.importance import Importance
from optarch.review.phrases import failure_side, of_draws, percent
from optarch.review.tradeoff import axes, staircase

REALMS = {"hardware": "hardware", "software": "software", "mixed": "either or both"}
_NEARLY = 0.05


def claim(findings: Findings) -> str:
    """What is proved."""
    best = findings.best
    if not findings.has_choices and len(best.rows):
        return "The only design: there is nothing to decide"
    gap = f"; within {100 * best.gap:.2g}% of the optimum" if best.gap else ""
    return {
        "optimal": "Proved optimal",
        "feasible": f"The best found, not proved optimal{gap}",
        "infeasible": "Proved: no design is feasible",
    }.get(best.status, "No feasible design was found, though one may exist")


def main_measure(findings: Findings) -> str:
    goals = findings.problem.goals
    return next(name for name in phrases.metric_names(goals) if name in goals.columns.measures)


def traded_names(findings: Findings) -> list[str]:
    """The front's metrics: the one drawn upwards, the one across, then the others."""
    goals = findings.front.problem.goals
    across, up, *others = (goals.columns.names[column] for column, _ in axes(goals))
    return list(dict.fromkeys([up, across, *others]))


def contrast(findings: Findings, design: Candidate, base: Candidate) -> str:
    """In the front's metrics, those of the first objective first."""
    goals = findings.front.problem.goals
    names = dict.fromkeys(goals.columns.names[column] for column, _ in goals.aims)
    return phrases.contrast(design, base, names)


def innermost(findings: Findings, measure: str) -> list[Importance]:
    """The blocks that hold no others."""
    return [each for each in findings.importance if each.measure == measure and each.realm]


def realm_shares(findings: Findings, measure: str) -> dict[str, float]:
    """Hardware's and software's shares of the failures."""
    totals: Counter[str] = Counter()
    for block in innermost(findings, measure):
        totals.update({block.realm: block.failure_share})
    return {realm: totals[realm] for realm in REALMS if realm in totals}


def why(findings: Findings) -> list[str]:
    if (subject := findings.subject) is None:
        return []
    if "recommended" not in findings.designs:
        remedies = map(remedy, findings.best.relaxations)
        opening = [f"The closest design {phrases.standing(subject)}.", *remedies]
    else:
        opening = [*_against_today(findings, subject), *_binding(findings, subject)]
        opening += _nearly_as_good(findings, subject)
    return [*opening, *_against_knee(findings, subject), *_weak_spot(findings)]


def remedy(relaxation: Relaxation) -> str:
    limit, metrics, alone = relaxation
    needed = wording.metric(limit.metric, metrics) if metrics else ""
    if alone:
        return f"A design exists if {limit} is eased to {needed}."
    best = f": with no other limit the best is {needed}" if metrics else ""
    return f"Easing {limit} alone is not enough{best}."


def _against_today(findings: Findings, best: Candidate) -> Iterator[str]:
    if (today := findings.designs.get("today")) is None or not findings.has_choices:
        return
    if today.is_same(best):
        yield "It is today's design: nothing needs to change."
        return
    fault = "" if today.evaluation.feasible else f", which {phrases.standing(today)}"
    yield f"Against today's design{fault}: {contrast(findings, best, today)}."


def _binding(findings: Findings, best: Candidate) -> Iterator[str]:
    binding = [limit for limit in findings.limits if limit.binds]
    for limit in binding[:3]:
        gain = contrast(findings, limit.bought, best) if limit.bought else "nothing yet"
        yield f"It is held back by {limit.constraint}. Easing that by 10% would give {gain}."
    if not binding and len(findings.front.rows) > 1:
        aim = findings.problem.goals.objectives[0]
        yield f"No limit holds it back: it is the front's end for {aim}, whatever the price."


def _nearly_as_good(findings: Findings, best: Candidate) -> Iterator[str]:
    """The last steps of a front often buy next to nothing."""
    front, (up, *others) = findings.front, traded_names(findings)
    aim = findings.problem.goals.objectives[0]
    if not others or MEASURE_OF.get(aim.metric) != up or aim.sign < 0:
        return
    column, stairs = front.problem.goals.columns.index(up), staircase(front)
    near = stairs[front.values[stairs, column] <= (1 + _NEARLY) * best.values[column]]
    if len(near) > 1:
        gain = contrast(findings, Candidate.of(front, near[0]), best)
        yield f"Nearly as good is design {near[0] + 1} of the front: {gain}."


def _against_knee(findings: Findings, best: Candidate) -> Iterator[str]:
    if (knee := findings.designs.get("knee")) is None:
        return
    if knee.is_same(best):
        yield "It is also the knee of the front, where the gains begin to flatten."
    else:
        yield f"The knee of the front would give {contrast(findings, knee, best)}."


def _weak_spot(findings: Findings) -> Iterator[str]:
    measure = main_measure(findings)
    blocks, realms = innermost(findings, measure), realm_shares(findings, measure)
    worst = max(blocks, key=lambda block: block.failure_share)
    if len(blocks) > 1 and worst.failure_share:
        side, software = failure_side(measure), realms.get("software")
        sentence = f"{worst.block} fails most, with {percent(worst.failure_share)} of the {side}."
        split = len(realms) > 1 and software is not None
        yield f"The block {sentence}" + f" All software: {percent(software or 0)}." * split


def how_sure(findings: Findings) -> list[str]:
    if findings.subject is None:
        return []
    return [*_spread(findings), *_stability(findings), *_widest(findings)]


def _spread(findings: Findings) -> Iterator[str]:
    if (spread := findings.spread) is None:
        yield unsampled(findings)
        return
    measure = main_measure(findings)
    interval = next(each for each in spread.intervals if each.measure == measure)
    worst, best = (wording.probability(1 - down, down) for down in (interval.high, interval.low))
    sentence = f"With the failure data in doubt, its {measure} is {worst} to {best} (90% interval)."
    if interval.nominal < interval.low:
        sentence += " That is all below its own figure: errors lose more one way than they gain."
    yield sentence
    if any(limit.chance for limit in findings.problem.goals.constraints):
        own, knee = spread.feasible[interval.design], spread.feasible.get("knee", 0)
        safer = f"; the knee in {percent(knee)}" * (knee > own + 0.01)
        yield f"It keeps every limit in {of_draws(own, spread.draws)}{safer}."


def unsampled(findings: Findings) -> str:
    """Why there is no uncertainty study."""
    if not findings.in_doubt:
        return "No failure data has an error factor above 1, so nothing was sampled."
    if findings.draws == 0:
        return "No uncertainty study was asked for."
    return "The uncertainty study is left out for its size. Ask for it with --draws."


def _stability(findings: Findings) -> Iterator[str]:
    if (stable := findings.stability) is None:
        return
    sentence = f"Solved again, it stays the best in {of_draws(stable.stays_best, stable.draws)}."
    if stable.regret:
        aim = findings.problem.goals.objectives[0]
        where = "Where it is feasible, a" if stable.breaks_a_limit else "A"
        gain = f"{percent(stable.regret)} {'lower' if aim.sign > 0 else 'higher'}"
        sentence += f" {where} draw's best design typically has {gain} {failure_side(aim.metric)}."
    yield sentence


def _widest(findings: Findings) -> Iterator[str]:
    measure = main_measure(findings)
    if swing := next((s for s in findings.tornado.swings if s.measure == measure), None):
        what = "failure data" if swing.figure == "failures" else swing.figure
        yield f"The figure to check first is the {what} of {swing.unit}."
