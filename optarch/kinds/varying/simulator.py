"""A block with formulas fails as the variant that the design and the scenario pick."""

from collections.abc import Sequence
from typing import Any

from optarch.blocks.base import Block
from optarch.simulation.trial import Sampler, Setup


def sampler(block: Block[Any], row: Sequence[int], setup: Setup) -> Sampler:
    return setup.build(*block.pick(row, setup.measure.scenario), setup)
