"""Seeded problems small enough for brute force, rich in ties, free parts and perfect parts."""

import random
import warnings

import optarch

RESOURCES = ["cost", "weight", "load"]


class Maker:
    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.step = rng.choice([1, 1, 0.1, 0.01, 0.137, 1 / 3])
        self.timed = rng.random() < 0.4
        self.tiny = rng.choice([1, 1, 1, 1e-7])
        self.coupled = rng.random() < 0.35

    def unit(self, name=None, **more):
        rng = self.rng
        unit = {key: self.step * rng.choice([0, 1, 2, 2, 3, 5, 8]) for key in RESOURCES}
        if self.timed:
            rate = self.tiny * rng.choice([0, 1e-4, 1e-3, 1e-3, 4e-3, 1e-2])
            unit |= {"failure_rate": rate, "mttr": rng.choice([1, 5, 50])}
        else:
            chance = self.tiny * rng.choice([0, 0.01, 0.1, 0.1, 0.2, 0.35])
            unit["failure_probability"] = 1 if rng.random() < 0.02 else chance
        return unit | more | ({"name": name} if name else {})

    def demand(self):
        rng = self.rng
        return rng.choice(["load", "load", ["load", self.step], ["load", "weight"], "weight"])

    def pool(self, most=4):
        rng = self.rng
        parts = [self.unit(f"p{i}") for i in range(rng.randint(1, 3))]
        pool = {"parts": parts, "count": f"{rng.choice([0, 1, 1, 1, 2])}..{rng.randint(2, most)}"}
        style = rng.random()
        if self.coupled and style < 0.4:
            pool["need"] = self.demand()
            for part in parts:
                part["capacity"] = self.step * rng.choice([8, 15, 30])
        elif style < 0.6:
            pool["need"] = rng.choice([1, 2, 2.5])
            for part in parts:
                part["capacity"] = rng.choice([1, 1, 1.5, 2])
        if rng.random() < 0.25:
            pool["common_cause"] = rng.choice([0.05, 0.5])
        if rng.random() < 0.2 and len(parts) > 1:
            parts[0]["count"] = rng.choice(["0..1", "1..2"])
        return pool | {"mix": rng.random() < 0.8}

    def software(self, most=3):
        return {
            "kind": "software",
            "versions": [self.unit(f"v{i}") for i in range(self.rng.randint(2, most))],
            "voter": self.unit(),
            "acceptance_test": self.unit(),
            "schemes": ["single", *self.rng.sample(["nvp", "majority", "rb"], 2)],
        }

    def multiprocessor(self):
        rng = self.rng
        processors = [
            self.unit(
                f"cpu{i}",
                count="0..2",
                need=rng.choice([0, 0, 1]),
                speed=self.step * rng.choice([8, 20]),
                bus_share=rng.choice([0, 0.3]),
            )
            for i in range(2)
        ]
        block = {"kind": "multiprocessor", "processors": processors}
        block["buses"] = self.unit("bus", count="1..2")
        return block | ({"demand": self.demand()} if self.coupled else {})

    def layered(self):
        rng, names = self.rng, ["a", "b", "c"]
        components = {
            name: self.software(2)
            | {
                "level": rng.randint(1, 2),
                "use_probability": rng.choice([1, 0.5]),
                "use_time": rng.choice([1, 10, 100]),
                "access_time": 1,
                "analysis_time": rng.choice([0, 3]),
                "fix_time": rng.choice([1, 30]),
                "propagates": {other: rng.choice([0, 0.4]) for other in names if other != name},
            }
            for name in names
        }
        return {"kind": "layered", "components": components}

    def network(self):
        rng = self.rng
        names = [f"n{i}" for i in range(rng.randint(2, 5))]
        paths = [rng.sample(names, rng.randint(1, min(3, len(names)))) for _ in range(3)]
        blocks = {n: self.pool(2) if rng.random() < 0.85 else self.choice() for n in names}
        return {"kind": "network", "blocks": blocks, "paths": paths}

    def choice(self):
        kinds = [self.pool, self.pool, self.software, self.multiprocessor, self.layered]
        return {"kind": "choice", "options": {name: self.rng.choice(kinds)() for name in "xy"}}

    def system(self):
        kinds = [self.software, self.multiprocessor, self.layered, self.choice]
        kinds += [self.pool] * 5 + [self.network] * 3
        blocks = {f"b{i}": self.rng.choice(kinds)() for i in range(self.rng.randint(1, 4))}
        return {"resources": RESOURCES, "mission_time": 30, "blocks": blocks}

    def objectives(self):
        usual = ["max reliability", "min unavailability", "min cost", "min weight"]
        if self.rng.random() < 0.15:
            usual += ["max load", "min reliability"]
        return self.rng.sample(usual, self.rng.choice([1, 1, 2, 2, 3]))

    def constraints(self, metrics):
        """Limits that some design meets exactly, though not always the same one."""
        rng, limits = self.rng, []
        sides = ["cost <=", "weight <=", "unreliability <=", "unavailability <=", "load >="]
        if rng.random() < 0.15:
            sides += ["cost >=", "unreliability >="]
        design = rng.randrange(len(metrics["cost"]))
        for side in rng.sample(sides, rng.choice([0, 1, 1, 2, 2, 3])):
            design = rng.randrange(len(metrics["cost"])) if rng.random() < 0.3 else design
            limits.append(f"{side} {float(metrics[side.split()[0]][design])!r}")
        return limits


def small_problem(seed, most_designs=20_000):
    """A problem, and the values of every one of its designs."""
    maker = Maker(seed)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", optarch.InputWarning)
        while True:
            both = optarch.load(maker.system(), objectives=["max reliability", "max availability"])
            if both.system.option_count <= most_designs:
                break
    limits = maker.constraints(both.evaluate(both.sample(20, seed)))
    problem = optarch.load(both, objectives=maker.objectives(), constraints=limits)
    return problem, problem.row_values(problem.system.options())
