"""The carriers that a tied block may turn out to be, and first bounds on what they spend."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from optarch.blocks.base import Block
from optarch.blocks.shortcuts import Alternatives, Carrier, Shortcut
from optarch.numerics.arrays import Floats, Ints


class Source(NamedTuple):
    """A block that the tied one may turn out to be, and how its rows become the tied one's."""

    block: Block[Any]
    lift: Callable[[Ints], Ints]
    carrier: Carrier | None


def sources_of(
    block: Block[Any], shortcut: Shortcut | None, lift: Callable[[Ints], Ints]
) -> Iterator[Source]:
    """The block itself; or, if it is one of several, each of those."""
    if not isinstance(shortcut, Alternatives):
        yield Source(block, lift, shortcut if isinstance(shortcut, Carrier) else None)
        return
    for index, child in enumerate(shortcut.children):
        into_block = partial(shortcut.lift, index)
        yield from sources_of(child, child.shortcut(), partial(_lifted, lift, into_block))


def _lifted(outer: Callable[[Ints], Ints], inner: Callable[[Ints], Ints], rows: Ints) -> Ints:
    return outer(inner(rows))


def most_carried(carrier: Carrier) -> float:
    """The capacity of its largest design."""
    return float(carrier.capacities @ [counts[-1] for counts in carrier.counts])


def least_spend(carrier: Carrier, totals: Floats) -> Floats:
    """For each total, a lower bound on each resource: the cheapest capacity is bought first."""
    cells = zip(carrier.capacities, carrier.counts, strict=True)
    carried = [capacity * counts for capacity, counts in cells]
    gains = np.concatenate([np.diff(each) for each in carried])
    # A greater count may cost less, so each is priced as the cheapest from there on.
    spends = [np.minimum.accumulate(each[::-1], axis=0)[::-1] for each in carrier.spends]
    costs = np.vstack([np.diff(each, axis=0) for each in spends])[gains > 0]
    gains = gains[gains > 0]
    lacking = (carrier.demand.fixed + totals) * (1 - 2e-9) - sum(each[0] for each in carried)
    least = np.tile(sum(each[0] for each in spends), (len(totals), 1))
    for column, cost in zip(least.T, costs.T, strict=True):
        order = np.argsort(cost / gains)
        sums = [np.cumsum(np.append(0, each[order])) for each in (gains, cost)]
        column += np.interp(lacking, sums[0], sums[1])
    return least
