"""From the texts of objectives and constraints to checked goals."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

from optarch.inputs.errors import InputError, InputErrors
from optarch.inputs.located import quoted
from optarch.measures.probabilities import COMPLEMENTS, MeasureName
from optarch.problem.goals import Constraint, Goals, Objective, parse_constraint, parse_objective
from optarch.problem.metrics import MEASURE_OF, Columns, OwnMetric
from optarch.problem.spec import ProblemSpec
from optarch.specs.base import Reading

T = TypeVar("T")


def named(what: str, parse: Callable[[Any], T], value: object) -> T:
    """Parse something that came from no file, so that an error says what it was."""
    try:
        return parse(value)
    except InputError as error:
        raise InputError(f"{what} {quoted(value)}: {error.cause}", error.cure) from None


def metric_words(flags: list[str]) -> set[str]:
    """The metrics that objectives and constraints name, before any is known to exist."""
    names = (re.sub(r"^\s*(max|min)\w*\s+|[<>=≤≥].*", "", flag.lower()) for flag in flags)
    return {"_".join(name.split()) for name in names}


def goal_faults(root: Mapping[str, Any], reading: Reading, own: Iterable[str]) -> list[InputError]:
    """What is wrong with the goals of a problem whose other keys are wrong too."""
    errors: list[InputError] = []
    known = [*reading.resources, *MEASURE_OF, *own]
    for key, parse in (("objectives", parse_objective), ("constraints", parse_constraint)):
        texts = root.get(key)
        if isinstance(texts, list | tuple) and all(isinstance(text, str) for text in texts):
            _parse_each(key, parse, texts, known, errors)
    return errors


def goal_texts(goals: Goals) -> dict[str, tuple[str, ...]]:
    """The keys of a problem that would give these goals again."""
    texts = {"objectives": goals.objectives, "constraints": goals.constraints}
    return {key: tuple(map(str, each)) for key, each in texts.items()}


def read_goals(
    spec: ProblemSpec,
    reading: Reading,
    aims: list[str],
    limits: list[str],
    own: dict[str, OwnMetric],
    fallback: MeasureName,
) -> Goals:
    """The file's goals, with `aims` and `limits` from flags. `fallback` is what the data gives."""
    for name, metric in own.items():
        if name in spec.resources or name in MEASURE_OF or not callable(metric):
            raise InputError(f"{name!r} cannot be a metric", "Give a function under a new name.")
    known = [*spec.resources, *MEASURE_OF, *own]
    errors: list[InputError] = []
    objectives = [named("objective", lambda t: parse_objective(t, known), t) for t in aims]
    objectives = objectives or _parse_each(
        "objectives", parse_objective, spec.objectives, known, errors
    )
    constraints = _parse_each("constraints", parse_constraint, spec.constraints, known, errors)
    if not (objectives or errors):
        cure = "Add, say, 'objectives: [max availability, min cost]', or pass --objective."
        errors.append(InputError("the problem has no objectives", cure))
    if errors:
        raise reading.placed(InputErrors(errors))
    for text in limits:
        new = named("constraint", lambda t: parse_constraint(t, known), text)
        slots = [constraint.slot for constraint in constraints]
        constraints = [constraint for constraint in constraints if constraint.slot != new.slot]
        constraints.insert(slots.index(new.slot) if new.slot in slots else len(slots), new)
    goals: list[Objective | Constraint] = [*objectives, *constraints]
    asked = {MEASURE_OF.get(goal.metric) for goal in goals}
    # Even with no measure named, one is needed to tell the designs that can never work.
    measures = tuple(name for name in COMPLEMENTS if name in asked) or (fallback,)
    return Goals(Columns(spec.resources, measures, own), tuple(objectives), tuple(constraints))


def _parse_each(
    key: str,
    parse: Callable[[str, Sequence[str]], T],
    texts: Sequence[str],
    known: Sequence[str],
    errors: list[InputError],
) -> list[T]:
    parsed = []
    for index, text in enumerate(texts):
        try:
            parsed.append(parse(text, known))
        except InputError as error:
            errors.append(error.under(key, index))
    return parsed
