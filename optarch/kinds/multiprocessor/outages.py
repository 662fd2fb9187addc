"""How often a multiprocessor goes down, and how many failed units that takes."""

from collections.abc import Callable, Sequence

import numpy as np

from optarch.kinds.multiprocessor.contention import PRECISION, Contention, alike
from optarch.kinds.multiprocessor.model import Group
from optarch.numerics.arrays import Bools, Floats, Ints, chunks, distinct_rows
from optarch.numerics.likely_states import likely_states
from optarch.numerics.limits import check_clock, check_memory


def coherent_failure_rate(rows: Ints, rates: Floats, log_loss: Callable[[Ints], Floats]) -> Floats:
    """Outages for each hour up, where no repair causes one; infinite if the design is never up.

    A unit adds its rate times 1 - A'/A, where A' is the availability of the design without it.

    Args:
        rows: A row a design, with the number of units in each group.
        rates: The failure rate of a unit in each group.
        log_loss: Gives -ln of the availability of such rows.
    """
    whole = log_loss(rows)
    result = np.where(np.isfinite(whole), 0, np.inf)
    whole = np.where(np.isfinite(whole), whole, 0)
    for group in np.flatnonzero(rates * rows.any(axis=0)):
        fewer = rows.copy()
        fewer[:, group] -= rows[:, group] > 0
        critical = -np.expm1(np.minimum(whole - log_loss(fewer), 0))
        result += rows[:, group] * rates[group] * critical
    return result


def contended_failure_rate(
    machine: Contention, rows: Ints, rates: Floats, log_losses: Floats, demands: Floats
) -> Floats:
    """Outages for each hour up, with those where a slow processor comes back and holds up the bus.

    In the long run, as much flows from a state to the one with a unit fewer as flows back. So each
    such pair of which just one is up adds that flow.
    """
    whole = machine.log_loss(rows, log_losses, demands)
    result = np.full(len(rows), np.inf)
    working = np.flatnonzero(np.isfinite(whole))
    for some in (working[each] for each in alike(rows[working])):
        steps, step_of = np.unique(demands[some], return_inverse=True)
        row, fastest = rows[some[0]], rows[some[0]] @ rates
        least = 1e-18 * float(np.minimum(whole[some], np.exp(-whole[some])).min())
        while True:
            _, states, chances, omitted = likely_states(row[None], log_losses, np.array([least]))
            flows = _flows(machine, states, chances, rates, steps)
            if not least or omitted[0] * fastest <= 10 * PRECISION * flows.min():
                break
            least *= 1e-4 if flows.min() else least
        result[some] = flows[step_of] * np.exp(whole[some])
    return result


def _flows(
    machine: Contention, states: Ints, chances: Floats, rates: Floats, steps: Floats
) -> Floats:
    """For each demand, the failures an hour that lead from these states across it."""
    flows = np.zeros(len(steps))
    for some in chunks(len(states), states.shape[1] ** 2):
        sources, groups = np.nonzero(states[some] * rates)
        after = states[some][sources] - np.eye(states.shape[1], dtype=np.int64)[groups]
        carried = machine.carried(np.vstack([states[some], after]))
        reached = steps.searchsorted(carried, side="right")
        ends = np.sort([reached[sources], reached[len(reached) - len(after) :]], axis=0)
        amounts = chances[some][sources] * states[some][sources, groups] * rates[groups]
        spans, span_of = np.unique(ends[0] * (len(steps) + 1) + ends[1], return_inverse=True)
        lows, highs = np.divmod(spans[:, None], len(steps) + 1)
        totals = np.bincount(span_of, amounts, len(spans))
        for part in chunks(len(steps), len(spans)):
            at = np.arange(len(steps))[part]
            flows[part] += totals @ ((lows <= at) & (at < highs))
    return flows


def additive_smallest_cut(
    rows: Ints, groups: Sequence[Group], links: int, fallible: Bools, demands: Floats
) -> Floats:
    """The fewest failed units that take each design down, where the processors' speeds add up.

    The first `links` groups are no processors. `fallible` says which groups can fail.
    """
    needs = np.array([group.need for group in groups])
    spare = np.where(fallible & (needs > 0), rows - needs + 1, np.inf)
    cut = np.where((rows < needs).any(axis=1), 0, spare.min(axis=1))
    processors, fallible = rows[:, links:], fallible[links:]
    every = np.where((processors * ~fallible).any(axis=1), np.inf, processors.sum(axis=1))
    speeds = np.array([group.speed for group in groups[links:]])
    surplus, failed = processors @ speeds - demands, np.zeros(len(rows))
    for kind in np.argsort(-speeds):
        if fallible[kind] and speeds[kind]:
            taken = np.clip(np.floor(surplus / speeds[kind]) + 1, 0, processors[:, kind])
            surplus, failed = surplus - taken * speeds[kind], failed + taken
    result: Floats = np.minimum(np.minimum(cut, every), np.where(surplus < 0, failed, np.inf))
    return result


def contended_smallest_cut(
    machine: Contention, rows: Ints, fallible: Bools, demands: Floats
) -> Floats:
    """As `additive_smallest_cut`, by trying every set of 0, 1, 2, ... failed units."""
    result = np.full(len(rows), np.inf)
    one_unit = np.eye(rows.shape[1], dtype=np.int64)[fallible]
    first, design_of = distinct_rows(rows)
    for some in chunks(len(first), 1, cells=500):
        # A state holds the number of its design, then the working units of each group.
        states = np.column_stack([np.arange(len(first)), rows[first]])[some]
        failed = 0
        while len(states):
            check_clock()
            weakest = np.full(len(first), np.inf)
            np.minimum.at(weakest, states[:, 0], machine.carried(states[:, 1:]))
            result[np.isinf(result) & (weakest[design_of] < demands)] = failed
            states = states[np.isin(states[:, 0], design_of[np.isinf(result)])]
            check_memory(32 * states.size * len(one_unit))
            parents, groups = np.nonzero(states[:, 1:][:, fallible])
            states = states[parents]
            states[:, 1:] -= one_unit[groups]
            states, failed = states[distinct_rows(states)[0]], failed + 1
    return result
