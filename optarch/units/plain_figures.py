"""The warning that a plain probability holds for one length of mission only."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from optarch.inputs.errors import InputError, KeyPath, spell_path, warn
from optarch.inputs.quantities import parse_time
from optarch.specs.base import Reading, Spec
from optarch.units.unit import Unit


def warn_of_plain_figures(
    specs: Iterable[tuple[KeyPath, Spec]],
    written_for: float | None,
    asked_for: Iterable[float],
    reading: Reading,
) -> None:
    """Warn if reliabilities that were given as plain numbers are taken for other times.

    Args:
        specs: The problem's specs, each with the keys that lead to it.
        written_for: The mission time beside which they were given, if any.
        asked_for: The times for which they now serve.
        reading: Tells where each stands.
    """
    others = [time for time in asked_for if time != written_for]
    plain = [
        at
        for at, unit in (specs if others else ())
        if isinstance(unit, Unit) and unit.chance and not unit.availability and unit.can_fail
    ]
    if plain:
        more = f" (and {len(plain) - 1} more)" if plain[1:] else ""
        own = f"the mission_time of {written_for:g} h" if written_for else "one length of mission"
        used = f"{others[0]:g} h" if len(others) == 1 else "every time"
        warn(
            f"{spell_path(plain[0])}{more}: a plain probability holds for {own}, but is taken "
            f"unchanged for {used}. Give an mtbf or a lifetime to have it follow the time.",
            reading.place(plain[0]),
        )


def warn_of_other_mission(
    specs: Sequence[tuple[KeyPath, Spec]], written: object, hours: float, reading: Reading
) -> None:
    """The same warning, where `hours` replace the mission time as the file has it `written`."""
    # A file with rates and no mission time leaves it to the flag to say what its mission is.
    if written is None and any(isinstance(each, Unit) and not each.chance for _, each in specs):
        return
    own = None
    with suppress(InputError):
        own = parse_time(written)
    warn_of_plain_figures(specs, own, [hours], reading)
