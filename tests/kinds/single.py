"""A problem of one block, for the tests of each kind."""

import numpy as np
import pytest

import optarch
from optarch.measures.probabilities import Availability


def problem_of(block, measures=("availability",), **top):
    objectives = [f"max {measure}" for measure in measures]
    return optarch.load({"blocks": {"it": block}, "objectives": objectives, **top})


def figures(block, measures=("availability",), design=None, **top):
    """The block's metrics and details in a result."""
    result = optarch.evaluate(problem_of(block, measures, **top), {"it": design or {}})
    return result.designs[0].blocks["it"]


def down_at(block, time):
    """1 - A(time) of the block's first option."""
    built = problem_of(block).system.members[0].block
    log_loss = built.log_loss(built.options()[:1], Availability(time), np.zeros((1, 1)))
    return -np.expm1(-log_loss[0])


def refusal(block, measures=("availability",), **top):
    with pytest.raises(optarch.InputError) as caught:
        figures(block, measures, **top)
    return str(caught.value)


def near(expected, relative=1e-9):
    return pytest.approx(expected, rel=relative, abs=0)
