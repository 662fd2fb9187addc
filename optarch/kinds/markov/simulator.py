"""A `markov` block: walks along the transitions as they are written."""

from collections.abc import Sequence

from optarch.kinds.markov.block import Markov
from optarch.simulation.trial import Sampler, Setup
from optarch.simulation.walks import Rules


def sampler(block: Markov, row: Sequence[int], setup: Setup) -> Sampler:
    spec = block.spec
    names, *columns = spec.transitions
    numbers = {name: number for number, name in enumerate(dict.fromkeys([spec.first, *names]))}
    moves = [
        (numbers[names[source]], numbers[names[target]], rate)
        for source, target, rate in zip(*columns, strict=True)
        if source != target
    ]
    return Rules(moves, spec.down_among(numbers)).sampler(setup)
