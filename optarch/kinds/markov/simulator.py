"""A `markov` block: random walks along its transitions."""

from collections.abc import Sequence

from optarch.kinds.markov.block import Markov
from optarch.simulation.trial import Sampler, Setup
from optarch.simulation.walks import Rules


def sampler(block: Markov, row: Sequence[int], setup: Setup) -> Sampler:
    chain = block.model.chain
    moves = zip(chain.sources.tolist(), chain.targets.tolist(), chain.rates.tolist(), strict=True)
    return Rules(list(moves), block.model.down).sampler(setup)
