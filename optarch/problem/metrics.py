"""Metrics, and the columns in which their values are computed.

A design's *values* are its resources, then the log loss (-ln) of each measure, then the user's own
metrics. Resources and log losses add up over blocks.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from optarch.measures.probabilities import COMPLEMENTS, MeasureName
from optarch.numerics.arrays import Floats
from optarch.numerics.probability import failure, success

OwnMetric: TypeAlias = Callable[[dict[str, Any]], float]

MEASURE_OF: dict[str, MeasureName] = {
    name: measure for measure, complement in COMPLEMENTS.items() for name in (measure, complement)
}


@dataclass(frozen=True)
class Columns:
    resources: tuple[str, ...]
    measures: tuple[MeasureName, ...]
    own: Mapping[str, OwnMetric] = field(default_factory=dict)

    @property
    def names(self) -> tuple[str, ...]:
        return (*self.resources, *self.measures, *self.own)

    @property
    def additive(self) -> int:
        """How many columns are resources or log losses."""
        return len(self.resources) + len(self.measures)

    @property
    def log_losses(self) -> slice:
        return slice(len(self.resources), self.additive)

    def index(self, metric: str) -> int:
        return self.names.index(MEASURE_OF.get(metric, metric))

    def metrics(self, values: Floats) -> dict[str, Floats]:
        """Values, with the columns along the last axis, as metrics by name."""
        metrics = {}
        for name, column in zip(self.names, np.moveaxis(values, -1, 0), strict=False):
            if name in MEASURE_OF:
                metrics[name], metrics[COMPLEMENTS[MEASURE_OF[name]]] = (
                    success(column),
                    failure(column),
                )
            else:
                metrics[name] = column
        return metrics
