"""Seeded random problems that mix every kind, measure and form of goal. All invented."""

import math
import random
import warnings
from importlib import import_module
from pathlib import Path

import optarch
from optarch.kinds.registry import kind_names
from tests.kinds.samples import Sampler

TESTS = Path(__file__).parent.parent
MOST_DESIGNS = 4000


def _modules(pattern):
    paths = sorted(path.relative_to(TESTS.parent) for path in TESTS.glob(pattern))
    return [import_module(".".join(path.with_suffix("").parts)) for path in paths]


SAMPLES = {
    module.__name__.split(".")[2]: module.sample for module in _modules("kinds/*/samples.py")
}
DECORATORS = [module.decorate for module in _modules("problem/samples_*.py")]
KINDS = [kind for kind in kind_names() if kind in SAMPLES or hasattr(Sampler, kind)]

AIMS = ["max reliability", "min unreliability", "min unavailability", "max efficiency", "min cost"]
RARE_AIMS = ["min load", "max load", "min reliability", "min failure_rate", "max faults_tolerated"]
SIDES = ["cost <=", "load <=", "unreliability <=", "unavailability <=", "efficiency >="]
RARE_SIDES = ["cost >=", "load >=", "unreliability >=", "mtbf >=", "faults_tolerated >="]


def block(rng, kind=None, depth=0):
    """A block of any kind. Any kind may stand in a choice or a network."""
    kind = kind or rng.choice([*KINDS, "pool", "pool", "pool", "network"])
    if kind in SAMPLES and (rng.random() < 0.6 or not hasattr(Sampler, kind)):
        return SAMPLES[kind](rng)
    nines = rng.choice([(0.2, 1.5), (0.3, 4), (5, 12)])
    sampler = Sampler(rng.random(), nines, extremes=rng.random() < 0.15)
    if not depth:
        sampler.block = lambda _: block(rng, rng.choice(["pool", None]), depth + 1)
    return getattr(sampler, "standby" if kind == "pool" and rng.random() < 0.2 else kind)()


def _document(rng):
    blocks = {f"b{index}": block(rng) for index in range(rng.choice([1, 2, 2, 3, 3, 4]))}
    return {"resources": ["cost", "load"], "mission_time": 100, "blocks": blocks}


def _pick(rng, usual, rare, count):
    return rng.sample(usual + (rare if rng.random() < 0.35 else []), count)


def _attempt(rng):
    document = _document(rng)
    aims = _pick(rng, AIMS, RARE_AIMS, rng.choice([1, 1, 2, 2, 3]))
    sides = _pick(rng, SIDES, RARE_SIDES, rng.choice([0, 1, 1, 2]))
    plain = optarch.load(document | {"objectives": aims + [f"min {s.split()[0]}" for s in sides]})
    if plain.system.option_count > MOST_DESIGNS:
        return None
    # Each limit is one that some design meets exactly, though not always the same design.
    metrics, limits = plain.evaluate(plain.sample(8, rng.randrange(2**30))), []
    for side in sides:
        value = float(metrics[side.split()[0]][rng.choice([0, 0, rng.randrange(8)])])
        limits += [f"{side} {value!r}"] if math.isfinite(value) else []
    document |= {"objectives": aims, "constraints": limits}
    for decorate in DECORATORS:
        document = decorate(rng, document) if rng.random() < 0.35 else document
    problem = optarch.load(document)
    if problem.system.option_count > MOST_DESIGNS:
        return None
    problem.row_values(problem.system.options())
    return document, problem


def random_problem(seed):
    """A document and its problem. Draws whose mix has no model are refused, and drawn again."""
    rng = random.Random(seed)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", optarch.InputWarning)
        for _ in range(500):
            try:
                if found := _attempt(rng):
                    return found
            except optarch.InputError:
                continue
    raise AssertionError("no draw was accepted")
