"""The failure data that a design rests on, and what to call it."""

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Any

from optarch.blocks.base import Block
from optarch.inputs.errors import KeyPath
from optarch.problem.problem import Problem
from optarch.specs.base import Spec, walk
from optarch.units.unit import Fallible


def in_use(problem: Problem, row: Sequence[int]) -> dict[KeyPath, str]:
    """The keys that lead to each piece of a design's failure data, with its name."""
    return dict(_in_use(problem.system.network or problem.system, row, ()))


def _in_use(
    block: Block[Any], row: Sequence[int], names: tuple[str, ...]
) -> Iterator[tuple[KeyPath, str]]:
    block, row = block.pick(row)
    if children := block.children(row):
        for child in children:
            yield from _in_use(child.block, child.row, (*names, child.name))
        return
    path = reduce(inside, names)
    own = [(at, s) for at, s in walk(block.spec, block.site.at) if isinstance(s, Fallible)]
    bought = {id(item.unit) for item in block.items(row)}
    # A list is a catalogue to choose from, unless the kind buys copies of its entries.
    lists = {at[:-1] for at, spec in own if isinstance(at[-1], int) and id(spec) in bought}
    for at, spec in own:
        if at[:-1] not in lists or id(spec) in bought:
            name = name_of(at, spec)
            yield at, path if spec is block.spec else f"{path}: {name}"


def name_of(at: KeyPath, spec: Spec) -> str:
    """What to call the spec at some keys."""
    if at[-1] == "common":
        return f"{at[-2] if isinstance(at[-2], str) else 'part ' + str(at[-2] + 1)}, common"
    return str(getattr(spec, "name", None) or at[-1]).replace("acceptance_test", "acceptance test")


def inside(path: str, name: str) -> str:
    """The full name of a block within another."""
    return f"{path} / {name}" if path else name
