"""From the texts of objectives, constraints and metrics to a problem's goals."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, TypeVar

from optarch.inputs.errors import InputError, KeyPath, raise_all
from optarch.inputs.located import quoted
from optarch.measures.built_in import BUILT_IN
from optarch.problem.goals.base import Constraint, Goals, Objective
from optarch.problem.metrics.columns import (
    MEASURE_OF,
    Columns,
    OwnMetric,
    probability_of,
    without_downtime,
)
from optarch.problem.metrics.names import Vocabulary
from optarch.problem.spec import ProblemSpec
from optarch.specs.base import Reading

if TYPE_CHECKING:
    from optarch.problem.goals.formulas import GoalFormulas

T = TypeVar("T")
_SIDES = re.compile("(<=|>=|≤|≥)")
_A_NUMBER = re.compile(r"[-+−]?[\d., _]+([eE][-+]?\d+)? ?%?")


def named(what: str, parse: Callable[[Any], T], value: object) -> T:
    """Parse something that came from no file, so that an error says what it was."""
    try:
        return parse(value)
    except InputError as error:
        raise InputError(f"{what} {quoted(value)}: {error.cause}", error.cure) from None


def read_goals(
    spec: ProblemSpec,
    reading: Reading,
    aims: Sequence[str],
    limits: Sequence[str],
    own: Mapping[str, OwnMetric],
    fallback: str,
) -> Goals:
    """A problem's goals, with the columns that they need.

    `aims` replace the file's objectives, and `limits` join or replace its constraints. `fallback`
    is the probability that the data gives.
    """
    _check_names(spec, reading, own)
    decisions = {name: d for each in spec.decisions for name, d in each.dimensions.items()}
    given = dict.fromkeys([*spec.resources, *own, *spec.metrics])
    mission = spec.mission_time, spec.mission_repair
    reader = _Reader(Vocabulary(given, reading.scope, decisions, spec.blocks, *mission))
    try:
        if spec.metrics:
            reader.attempt(partial(reader.formulas.read_metrics, spec.metrics))
        objectives = reader.objectives(_located(aims) or _located(spec.objectives, "objectives"))
        constraints = reader.constraints(_located(spec.constraints, "constraints"), limits)
        raise_all(reader.errors)
    except InputError as error:
        raise _placed(reading, error) from None
    fields = reader.words.columns(len(spec.resources), fallback)
    if "formulas" in vars(reader):
        fields |= reader.formulas.columns()
    dimensions = reader.words.dimensions()
    columns = Columns(spec.resources, own=own, dimensions=dimensions, **fields)
    return Goals(columns, objectives, constraints, tuple(aims or spec.objectives))


def goal_texts(goals: Goals) -> dict[str, tuple[str, ...]]:
    """The `objectives` and `constraints` of a file with these goals."""
    objectives = goals.written if goals.columns.downtimes else tuple(map(str, goals.objectives))
    return {"objectives": objectives, "constraints": tuple(map(str, goals.constraints))}


def goal_faults(root: Mapping[str, Any], reading: Reading, own: Iterable[str]) -> list[InputError]:
    """What is surely wrong with the goals of a file whose other keys have faults too."""
    metrics = root.get("metrics")
    given = [*reading.resources, *own, *map(str, metrics if isinstance(metrics, dict) else ())]
    reader = _Reader(Vocabulary(given, reading.scope, {}, (), None, False))
    if "parameters" in root or "decide" in root or "scenarios" in root:
        return []
    for key, read in (("objectives", reader.objective), ("constraints", reader.simple_fault)):
        if isinstance(texts := root.get(key), list | tuple):
            for index, text in enumerate(texts):
                if isinstance(text, str):
                    reader.attempt(partial(read, text), (key, index))
    return reader.errors


def metric_words(flags: Iterable[str]) -> set[str]:
    """The metrics that objectives and constraints name, before any is known to exist."""
    texts = [flag.lower() for flag in flags]
    names = (re.sub(r"^\s*(max|min)\w*\s+|[<>=≤≥].*", "", text) for text in texts)
    formulas = (text for text in texts if re.search(r"[-+*/(]|[<>=≤≥]\s*[^\W\d]", text))
    words = {word for text in formulas for word in re.findall(r"(?<![\w.])[^\W\d]\w*", text)}
    return {"_".join(name.split()) for name in names} | words


def _located(texts: Sequence[str], *key: str) -> list[tuple[str, KeyPath]]:
    """Each text with the keys that lead to it, which are none for a flag."""
    return [(text, (*key, index) if key else ()) for index, text in enumerate(texts)]


def _placed(reading: Reading, error: InputError) -> InputError:
    """Faults of flags come first, since they stand in no file."""
    return next((each for each in error.errors if not each.at), None) or reading.placed(error)


def _check_names(spec: ProblemSpec, reading: Reading, own: Mapping[str, OwnMetric]) -> None:
    for name, metric in own.items():
        if name in (*spec.resources, *MEASURE_OF, *spec.metrics) or not callable(metric):
            raise InputError(f"{name!r} cannot be a metric", "Give a function under a new name.")
    for name in spec.metrics:
        if name in spec.resources or name in BUILT_IN or name == "feasible":
            cause = f"{name!r} is a metric already"
            raise reading.placed(InputError(cause, "Rename this one.", at=("metrics", name)))


class _Reader:
    """Reads goals, and gathers their faults."""

    def __init__(self, words: Vocabulary) -> None:
        self.words = words
        self.errors: list[InputError] = []

    @cached_property
    def formulas(self) -> "GoalFormulas":
        from optarch.problem.goals.formulas import GoalFormulas

        return GoalFormulas(self.words)

    def attempt(self, read: Callable[[], T], at: KeyPath = (), flag: str = "") -> list[T]:
        try:
            return [read()]
        except InputError as error:
            is_flag = flag and not at
            self.errors.append(
                InputError(f"{flag}: {error.cause}", error.cure) if is_flag else error.under(*at)
            )
            return []

    def objectives(self, texts: list[tuple[str, KeyPath]]) -> tuple[Objective, ...]:
        if not texts:
            cure = "Add, say, 'objectives: [max availability, min cost]', or pass --objective."
            self.errors.append(
                InputError("the problem has no objectives", cure, at=("objectives",))
            )
        return tuple(
            objective
            for text, at in texts
            for objective in self.attempt(
                partial(self.objective, text), at, f"objective {quoted(text)}"
            )
        )

    def objective(self, text: str) -> Objective:
        match = re.fullmatch(r"(max|min)(?:imi[sz]e)?\s+(\S.*)", text.strip(), re.IGNORECASE)
        if not match:
            cure = "Write max or min and a metric, such as 'min cost'."
            raise InputError(f"{quoted(text)} is no objective", cure)
        return Objective(match[1].lower(), self.words.note(self.words.metric(match[2])))

    def constraints(
        self, texts: list[tuple[str, KeyPath]], flags: Sequence[str]
    ) -> tuple[Constraint, ...]:
        for flag in flags:
            slot = self._slot(flag)
            same = [slot is not None and self._slot(text) == slot for text, _ in texts]
            texts = [each for each, replaced in zip(texts, same, strict=True) if not replaced]
            texts.insert(same.index(True) if any(same) else len(texts), (flag, ()))
        return tuple(
            constraint
            for text, at in texts
            for constraint in self.attempt(
                partial(self._constraint, text, at), at, f"constraint {quoted(text)}"
            )
        )

    def _slot(self, text: str) -> tuple[str, int] | None:
        with suppress(InputError):
            simple = self._simple(text)
            return simple.slot if simple else self.formulas.slot(self._respelt(text))
        return None

    def _constraint(self, text: str, at: KeyPath) -> Constraint:
        if simple := self._simple(text):
            self.words.note(simple.metric)
            return simple
        if not text.strip() or text.strip() in self.words.metrics.keys() - self.formulas.metrics:
            cure = "Write a metric, <= or >=, and a number, such as 'cost <= 1500'."
            raise InputError(f"{quoted(text)} is no constraint", cure)
        try:
            return self.formulas.constraint(self._respelt(text), at)
        except InputError:
            self.simple_fault(text)
            raise

    def simple_fault(self, text: str) -> None:
        """Raise the fault of a constraint that looks like plain words, a sign and a number."""
        left, _, right = _sides(text)
        if re.fullmatch(r"[\w ]+", left) and _A_NUMBER.fullmatch(right):
            self.words.metric(left)
            self._simple(text)

    def _simple(self, text: str) -> Constraint | None:
        """The constraint, if it reads as a metric, <= or >=, and a number."""
        left, side, written = _sides(text)
        metric = self._metric(left)
        if metric is None or not _A_NUMBER.fullmatch(" ".join(written.split())):
            return None
        if self.words.is_built_in(metric) and without_downtime(metric) != metric:
            return None
        if "%" in written and not probability_of(metric):
            return None
        return Constraint.of(metric, side, written)

    def _metric(self, words: str) -> str | None:
        with suppress(InputError):
            return self.words.metric(words) if words else None
        return None

    def _respelt(self, text: str) -> str:
        """The text with the metric on its left as a formula names it: `rack units` <= racks."""
        left, side, right = _sides(text)
        metric = None if left in self.words.scope else self._metric(left)
        if metric is None or left in self.words.decisions:
            return text
        name = metric if metric.isidentifier() or self.words.is_built_in(metric) else f"`{metric}`"
        return text if name == left else f"{name} {side} {right}"


def _sides(text: str) -> tuple[str, str, str]:
    """What stands left of a lone <= or >=, that sign, and the rest; or nothing."""
    parts = [part.strip() for part in _SIDES.split(text)]
    if len(parts) != 3:
        return "", "", ""
    return parts[0], parts[1].replace("≤", "<=").replace("≥", ">="), parts[2]
