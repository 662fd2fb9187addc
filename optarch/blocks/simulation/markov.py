"""A `markov` block: walks along the transitions as they are written."""

from collections.abc import Sequence

from optarch.blocks.markov import Markov
from optarch.blocks.simulation.trial import Sampler, Setup
from optarch.blocks.simulation.walks import Rules


def sampler(block: Markov, row: Sequence[int], setup: Setup) -> Sampler:
    names, *columns = block.spec.transitions
    numbers = {name: number for number, name in enumerate(block.states)}  # from the start on
    moves = [
        (numbers[names[source]], numbers[names[target]], rate)
        for source, target, rate in zip(*columns, strict=True)
        if rate and source != target and names[source] in numbers
    ]
    return Rules(moves, block.spec.down_among(block.states)).sampler(setup)
