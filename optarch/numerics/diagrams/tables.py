"""A growing table of nodes, and a program that fills it a slice of work at a time."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from optarch.numerics.diagrams import kernels
from optarch.numerics.diagrams.compiling import run_loop
from optarch.numerics.diagrams.kernels import COUNT, DEPTH, PLACE, STEPS
from optarch.numerics.limits import check_clock, check_memory

Indices: TypeAlias = NDArray[np.int32]

COLLECTED_FROM = 1 << 22
"""A table with room for this many nodes sheds its dead ones before it grows."""
_BOTTOM = 2**31 - 1
_MOST_CACHED = 1 << 22
_STEPS_A_SLICE = 500_000
_PLAIN_STEP, _PLAIN_NODE = 3e-6, 7e-7  # seconds


class Nodes(NamedTuple):
    """A reduced ordered diagram. Entry i is node i + 2, and the deepest nodes come first.

    Node 0 is down and node 1 is up. A node goes on to `high` if its variable works, else to `low`.
    """

    variable: Indices
    low: Indices
    high: Indices
    root: int


class Table:
    """Runs one of the `kernels` on a program. `registers` holds the results of its lines last."""

    def __init__(
        self, kernel: Callable[..., bool], program: Indices, first: Indices, levels: int
    ) -> None:
        """`first` has the level and the branches of the nodes that the first registers hold."""
        self._kernel, self._program = kernel, program
        count = len(first) + 2
        self.registers = np.arange(count + len(program), dtype=np.int32)
        self._nodes = np.zeros((count, 4), dtype=np.int32)
        self._nodes[:2, 0], self._nodes[2:, :3] = _BOTTOM, first
        self._stack = np.zeros(4 * levels + 8, dtype=np.int32)
        self._state = np.array([count, 0, 0, 0, 0, 0], dtype=np.int64)
        self._cache = np.zeros(4, dtype=np.int32)
        self._collected_at = -1
        self.steps, self.ended, self.others = 0, False, 0
        """The work done; whether that is all; and the bytes that rival tables hold."""
        self._resize(1 << (4 * count + len(program) + 100).bit_length())

    @property
    def size(self) -> int:
        """The bytes that it holds."""
        return self._nodes.nbytes + self._buckets.nbytes + self._cache.nbytes

    @property
    def lines_done(self) -> int:
        return int(self._state[PLACE])

    def advance(self, steps: float = np.inf) -> bool:
        """Work for so many steps, and say whether the program has ended."""
        stop, state = self.steps + steps, self._state
        while not self.ended and self.steps < stop:
            check_clock()
            if state[COUNT] + state[DEPTH] >= len(self._nodes) - 2:
                self._make_room()
            # Slices grow, so that little work is never taken for enough to compile.
            state[STEPS] = allowed = min(stop - self.steps, self.steps + 200, _STEPS_A_SLICE)
            arrays = self._nodes.ravel(), self._buckets, self._cache, state, self._stack
            arrays += (self._program.ravel(), self.registers)  # type: ignore[assignment]
            self.ended = run_loop(self._kernel, allowed * _PLAIN_STEP / 2, *arrays)
            self.steps += int(allowed - state[STEPS])
        return self.ended

    def _make_room(self) -> None:
        room, line = len(self._nodes), self.lines_done
        if room >= COLLECTED_FROM and line > self._collected_at:
            # The line at hand starts anew, so a line that fills the table twice makes it grow.
            self._collected_at, self._state[DEPTH] = line, 0
            waiting = np.unique(self._program[line:, 1:])
            self._keep(waiting[waiting < len(self.registers) - len(self._program) + line])
            self._cache[:] = 0
            if self._state[COUNT] < room // 2:
                return self._resize(room)
        return self._resize(2 * room)

    def _resize(self, room: int) -> None:
        cached, count = 4 * min(room, _MOST_CACHED), int(self._state[COUNT])
        check_memory(self.others + 20 * room + 4 * cached)
        if room > len(self._nodes):
            old, self._nodes = self._nodes, np.zeros((room, 4), dtype=np.int32)
            self._nodes[:count] = old[:count]
        self._buckets = np.zeros(room, dtype=np.int32)
        run_loop(kernels.rehash, count * _PLAIN_NODE, self._nodes.ravel(), self._buckets, count)
        if cached > len(self._cache):
            self._cache = np.tile(self._cache, cached // len(self._cache))

    def _keep(self, registers: Indices) -> None:
        numbers = np.zeros(self._state[COUNT], dtype=np.int32)
        numbers[self.registers[registers]] = 1
        seconds = len(numbers) * _PLAIN_NODE
        self._state[COUNT] = run_loop(kernels.compact, seconds, self._nodes.ravel(), numbers)
        self.registers[registers] = numbers[self.registers[registers]]

    def harvest(self, registers: Indices) -> tuple[Indices, Indices, Indices, Indices]:
        """The levels, lows and highs of the nodes under these registers, and the registers' nodes.

        They are numbered from 2, deepest first. The table is of no use afterwards.
        """
        self._keep(registers)
        level, low, high, _ = self._nodes[2 : self._state[COUNT]].T
        order = np.argsort(-level, kind="stable")
        numbers = np.arange(len(order) + 2, dtype=np.int32)
        numbers[order + 2] = numbers[2:].copy()
        roots = numbers[self.registers[registers]]
        return level[order], numbers[low[order]], numbers[high[order]], roots
