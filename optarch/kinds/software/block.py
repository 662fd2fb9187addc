"""The `software` kind: one version, or several under a fault-tolerance scheme."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from itertools import combinations, islice

import numpy as np

from optarch.blocks.base import Block, Design, Item, Site, entries
from optarch.blocks.outline import Outline, redundant
from optarch.blocks.promises import Promises
from optarch.inputs.errors import InputError, under
from optarch.inputs.located import as_text
from optarch.kinds.software.keys import SCHEMES, SoftwareSpec
from optarch.kinds.software.model import outage_rate, scheme_log_loss, smallest_cut
from optarch.measures.base import Measure
from optarch.measures.outages import long_run
from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.numerics.limits import check_clock
from optarch.numerics.probability import Chance
from optarch.specs.fields import distinct, one_of
from optarch.units.unit import Unit, log_losses, prices

__all__ = ["Software", "SoftwareSpec"]

_MOST_COUNTED = 50_000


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
        self.slots = max(allowed[1] for allowed in self.counts.values())
        self.sizes = (len(self.schemes), *[len(self.names) + 1] * self.slots)
        nothing = np.zeros((1, len(site.resources)))
        self._version_prices = np.vstack([nothing, prices(spec.versions, site.resources, 1)])
        judges = [spec.judge(name) for name in self.schemes]
        self._judge_prices = np.vstack(
            [prices([j], site.resources, 1) if j else nothing for j in judges]
        )
        by_measure = [each for measure in site.measures for each in _merits(spec.versions, measure)]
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
            for count in allowed.values[:64].tolist()  # by then they are beyond listing anyway
        )

    def options(self) -> Ints:
        return self._options

    @cached_property
    def _options(self) -> Ints:
        return np.array(list(self._rows()), dtype=np.int64)

    def _rows(self) -> Iterator[list[int]]:
        for scheme, name in enumerate(self.schemes):
            for count in self.counts[name].values.tolist():
                for chosen in combinations(range(1, len(self.names) + 1), count):
                    check_clock()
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
        chosen = [version for version in dict.fromkeys(slots) if version]
        count = min(max(len(chosen), allowed[0]), allowed[1])
        count = int(allowed.nearest(np.array(count))) if allowed.only else count
        del chosen[count:]
        spare = (version for version in range(1, len(self.names) + 1) if version not in chosen)
        while len(chosen) < count:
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
        if not (allowed := self.counts[name]).allows(len(versions)):
            cause = f"{name} takes {allowed} version(s) here"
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
        slots, result = (
            _slots(log_losses(self.spec.versions, measure), np.inf, rows),
            np.empty(len(rows)),
        )
        for name, some, counts, judge in self._by_scheme(rows):
            judged = judge.log_loss(measure) if judge else 0.0
            result[some] = scheme_log_loss(name, slots[some], counts, judged)
        fault = self.spec.common_fault
        return result + Chance(fault.down, fault.up).log_loss

    def failure_rate(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        self.spec.check(measure)
        versions, steady, result = self.spec.versions, long_run(measure), np.empty(len(rows))
        losses = _slots(log_losses(versions, steady), np.inf, rows)
        rates = _slots(np.array([version.long_run_rate for version in versions]), 0, rows)
        for name, some, counts, judge in self._by_scheme(rows):
            judged = (judge.log_loss(steady), judge.long_run_rate) if judge else (0.0, 0.0)
            result[some] = outage_rate(name, losses[some], rates[some], counts, *judged)
        return result

    def smallest_cut(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        can_fail = np.array([version.can_fail for version in self.spec.versions], dtype=float)
        fallible, result = _slots(can_fail, 0, rows).sum(axis=1), np.empty(len(rows))
        for name, some, counts, judge in self._by_scheme(rows):
            result[some] = smallest_cut(
                name, counts, fallible[some], bool(judge and judge.can_fail)
            )
        return result

    def _by_scheme(self, rows: Ints) -> Iterator[tuple[str, Bools, Ints, Unit | None]]:
        """Each scheme in use, with its rows, their numbers of versions, and its voter or test."""
        counts = np.count_nonzero(rows[:, 1:], axis=1)
        for scheme, name in enumerate(self.schemes):
            if (some := rows[:, 0] == scheme).any():
                yield name, some, counts[some], self.spec.judge(name)


def _slots(figures: Floats, empty: float, rows: Ints) -> Floats:
    """The figure of the version in each slot of each row."""
    return np.append(empty, figures)[rows[:, 1:]]


def _merits(versions: Sequence[Unit], measure: Measure) -> list[Floats]:
    """Figures in which a version must be no worse than another to come before it in a block."""
    if measure.is_probability:
        return [log_losses(versions, measure)]
    if not measure.adds_up:
        return []
    # The order changes the outages only through how often each version is right or wrong.
    losses = log_losses(versions, long_run(measure))
    return [losses, np.array([version.long_run_rate for version in versions]) * np.exp(-losses)]


def _precedes(first: Sequence[float], second: Sequence[float]) -> bool:
    """Whether a version is no worse than another by every measure. The last entry breaks ties."""
    no_worse = all(a <= b for a, b in zip(first[:-1], second[:-1], strict=True))
    return no_worse and tuple(first) < tuple(second)
