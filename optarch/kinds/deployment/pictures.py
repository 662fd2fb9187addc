"""A design for people to read: a grid of services by places, with the room used."""

from typing import Any

import numpy as np

from optarch.blocks.outline import Outline, redundant, spell_demand
from optarch.kinds.deployment.layout import Grid, Layout
from optarch.specs.counts import Quorum
from optarch.specs.fields import Demand

_WIDEST = 90  # characters; more services than fit are listed place by place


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
    """`grid_data` as a table of text, with a line for each place."""
    data = grid_data(layout, grid)
    labels, places = data["services"], data["places"]
    if not places:
        return "none"
    rooms = list(dict.fromkeys(name for place in places for name in place["room"]))
    listed = sum(len(label) + 2 for label in labels) > _WIDEST - 30
    lines = [["place", *(["runs"] if listed else labels), *rooms]]
    for place in places:
        counts, room = place["replicas"], place["room"]
        if listed:
            runs = zip(labels, counts, strict=True)
            cells = [", ".join(f"{n} x " * (n > 1) + label for label, n in runs if n)]
        else:
            cells = [str(count) if count else "." * any(counts) for count in counts]
        used = ["{used:g}/{most:g}".format(**room[name]) if name in room else "" for name in rooms]
        lines.append([place["name"], *cells, *used])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip()
        for line in lines
    )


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
