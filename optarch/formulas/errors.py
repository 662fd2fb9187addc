"""Errors that point into a formula."""

from optarch.inputs.errors import InputError

_CONTEXT = 30


class FormulaError(InputError):
    """A fault in a formula. If it arose on arrays, `index` is the first entry that has it."""

    index: tuple[int, ...] = ()


def fault(text: str, at: int, cause: str, cure: str = "") -> FormulaError:
    """The error `cause` at offset `at` of the formula `text`, of which it quotes the near part."""
    start = 0 if len(text) <= 2 * _CONTEXT else max(0, at - _CONTEXT)
    end = start + 2 * _CONTEXT
    excerpt = "..." * (start > 0) + text[start:end] + "..." * (end < len(text))
    where = f"character {at + 1}" if at < len(text) else "the end"
    return FormulaError(f"{cause}, at {where} of {excerpt!r}", cure)
