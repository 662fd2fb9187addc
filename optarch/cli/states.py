"""Print the states that `evaluate --states` gives."""

from collections.abc import Mapping
from typing import Any

from optarch.cli.terminal import say, show_table
from optarch.results.result import Result

_MOST_ROWS = 24


def show_states(result: Result) -> None:
    for number, design in enumerate(result.designs, 1):
        prefix = f"design {number}, " if len(result.designs) > 1 else ""
        for block, figures in (design.states or {}).items():
            say(f"\nStates of {prefix}{block}", "bold")
            for name, figure in figures.items():
                _show(name.replace("_", " "), figure)


def _show(title: str, figure: Any) -> None:
    if isinstance(figure, list):
        _show_chances(title, {str(count): chance for count, chance in enumerate(figure)})
    elif not isinstance(figure, Mapping):
        say(f"{title}: {figure:.9g}")
    elif all(isinstance(each, float) for each in figure.values()):
        _show_chances(title, figure)
    else:
        for name, each in figure.items():
            _show(f"{name} {title}", each)


def _show_chances(title: str, chances: Mapping[str, float]) -> None:
    likeliest = sorted(chances, key=chances.__getitem__, reverse=True)[:_MOST_ROWS]
    show_table([title, "probability"], [(name, f"{chances[name]:.9g}") for name in likeliest])
    if hidden := len(chances) - len(likeliest):
        say(f"... and {hidden:,} less likely ones, which --json gives.", "dim")
    say()
