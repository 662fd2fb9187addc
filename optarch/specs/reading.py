"""What is known while one problem is read."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from optarch.inputs.errors import InputError, InputErrors, KeyPath, Place
from optarch.inputs.located import locate
from optarch.specs.calculator import current
from optarch.specs.scope import Parameters, Scope, current_scope

T = TypeVar("T")


@dataclass
class Reading:
    """What is known while one problem is read. Validators find it in `info.context`."""

    root: object = None
    folder: Path = Path()
    resources: tuple[str, ...] = ()
    resources_seen: set[str] = field(default_factory=set)
    tables: dict[str, object] = field(default_factory=dict)  # by the path as it was written
    logs: list[Path] = field(default_factory=list)
    parameters: Parameters = field(default_factory=Parameters)
    top_scope: Scope = field(default_factory=Scope)
    uses: dict[str, frozenset[str]] = field(default_factory=dict)
    """The names in the formulas of each top-level block that has any."""
    decision_uses: frozenset[str] = frozenset()
    mission_time: float | None = None  # if it replaces the file's
    continuous: bool = False
    """Whether any decision may be any number in a range."""
    borrowed: bool = False
    """Whether `root` is the caller's own dict, which may change later."""
    kept: dict[Hashable, Any] = field(default_factory=dict)

    @property
    def scope(self) -> Scope:
        """The names that formulas may use: in the block that is being read, or else at the top."""
        return current_scope() if current() else self.top_scope

    def once(self, key: Hashable, make: Callable[[], T]) -> T:
        """What `make` gives, kept for later: a block with formulas is read many times."""
        if key not in self.kept:
            self.kept[key] = make()
        made: T = self.kept[key]
        return made

    def files(self) -> list[Path]:
        """The other files that were read."""
        return [*(self.folder / name for name in self.tables), *self.logs]

    def place(self, at: KeyPath) -> Place | None:
        return locate(self.root, at, self.tables)

    def placed(self, error: InputError) -> InputError:
        """The error with the file and line of each of its faults filled in."""
        errors = [single.placed(self.place(single.at)) for single in error.errors]
        return errors[0] if len(errors) == 1 else InputErrors(errors)
