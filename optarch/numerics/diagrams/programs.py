"""A module's gates as a program of two-input operations, for one order of its variables."""

from collections.abc import Sequence

import numpy as np

from optarch.numerics.diagrams.kernels import AND, OR, XOR, apply_all
from optarch.numerics.diagrams.modules import Shape
from optarch.numerics.diagrams.structure import Vote
from optarch.numerics.diagrams.tables import Nodes, Table
from optarch.numerics.limits import check_clock, check_memory

_FOLDED = 16  # more inputs are joined in pairs, so that no large result is worked over for each


class Attempt:
    """The making of a module's diagram in one order."""

    def __init__(self, shape: Shape, order: Sequence[int]) -> None:
        self._order = np.array(order, dtype=np.int32)
        self._lines: list[tuple[int, int, int]] = []
        self._levels = [len(order), len(order), *range(len(order))]  # of each register's top node
        registers = dict(zip(order, range(2, len(order) + 2), strict=True))
        for number, gate in enumerate(shape.gates, shape.variables):
            assert isinstance(gate, Vote)
            for literal in gate.inputs:
                if literal not in registers:
                    registers[literal] = self._add(XOR, 1, registers[~literal])
            registers[number] = self._vote(gate.need, [registers[each] for each in gate.inputs])
        self._add(OR, 0, registers[number])
        first = np.array([(level, 0, 1) for level in range(len(order))], dtype=np.int32)
        program = np.array(self._lines, dtype=np.int32)
        self.table = Table(apply_all, program, first.reshape(-1, 3), len(order))

    def _add(self, operation: int, first: int, second: int) -> int:
        self._lines.append((operation, first, second))
        self._levels.append(min(self._levels[first], self._levels[second]))
        return len(self._levels) - 1

    def _vote(self, need: int, inputs: list[int]) -> int:
        # With the deepest input first, each later one only adds nodes above those made.
        inputs.sort(key=self._levels.__getitem__, reverse=True)
        if not inputs or need not in (1, len(inputs)):
            return self._count(need, inputs)
        operation = OR if need == 1 else AND
        while len(inputs) > _FOLDED:
            pairs = zip(inputs[::2], inputs[1::2], strict=False)
            inputs = [self._add(operation, *pair) for pair in pairs] + inputs[len(inputs) & ~1 :]
        result = inputs[0]
        for each in inputs[1:]:
            result = self._add(operation, result, each)
        return result

    def _count(self, need: int, inputs: list[int]) -> int:
        check_memory(400 * need * (len(inputs) - need))
        reached = [1] + [0] * need  # whether so many of the inputs so far are up
        for done, each in enumerate(inputs, 1):
            check_clock()
            for count in range(min(done, need), max(0, need - len(inputs) + done - 1), -1):
                with_it = self._add(AND, each, reached[count - 1])
                reached[count] = self._add(OR, reached[count], with_it)
        return reached[need]

    def nodes(self) -> Nodes:
        """The diagram, once the table's program has ended."""
        last = np.array([len(self.table.registers) - 1], dtype=np.int32)
        level, low, high, roots = self.table.harvest(last)
        return Nodes(self._order[level], low, high, int(roots[0]))
