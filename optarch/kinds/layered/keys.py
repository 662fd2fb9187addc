"""The keys of a `layered` block."""

from typing import Literal, Self

from pydantic import Field, model_validator

from optarch.blocks.base import BlockSpec
from optarch.inputs.errors import InputError, raise_all, suggest
from optarch.kinds.software.block import SoftwareSpec
from optarch.numerics.probability import Chance
from optarch.specs.fields import Name, PositiveTime, Probability, Time

MOST_COMPONENTS = 2_000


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
