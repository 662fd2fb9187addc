"""`generate`: an invented problem of one of the families."""

from collections.abc import Callable

from optarch.comparison.families.allocation import mesh, network, series
from optarch.comparison.families.computers import hardware_software
from optarch.comparison.families.draws import Document
from optarch.comparison.families.vendors import coupled, deceptive
from optarch.specs.fields import one_of

_FAMILIES: dict[str, Callable[..., Document]] = {
    "series": series,
    "network": network,
    "mesh": mesh,
    "hardware-software": hardware_software,
    "coupled": coupled,
    "deceptive": deceptive,
}


def generate(family: str, blocks: int, seed: int = 0, **options: int) -> Document:
    """An invented problem for `load`, `solve` or `compare`. One seed gives one problem.

    Args:
        family: series, network, mesh, hardware-software, coupled or deceptive.
        blocks: How many pools or software components it has.
        seed: Which problem of that family and size.
        options: The family's own: `decimals` and `parts` for series, `mesh` and `parts` for
            network, `width` for mesh, `versions` for hardware-software, `partners` and `vendors`
            for coupled, and `group` and `vendors` for deceptive.

    Returns:
        The problem as a dict.

    Example:
        >>> import optarch
        >>> problem = optarch.generate("series", 5, seed=1, parts=2)
        >>> problem["name"], optarch.solve(problem).status
        ('series-5-parts2-seed1', 'optimal')
    """
    make = _FAMILIES[one_of(_FAMILIES, "family", family)]
    for option in options:
        one_of(make.__kwdefaults__ or (), f"option of {family},", option)
    return make(blocks, seed, **options)
