"""A whole design as one structure, with those of the blocks inside it put in their places."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from optarch.blocks.base import Block, Child
from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats
from optarch.numerics.diagrams.structure import Structure, StructureBuilder, Vote

_ALWAYS, _NEVER = (Structure((), (Vote(need, ()),), 0) for need in (0, 1))


class Flat(NamedTuple):
    """A structure, and the log loss of each of its events."""

    structure: Structure
    log_losses: Floats


def flattened(system: Block[Any], row: Sequence[int], measure: Measure, totals: Floats) -> Flat:
    """When a design is up, by the blocks that have no structure inside. `totals` has one row.

    An event inside a block is named like `site.pump`. A block of which nothing is bought is no
    event: it is always down, or always up if nothing of it is needed.
    """
    measure, children = measure.ungraded, system.children(row)
    if (own := system.structure(row, measure, totals)) is None:
        build = StructureBuilder(child.name for child in children)
        rows = [np.array([child.row], dtype=np.int64) for child in children]
        losses = [c.block.log_loss(r, measure, totals) for c, r in zip(children, rows, strict=True)]
        own = build.finish(build.all_of(range(len(children)))), np.concatenate(losses)
    else:
        children = children[0].block.children(children[0].row)
    return _opened(Flat(*own), children, measure, totals)


def _opened(outer: Flat, children: Sequence[Child], measure: Measure, totals: Floats) -> Flat:
    by_name = {child.name: child for child in children}
    events = list(zip(outer.structure.events, outer.log_losses.tolist(), strict=True))
    inner = [
        _inside(by_name[name], loss, measure, totals) if name in by_name else None
        for name, loss in events
    ]
    if not any(inner):
        return outer
    leaves: list[tuple[str, float]] = []
    for (name, loss), flat in zip(events, inner, strict=True):
        names = [f"{name}.{each}" for each in flat.structure.events] if flat else [name]
        leaves += zip(names, flat.log_losses.tolist() if flat else [loss], strict=True)
    build, literals, start = StructureBuilder(name for name, _ in leaves), [], 0
    for flat in inner:
        own = range(start, start := start + (len(flat.log_losses) if flat else 1))
        literals.append(build.include(flat.structure, own) if flat else own[0])
    whole = build.finish(build.include(outer.structure, literals))
    return Flat(whole, np.array([loss for _, loss in leaves]))


def _inside(child: Child, log_loss: float, measure: Measure, totals: Floats) -> Flat | None:
    """A block's own structure, or that of the one block that it stands for, as a choice does."""
    _, block, row = child
    children = block.children(row)
    if (own := block.structure(row, measure, totals)) is not None:
        return _opened(Flat(*own), children, measure, totals)
    if len(children) == 1:
        return _inside(children[0], log_loss, measure, totals)
    if log_loss in (0, math.inf) and not any(item.quantity for item in block.items(row)):
        return Flat(_NEVER if log_loss else _ALWAYS, np.zeros(0))
    return None
