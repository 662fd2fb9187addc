"""Random multiprocessors that use every key. All invented."""

from tests.kinds.pool.samples import maybe, unit

LAWS = ["rate", "rate", "rate", "rate", "plain", "weibull"]


def sample(rng):
    def link(name):
        count = rng.choice(["1..2", "0..2", [1, 3], 2])
        return unit(rng, LAWS) | {"name": name, "count": count} | maybe(rng, need=[0, 1, 2])

    processors = [
        unit(rng, LAWS)
        | {"name": f"cpu{i}", "count": rng.choice(["0..2", "1..3", [0, 2, 3]])}
        | {"speed": rng.choice([0.3, 0.5, 1, 2])}
        | maybe(rng, bus_share=[0.1, 0.3, 0.8])
        | maybe(rng, need=[0, 0, 1])
        for i in range(rng.randint(1, 3))
    ]
    block = {"kind": "multiprocessor", "processors": processors, "buses": link("bus")}
    demand = rng.choice([{}, *({"demand": each} for each in (0, 1, "load", "load", ["load", 0.5]))])
    return block | demand | maybe(rng, memory=[link("ram")])
