"""The keys of a study file. Flags and Python's arguments are checked as the same keys."""

import os
from collections.abc import Mapping
from functools import partial
from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator, Field, PlainValidator, StrictBool, ValidationError

from optarch.comparison.study import Task
from optarch.inputs.errors import InputError, InputErrors
from optarch.inputs.located import as_text, quoted
from optarch.inputs.quantities import parse_count, parse_number, parse_probability
from optarch.problem.spec import check_format
from optarch.search.evolution.run.space import BOXES, Box
from optarch.specs.base import Spec, faults_of
from optarch.specs.fields import Amount, Name, Text, one_of, word

S = TypeVar("S", bound=Spec)

MOST_RUNS = 100_000
_LARGEST = 10**15


def _whole(least: int, most: int, value: object) -> int:
    number = parse_number(value)
    if not least <= number <= most or number != int(number):
        cure = f"Give a whole number, {least} or more" + f", up to {most:,}" * (number > most)
        raise InputError(f"{quoted(value)} is out of range", f"{cure}.")
    return int(number)


def _seeds(value: object) -> range:
    if isinstance(value, str) and ".." in value:
        first, last = parse_count(value)
    else:
        first = last = _whole(0, _LARGEST, value)
    return range(first, last + 1)


def as_list(value: object) -> list[Any]:
    """One thing, or any collection of things, as a list."""
    if value is None:
        return []
    several = hasattr(value, "__iter__") and not isinstance(value, str | bytes | Mapping)
    return list(value) if several else [value]  # type: ignore[call-overload]


def _some(value: object) -> list[Any]:
    if not (values := as_list(value)):
        raise InputError("this is empty", "Give one value, or a list of them.")
    return values


def _budgets(value: object) -> tuple[int, ...]:
    return tuple(sorted({_whole(1, _LARGEST, each) for each in _some(value)}))


def _boxes(value: object) -> tuple[str, ...]:
    words = ("grey" if each == "gray" else each for each in _some(value))
    return tuple(sorted({one_of(BOXES, "box", word) for word in words}))


def _path(value: object) -> str:
    return os.fspath(value) if isinstance(value, os.PathLike) else as_text(value)


Whole = Annotated[int, PlainValidator(partial(_whole, 0, _LARGEST))]
Texts = Annotated[tuple[Text, ...], BeforeValidator(as_list)]
Entries = Annotated[tuple[Any, ...], BeforeValidator(as_list)]
File = Annotated[str, PlainValidator(_path)]


class Question(Spec):
    """What is asked of a problem: by the study of all of them, or of one in its entry."""

    objectives: Texts = ()
    constraints: Texts = ()
    mission_time: Text | None = None
    task: Annotated[Task, word("solve", "front")] | None = None
    target: Annotated[float, PlainValidator(lambda value: parse_probability(value).up)] = 0.0

    def then(self, other: "Question") -> "Question":
        """This question, with whatever the other one gives in its place."""
        given = {key: getattr(other, key) for key in other.model_fields_set & Question.keys()}
        limits = (*self.constraints, *other.constraints)
        return self.model_copy(update=given | {"constraints": limits})


class StudySpec(Question):
    format: Annotated[int, BeforeValidator(check_format)] = 1
    name: Text = ""
    description: Text = ""
    problems: Annotated[Entries, Field(min_length=1)]
    methods: Entries = ()
    runs: Annotated[int, PlainValidator(partial(_whole, 1, MOST_RUNS))] = 30
    budget: Annotated[tuple[int, ...], PlainValidator(_budgets)] = (20_000,)
    box: Annotated[tuple[Box, ...], PlainValidator(_boxes)] = ("grey",)
    seed: Whole = 0
    proof_time: Amount = 60.0


class ProblemEntry(Question):
    name: Name | None = None
    file: File | None = None
    problem: Any = None


class FamilyEntry(Question):
    name: Name | None = None
    generate: Text
    blocks: Whole
    seed: Annotated[range, PlainValidator(_seeds)] = range(1)
    options: dict[Name, Whole] = Field(default_factory=dict)


class MethodEntry(Spec):
    method: Any
    name: Name | None = None
    settings: Any = None
    fronts: StrictBool = False


def checked(spec: type[S], data: object) -> S:
    try:
        return spec.model_validate(data)
    except ValidationError as error:
        raise InputErrors(faults_of(error)) from None
