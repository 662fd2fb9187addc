"""The keys that say when a network, or a whole problem, is up."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import (
    ConfigDict,
    Field,
    PlainValidator,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)

from optarch.blocks.base import BlockSpec, Site
from optarch.inputs.errors import InputError, raise_all, suggest
from optarch.inputs.located import as_text
from optarch.kinds.registry import AnyBlock
from optarch.measures.base import Measure
from optarch.measures.outages import FailureRate
from optarch.numerics.diagrams.structure import Links, Structure, StructureBuilder, unsigned
from optarch.specs.base import Reading
from optarch.specs.fields import Name

if TYPE_CHECKING:
    from optarch.kinds.network.tree import TreeSpec

FORMS = ("paths", "works", "links", "tree")
_HELPS = {"gates": "works", "junctions": "links", "top": "tree"}
STRUCTURE_KEYS = (*FORMS, *_HELPS)


def _read_tree(value: object, info: ValidationInfo) -> "TreeSpec | None":
    from optarch.kinds.network.tree import read_tree

    if not {"blocks", "top"} <= info.data.keys():
        return None  # they have faults of their own, without which the tree cannot be judged
    reading = info.context if isinstance(info.context, Reading) else Reading()
    keys = as_text(value), info.data["top"], tuple(info.data["blocks"])
    return reading.once(("tree", *keys), lambda: read_tree(*keys, reading))


_Names = Annotated[tuple[Name, ...], Field(min_length=1)]
Paths = Annotated[
    Annotated[tuple[_Names, ...], Field(min_length=1)] | None,
    Field(description="Lists of names; it is up when every block on one list is."),
]
Works = Annotated[
    Name | None, Field(description="When it is up, by names, `and`, `or`, `not` and `atleast`.")
]
Gates = Annotated[
    dict[Name, Name], Field(description="Named formulas, for `works` and each other.")
]
Chains = Annotated[
    _Names | None,
    Field(
        description="Chains such as `in -> a -- b -> out`; it is up while one way through works."
    ),
]
Junctions = Annotated[tuple[Name, ...], Field(description="Points in `links` that never fail.")]
Top = Annotated[Name | None, Field(description="The top gate of `tree`, if it has several.")]
Tree = Annotated[
    Any,
    PlainValidator(_read_tree),
    WithJsonSchema({"type": "string"}),
    Field(description="A fault tree, Open-PSA or Galileo. A block replaces the event of its name."),
]
"""It must come after `blocks` and `top`, which reading it needs."""


class NetworkSpec(BlockSpec):
    """Independent blocks, joined by `paths`, `works`, `links` or a `tree`."""

    model_config = ConfigDict(json_schema_extra={"oneOf": [{"required": [key]} for key in FORMS]})

    blocks: dict[Name, AnyBlock] = Field({}, description="Its blocks, by name.")
    paths: Paths = None
    works: Works = None
    gates: Gates = Field({})
    links: Chains = None
    junctions: Junctions = ()
    top: Top = None
    tree: Tree = None

    @property
    def form(self) -> str:
        """The key that says when it is up."""
        return next(key for key in FORMS if getattr(self, key) is not None)

    def structure(self) -> Structure:
        """When it is up. The events are its blocks, and then the fixed events of a tree."""
        blocks = list(self.blocks)
        if self.tree is not None:
            structure: Structure = self.tree.structure
            return structure
        if self.works is not None:
            from optarch.kinds.network.gates import gates_structure

            return gates_structure(blocks, self.works, self.gates)
        if self.links is not None:
            from optarch.kinds.network.links import links_structure

            return links_structure(blocks, self.links, self.junctions)
        return _paths_structure(blocks, self.paths or ())

    def check(self, measure: Measure) -> None:
        if (measure.lifelong or isinstance(measure, FailureRate)) and self.structure().has_negation:
            what = "mttf" if measure.lifelong else "failure_rate or mtbf"
            cause = f"a structure with `not` or `xor` has no {what}: a repair can cause an outage"
            raise InputError(cause, "Leave that metric out, or the negation.", at=(self.form,))

    def doubts(self, measures: Sequence[Measure]) -> Iterator[str]:
        if self.works is not None:
            from optarch.kinds.network.gates import idle_gates

            yield from (f"nothing uses the gate {n!r}." for n in idle_gates(self.works, self.gates))
        elif self.tree is None:
            used = _events_named(structure := self.structure())
            if isinstance(gate := structure.gates[-1], Links):
                from optarch.kinds.network.links import on_the_way

                used = on_the_way(gate)
            for number, name in enumerate(self.blocks):
                if number not in used:
                    yield f"{name!r} is on no path: it is paid for, and adds nothing."

    @model_validator(mode="after")
    def _checked(self) -> Self:
        self.check_structure()
        return self

    def check_structure(self) -> None:
        forms = [key for key in FORMS if getattr(self, key) is not None]
        for key, form in _HELPS.items():
            if getattr(self, key) and form not in forms:
                raise InputError(f"{key} needs `{form}` beside it", "Add that.", at=(key,))
        if len(forms) != 1:
            cause = (
                f"{' and '.join(forms)} are both given" if forms else "nothing says when it is up"
            )
            raise InputError(
                cause, "Give one of paths, works, links and tree.", at=tuple(forms[1:2])
            )
        if self.tree is not None:
            return
        if not self.blocks:
            raise InputError(
                "it has no blocks", "Give at least one under `blocks`.", at=("blocks",)
            )
        named, cure = _events_named(self.structure()), "Name it there, or take it out."
        raise_all(
            [
                InputError(f"{forms[0]} never names the block {name!r}", cure, at=("blocks", name))
                for number, name in enumerate(self.blocks)
                if number not in named and self.paths is None
            ]
        )


def inner_site(site: Site) -> Site:
    """A network only asks whether a block is up, so a search must rank its options by that."""
    return replace(site, measures=tuple(measure.ungraded for measure in site.measures))


def _paths_structure(blocks: Sequence[str], paths: Sequence[Sequence[str]]) -> Structure:
    build, numbers = StructureBuilder(blocks), {name: at for at, name in enumerate(blocks)}
    raise_all(
        [
            InputError(f"unknown block {name!r}", suggest(name, blocks), at=("paths", index))
            for index, path in enumerate(paths)
            for name in path
            if name not in numbers
        ]
    )
    ways = [build.all_of([numbers[name] for name in dict.fromkeys(path)]) for path in paths]
    return build.finish(build.any_of(ways))


def _events_named(structure: Structure) -> set[int]:
    named = {unsigned(structure.top)}
    for gate in structure.gates:
        if isinstance(gate, Links):
            return {vertex for arc in gate.arcs for vertex in arc}
        named.update(map(unsigned, gate.inputs))
    return named
