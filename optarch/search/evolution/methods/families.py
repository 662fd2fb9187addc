"""Families of operators whose probabilities follow their success (SelfCGA, Aab et al.)."""

from collections.abc import Sequence
from typing import Literal, TypeAlias

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.search.evolution.run.run import Run

Adaptive: TypeAlias = Literal["adaptive"]
Mutation: TypeAlias = Literal["weak", "average", "strong"]

MUTATIONS = ("weak", "average", "strong")
CHANGES = np.array([1 / 3, 1, 3])
"""The mean changes a genome under each of `MUTATIONS`."""


class Family:
    """Operators of one sort, all equally likely at first, unless a `setting` names just one."""

    def __init__(self, operators: Sequence[str], setting: str, generations: int) -> None:
        self.operators, self.adapts = operators, setting not in operators
        self.chances = [
            1 / len(operators) if self.adapts else float(each == setting) for each in operators
        ]
        self._gain = 2 / max(generations, 1)

    def draw(self, rng: np.random.Generator, count: int) -> Ints:
        """The operator of each of so many children."""
        if not self.adapts:
            return np.full(count, self.chances.index(1))
        return np.cumsum(self.chances[:-1]).searchsorted(rng.random(count), "right")

    def reward(self, drawn: Ints, fitness: Floats) -> None:
        """Favour the operator whose children had the best mean fitness.

        Of z operators over G generations, it gains 2/G, every one loses 2/(zG), none falls under
        0.3/z, and the family is renormalised.
        """
        if not self.adapts:
            return
        z = len(self.operators)
        uses, sums = np.bincount(drawn).tolist(), np.bincount(drawn, fitness).tolist()
        winner = max((i for i, used in enumerate(uses) if used), key=lambda i: sums[i] / uses[i])
        moved = [
            max(chance + self._gain * ((i == winner) - 1 / z), 0.3 / z)
            for i, chance in enumerate(self.chances)
        ]
        total = sum(moved)
        self.chances = [chance / total for chance in moved]


def publish(run: Run, **families: Family) -> None:
    """Put the probabilities in force into the run's history."""
    run.operators = {
        name: dict(zip(family.operators, family.chances, strict=True))
        for name, family in families.items()
        if family.adapts
    }
