"""The models written out literally, in 400-digit arithmetic, to check the fast code against.

It reads the same mappings as `optarch.load`, with bare numbers (hours), and imports nothing from
optarch. Every function gives a chance to be up; 1 minus it is exact enough at this precision.
"""

import math
from collections import defaultdict
from fractions import Fraction
from functools import cache
from itertools import accumulate, product
from operator import mul
from typing import NamedTuple

import mpmath

mp = mpmath.mp.clone()
mp.dps = 400
LEEWAY = Fraction(1, 10**9)


class Question(NamedTuple):
    """Reliability over `time`; or availability at `time`, in the long run if None."""

    measure: str
    time: float | None = None
    totals: dict | None = None


def exact(number):
    """The decimal that was written, not its nearest binary fraction."""
    return mp.mpf(str(number))


def unit_chance(unit, question, share=1):
    for key in ("reliability", "availability"):
        if key in unit:
            return exact(unit[key]) ** share
    if "failure_probability" in unit:
        return (1 - exact(unit["failure_probability"])) ** share
    rate = share * (
        exact(unit["failure_rate"]) if "failure_rate" in unit else 1 / exact(unit["mtbf"])
    )
    if question.measure == "reliability":
        return mp.exp(-rate * exact(question.time))
    repair = exact(unit["repair_rate"]) if "repair_rate" in unit else 1 / exact(unit["mttr"])
    fading = 0 if question.time is None else mp.exp(-(rate + repair) * exact(question.time))
    return (repair + rate * fading) / (rate + repair)


def working(count, chance):
    """The chance that 0, 1, ... `count` units work."""
    ways = accumulate(range(count), lambda last, j: last * (count - j) // (j + 1), initial=1)
    up, down = (list(accumulate([p] * count, mul, initial=mp.mpf(1))) for p in (chance, 1 - chance))
    return [mp.mpf(each) * up[j] * down[count - j] for j, each in enumerate(ways)]


def wanted(need, question):
    terms = need if isinstance(need, list) else [need]
    total = sum(question.totals[t] if isinstance(t, str) else Fraction(str(t)) for t in terms)
    return total * (1 - LEEWAY)


def pool(block, design, question):
    used = [part for part in block["parts"] if design.get(part["name"])]
    shared = sum(design.values()) > 1 and wanted(block.get("need", 1), question) > 0
    beta = exact(block.get("common_cause", 0)) if shared else 0
    levels = {Fraction(0): mp.mpf(1)}
    for part in used:
        chances = working(design[part["name"]], unit_chance(part, question, 1 - beta))
        capacity, after = Fraction(str(part.get("capacity", 1))), defaultdict(int)
        for (level, before), (j, chance) in product(levels.items(), enumerate(chances)):
            after[level + j * capacity] += before * chance
        levels = after
    need = wanted(block.get("need", 1), question)
    up = mp.fsum(chance for level, chance in levels.items() if level >= need)
    return up * max(unit_chance(part, question, beta) for part in used) if beta else up


def throughput(processors, counts, channels):
    """The direct sum over how many of each type are at or waiting for a channel."""
    shares = tuple(Fraction(str(each.get("bus_share", 0))) for each in processors)
    speeds = tuple(Fraction(str(each["speed"])) for each in processors)
    return _direct_sum(speeds, shares, tuple(counts), channels)


@cache
def _direct_sum(speeds, shares, counts, channels):
    if channels == 0:  # the limit of the sum: whoever needs a channel waits for ever
        return sum(v * j for v, j, s in zip(speeds, counts, shares, strict=True) if not s)
    total = carried = Fraction(0)
    for waiting in product(*(range(j + 1) for j in counts)):
        weight, rate = Fraction(1), Fraction(0)
        for j, n, s, v in zip(counts, waiting, shares, speeds, strict=True):
            weight *= math.comb(j, n) * (s / (1 - s)) ** n
            rate += v * (j - n) / (1 - s)
        for k in range(1, sum(waiting) + 1):
            weight *= Fraction(k, min(k, channels))
        total, carried = total + weight, carried + weight * rate
    return carried / total


def _links(block):
    return [block[key] for key in ("buses", "memory") if key in block]


def _group_states(groups, design, question, default_need):
    """Each way for the groups to meet their needs: the numbers that work, and its chance."""
    each = [
        list(enumerate(working(design.get(group["name"], 0), unit_chance(group, question))))[
            group.get("need", default_need) :
        ]
        for group in groups
    ]
    for state in product(*each):
        yield [j for j, _ in state], mp.fprod(chance for _, chance in state)


def multiprocessor(block, design, question):
    channels = defaultdict(int)
    for counts, chance in _group_states(_links(block), design, question, 1):
        channels[min(counts)] += chance
    demand = wanted(block["demand"], question) if "demand" in block else None
    return mp.fsum(
        chance * linked
        for counts, chance in _group_states(block["processors"], design, question, 0)
        for c, linked in channels.items()
        if any(counts) and (demand is None or throughput(block["processors"], counts, c) >= demand)
    )


def software(block, design, question):
    by_name = {version["name"]: version for version in block["versions"]}
    p = [unit_chance(by_name[name], question) for name in design["versions"]]
    if design["scheme"] == "single":
        up = p[0]
    elif design["scheme"] == "nvp":
        up = unit_chance(block["voter"], question) * (1 - mp.fprod(1 - each for each in p))
    elif design["scheme"] == "majority":
        up = unit_chance(block["voter"], question) * _over_states(p, lambda s: 2 * sum(s) > len(s))
    else:
        t = unit_chance(block["acceptance_test"], question)
        rejected = [(1 - each) * t + each * (1 - t) for each in p]
        up = mp.fsum(p[k] * t * mp.fprod(rejected[:k]) for k in range(len(p)))
    return up * (1 - exact(block.get("common_fault", 0)))


def _over_states(chances, is_up):
    return mp.fsum(
        mp.fprod(p if works else 1 - p for p, works in zip(chances, state, strict=True))
        for state in product((False, True), repeat=len(chances))
        if is_up(state)
    )


def _reach(components, name, time, weight):
    """W(name), for a function that gives a component's time and one that weighs a link."""

    def link(a, b):
        return exact(components[a].get("propagates", {}).get(b, 0))

    def beside(a):
        level = components[a]["level"]
        return [b for b in components if components[b]["level"] == level and link(a, b) > 0]

    def across(a):
        return mp.fsum(
            weight(link(a, b))
            * (
                time(components[b])
                + sum(weight(link(b, c)) * time(components[c]) for c in beside(b))
            )
            for b in components
            if components[b]["level"] != components[a]["level"]
        )

    near = (weight(link(name, k)) * (time(components[k]) + across(k)) for k in beside(name))
    return time(components[name]) + across(name) + mp.fsum(near)


def layered_times(block, design, question):
    """Uptime and downtime."""

    def mending(component):
        return sum(exact(component[key]) for key in ("access_time", "analysis_time", "fix_time"))

    components, uptime, downtime = block["components"], 0, 0
    for name, component in components.items():
        used, up = (
            exact(component.get("use_probability", 1)),
            software(component, design[name], question),
        )
        uptime += (
            used * up * _reach(components, name, lambda c: exact(c["use_time"]), lambda p: 1 - p)
        )
        downtime += used * (1 - up) * _reach(components, name, mending, lambda p: p)
    return uptime, downtime


def layered(block, design, question):
    if question.measure != "reliability":
        uptime, downtime = layered_times(block, design, question)
        return uptime / (uptime + downtime) if uptime else mp.mpf(0)
    return mp.fprod(
        1 - exact(each.get("use_probability", 1)) * (1 - software(each, design[name], question))
        for name, each in block["components"].items()
    )


def choice(block, design, question):
    [(name, own)] = design.items()
    return chance(block["options"][name], own, question)


def network(block, design, question):
    names = list(block["blocks"])
    paths = [[names.index(name) for name in path] for path in block["paths"]]
    chances = [chance(block["blocks"][name], design[name], question) for name in names]
    return _over_states(chances, lambda state: any(all(state[i] for i in path) for path in paths))


_KINDS = {f.__name__: f for f in (pool, multiprocessor, software, layered, choice, network)}


def chance(block, design, question):
    return _KINDS[block.get("kind", "pool")](block, design, question)


def bought(block, design):
    """Every unit that a design pays for, with its number."""
    kind = block.get("kind", "pool")
    if kind in ("pool", "multiprocessor"):
        units = block["parts"] if kind == "pool" else [*_links(block), *block["processors"]]
        return [(unit, design.get(unit["name"], 0)) for unit in units]
    if kind == "software":
        judge = {"nvp": "voter", "majority": "voter", "rb": "acceptance_test"}.get(design["scheme"])
        versions = [each for each in block["versions"] if each["name"] in design["versions"]]
        return [(unit, 1) for unit in versions + ([block[judge]] if judge else [])]
    if kind == "layered":
        members = {name: each | {"kind": "software"} for name, each in block["components"].items()}
    else:
        members = block["options" if kind == "choice" else "blocks"]
    return [each for name, own in design.items() for each in bought(members[name], own)]


def totals(problem, design):
    units = bought({"kind": "network", "blocks": problem["blocks"]}, design)
    return {
        name: sum(count * Fraction(str(unit.get(name, 0))) for unit, count in units)
        for name in problem.get("resources", ["cost"])
    }


def system(problem, design, measure, time=None):
    """The chance that the whole system is up. Reliability is over the mission by default."""
    if measure == "reliability" and time is None:
        time = problem.get("mission_time")
    question = Question(measure, time, totals(problem, design))
    return mp.fprod(
        chance(each, design[name], question) for name, each in problem["blocks"].items()
    )
