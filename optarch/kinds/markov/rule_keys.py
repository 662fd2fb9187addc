"""Read a chain's `state`, `rules` and `down`."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple, TypeAlias

from pydantic import ValidationInfo

from optarch.blocks.base import entries
from optarch.formulas.formula import Formula, parse
from optarch.formulas.tree import PLAIN, RATE, Dimension
from optarch.inputs.errors import InputError, under
from optarch.inputs.located import as_text, quoted
from optarch.kinds.markov.rules import Rule, RuleSet, is_whole
from optarch.specs.base import Reading

_EXAMPLE = "{when: up > 0, rate: up / 6000 h, then: {up: up - 1}}"


class Bound(NamedTuple):
    """A formula, with the values of the parameters and decisions that it names."""

    formula: Formula
    constants: tuple[tuple[str, float], ...]


class WrittenRule(NamedTuple):
    when: Bound
    rate: Bound
    then: dict[str, Bound]


Rules: TypeAlias = tuple[WrittenRule, ...]


def _reading(info: ValidationInfo) -> Reading:
    return info.context if isinstance(info.context, Reading) else Reading()


def _bind(info: ValidationInfo, wanted: Dimension, value: object) -> Bound:
    scope, variables = _reading(info).scope, info.data.get("state") or {}
    formula = parse(value)
    formula.check({**scope.dimensions, **dict.fromkeys(variables, PLAIN)}, wanted)
    named = [name for name in formula.names if name not in variables]
    return Bound(formula, tuple((name, float(scope[name])) for name in named))


def read_state(value: object, info: ValidationInfo) -> dict[str, int]:
    if not isinstance(value, Mapping) or not value:
        raise InputError("there are no variables", "Write them like {up: 3, swapping: 0}.")
    return {
        as_text(name): under(as_text(name), partial(_first_value, info, as_text(name)), first)
        for name, first in value.items()
    }


def _first_value(info: ValidationInfo, name: str, value: object) -> int:
    if name in _reading(info).scope:
        raise InputError(f"{name!r} is already a parameter or a decision", "Rename one of them.")
    formula, constants = _bind(info, PLAIN, value)
    first = formula.evaluate(dict(constants))
    if not is_whole(first):
        raise InputError(f"it comes to {first:g}", "A variable holds a whole number.")
    return int(first.round())


def read_rules(value: object, info: ValidationInfo) -> Rules:
    if not isinstance(value, list | tuple) or not value:
        raise InputError("there are no rules", f"Give a list of rules like {_EXAMPLE}.")
    if "state" not in info.data:
        return ()  # Its own fault is told, and each rule would only repeat it.
    if info.data["state"] is None:
        raise InputError("rules need a `state`", "Add one, such as 'state: {up: 3}'.")
    return tuple(under(index, partial(_rule, info), rule) for index, rule in enumerate(value))


def _rule(info: ValidationInfo, value: object) -> WrittenRule:
    cure = f"Write it like {_EXAMPLE}."
    if not isinstance(value, Mapping):
        raise InputError(f"{quoted(value)} is no rule", cure)
    rule = entries(value, ("when", "rate", "then"), "key")
    if "rate" not in rule or not isinstance(rule.get("then"), Mapping) or not rule["then"]:
        raise InputError("a rule needs a `rate`, and new values under `then`", cure)
    plain = partial(_bind, info, PLAIN)

    def new_values(then: object) -> dict[str, Bound]:
        given = entries(then, list(info.data["state"]), "variable")
        return {name: under(name, plain, each) for name, each in given.items()}

    return WrittenRule(
        under("when", partial(read_test, info=info), rule.get("when", True)),
        under("rate", partial(_bind, info, RATE), rule["rate"]),
        under("then", new_values, rule["then"]),
    )


def read_test(value: object, info: ValidationInfo) -> Bound:
    return _bind(info, PLAIN, value)


def rule_set(state: Mapping[str, int], rules: Rules, down: Bound) -> RuleSet:
    variables = tuple(state)
    bound = [down, *(each for rule in rules for each in (*rule[:2], *rule.then.values()))]
    constants = dict(constant for each in bound for constant in each.constants)
    plain = [
        Rule(
            rule.when.formula,
            rule.rate.formula,
            tuple((variables.index(name), new.formula) for name, new in rule.then.items()),
        )
        for rule in rules
    ]
    first = tuple(state.values())
    return RuleSet(variables, first, tuple(plain), down.formula, tuple(constants.items()))
