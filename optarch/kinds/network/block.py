"""The `network` kind: blocks that are up together when every block on one path is."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Self

from pydantic import Field, model_validator

from optarch.blocks.base import BlockSpec, Site
from optarch.blocks.composite import Composite
from optarch.blocks.outline import Outline
from optarch.blocks.promises import Promises, passed_on
from optarch.blocks.shortcuts import Coherent, Shortcut
from optarch.inputs.errors import InputError, raise_all, suggest
from optarch.kinds.registry import AnyBlock, build_block
from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats
from optarch.numerics.diagrams.paths import MOST_NODES, TooIntricateError, build_diagram
from optarch.specs.fields import Name

_MOST_PATHS_DRAWN = 8


class NetworkSpec(BlockSpec):
    """Independent blocks joined by paths, such as a bridge."""

    blocks: dict[Name, AnyBlock] = Field(min_length=1, description="Its blocks, by name.")
    paths: tuple[Annotated[tuple[Name, ...], Field(min_length=1)], ...] = Field(
        min_length=1, description="Lists of names; it is up when every block on one list is."
    )

    def doubts(self, measures: Sequence[Measure]) -> Iterator[str]:
        used = {name for path in self.paths for name in path}
        for name in self.blocks:
            if name not in used:
                yield f"{name!r} is on no path: it is paid for, and adds nothing."

    @model_validator(mode="after")
    def _check_paths(self) -> Self:
        raise_all(
            [
                InputError(f"unknown block {name!r}", suggest(name, self.blocks), at=("paths", i))
                for i, path in enumerate(self.paths)
                for name in path
                if name not in self.blocks
            ]
        )
        return self


class Network(Composite[NetworkSpec]):
    spec_type = NetworkSpec
    simulator = "optarch.kinds.network.simulator:sampler"
    realm = "mixed"
    assumptions = "A network's blocks fail independently, and it finds a working path at once."

    def __init__(self, spec: NetworkSpec, site: Site) -> None:
        blocks = {
            name: build_block(block, site.within("blocks", name))
            for name, block in spec.blocks.items()
        }
        super().__init__(spec, site, blocks)
        self.refuse_mission_repair("a network", "write it as a markov block")
        numbers = {name: number for number, name in enumerate(blocks)}
        paths = [[numbers[name] for name in dict.fromkeys(path)] for path in spec.paths]
        try:
            self.diagram = build_diagram(paths, len(blocks))
        except TooIntricateError:
            cause = f"its decision diagram outgrows the limit of {MOST_NODES:,} nodes"
            cure = "List neighbouring blocks together, or nest smaller networks."
            raise site.error(cause, cure, "paths") from None

    def declare(self) -> Promises:
        return passed_on((member.block.promises for member in self.members), shortcut=True)

    def combine(self, log_losses: Floats, measure: Measure) -> Floats:
        return self.diagram.log_loss(log_losses)

    def outline(self, row: Sequence[int]) -> Outline:
        boxes = {
            name: Outline(name, block.describe(own)) for name, block, own in self.children(row)
        }
        drawn = sorted(self.spec.paths, key=len)[:_MOST_PATHS_DRAWN]
        paths = [Outline(members=tuple(boxes[name] for name in path)) for path in drawn]
        if hidden := len(self.spec.paths) - len(drawn):
            paths.append(Outline(f"{hidden:,} more path{'s' * (hidden > 1)}"))
        return Outline("", "any one path; a name is one block throughout", tuple(paths), True)

    def find_shortcut(self) -> Shortcut | None:
        return Coherent([member.block for member in self.members], self.diagram)
