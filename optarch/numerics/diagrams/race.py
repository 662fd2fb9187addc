"""Several orders of a module's variables, which take turns under a growing limit on their steps.

The order that has come furthest for its steps gets the most, and none is ever given up while
memory lasts. Only steps count, so the clock has no say in which one wins.
"""

from functools import cmp_to_key

from optarch.numerics.diagrams.modules import Shape
from optarch.numerics.diagrams.orders import likely_orders
from optarch.numerics.diagrams.programs import Attempt
from optarch.numerics.diagrams.tables import Nodes
from optarch.numerics.limits import OUT_OF_MEMORY, OutOfReachError

MOST_STEPS = 250_000_000
"""After so many, in about a minute, full tables only go on shedding nodes and filling again."""
_FIRST_STEPS = 2_000
_GROWTH = 1.25
_LEADS = (8, 5, 2)  # the laps by which the first few may be ahead of the rest


class Race:
    def __init__(self, shape: Shape) -> None:
        orders = dict.fromkeys(likely_orders(shape))
        self._laps: dict[Attempt, list[int]] = {Attempt(shape, order): [] for order in orders}
        """For each attempt, the lines of its program that it had done after each lap."""
        self._steps_given_up = 0
        self._first_lap = _FIRST_STEPS + 4 * sum(len(gate.inputs) for gate in shape.gates)

    def winner(self) -> Nodes:
        """Raises OutOfReachError at the limit of time, after which it can go on, or of memory."""
        while self._laps:
            if self._steps_given_up + sum(each.table.steps for each in self._laps) > MOST_STEPS:
                break
            if not all(self._laps.values()):
                # While all is small, every order is finished, and a search gets the narrowest.
                ended = [each for each, laps in list(self._laps.items()) if laps or self._lap(each)]
                if made := [each.nodes() for each in ended if each.table.ended]:
                    return min(made, key=lambda nodes: len(nodes.low))
            elif self._lap(attempt := self._next()):
                return attempt.nodes()
        raise OutOfReachError(OUT_OF_MEMORY)

    def _next(self) -> Attempt:
        def compare(first: Attempt, second: Attempt) -> int:
            common = list(zip(self._laps[first], self._laps[second], strict=False))
            return next((theirs - ours for ours, theirs in reversed(common) if ours != theirs), 0)

        ranked = sorted(self._laps, key=cmp_to_key(compare))
        leads = dict(zip(ranked, _LEADS, strict=False))
        return min(ranked, key=lambda each: len(self._laps[each]) - leads.get(each, 0))

    def _lap(self, attempt: Attempt) -> bool:
        if attempt not in self._laps:
            return False
        table, laps = attempt.table, self._laps[attempt]
        table.others = sum(other.table.size for other in self._laps) - table.size
        try:
            table.advance(int(self._first_lap * _GROWTH ** len(laps)) - table.steps)
        except OutOfReachError as error:
            if str(error) != OUT_OF_MEMORY:
                raise
            del self._laps[last := min(self._laps, key=lambda each: each.table.lines_done)]
            self._steps_given_up += last.table.steps
            return False
        laps.append(table.lines_done)
        return table.ended
