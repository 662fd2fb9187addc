"""Choices of vendor whose prices depend on each other, so that their effects do not add up."""

from optarch.comparison.families.draws import Document, Draws, check_range, name_of

_MOST_BLOCKS = 1000
_INTERFACES = ("bus", "protocol")


def deceptive(blocks: int, seed: int = 0, *, group: int = 3, vendors: int = 4) -> Document:
    """Hidden groups of blocks, each cheapest if all its blocks take their dearest vendor.

    A group then costs four fifths of its cheapest vendors. Any other step to a dearer vendor only
    raises the price, so that local search is led away from the optimum.
    """
    check_range("size of a group", group, 2, 8)
    draws, pools = _vendors(blocks, seed, vendors)
    names, rebates = draws.shuffled(pools), []
    for members in (names[start : start + group] for start in range(0, blocks, group)):
        least, most = (sum(pools[name]["parts"][at]["cost"] for name in members) for at in (0, -1))
        taken = " and ".join(f"{name}.v{vendors}" for name in members)
        rebates.append(f"{most - least * 4 // 5} * ({taken})")
    name = name_of("deceptive", blocks, seed, group=(group, 3), vendors=(vendors, 4))
    return _priced(name, pools, rebates)


def coupled(blocks: int, seed: int = 0, *, partners: int = 2, vendors: int = 4) -> Document:
    """Each block has random partners, and earns a rebate with each that has the same interface.

    A vendor has a kind of bus and a kind of protocol, and each pair of partners needs one of the
    two. The rebates cannot all be had at once, which makes many local optima.
    """
    draws, pools = _vendors(blocks, seed, vendors)
    check_range("number of partners", partners, 1, min(blocks - 1, 8))
    rebates = []
    for name, pool in pools.items():
        kinds = [draws.shuffled(range(1, vendors + 1)) for _ in _INTERFACES]
        for part, *own in zip(pool["parts"], *kinds, strict=True):
            part.update(zip(_INTERFACES, own, strict=True))
            part["cost"] += 40 * partners  # No rebates can then bring the price near 0.
        for other in draws.shuffled(each for each in pools if each != name)[:partners]:
            shared = draws.shuffled(_INTERFACES)[0]
            rebates.append(f"{draws.between(10, 40)} * ({name}.{shared} == {other}.{shared})")
    name = name_of("coupled", blocks, seed, partners=(partners, 2), vendors=(vendors, 4))
    return _priced(name, pools, rebates) | {"resources": ["cost", *_INTERFACES]}


def _vendors(blocks: int, seed: int, vendors: int) -> tuple[Draws, Document]:
    """Blocks of one unit each, from vendors v1, v2, ... that rise in cost."""
    check_range("number of blocks", blocks, 2, _MOST_BLOCKS)
    check_range("number of vendors", vendors, 2, 20)
    draws, pools = Draws(seed), {}
    for index in range(blocks):
        costs = sorted(draws.shuffled(range(10, 40))[:vendors])
        parts = [
            {"name": f"v{number}", "reliability": draws.between(0.95, 0.999, 3), "cost": cost}
            for number, cost in enumerate(costs, 1)
        ]
        pools[f"b{index + 1}"] = {"count": 1, "parts": parts}
    return draws, pools


def _priced(name: str, pools: Document, rebates: list[str]) -> Document:
    price = " - ".join(["cost", *rebates])
    return {"name": name, "blocks": pools, "metrics": {"price": price}, "objectives": ["min price"]}
