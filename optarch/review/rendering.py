"""The review as one HTML page. The templates, styles and scripts are in page/."""

import json
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from importlib.resources import files
from itertools import takewhile
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from optarch.blocks.base import Block
from optarch.outputs.text import printable
from optarch.results import wording
from optarch.results.export import inputs_table
from optarch.review import doubts, phrases, tradeoff, verdict
from optarch.review.explorer import explorer_data
from optarch.review.findings import Findings
from optarch.review.importance import Importance
from optarch.version import __version__

_SCRIPTS = ("dom.js", "axes.js", "front.js", "design.js", "explorer.js", "curves.js", "sweeps.js")
_MOST_BLOCKS = 30
_MOST_QUOTED = 100_000  # characters of the problem's own text


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("optarch.review", "page"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_shown,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters.update(figure=phrases.figure, percent=phrases.percent)
    environment.globals.update(
        phrases=phrases,
        verdict=verdict,
        doubts=doubts,
        wording=wording,
        log_scale=_log_scale,
        leading=_leading,
        wilson=_wilson,
        staircase=tradeoff.staircase,
        most_blocks=_MOST_BLOCKS,
        version=__version__,
    )
    return environment


def render(findings: Findings, command: str) -> str:
    """The page. `command` is what repeats the review."""
    marked, problem = dict(findings.designs), findings.problem
    if findings.stability and findings.stability.rival:
        marked["rival"] = findings.stability.rival
    (header, units), place = inputs_table(problem), problem.reading.place(())
    return (
        _environment()
        .get_template("review.html")
        .render(
            findings=findings,
            problem=problem,
            title=problem.name or (Path(place.file).name if place else "Unnamed system"),
            goals=problem.goals,
            subject=findings.subject,
            names=phrases.metric_names(problem.goals),
            headline=_headline(findings),
            traded=verdict.traded_names(findings),
            data=explorer_data(findings, marked) if marked else None,
            inputs=(header, units),
            columns=[c for c in range(len(header)) if any(unit[c] is not None for unit in units)],
            assumptions=list(dict.fromkeys(_assumptions(findings))),
            source=_source(problem.reading.root),
            command=command,
            style=_asset("review.css"),
            script=_asset(*_SCRIPTS),
        )
    )


def _shown(value: object) -> object:
    if isinstance(value, str) and not isinstance(value, Markup):
        return "\n".join(map(printable, value.split("\n")))
    return value


def _asset(*names: str) -> Markup:
    folder = files("optarch.review") / "page"
    return Markup("\n".join((folder / name).read_text(encoding="utf-8") for name in names))


def _log_scale(values: Iterable[float]) -> Callable[[float], float]:
    """Places figures from 0 to 100, with 0 at the left end. With a negative one it is linear."""
    finite = [value for value in values if math.isfinite(value)]
    place = float if min(finite, default=0) < 0 else math.log
    places = [place(value) for value in finite if value or place is float] or [0.0]
    room = 0.04 * (max(places) - min(places)) or 1
    low, high = min(places) - room, max(places) + room

    def at(value: float) -> float:
        if math.isnan(value) or not (value or place is float):
            return 0
        return round(min(max(100 * (place(value) - low) / (high - low), 0), 100), 2)

    return at


def _headline(findings: Findings) -> list[str]:
    """The metrics to set large. A resource that nothing uses is not one of them."""
    goals, subject = findings.problem.goals, findings.subject
    names = phrases.metric_names(goals)
    return [name for name in names if subject and (name in goals.named or subject.metrics[name])][
        :3
    ]


def _leading(blocks: Sequence[Importance]) -> list[Importance]:
    """The blocks in their order, or of too many those that fail most.

    A choice has the figures of the option that it takes, so the option stands in its place.
    """
    if len(blocks) > _MOST_BLOCKS:
        worst = sorted(blocks, key=lambda block: -block.failure_share)[:_MOST_BLOCKS]
        return [block._replace(depth=0) for block in worst]
    shown, dropped = [], list[int]()
    for at, block in enumerate(blocks):
        dropped = [depth for depth in dropped if depth < block.depth]
        depths = [each.depth - block.depth for each in blocks[at + 1 :]]
        if list(takewhile(lambda depth: depth > 0, depths)).count(1) == 1:
            dropped.append(block.depth)
        else:
            shown.append(block._replace(depth=block.depth - len(dropped)))
    return shown


def _wilson(share: float, draws: int) -> str:
    """Wilson's 95% interval: (p + k/2 ± sqrt(k p (1 - p) + k²/4)) / (1 + k), with k = z²/n."""
    k = 1.96**2 / draws
    reach = math.sqrt(k * share * (1 - share) + k**2 / 4)
    low, high = (round((share + k / 2 + side * reach) / (1 + k), 9) for side in (-1, 1))
    return f"{phrases.percent(low)} to {phrases.percent(high)}"


def _assumptions(findings: Findings) -> Iterator[tuple[str, str]]:
    """The kind and the assumptions of every block that the problem offers."""
    system = findings.problem.system
    blocks = [leaf for _, leaf in system.leaves()]
    for design in findings.designs.values():
        blocks += _holders(system, design.row.tolist())
    return ((block.spec.kind, block.assumptions) for block in blocks if block.assumptions)


def _holders(block: Block[Any], row: Sequence[int]) -> Iterator[Block[Any]]:
    if children := block.children(row):
        yield block
    for child in children:
        yield from _holders(child.block, child.row)


def _source(root: object) -> str:
    """The problem as it was read, in YAML; nothing if it is too long to be of use on a page."""
    import yaml

    text = json.dumps(root, default=str, skipkeys=True)
    if len(text) > _MOST_QUOTED:
        return ""
    plain = json.loads(text)
    return yaml.safe_dump(plain, sort_keys=False, default_flow_style=None, allow_unicode=True)
