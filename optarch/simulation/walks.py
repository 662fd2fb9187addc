"""Random walks between states, where each move comes after an exponential wait."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.simulation.trial import (
    CannotSimulateError,
    Sampler,
    Setup,
    TooMuchWorkError,
    Trial,
    all_but,
    first_events,
)

_PAIRS = 512  # started in the slowest states, and as many again in random ones
_SLOWEST = 64
_MOST_SETTLING_WORK = 3e7


class Walk:
    """Moves are (from, to, rate) between numbered states. Every run starts in state 0."""

    def __init__(self, size: int, moves: Sequence[tuple[int, int, float]]) -> None:
        table = np.array(sorted(move for move in moves if move[2] > 0), dtype=float).reshape(-1, 3)
        sources, self._targets = table[:, :2].T.astype(np.int64)
        self.leaving: Floats = np.bincount(sources, table[:, 2], size).astype(float)
        self._edges = np.concatenate([[0], np.cumsum(table[:, 2] / self.leaving[sources])])
        self._first = np.searchsorted(sources, np.arange(size + 1))

    def move(self, rng: np.random.Generator, states: Ints) -> Ints:
        """The next state of each, drawn in proportion to the rates."""
        first = self._first[states]
        picks = np.searchsorted(self._edges, self._edges[first] + rng.random(len(states)), "right")
        following: Ints = self._targets[np.minimum(picks, self._first[states + 1]) - 1]
        return following

    def states_at(self, trial: Trial, time: float) -> tuple[Ints, Ints]:
        """The runs that have left state 0 by `time`, and where each then is."""
        runs, clock = first_events(trial, trial.runs, self.leaving[0], time)
        states, moving = np.zeros(len(runs), dtype=np.int64), np.arange(len(runs))
        while len(moving):
            trial.charge(len(moving))
            entered = states[moving] = self.move(trial.rng, states[moving])
            with np.errstate(divide="ignore", over="ignore"):
                clock = clock + trial.rng.standard_exponential(len(moving)) / self.leaving[entered]
            moving, clock = moving[clock < time], clock[clock < time]
        return runs, states

    def settling_time(self, rng: np.random.Generator) -> float:
        """A time after which the start no longer matters.

        Two walks that have met are alike from then on. So pairs are started in state 0 and in the
        others, and this is three times the longest that any pair took to meet.
        """
        states = self._reachable()
        slowest = states[np.argsort(self.leaving[states], kind="stable")[:_SLOWEST]]
        others = np.concatenate([np.resize(slowest, _PAIRS), rng.choice(states, _PAIRS)])
        pairs = np.column_stack([np.zeros_like(others), others])[others > 0]
        clock, longest, trial = np.zeros(len(pairs)), 0.0, Trial(0, rng, _MOST_SETTLING_WORK)
        while len(pairs):
            rates = self.leaving[pairs]
            total = rates.sum(axis=1)
            try:
                trial.charge(len(pairs) + 300 if total.all() else np.inf)
            except TooMuchWorkError:
                raise CannotSimulateError(
                    "it takes too many events to reach its long run"
                ) from None
            clock += rng.standard_exponential(len(pairs)) / total
            mover = np.arange(len(pairs)), (rng.random(len(pairs)) * total >= rates[:, 0]) * 1
            pairs[mover] = self.move(rng, pairs[mover])
            longest, apart = max(longest, clock.max()), pairs[:, 0] != pairs[:, 1]
            pairs, clock = pairs[apart], clock[apart]
        return 3 * longest

    def _reachable(self) -> Ints:
        found, seen = [0], {0}
        for state in found:
            new = set(self._targets[self._first[state] : self._first[state + 1]].tolist()) - seen
            found += sorted(new)
            seen |= new
        return np.array(found)


@dataclass(frozen=True)
class Rules:
    """A block as states, of which some are down, and the moves between them."""

    moves: Sequence[tuple[int, int, float]]
    down: Bools

    def watched(self, setup: Setup) -> tuple[Walk, float]:
        """The walk and when to look at it. In a mission, a run that goes down stays there."""
        if setup.over_mission:
            moves = [move for move in self.moves if not self.down[move[0]]]
            return Walk(len(self.down), moves), setup.measure.mission_time
        walk = Walk(len(self.down), self.moves)
        return walk, walk.settling_time(setup.rng)

    def sampler(self, setup: Setup) -> Sampler:
        walk, time = self.watched(setup)

        def failed(trial: Trial) -> Ints:
            runs, states = walk.states_at(trial, time)
            down = self.down[states]
            return all_but(trial, runs[~down]) if self.down[0] else runs[down]

        return failed
