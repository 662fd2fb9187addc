"""Designs as users write them: {service: {place: count}}, with a level for parts if it has any."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from optarch.blocks.base import Design, entries
from optarch.blocks.counts import read_counts
from optarch.inputs.errors import InputError, raise_all, under
from optarch.kinds.deployment.keys import LEEWAY
from optarch.kinds.deployment.layout import Grid, Layout, Pool
from optarch.specs.fields import whole_number


def write_design(layout: Layout, grid: Grid) -> Design:
    """The one design of a grid. Counts of 0 are left out."""
    design: dict[str, Any] = {}
    for service in layout.services:
        parts = {
            part.name: {layout.tree.names[spot]: int(own[spot]) for spot in np.flatnonzero(own)}
            for part, own in zip(layout.parts[service.parts], grid[0, service.parts], strict=True)
            if own.any()
        }
        design[service.name] = parts.get(service.name, {}) if service.lone else parts
    return design


def read_design(layout: Layout, design: object) -> Grid:
    """A grid of one design. Raises InputError if it breaks a count, `room` or `per_place`."""
    given = entries(design, [service.name for service in layout.services], "service")
    grid, errors = layout.empty(), []
    for service in layout.services:
        try:
            _read_service(layout, service, given.get(service.name), grid[0])
        except InputError as error:
            errors.append(error.under(service.name))
    raise_all(errors or list(_broken_limits(layout, grid)))
    return grid


def _read_service(layout: Layout, service: Pool, design: object, counts: Grid) -> None:
    names = [part.name for part in layout.parts[service.parts]]
    design = {} if design is None else design
    given = {service.name: design} if service.lone else entries(design, names, "part")
    for part, name in enumerate(names, start=service.parts.start):
        try:
            _read_part(layout, part, given.get(name), counts[part])
        except InputError as error:
            raise (error if service.lone else error.under(name)) from None
    mix = counts[service.parts].sum(axis=1).tolist()
    if not service.mixes.total.allows(sum(mix)):
        cause = f"the design has {sum(mix)} replicas, but the count is {service.mixes.total}"
        raise InputError(cause, "Change the design, or widen the count.")
    read_counts(dict(zip(names, mix, strict=True)), names, service.mixes.ranges)
    if not service.mixes.mix and np.count_nonzero(mix) > 1:
        raise InputError("the design mixes parts, but mix is false", "Use one type of part.")


def _read_part(layout: Layout, part: int, design: object, counts: Grid) -> None:
    tree = layout.tree
    for name, count in entries({} if design is None else design, tree.names, "place").items():
        counts[tree.numbers[name]] = under(name, whole_number, count)
        if counts[tree.numbers[name]] and not layout.runs_on[part, tree.numbers[name]]:
            service = list(layout.spec.services.values())[layout.parts[part].service]
            cause = f"it runs on {' or '.join(layout.spec.hosts_of(service))}, not on {name!r}"
            raise InputError(cause, "Move the replica, or change runs_on.", at=(name,))


def _broken_limits(layout: Layout, grid: Grid) -> Iterator[InputError]:
    for limit in layout.limits:
        used = limit.used(grid)[0]
        for spot in np.flatnonzero(used > limit.caps * LEEWAY):
            place, amount, cap = layout.tree.names[spot], f"{used[spot]:.12g}", limit.caps[spot]
            if limit.is_room:
                cause = (
                    f"the replicas in {place} use {amount} {limit.name}, but its room is {cap:.12g}"
                )
                yield InputError(cause, "Move a replica, or give the place more room.")
            else:
                cause = f"{place} has {amount} replicas, but per_place allows {cap:g}"
                yield InputError(cause, "Move a replica, or raise per_place.", at=(limit.name,))
