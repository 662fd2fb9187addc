"""What the kinds that solve a chain have in common."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from optarch.blocks.base import Site
from optarch.numerics.chain import UnsolvedError


@contextmanager
def refusing_unsolved(site: Site, cure: str) -> Iterator[None]:
    """Tell the user when a block's figures cannot be had to their precision."""
    try:
        yield
    except UnsolvedError as error:
        raise site.error(f"{site.at[-1]!r} cannot be solved. {error}", cure) from None


def finite(hours: float) -> float | None:
    """A mean time as JSON can hold it: None for never."""
    return float(hours) if math.isfinite(hours) else None
