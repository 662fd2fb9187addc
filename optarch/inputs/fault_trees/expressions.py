"""The expressions of an Open-PSA model, as numbers and as failure data."""

import math
import re

from optarch.inputs.errors import InputError
from optarch.inputs.fault_trees.curves import OPERATIONS, TIME, Curve, operate, probability
from optarch.inputs.fault_trees.elements import Element
from optarch.inputs.fault_trees.logic import FailureData
from optarch.inputs.fault_trees.scopes import Names, Scope
from optarch.inputs.located import quoted
from optarch.numerics.diagrams.traversal import CircleError, post_order

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_UNITS = ("bool", "int", "float", "hours", "hours-1", "demands")
_MOST_STEPS = 1_000


class Expressions:
    """Each element is worked out once, however many others use it."""

    def __init__(self) -> None:
        self.parameters = Names()
        self._scopes: dict[Element, Scope] = {}
        self._operands: dict[Element, list[Element]] = {}
        self._values: dict[Element, float | None] = {}  # None where time enters

    def value(self, root: Element, scope: Scope) -> float | None:
        self._scopes[root] = scope
        try:
            order = post_order([root], self._unsettled_operands)
        except CircleError as circle:
            names = [each["name"] for each in circle.args[0] if each.tag == "parameter"]
            cause = f"the parameter {names[0]!r} depends on itself"
            raise circle.args[0][0].error(cause, "Break the circle.") from None
        for element in order:
            if element not in self._values:
                self._values[element] = self._evaluated(element)
        return self._values[root]

    def number(self, root: Element, scope: Scope) -> float:
        if (value := self.value(root, scope)) is None:
            raise root.error("the mission time cannot enter here", "Give a constant.")
        return value

    def failure_data(self, root: Element, scope: Scope, share: float = 1.0) -> FailureData:
        """What an event fails by, whose probability is this share of an expression."""
        try:
            if (value := self.value(root, scope)) is not None:
                return {"failure_probability": share * probability(value, root.place)}
            if share == 1 and (lifetime := self._lifetime(self._behind(root))):
                return lifetime
            return self._curve(root).times(share)
        except InputError as error:
            return error

    def _unsettled_operands(self, element: Element) -> list[Element]:
        if element in self._values:
            return []
        scope, operands = self._scopes[element], element.children
        if element.tag == "parameter":
            if (found := self.parameters.find(element["name"], scope)) is None:
                raise self.parameters.unknown(element)
            _check_unit(found.element)
            scope, operands = found.scope, [found.element.only_child()]
        elif element.tag == "histogram":
            if any(each.tag != "bin" or len(each.children) != 2 for each in operands[1:]):
                raise element.error("a bin is not whole", "Give each an upper edge and a weight.")
            operands = operands[:1] + [each for bin_ in operands[1:] for each in bin_.children]
        elif element.tag not in (*OPERATIONS, "float", "int", "bool", TIME):
            raise element.unread("Use numbers, parameters, arithmetic, exponential or Weibull.")
        _check_unit(element)
        self._operands[element] = operands
        self._scopes |= dict.fromkeys(operands, scope)
        return operands

    def _evaluated(self, element: Element) -> float | None:
        if element.tag == "bool":
            return float(element.truth())
        if element.tag in ("float", "int"):
            if not (_NUMBER.fullmatch(text := element["value"]) and math.isfinite(float(text))):
                raise element.error(f"{quoted(text)} is no number", "Write it like 1.5e-4.")
            return float(text)
        operands = [self._values[each] for each in self._operands[element]]
        if element.tag == TIME or None in operands:
            return None
        return operate(element.tag, [each or 0.0 for each in operands], element.place)

    def _behind(self, element: Element) -> Element:
        while element.tag == "parameter":
            element = self._operands[element][0]
        return element

    def _lifetime(self, element: Element) -> dict[str, object] | None:
        """A unit's keys, if this is a plain lifetime over the whole mission."""
        operands = self._operands[element]
        if not operands or self._behind(operands[-1]).tag != TIME:
            return None
        match element.tag, [self._values[each] for each in operands[:-1]]:
            case "exponential", [float(rate)]:
                return {"failure_rate": rate}
            case "Weibull", [float(scale), float(shape), 0]:
                return {"weibull": {"shape": shape, "scale": scale}}
        return None

    def _curve(self, root: Element) -> Curve:
        values, operands = self._values, self._operands
        order = post_order([root], lambda each: operands[each] if values[each] is None else ())
        if len(order) > _MOST_STEPS:
            cause = f"a formula of time is over the limit of {_MOST_STEPS:,} operations"
            raise root.error(cause, "Simplify it.")
        steps = {element: step for step, element in enumerate(order)}
        return Curve(
            tuple(
                (each.tag, tuple(steps[operand] for operand in operands[each]))
                if (value := values[each]) is None
                else value
                for each in order
            ),
            root.place,
        )


def _check_unit(element: Element) -> None:
    # Tools differ on whether they convert units, so either reading could be the wrong one.
    if (unit := element.attributes.get("unit", "float")) not in _UNITS:
        raise element.error(f"the unit {quoted(unit)} is not read", "Give times in hours.")
