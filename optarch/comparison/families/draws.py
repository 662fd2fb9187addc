"""What the families share.

Only `random.Random.random` is drawn from: Python keeps its stream the same in every version.
"""

import random
from collections.abc import Iterable
from typing import Any, TypeAlias, TypeVar

from optarch.inputs.errors import InputError
from optarch.search.request import check_whole

Document: TypeAlias = dict[str, Any]
T = TypeVar("T")


class Draws:
    def __init__(self, seed: int) -> None:
        check_whole("seed", seed, 0)
        self._random = random.Random(int(seed)).random

    def between(self, low: float, high: float, decimals: int = 0) -> float:
        """Uniform on the numbers of so many decimals from `low` to `high`."""
        scale: int = 10**decimals
        first, last = round(low * scale), round(high * scale)
        step = first + int(self._random() * (last - first + 1))
        return step / scale if decimals else step

    def shuffled(self, items: Iterable[T]) -> list[T]:
        return sorted(items, key=lambda _: self._random())


def check_range(what: str, value: int, least: int, most: int) -> None:
    check_whole(what, value, least)
    if value > most:
        raise InputError(f"the {what} cannot be {value}", f"Give {least} to {most:,}.")


def name_of(family: str, blocks: int, seed: int, **given_and_usual: tuple[int, int]) -> str:
    unusual = [f"{key}{given}" for key, (given, usual) in given_and_usual.items() if given != usual]
    return "-".join([family, str(blocks), *unusual, f"seed{seed}"])
