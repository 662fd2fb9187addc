"""The steps between valid designs that evolution takes. Each says whether it found room."""

from collections.abc import Callable

from optarch.kinds.deployment.packing import Packing

_TRIES = 12


def _move(design: Packing) -> bool:
    """Put a replica elsewhere. Those that make way for it find other spots."""
    part, spot = design.random.choice(design.replicas)
    in_use = [each for _, each in design.replicas if each in design.rules.draws[part]]
    spots = in_use if design.random.random() < 0.8 else design.rules.spots[part]
    design.remove([(part, spot)])
    ousted = design.force(part, design.random.choice(spots))
    return ousted is not None and design.settle([p for p in ousted if not design.add(p, spot)])


def _swap(design: Packing) -> bool:
    """Let two replicas change places."""
    first, second = design.random.choices(design.replicas, k=2)
    if first[0] == second[0] or first[1] == second[1]:
        return False
    design.remove([first, second])
    return design.add(first[0], second[1]) and design.add(second[0], first[1])


def _resize(design: Packing) -> bool:
    """Add or drop replicas up to a service's next count, or turn some into another part."""
    random, rules = design.random, design.rules
    service = random.randrange(len(rules.layout.services))
    mix, first = design.mix(service), rules.layout.services[service].parts.start
    wanted, way = mix.copy(), random.choice((1, -1, 0) if len(mix) > 1 else (1, -1))
    alike = random.randrange(len(mix)) if random.random() < 0.5 else None
    for _ in range(max(rules.totals[service])):
        if way <= 0 and any(wanted):
            wanted[random.choices(range(len(mix)), wanted)[0]] -= 1
        if way >= 0:
            wanted[random.randrange(len(mix)) if alike is None else alike] += 1
        if wanted != mix and rules.allows(service, wanted):
            break
    else:
        return False
    spare, missing = [], []
    for part, (has, wants) in enumerate(zip(mix, wanted, strict=True), start=first):
        own = [each for each in design.replicas if each[0] == part]
        spare += random.sample(own, max(has - wants, 0))
        missing += [part] * (wants - has)
    design.remove(spare)
    return design.settle([p for p in missing if not (spare and design.add(p, spare.pop()[1]))])


def _trade(design: Packing) -> bool:
    """Resize twice, so that what one service gives up can go to another."""
    return all(any(_attempt(design, _resize) for _ in range(3)) for _ in range(2))


def _empty(design: Packing) -> bool:
    """Move all that runs on one spot to others."""
    spot = design.random.choice(list({spot: None for _, spot in design.replicas}))
    return design.settle(design.remove(design.on(spot)), avoid=[spot])


def _exchange(design: Packing) -> bool:
    """Let two spots exchange all that runs on them. One may have been empty."""
    part, here = design.random.choice(design.replicas)
    there = design.random.choice(design.rules.spots[part])
    mine, theirs = design.remove(design.on(here)), design.remove(design.on(there))
    left = [part for part in mine if not design.add(part, there)]
    return design.settle(left + [part for part in theirs if not design.add(part, here)])


def _follow(design: Packing) -> bool:
    """Put a service where another runs: services that fail together cause fewer outages."""
    (first, _), (second, _) = design.random.choices(design.replicas, k=2)
    leader, follower = design.rules.service_of[first], design.rules.service_of[second]
    spots = [spot for _, spot in design.of(leader)]
    design.random.shuffle(spots)
    homeless = []
    for part in design.remove(design.of(follower)):
        ousted = design.force(part, spots.pop()) if spots else [part]
        if ousted is None:
            return False
        homeless += ousted
    return design.settle(homeless)


def _trade_places(design: Packing) -> bool:
    """Let two services take each other's spots."""
    picked = design.random.choices(design.replicas, k=2)
    first, second = (design.of(design.rules.service_of[part]) for part, _ in picked)
    if first == second:
        return False
    design.remove(first + second)
    homeless = []
    for own, other in ((first, second), (second, first)):
        spots = [spot for _, spot in design.random.sample(other, len(other))]
        homeless += [part for part, _ in own if not (spots and design.add(part, spots.pop()))]
    return design.settle(homeless)


def _repack(design: Packing) -> bool:
    """Take out all that runs on a few spots, and place it anew."""
    spots = {spot for _, spot in design.random.choices(design.replicas, k=3)}
    return design.settle(design.remove([each for each in design.replicas if each[1] in spots]))


_MOVES = (
    *[_move, _resize] * 3,
    *[_swap, _trade, _follow, _trade_places] * 2,
    *[_empty, _exchange, _repack],
)


def _attempt(design: Packing, move: Callable[[Packing], bool]) -> bool:
    """Make a move, or leave the design as it is if the move fails or changes nothing."""
    moved = design.copy()
    if done := move(moved) and sorted(moved.replicas) != sorted(design.replicas):
        design.replicas, design.free = moved.replicas, moved.free
    return done


def step(design: Packing) -> None:
    """Make one random move, if any of a few tries finds room."""
    for _ in range(_TRIES):
        if _attempt(design, design.random.choice(_MOVES) if design.replicas else _resize):
            return
