"""Random metrics and rules for a plain problem, some of them not monotone."""

import math

import optarch

METRICS = [
    "cost + {price} * unavailability",
    "cost + 2 * load + {price} * (1 - reliability)",
    "(cost + 1) / (availability + 0.01)",
    "max(cost, {cost}) + {price} * unreliability * (1 + load)",
    "ceil(cost / 5) - log(availability + 1e-9)",
    "sqrt(cost * load) + ({price} if unavailability > {down} else 0)",
    "abs(cost - {cost}) + {price} * unavailability",
    "(unavailability - {down})^2 + 1e-9 * cost",
    "cost * (reliability - 0.9)",
    "{a}.count + 2 * {b}.count + {price} * unreliability",
    "{a}.cost * {b}.count + {price} * {b}.unavailability",
    "cost + {price} * failure_rate",
    "cost - 3 * min(faults_tolerated, 5)",
    "cost + {price} / (1 + mttf / 1000 h)",
]
RULES = [
    "{a}.count <= 2",
    "{a}.count + {b}.count <= 4",
    "{a}.count != {b}.count",
    "{a}.count == {b}.count",
    "{a}.count < 2 or {b}.cost > {cost} / 3",
    "not ({a}.count > 1 and {b}.count > 1)",
    "atleast(2, {a}.count > 1, {b}.count > 1, cost < {cost})",
    "{a}.cost <= 0.6 * cost",
    "{a}.unavailability <= 0.7 * unavailability",
    "{b}.availability >= 0.9",
    "{cost} / 2 <= cost + load < 2 * {cost}",
    "availability >= 1 - {down} or cost < {cost}",
    "{a}.count == 0 or {a}.cost / {a}.count <= {cost}",
    "m <= {m}",
    "m > {m}",
]


def decorate(rng, document):
    names = list(document["blocks"])
    probe = {key: value for key, value in document.items() if key != "constraints"}
    probe["objectives"] = ["min cost", "min unavailability"]

    def typical(metric, **more):
        problem = optarch.load(probe | more)
        value = float(problem.evaluate(problem.sample(1, rng.randrange(2**30)))[metric][0])
        return value if math.isfinite(value) else 1.0

    cost, down = typical("cost") + 1, typical("unavailability")
    words = {"a": rng.choice(names), "b": rng.choice(names), "cost": cost, "down": down}
    words["price"] = f"{cost / max(down, 1e-12) * rng.choice([0.1, 1, 10]):.3g}"
    metrics = {**document.get("metrics", {}), "m": rng.choice(METRICS).format(**words)}
    words["m"] = typical("m", metrics=metrics)
    rules = [rule.format(**words) for rule in rng.sample(RULES, rng.choice([0, 1, 1, 2]))]
    aims = list(document["objectives"])[: rng.choice([0, 1, 1, 2])]
    if not aims or rng.random() < 0.7:
        aims.insert(rng.randint(0, len(aims)), "min m" if rng.random() < 0.85 else "max m")
    constraints = [*document.get("constraints", []), *rules]
    return document | {"metrics": metrics, "objectives": aims, "constraints": constraints}
