"""`links` and `junctions`: chains such as `in -> a -- b -> out`, as a structure."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from optarch.inputs.errors import InputError, raise_all, suggest
from optarch.inputs.located import quoted
from optarch.numerics.diagrams.structure import SINK, SOURCE, Links, Structure, StructureBuilder
from optarch.numerics.diagrams.traversal import reached_from

_ENDS = {"in": SOURCE, "out": SINK}
_PIECES = re.compile(r"(`[^`]*`|<-+>?|--+>|->|--)")


def links_structure(
    blocks: Sequence[str], links: Sequence[str], junctions: Sequence[str]
) -> Structure:
    vertices, errors = dict(_ENDS), []
    for key, names in (("blocks", blocks), ("junctions", junctions)):
        for index, name in enumerate(names):
            if name in vertices:
                cure = "Blocks, junctions, `in` and `out` all need names of their own."
                at = (key, name if key == "blocks" else index)
                errors.append(InputError(f"the name {name!r} is taken", cure, at=at))
            vertices.setdefault(name, len(vertices) - len(_ENDS))
    arcs: list[tuple[int, int]] = []
    for index, link in enumerate(links):
        try:
            arcs += _arcs(link, vertices)
        except InputError as error:
            errors.append(error.under("links", index))
    raise_all(errors)
    if SINK not in _reached(SOURCE, arcs):
        cure = "Check the arrows: `->` leads one way only."
        raise InputError("no way leads from `in` to `out`", cure, at=("links",))
    build = StructureBuilder(blocks)
    return build.finish(build.add(Links(tuple(dict.fromkeys(arcs)), tuple(range(len(blocks))))))


def _arcs(link: str, vertices: Mapping[str, int]) -> list[tuple[int, int]]:
    names, arrows = [""], []
    for index, piece in enumerate(_PIECES.split(link)):
        if index % 2 and not piece.startswith("`"):
            arrows.append(piece)
            names.append("")
        else:
            names[-1] += piece
    names = [name.strip().removeprefix("`").removesuffix("`") for name in names]
    if not arrows or not all(names) or not {"->", "--"}.issuperset(arrows):
        cure = "Write names joined by -> (one way) or -- (both), such as in -> a -- b -> out."
        raise InputError(f"{quoted(link)} is no link", cure)
    arcs = []
    for arrow, tail, head in zip(arrows, names, names[1:], strict=False):
        for name in (tail, head):
            if name not in vertices:
                cure = f"{suggest(name, vertices)} A point that never fails goes under `junctions`."
                raise InputError(f"{quoted(name)} is neither a block nor a junction", cure)
        arcs.append((vertices[tail], vertices[head]))
        if arrow == "--":
            arcs.append((vertices[head], vertices[tail]))
    return arcs


def _reached(start: int, arcs: Iterable[tuple[int, int]]) -> set[int]:
    onward = defaultdict(list)
    for tail, head in arcs:
        onward[tail].append(head)
    return set(reached_from([start], onward.__getitem__))


def on_the_way(gate: Links) -> set[int]:
    """The vertices that `in` leads to, and that lead to `out`."""
    return _reached(SOURCE, gate.arcs) & _reached(SINK, ((head, tail) for tail, head in gate.arcs))
