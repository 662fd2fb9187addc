"""A `choice` fails as the option that the design takes."""

from collections.abc import Sequence

from optarch.kinds.choice.block import Choice
from optarch.simulation.trial import Sampler, Setup


def sampler(block: Choice, row: Sequence[int], setup: Setup) -> Sampler:
    member, own = block.taken(row)
    return setup.build(member.block, own, setup)
