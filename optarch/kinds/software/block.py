"""The `software` kind: one version, or several under a fault-tolerance scheme."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from itertools import combinations, islice
from typing import Annotated, Literal, NamedTuple, Self, TypeAlias

import numpy as np
from pydantic import Field, model_validator

from optarch.blocks.base import Block, BlockSpec, Design, Item, Site, entries
from optarch.blocks.counts import spell_range
from optarch.blocks.outline import Outline, redundant
from optarch.blocks.promises import Promises
from optarch.inputs.errors import InputError, under
from optarch.inputs.located import as_text
from optarch.kinds.software.model import any_right, most_right, recovery_block
from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.probability import Chance
from optarch.specs.fields import Count, Probability, distinct, one_of, word
from optarch.units.unit import NamedUnit, Unit, catalogue, log_losses, prices

_MOST_COUNTED = 50_000


class Scheme(NamedTuple):
    title: str
    fewest: int
    judge: str | None  # the key of the unit that it also buys


SchemeName: TypeAlias = Literal["single", "nvp", "majority", "rb"]
SCHEMES = {
    "single": Scheme("single version", 1, None),
    "nvp": Scheme("N-version", 2, "voter"),
    "majority": Scheme("majority vote", 3, "voter"),
    "rb": Scheme("recovery block", 2, "acceptance_test"),
}


class SoftwareSpec(BlockSpec):
    """Versions of one program, and the schemes that may combine them."""

    versions: Annotated[tuple[NamedUnit, ...], *catalogue(NamedUnit)] = Field(
        description="The versions on offer: a list, or a table file."
    )
    voter: Unit | None = Field(None, description="The voter, for nvp and majority.")
    acceptance_test: Unit | None = Field(None, description="The acceptance test, for rb.")
    schemes: tuple[Annotated[SchemeName, word(*SCHEMES)], ...] | None = Field(
        None,
        min_length=1,
        description="By default single, nvp if there is a voter, and rb if there is a test.",
    )
    count: Count | None = Field(None, description="How many versions; by default any number.")
    common_fault: Probability = Field(
        Chance(0.0, 1.0), description="The chance of a fault that defeats every version."
    )

    def judge(self, scheme: str) -> Unit | None:
        key = SCHEMES[scheme].judge
        return getattr(self, key) if key else None

    def version_counts(self) -> dict[str, range]:
        """The schemes that can be built, each with the numbers of versions it may have."""
        usual = [name for name in ("single", "nvp", "rb") if name == "single" or self.judge(name)]
        low, high = self.count or (1, len(self.versions))
        counts = {
            name: range(
                max(low, SCHEMES[name].fewest),
                min(high, 1 if name == "single" else len(self.versions)) + 1,
            )
            for name in self.schemes or usual
        }
        return {name: allowed for name, allowed in counts.items() if allowed}

    @model_validator(mode="after")
    def _check_schemes(self) -> Self:
        for name in self.schemes or ():
            if (key := SCHEMES[name].judge) and not self.judge(name):
                cure = f"Add {key}, or leave the scheme out."
                raise InputError(f"the scheme {name} has no {key}", cure, at=("schemes",))
        if not self.version_counts():
            count = f" and a count of {spell_range(*self.count)}" if self.count else ""
            cause = f"no scheme can be built from {len(self.versions)} version(s){count}"
            raise InputError(cause, "Add versions, a voter or a test, or widen count or schemes.")
        return self


class Software(Block[SoftwareSpec]):
    """A row holds the scheme, then the versions in order, numbered from 1 and padded with 0."""

    spec_type = SoftwareSpec
    simulator = "optarch.kinds.software.simulator:sampler"
    realm = "software"
    assumptions = "Versions fail independently, apart from any common fault."

    def __init__(self, spec: SoftwareSpec, site: Site) -> None:
        super().__init__(spec, site)
        self.counts = spec.version_counts()
        self.schemes = list(self.counts)
        self.names = [version.name for version in spec.versions]
        self.slots = max(allowed[-1] for allowed in self.counts.values())
        self.sizes = (len(self.schemes), *[len(self.names) + 1] * self.slots)
        nothing = np.zeros((1, len(site.resources)))
        self._version_prices = np.vstack([nothing, prices(spec.versions, site.resources)])
        judges = [spec.judge(name) for name in self.schemes]
        self._judge_prices = np.vstack(
            [prices([j], site.resources) if j else nothing for j in judges]
        )
        by_measure = [log_losses(spec.versions, measure) for measure in site.measures]
        self._merit = [(), *zip(*by_measure, range(len(self.names)), strict=True)]
        ranked = sorted(self._merit[1:])
        self._one_best_order = all(map(_precedes, ranked, ranked[1:]))
        self.option_count = self._count(math.comb)
        if "rb" in self.counts and not self._one_best_order:
            few = self.option_count <= _MOST_COUNTED
            listed = sum(1 for _ in islice(self._rows(), _MOST_COUNTED + 1)) if few else math.inf
            self.option_count = int(listed) if listed <= _MOST_COUNTED else self._count(math.perm)

    def declare(self) -> Promises:
        return Promises(monotone=True, mission_repair=True)

    def _count(self, ways_to_order: Callable[[int, int], int]) -> int:
        return sum(
            (ways_to_order if name == "rb" else math.comb)(len(self.names), count)
            for name, allowed in self.counts.items()
            for count in allowed[:64]  # by then they are beyond listing anyway
        )

    def options(self) -> Ints:
        return self._options

    @cached_property
    def _options(self) -> Ints:
        return np.array(list(self._rows()), dtype=np.int64)

    def _rows(self) -> Iterator[list[int]]:
        for scheme, name in enumerate(self.schemes):
            for count in self.counts[name]:
                for chosen in combinations(range(1, len(self.names) + 1), count):
                    for order in self._best_orders(chosen) if name == "rb" else [chosen]:
                        yield self._padded(scheme, order)

    def _padded(self, scheme: int, versions: Sequence[int]) -> list[int]:
        return [scheme, *versions, *[0] * (self.slots - len(versions))]

    def _may_lead(self, first: int, others: Sequence[int]) -> bool:
        return not any(_precedes(self._merit[v], self._merit[first]) for v in others if v != first)

    def _best_orders(self, chosen: Sequence[int]) -> Iterator[Sequence[int]]:
        """Most reliable first; in every way to read that, where the measures disagree."""
        if self._one_best_order or len(chosen) == 1:
            yield sorted(chosen, key=self._merit.__getitem__)
            return
        for first in chosen:
            if self._may_lead(first, chosen):
                for rest in self._best_orders([v for v in chosen if v != first]):
                    yield [first, *rest]

    def make_valid(self, rows: Ints) -> Ints:
        mended = [self._mend(row[0], row[1:]) for row in rows.tolist()]
        return np.array(mended, dtype=np.int64).reshape(rows.shape)

    def _mend(self, scheme: int, slots: list[int]) -> list[int]:
        allowed = self.counts[self.schemes[scheme]]
        chosen = [version for version in dict.fromkeys(slots) if version][: allowed[-1]]
        spare = (version for version in range(1, len(self.names) + 1) if version not in chosen)
        while len(chosen) < allowed[0]:
            chosen.append(next(spare))
        if self.schemes[scheme] != "rb":
            chosen.sort()
        elif not all(self._may_lead(first, chosen[k:]) for k, first in enumerate(chosen)):
            chosen.sort(key=self._merit.__getitem__)
        return self._padded(scheme, chosen)

    def row(self, design: object) -> list[int]:
        given = entries(design, ("scheme", "versions"), "key")
        listed = given.get("versions")
        if "scheme" not in given or not isinstance(listed, list | tuple):
            cure = f"Write, say, {{scheme: {self.schemes[0]}, versions: [{self.names[0]}]}}."
            raise InputError("a software design has a scheme and a list of versions", cure)
        name = under("scheme", partial(one_of, self.schemes, "scheme"), given["scheme"])
        versions = under("versions", self._version_numbers, listed)
        if len(versions) not in (allowed := self.counts[name]):
            cause = f"{name} takes {spell_range(allowed[0], allowed[-1])} version(s) here"
            raise InputError(
                f"{cause}, not {len(versions)}", "Change the design.", at=("versions",)
            )
        return self._padded(
            self.schemes.index(name), versions if name == "rb" else sorted(versions)
        )

    def _version_numbers(self, listed: Sequence[object]) -> list[int]:
        names = [one_of(self.names, "version", as_text(name)) for name in listed]
        distinct(names, "version")
        return [self.names.index(name) + 1 for name in names]

    def design(self, row: Sequence[int]) -> Design:
        versions = [self.names[version - 1] for version in row[1:] if version]
        return {"scheme": self.schemes[row[0]], "versions": versions}

    def describe(self, row: Sequence[int]) -> str:
        design = self.design(row)
        return f"{SCHEMES[design['scheme']].title}: {', '.join(design['versions'])}"

    def items(self, row: Sequence[int]) -> list[Item]:
        items = [Item(self.names[v - 1], 1, self.spec.versions[v - 1]) for v in row[1:] if v]
        name = self.schemes[row[0]]
        if judge := self.spec.judge(name):
            items.append(Item(str(SCHEMES[name].judge).replace("_", " "), 1, judge))
        return items

    def outline(self, row: Sequence[int]) -> Outline:
        design = self.design(row)
        scheme = SCHEMES[design["scheme"]]
        versions = redundant((name, 1) for name in design["versions"])
        judges = [Outline(scheme.judge.replace("_", " "))] if scheme.judge else []
        return Outline("", scheme.title, (versions, *judges))

    def notes(self, row: Sequence[int]) -> list[str]:
        if self.schemes[row[0]] != "nvp":
            return []
        return [
            "nvp is optimistic: it assumes that the voter can tell a right result. "
            "If yours only counts votes, put majority in its schemes instead."
        ]

    def spend(self, rows: Ints) -> Floats:
        spend: Floats = self._judge_prices[rows[:, 0]] + self._version_prices[rows[:, 1:]].sum(1)
        return spend

    def compute(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        slots = np.concatenate([[np.inf], log_losses(self.spec.versions, measure)])[rows[:, 1:]]
        counts = np.count_nonzero(rows[:, 1:], axis=1)
        result: Floats = slots[:, 0].copy()
        for scheme, name in enumerate(self.schemes):
            some, judge = rows[:, 0] == scheme, self.spec.judge(name)
            if judge is None or not some.any():
                continue
            if name == "rb":
                result[some] = recovery_block(slots[some], counts[some], judge.log_loss(measure))
            elif name == "nvp":
                result[some] = any_right(slots[some]) + judge.log_loss(measure)
            else:
                result[some] = most_right(slots[some], counts[some]) + judge.log_loss(measure)
        fault = self.spec.common_fault
        result += Chance(fault.down, fault.up).log_loss
        return result


def _precedes(first: Sequence[float], second: Sequence[float]) -> bool:
    """Whether a version is no worse than another by every measure. The last entry breaks ties."""
    no_worse = all(a <= b for a, b in zip(first[:-1], second[:-1], strict=True))
    return no_worse and tuple(first) < tuple(second)
