"""Blocks whose designs are counts of named units."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, ClassVar, Generic, TypeVar

from pydantic import ModelWrapValidatorHandler, ValidationInfo, model_validator

from optarch.blocks.base import Block, BlockSpec, Design, Item, Site, entries
from optarch.inputs.errors import InputError, under
from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.compositions import Compositions
from optarch.numerics.counts import Counts
from optarch.specs.fields import whole_number
from optarch.units.prices import PriceList
from optarch.units.unit import Unit

_WIDEN = "Change the design, or widen the count."


def read_counts(
    design: object, names: Sequence[str], ranges: Sequence[tuple[int, int]]
) -> list[int]:
    """The count of each name in a design, which leaves out those of 0."""
    given = entries(design, names, "name")
    counts = [under(name, whole_number, given.get(name, 0)) for name in names]
    for name, count, pair in zip(names, counts, ranges, strict=True):
        if not (allowed := pair if isinstance(pair, Counts) else Counts(*pair)).allows(count):
            cause = f"the design has {count} x {name!r}, but its count is {allowed}"
            raise InputError(cause, _WIDEN, at=(name,))
    return counts


class PartsSpec(BlockSpec):
    """The keys of a block with a `count` of `parts`, or of a lone unit in their place."""

    lone_spec: ClassVar[type[BlockSpec]]
    """The spec that reads the block where it has no `parts`. It is a `Unit` too."""

    @classmethod
    def form_of(cls, data: Mapping[Any, Any]) -> type[BlockSpec]:
        """The spec that reads these keys: this one, or that of a lone unit."""
        lone = "parts" not in data and not Unit.keys().isdisjoint(data)
        # A subclass with keys of its own has no lone form until it names one.
        return cls.lone_spec if lone and "lone_spec" in vars(cls) else cls

    @model_validator(mode="wrap")
    @classmethod
    def _read_lone_unit(
        cls, data: Any, handler: ModelWrapValidatorHandler[Any], info: ValidationInfo
    ) -> Any:
        if not isinstance(data, Mapping):
            return handler(data)
        if "parts" in data and (strays := [k for k in data if k in Unit.keys() - cls.keys()]):
            cure = "Move it into the parts, or leave `parts` out for a lone unit."
            raise InputError(f"{strays[0]!r} stands beside `parts`", cure, at=(strays[0],))
        form = cls.form_of(data)
        return handler(data) if form is cls else form.model_validate(data, context=info.context)

    def doubts(self, measures: Sequence[Measure]) -> Iterator[str]:
        keys = vars(self)
        if "count" not in self.model_fields_set:
            for part in keys["parts"]:
                if part.count and part.count[1] > keys["count"][1]:
                    yield (
                        f"{part.name!r} may count {part.count[1]}, but a {self.kind} holds "
                        f"{keys['count'][1]} units at most unless it has a `count` of its own."
                    )


S = TypeVar("S", bound=BlockSpec)
U = TypeVar("U", bound=Unit)


class CountedBlock(Block[S], Generic[S, U]):
    """A block whose row holds the count of each part. A lone unit's design is its count."""

    def __init__(self, spec: S, site: Site, *, mix: bool) -> None:
        super().__init__(spec, site)
        keys = vars(spec)
        self.lone = isinstance(spec, Unit)
        self.parts: tuple[U, ...] = keys.get("parts", (spec,))
        self.names: list[str] = [vars(part)["name"] or str(site.at[-1]) for part in self.parts]
        total: Counts = keys["count"]
        self.ranges = tuple(
            (vars(part)["count"] or Counts(0, total[1])).within(0, total[1]) for part in self.parts
        )
        self.counts = Compositions(self.ranges, total, mix)
        self.sizes = tuple(high + 1 for _, high in self.ranges)
        self.option_count = self.counts.size()
        self.price_list = PriceList(self.parts, site.resources)
        if not self.option_count:
            raise site.error(
                f"no design fits both the {spec.kind}'s count ({total}) and its "
                f"parts' counts{'' if mix else ' with mix: false'}",
                f"Widen the {spec.kind}'s count, or start the parts' counts at 0.",
                "count",
            )

    def part_error(self, index: int, cause: str, cure: str) -> InputError:
        """An error about one of the parts."""
        return self.site.error(cause, cure, *(() if self.lone else ("parts", index)))

    def options(self) -> Ints:
        return self.counts.listed()

    def make_valid(self, rows: Ints) -> Ints:
        return self.counts.nearest(rows)

    def row(self, design: object) -> list[int]:
        if self.lone:
            counts = [self._lone_count(design)]
        else:
            counts = read_counts(design, self.names, self.ranges)
        if not (total := self.counts.total).allows(sum(counts)):
            kind = self.spec.kind
            cause = f"the design has {sum(counts)} units, but the {kind}'s count is {total}"
            raise InputError(cause, _WIDEN)
        if not self.counts.mix and sum(map(bool, counts)) > 1:
            raise InputError("the design mixes parts, but mix is false", "Use one type of part.")
        return counts

    def _lone_count(self, design: object) -> int:
        if not isinstance(design, Mapping):
            return whole_number(design)
        least, most = self.counts.total
        given = entries(design, ["count"], "key")
        return under("count", whole_number, given.get("count", least if least == most else 0))

    def design(self, row: Sequence[int]) -> Design:
        if self.lone:
            return row[0]  # type: ignore[return-value]
        return {name: count for name, count in zip(self.names, row, strict=True) if count}

    def items(self, row: Sequence[int]) -> list[Item]:
        return [Item(*each) for each in zip(self.names, row, self.parts, strict=True) if each[1]]

    def spend(self, rows: Ints) -> Floats:
        return self.price_list.spend(rows)
