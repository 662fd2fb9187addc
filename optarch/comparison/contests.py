"""The runs of a study, scored and ranked apart for each problem, box and budget."""

from collections.abc import Sequence
from typing import NamedTuple

from optarch.comparison.folder import Journal
from optarch.comparison.records import Run
from optarch.comparison.reference import Reference
from optarch.comparison.scores import score, standing, summarise
from optarch.comparison.statistics import Ranking, friedman, pairwise, places
from optarch.comparison.study import Conditions, Study


class Contest:
    """One problem under some conditions, with the runs of every method.

    The methods named `exact` are scored but not ranked, since they are in neither box.
    """

    def __init__(
        self,
        reference: Reference,
        conditions: Conditions,
        runs: dict[str, list[Run]],
        exact: set[str],
    ) -> None:
        self.reference, self.conditions, self.runs = reference, conditions, runs
        self.name, self.task = reference.subject.name, reference.task
        self.scores = {name: [score(run, reference) for run in runs[name]] for name in runs}
        self.standings = {name: standing(self.scores[name]) for name in runs if name not in exact}
        ranks = dict(zip(self.standings, places(list(self.standings.values()), "min"), strict=True))
        summaries = (summarise(own, int(ranks.get(name, 0))) for name, own in self.scores.items())
        self.summaries = sorted(summaries, key=lambda summary: summary.rank)
        self.ranked = [summary.method for summary in self.summaries if summary.rank]
        gaps = {name: [each.gap for each in self.scores[name]] for name in self.ranked}
        self.pairs = [pair._replace(**conditions._asdict()) for pair in pairwise(self.name, gaps)]


class Findings(NamedTuple):
    """All that tables and plots show."""

    methods: list[str]
    contests: list[Contest]
    rankings: list[Ranking]


def findings_of(study: Study, journal: Journal) -> Findings:
    asked = [entrant.name for _, entrant in study.pairs]
    methods = list(dict.fromkeys([*asked, *sorted({run.method for run in journal.runs.values()})]))
    exact = {entrant.name for _, entrant in study.pairs if entrant.method is None}
    # The exact engine's runs in a folder, which this study may not name, evaluated no design.
    exact |= {r.method for r in journal.runs.values() if r.found_at and not r.found_at[-1]}
    cells: dict[str, dict[Conditions, dict[str, list[Run]]]] = {}
    for key in sorted(journal.runs):
        problem, conditions, method, _ = key
        runs = cells.setdefault(problem, {}).setdefault(conditions, {})
        runs.setdefault(method, []).append(journal.runs[key])
    contests = []
    for subject in study.subjects:
        own = cells.get(subject.name, {})
        every_run = (run for runs in own.values() for some in runs.values() for run in some)
        reference = Reference(subject, journal.proofs.get(subject.name), every_run)
        for conditions, runs in own.items():
            in_order = {name: runs[name] for name in methods if name in runs}
            contests.append(Contest(reference, conditions, in_order, exact))
    contests.sort(key=lambda contest: contest.conditions)
    return Findings(methods, contests, rankings_of(contests))


def rankings_of(contests: Sequence[Contest]) -> list[Ranking]:
    """One for each box, budget and task that has two methods and two problems."""
    rankings = []
    for conditions in dict.fromkeys(contest.conditions for contest in contests):
        for task in ("solve", "front"):
            own = [c for c in contests if (c.conditions, c.task) == (conditions, task)]
            if ranking := friedman(task, {contest.name: contest.standings for contest in own}):
                rankings.append(ranking._replace(**conditions._asdict()))
    return rankings
