"""What a kind of block may declare about itself, and a proof may then rely on."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Promises:
    """What `Block.declare` gives. The default promises nothing, which is slow and right.

    `optarch.testing.check_block` holds each promise to brute force.

    Args:
        monotone: A unit that fails less often, or is repaired sooner, never lowers a probability.
        rises_with_totals: No loss falls as the totals that the block `reads` grow.
        shortcut: `find_shortcut` keeps every option that could win, under all the site's measures.
        mission_repair: The block models repair during a mission, or refuses it where it cannot.

    Example:
        >>> Promises(monotone=True).shortcut
        False
    """

    monotone: bool = False
    rises_with_totals: bool = False
    shortcut: bool = False
    mission_repair: bool = False


def passed_on(members: Iterable[Promises], *, shortcut: bool) -> Promises:
    """The promises of a block that is never the worse for a better member."""
    each = list(members)
    return Promises(
        monotone=all(promises.monotone for promises in each),
        rises_with_totals=all(promises.rises_with_totals for promises in each),
        shortcut=shortcut,
        mission_repair=True,
    )
