"""From rules to a chain: every state that the first can reach."""

from array import array

import numpy as np

from optarch.inputs.errors import InputError
from optarch.kinds.markov.rules import RuleSet
from optarch.numerics.arrays import Ints, row_keys
from optarch.numerics.chain import Chain
from optarch.numerics.limits import check_clock, check_memory, report_progress

MOST_STATES = 1_000_000
_MOST_AT_ONCE = 50_000
_THIN = 64  # with fewer states in a batch, the calls cost more than the arithmetic
_LONGEST_PERIOD = 256
_BYTES_A_TRANSITION = 24


def explore(rules: RuleSet) -> tuple[Ints, Chain]:
    """The states, a row each and the first one first, and the chain among them."""
    return _Search(rules).run()


class _Search:
    """A breadth-first search that applies the rules to a whole frontier at a time.

    A counter makes a frontier of one state, a million times over. So where the states repeat with
    a shift, later ones are guessed and expanded ahead. A guess counts only once it is reached.
    """

    def __init__(self, rules: RuleSet) -> None:
        self.rules = rules
        self.numbers: dict[bytes, int] = {}  # of every state met, reached or not
        self.keys: list[bytes] = []
        self.start_of = array("q")  # where its transitions start; -1 until a state is expanded
        self.stop_of = array("q")
        self.is_reached = bytearray()
        self.faulty: set[int] = set()
        self.sources, self.targets, self.rates = array("q"), array("q"), array("d")
        self.reached: list[int] = []

    def run(self) -> tuple[Ints, Chain]:
        frontier = self._number(np.array([self.rules.first], dtype=np.int64))
        self.is_reached[0], ahead = True, _THIN
        self.reached.append(0)
        while frontier:
            batch, frontier = frontier[:_MOST_AT_ONCE], frontier[_MOST_AT_ONCE:]
            guesses = self._guesses(ahead) if len(batch) < _THIN < len(self.reached) else []
            self._expand([n for n in dict.fromkeys(batch + guesses) if self.start_of[n] < 0])
            before = len(self.reached)
            frontier += self._follow(batch)
            right = len(self.reached) - before > ahead // 2
            ahead = min(2 * ahead, _MOST_AT_ONCE) if right else _THIN
            self._check_limits()
        order = np.array(self.reached)
        everything = Chain(len(self.keys), *map(np.array, (self.sources, self.targets, self.rates)))
        return self._states(self.reached), everything.within(order)

    def _number(self, states: Ints) -> list[int]:
        numbers, keys = self.numbers, row_keys(states).tolist()
        new = [key for key in dict.fromkeys(keys) if key not in numbers]
        numbers.update(zip(new, range(len(numbers), len(numbers) + len(new)), strict=True))
        self.keys += new
        self.start_of.extend([-1] * len(new))
        self.stop_of.extend([0] * len(new))
        self.is_reached.extend(bytes(len(new)))
        return [numbers[key] for key in keys]

    def _states(self, numbers: list[int]) -> Ints:
        joined = b"".join([self.keys[number] for number in numbers])
        return np.frombuffer(joined, dtype=np.int64).reshape(-1, len(self.rules.variables))

    def _expand(self, numbers: list[int]) -> None:
        steps = self.rules.steps(self._states(numbers), strict=False)
        edges = len(self.targets) + np.searchsorted(steps.sources, np.arange(len(numbers) + 1))
        for number, start, stop in zip(numbers, edges.tolist(), edges[1:].tolist(), strict=False):
            self.start_of[number], self.stop_of[number] = start, stop
        own = np.array(numbers, dtype=np.int64)
        self.faulty.update(own[steps.faulty].tolist())
        self.sources.frombytes(own[steps.sources].tobytes())
        self.targets.extend(self._number(steps.targets))
        self.rates.frombytes(steps.rates.tobytes())

    def _follow(self, batch: list[int]) -> list[int]:
        """Reach all that follows by known transitions, and give the states not yet expanded."""
        waiting, frontier = list(batch), []
        for number in waiting:
            if number in self.faulty:
                self.rules.steps(self._states([number]), strict=True)
            if self.start_of[number] < 0:
                frontier.append(number)
                continue
            for target in self.targets[self.start_of[number] : self.stop_of[number]]:
                if not self.is_reached[target]:
                    self.is_reached[target] = True
                    self.reached.append(target)
                    waiting.append(target)
        return frontier

    def _guesses(self, count: int) -> list[int]:
        recent = self._states(self.reached[-3 * _LONGEST_PERIOD :])
        moves = np.diff(recent, axis=0)
        # A period must end in the same move, which rules out most lengths at once.
        periods = np.flatnonzero((moves[-2::-1] == moves[-1]).all(axis=1)) + 1
        for period in periods[3 * periods < len(recent)].tolist():
            if np.array_equal(moves[-2 * period :], moves[-3 * period : -period]):
                shifts = np.arange(1, count // period + 2)[:, None, None]
                later = recent[-period:] + shifts * (recent[-1] - recent[-1 - period])
                return self._number(later.reshape(-1, recent.shape[1]))
        return []

    def _check_limits(self) -> None:
        count = len(self.reached)
        if count > MOST_STATES:
            states = self._states(self.reached)
            grown = int(np.argmax([len(np.unique(column)) for column in states.T]))
            name, values = self.rules.variables[grown], states[:, grown]
            raise InputError(
                f"the rules make over {MOST_STATES:,} states, the limit: {name!r} has run from "
                f"{values.min():,} to {values.max():,}",
                "Bound it in the `when` of the rules that change it, or make the chain smaller.",
                at=("state", name),
            )
        check_clock()
        check_memory(_BYTES_A_TRANSITION * len(self.targets) + len(self.keys) * len(self.keys[0]))
        report_progress(f"building a chain: {count:,} states", count / MOST_STATES)
