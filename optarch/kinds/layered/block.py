"""The `layered` kind: software components on levels, whose failures propagate."""

import math
from collections.abc import Sequence
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from optarch.blocks.base import BlockSpec, Site
from optarch.blocks.composite import Composite
from optarch.blocks.promises import Promises, passed_on
from optarch.blocks.shortcuts import Shortcut, Sum, Term
from optarch.inputs.errors import InputError, raise_all, suggest
from optarch.kinds.layered.model import (
    availability_log_loss,
    reach_times,
    up_and_down,
    use_log_losses,
)
from optarch.kinds.software.block import Software, SoftwareSpec
from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats
from optarch.numerics.probability import Chance, failure
from optarch.specs.fields import Name, PositiveTime, Probability, Time

MOST_COMPONENTS = 2_000
_MOST_OPTIONS = 50_000  # of one component, for the block to be searched as a sum


class Component(SoftwareSpec):
    """A software component on one level."""

    kind: Literal["software"] = Field("software", description="Always software.")
    level: Name = Field(description="Its level, as a number or a name.")
    use_probability: Probability = Field(
        Chance(1.0, 0.0), description="The chance that it is used; 1 by default."
    )
    use_time: PositiveTime = Field(description="How long it is used.")
    access_time: Time = Field(0.0, description="The time to get at it after a failure.")
    analysis_time: Time = Field(0.0, description="The time to find the fault.")
    fix_time: Time = Field(0.0, description="The time to mend it.")
    propagates: dict[Name, Probability] = Field(
        {}, description="The chance that its failure reaches each other component."
    )

    @model_validator(mode="after")
    def _check_times(self) -> Self:
        if not self.model_fields_set & {"access_time", "analysis_time", "fix_time"}:
            cure = "Give an access_time, an analysis_time and a fix_time."
            raise InputError("nothing says how long its failure lasts", cure)
        return self


class LayeredSpec(BlockSpec):
    """Multi-level software with a scheme chosen for each component."""

    components: dict[Name, Component] = Field(min_length=1, description="Its components, by name.")

    @model_validator(mode="after")
    def _check_components(self) -> Self:
        if len(self.components) > MOST_COMPONENTS:
            raise InputError(f"over {MOST_COMPONENTS:,} components, the limit", "Split the block.")
        if not any(component.use_probability.up for component in self.components.values()):
            raise InputError("no component is ever used", "Raise a use_probability above 0.")
        raise_all(
            [
                InputError(
                    f"{target!r} is no other component",
                    suggest(target, (other for other in self.components if other != name)),
                    at=("components", name, "propagates", target),
                )
                for name, component in self.components.items()
                for target in component.propagates
                if target == name or target not in self.components
            ]
        )
        return self


def _level(name: str) -> str:
    """One spelling for a level that is a number, since 1 and 1.0 are the same level."""
    try:
        return repr(float(name))
    except ValueError:
        return name


class Layered(Composite[LayeredSpec]):
    spec_type = LayeredSpec
    simulator = "optarch.kinds.layered.simulator:sampler"
    realm = "software"
    assumptions = (
        "Components fail independently, and a failure spreads with the given chances. "
        "Uptime and availability are scores for comparing architectures, not predictions."
    )

    def __init__(self, spec: LayeredSpec, site: Site) -> None:
        blocks = {
            name: Software(component, site.within("components", name))
            for name, component in spec.components.items()
        }
        super().__init__(spec, site, blocks)
        components = list(spec.components.values())
        numbers = {name: number for number, name in enumerate(blocks)}
        reaches, spares = np.zeros((len(blocks),) * 2), np.ones((len(blocks),) * 2)
        for source, component in enumerate(components):
            for target, chance in component.propagates.items():
                reaches[source, numbers[target]], spares[source, numbers[target]] = chance
        levels = np.unique([_level(each.level) for each in components], return_inverse=True)[1]
        use = np.array([component.use_time for component in components])
        mend = np.array([c.access_time + c.analysis_time + c.fix_time for c in components])
        self._used, self._unused = np.array([c.use_probability for c in components]).T
        self._up_weights = self._used * reach_times(levels, reaches, spares, use)
        self._down_weights = self._used * reach_times(levels, reaches, reaches, mend)

    def declare(self) -> Promises:
        return passed_on((member.block.promises for member in self.members), shortcut=True)

    def combine(self, log_losses: Floats, measure: Measure) -> Floats:
        if measure.over_mission:
            result: Floats = use_log_losses(log_losses, self._used, self._unused).sum(axis=1)
            return result
        return availability_log_loss(*up_and_down(log_losses, self._up_weights, self._down_weights))

    def details(self, row: Sequence[int], totals: Floats) -> dict[str, Any]:
        measure = min(self.site.measures, key=lambda each: each.over_mission)
        log_losses = self.member_log_losses(np.array([row]), measure, totals)
        uptime, downtime = up_and_down(log_losses, self._up_weights, self._down_weights)
        return {"uptime": float(uptime[0]), "downtime": float(downtime[0])}

    def notes(self, row: Sequence[int]) -> list[str]:
        score = "A layered block's uptime and availability only rank designs: they are no times."
        return [score, *super().notes(row)]

    def is_score(self, row: Sequence[int]) -> bool:
        return True

    def find_shortcut(self) -> Shortcut | None:
        blocks = [member.block for member in self.members]
        if any(block.option_count > _MOST_OPTIONS for block in blocks):
            return None
        options = [block.options() for block in blocks]
        spends = [block.spend(rows) for block, rows in zip(blocks, options, strict=True)]
        by_measure = []
        for measure in self.site.measures:
            log_losses = [
                block.log_loss(rows, measure, spend)
                for block, rows, spend in zip(blocks, options, spends, strict=True)
            ]
            if measure.over_mission:
                used = map(use_log_losses, log_losses, self._used, self._unused)
                by_measure.append([(share, share[:, None]) for share in used])
            else:
                by_measure.append(self._availability_shares([failure(h) for h in log_losses]))
        terms = []
        for rows, spend, *shares in zip(options, spends, *by_measure, strict=True):
            floors, dominance_keys = zip(*shares, strict=True)
            terms.append(Term(rows, spend, np.column_stack(floors), np.hstack(dominance_keys)))
        return Sum(terms)

    def _availability_shares(self, failures: list[Floats]) -> list[tuple[Floats, Floats]]:
        """Each component's floors and dominance keys under ln(1 + r), r = downtime / uptime.

        A design has a ratio of r or less just when Σ PF (down weight + r up weight) is under a
        constant. So one with less of that sum at both the least and the greatest possible r is
        no worse, and the sum at the least r gives a linear floor.
        """
        ends = np.array([(each.min(), each.max()) for each in failures]).T
        uptime, downtime = (1 - ends) @ self._up_weights, ends @ self._down_weights
        if uptime[1] <= 1e-6 * self._up_weights.sum():
            weights = np.column_stack([self._down_weights, self._up_weights])
            return [
                (0 * each, each[:, None] * w) for each, w in zip(failures, weights, strict=True)
            ]
        least, most = downtime / uptime
        spread = (most - least) / (1 + least)
        chord = (math.log1p(spread) / spread if spread > 0 else 1) / (1 + least)
        weights = self._down_weights[:, None] + np.outer(self._up_weights, [least, most])
        base = math.log1p(least) / len(failures)
        return [
            (base + chord / uptime[0] * w[0] * (each - each.min()), each[:, None] * w)
            for each, w in zip(failures, weights, strict=True)
        ]
