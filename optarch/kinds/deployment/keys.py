"""The keys of a `deployment`: its places, and the services that run on them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self

from pydantic import (
    Field,
    PlainValidator,
    StrictBool,
    ValidationInfo,
    WithJsonSchema,
    create_model,
    field_validator,
    model_validator,
)

from optarch.blocks.base import BlockSpec
from optarch.formulas import Formula, parse
from optarch.inputs.errors import InputError, raise_all, suggest, under
from optarch.inputs.located import as_text
from optarch.measures.base import Measure
from optarch.numerics.counts import Counts
from optarch.specs.base import Reading
from optarch.specs.counts import Count, NeedField, Quorum
from optarch.specs.fields import Amount, Demand, Name, Positive, Whole, distinct, whole_number
from optarch.units.unit import NamedUnit, Unit, catalogue

LEEWAY = 1 + 1e-9
"""Room is met within this, so that 0.1 + 0.2 fits into 0.3."""
_NO_FAILURE_DATA = {"owned", "error_factor"}


def _resources(info: ValidationInfo) -> tuple[str, ...]:
    return info.context.resources if isinstance(info.context, Reading) else ()


def _names(value: object) -> tuple[str, ...]:
    names = tuple(map(as_text, value if isinstance(value, list | tuple) else [value]))
    if not names:
        raise InputError("the list is empty", "Name a place, or leave the key out.")
    distinct(names, "place")
    return names


def _per_place(value: object) -> int | dict[str, int]:
    if not isinstance(value, Mapping):
        return whole_number(value)
    return {as_text(name): under(str(name), whole_number, most) for name, most in value.items()}


Test = Annotated[Formula, PlainValidator(parse), WithJsonSchema({"type": "string"})]
Names = Annotated[
    tuple[str, ...], PlainValidator(_names), WithJsonSchema({"type": ["string", "array"]})
]
PerPlace = Annotated[
    int | dict[str, int],
    PlainValidator(_per_place),
    WithJsonSchema({"type": ["integer", "object"], "examples": [1, {"zone": 2, "host": 1}]}),
]


class OptionalUnit(Unit):
    """A unit that never fails if it has no failure data."""

    @model_validator(mode="before")
    @classmethod
    def _assume_no_failure(cls, data: Any, info: ValidationInfo) -> Any:
        failure_keys = Unit.keys() - _NO_FAILURE_DATA - set(_resources(info))
        if isinstance(data, Mapping) and failure_keys.isdisjoint(data):
            return {**data, "failure_probability": 0}
        return data


_IN: dict[str, Any] = {
    "in": (Name | None, Field(None, description="The place in each copy of which it stands."))
}
if TYPE_CHECKING:
    _Nested = OptionalUnit
else:  # A class body cannot name a field `in`.
    _Nested = create_model("Nested", __base__=OptionalUnit, **_IN)


class Place(_Nested):
    """Hardware that replicas run on or depend on: a zone, a rack, a host, a power feed."""

    formula_keys: ClassVar[frozenset[str]] = frozenset({"needs"})

    copies: Whole | None = Field(
        None, description="How many are on offer, as zone1, zone2, ...; by default one, unnumbered."
    )
    needs: Test | None = Field(
        None, description="A test on single places that must also hold, such as `a or b`."
    )
    room: dict[Name, Amount] = Field(
        {}, description="The most of each resource that the replicas in it may use."
    )

    @property
    def within(self) -> str | None:
        """The place that it is `in`."""
        name: str | None = getattr(self, "in")
        return name

    @field_validator("copies")
    @classmethod
    def _check_copies(cls, copies: int | None) -> int | None:
        if copies == 0:
            raise InputError("a place has 0 copies", "Give 1 or more, or remove the place.")
        return copies

    @field_validator("room")
    @classmethod
    def _check_room(cls, room: dict[str, float], info: ValidationInfo) -> dict[str, float]:
        for name in room:
            if name not in (known := _resources(info)):
                cure = f"List it under 'resources' at the top. {suggest(name, known)}"
                raise InputError(f"unknown resource {name!r}", cure, at=(name,))
        return room


class Common(OptionalUnit):
    """What all replicas of one part need, paid once: a version's design fault and its licence."""


class Replica(OptionalUnit):
    """The keys of one replica, on a part or on a service that has no parts."""

    capacity: Positive = Field(1.0, description="What one working replica gives towards `need`.")
    common: Common | None = Field(
        None, description="A unit that all its replicas need, paid once if there are any."
    )


class Version(Replica, NamedUnit):
    """A type of replica in a service."""

    count: Count | None = Field(
        None, description="How many; by default 0 up to the service's most."
    )


class Service(Replica):
    """A pool of replicas: of its `parts`, or of the one unit that its own keys describe."""

    parts: Annotated[tuple[Version, ...], *catalogue(Version)] = Field(
        (), description="The types of replica on offer: a list, or a table file."
    )
    count: Count = Field(Counts(1, 8), description="How many replicas in all; 1..8 by default.")
    need: NeedField = Field(
        Demand(1.0), description="The capacity that must work (1 by default), `majority` or `all`."
    )
    mix: StrictBool = Field(True, description="Whether types of replica may be mixed.")
    runs_on: Names | None = Field(
        None, description="A place or a list; by default each that no other is in or needs."
    )
    per_place: PerPlace | None = Field(
        None, description="The most replicas directly on one place, or by name at any depth."
    )

    @property
    def replicas(self) -> tuple[Replica, ...]:
        """Its types of replica."""
        return self.parts or (self,)

    @model_validator(mode="before")
    @classmethod
    def _check_one_form(cls, data: Any, info: ValidationInfo) -> Any:
        if isinstance(data, Mapping) and "parts" in data:
            for key in data:
                if key in Replica.keys().union(_resources(info)):
                    cure = "Move it into the parts, or leave `parts` out for a lone unit."
                    raise InputError(f"{key!r} stands beside `parts`", cure, at=(key,))
        return data

    @model_validator(mode="after")
    def _check_need(self) -> Self:
        if isinstance(self.need, Quorum) and any(each.capacity != 1 for each in self.replicas):
            cause = f"need: {self.need} counts replicas, so their capacity would have no effect"
            cure = "Leave out capacity, or give the need as a number."
            raise InputError(cause, cure, at=("need",))
        return self


class DeploymentSpec(BlockSpec):
    """Replicas of services, and the hardware that they run on and fail with."""

    formula_keys: ClassVar[frozenset[str]] = frozenset({"works"})

    places: dict[Name, Place] = Field(min_length=1, description="The hardware on offer, by name.")
    services: dict[Name, Service] = Field(min_length=1, description="What runs on it, by name.")
    works: Test | None = Field(
        None, description="A test on the services that says when it is up; by default all."
    )

    def hosts_of(self, service: Service) -> tuple[str, ...]:
        """The names of the places that a service may run on."""
        if service.runs_on:
            return service.runs_on
        carriers = {name for place in self.places.values() for name in _supports(place)}
        return tuple(name for name in self.places if name not in carriers)

    def doubts(self, measures: Sequence[Measure]) -> Iterator[str]:
        used = {name for service in self.services.values() for name in self.hosts_of(service)}
        for _ in self.places:
            used.update(name for each in list(used) for name in _supports(self.places[each]))
        for name in self.places:
            if name not in used:
                yield f"nothing runs on {name!r} or depends on it, so it is never bought."
        for name, service in self.services.items():
            if service.count[0] and not self._has_room(service):
                yield f"no replica of {name!r} fits the room of any place that it runs on."
            if self.works and name not in self.works.names:
                yield f"`works` never names {name!r}: it is paid for, and adds nothing."

    def _has_room(self, service: Service) -> bool:
        def fits(replica: Replica, name: str | None) -> bool:
            if name is None:
                return True
            room = self.places[name].room
            uses = zip(replica.list_price(list(room)), room.values(), strict=True)
            return all(use <= most * LEEWAY for use, most in uses) and fits(
                replica, self.places[name].within
            )

        return any(fits(each, name) for each in service.replicas for name in self.hosts_of(service))

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        raise_all([*self._unknown_places(), *self._faults_of_tests()])
        self._check_circles()
        return self

    def _unknown_places(self) -> Iterator[InputError]:
        named = [(("places", name, "in"), place.within) for name, place in self.places.items()]
        for name, service in self.services.items():
            limited = service.per_place if isinstance(service.per_place, dict) else ()
            named += [(("services", name, "runs_on"), each) for each in service.runs_on or ()]
            named += [(("services", name, "per_place"), each) for each in limited]
        for at, each in named:
            if each is not None and each not in self.places:
                yield InputError(f"unknown place {each!r}", suggest(each, self.places), at=at)

    def _faults_of_tests(self) -> Iterator[InputError]:
        tests: list[tuple[tuple[str, ...], Formula | None, list[str]]] = [
            (("places", name, "needs"), place.needs, list(self.places))
            for name, place in self.places.items()
        ]
        for at, test, known in [*tests, (("works",), self.works, list(self.services))]:
            try:
                if test:
                    test.check_structure(known)
            except InputError as error:
                yield error.under(*at)

    def _check_circles(self) -> None:
        from graphlib import CycleError, TopologicalSorter

        try:
            TopologicalSorter({n: _supports(place) for n, place in self.places.items()}).prepare()
        except CycleError as error:
            circle = error.args[1][::-1]
            cause = f"the places depend on each other in a circle: {' -> '.join(circle)}"
            cure = "Remove one `in` or `needs` from it."
            raise InputError(cause, cure, at=("places", circle[0])) from None


def _supports(place: Place) -> list[str]:
    """The names of the places that it is in or needs."""
    return [*([place.within] if place.within else []), *(place.needs.names if place.needs else ())]
