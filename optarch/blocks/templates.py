"""Blocks whose values depend on decisions, on the scenario or on a part's count.

Reading such a block gives a *template*, which can read the same keys again with one of those three
settled. What is left may be a template again, in that order, and at last it is a plain spec.
"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from typing import Any, ClassVar, NamedTuple, Self, TypeVar

from pydantic import ValidationError

from optarch.blocks.base import BlockSpec
from optarch.inputs.errors import InputError, InputErrors, KeyPath, under
from optarch.specs.base import Change, Reading, Template, faults_of, rewrite
from optarch.specs.calculator import Calculator, PartUse, current
from optarch.specs.decision_keys import read_decisions
from optarch.specs.decisions import Decision
from optarch.specs.scope import Scope, parse_formula


class Keys(NamedTuple):
    """A block as the file has it, the spec that reads it, and the names in scope."""

    form: type[BlockSpec]
    raw: Mapping[str, Any]
    scope: Scope


class BlockTemplate(Template, BlockSpec):
    """A block's keys, ready to be read again. `formulas` and `used` cover the blocks inside too."""

    builder: ClassVar[str]
    """The block that it makes, as "module:class"."""

    first: BlockSpec
    source: Keys
    formulas: tuple[str, ...]
    used: frozenset[str]
    changes: tuple[Mapping[KeyPath, Change], ...] = ()

    def changed(self, changes: Mapping[KeyPath, Change]) -> Self:
        update = {"first": rewrite(self.first, changes), "changes": (*self.changes, changes)}
        return self.model_copy(update=update)

    def _finished(self, spec: BlockSpec) -> BlockSpec:
        for changes in self.changes:
            spec = rewrite(spec, changes)
        return spec


class DecidedSpec(BlockTemplate):
    """A block with decisions: its own, or if `shared` those of the problem that it names."""

    builder = "optarch.kinds.varying.decided:Decided"

    decisions: tuple[Decision, ...]
    shared: bool

    def given(self, cells: Sequence[int], reading: Reading) -> BlockSpec:
        """The block with its decisions taken."""
        source = self.source._replace(scope=decided(self.source.scope, self.decisions, cells))
        read = _with_decisions if self.shared else _without_decisions
        return self._finished(read(source, reading, Calculator(source.scope)))


class ScenarioSpec(BlockTemplate):
    """A block whose values differ between scenarios."""

    builder = "optarch.kinds.varying.scenarios:ByScenario"

    def given(self, scenario: str, reading: Reading) -> BlockSpec:
        """The block in one scenario."""
        source = self.source._replace(scope=self.source.scope.in_scenario(scenario))
        return self._finished(_without_decisions(source, reading, Calculator(source.scope)))


class CountedSpec(BlockTemplate):
    """A block with parts whose values depend on how many of them are bought."""

    builder = "optarch.kinds.varying.counted:ByCount"

    parts: tuple[PartUse, ...]
    passing: bool = False
    """Whether it serves a few designs only, so that checking every count would not repay."""

    def given(self, counts: Mapping[int, int], reading: Reading) -> tuple[BlockSpec, list[PartUse]]:
        """The block with so many of each part, by its number; and what was found in its parts."""
        calculator = Calculator(self.source.scope, counts)
        return self._finished(_validated(self.source, reading, calculator)), calculator.watched


T = TypeVar("T", bound=BlockTemplate)


def decided(scope: Scope, decisions: Iterable[Decision], cells: Iterable[int]) -> Scope:
    """A scope with some decisions taken."""
    for decision, cell in zip(decisions, cells, strict=True):
        scope = scope.extended(decision.numbers(cell), decision.dimensions)
    return scope


def explained(error: InputError, words: str) -> InputError:
    """The error, with the decision or the scenario that led to it."""

    def told(one: InputError) -> InputError:
        cause, opening, earlier = one.cause.partition(" (with ")
        cause += f" (with {words}, {earlier}" if opening else f" (with {words})"
        return InputError(cause, one.cure, one.place, one.at)

    return InputErrors(map(told, error.errors)) if words else error


def read_block(form: type[BlockSpec], raw: object, reading: object) -> BlockSpec:
    """A block's spec: a plain one unless its values depend on more than the parameters."""
    outer = current()
    if outer is None or not isinstance(reading, Reading) or not isinstance(raw, Mapping):
        return form.model_validate(raw, context=reading)
    source, report = Keys(form, raw, outer.scope), Calculator(outer.scope)
    try:
        spec = _with_decisions(source, reading, report)
    except InputError as error:
        raise _blaming(error, outer.shared, raw, reading, report) from None
    finally:
        outer.absorb(report)
    if used := report.used_within:
        if named := tuple(d for d in outer.shared if not used.isdisjoint(d.dimensions)):
            spec = _template(DecidedSpec, spec, source, reading, report, named, shared=True)
        outer.uses[id(spec)] = frozenset(used)
    return spec


def read_own_decisions(
    given: object, scope: Scope, reading: Reading, report: Calculator
) -> tuple[Decision, ...]:
    """The decisions under a `decide`, whose formulas are the same in every scenario."""
    taken = dict.fromkeys(reading.resources, "a resource")
    taken |= {name.partition(".")[0]: "a decision around it" for name in scope}
    taken |= dict.fromkeys(reading.parameters.values, "a parameter")
    calculator = Calculator(scope)
    try:
        decisions = read_decisions({} if given is None else given, calculator.quantity, taken)
    finally:
        report.absorb(calculator)
    if varying := calculator.used & scope.varying:
        cause = f"a decision depends on {min(varying)!r}, which differs between scenarios"
        raise InputError(cause, "One design serves them all, so give it a parameter of its own.")
    reading.continuous |= any(each.continuous for each in decisions)
    return decisions


def _with_decisions(source: Keys, reading: Reading, report: Calculator) -> BlockSpec:
    form, raw, scope = source
    if "decide" not in raw or "decide" in form.keys() or "decide" in reading.resources:  # noqa: SIM118
        return _without_decisions(source, reading, report)
    decisions = under(
        "decide", lambda given: read_own_decisions(given, scope, reading, report), raw["decide"]
    )
    source = Keys(form, {key: value for key, value in raw.items() if key != "decide"}, scope)
    first = source._replace(scope=decided(scope, decisions, [0] * len(decisions)))
    try:
        spec = _without_decisions(first, reading, report)
    except InputError as error:
        raise _blaming(error, decisions, raw, reading, report) from None
    if not decisions:
        return spec
    return _template(DecidedSpec, spec, source, reading, report, decisions, shared=False)


def _without_decisions(source: Keys, reading: Reading, report: Calculator) -> BlockSpec:
    calculator = Calculator(source.scope)
    try:
        spec = _validated(source, reading, calculator)
    finally:
        report.absorb(calculator)
    if calculator.watched:
        spec = _template(CountedSpec, spec, source, reading, report, parts=(*calculator.watched,))
    if not calculator.used.isdisjoint(source.scope.varying):
        spec = _template(ScenarioSpec, spec, source, reading, report)
    return spec


def _validated(source: Keys, reading: Reading, calculator: Calculator) -> BlockSpec:
    try:
        with calculator:
            return source.form.model_validate(source.raw, context=reading)
    except ValidationError as error:
        faults = (
            calculator.with_formula(each, source.raw, reading.tables) for each in faults_of(error)
        )
        raise InputErrors(faults) from None


def _template(
    template: type[T],
    first: BlockSpec,
    source: Keys,
    reading: Reading,
    report: Calculator,
    decisions: tuple[Decision, ...] = (),
    **keys: Any,
) -> T:
    if decisions:
        keys["decisions"] = decisions
    return template.model_construct(
        kind=first.kind,
        first=first,
        source=source._replace(raw=deepcopy(source.raw)) if reading.borrowed else source,
        formulas=tuple(report.formulas),
        used=frozenset(report.used_within),
        **keys,
    )


def _blaming(
    error: InputError, decisions: Sequence[Decision], raw: object, reading: Reading, of: Calculator
) -> InputError:
    """The faults of a first reading, each with the decisions that its formula names."""
    faults = []
    for fault in error.errors:
        names: set[str] = set()
        if text := of.formula_behind(fault, raw, reading.tables):
            with suppress(InputError):  # The second end of a range may not have been read.
                names = {name for end in text.split("..", 1) for name in parse_formula(end).names}
        named = [each.spelt(0) for each in decisions if each.dimensions.keys() & names]
        faults.append(explained(fault, ", ".join(named)))
    return InputErrors(faults)
