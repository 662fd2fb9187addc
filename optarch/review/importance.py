"""How much each block matters to a design's failures.

With Q the system's probability of failure, Q1 that with the block surely down and Q0 that with it
surely up, Birnbaum importance is Q1 - Q0, risk achievement worth Q1 / Q, and risk reduction
worth Q / Q0.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from optarch.blocks.base import Child
from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats
from optarch.numerics.probability import failure
from optarch.results.export import one_line
from optarch.review.designs import Candidate, inside


class Importance(NamedTuple):
    measure: str
    block: str
    depth: int  # 0 at the top level
    realm: str  # empty for a block that holds others
    design: str
    failure_probability: float
    failure_share: float
    birnbaum: float
    achievement_worth: float
    reduction_worth: float
    spend: dict[str, float]


class _Node(NamedTuple):
    """A block, and the log loss of the one that the walk began at with it surely up or down."""

    path: str
    depth: int
    child: Child
    log_loss: float
    share: float
    birnbaum: float
    if_up: float
    if_down: float


def importance(design: Candidate) -> list[Importance]:
    """Every block in use, under each measure. A block is followed by those inside it."""
    system, found = design.problem.system, []
    for column, measure in enumerate(system.site.measures, start=len(system.site.resources)):
        down, log_losses = float(failure(design.values[column])), design.breakdown[:, column]
        rest, tops = _sums_of_others(log_losses), system.children(design.row.tolist())
        for top, log_loss, share, others in zip(
            tops, log_losses, shares(log_losses), rest, strict=True
        ):
            for node in _subtree(top, "", log_loss, measure, design.totals):
                block, row = node.child.block, node.child.row
                spend = block.spend(np.array([row], dtype=np.int64))[0].tolist()
                found.append(
                    Importance(
                        measure.name,
                        node.path,
                        node.depth,
                        *(("", "") if block.children(row) else _told(node.child)),
                        float(failure(node.log_loss)),
                        float(share * node.share),
                        math.exp(-others) * node.birnbaum,
                        _ratio(float(failure(others + node.if_down)), down),
                        _ratio(down, float(failure(others + node.if_up))),
                        dict(zip(system.site.resources, spend, strict=True)),
                    )
                )
    return found


def _told(child: Child) -> tuple[str, str]:
    return child.block.realm, one_line(child.block.describe(child.row))


def shares(weights: Floats) -> Floats:
    """Weights scaled to add up to 1. Infinite ones take it all; if all are 0 they stay so."""
    weights = np.isinf(weights).astype(float) if np.isinf(weights).any() else weights
    return weights / (float(weights.sum()) or 1)


def _sums_of_others(log_losses: Floats) -> Floats:
    """For each entry the sum of the rest, with no subtraction."""
    before, after = np.cumsum([0, *log_losses[:-1]]), np.cumsum([0, *log_losses[:0:-1]])[::-1]
    sums: Floats = before + after
    return sums


def _ratio(above: float, below: float) -> float:
    return above / below if below else math.inf if above else 1.0


def _subtree(
    child: Child, parent: str, log_loss: float, measure: Measure, totals: Floats
) -> Iterator[_Node]:
    path, block = inside(parent, child.name), child.block
    yield _Node(path, 0, child, log_loss, 1.0, 1.0, 0.0, math.inf)
    if not (children := block.children(child.row)):
        return
    measure = measure if block.grades_service else measure.ungraded
    log_losses = np.concatenate(
        [c.block.log_loss(np.array([c.row], dtype=np.int64), measure, totals) for c in children]
    )
    families = [
        list(_subtree(each, path, own, measure, totals))
        for each, own in zip(children, log_losses, strict=True)
    ]
    lifted = [_lift(child, log_losses, at, nodes, measure) for at, nodes in enumerate(families)]
    # A block's share is split among those inside it by how often each is down and critical.
    critical = np.array([nodes[0].birnbaum for nodes in lifted]) * failure(log_losses)
    split = shares(critical if critical.any() else failure(log_losses))
    for nodes, share in zip(lifted, split, strict=True):
        yield from (node._replace(share=node.share * share) for node in nodes)


def _lift(
    parent: Child, log_losses: Floats, at: int, nodes: Sequence[_Node], measure: Measure
) -> list[_Node]:
    """The nodes under child number `at`, as they bear on its parent."""
    cases = np.tile(log_losses, (2 * len(nodes), 1))
    cases[:, at] = [each for node in nodes for each in (node.if_up, node.if_down)]
    outcomes = parent.block.combine(cases, measure).reshape(-1, 2).tolist()
    return [
        node._replace(depth=node.depth + 1, birnbaum=_gap(up, down), if_up=up, if_down=down)
        for node, (up, down) in zip(nodes, outcomes, strict=True)
    ]


def _gap(if_up: float, if_down: float) -> float:
    """The difference of the two chances to be up, from their log losses."""
    return math.exp(-if_up) * -math.expm1(if_up - if_down) if if_down > if_up else 0.0
