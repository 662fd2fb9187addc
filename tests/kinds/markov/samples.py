"""Random chains by rules. All invented."""


def sample(rng):
    units, rate = rng.randint(1, 3), rng.choice([1e-4, 1e-3, 1e-2])
    block = {
        "kind": "markov",
        "state": {"up": units, "stopped": 0},
        "rules": [
            {"when": "not stopped", "rate": f"up * {rate} /h", "then": {"up": "up - 1"}},
            {"when": "up > 1", "rate": rate / 10, "then": {"up": "up - 1", "stopped": 1}},
            {"when": "stopped", "rate": rng.choice([0.1, 2]), "then": {"stopped": 0}},
            {"when": f"up < {units}", "rate": 0.05, "then": {"up": "up + 1"}},
        ],
        "down": "up == 0 or stopped",
        "cost": rng.randint(1, 30),
        "load": 0.1,
    }
    if rng.random() < 0.5:
        block |= {"decide": {"spares": "0..2"}, "cost": "= 4 + 7 * spares"}
        block["state"]["up"] = f"{units} + spares"
        block["rules"][3]["when"] = f"up < {units} + spares"
    return block
