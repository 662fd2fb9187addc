"""The shortcuts of plain blocks, carried over to a block with discounts or scenarios."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from optarch.blocks.base import Block
from optarch.blocks.own_search import OwnSearch, side_by_side
from optarch.blocks.shortcuts import Carrier, ChangedPrices, Shortcut, Shortlist, Sift, Sum, Term
from optarch.numerics.arrays import Floats, Ints, distinct_rows
from optarch.numerics.limits import OutOfReachError

_OUT_OF_STEP = "a block has too many options to list, and its scenarios share no shortlist"


def _plain(shortcut: Shortcut | None) -> Shortcut | None:
    """A carrier's bounds rest on one set of units, so its fallback serves."""
    return shortcut.otherwise if isinstance(shortcut, Carrier) else shortcut


def repriced(shortcut: Shortcut | None, priced: Callable[[Floats], Floats]) -> Shortcut | None:
    """A shortcut whose spends go through `priced`.

    That is sound since a term, or a step of a shortlist, settles the whole count of a part.
    """
    if type(shortcut) is Carrier:
        price_list = ChangedPrices(shortcut.price_list, priced)
        return replace(
            shortcut, price_list=price_list, otherwise=repriced(shortcut.otherwise, priced)
        )
    if type(shortcut) is Shortlist:
        return Shortlist(lambda sift: shortcut.build(_Repriced(sift, priced)))
    if type(shortcut) is Sum:
        return Sum([replace(term, spend=priced(term.spend)) for term in shortcut.terms])
    return None


class _Repriced(NamedTuple):
    sift: Sift
    priced: Callable[[Floats], Floats]

    def affordable(self, spend: Floats) -> Ints:
        return self.sift.affordable(self.priced(spend))

    def undominated(self, spend: Floats, dominance_keys: Floats, groups: Ints) -> Ints:
        return self.sift.undominated(self.priced(spend), dominance_keys, groups)


def for_all_scenarios(
    block: Block[Any], variants: Mapping[str | None, Block[Any]]
) -> Shortcut | None:
    """A shortcut that drops an option only where one other is no worse in every scenario."""
    shortcuts = [_plain(variant.shortcut()) for variant in variants.values()]
    if len(lists := [each for each in shortcuts if type(each) is Shortlist]) == len(shortcuts):
        return Shortlist(partial(_in_step, lists))
    order = list(variants)
    columns = [
        (order.index(each.scenario), variants[each.scenario].site.measures.index(each))
        for each in block.site.measures
    ]
    if len(searches := [each for each in shortcuts if type(each) is OwnSearch]) == len(shortcuts):
        return side_by_side(searches, columns, len(block.site.resources))
    if len(sums := [each for each in shortcuts if type(each) is Sum]) < len(shortcuts):
        return None
    terms = []
    for own in zip(*(each.terms for each in sums), strict=True):
        if not all(np.array_equal(term.rows, own[0].rows) for term in own):
            return None
        floors = np.column_stack([own[variant].floors[:, column] for variant, column in columns])
        keys = np.hstack([term.dominance_keys for term in own])
        terms.append(Term(own[0].rows, own[0].spend, floors, keys))
    return Sum(terms)


class _Question(Exception):
    """What a shortlist asks once the answers that it was given have run out."""


@dataclass
class _Replay:
    """Gives a shortlist the answers that another one got, in their order."""

    answers: list[Ints]

    def affordable(self, spend: Floats) -> Ints:
        if not self.answers:
            raise OutOfReachError(_OUT_OF_STEP)
        return self._next(spend)

    def undominated(self, spend: Floats, dominance_keys: Floats, groups: Ints) -> Ints:
        if not self.answers:
            raise _Question(spend, dominance_keys, groups)
        return self._next(spend)

    def _next(self, spend: Floats) -> Ints:
        if (kept := self.answers.pop(0)).max(initial=-1) >= len(spend):
            raise OutOfReachError(_OUT_OF_STEP)
        return kept


@dataclass
class _Joint:
    """Sifts for one shortlist, by its own keys and by those that the others have at that step."""

    sift: Sift
    others: Sequence[Shortlist]
    answers: list[Ints] = field(default_factory=list)

    def affordable(self, spend: Floats) -> Ints:
        self.answers.append(self.sift.affordable(spend))
        return self.answers[-1]

    def undominated(self, spend: Floats, dominance_keys: Floats, groups: Ints) -> Ints:
        asked = [(spend, dominance_keys, groups)]
        for other in self.others:
            try:
                other.build(_Replay([*self.answers]))
            except _Question as question:
                asked.append(question.args)
        if len(asked) <= len(self.others) or not all(np.array_equal(spend, q[0]) for q in asked):
            raise OutOfReachError(_OUT_OF_STEP)
        # Scenarios that differ only in their need have many keys in common.
        keys = np.unique(np.hstack([each[1] for each in asked]), axis=1) if len(spend) else spend
        groups = distinct_rows(np.column_stack([each[2] for each in asked]))[1]
        self.answers.append(self.sift.undominated(spend, keys, groups))
        return self.answers[-1]


def _in_step(shortlists: Sequence[Shortlist], sift: Sift) -> Ints:
    joint = _Joint(sift, shortlists[1:])
    rows = shortlists[0].build(joint)
    try:
        if all(
            np.array_equal(each.build(_Replay([*joint.answers])), rows) for each in joint.others
        ):
            return rows
    except _Question:
        pass
    raise OutOfReachError(_OUT_OF_STEP)
