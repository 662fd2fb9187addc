"""A design in the shape of a block diagram."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from optarch.specs.fields import Demand

_MOST_BOXES = 8  # side by side; beyond that a box stands for all the units of one type


class Outline(NamedTuple):
    """A box, or with `members` a group of them, which are in series unless `parallel`."""

    label: str = ""
    note: str = ""
    members: tuple["Outline", ...] = ()
    parallel: bool = False


def redundant(counts: Iterable[tuple[str, int]], note: str = "") -> Outline:
    """Units side by side, from the name and the count of each type."""
    used = [(name, count) for name, count in counts if count]
    if sum(count for _, count in used) <= _MOST_BOXES:
        boxes = [Outline(name) for name, count in used for _ in range(count)]
    else:
        boxes = [Outline(f"{count} x {name}", "side by side" * (count > 1)) for name, count in used]
    return Outline("", note, tuple(boxes) or (Outline("none"),), parallel=True)


def spell_demand(demand: Demand, resources: Sequence[str]) -> str:
    terms = [f"the total {resources[index]}" for index in demand.resources]
    return " + ".join([*terms, f"{demand.fixed:g}"] if demand.fixed or not terms else terms)
