"""A `deployment`: every place, replica and common fails by itself, and the services are counted."""

from collections.abc import Sequence

import numpy as np

from optarch.kinds.deployment.block import Deployment
from optarch.numerics.arrays import Bools, Ints
from optarch.simulation.trial import Sampler, Setup, Trial, failed_runs
from optarch.simulation.units import lost_units
from optarch.units.unit import Unit


def sampler(block: Deployment, row: Sequence[int], setup: Setup) -> Sampler:
    """Draws each unit's own history, and reads off which replicas run."""
    layout, tree = block.layout, block.layout.tree
    grid = block.grid_of(row)
    needs, bought = layout.needs(grid, setup.totals)[0], layout.bought(grid)[0]
    fits = bool(layout.is_valid(grid)[0])
    groups: dict[tuple[str, int, int], tuple[Unit, int]] = {
        ("place", 0, spot): (layout.places[tree.places[spot]], 1)
        for spot in tree.order
        if bought[spot]
    }
    for part, spot in np.argwhere(grid[0]).tolist():
        unit = layout.parts[part].unit
        groups["replicas", part, spot] = unit, int(grid[0, part, spot])
        if unit.common:
            groups["common", part, 0] = unit.common, 1

    def is_up(lost: Ints) -> Bools:
        working = {
            key: count - column
            for (key, (_, count)), column in zip(groups.items(), lost.T, strict=True)
        }
        up: dict[int, Bools] = {}
        capacity = np.zeros((len(layout.services), len(lost)))
        for (what, part, spot), count in working.items():
            if what == "place":
                up[spot] = (count > 0) & tree.is_supported(spot, up)
            elif what == "replicas":
                running = count * up[spot] * working.get(("common", part, 0), 1)
                capacity[layout.parts[part].service] += running * layout.capacities[part]
        served = capacity >= needs[:, None]
        if not fits:
            return np.zeros(len(lost), dtype=bool)
        if block.spec.works is None:
            return np.asarray(served.all(axis=0))
        services = dict(zip(block.spec.services, served, strict=True))
        return np.asarray(block.spec.works.evaluate(services) != 0)

    def failed(trial: Trial) -> Ints:
        losses = [lost_units(trial, unit, setup.measure, count) for unit, count in groups.values()]
        return failed_runs(trial, losses, is_up)

    return failed
