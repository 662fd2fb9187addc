"""The words of a formula: quantities, names and signs."""

import math
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from optarch.formulas.errors import fault
from optarch.formulas.tree import PLAIN, RATE, TIME, Name, Node, Number, Unit
from optarch.inputs.units import in_hours, rate_unit, time_unit

_KEYWORDS = frozenset({"and", "or", "not", "if", "else"})
_SPACE = re.compile(r"\s*")
_DIGITS = re.compile(
    r"(?:[0-9]{1,3}(?:[ _][0-9]{3})+(?![0-9])\.?[0-9]*|[0-9]+\.?[0-9]*|\.[0-9]+)"
    r"(?:[eE][-+−]?[0-9]{1,4})?"
)
_STEP = re.compile(r"`([^`]+)`|([^\W\d]\w*)")
_SIGN = re.compile(r"\*\*|[<>=!]=|[-+*/^<>(),≤≥≠−×]")
_SAME_SIGN = {"**": "^", "≤": "<=", "≥": ">=", "≠": "!=", "−": "-", "×": "*"}
_LONG_RATE = re.compile(
    r"(?:(?:failures?|repairs?|f) ?(?:/|per )|per |/(?= ?(?:thousand|million|billion) ))"
    r" ?(?:thousand|million|billion|10\^\d\d?|1e\d\d?|\d{1,13})? ?[^\W\d]+"
    r"|[^\W\d¹]+(?:\^-1(?![\d.])|⁻¹)"
)
_WORD = re.compile(r"[^\W\d]\w*")
_CURES = {
    "=": "Compare with ==, <= or >=.",
    "&": "Write and.",
    "|": "Write or.",
    "!": "Write not.",
    "`": "Close the backquotes around the name.",
    "%": "A percent sign follows a number, as in 99.9%.",
    "'": "A name that is no identifier goes in backquotes, as in `web tier`.",
    '"': "A name that is no identifier goes in backquotes, as in `web tier`.",
}


class Token(NamedTuple):
    kind: str  # a sign, a keyword, "value", "function" or "end"
    at: int
    text: str = ""
    node: Node | None = None


def tokens(text: str, start: int) -> Iterator[Token]:
    """The tokens of `text` from offset `start`, ending with one of the kind "end"."""
    before = last = Token("", 0)
    at = _skip(text, start)
    while at < len(text):
        if digits := _DIGITS.match(text, at):
            token = _quantity(text, digits)
        elif _STEP.match(text, at):
            token = _word(text, at, last, before)
        elif sign := _SIGN.match(text, at):
            token = Token(_SAME_SIGN.get(sign[0], sign[0]), at, sign[0])
        else:
            cure = _CURES.get(text[at], "Remove it, or put the name that holds it in backquotes.")
            raise fault(text, at, f"unexpected {text[at]!r}", cure)
        yield token
        before, last, at = last, token, _skip(text, at + len(token.text))
    yield Token("end", len(text))


def _skip(text: str, at: int) -> int:
    space = _SPACE.match(text, at)
    return space.end() if space else at


def _quantity(text: str, digits: re.Match[str]) -> Token:
    """A number with the unit that follows it, if one does."""
    at, after = digits.start(), _skip(text, digits.end())
    spelt = digits[0].replace(" ", "").replace("_", "").replace("−", "-")
    value, dimension, unit = float(spelt), PLAIN, ""
    word = _WORD.match(text, after)
    rate = _LONG_RATE.match(text, after) or word
    if text.startswith("%", after):
        value, unit = float(Decimal(spelt).scaleb(-2)) if math.isfinite(value) else value, "%"
    elif rate and (hours := rate_unit(rate[0])):
        value, dimension, unit = value / hours, RATE, rate[0]
    elif word and (hours := time_unit(word[0])):
        value, dimension, unit = in_hours(value, hours), TIME, word[0]
    if not math.isfinite(value):
        raise fault(text, at, "the number is too large", "Check its exponent.")
    end = after + len(unit) if unit else digits.end()
    return Token("value", at, text[at:end], Number(value, dimension, unit, at=at))


def _word(text: str, at: int, last: Token, before: Token) -> Token:
    """A keyword, a function, a unit after a slash, or a name with all its steps."""
    path, end = [], at
    while step := _STEP.match(text, end):
        path.append(step[1] or step[2])
        end = step.end()
        if not (text.startswith(".", end) and _STEP.match(text, end + 1)):
            break
        end += 1
    spelt = text[at:end]
    if spelt in _KEYWORDS:
        return Token(spelt, at, spelt)
    if spelt == "per" and isinstance(last.node, Number):
        return Token("/", at, spelt)
    if text.startswith("(", _skip(text, end)):
        return Token("function", at, spelt)
    if last.kind == "/" and (hours := time_unit(spelt)) and "_" not in spelt:
        # `capex / years` divides by a name, but `3 /years` is a rate as it is outside formulas.
        like_a_rate = isinstance(before.node, Number) and (last.at + 1 == at or last.text == "per")
        if like_a_rate or _is_usual_unit(spelt):
            return Token("value", at, spelt, Unit(hours, TIME, spelt, at=at))
    return Token("value", at, spelt, Name(tuple(path), at=at))


def _is_usual_unit(word: str) -> bool:
    plural = len(word) > 2 and word.endswith("s")
    return word.islower() and not plural and word not in ("y", "std")
