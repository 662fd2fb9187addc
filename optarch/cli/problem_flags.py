"""The argument and flags with which every command names its problem."""

import inspect
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, fields
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from optarch.cli import options

if TYPE_CHECKING:
    from optarch.problem.problem import Problem


@dataclass(frozen=True)
class ProblemFlags:
    """Each field after `file` is the argument of `load` that has its name."""

    file: Annotated[
        Path,
        Argument(metavar="FILE", help="The problem: YAML, JSON, a parts table, or a fault tree."),
    ]
    objectives: options.Objectives = None
    constraints: options.Constraints = None
    mission_time: options.MissionTime = None
    parameters: Annotated[
        list[str] | None,
        Option("--set", metavar="NAME=VALUE", help="Give a parameter another value. Repeatable."),
    ] = None
    need: Annotated[
        str | None,
        Option(
            "--need",
            help="For a table: all, majority or a number, in each block that gives no need. "
            "A bill of materials needs all.",
        ),
    ] = None
    top_gate: Annotated[
        str | None, Option("--top-gate", help="For a fault tree that has several: the top gate.")
    ] = None

    def open(
        self,
        outputs: Iterable[Path] | None = None,
        suffixes: Collection[str] = (),
        also_read: Iterable[Path | None] = (),
    ) -> "Problem":
        """Load the problem, and make sure that the outputs can be written."""
        from optarch.cli.terminal import check_outputs
        from optarch.problem.loading import load

        problem = load(self.file, **self._arguments())
        check_outputs(outputs, suffixes, [self.file, *also_read, *problem.reading.files()])
        return problem

    def _arguments(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "file"}

    def words(self) -> Iterator[str]:
        """The same as they would be typed."""
        yield str(self.file)
        for field in fields(self)[1:]:
            given, option = getattr(self, field.name), vars(field.type)["__metadata__"][0]
            for value in given if isinstance(given, list) else [] if given is None else [given]:
                yield from (option.default, str(value))


def takes_problem(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer the fields of ProblemFlags in place of a command's first parameter."""
    shared = inspect.signature(ProblemFlags).parameters
    _, *own = inspect.signature(command).parameters.values()
    parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in (*shared.values(), *own)]

    @wraps(command)
    def run(**given: Any) -> None:
        command(ProblemFlags(**{name: given.pop(name) for name in shared}), **given)

    vars(run)["__signature__"] = inspect.Signature(parameters)
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run
