"""A progress bar on standard error that appears only for long work on a terminal."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, TypeAlias

from optarch.numerics.limits import listener

Report: TypeAlias = Callable[[str, float], None]
"""Takes what is being done, and the share of it that is finished."""

_PATIENCE = 1.0  # seconds


def silent(doing: str, share: float) -> None:
    """The report that shows nothing."""


@contextmanager
def progress_bar(wanted: bool) -> Iterator[Report]:
    if not (wanted and sys.stderr.isatty()):
        yield silent
        return
    began, shown = time.monotonic(), list[Any]()
    with ExitStack() as stack:

        def report(doing: str, share: float) -> None:
            if not shown and time.monotonic() - began > _PATIENCE:
                bar = stack.enter_context(_bar())
                shown.extend([bar, bar.add_task(doing, total=1)])
            if shown:
                shown[0].update(shown[1], description=doing, completed=share)

        stack.callback(listener.reset, listener.set(report))
        yield report


def _bar() -> Any:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    return Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
