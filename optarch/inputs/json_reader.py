"""JSON with line numbers, or without them where the file is large."""

import json
import re
from typing import Any

from optarch.inputs.decoding import empty_file
from optarch.inputs.errors import InputError, Place
from optarch.inputs.limits import MOST_DEPTH
from optarch.inputs.tree import Tree, resolve

_TOKEN = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"|[][{}\n]|[^][{}\s,:"]+')
_SURROGATE = re.compile("[\ud800-\udfff]")


def read_json(text: str, tree: Tree, file: str) -> None:
    """Check the syntax with the json module, then walk the tokens for their lines."""
    try:
        json.loads(text, parse_int=str)
    except json.JSONDecodeError as error:
        raise _explain(error, file) from None
    except RecursionError:
        pass  # the walk reaches the limit on nesting, and names its line
    line = 1
    for found in _TOKEN.finditer(text):
        token = found[0]
        if token[0] == '"':
            string = json.loads(token) if "\\" in token else token[1:-1]
            if _SURROGATE.search(string):
                tree.fault("a \\u escape is half a character", "Remove it.")
            tree.scalar(string, string)
        elif token == "\n":
            line += 1
            tree.move_to(line)
        elif token in "{[":
            tree.open(token == "{")
        elif token in "}]":
            tree.close()
            tree.move_to(line)
        else:
            tree.scalar(resolve(token), token)


def read_plain_json(text: str) -> object:
    """The document in plain containers, or None if it has a fault for `read_json` to name."""
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats, parse_constant=str)
    except (ValueError, RecursionError):
        return None
    level = [document]
    for _ in range(MOST_DEPTH + 1):
        containers = [node for node in level if isinstance(node, dict | list)]
        if not containers:
            return document
        level = [item for node in containers for item in _items(node)]
    return None


def _items(node: Any) -> Any:
    return node.values() if isinstance(node, dict) else node


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        raise ValueError("repeated key")
    return mapping


def _explain(error: json.JSONDecodeError, file: str) -> InputError:
    found, before = error.doc[error.pos : error.pos + 1], error.doc[: error.pos].rstrip()[-1:]
    if not error.doc.strip():
        return empty_file(file)
    if not found:
        cause, cure = "the file ends too early", "Close every bracket and quote."
    elif found in "“”„‘’":
        cause, cure = "curly quotes do not quote text", 'Replace them with straight quotes (").'
    elif found in "/#":
        cause, cure = "it has a comment", "Remove it, or write the file as YAML."
    elif (before == "," and found in "]}") or "trailing comma" in error.msg:
        cause, cure = "a comma follows the last item", "Remove it."
    elif before == "," and found.isdigit():
        cause, cure = "a number has a comma in it", "Write decimals with a point."
    else:
        cause = f"{error.msg.lower().removesuffix(' at')} at character {error.colno}"
        cure = "Check the brackets, commas and double quotes."
    return InputError(f"this is not valid JSON: {cause}", cure, Place(file, error.lineno))
