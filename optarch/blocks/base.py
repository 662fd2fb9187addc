"""What every block kind provides.

A block writes each of its designs as a *row* of small integers, and evaluates batches of rows.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Generic, Literal, NamedTuple, TypeAlias, TypeVar

import numpy as np
from pydantic import Field

from optarch.blocks.outline import Outline
from optarch.blocks.promises import Promises
from optarch.blocks.shortcuts import Shortcut
from optarch.inputs.errors import InputError, KeyPath, raise_all, suggest
from optarch.inputs.located import quoted
from optarch.measures.base import Measure
from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.numerics.diagrams.structure import Structure
from optarch.specs.base import Reading, Spec, walk
from optarch.specs.fields import Text
from optarch.units.unit import Priced, Unit

Design: TypeAlias = dict[str, Any]
Realm: TypeAlias = Literal["hardware", "software", "mixed"]


class BlockSpec(Spec):
    """The keys of a block. A kind's spec adds its own, as pydantic fields.

    Example:
        >>> class TwinSpec(BlockSpec):
        ...     unit: Unit
        >>> TwinSpec(kind="twin", unit={"mtbf": "1 year"}).unit.mtbf
        8760.0
    """

    kind: str = Field("pool", description="The kind of block.")
    description: Text = Field("", description="Free text.")


@dataclass(frozen=True)
class Site:
    """Where a block stands, and what its problem asks."""

    resources: tuple[str, ...]
    measures: tuple[Measure, ...]
    mission_repair: bool
    reading: Reading
    at: KeyPath = ()
    fixed_prices: bool = True
    """Whether a unit costs the same however many are bought. A discount makes it false."""

    def within(self, *keys: str | int) -> "Site":
        return replace(self, at=self.at + keys)

    def error(self, cause: str, cure: str, *keys: str | int) -> InputError:
        """An error about this block, or about the value that `keys` lead to inside it."""
        return InputError(cause, cure, self.reading.place(self.at + keys), self.at + keys)


class Item(NamedTuple):
    """A line of a parts list: so many of a unit, under a name.

    Example:
        >>> Item("fan", 3, Unit(reliability=0.99)).quantity
        3
    """

    name: str
    quantity: int
    unit: Priced


class Child(NamedTuple):
    """A block inside another, with its part of a design."""

    name: str
    block: "Block[Any]"
    row: Sequence[int]


S = TypeVar("S", bound=BlockSpec)


class Block(ABC, Generic[S]):
    """A block of one kind: its options, what each spends and how likely each is to be up.

    A kind sets `spec_type`, `sizes` and `option_count`, and defines the abstract methods.

    Args:
        spec: The block's checked keys.
        site: The problem's resources and measures, and the block's place in the file.

    Example:
        >>> import optarch
        >>> fans = {"count": "1..3", "reliability": 0.9, "cost": 5}
        >>> problem = optarch.load({"blocks": {"fans": fans}, "objectives": "max reliability"})
        >>> block = problem.system.members[0].block
        >>> block.spend(block.options()).tolist()
        [[5.0], [10.0], [15.0]]
    """

    spec_type: ClassVar[type[BlockSpec]]
    realm: ClassVar[Realm] = "hardware"
    assumptions: ClassVar[str] = ""
    """What the model takes for granted, in a sentence or two for the design review."""
    grades_service: ClassVar[bool] = False
    """Whether efficiency differs from availability. If not, `compute` is never asked for it."""

    simulator: ClassVar[str] = ""
    """Its sampler as "module:function", for one that is quicker than `simulate`. Not inherited."""

    sizes: tuple[int, ...]
    """Cell i of a row lies in range(sizes[i])."""
    option_count: int
    """How many rows `options` would list."""
    reads: frozenset[int] = frozenset()
    """The resources whose totals it reads."""
    limited: frozenset[str] = frozenset()
    """The resources that decide which of its designs are valid, as the room in a host does."""

    def __init__(self, spec: S, site: Site) -> None:
        self.spec, self.site = spec, site

    @abstractmethod
    def options(self) -> Ints:
        """The rows of every design that a search needs to consider."""

    @abstractmethod
    def row(self, design: object) -> list[int]:
        """A user's design as a row. Raises InputError, with `at` relative to the design."""

    @abstractmethod
    def design(self, row: Sequence[int]) -> Design:
        """A row as a design."""

    @abstractmethod
    def spend(self, rows: Ints) -> Floats:
        """For each row, its amount of each resource."""

    @abstractmethod
    def compute(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        """The formula behind `log_loss`. Raises InputError if the data cannot give the measure."""

    @abstractmethod
    def items(self, row: Sequence[int]) -> list[Item]:
        """What the design buys."""

    def quantities(self, rows: Ints) -> list[tuple[Item, Ints]] | None:
        """Every item on offer, with how many each row buys; None leaves that to `items`."""
        return None

    def log_loss(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        """For each row, -ln of a probability. `totals` holds the resources of its whole design."""
        return self.compute(rows, measure if self.grades_service else measure.ungraded, totals)

    def failure_rate(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        """For each row, the outages for each hour up, in the long run."""
        raise self.without_model("failure_rate or mtbf")

    def smallest_cut(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        """For each row, the fewest failed units that take it down: 0 if it is down as bought."""
        raise self.without_model("faults_tolerated")

    def without_model(self, what: str) -> InputError:
        cause = f"{self.site.at[-1]!r} is a {self.spec.kind} block, which has no model for {what}"
        return self.site.error(cause, "Leave that out, or use another kind of block.")

    def declare(self) -> Promises:
        """What proofs may rely on. It counts only for the very class that defines it."""
        return Promises()

    @cached_property
    def promises(self) -> Promises:
        # A subclass may change the model, so it promises nothing until it declares it anew.
        return self.declare() if "declare" in vars(type(self)) else Promises()

    def make_valid(self, rows: Ints) -> Ints:
        """Any cells within `sizes` as a nearby one of the `options`, which stay as they are."""
        return self.repair(rows)

    def repair(self, rows: Ints) -> Ints:
        """Another name under which a kind may give `make_valid`."""
        return rows

    def moves(self, rows: Ints, rng: np.random.Generator) -> Ints | None:
        """For each row a valid one that is a random step away, if the kind has steps of its own."""
        return None

    def simulate(
        self, row: Sequence[int], measure: Measure, runs: int, rng: np.random.Generator
    ) -> Bools | None:
        """Whether the design is up in each of so many random runs; None if it cannot tell."""
        return None

    def simulation_caveat(self, row: Sequence[int], measure: Measure, fix_spread: float) -> str:
        """Why its formula and its simulation may differ by more than chance, if they may."""
        return ""

    def state_count(self, row: Sequence[int]) -> int:
        """How many states its model has, if that can be very many. Studies are sized by it."""
        return 0

    def states(self, row: Sequence[int], measure: Measure, totals: Floats) -> dict[str, Any]:
        """JSON-ready probabilities of the states of its model. `totals` has one row."""
        return {}

    def describe(self, row: Sequence[int]) -> str:
        """The design in words."""
        return " + ".join(f"{item.quantity} x {item.name}" for item in self.items(row)) or "none"

    def outline(self, row: Sequence[int]) -> Outline:
        """The design as a block diagram."""
        return Outline(self.describe(row))

    def children(self, row: Sequence[int]) -> list[Child]:
        """The blocks inside it that the design uses."""
        return []

    def combine(self, log_losses: Floats, measure: Measure) -> Floats:
        """Its log loss from a column for each of its `children`, by default in series."""
        result: Floats = log_losses.sum(axis=1)
        return result

    def structure(
        self, row: Sequence[int], measure: Measure, totals: Floats
    ) -> tuple[Structure, Floats] | None:
        """When the design is up, and each event's log loss; None if it is just one event.

        An event with the name of one of its `children` is that child. `totals` has one row.
        """
        return None

    def details(self, row: Sequence[int], totals: Floats) -> dict[str, Any]:
        """More JSON-ready figures for a result, such as `mttf`. `totals` has one row."""
        return {}

    def notes(self, row: Sequence[int]) -> list[str]:
        """What a reader of this design's result must be told."""
        return []

    def pick(self, row: Sequence[int], scenario: str | None = None) -> tuple["Block[Any]", Any]:
        """The block of plain values that a design makes of it in a scenario, and its row there."""
        return self, row

    @property
    def decision_dimensions(self) -> Mapping[str, float]:
        """The names that its own `decide` gives to formulas, each with its power of time."""
        return {}

    def decisions(self, rows: Ints) -> dict[str, Floats]:
        """For each row, the value of each of those names."""
        return {}

    def is_score(self, row: Sequence[int]) -> bool:
        """Whether its availability only compares designs, and is no share of time."""
        return False

    def find_shortcut(self) -> Shortcut | None:
        """How to search it without listing its options, if there is a way."""
        return None

    def shortcut(self) -> Shortcut | None:
        """What `find_shortcut` gives, if the kind promises that it is sound."""
        return self.find_shortcut() if self.promises.shortcut else None

    def leaves(self) -> Iterator[tuple[int, "Block[Any]"]]:
        """The blocks without children whose rows make up its own, each with its first cell."""
        yield 0, self

    def has_rates(self) -> bool:
        """Whether time enters its reliability."""
        specs = [spec for _, spec in walk(self.spec) if isinstance(spec, Priced)]
        return any(not isinstance(spec, Unit) or spec.chance is None for spec in specs)

    def refuse_mission_repair(self, what: str, cure: str) -> None:
        if self.site.mission_repair and self.has_rates():
            cause = f"{self.site.at[-1]!r} is {what}, which has no model for mission_repair"
            raise self.site.error(cause, f"Set mission_repair to false, or {cure}.")


def entries(design: object, known: Sequence[str], what: str) -> Mapping[str, Any]:
    """A design's mapping, once its keys are found to be among the known names."""
    if not isinstance(design, Mapping):
        raise InputError(f"a design is a mapping, not {quoted(design)}", "Write {name: value}.")
    names = set(known)
    raise_all(
        [
            InputError(f"unknown {what} {quoted(key)}", suggest(key, known), at=(str(key),))
            for key in design
            if str(key) not in names
        ]
    )
    return {str(key): value for key, value in design.items()}
