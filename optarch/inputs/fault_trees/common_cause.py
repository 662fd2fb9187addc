"""Common-cause groups. Each subset of the members that can fail as one is an independent event."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

from optarch.inputs.errors import suggest
from optarch.inputs.fault_trees.curves import probability
from optarch.inputs.fault_trees.elements import Element
from optarch.inputs.fault_trees.logic import MOST_EVENTS

_MODELS = ("beta-factor", "MGL", "alpha-factor", "phi-factor")


def part_of(group: Element, tag: str) -> Element:
    found = [child for child in group.children if child.tag == tag]
    if len(found) != 1:
        raise group.error(f"the group {group['name']!r} has {len(found)} <{tag}>", "Give it one.")
    return found[0]


def subsets(
    group: Element, members: Sequence[str], number: Callable[[Element], float]
) -> Iterator[tuple[tuple[str, ...], float]]:
    """Each subset that is an event, with the share of a member's probability that it has."""
    if (model := group["model"]) not in _MODELS:
        raise group.error(f"unknown common-cause model {model[:60]!r}", suggest(model, _MODELS))
    if (count := len(members)) < 2:
        raise group.error(f"the group {group['name']!r} has under two members", "Add some.")
    shares = _shares(group, model, _factors(group, model, count, number), count)
    for size, share in shares.items():
        for subset in combinations(members, size):
            yield subset, share


def _factors(
    group: Element, model: str, members: int, number: Callable[[Element], float]
) -> dict[int, float]:
    """The factors by their levels, which run on from the model's lowest without a gap."""
    lowest = {"beta-factor": members, "MGL": 2}.get(model, 1)
    factors: dict[int, float] = {}
    level = lowest - 1
    for child in group.children:
        if child.tag in ("members", "distribution"):
            continue
        for factor in child.children if child.tag == "factors" else [child]:
            if factor.tag != "factor":
                raise factor.unread("A group holds members, a distribution and factors.")
            level = factor.whole("level") if "level" in factor.attributes else level + 1
            if level in factors or not lowest <= level <= members:
                cure = f"Give each level from {lowest} to {members} once at most."
                raise factor.error(f"the {model} model has no place for level {level}", cure)
            factors[level] = probability(number(factor.only_child()), factor.place)
    if missing := [k for k in range(lowest, max(factors, default=lowest) + 1) if k not in factors]:
        raise group.error(f"the factor of level {missing[0]} is missing", "Add it.")
    return factors


def _shares(group: Element, model: str, factors: dict[int, float], count: int) -> dict[int, float]:
    if model == "beta-factor":
        return {1: 1 - factors[count], count: factors[count]}
    sizes, events = range(1, max(factors) + 1), 0
    for size in sizes:
        if (events := events + math.comb(count, size)) > MOST_EVENTS:
            cause = f"the group {group['name']!r} makes over the limit of {MOST_EVENTS:,} events"
            raise group.error(cause, "Give it fewer levels, or use the beta-factor model.")
    if model == "phi-factor":
        if abs(sum(factors.values()) - 1) > 1e-4:
            raise group.error("the phi factors do not add up to 1", "Correct them.")
        return dict(sorted(factors.items()))
    if model == "MGL":
        exactly = {
            size: math.prod(factors[k] for k in range(2, size + 1)) * (1 - factors.get(size + 1, 0))
            for size in sizes
        }
    elif total := sum(size * factor for size, factor in factors.items()):
        exactly = {size: size * factors[size] / total for size in sizes}
    else:
        raise group.error("the alpha factors are all 0", "Correct them.")
    return {size: share / math.comb(count - 1, size - 1) for size, share in exactly.items()}
