"""Metrics, and the columns in which their values are computed.

A design's *values* begin with what the blocks give: the resources, the log loss (-ln) of each
probability, and the loss of each other measure. All that follows is derived: conversions of those
losses, metrics in Python, mean lives, metrics as formulas, and how far each rule is missed.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, TypeAlias

import numpy as np

from optarch.blocks.composite import Member
from optarch.inputs.errors import KeyPath
from optarch.measures.base import Measure
from optarch.measures.built_in import BUILT_IN, DOWNTIME, mean_log_loss
from optarch.measures.probabilities import COMPLEMENTS, MeasureName
from optarch.numerics.arrays import Floats
from optarch.numerics.probability import failure, success

if TYPE_CHECKING:
    from optarch.formulas import Formula
    from optarch.problem.metrics.block_figures import BlockFigure

OwnMetric: TypeAlias = Callable[[dict[str, Any]], float]

MEASURE_OF: dict[str, MeasureName] = {
    name: measure for measure, complement in COMPLEMENTS.items() for name in (measure, complement)
}


def in_scenario(scenario: str | None, metric: str) -> str:
    """The name of a metric in one scenario, such as peak.availability."""
    return metric if scenario is None else f"{scenario}.{metric}"


def probability_of(metric: str) -> str | None:
    """The probability that a metric is, or is the complement of; None for any other metric."""
    scenario, dot, last = metric.rpartition(".")
    return scenario + dot + MEASURE_OF[last] if last in MEASURE_OF else None


def complement_of(probability: str) -> str:
    """The name of a probability's failure side, such as peak.unavailability."""
    scenario, dot, last = probability.rpartition(".")
    return scenario + dot + COMPLEMENTS[MEASURE_OF[last]]


class LateChecks(Protocol):
    """The formulas as they were written. `goals.formulas.Checks` documents the methods."""

    def keys_of(self, text: str) -> KeyPath: ...

    def run(self, columns: "Columns", members: Mapping[str, Member]) -> dict[str, float]: ...


class Conversion(NamedTuple):
    """A built-in metric from one column of losses, or a mean over scenarios from several."""

    metric: str
    sources: tuple[int, ...]
    shares: tuple[float, ...] = ()

    def of(self, values: Floats) -> Floats:
        if self.shares:
            return mean_log_loss(values[..., self.sources], self.shares)
        convert = BUILT_IN[self.metric].of_loss
        assert convert is not None
        return convert(values[..., self.sources[0]])


@dataclass(frozen=True)
class Columns:
    """What each column of a design's values holds. The first eight attributes are in their order.

    Attributes:
        resources: The resources.
        measures: The probabilities that blocks give. With scenarios there is one for each.
        losses: The other measures that blocks give.
        conversions: Means over scenarios, as log losses, and such metrics as the mtbf.
        own: Metrics in Python.
        lives: Each mttf, with the measure to integrate.
        formulas: Metrics as formulas, each after those that it names.
        rules: Constraints that are more than a metric and its limit.
        asked: The measure behind each of `measures` and `losses`.
        hidden: The columns that nobody named, and that a result leaves out.
        downtimes: The metrics that were named as a downtime, with their probabilities.
        figures: What formulas read of single blocks.
        checks: What is left to check of the formulas once the blocks are built.
        dimensions: The power of time in each metric that has one.
    """

    resources: tuple[str, ...]
    measures: tuple[str, ...]
    losses: tuple[str, ...] = ()
    conversions: Mapping[str, Conversion] = field(default_factory=dict)
    own: Mapping[str, OwnMetric] = field(default_factory=dict)
    lives: Mapping[str, Measure] = field(default_factory=dict)
    formulas: Mapping[str, "Formula"] = field(default_factory=dict)
    rules: Mapping[str, "Formula"] = field(default_factory=dict)
    asked: tuple[Measure, ...] = ()
    hidden: frozenset[str] = frozenset()
    downtimes: Mapping[str, str] = field(default_factory=dict)
    figures: Mapping[str, "BlockFigure"] = field(default_factory=dict)
    checks: LateChecks | None = None
    dimensions: dict[str, float] = field(default_factory=dict, compare=False)

    @cached_property
    def names(self) -> tuple[str, ...]:
        derived = *self.conversions, *self.own, *self.lives, *self.formulas, *self.rules
        return (*self.resources, *self.measures, *self.losses, *derived)

    @cached_property
    def shown(self) -> tuple[str, ...]:
        """The columns that a result holds."""
        return tuple(n for n in self.names if n not in self.hidden and n not in self.rules)

    @property
    def additive(self) -> int:
        """How many columns the blocks give."""
        return len(self.resources) + len(self.measures) + len(self.losses)

    @property
    def log_losses(self) -> slice:
        """The columns of `measures`."""
        return slice(len(self.resources), len(self.resources) + len(self.measures))

    @cached_property
    def probabilities(self) -> tuple[str, ...]:
        """The probabilities that a result holds, means over scenarios first."""
        means = (name for name, each in self.conversions.items() if each.shares)
        return tuple(name for name in (*means, *self.measures) if name not in self.hidden)

    @cached_property
    def vital(self) -> list[int]:
        """The columns that are infinite for a design that can never work.

        A design may be down throughout one scenario, so long as the mean is above 0.
        """
        means = {self.index(name): each for name, each in self.conversions.items() if each.shares}
        averaged = {source for each in means.values() for source in each.sources}
        measures = enumerate(self.asked, start=len(self.resources))
        return [*means, *(c for c, m in measures if m.is_probability and c not in averaged)]

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.names)}

    def index(self, metric: str) -> int:
        return self._numbers[metric if metric in self._numbers else str(probability_of(metric))]

    def converted(self, given: Floats) -> Floats:
        """What blocks give, along the last axis, followed by its conversions."""
        if not self.conversions:
            return given
        more = np.stack([each.of(given) for each in self.conversions.values()], axis=-1)
        return np.concatenate([given, more], axis=-1)

    def metrics(self, values: Floats) -> dict[str, Floats]:
        """Values, or their first columns, along the last axis as metrics by name."""
        if values.shape[-1] == self.additive:
            values = self.converted(values)
        metrics = {}
        for name, column in zip(self.names, np.moveaxis(values, -1, 0), strict=False):
            if name in self.probabilities:
                metrics[name], metrics[complement_of(name)] = success(column), failure(column)
            elif name in self.shown:
                metrics[name] = column
        for name, probability in self.downtimes.items():
            metrics[name] = metrics[complement_of(probability)]
        return metrics


def without_downtime(metric: str) -> str:
    """A built-in metric's name, with unavailability for downtime."""
    scenario, dot, last = metric.rpartition(".")
    if last != DOWNTIME:
        return metric
    return complement_of(scenario + dot + BUILT_IN[DOWNTIME].measure.name)
