"""The note of how a table was read. Commands print it; a program finds it in the log."""

import logging
from collections.abc import Iterable

LOGGER = logging.getLogger("optarch.tables")


def note_reading(file: str, used: int, skipped: int, columns: Iterable[str]) -> None:
    """Log how many rows were used and skipped, and what each column became."""
    rows = f"{used:,} row{'' if used == 1 else 's'} used, {skipped:,} skipped"
    LOGGER.info("Read %s (%s): %s.", file, rows, "; ".join(columns))
