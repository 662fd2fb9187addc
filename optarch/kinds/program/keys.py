"""The keys of a `program` block."""

from typing import Self

from pydantic import Field

from optarch.blocks.fixed import FixedSpec
from optarch.inputs.errors import InputError
from optarch.measures.base import Measure
from optarch.specs.fields import PositiveTime
from optarch.units.program.keys import ProgramKeys
from optarch.units.unit import Fallible


class ProgramSpec(ProgramKeys, FixedSpec, Fallible):
    """A program of modules, with either a flow of control or rates of calls."""

    model_config = FixedSpec.model_config

    mttr: PositiveTime | None = Field(None, description="Mean time to repair after a failure.")

    def check(self, measure: Measure) -> None:
        super().check(measure)
        if measure.is_probability and not measure.over_mission and self.mttr is None:
            raise InputError("availability needs a repair time", "Add an mttr.")

    def repairing(self, factor: float) -> Self:
        return self if self.mttr is None else self.model_copy(update={"mttr": self.mttr * factor})
