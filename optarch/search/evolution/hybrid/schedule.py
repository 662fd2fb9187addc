"""`hybrid`: five searches that take turns, and share the local optima that they find."""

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
_WASTE = 3  # times the charge, for a turn that ends at a local optimum that was known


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
    charged, ends = dict.fromkeys(shares, 0.0), set[int]()

    def lateness(search: Callable[[], Batch]) -> float:
        """Annealing is long, so it waits until half of it is paid for."""
        ahead = optima.annealing_steps / 2 if search == optima.anneal else 0
        return (charged[search] + ahead) / shares[search]

    while True:
        ready = list(shares)
        if len(optima) < _FEWEST_TO_LINK:
            ready = [each for each in ready if each not in (optima.mix, optima.perturb)]
        if (run.wants_front and len(run.found)) or run.idle > run.patience / 4:
            ready = [rounds.next]
        chosen, work, evaluations = min(ready, key=lateness), run.work, run.evaluations
        end = chosen().numbers[0]
        optima.polish()
        charge = run.evaluations - evaluations + _REPEAT * (run.work - work)
        charged[chosen] += charge * (_WASTE if end in ends else 1)
        ends.add(end)


def _shares(run: Run, optima: Optima) -> dict[Callable[[], Batch], float]:
    """The evaluations of each search, as a multiple of the rounds'."""
    space, annealing = run.space, 0.1
    if any(block.has_moves or block.is_wide for block in space.unlisted):
        annealing = 8.0  # Local search sees such a block as one, and cannot join its moves.
    shares = {optima.restart: 0.3, optima.mix: 0.5, optima.perturb: 1.0}
    if run.box == "grey" and (space.readers or space.selectors):  # Only rounds vary those genes.
        shares = {search: share / 4 for search, share in shares.items()}
    return {**shares, optima.anneal: annealing}
