"""Random safety blocks, tested often enough for the standard's equations. All invented."""


def sample(rng):
    def channel():
        rate = rng.choice([0, 2e-7, 1e-6, 3e-6])
        prices = {"cost": rng.randint(1, 30), "load": rng.choice([0, 0.1, 0.5])}
        return {"failure_rate": rate, "mttr": rng.choice([4, 24])} | prices | maybe(owned=[1])

    def maybe(**keys):
        return {key: rng.choice(values) for key, values in keys.items() if rng.random() < 0.5}

    block = {"kind": "safety", "count": rng.choice(["0..3", "1..4", [1, 3]]), "proof_test": 4380}
    block |= maybe(
        need=[0, 2, "majority", "all", ["load", 0.5]],
        diagnosed=[0.6, 0.99, 1],
        common_cause=[0.02, 0.1, 1],
        common_cause_diagnosed=[0, 0.05],
    )
    if rng.random() < 0.5:
        return block | channel()
    parts = [channel() | {"name": n} | maybe(diagnosed=[0, 0.9], proof_test=[730]) for n in "ab"]
    return block | {"parts": parts}
