"""How much each block, and each event of a block's structure, matters to a design's failures.

With Q the system's probability of failure, Q1 that with the block surely down and Q0 that with it
surely up, Birnbaum importance is Q1 - Q0, risk achievement worth Q1 / Q, and risk reduction
worth Q / Q0. Under `not`, Q1 can be the smaller.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from optarch.blocks.base import Child
from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.diagrams.building import diagram_of
from optarch.numerics.diagrams.diagram import Diagram
from optarch.numerics.probability import failure, success
from optarch.problem.metrics.block_figures import reliability_at
from optarch.review.designs import Candidate, words
from optarch.review.probabilities import probabilities
from optarch.search.doubt.usage import inside

_MOST_RESOLVED = 32  # events of one structure for which it is solved again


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


class Weighed(NamedTuple):
    """What importance is taken under: its failure side in words, and its measures' shares."""

    side: str
    shares: Mapping[Measure, float]


class _Node(NamedTuple):
    """A block or an event, and how it bears on the block that the walk began at.

    `figures` are its own chance to be down, its Birnbaum importance, and that block's chance to be
    down if it is up, and if it is down.
    """

    path: str
    depth: int
    realm: str
    child: Child | None
    share: float
    figures: Floats


def weighed(design: Candidate) -> dict[str, Weighed]:
    """The problem's probabilities. If it has only mean lives, the reliability at each of them."""
    columns = design.problem.goals.columns
    found = {name: Weighed(p.complement, p.shares) for name, p in probabilities(columns).items()}
    for name, measure in () if found else columns.lives.items():
        if 0 < (life := design.metrics[name]) < math.inf:
            found[name] = Weighed(f"failures within the {name}", {reliability_at(measure, life): 1})
    return found


def importance(design: Candidate) -> list[Importance]:
    """Every block in use, under each measure. A block is followed by those inside it."""
    resources, found = design.problem.spec.resources, []
    for name, (_, scenarios) in weighed(design).items():
        total, nodes, sums = 0.0, dict[str, _Node](), dict[str, Floats]()
        for measure, share in scenarios.items():
            whole, *inner = _subtree(design.whole, "", measure, design.totals)
            total += share * (down := whole.figures[0])
            for node in inner:
                nodes.setdefault(node.path, node)
                own = share * np.append(node.figures, node.share * down)
                sums[node.path] = sums.get(node.path, 0) + own
        for path, (_, depth, realm, child, *_) in nodes.items():
            own_down, birnbaum, if_up, if_down, blamed = sums[path].tolist()
            spend = child.block.spend(_rows(child))[0].tolist() if child else [0.0] * len(resources)
            told = words(child.block, child.row) if child and realm else ""
            worths = _ratio(if_down, total), _ratio(total, if_up)
            figures = own_down, blamed / (total or 1), birnbaum, *worths
            spent = dict(zip(resources, spend, strict=True))
            found.append(Importance(name, path, depth - 1, realm, told, *figures, spent))
    return found


def shares(weights: Floats) -> Floats:
    """Weights scaled to add up to 1. Infinite ones take it all; if all are 0 they stay so."""
    weights = np.isinf(weights).astype(float) if np.isinf(weights).any() else weights
    return weights / (float(weights.sum()) or 1)


def _ratio(above: float, below: float) -> float:
    return float(above / below) if below else math.inf if above else 1.0


def _rows(child: Child) -> Ints:
    return np.array([child.row], dtype=np.int64)


def _subtree(child: Child, parent: str, measure: Measure, totals: Floats) -> Iterator[_Node]:
    """The block, and then all that is inside it."""
    path, (block, row) = inside(parent, child.name), child.block.pick(child.row, measure.scenario)
    plain, own = Child(child.name, block, row), block.structure(row, measure.ungraded, totals)
    down = float(failure(block.log_loss(_rows(plain), measure, totals))[0])
    children = block.children(row)
    realm = "" if children or (own and own[0].events) else block.realm
    yield _Node(path, 0, realm, child, 1.0, np.array([down, 1, 0, 1]))
    if realm:
        return
    measure = measure if block.grades_service else measure.ungraded
    if own is None:
        losses = np.concatenate([c.block.log_loss(_rows(c), measure, totals) for c in children])
        in_series = not child.name
        combine = partial(block.combine, measure=measure)
        bearings = _in_series(losses) if in_series else _resolved(losses, combine)
        names = [each.name for each in children]
    else:
        names, losses, in_series = list(own[0].events), own[1], False
        bearings = _by_diagram(diagram_of(own[0]), losses, down)
    by_name, downs = {each.name: each for each in children}, failure(losses)
    # A block's share is split among those inside it by how often each is down and critical.
    bought = [name not in by_name or not _is_empty(by_name[name]) for name in names]
    critical = np.maximum(bearings[:, 0], 0) * downs * bought
    split = shares(losses if in_series else critical if critical.any() else downs)
    for name, own_down, bearing, share in zip(names, downs, bearings, split, strict=True):
        if name in by_name:
            family = _subtree(by_name[name], path, measure, totals)
        else:
            figures = np.array([own_down, 1, 0, 1])
            family = iter([_Node(inside(path, name), 0, block.realm, None, 1, figures)])
        yield from (_lifted(node, bearing, share) for node in family)


def _is_empty(child: Child) -> bool:
    """Whether it is left out of the design. It is then always down, but no weak spot."""
    return bool(child.block.sizes) and not any(i.quantity for i in child.block.items(child.row))


def _lifted(node: _Node, bearing: Floats, share: float) -> _Node:
    """A node as it bears on the next block up, whose chance to be down is linear in its child's."""
    (down, birnbaum, *ends), (slope, if_up, if_down) = node.figures, bearing
    outcomes = [if_up * (1 - end) + if_down * end for end in ends]
    figures = np.array([down, birnbaum * slope, *outcomes])
    return node._replace(depth=node.depth + 1, share=node.share * share, figures=figures)


def _in_series(losses: Floats) -> Floats:
    """A row for each: its Birnbaum importance, and the chances to be down if it is up, and down."""
    before, after = np.cumsum([0, *losses[:-1]]), np.cumsum([0, *losses[:0:-1]])[::-1]
    others = before + after  # A subtraction would lose the small ones.
    return np.column_stack([success(others), failure(others), np.ones(len(losses))])


def _resolved(
    losses: Floats, combine: Callable[[Floats], Floats], some: Sequence[int] | None = None
) -> Floats:
    """The same for some children of any block, which is solved with each up and with each down."""
    some = range(len(losses)) if some is None else some
    cases = np.tile(losses, (2 * len(some), 1))
    cases[np.arange(len(cases)), np.repeat(some, 2)] = [0, np.inf] * len(some)
    ends = combine(cases).reshape(-1, 2)
    slopes = [_gap(up, down) if up < down else -_gap(down, up) for up, down in ends.tolist()]
    return np.column_stack([slopes, failure(ends)])


def _by_diagram(diagram: Diagram, losses: Floats, down: float) -> Floats:
    """The same for the events of a diagram."""
    slopes, downs = diagram.birnbaum(losses[None])[0], failure(losses)
    ends = np.clip([down - downs * slopes, down + (1 - downs) * slopes], 0, 1)
    bearings = np.column_stack([slopes, *ends])
    # Where most of the failures go with one event, the subtraction has lost digits.
    if some := np.flatnonzero(ends.min(axis=0) < down / 100)[:_MOST_RESOLVED].tolist():
        bearings[some, 1:] = _resolved(losses, diagram.log_loss, some)[:, 1:]
    return bearings


def _gap(less: float, more: float) -> float:
    """The difference of two chances to be up, from their log losses."""
    return math.exp(-less) * -math.expm1(less - more) if more > less else 0.0
