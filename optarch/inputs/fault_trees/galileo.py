"""Static fault trees in the Galileo format. Times are hours."""

import math
import re
from collections.abc import Iterator

from optarch.inputs.decoding import decode
from optarch.inputs.errors import InputError, Place
from optarch.inputs.fault_trees.curves import probability
from optarch.inputs.fault_trees.logic import (
    BasicEvent,
    Definitions,
    FailureData,
    FaultGate,
    checked,
    no_data,
)
from optarch.inputs.limits import MOST_NODES
from optarch.inputs.located import quoted

_TOKEN = re.compile(r'\s+|//.*|/\*(?s:.*?)(?:\*/|\Z)|("[^"\n]*"|[;="]|(?:[^\s;="/]|/(?![/*]))+)')
_VOTE = re.compile(r"(\d{1,9})of(\d{1,9})|vot(\d{1,9})")
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_OPERATORS = ("and", "or", "not", "xor", "nand", "nor")
_NEUTRAL = {"cov": 1, "res": 0, "repl": 1, "repair": 0, "phases": 1}  # values that change nothing


def read_galileo(content: bytes, file: str) -> Definitions:
    made, places = Definitions(file), dict[str, Place]()
    uses: list[tuple[str, Place]] = []
    for place, (head, *words) in _statements(decode(content, file), file):
        name = head.strip('"')
        if head.lower() == "toplevel":
            if len(words) != 1:
                raise InputError("toplevel takes one name", "Is a ';' missing?", place)
            made.tops.append(words[0].strip('"'))
            uses.append((made.tops[-1], place))
        elif head.lower() == "param":
            raise InputError("param is not read", "Put numbers in its place.", place)
        elif places.setdefault(name, place) is not place:
            cause = f"{quoted(name)} is defined twice, first on line {places[name].line}"
            raise InputError(cause, "Rename one, or take it out.", place)
        elif not words:
            made.events[name] = no_data(name, place)
        elif words[1:2] == ["="] and "=" not in (words[0], *words[2::3]) and len(words) % 3 == 0:
            made.events[name] = BasicEvent(_failure_data(words, place), place)
        else:
            made.gates[name] = gate = _gate(words, place)
            uses += [(str(each), place) for each in gate.inputs]
    for name, place in uses:
        if name not in places:
            raise InputError(f"{quoted(name)} is not defined", "Define it, or mend it.", place)
    if not made.tops:
        raise InputError("there is no toplevel", 'Add a line such as: toplevel "T";', Place(file))
    return made


def _statements(text: str, file: str) -> Iterator[tuple[Place, list[str]]]:
    words: list[str] = []
    line, place, count = 1, Place(file), 0
    for token in _TOKEN.finditer(text):
        if (word := token[1]) is None:
            if token[0].startswith("/*") and not token[0].endswith("*/"):
                raise InputError("a comment is not closed", "End it with */.", Place(file, line))
            line += token[0].count("\n")
        elif word in ('"', '""'):
            raise InputError(
                "a name is empty or not closed", "Check its quotes.", Place(file, line)
            )
        elif (count := count + 1) > 2 * MOST_NODES:
            cause = f"more than the limit of {2 * MOST_NODES:,} words"
            raise InputError(cause, "Split the tree.", Place(file, line))
        elif word != ";":
            place = place if words else Place(file, line)
            words.append(word)
        elif words:
            yield place, words
            words = []
    if words:
        raise InputError("the last statement has no ';'", "Check that the file is whole.", place)


def _gate(words: list[str], place: Place) -> FaultGate:
    kind, inputs = words[0].lower(), tuple(word.strip('"') for word in words[1:])
    vote = _VOTE.fullmatch(kind)
    if not vote and kind not in _OPERATORS:
        cure = "Only static gates are read: and, or, not, xor, and votes such as 2of3."
        raise InputError(f"{quoted(words[0])} cannot be read here", cure, place)
    if "=" in words:
        raise InputError("a gate has an '=' among its inputs", "Is a ';' missing?", place)
    if not vote:
        return checked(FaultGate(kind, inputs, place), f"the {kind} gate")
    if vote[2] and int(vote[2]) != len(inputs):
        raise InputError(f"the {kind} gate has {len(inputs)} inputs", "Make them agree.", place)
    return checked(FaultGate("count", inputs, place, int(vote[1] or vote[3])), f"the {kind} gate")


def _failure_data(words: list[str], place: Place) -> FailureData:
    values: dict[str, float] = {}
    for key, sign, text in zip(words[::3], words[1::3], words[2::3], strict=True):
        if sign != "=" or key.lower() in values or not _NUMBER.fullmatch(text.strip('"')):
            cure = "Give each value once, as a number such as lambda=1e-4."
            raise InputError(f"{quoted(key + sign + text)} cannot be read", cure, place)
        values[key.lower()] = float(text.strip('"'))
    # Dormancy only matters under a spare gate.
    given = {k: x for k, x in values.items() if k != "dorm" and _NEUTRAL.get(k) != x}
    match sorted(given):
        case ["prob"]:
            return {"failure_probability": probability(given["prob"], place)}
        case ["lambda"]:
            return {"failure_rate": given["lambda"]}
        case ["lambda", "phases"] if not given["lambda"]:
            return {"failure_rate": 0.0}
        case ["lambda", "phases"]:
            return {"gamma": {"shape": given["phases"], "scale": 1 / given["lambda"]}}
        case ["rate", "shape"]:
            return {"weibull": {"shape": given["shape"], "scale": given["rate"]}}
        case ["mean", "stddev"]:
            median = math.exp(given["mean"]) if given["mean"] < 700 else math.inf
            return {"lognormal": {"median": median, "sigma": given["stddev"]}}
    cause = f"a basic event with {quoted(', '.join(given) or 'no failure data')} cannot be read"
    cure = "Give prob; lambda, with or without phases; rate and shape; or mean and stddev."
    return InputError(cause, cure, place)
