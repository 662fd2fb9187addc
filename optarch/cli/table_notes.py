"""Prints how each table was read."""

import logging
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from optarch.inputs.table_notes import LOGGER
from optarch.outputs.text import printable


class _Printer(logging.Handler):
    """Prints each note once, though a table may be read many times."""

    def __init__(self, beside_json: bool) -> None:
        super().__init__()
        self._beside_json = beside_json
        self._printed: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (note := record.getMessage()) not in self._printed:
            self._printed.add(note)
            print(printable(note), file=sys.stderr if self._beside_json else sys.stdout)


@contextmanager
def printing_table_notes(arguments: Sequence[str] | None) -> Iterator[None]:
    """Print the notes while a command runs. With --json they go to standard error."""
    printer = _Printer("--json" in (sys.argv[1:] if arguments is None else arguments))
    level = LOGGER.level
    LOGGER.setLevel(logging.INFO)
    LOGGER.addHandler(printer)
    try:
        yield
    finally:
        LOGGER.removeHandler(printer)
        LOGGER.setLevel(level)
