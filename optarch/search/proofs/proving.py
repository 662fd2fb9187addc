"""The `exact` method: a loop over the problem's decisions, around the best proof for each."""

from dataclasses import replace

import numpy as np

from optarch.inputs.errors import InputError
from optarch.numerics.limits import (
    OUT_OF_TIME,
    OutOfReachError,
    check_clock,
    check_memory,
    deadline,
)
from optarch.problem.goals.base import Goals
from optarch.problem.problem import Problem
from optarch.results.result import Result
from optarch.search.exact import engine
from optarch.search.exact.easy_designs import easy_designs
from optarch.search.exact.work_limit import WorkLimit
from optarch.search.proofs.found import Found
from optarch.search.request import INTERRUPTED, Request, SearchTask, was_interrupted

LISTED_FIRST = 1_000
"""With so few designs for each setting, listing them is quicker than any search."""
MOST_LISTED = 2_000_000
LARGE = 20_000
_SETTING_WORK = 30_000


def prove(problem: Problem, request: Request) -> Result:
    """A proved answer, or the best that fits the limits on time and memory, with the reason."""
    if problem.goals.own_columns:
        cure = "Use auto, or an optimiser such as hybrid."
        raise InputError("the exact method cannot see into a metric of your own", cure)
    if problem.goals.on_sums and not problem.decisions:
        return engine.prove(problem, request)
    proof, unproved = _Proof(problem, request), ""
    try:
        with deadline(request.time_limit and request.began + request.time_limit):
            proof.run()
    except OutOfReachError as error:
        unproved = str(error)
        if not len(proof.found.rows):
            proof.try_easy_designs()
    except KeyboardInterrupt:
        if not (len(proof.found.rows) and request.watched):
            raise
        unproved = INTERRUPTED
    return engine.proof_result(problem, request, proof.found.rows, unproved, None, proof.work_limit)


class _Proof:
    def __init__(self, problem: Problem, request: Request) -> None:
        self._problem, self._request = problem, request
        self.found = Found(problem, request.task == "front" and len(problem.goals.objectives) > 1)
        self._share = 0.0
        self.work_limit = WorkLimit(self._part())

    def run(self) -> None:
        """Raises OutOfReachError if some setting is not proved."""
        count, unproved = self._problem.setting_count, None
        for done, setting in enumerate(self._problem.settings()):
            self._share, self.found.lift = done / count, setting.lift
            self.work_limit.count(_SETTING_WORK)
            self.work_limit.report("starting", 0)
            try:
                self._settle(setting.problem)
            except OutOfReachError as error:
                # The other settings may still give better designs to start evolution from.
                if self.work_limit.spent or str(error).startswith(OUT_OF_TIME):
                    raise
                unproved = unproved or error
        if unproved:
            raise unproved

    def try_easy_designs(self) -> None:
        """Offer dependable designs of few units that keep the limits on the sums."""
        setting = next(self._problem.settings())
        first_loss = len(self._problem.goals.columns.resources)
        plain = setting.problem.with_goals(self._problem.goals.on([(first_loss, 1)]))
        if easy := easy_designs(plain, self._request):
            self.found.lift = setting.lift
            self.found.offer(easy.rows(np.arange(len(easy.values))))

    def _part(self) -> Request:
        """The request for one setting, whose progress is a part of the whole."""
        whole, count = self._request, self._problem.setting_count

        def report(doing: str, share: float) -> None:
            whole.report(doing, self._share + share / count)

        return replace(whole, report=report) if whole.watched else whole

    def _settle(self, setting: Problem) -> None:
        plain: Problem | None = setting
        if setting.system.option_count > LISTED_FIRST and setting.goals.columns.rules:
            from optarch.search.proofs.filters import filtered

            plain = filtered(setting)
        if plain is None:
            return
        if (count := plain.system.option_count) <= LISTED_FIRST:
            self._list(plain)
        elif plain.goals.on_sums:
            self._by_engine(plain, plain.goals.on(plain.goals.aims), self._request.task)
        elif not self._by_relaxing(plain):
            try:
                self._by_sums(plain)
            except OutOfReachError as error:
                if count > MOST_LISTED or self.work_limit.spent or OUT_OF_TIME in str(error):
                    raise
                self._list(plain)

    def _list(self, plain: Problem) -> None:
        cells = plain.system.option_count * len(plain.system.sizes)
        check_memory(16 * cells)
        self.work_limit.count(cells)
        self.found.offer(plain.system.options())

    def _by_engine(self, plain: Problem, goals: Goals, task: SearchTask) -> Result:
        result = engine.prove(plain.with_goals(goals), replace(self._part(), task=task))
        with deadline(None):
            self.found.offer(result.rows)
        if was_interrupted(result):
            raise KeyboardInterrupt
        if result.status not in ("optimal", "infeasible"):
            raise OutOfReachError(result.remarks[0].removeprefix(engine.STOPPED).removesuffix("."))
        self.work_limit.work += result.work
        return result

    def _by_relaxing(self, plain: Problem) -> bool:
        """Whether the best designs without the formulas among the constraints keep those too.

        It is worth a try where the engine can search blocks that are too large to list.
        """
        goals, additive = plain.goals, plain.goals.columns.additive
        is_large = max(member.block.option_count for member in plain.system.members) > LARGE
        if (
            not is_large
            or max(*(column for column, _ in goals.aims), *goals.columns.vital) >= additive
        ):
            return False
        try:
            rows = self._by_engine(plain, goals.on(goals.aims), self._request.task).rows
        except OutOfReachError:
            check_clock()
            return False
        return bool(goals.feasible(plain.row_values(rows)).all())

    def _by_sums(self, plain: Problem) -> None:
        from optarch.search.proofs.passes import SumSearch

        search = SumSearch(plain, self.found, self.work_limit)
        try:
            if not search.by_engine(lambda goals, task: self._by_engine(plain, goals, task).values):
                search.run()
        except OutOfReachError as error:
            raise OutOfReachError(f"{error}{search.obstacle}") from None
