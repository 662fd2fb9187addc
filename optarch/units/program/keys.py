"""The keys of a program: those of the `program` kind, and of a unit's `program`."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from optarch.inputs.errors import InputError, raise_all, suggest
from optarch.measures.base import Measure
from optarch.specs.base import Spec
from optarch.specs.fields import (
    Amount,
    Name,
    Positive,
    PositiveRate,
    PositiveTime,
    Rate,
    Share,
    Time,
    one_of,
    word,
)
from optarch.units import defects

_FLOW_KEYS = ("speed", "recovery_time", "recovery_deadline")


class Lipaev(Spec):
    """What Lipaev's estimate of defects needs."""

    branches: Amount = Field(description="Transfers of control in the module.")


class Halstead(Spec):
    """What Halstead's estimate of defects needs."""

    operators: Amount = Field(description="Uses of operators.")
    operands: Amount = Field(description="Uses of operands.")
    distinct_operators: Amount = Field(description="Different operators.")
    distinct_operands: Amount = Field(description="Different operands.")

    @model_validator(mode="after")
    def _check_vocabulary(self) -> Self:
        if (
            not 1
            <= self.distinct_operators + self.distinct_operands
            <= self.operators + self.operands
        ):
            cure = "The distinct ones must number from 1 up to their uses."
            raise InputError("the counts of operators and operands do not fit together", cure)
        return self


class Defects(Spec):
    """A number of defects, or one way to estimate it."""

    count: Amount | None = Field(None, description="The number itself.")
    lipaev: Lipaev | None = Field(None, description="0.012 for each transfer of control.")
    halstead: Halstead | None = Field(None, description="Halstead's volume over 3000.")
    myers: Literal[True] | None = Field(None, description="0.001 for each instruction.")

    @model_validator(mode="after")
    def _check_one(self) -> Self:
        if sum(value is not None for value in vars(self).values()) != 1:
            cure = "Give a number, myers, {lipaev: {...}} or {halstead: {...}}."
            raise InputError("defects takes exactly one estimate", cure)
        return self

    def among(self, size: float) -> float:
        if self.lipaev:
            return defects.lipaev(self.lipaev.branches)
        if counts := self.halstead:
            vocabulary = counts.distinct_operators + counts.distinct_operands
            return defects.halstead(counts.operators + counts.operands, vocabulary)
        return defects.MYERS_DENSITY * size if self.count is None else self.count


def _spelt_out(value: object) -> object:
    """A number or a bare name as the mapping that it is short for."""
    if isinstance(value, str) and value[:1].isalpha():
        name = one_of(("myers", "lipaev", "halstead"), "estimate", value)
        return {name: True if name == "myers" else {}}
    return {"count": value} if isinstance(value, int | float | str) else value


class Module(Spec):
    """A module of a program."""

    size: Positive = Field(description="Its instructions.")
    run_length: Positive = Field(description="The instructions that one call runs, on average.")
    defects: Annotated[
        Defects | None,
        BeforeValidator(_spelt_out, json_schema_input_type=float | Literal["myers"] | Defects),
    ] = Field(None, description="A number or an estimate; by default size x defect_density.")
    next: dict[Name, Share] | None = Field(
        None, description="The modules that control passes to, with shares that add up to 1."
    )
    calls: Rate | None = Field(None, description="How often it is called, in place of `next`.")
    exposure: Share | None = Field(None, description="Its own, in place of the program's.")
    recovery_time: PositiveTime | None = Field(None, description="Its own mean time to recover.")
    recovery_deadline: Time | None = Field(None, description="Its own deadline for a recovery.")

    @model_validator(mode="after")
    def _check_module(self) -> Self:
        if (self.next is None) == (self.calls is None):
            cure = "Give `next` for a flow of control, or `calls` for a rate of calls."
            raise InputError("a module needs exactly one of next and calls", cure)
        if self.next is not None and abs((total := sum(self.next.values())) - 1) > 1e-6:
            cause = f"the shares in next add up to {total:.8g}"
            raise InputError(cause, "Make them add up to 1.", at=("next",))
        if self.defects and (count := self.defects.among(self.size)) > self.size:
            cause = f"{count:g} defects are more than its {self.size:g} instructions"
            raise InputError(cause, "Correct the defects or the size.", at=("defects",))
        return self


class ProgramKeys(Spec):
    """A program of modules, with either a flow of control or rates of calls."""

    modules: dict[Name, Module] = Field(
        min_length=1, description="Name to module. Control starts in the first."
    )
    exposure: Share | None = Field(None, description="Chance that a defect shows when it is run.")
    defect_density: Share = Field(defects.MYERS_DENSITY, description="Defects an instruction.")
    run_time: Annotated[Literal["exponential", "fixed"], word("exponential", "fixed")] = Field(
        "exponential", description="How the time of a run is distributed."
    )
    arrivals: Annotated[Literal["poisson", "regular"], word("poisson", "regular")] = Field(
        "poisson", description="With `calls`: whether they come at random or at even intervals."
    )
    speed: PositiveRate | None = Field(
        None, description="With `next`: instructions per unit of time."
    )
    recovery_time: PositiveTime | None = Field(
        None,
        description="With `next`: mean time to recover from a fault; by default none recovers.",
    )
    recovery_deadline: Time | None = Field(
        None, description="With `next`: a recovery that takes longer is a failure."
    )

    @property
    def has_flow(self) -> bool:
        return next(iter(self.modules.values())).next is not None

    def setting(self, module: Module, key: str) -> Any:
        """A module's own value for a key, or else the program's."""
        own = getattr(module, key)
        return getattr(self, key) if own is None else own

    def defects_of(self, module: Module) -> float:
        if module.defects is None:
            return self.defect_density * module.size
        return module.defects.among(module.size)

    @model_validator(mode="after")
    def _check_modules(self) -> Self:
        if self.has_flow and self.speed is None:
            raise InputError("a flow of control needs a speed", "Add one, such as 'speed: 1e6 /s'.")
        raise_all([fault for name in self.modules for fault in self._faults(name)])
        return self

    def _faults(self, name: str) -> Iterator[InputError]:
        module, at = self.modules[name], ("modules", name)
        if (module.next is not None) != self.has_flow:
            cause = "some modules give next and others calls"
            yield InputError(cause, "Use one of them throughout, or make two blocks.", at=at)
        if self.setting(module, "exposure") is None:
            yield InputError("there is no exposure", "Give the program or the module one.", at=at)
        unset = [key for key in _FLOW_KEYS[1:] if self.setting(module, key) is None]
        if self.has_flow and len(unset) == 1 and self.setting(module, "recovery_deadline") != 0:
            cure = "Give both recovery_time and recovery_deadline, or neither."
            yield InputError(f"{unset[0]} is missing", cure, at=at)
        for other in module.next or ():
            if other not in self.modules:
                cure = suggest(other, self.modules)
                yield InputError(f"unknown module {other!r}", cure, at=(*at, "next", other))

    def doubts(self, measures: Sequence[Measure]) -> Iterator[str]:
        given = self.model_fields_set.union(*(m.model_fields_set for m in self.modules.values()))
        method = "next" if self.has_flow else "calls"
        for key in ("arrivals",) if self.has_flow else _FLOW_KEYS[1:]:
            if key in given:
                yield f"{key} has no effect on modules with `{method}`."

    def failing(self, factor: float) -> Self:
        """A copy whose defects show `factor` times as often."""
        modules = {
            name: module.model_copy(update={"exposure": self.setting(module, "exposure") * factor})
            for name, module in self.modules.items()
        }
        return self.model_copy(update={"modules": modules})
