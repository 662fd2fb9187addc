"""The review in a few sentences, the same on the page and in the terminal."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from optarch.problem.metrics import MEASURE_OF
from optarch.results import wording
from optarch.results.result import Relaxation
from optarch.review import phrases
from optarch.review.designs import Candidate
from optarch.review.findings import Findings
from optarch.review.importance import Importance
from optarch.review.limits import Limit
from optarch.review.phrases import failure_side, of_draws, percent
from optarch.review.tradeoff import axes, staircase

REALMS = {"hardware": "hardware", "software": "software", "mixed": "not told apart"}
_NEARLY = 0.05
_BEYOND_EVIDENCE = 1e-10


class Point(NamedTuple):
    """A finding. The page sets its topic in bold."""

    topic: str
    text: str

    def __str__(self) -> str:
        return f"{self.topic}: {self.text}"


def claim(findings: Findings) -> str:
    """What is proved."""
    best = findings.best
    if not findings.has_choices and len(best.rows):
        return "The only design: there is nothing to decide"
    gap = wording.gap(best.gap)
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


def contrast(findings: Findings, design: Candidate, base: Candidate, *also: str) -> str:
    """In the front's metrics, those of the first objective first, and any others named."""
    aims = (aim.metric for aim in findings.front.problem.goals.objectives)
    names = dict.fromkeys(MEASURE_OF.get(name, name) for name in (*aims, *also))
    return phrases.contrast(design, base, names)


def bought(findings: Findings, limit: Limit) -> str:
    """What the eased limit gives, and how much of it that takes."""
    if limit.bought is None:
        return "nothing"
    best = findings.designs["recommended"]
    return contrast(findings, limit.bought, best, limit.constraint.metric)


def innermost(findings: Findings, measure: str) -> list[Importance]:
    """The blocks that hold no others."""
    return [each for each in findings.importance if each.measure == measure and each.realm]


def realm_shares(findings: Findings, measure: str) -> dict[str, float]:
    """Hardware's and software's shares of the failures."""
    totals: Counter[str] = Counter()
    for block in innermost(findings, measure):
        totals.update({block.realm: block.failure_share})
    return {realm: totals[realm] for realm in REALMS if realm in totals}


def why(findings: Findings) -> list[Point]:
    remedies = [Point("Remedy", _remedy(each)) for each in findings.best.relaxations]
    if (subject := findings.subject) is None:
        return remedies
    if "recommended" not in findings.designs:
        opening = [Point("The closest design", f"it {phrases.standing(subject)}."), *remedies]
    else:
        opening = [*_against_today(findings, subject), *_binding(findings)]
        opening += _nearly_as_good(findings, subject)
    return [*opening, *_against_knee(findings, subject), *_weak_spot(findings)]


def _remedy(relaxation: Relaxation) -> str:
    limit, metrics, alone = relaxation
    needed = wording.attainable(limit, metrics) if metrics else ""
    if alone:
        return f"a design exists if {limit} is eased to {needed}."
    best = f"; with no other limit the best is {needed}" if metrics else ""
    return f"easing {limit} alone is not enough{best}."


def _against_today(findings: Findings, best: Candidate) -> Iterator[Point]:
    if (today := findings.designs.get("today")) is None or not findings.has_choices:
        return
    fault = "" if today.evaluation.feasible else f" Today's {phrases.standing(today)}."
    told = "it is the same" if today.is_same(best) else contrast(findings, best, today)
    yield Point("Against today's design", f"{told}.{fault}")


def _binding(findings: Findings) -> Iterator[Point]:
    binding = [limit for limit in findings.limits if limit.binds]
    for limit in binding[:3]:
        gain = f"would give {bought(findings, limit)}" if limit.bought else "is too little to help"
        yield Point(f"Held back by {limit.constraint}", f"easing that by 10% {gain}.")
    if not binding and len(findings.front.rows) > 1:
        aim = findings.problem.goals.objectives[0]
        yield Point("No limit binds", f"this is the front's far end for {aim}, whatever it takes.")


def _nearly_as_good(findings: Findings, best: Candidate) -> Iterator[Point]:
    """The last steps of a front often buy next to nothing."""
    front, (up, *others) = findings.front, traded_names(findings)
    aim = findings.problem.goals.objectives[0]
    if not others or MEASURE_OF.get(aim.metric) != up or aim.sign < 0:
        return
    column, stairs = front.problem.goals.columns.index(up), staircase(front)
    near = stairs[front.values[stairs, column] <= (1 + _NEARLY) * best.values[column]]
    knee = findings.designs.get("knee")
    if len(near) > 1 and not (knee and near[0] in knee.places_in(front)):
        gain = contrast(findings, Candidate.of(front, near[0]), best)
        yield Point("Nearly as good", f"design {near[0] + 1} of the front has {gain}.")


def _against_knee(findings: Findings, best: Candidate) -> Iterator[Point]:
    if (knee := findings.designs.get("knee")) is None:
        return
    number = knee.places_in(findings.front)[0] + 1
    other = f"design {number} has {contrast(findings, knee, best)}."
    yield Point("The knee, where gains flatten", "it is this one." if knee.is_same(best) else other)


def _weak_spot(findings: Findings) -> Iterator[Point]:
    measure = main_measure(findings)
    blocks, realms = innermost(findings, measure), realm_shares(findings, measure)
    worst = max(blocks, key=lambda block: block.failure_share)
    if len(blocks) > 1 and worst.failure_share:
        share, software = worst.failure_share, realms.get("software", 0)
        text = f"“{worst.block}” accounts for {percent(share)} of the {failure_side(measure)}"
        if len(realms) > 1 and percent(software) not in ("0%", percent(share)):
            text += f", and all software for {percent(software)}"
        yield Point("Weak spot", f"{text}.")


def how_sure(findings: Findings) -> list[Point]:
    if findings.subject is None:
        return []
    return [*_spread(findings), *_stability(findings), *_widest(findings), *_too_good(findings)]


def _spread(findings: Findings) -> Iterator[Point]:
    if (spread := findings.spread) is None:
        yield Point("Not sampled", unsampled(findings))
        return
    measure = main_measure(findings)
    interval = next(each for each in spread.intervals if each.measure == measure)
    worst, best = (wording.probability(1 - down, down) for down in (interval.high, interval.low))
    text = f"{measure} {worst} to {best} (90% interval)."
    if interval.nominal < interval.low:
        text += " The stated figure is above that: worse parts lose more than better ones gain."
    yield Point("With the failure data in doubt", text)
    if "recommended" in spread.feasible and any(
        c.chance for c in findings.problem.goals.constraints
    ):
        own, knee = spread.feasible["recommended"], spread.feasible.get("knee", 0)
        safer = f"; the knee does in {percent(knee)}" * (knee > own + 0.01)
        yield Point("Limits", f"it keeps them in {of_draws(own, spread.draws)} of the data{safer}.")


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
    measure = main_measure(findings)
    for swing in findings.tornado.widest(measure)[:1]:
        what = "failure data" if swing.figure == "failures" else swing.figure
        yield Point("Check first", f"the {what} of “{swing.unit}”.")


def _too_good(findings: Findings) -> Iterator[Point]:
    side = failure_side(main_measure(findings))
    if findings.subject and findings.subject.metrics[side] < _BEYOND_EVIDENCE:
        text = f"any common cause that the model leaves out would outweigh so small an {side}."
        yield Point("Past ten nines", text)
