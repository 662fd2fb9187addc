"""`hybrid`: several searches that take turns, and share the local optima that they find."""

from collections.abc import Callable
from typing import Annotated

from pydantic import Field

from optarch.search.evolution.hybrid.optima import Optima
from optarch.search.evolution.hybrid.rounds import Rounds
from optarch.search.evolution.run.cache import Batch
from optarch.search.evolution.run.neighbours import KEPT
from optarch.search.evolution.run.run import Run
from optarch.search.evolution.settings import Population, Share

_FEWEST_TO_LINK = 3  # local optima
_REPEAT = 0.1  # the charge for asking for a design, beside 1 if it is new
_WASTE = 2  # times the charge, that is added for each turn in a row that finds nothing new
_LONGEST_STREAK = 10  # of such turns, that counts


def search(
    run: Run,
    *,
    population: Population = 200,
    generations: Annotated[int, Field(strict=True, ge=0, le=100_000)] = 5,
    reach: Annotated[int, Field(strict=True, ge=1, le=KEPT)] = 16,
    local: Share = 0.7,
) -> None:
    """`population` is the largest, and `reach` how many neighbours of a gene local search tries.

    `local` is its share of the evaluations along a front.
    """
    optima = Optima(run, reach)
    rounds = Rounds(run, optima, population, generations, reach, local)
    shares = {rounds.next: 1.0, **_shares(run, optima)}
    charged, streaks, ends = dict.fromkeys(shares, 0.0), dict.fromkeys(shares, 0), set[int]()

    def lateness(search: Callable[[], Batch]) -> float:
        """Annealing is long, so it waits until half of it is paid for."""
        ahead = optima.annealing_steps / 2 if search == optima.anneal else 0
        return (charged[search] + ahead) / shares[search]

    while True:
        ready = list(shares)
        if len(optima) < _FEWEST_TO_LINK:
            ready = [each for each in ready if each not in (optima.mix, optima.perturb)]
        if not len(optima) or (run.wants_front and len(run.found)) or run.idle > run.patience / 4:
            ready = [rounds.next]
        chosen, work, evaluations = min(ready, key=lateness), run.work, run.evaluations
        end = chosen()
        optima.polish()
        wasted = end.numbers[0] in ends or end.violation[0] > 0
        ends.add(end.numbers[0])
        # Rounds answer a streak by growing, so they are not held back for it.
        longest = 1 if chosen == rounds.next else _LONGEST_STREAK
        streaks[chosen] = min(streaks[chosen] + 1, longest) if wasted else 0
        charge = run.evaluations - evaluations + _REPEAT * (run.work - work) + 1
        charged[chosen] += charge * (1 + _WASTE * streaks[chosen])


def _shares(run: Run, optima: Optima) -> dict[Callable[[], Batch], float]:
    """The evaluations of each search, as a multiple of the rounds'."""
    annealing = 0.1
    if any(block.has_moves or block.is_wide for block in run.space.unlisted):
        annealing = 8.0  # Local search sees such a block as one, and cannot join its moves.
    shares = {optima.restart: 0.3, optima.mix: 0.5, optima.perturb: 1.0}
    if optima.coupling.genes and run.box == "grey":  # Those three seldom gain by such a gene.
        shares = {search: share / 4 for search, share in shares.items()}
    if optima.coupling.genes:
        shares[optima.vary_coupling] = 3.0 if run.space.selectors else 1.0
    return {**shares, optima.anneal: annealing}
