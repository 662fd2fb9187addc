"""Printing: tables and sentences in which users' text stays text, and JSON."""

import json
import sys
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from optarch.inputs.errors import InputError, Place
from optarch.outputs.files import check_output
from optarch.outputs.text import printable

if TYPE_CHECKING:
    from rich.console import Console
    from rich.text import Text


class Answer(Protocol):
    def to_dict(self) -> dict[str, Any]: ...

    def save(self, path: Path, /) -> None: ...


def _console() -> "Console":
    from rich.console import Console

    # In a pipe, nothing is folded to fit.
    width = None if sys.stdout.isatty() else 1000
    return Console(markup=False, emoji=False, highlight=False, width=width)


def _text(words: str, style: str = "") -> "Text":
    from rich.text import Text

    return Text("\n".join(map(printable, words.split("\n"))), style)


def say(words: str = "", style: str = "") -> None:
    _console().print(_text(words, style))


def show_table(
    header: Sequence[str] | None, rows: Iterable[Sequence[str]], right: Collection[int] = ()
) -> None:
    """Print rows of text in columns; those numbered in `right` are aligned to the right."""
    from rich.table import Table

    rows = list(rows)
    table = Table(box=None, show_header=header is not None, pad_edge=False, header_style="bold")
    for index, title in enumerate(header or [""] * len(rows[0])):
        table.add_column(
            _text(title), justify="right" if index in right else "left", overflow="fold"
        )
    for row in rows:
        table.add_row(*map(_text, row))
    console = _console()
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()), flush=True)


def show_json(document: Mapping[str, Any]) -> None:
    print(json.dumps(document, allow_nan=False), flush=True)


def show_and_save(
    answer: Answer, show: Callable[[], None], as_json: bool, outputs: Iterable[Path] | None
) -> None:
    """Print an answer as JSON or by `show`, and write it to each of the outputs."""
    try:
        if as_json:
            show_json(answer.to_dict())
        else:
            show()
    finally:  # a closed pipe must not cost the files
        for path in outputs or ():
            answer.save(path)
            tell_written(path)


def check_outputs(
    outputs: Iterable[Path] | None, suffixes: Collection[str], inputs: Iterable[Path | None]
) -> None:
    """Refuse, before any long work, outputs that cannot be written or would spoil an input."""
    read = [path for path in inputs if path and path.exists()]
    for path in outputs or ():
        check_output(path, suffixes)
        if path.exists() and any(map(path.samefile, read)):
            raise InputError(
                "this output is also an input", "Choose another path.", Place(str(path))
            )


def tell_written(path: Path) -> None:
    print(f"Wrote {printable(str(path))}", file=sys.stderr)
