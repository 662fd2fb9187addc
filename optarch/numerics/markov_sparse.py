"""Mean sojourn times in a large chain, without subtraction: by elimination, or by iteration."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.sparse import coo_array

from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.chain import Chain, UnsolvedError
from optarch.numerics.dissection import dissect
from optarch.numerics.limits import check_clock, report_progress
from optarch.numerics.markov_dense import Numbers, sojourn_times

LIGHT_BYTES = 6e8  # elimination is the first choice up to here,
MOST_BYTES = 3e9  # and the last resort up to here
MOST_WORK = 6e10  # multiplications in one iteration to convergence: about a minute
HEADROOM = 1e100  # a factor that keeps every probability that matters clear of underflow
NEGLIGIBLE = 1e-235  # with that factor; dropped, because subnormal numbers are slow
_TOLERANCE = 2e-10
_CALL_WORK = 10_000  # what the calls of one step cost, in multiplications


class Elimination:
    """Multifrontal Grassmann-Taksar-Heyman elimination for one pattern of transitions."""

    def __init__(self, size: int, sources: Ints, targets: Ints) -> None:
        self._order, self._fronts = dissect(size, sources, targets)
        place = np.argsort(self._order)
        self._sources, self._targets = place[sources], place[targets]
        earlier = np.minimum(self._sources, self._targets)
        by_front = np.argsort(earlier, kind="stable")
        stops = np.searchsorted(earlier[by_front], [front.stop for front in self._fronts])
        self._transitions = np.split(by_front, stops[:-1])
        shapes = [(front.stop - front.start, len(front.border)) for front in self._fronts]
        stored = sum(own * (own + 2 * border) for own, border in shapes)
        self.peak_bytes = 8 * (stored + 3 * max(own + border for own, border in shapes) ** 2)
        self.solve_work = stored + _CALL_WORK * len(shapes)

    def solver(self, rates: Numbers, exits: Numbers) -> Callable[[Numbers], Numbers]:
        """The function from a start distribution to the mean time in each state before exit."""
        factors = self._factors(rates, exits[self._order])

        def solve(start: Numbers) -> Numbers:
            times = start[self._order].astype(exits.dtype)
            for own, border, _, onward, _ in factors:
                times[border] += times[own] @ onward
            for own, border, inner, _, back in reversed(factors):
                times[own] = (times[own] + times[border] @ back) @ inner
            unordered = np.empty_like(times)
            unordered[self._order] = times
            return unordered

        return solve

    def _factors(
        self, rates: Numbers, exits: Numbers
    ) -> list[tuple[slice, Ints, Numbers, Numbers, Numbers]]:
        factors = []
        bypasses: dict[int, Numbers] = {}  # rates among a front's border by way of its states
        local = np.empty(len(exits), dtype=np.int64)
        for number, (start, stop, border, children) in enumerate(self._fronts):
            check_clock()
            report_progress("solving a chain", stop / len(exits))
            own, width = stop - start, stop - start + len(border)
            local[start:stop], local[border] = np.arange(own), np.arange(own, width)
            table = np.zeros((width, width + 1), dtype=exits.dtype)  # the last column is the exit
            mine = self._transitions[number]
            np.add.at(table, (local[self._sources[mine]], local[self._targets[mine]]), rates[mine])
            table[:own, -1] = exits[start:stop]
            for child in children:
                rows = local[self._fronts[child].border]
                table[np.ix_(rows, np.append(rows, width))] += bypasses.pop(child)
            inner = sojourn_times(table[:own, :own], table[:own, own:].sum(1))
            onward, back = inner @ table[:own, own:], table[own:, :own].copy()
            bypasses[number] = back @ onward
            bypasses[number] += table[own:, own:]
            factors.append((slice(start, stop), border, inner, onward[:, :-1], back))
        return factors


def occupancy(chain: Chain, exits: Floats, start: Floats) -> Floats:
    """The mean time in each state before the chain leaves at the rates `exits`."""
    elimination = Elimination(chain.size, chain.sources, chain.targets)
    if elimination.peak_bytes > LIGHT_BYTES:
        if (times := iterated_occupancy(chain, exits, start)) is not None:
            return times
        if elimination.peak_bytes > MOST_BYTES:
            raise UnsolvedError(
                f"Eliminating its states would take {elimination.peak_bytes / 1e9:.0f} GB, "
                "and iteration does not converge"
            )
    return elimination.solver(chain.rates, exits)(start)


def iterated_occupancy(chain: Chain, exits: Floats, start: Floats) -> Floats | None:
    """Occupancy as a sum over jumps, or None if the rest of the sum cannot be bounded in time.

    Once each state's term is between `low` and `high` times the one before, all later terms are
    too (Collatz-Wielandt), so two geometric series enclose the rest.
    """
    pace = 1.25 * (chain.leaving() + exits)  # staying put now and then breaks any period
    jump = step_matrix(chain, chain.rates / pace[chain.sources], np.full(chain.size, 0.2))
    term = start * HEADROOM
    visits = term.copy()
    for count in range(most_steps(jump)):
        previous, term = term, jump @ term
        term[term < NEGLIGIBLE] = 0
        visits += term
        if count % 32 == 0:
            check_clock()
            report_progress(f"solving a chain: step {count:,}", count / most_steps(jump))
            live = term > 1e20 * NEGLIGIBLE
            ratios = term[live] / previous[live]
            low, high = ratios.min(initial=1), ratios.max(initial=0)
            if high < 1:
                least, most = (visits + term * r / (1 - r) for r in (min(low, high), high))
                if (most <= least * (1 + _TOLERANCE))[live].all():
                    times: Floats = (least + most) / (2 * HEADROOM * pace)
                    return times
    return None


def step_matrix(chain: Chain, moves: Floats, stays: Floats) -> Any:
    """The matrix that takes a distribution one step on, given each transition's probability."""
    states = np.arange(chain.size)
    ends = np.concatenate([chain.targets, states]), np.concatenate([chain.sources, states])
    entries = np.concatenate([moves, stays]), tuple(end.astype(np.int32) for end in ends)
    return coo_array(entries, shape=(chain.size, chain.size)).tocsr()


def most_steps(matrix: Any) -> int:
    return int(MOST_WORK / (matrix.nnz + 2 * matrix.shape[0] + _CALL_WORK))
