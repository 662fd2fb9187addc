"""The counts and needs of a table's pools, and the readings of them that may be a surprise."""

import re
from collections.abc import Collection

from optarch.inputs.errors import InputError, Place, warn
from optarch.inputs.located import LocatedDict, quoted
from optarch.inputs.tables import listed

_MOST_BY_DEFAULT = 8


def settle_needs(blocks: LocatedDict, need: str | int | None, header: str, place: Place) -> None:
    """Give `need` to each pool that has none. With no `need`, warn of what looks like a count
    in a bill of materials. `header` is that of the column of counts.
    """
    needless = {name: pool for name, pool in blocks.items() if "need" not in pool}
    for pool in blocks.values():
        _make_room(pool)
    if need is not None:
        for pool in needless.values():
            pool["need"] = _need_named(need)
        return
    spared = [
        f"{quoted(name)} ({total})"
        for name, pool in needless.items()
        if (total := _fixed_total(pool)) > 1
    ]
    if spared:
        warn(
            f"a fixed quantity (qty) in the column {quoted(header)} is read as redundancy, where "
            f"one working unit is enough: {listed(spared)}. If every unit is needed, as in a bill "
            "of materials, pass --need all; or add a need column.",
            place,
        )


def warn_of_free_parts(blocks: LocatedDict, resources: Collection[str], place: Place) -> None:
    """A part that costs nothing is bought as often as its count allows."""
    free = [
        quoted(name)
        if part.get("name", name) == name
        else f"{quoted(part['name'])} in {quoted(name)}"
        for name, pool in blocks.items()
        if pool.get("need") != "all" and not (_is_fixed(pool) and len(pool["parts"]) == 1)
        for part in pool["parts"]
        if not _is_fixed(part) and not any(part.get(resource) for resource in resources)
    ]
    if free:
        warn(
            "these parts use no resource and their count is free, so a search takes as many as "
            f"it may: {listed(free)}. Give each a cost, or a fixed count such as 1.",
            place,
        )


def _need_named(need: str | int) -> str | int:
    word = str(need).strip().lower()
    if word in ("all", "majority"):
        return word
    if not re.fullmatch(r"[0-9]{1,5}", word):
        raise InputError(f"{quoted(need)} is no --need", "Use all, majority or a whole number.")
    return int(word)


def _bounds(count: object) -> list[int]:
    """The numbers that a count names. A formula names none."""
    text = str(count)
    return [] if text.startswith("=") else [int(n) for n in re.findall(r"[0-9]{1,9}", text)]


def _is_fixed(entry: LocatedDict) -> bool:
    return str(entry.get("count")).startswith("=") or len(set(_bounds(entry.get("count")))) == 1


def _fixed_total(pool: LocatedDict) -> int:
    """How many units the pool holds at least through its parts of a fixed count."""
    return sum(sum(_bounds(part["count"])[:1]) for part in pool["parts"] if _is_fixed(part))


def _make_room(pool: LocatedDict) -> None:
    """A pool holds 8 units by default, but a bill of materials may list 120 resistors."""
    total = _fixed_total(pool)
    if "count" not in pool and total > _MOST_BY_DEFAULT and all(map(_is_fixed, pool["parts"])):
        pool["count"] = total
