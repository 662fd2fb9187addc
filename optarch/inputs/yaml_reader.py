"""YAML 1.2 from libyaml's events. No constructor runs, so a file can never run code."""

import re
from typing import Any

import yaml

from optarch.inputs.errors import InputError, Place
from optarch.inputs.located import quoted
from optarch.inputs.tree import MERGE, Tree, resolve, too_deep

_Parser = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_CURLY = "“”„‘’‚"
_CURLY_QUOTED = re.compile(f"[“”„][^“”„]*[“”]?|[‘’‚][^{_CURLY}]*[‘’]?")
_CURLY_CURE = "Replace them with straight quotes (\" or ')."
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]")
_SPACE_CURE = "Retype it as a plain space."
_QUOTE_CURE = 'Put the whole formula in quotes, as in "`web tier`.count <= max(2, k)".'
_CALL = re.compile(r"(?<![\w`])(?:min|max|atleast) ?\(")
_SLIPS = (
    (r"^[ -]*\t", "the line is indented with a tab", "Indent with spaces."),
    (r"^ *\xa0|[:-]\xa0", "a no-break space stands where YAML needs a space", _SPACE_CURE),
    (f"(?:^|[:,\\[{{-]) *+[{_CURLY}]", "curly quotes do not quote text in YAML", _CURLY_CURE),
    (r"(?:^|[:,\[{-]) *+`(?!``)", "YAML lets no plain text start with a backquote", _QUOTE_CURE),
    (r"^```", "this is a Markdown fence, not YAML", "Remove the line, and its twin."),
)
_LIMIT_ENDING = re.compile(r"[<>=≤≥] *[-+]?[0-9.]+$")


def read_yaml(text: str, tree: Tree, file: str) -> None:
    if control := _CONTROL.search(text):
        place = Place(file, text.count("\n", 0, control.start()) + 1)
        raise InputError(f"the control character {control[0]!r} stands here", "Remove it.", place)
    # YAML 1.2 lets a blank line or a comment start with a tab, but libyaml does not.
    text = re.sub(r"(?m)^ *\t[ \t]*(?=#|$)", "", text) if "\t" in text else text
    try:
        _read_events(_Parser(text), tree)
    except yaml.MarkedYAMLError as error:
        raise tree.failure(_explain(error, text.split("\n"), file)) from None


def _read_events(parser: Any, tree: Tree) -> None:
    earlier = last = None
    in_brackets = [False]
    while event := parser.get_event():
        kind = type(event)
        tree.move_to(event.start_mark.line + 1)
        if getattr(event, "tag", None):
            tag = event.tag.replace("tag:yaml.org,2002:", "!!")
            tree.fault(f"the tag {quoted(tag)} is not allowed", "Remove it, or put it in quotes.")
        if kind is yaml.ScalarEvent:
            if event.style:
                tree.scalar(event.value, event.value, event.anchor)
            else:
                _check_plain(event, last, earlier, tree)
                if in_brackets[-1] and "(" in event.value:
                    _check_call(event.value, tree)
                value = MERGE if event.value == "<<" else resolve(event.value)
                tree.scalar(value, event.value, event.anchor)
        elif kind is yaml.MappingStartEvent or kind is yaml.SequenceStartEvent:
            tree.open(kind is yaml.MappingStartEvent, event.anchor)
            in_brackets.append(bool(event.flow_style))
        elif kind is yaml.MappingEndEvent or kind is yaml.SequenceEndEvent:
            tree.close()
            in_brackets.pop()
        elif kind is yaml.AliasEvent:
            tree.alias(event.anchor)
        earlier, last = last, event


def _check_plain(event: Any, last: Any, earlier: Any, tree: Tree) -> None:
    """Refuse unquoted text that is legal YAML, but not what its writer meant."""
    text = event.value
    if not text:
        # {reliability: 0,9} is reliability 0, and a key 9 with no value.
        if _split_at_comma(earlier, last) and not tree.expects_key:
            _refuse_comma(earlier, last, tree)
    elif text[0] in _CURLY and _CURLY_QUOTED.fullmatch(text):
        tree.fault(f"{quoted(text)} is in curly quotes, which YAML keeps as text", _CURLY_CURE)
    elif text[0] == "\xa0" and tree.expects_key:
        tree.fault("the line is indented with a no-break space", _SPACE_CURE)
    elif _split_at_comma(last, event) and _LIMIT_ENDING.search(last.value):
        _refuse_comma(last, event, tree)


def _check_call(text: str, tree: Tree) -> None:
    """Within brackets, YAML ends a formula at the first comma between a function's arguments."""
    if text.count("(") > text.count(")") and _CALL.search(text):
        cause = f"within [...] or {{...}}, a comma cuts the formula short at {quoted(text)}"
        raise tree.failure(InputError(cause, _QUOTE_CURE))


def _split_at_comma(left: Any, right: Any) -> bool:
    """Whether two scalars are digits on either side of one character."""
    return bool(
        getattr(right, "value", "")[:1].isdigit()
        and getattr(left, "value", "")[-1:].isdigit()
        and left.end_mark.index + 1 == right.start_mark.index
        and left.end_mark.line == right.start_mark.line
    )


def _refuse_comma(left: Any, right: Any, tree: Tree) -> None:
    tree.fault(
        f"the comma splits {quoted(f'{left.value},{right.value}')} in two",
        "Write decimals with a point, and thousands with no separator.",
    )


def _explain(error: yaml.MarkedYAMLError, lines: list[str], file: str) -> InputError:
    """The parser's complaint, or the slip of the keyboard behind it."""
    marks = [mark for mark in (error.problem_mark, error.context_mark) if mark]
    numbers = [min(mark.line, len(lines) - 1) for mark in marks] or [0]
    problem, context = error.problem or "", error.context or ""
    if "nesting depth" in problem:  # libyaml looks ahead, and may reach its own limit first
        return too_deep(Place(file, numbers[0] + 1))
    # A slip often shows only on the next line.
    for number in [*numbers, max(numbers[0] - 1, 0)]:
        for slip, cause, cure in _SLIPS:
            if re.search(slip, lines[number]):
                return InputError(cause, cure, Place(file, number + 1))
    if "flow" in context or "quoted" in context:
        cure = f"Check the brackets, commas and quotes from line {numbers[-1] + 1} on."
    elif "simple key" in context:
        numbers.reverse()
        cure = "Write key: value, with a space after the colon."
    else:
        cure = "Check the indentation, and put quotes around text that holds a colon or a sign."
    cause = f"this is not valid YAML: {f'{problem} {context}'.strip()}"
    return InputError(cause, cure, Place(file, numbers[0] + 1))
