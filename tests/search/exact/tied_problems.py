"""Seeded problems with tied blocks, small enough for brute force."""

import random
import warnings

import optarch

RESOURCES = ["cost", "load", "power"]


class Maker:
    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.load_step = rng.choice([1, 1, 0.1, 0.137, 1 / 3])
        self.cost_step = rng.choice([1, 1, 0.01, 1 / 7])
        self.rates = rng.choice([1e-9, 1e-5, 1e-4, 3e-3])
        self.powered = rng.random() < 0.4

    def unit(self, name, **more):
        rng = self.rng
        rate = 0 if rng.random() < 0.05 else self.rates * rng.choice([0.3, 1, 1, 2, 5])
        cost = self.cost_step * rng.choice([0, *range(1, 30)])
        unit = {"failure_rate": rate, "mttr": rng.choice([1, 8, 50]), "cost": cost}
        return unit | more | ({"name": name} if name else {})

    def carrier_unit(self, name, key, reads):
        rng = self.rng
        unit = self.unit(name, count=rng.choice(["0..2", "0..3", "0..4", "1..3", [0, 2, 5]]))
        unit[key] = self.load_step * rng.choice([4, 6, 7, 10, 15.5, 25])
        if self.powered and (reads != "power" or rng.random() < 0.3):
            unit["power"] = self.load_step * rng.randint(0, 3)
        if rng.random() < 0.08:
            unit["load"] = self.load_step * rng.randint(1, 2)
        if rng.random() < 0.1:
            unit["cost"] = f"= {unit['cost']} if count < 3 else {unit['cost'] / 2}"
        return unit | ({"owned": rng.randint(1, 2)} if rng.random() < 0.15 else {})

    def demand(self, reads):
        return self.rng.choice([reads] * 5 + [[reads, 2], ["load", "power"], 12 * self.load_step])

    def multiprocessor(self, reads, types):
        rng, shares = self.rng, self.rng.choice([[0], [0.1, 0.2, 0.3], [0, 0.1, 0.5, 0.9]])
        processors = [
            self.carrier_unit(f"cpu{i}", "speed", reads)
            | {"bus_share": rng.choice(shares), "need": int(rng.random() < 0.1)}
            for i in range(types)
        ]
        links = {
            key: self.unit(
                key, count=rng.choice(["1..2", "1..3", 2]), need=rng.choice([1, 1, 1, 0])
            )
            for key in ["buses", "memory"][: rng.randint(1, 2)]
        }
        block = {"kind": "multiprocessor", "processors": processors, "demand": self.demand(reads)}
        return block | links

    def pool(self, reads, types):
        rng = self.rng
        parts = [self.carrier_unit(f"p{i}", "capacity", reads) for i in range(types)]
        pool = {"parts": parts, "count": rng.choice(["0..12", "1..5", [3, 4, 6, 7]])}
        more = [{}, {}, {"common_cause": 0.1}, {"coverage": 0.99}, {"failover": 0.5}]
        return pool | {"need": self.demand(reads)} | rng.choice(more)

    def carrier(self, reads, types):
        rng = self.rng
        if rng.random() < 0.12:
            others = [self.task(), self.carrier(rng.choice(RESOURCES[1:]), 2)]
            return {
                "kind": "choice",
                "options": {"a": self.carrier(reads, 2), "b": rng.choice(others)},
            }
        return rng.choice([self.multiprocessor, self.multiprocessor, self.pool])(reads, types)

    def user(self, name):
        load, power = (self.load_step * self.rng.randint(0, most) for most in (8, 2))
        return self.unit(name, load=load, power=power)

    def task(self):
        rng = self.rng
        if rng.random() < 0.15:
            blocks = {name: self.user(None) | {"count": "1..2"} for name in "abc"}
            return {"kind": "network", "blocks": blocks, "paths": [["a", "b"], ["c"]]}
        judge = rng.choice(["voter", "acceptance_test"])
        versions = [self.user(f"v{i}") for i in range(rng.randint(2, 3))]
        return {"kind": "software", "versions": versions, judge: self.user(None)}

    def system(self):
        rng = self.rng
        blocks = {f"task{i}": self.task() for i in range(rng.randint(1, 3))}
        blocks["computer"] = self.carrier("load", rng.randint(2, 4))
        if rng.random() < 0.35:
            blocks["supply"] = self.carrier(rng.choice(["power", "power", "load"]), 2)
        return {"resources": RESOURCES, "mission_time": 50, "blocks": blocks}

    def goals(self, metrics, losses):
        """Objectives, and limits that some design which works meets exactly."""
        rng, loss = self.rng, self.rng.choice(losses)
        first = rng.choice([[loss], [loss, "cost"], ["cost"], ["cost", loss]] * 3 + [RESOURCES])
        objectives = [f"min {name}" for name in first]
        objectives += rng.choice([[]] * 8 + [["min power"], ["max load"], [f"min {losses[0]}"]])
        works = [i for i, value in enumerate(metrics["unavailability"]) if value < 1] or [0]
        sides = [f"{loss} <=" if first[0] == "cost" else "cost <="] * (rng.random() < 0.85)
        extra = ["power <=", "load <=", "load >=", "cost <=", *(f"{each} <=" for each in losses)]
        sides += rng.sample(extra, rng.choice([0, 0, 0, 1, 2]))
        design = rng.choice(works)
        limits = [f"{side} {float(metrics[side.split()[0]][design])!r}" for side in sides]
        return list(dict.fromkeys(objectives)), [each for each in limits if "inf" not in each]


def tied_problem(seed, most_designs=30_000):
    """A problem with one or two tied blocks."""
    maker = Maker(seed)
    losses = ["unavailability", "unreliability", *["failure_rate"] * (seed % 5 == 0)]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", optarch.InputWarning)
        while True:
            try:
                every = optarch.load(maker.system(), objectives=[f"min {each}" for each in losses])
            except optarch.InputError as error:
                if "no design fits" not in str(error):
                    raise
            else:
                if every.system.option_count <= most_designs:
                    break
        objectives, limits = maker.goals(every.evaluate(every.sample(30, seed)), losses)
        return optarch.load(every, objectives=objectives, constraints=limits)
