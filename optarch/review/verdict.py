"""The review in a few sentences, the same on the page and in the terminal."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from optarch.problem.metrics.columns import probability_of
from optarch.results import wording
from optarch.results.result import Relaxation
from optarch.review import phrases
from optarch.review.designs import Candidate, Change
from optarch.review.findings import Findings
from optarch.review.importance import Importance, weighed
from optarch.review.limits import Limit
from optarch.review.phrases import percent
from optarch.review.tradeoff import axes

REALMS = {"hardware": "hardware", "software": "software", "mixed": "not told apart"}
NEARLY_AS_GOOD = "Nearly as good"
_MOST_CHANGES = 4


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


def sides(findings: Findings) -> dict[str, str]:
    """The measures that importance is taken under, each with its failure side in words."""
    found = weighed(findings.subject) if findings.subject else {}
    names = phrases.metric_names(findings.problem.goals)
    return {name: found[name].side for name in names if name in found}


def traded_names(findings: Findings) -> list[str]:
    """The front's metrics: the one drawn upwards, the one across, then the others."""
    goals = findings.front.problem.goals
    across, up, *others = (goals.columns.names[column] for column, _ in axes(goals))
    return list(dict.fromkeys([up, across, *others]))


def contrast(findings: Findings, design: Candidate, base: Candidate, *also: str) -> str:
    """In the front's metrics, those of the first objective first, and any others named."""
    aims = (aim.metric for aim in findings.front.problem.goals.objectives)
    names = dict.fromkeys(probability_of(name) or name for name in (*aims, *also))
    return phrases.contrast(design, base, names)


def bought(findings: Findings, limit: Limit) -> str:
    """What the eased limit gives, and how much of it that takes."""
    if limit.bought is None:
        return "nothing"
    best = findings.designs["recommended"]
    also = [] if limit.constraint.is_rule else [limit.constraint.metric]
    return contrast(findings, limit.bought, best, *also)


def changed(changes: Sequence[Change]) -> str:
    """What another design has instead, in a few words."""
    told = "; ".join(f"{block}: {after}" for block, _, after in changes[:_MOST_CHANGES])
    more = len(changes) - _MOST_CHANGES
    return told + f"; and {phrases.counted(more, 'more change')}" * (more > 0)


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
    if limit.is_rule:
        return f"a design exists without {limit}." if alone else f"dropping {limit} is not enough."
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
    price = ""
    for name in findings.problem.spec.resources[:1]:
        # What today's parts cost is spent, so those that it drops save nothing.
        new = best.new_parts(today)
        if new > 1.001 * max(best.metrics[name] - today.metrics[name], 0):
            price = f" The parts that today's lacks come to {name} {wording.amount(new)}."
    yield Point("Against today's design", f"{told}.{price}{fault}")


def _binding(findings: Findings) -> Iterator[Point]:
    binding = [limit for limit in findings.limits if limit.binds]
    for limit in binding[:3]:
        gain = f"would give {bought(findings, limit)}" if limit.bought else "is too little to help"
        how = "easing that by 10%" if limit.eased else "dropping that"
        yield Point(f"Held back by {limit.constraint}", f"{how} {gain}.")
    goals = findings.problem.goals
    aim = goals.objectives[0]
    if not binding and len(findings.front.rows) > 1 and aim.metric not in goals.columns.formulas:
        yield Point("No limit binds", f"this is the front's far end for {aim}, whatever it takes.")


def _nearly_as_good(findings: Findings, best: Candidate) -> Iterator[Point]:
    """The last steps of a front often buy next to nothing."""
    if (tie := findings.best.near_tie) is None:
        return
    cheaper, aim = findings.designs["cheaper"], findings.problem.goals.objectives[0]
    text = (
        f"{tie.resource} {phrases.value(tie.resource, cheaper)}, which is "
        f"{wording.amount(tie.saves)} less, with {wording.worse(aim, tie.worse_by)} "
        f"({changed(cheaper.changes_from(best))})."
    )
    yield Point(NEARLY_AS_GOOD, text)


def _against_knee(findings: Findings, best: Candidate) -> Iterator[Point]:
    if (knee := findings.designs.get("knee")) is None:
        return
    number = knee.places_in(findings.front)[0] + 1
    other = f"design {number} has {contrast(findings, knee, best)}."
    yield Point("The knee, where gains flatten", "it is this one." if knee.is_same(best) else other)


def _weak_spot(findings: Findings) -> Iterator[Point]:
    for measure, side in list(sides(findings).items())[:1]:
        blocks, realms = innermost(findings, measure), realm_shares(findings, measure)
        worst = max(blocks, key=lambda block: block.failure_share, default=None)
        if worst and len(blocks) > 1 and worst.failure_share:
            share, software = worst.failure_share, realms.get("software", 0)
            alike = sum(math.isclose(each.failure_share, share) for each in blocks) - 1
            who = f"and {phrases.counted(alike, 'other')} each account" if alike else "accounts"
            text = f"“{worst.block}” {who} for {percent(share)} of the {side}"
            if len(realms) > 1 and percent(software) not in ("0%", percent(share)):
                text += f", and all software for {percent(software)}"
            yield Point("Weak spot", f"{text}.")
