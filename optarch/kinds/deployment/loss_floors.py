"""Lower bounds on a deployment's losses, before all replicas are placed.

Without `not`, a replica that waits at `nowhere` is at least as good as one on any spot. So the
partial design's own loss is a floor. What is added to it here concerns the services that must all
be up. In a state x of the places, such a service is up with the chance u (1 - d(x)), where u is
its chance on perfect hardware.

- `alone` is the least that E[d] adds to its loss on any placement. It holds for one service only,
  since services that share their spots also share their outages.
- `shared` adds up over services. For weights a(x) that add up to 1 at most,
  1 - Π(1 - d) >= Σ a (1 - (1 - d)^(1/a)), by Jensen's inequality. A service's weight is mostly
  its share of the room in the spots that have failed.
- `slight` is E[d] with d cut off at a small `cap`. It adds to the loss of other services that are
  placed already, as it hardly overlaps with their outages.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optarch.kinds.deployment.families import placements, with_mixes
from optarch.kinds.deployment.layout import Grid
from optarch.kinds.deployment.model import Model
from optarch.kinds.deployment.odds import Term
from optarch.kinds.deployment.states import StateTable
from optarch.numerics.arrays import Floats, Ints, chunks, distinct_rows
from optarch.numerics.probability import log_loss_of

MOST_WEIGHED = 3_000_000
"""Placements of one service times states of the places, past which its floors are left at 0."""
_EVEN_SHARE = 0.05  # of the weights, which goes to all services alike
_CAPS_IN_ALL = 0.2
_MOST_FAULTS = 3  # in the states that `placed_floor` looks at
_MARGIN = 1 - 1e-9  # Rounding must not lift a floor above what it bounds.


class ServiceFloors(NamedTuple):
    """The figures of the module's text, for each mix of one service. `own` is -ln u."""

    own: Floats
    alone: Floats
    shared: Floats
    slight: Floats
    cap: Floats


def service_floors(model: Model, table: StateTable, shares: Floats, service: int) -> ServiceFloors:
    """The floors of a service that must be up. `shares` is that of `PriceFloors`."""
    layout, services = model.layout, len(model.layout.services)
    parts = layout.services[service].parts
    blame, even = _blame(table), _even_shares(shares, services)
    found, left = [], MOST_WEIGHED
    for waiting in with_mixes(layout, layout.empty(), service):
        needs = layout.needs(waiting, np.zeros((len(waiting), 0)))[:, service]
        up, down = (side[:, 0] for side in _sides(table, service, waiting, needs))
        least, caps = np.full((3, len(waiting)), np.inf), np.zeros(len(waiting))
        for origins, placed in placements(layout, waiting, service) if left >= 0 else ():
            if (left := left - len(placed) * table.size) < 0:
                break
            sides = table.service(service, placed[:, parts], needs[origins])
            lost = (sides.down - down[origins, None]) / np.where(up > 1e-3, up, np.inf)[
                origins, None
            ]
            lost = np.clip(lost, 0, 1)
            inside = placed[:, parts, :-1] @ layout.tree.within.astype(float)
            weights = ((1 - _EVEN_SHARE) * (inside * shares[parts]).sum(axis=1) + even) @ blame
            weights[:, 0] = 1.0
            with np.errstate(divide="ignore"):
                shared = -weights * np.expm1(np.log1p(-lost) / weights)
            cap = np.minimum(np.where(sides.up > 0, lost, 0).max(axis=1), _CAPS_IN_ALL / services)
            np.maximum.at(caps, origins, cap)
            for each, part in zip(
                least, (lost, shared, np.minimum(lost, cap[:, None])), strict=True
            ):
                np.minimum.at(each, origins, part @ table.weights)
        known = np.isfinite(least) & (left >= 0)
        found.append([log_loss_of(up, down), *np.where(known, least, 0) * _MARGIN, caps])
    return ServiceFloors(*np.concatenate(found, axis=1))


def _sides(table: StateTable, service: int, grid: Grid, needs: Floats) -> tuple[Floats, Floats]:
    """A service's chances in the first state alone."""
    parts, found = table.layout.services[service].parts, []
    for some in chunks(len(grid), table.size):
        found.append(
            [side[:, :1] for side in table.service(service, grid[some, parts], needs[some])]
        )
    up, down = np.concatenate(found, axis=1)
    return up, down


def _blame(table: StateTable) -> Floats:
    """[spot, state]: each failed spot's part in a state's weights."""
    blame: Floats = table.states.failed / np.maximum(table.states.failed.sum(axis=0), 1)
    return blame


def _even_shares(shares: Floats, services: int) -> Floats:
    """The weight that each service has at each spot, whatever room it takes."""
    return np.where(shares.any(axis=0), _EVEN_SHARE, 1.0) / services


def placed_floor(
    table: StateTable, terms: Sequence[Term], shares: Floats, grid: Grid, waiting: Ints
) -> Floats:
    """`own` plus `shared` for all terms as one, with the weight that waiting services leave."""
    layout, faults = table.layout, table.states.failed.sum(axis=0)
    states = np.flatnonzero((faults > 0) & (faults <= _MOST_FAULTS))
    needs, losses = layout.needs(grid, np.zeros((len(grid), 0))), []
    own = np.zeros(len(grid))
    for term in terms:
        slices = [layout.services[service].parts for service in term.services]
        first, kinds = distinct_rows(
            np.hstack([grid[:, at].reshape(len(grid), -1) for at in slices])
        )
        each = [
            table.service(s, grid[first, at], needs[first, s])
            for s, at in zip(term.services, slices, strict=True)
        ]
        loss = np.minimum(
            log_loss_of(*(each[0] if term.is_plain else term.sides(table.odds, each))), 1e3
        )
        own += loss[kinds, 0]
        if any(grid[first, at, :-1].any() for at in slices):
            losses.append((np.maximum(loss[:, states] - loss[:, :1], 0), kinds))
    inside = grid[:, :, :-1] @ layout.tree.within.astype(np.float32)
    free = 1 - (inside * shares).sum(axis=1)
    present = grid[:, :, -1].any(axis=0)
    smallest = np.where(shares[present] > 0, shares[present], np.inf).min(axis=0, initial=np.inf)
    taken = np.minimum(np.where(free < smallest * _MARGIN, 0, free), grid[:, :, -1] @ shares)
    left = (
        1
        - (1 - _EVEN_SHARE) * taken
        - waiting[:, None] * _even_shares(shares, len(layout.services))
    )
    blame = _blame(table)[:, states]
    for some in chunks(len(grid), len(states), 30_000):
        weights = left[some] @ blame
        summed = sum(each[kinds[some]] for each, kinds in losses)
        own[some] -= (weights * np.expm1(-summed / weights)) @ table.weights[states]
    return own * _MARGIN


def with_waiting(loss: Floats, slight: Floats, caps: Floats) -> Floats:
    """A partial design's log loss, raised by the sums over the services that wait."""
    overlap = caps * np.minimum(loss, 1.0)
    return loss + (1 - caps / 2) * np.maximum(slight - overlap, 0)
