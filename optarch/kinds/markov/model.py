"""A chain with its down states, however it was written."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from optarch.numerics import markov
from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.numerics.chain import Chain
from optarch.numerics.markov_dense import down_log_loss

_MOST_NAMED = 8


@dataclass(frozen=True, eq=False)
class Model:
    """Every state can be reached from state 0. `name` gives a state's name from its number."""

    chain: Chain
    down: Bools
    name: Callable[[int], str]

    @cached_property
    def traps(self) -> list[int]:
        return sorted(self.chain.traps())

    @cached_property
    def shares(self) -> Floats:
        """The long-run probability of each state. The chain must have one trap."""
        return markov.steady_state(self.chain)

    @property
    def long_run_log_loss(self) -> float:
        return float(down_log_loss(self.shares, self.down))

    @property
    def failure_rate(self) -> float:
        """The flow from the up states to the down ones, over the share of time up."""
        return markov.outage_rate(self.shares, self.chain.rates_into(self.down), self.down)

    def listed(self, states: Sequence[int] | Ints) -> str:
        return listed([self.name(int(state)) for state in states[:_MOST_NAMED]], len(states))

    def scaled(self, failures: float, repair_times: float) -> "Model":
        """A copy that fails so many times as often, and whose other steps take so much longer."""
        if failures == repair_times == 1:
            return self
        factors = np.where(self.failure_steps, failures, 1 / repair_times)
        return replace(self, chain=replace(self.chain, rates=self.chain.rates * factors))

    @cached_property
    def failure_steps(self) -> Bools:
        """Which transitions are failures, for studies of doubt. A chain does not say so itself.

        A repair leads away from the down states. A failure does not, and is clearly slower than
        every repair; if no step is that slow, those that lead towards the down states count.
        """
        chain = self.chain
        distances = chain.steps_to(self.down)
        before, after = distances[chain.sources], distances[chain.targets]
        repairs = after > before
        slow: Bools = ~repairs & (chain.rates < chain.rates[repairs].min(initial=np.inf) / 2)
        return slow if slow.any() else after < before


def listed(names: Sequence[str], count: int | None = None) -> str:
    """The first few of `count` states, in words."""
    count = len(names) if count is None else count
    shown = ", ".join(map(repr, names[:_MOST_NAMED]))
    more = f" and {count - _MOST_NAMED:,} more" if count > _MOST_NAMED else ""
    return f"state {shown}" if count == 1 else f"states {shown}{more}"
