"""What a workbook's number format shows beside a number."""

import operator
import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from optarch.inputs.spreadsheets.superscripts import lowered
from optarch.inputs.units import rate_unit, time_unit

# Quoted text, an escaped sign, padding or filling, a bracket, or one sign of the format itself.
_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|[_*].|\[(?P<bracket>[^\]]*)\]|(?P<sign>.)'
)
_CONDITION = re.compile(r"(<=|>=|<>|<|>|=) ?([-+]?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?)")
_TESTS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}


class _Section(NamedTuple):
    condition: tuple[str, float] | None
    hundredfold: bool  # A percent sign that is not quoted multiplies the number.
    unit: str


def shown_number(value: float, number_format: str) -> str:
    """All the digits of a number, with the unit that its format shows, as in 0.5 % or 8 min."""
    section = _section_for(value, _sections(number_format))
    digits = f"{Decimal(repr(value)).scaleb(2):f}" if section.hundredfold else repr(value)
    return f"{digits.removesuffix('.0')} {section.unit}".rstrip()


def _section_for(value: float, sections: tuple[_Section, ...]) -> _Section:
    """Without conditions the later sections are for negative numbers and 0, in the same unit."""
    for section in sections:
        if not section.condition or _TESTS[section.condition[0]](value, section.condition[1]):
            if section is sections[0] or section.condition or value < 0 or len(sections) < 3:
                return section
            if section is sections[2]:  # After one condition, the second is for negative numbers.
                return section
    return _Section(None, False, "")


@lru_cache(maxsize=256)
def _sections(number_format: str) -> tuple[_Section, ...]:
    parts: list[list[re.Match[str]]] = [[]]
    for token in _TOKEN.finditer(number_format):
        if token["sign"] == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return tuple(_section(tokens) for tokens in parts if all(t["sign"] != "@" for t in tokens))


def _section(tokens: list[re.Match[str]]) -> _Section:
    tests = [found for token in tokens if (found := _CONDITION.fullmatch(token["bracket"] or ""))]
    hundredfold = any(token["sign"] == "%" for token in tokens)
    shown = lowered("".join(map(_shown, tokens)).strip())
    if not (shown == "%" or time_unit(shown) or rate_unit(shown)):
        shown = "%" if hundredfold or shown.endswith("%") else ""
    return _Section((tests[0][1], float(tests[0][2])) if tests else None, hundredfold, shown)


def _shown(token: re.Match[str]) -> str:
    if token["sign"] in ("%", " ", "/"):
        return token["sign"]
    if (token["bracket"] or "").startswith("$"):
        return token["bracket"][1:].partition("-")[0]
    return token["quoted"] or token["escaped"] or ""
