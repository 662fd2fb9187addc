"""How many defects a program holds, and the failure rate that they give."""

import math

MYERS_DENSITY = 0.001
"""Defects an instruction in a program of medium size, after Myers as quoted by Novikov."""


def lipaev(branches: float) -> float:
    """0.012 defects for each transfer of control, after Lipaev as quoted by Novikov."""
    return 0.012 * branches


def halstead(length: float, vocabulary: float) -> float:
    """Halstead's volume over 3000, as quoted by Novikov.

    `length` counts every use of an operator or operand, and `vocabulary` the distinct ones.
    """
    return length * math.log2(vocabulary) / 3000


def musa_step(initial_mtbf: float, defects: float) -> float:
    """What one defect adds to the failure rate by Musa's law: 1 / (N T0)."""
    return 1 / (defects * initial_mtbf)


def musa_rate(initial_mtbf: float, defects: float, test_time: float, compression: float) -> float:
    """The failure rate after testing by Musa's law: e^(-K t / (N T0)) / T0."""
    return math.exp(-compression * test_time * musa_step(initial_mtbf, defects)) / initial_mtbf
