"""Users' text, made safe to show."""

import re

_UNPRINTABLE = re.compile(
    "[\x00-\x1f\x7f-\x9f"  # controls, with the escape that starts a terminal command
    "\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069"  # these reorder the text around them
    "\u2028\u2029\ud800-\udfff\ufffe\uffff]"
)


def printable(text: str) -> str:
    r"""The text on one line, with each control character spelt out, as in \x1b."""
    return _UNPRINTABLE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)
