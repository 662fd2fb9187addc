"""What a caller asks of a search."""

import os
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from optarch.inputs.errors import InputError
from optarch.outputs.progress import Report, silent
from optarch.results.result import Result

SearchTask: TypeAlias = Literal["solve", "front"]
Settings: TypeAlias = Mapping[str, Any] | str | os.PathLike[str] | None
"""An optimiser's settings, or a file that holds settings by method."""
INTERRUPTED = "Ctrl-C ended the search"
"""Stands in a remark of every result that is the best so far."""


def was_interrupted(result: Result) -> bool:
    return any(INTERRUPTED in remark for remark in result.remarks)


@dataclass(frozen=True)
class Request:
    task: SearchTask
    seed: int = 0
    budget: int | None = None
    """Distinct designs that an evolutionary method may evaluate; None for its default."""
    time_limit: float | None = None
    """Seconds from `began`."""
    report: Report = silent
    began: float = field(default_factory=time.perf_counter)
    jobs: int | None = None
    """Processes that a long search by evolution may use; None for one on each core."""
    most_work: float | None = None
    """Partial designs that a proof with no time limit may look at; None for its default."""

    def __post_init__(self) -> None:
        check_whole("seed", self.seed, 0)
        if self.budget is not None:
            check_whole("budget", self.budget, 1)
        if self.jobs is not None:
            check_whole("number of jobs", self.jobs, 1)
        if self.time_limit is not None and not self.time_limit > 0:
            cure = "Give a number of seconds above 0."
            raise InputError(f"the time limit cannot be {self.time_limit!r}", cure)

    @property
    def watched(self) -> bool:
        """Whether a person sees its progress, and so may want the best so far."""
        return self.report is not silent

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.began


def check_whole(name: str, value: int, least: int) -> None:
    if isinstance(value, bool) or not hasattr(value, "__index__") or value < least:
        raise InputError(
            f"the {name} cannot be {value!r}", f"Give a whole number, {least} or more."
        )
