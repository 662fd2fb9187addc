"""A problem that says when it is up by `paths`, `works`, `links` or `tree`, and not in series.

Its system then has one member, a network of all its blocks. So whatever takes the members to be
in series stays right, while designs and results still go by the names of the blocks.
"""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Self

from pydantic import ConfigDict, model_validator

from optarch.blocks.base import Block, BlockSpec, Design, Item, Site
from optarch.blocks.composite import Composite
from optarch.blocks.outline import Outline
from optarch.inputs.errors import InputError, Place
from optarch.inputs.located import LocatedDict
from optarch.kinds.network.keys import STRUCTURE_KEYS, NetworkSpec
from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats
from optarch.numerics.diagrams.structure import Structure
from optarch.specs.base import Spec

WHOLE = "system"


class MayBeNetwork(Spec):
    """The base of a spec that has `blocks`, and may have a network's other keys beside them."""

    model_config = ConfigDict(
        json_schema_extra={"anyOf": [{"required": ["blocks"]}, {"required": ["tree"]}]}
    )

    @property
    def network(self) -> NetworkSpec | None:
        """Its blocks as a network; None if they are in series."""
        keys = {key: value for key in STRUCTURE_KEYS if (value := getattr(self, key))}
        blocks = vars(self)["blocks"]
        return NetworkSpec.model_construct(kind="network", blocks=blocks, **keys) if keys else None

    def check(self, measure: Measure) -> None:
        if network := self.network:
            network.check(measure)

    def doubts(self, measures: Sequence[Measure]) -> Iterator[str]:
        return network.doubts(measures) if (network := self.network) else iter(())

    @model_validator(mode="after")
    def _check_network(self) -> Self:
        if network := self.network:
            network.check_structure()
        elif "blocks" not in self.model_fields_set:
            raise InputError("'blocks' is missing", "Add it.")
        elif not vars(self)["blocks"]:
            raise InputError("too few entries", "Give at least one.", at=("blocks",))
        return self


class Whole(Composite[BlockSpec]):
    """A problem's blocks, in series or as a network. `named` has them as the file names them."""

    def __init__(
        self, site: Site, blocks: Mapping[str, Block[Any]], network: NetworkSpec | None
    ) -> None:
        self.network: Composite[Any] | None = None
        if network is not None:
            from optarch.kinds.network.block import Network

            specs = {name: block.spec for name, block in blocks.items()}
            self.network = Network(network.model_copy(update={"blocks": specs}), site, blocks)
            blocks = {WHOLE: self.network}
        super().__init__(BlockSpec.model_construct(), site, blocks)
        self.named = (self.network or self).members

    def row(self, design: object) -> list[int]:
        return self.network.row(design) if self.network else super().row(design)

    def design(self, row: Sequence[int]) -> Design:
        return self.network.design(row) if self.network else super().design(row)

    def describe(self, row: Sequence[int]) -> str:
        return self.network.describe(row) if self.network else super().describe(row)

    def outline(self, row: Sequence[int]) -> Outline:
        return self.network.outline(row) if self.network else super().outline(row)

    def structure(
        self, row: Sequence[int], measure: Measure, totals: Floats
    ) -> tuple[Structure, Floats] | None:
        """That of its network, whose children are then the events."""
        return self.network.structure(row, measure, totals) if self.network else None

    def items(self, row: Sequence[int]) -> list[Item]:
        return self.network.items(row) if self.network else super().items(row)


def tree_problem(path: Path) -> Mapping[str, Any]:
    """The problem that a fault tree is by itself."""
    keys = {"tree": path.name, "objectives": ["min unreliability"]}
    return LocatedDict(keys.items(), Place(str(path)))


def with_top_gate(root: Mapping[str, Any], top_gate: str) -> Mapping[str, Any]:
    """A problem's keys with another top gate for its tree."""
    if "tree" not in root:
        cure = "Give a network's tree its own `top`, or leave the flag out."
        raise InputError("--top-gate needs a fault tree, or a problem with `tree` at its top", cure)
    changed = LocatedDict([*root.items(), ("top", top_gate)])
    vars(changed).update(getattr(root, "__dict__", {}))
    return changed
