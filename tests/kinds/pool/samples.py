"""Random pools that use every key. All invented."""


def maybe(rng, **keys):
    return {key: rng.choice(values) for key, values in keys.items() if rng.random() < 0.4}


def unit(rng, laws=("rate", "rate", "rate", "plain", "weibull", "lognormal", "gamma", "program")):
    life, law = round(10 ** rng.uniform(2, 4.5)), rng.choice(laws)
    module = {"size": 999, "run_length": 100, "calls": 1e4 / life}
    data = {
        "rate": {"mtbf": life},
        "plain": {"failure_probability": 50 / life},
        "weibull": {"weibull": {"shape": rng.choice([0.7, 2.5]), "scale": life}},
        "lognormal": {"lognormal": {"median": life, "sigma": rng.choice([0.6, 1.2])}},
        "gamma": {"gamma": {"shape": rng.choice([0.8, 3]), "scale": life}},
        "program": {"program": {"modules": {"main": module}, "exposure": 1e-3}},
    }[law]
    if law in ("weibull", "lognormal", "gamma"):
        data |= maybe(rng, age=[5, life // 2])
    if law != "plain":
        data["mttr"] = rng.choice([2, 10, 40])
    prices = {"cost": rng.randint(1, 30), "load": rng.choice([0, 0.1, 0.5])}
    return data | prices | maybe(rng, owned=[1, 2])


def sample(rng):
    block = {"count": rng.choice(["0..4", "1..5", "2..4", [1, 3, 5], [0, 2, 3]])}
    block |= maybe(rng, common_cause=[0.02, 0.3, 1], coverage=[0, 0.6, 0.95, 0.9999])
    block |= maybe(rng, need=[0, 2, 3, "majority", "all", "load", ["load", 0.5]])
    if rng.random() < 0.3:
        units = [unit(rng, ["rate", "program"]) for _ in range(rng.randint(1, 2))]
        block |= {"mix": False, "dormancy": rng.choice([0, 0.2, 1])} | maybe(rng, crews=[1, 2])
    else:
        units = [unit(rng) for _ in range(rng.randint(1, 4))]
        if block.get("need") not in ("majority", "all") and rng.random() < 0.5:
            units = [each | {"capacity": rng.choice([0.5, 1, 2, 3])} for each in units]
    if "mttr" in units[0]:
        block |= maybe(rng, failover=[0.01, 1, 30])
        block |= maybe(rng, recovery=[0, 0.5, 100]) if "coverage" in block else {}
    if len(units) == 1:
        return block | units[0]
    for index, each in enumerate(units):
        each |= {"name": f"p{index}"} | maybe(rng, count=["0..2", [0, 1, 3]] if index else ["0..5"])
    return block | {"parts": units}
