"""Random software blocks that use every key. All invented."""

from tests.kinds.pool.samples import maybe, unit


def sample(rng):
    versions = [unit(rng) | {"name": f"v{i}"} for i in range(rng.randint(3, 4))]
    block = {"kind": "software", "versions": versions}
    block |= {"voter": unit(rng), "acceptance_test": unit(rng)}
    return block | maybe(
        rng,
        schemes=[["single", "nvp", "majority", "rb"], ["majority", "rb"]],
        count=["1..3", [1, 3], [2, 4]],
        common_fault=[1e-6, 0.01],
    )
