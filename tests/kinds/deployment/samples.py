"""Small random deployments, which use every key."""

import random
import warnings

import optarch
from optarch.blocks.base import Site
from optarch.kinds.deployment.block import Deployment
from optarch.kinds.deployment.families import families
from optarch.kinds.deployment.keys import DeploymentSpec
from optarch.kinds.deployment.layout import Layout
from optarch.specs.base import Reading

RESOURCES = ("cost", "load")


def failure_data(rng, plain):
    """Keys that serve both reliability and availability; sometimes none."""
    draw = rng.random()
    if draw < 0.15:
        return {}
    if plain and draw < 0.55:
        return {"failure_probability": 10 ** -rng.uniform(0.7, 4)}
    return {"mtbf": 10 ** rng.uniform(2.7, 5), "mttr": rng.uniform(1, 30)}


def places(rng, plain):
    def place(within=None, **keys):
        keys |= {"in": within} if within else {}
        keys |= {"owned": 1} if rng.random() < 0.1 else {}
        keys |= {"room": {"load": rng.randint(3, 8)}} if rng.random() < 0.5 else {}
        return {"cost": rng.randint(0, 30), **failure_data(rng, plain), **keys}

    shape = rng.randrange(6)
    if shape == 0:
        return {"host": place(copies=rng.randint(1, 4))}
    if shape == 1:
        return {"zone": place(copies=2), "host": place("zone", copies=2)}
    if shape == 2:
        return {"host": place(copies=2), "big": place(copies=rng.randint(1, 2))}
    if shape == 3:
        host = place(copies=2, needs=rng.choice(["a or b", "a and b", "a", "atleast(1, a, b)"]))
        big = rng.choice([place("b"), place(needs="b")])
        return {"a": place(), "b": place(), "host": host, "big": big}
    if shape == 4:
        host = place("zone", copies=rng.randint(1, 2), needs="switch")
        return {"zone": place(copies=2), "switch": place("zone"), "host": host}
    return {"site": place(), "zone": place("site", copies=2), "host": place("zone")}


def service(rng, names, plain, most):
    def unit(**keys):
        if rng.random() < 0.35:
            keys["common"] = {"cost": rng.randint(0, 20), **failure_data(rng, plain)}
        keys |= {"owned": 1} if rng.random() < 0.1 else {}
        spend = {"cost": rng.randint(0, 12), "load": rng.randint(0, 3)}
        return spend | failure_data(rng, plain) | keys

    keys = {"count": rng.choice([f"1..{most}", f"1..{most}", f"0..{most}", [1, most]])}
    keys["need"] = rng.choice([1, 1, 1, 1, 1, "majority", "majority", "all", 2, 0])
    capacity = rng.choice([1, 1, 1.5, 2]) if isinstance(keys["need"], int) else 1
    if rng.random() < 0.3:
        other = unit(name="y", count=rng.choice(["0..1", "0..2"]))
        keys |= {"parts": [unit(name="x", capacity=capacity), other], "mix": rng.random() < 0.7}
    else:
        keys |= unit(capacity=capacity)
    if rng.random() < 0.3:
        keys["runs_on"] = list(dict.fromkeys(["host", rng.choice(names)]))
    if rng.random() < 0.5:
        keys["per_place"] = rng.choice([1, 1, 2, {rng.choice(names): 1}, {names[0]: 2, "host": 1}])
    return keys


def any_deployment(rng, plain=True, negation=False, most=3):
    """A raw block. It may have thousands of options, or none."""
    block = {"kind": "deployment", "places": places(rng, plain)}
    names = ["s", "t", "u"][: rng.randint(1, 3)]
    block["services"] = {
        name: service(rng, list(block["places"]), plain, rng.randint(2, most)) for name in names
    }
    tests = {
        2: ["s or t", "s and t", *["s or not t"] * negation],
        3: ["s and (t or u)", "atleast(2, s, t, u)", "(s or t) and (s or u)"],
    }
    if len(names) > 1 and rng.random() < 0.4:
        block["works"] = rng.choice(tests[len(names)])
    if negation and "a" in block["places"] and rng.random() < 0.5:
        block["places"]["host"]["needs"] = "a or not b"
    return block


def sample(rng, most_options=300, **keys):
    """A raw block with one option at least."""
    while True:
        block, count = any_deployment(rng, **{"plain": rng.random() < 0.6, **keys}), 0
        spec = DeploymentSpec.model_validate(block, context=Reading(resources=RESOURCES))
        for batch in families(Layout(spec, RESOURCES)):
            if (count := count + len(batch)) > most_options:
                break
        if 1 <= count <= most_options:
            return block


def cloud(zones, hosts, services):
    """Invented services on hosts in zones. Every third needs a majority."""
    rng, made = random.Random(0), {}
    for number in range(services):
        counts = {"count": "1..3"} if number % 3 else {"count": [1, 3], "need": "majority"}
        figures = {"failure_probability": rng.choice([1e-4, 5e-4, 2e-3]), "per_place": 1}
        made[f"s{number}"] = (
            counts | figures | {"load": rng.randint(2, 5), "cost": rng.randint(10, 35)}
        )
    host = {"copies": hosts, "in": "zone", "room": {"load": 8}, "failure_probability": 2e-3}
    zone = {"copies": zones, "failure_probability": 5e-4, "cost": 40}
    places = {"zone": zone, "host": host | {"cost": 100}}
    return {"kind": "deployment", "places": places, "services": made}


def block_of(raw, measures=()):
    reading = Reading(resources=RESOURCES)
    site = Site(RESOURCES, measures, False, reading, ("blocks", "d"))
    return Deployment(DeploymentSpec.model_validate(raw, context=reading), site)


def problem_of(blocks, **keys):
    document = {"resources": list(RESOURCES), "mission_time": 100, "blocks": blocks}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", optarch.InputWarning)
        return optarch.load(document | {"objectives": ["min unavailability", "min cost"]} | keys)
