"""The keys of a `software` block."""

from typing import Annotated, Literal, NamedTuple, Self, TypeAlias

from pydantic import Field, model_validator

from optarch.blocks.base import BlockSpec
from optarch.inputs.errors import InputError
from optarch.measures.base import Measure
from optarch.measures.outages import FailureRate
from optarch.numerics.counts import Counts
from optarch.numerics.probability import Chance
from optarch.specs.counts import Count
from optarch.specs.fields import Probability, word
from optarch.units.unit import NamedUnit, Unit, catalogue


class Scheme(NamedTuple):
    """A way to combine versions: its name in words, and the fewest versions that it takes."""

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
        """The voter or the acceptance test that a scheme buys, if any."""
        key = SCHEMES[scheme].judge
        return getattr(self, key) if key else None

    def version_counts(self) -> dict[str, Counts]:
        """The schemes that can be built, each with the numbers of versions it may have."""
        usual = [name for name in ("single", "nvp", "rb") if name == "single" or self.judge(name)]
        allowed = self.count or Counts(1, len(self.versions))
        counts = {
            name: allowed.within(
                SCHEMES[name].fewest, 1 if name == "single" else len(self.versions)
            )
            for name in self.schemes or usual
        }
        return {name: each for name, each in counts.items() if each[0] <= each[1]}

    def check(self, measure: Measure) -> None:
        if isinstance(measure, FailureRate) and self.common_fault.up:
            cause = "a common_fault is a plain probability, which gives no failure_rate or mtbf"
            cure = "Leave it out, and add the fault as a block with an mtbf and an mttr."
            raise InputError(cause, cure, at=("common_fault",))

    @model_validator(mode="after")
    def _check_schemes(self) -> Self:
        for name in self.schemes or ():
            if (key := SCHEMES[name].judge) and not self.judge(name):
                cure = f"Add {key}, or leave the scheme out."
                raise InputError(f"the scheme {name} has no {key}", cure, at=("schemes",))
        if not self.version_counts():
            count = f" and a count of {self.count}" if self.count else ""
            cause = f"no scheme can be built from {len(self.versions)} version(s){count}"
            raise InputError(cause, "Add versions, a voter or a test, or widen count or schemes.")
        return self
