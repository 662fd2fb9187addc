"""Comparing optarch with the literal reference."""

import pytest

import optarch
from tests import reference
from tests.kinds.samples import MEASURES, load_quietly, problem_of

SMALLEST = 1e-300
RANGES_OF_NINES = ((0.01, 1), (0.3, 6), (8, 14), (30, 100))


def assert_chance(found, measure, up):
    """Both a probability and its complement are right to 1e-9 relative."""
    for name, expected in ((f"un{measure}", 1 - up), (measure, up)):
        assert found[name] == pytest.approx(float(expected), rel=1e-9, abs=SMALLEST * 1e-9), name


def assert_agrees(document, designs=None, at=None):
    """Check some designs, random ones by default, for every measure and resource."""
    problem = load_quietly(document)
    designs = designs or [problem.decode(genes) for genes in problem.sample(4)]
    result = optarch.evaluate(problem, designs, at=None if at is None else [at])
    for design, found in zip(designs, result.designs, strict=True):
        for name, total in reference.totals(document, design).items():
            assert found.metrics[name] == pytest.approx(float(total), rel=1e-12)
        for measure in MEASURES:
            assert_chance(found.metrics, measure, reference.system(document, design, measure))
            if at is not None:
                point = {name: values[0] for name, values in found.curves.items()}
                assert_chance(point, measure, reference.system(document, design, measure, at))
    return result.designs


def assert_design_agrees(block, design, at=None):
    """Check one design of one block, and give its metrics."""
    return assert_agrees(problem_of(block), [{"base": {"rack": 1}, "b0": design}], at)[0].metrics


def refusal(block, design=None, **keys):
    """The message with which a block, or else a design of it, is refused."""
    with pytest.raises(optarch.InputError) as raised:  # noqa: PT012 - either step may refuse
        problem = load_quietly(problem_of(block, **keys))
        if design is not None:
            optarch.evaluate(problem, {"b0": design})
    return str(raised.value)
