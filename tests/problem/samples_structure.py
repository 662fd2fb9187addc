"""Random structures at the top of a problem."""

from tests.kinds.network.samples import gates, links


def decorate(rng, document):
    names = list(document["blocks"])
    form = links(rng, names) if rng.random() < 0.4 else gates(rng, names, rng.choice([0, 0, 0.3]))
    return document | form
