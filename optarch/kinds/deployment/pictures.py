"""A design for people to read: a grid of services by places, with the room used."""

from typing import Any

import numpy as np

from optarch.blocks.outline import Outline, redundant, spell_demand
from optarch.kinds.deployment.layout import Grid, Layout
from optarch.specs.counts import Quorum
from optarch.specs.fields import Demand

_WIDEST = 70  # characters; parts whose names take more get no column each


def part_label(layout: Layout, part: int) -> str:
    """A part's name, after that of its service if the service has parts."""
    name, service, _ = layout.parts[part]
    return name if layout.services[service].lone else f"{layout.services[service].name}.{name}"


def grid_data(layout: Layout, grid: Grid) -> dict[str, Any]:
    """The parts in use as `services`, and each bought place with its replicas and its room."""
    tree, parts = layout.tree, np.flatnonzero(grid[0].any(axis=1)).tolist()
    rooms = [(limit, limit.used(grid)[0]) for limit in layout.limits if limit.is_room]
    places = [
        {
            "name": tree.names[spot],
            "depth": tree.depths[spot],
            "replicas": grid[0, parts, spot].tolist(),
            "room": {
                limit.name: {"used": float(used[spot]), "most": float(limit.caps[spot])}
                for limit, used in rooms
                if np.isfinite(limit.caps[spot])
            },
        }
        for spot in np.flatnonzero(layout.bought(grid)[0]).tolist()
    ]
    return {"services": [part_label(layout, part) for part in parts], "places": places}


def grid_text(layout: Layout, grid: Grid) -> str:
    """A line for each place, and a column for each part. Each line can be read by itself."""
    data, lines = grid_data(layout, grid), []
    aligned = sum(len(label) + 2 for label in data["services"]) <= _WIDEST
    names = [place["name"] for place in data["places"]]
    for place, following in zip(data["places"], [*names[1:], ""], strict=False):
        runs = zip(data["services"], place["replicas"], strict=True)
        cells = [f"{count} x " * (count > 1) + label if count else "" for label, count in runs]
        room = ", ".join(
            f"{name} {each['used']:g}/{each['most']:g}" for name, each in place["room"].items()
        )
        # The name of a place that only holds others stands in theirs.
        if any(cells) or room or not following.startswith(f"{place['name']}."):
            cells = cells if aligned else ["  ".join(filter(None, cells))]
            lines.append([place["name"] + ":" * any(cells), *cells, room and f"({room})"])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines) or "none"


def diagram(layout: Layout, grid: Grid) -> Outline:
    """Each service as its replicas side by side, under the names of their places."""
    frames = []
    for service in layout.services:
        own, note = grid[0, service.parts], ""
        names = ["" if service.lone else f"{p.name} on " for p in layout.parts[service.parts]]
        counts = [
            (names[part] + layout.tree.names[spot], int(own[part, spot]))
            for part, spot in zip(*np.nonzero(own), strict=True)
        ]
        if isinstance(service.need, Quorum):
            note = f"needs {service.need.of(own.sum())}"
        elif service.need != Demand(1.0):
            note = f"needs {spell_demand(service.need, layout.resources)}"
        frames.append(Outline(service.name, members=(redundant(counts, note),)))
    works = layout.spec.works
    if works is None:
        return Outline("", "a place is one unit throughout", tuple(frames))
    return Outline("", f"up while {works.text.lstrip('= ')}", tuple(frames), parallel=True)
