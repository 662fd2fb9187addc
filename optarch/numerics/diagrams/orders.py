"""Orders of a module's variables. The size of its diagram depends on little else."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from optarch.numerics.diagrams.modules import Shape
from optarch.numerics.diagrams.structure import unsigned
from optarch.numerics.diagrams.traversal import post_order


def likely_orders(shape: Shape) -> Iterator[tuple[int, ...]]:
    """Orders that keep related variables together, the most promising first. Some may be equal."""
    count = shape.variables
    inputs = [[]] * count + [list(map(unsigned, gate.inputs)) for gate in shape.gates]
    if all(each < count for below in inputs[:-1] for each in below):
        yield from _along_paths([inputs[gate] or [gate] for gate in inputs[-1]], count)
    sizes = [1.0] * count
    for below in inputs[count:]:
        sizes.append(min(sum(sizes[each] for each in below), 1e300))
    uses = Counter(each for below in inputs for each in below)

    def depth_first(key: Callable[[int], object]) -> tuple[int, ...]:
        nodes = post_order([len(inputs) - 1], lambda node: sorted(inputs[node], key=key))  # type: ignore[arg-type]
        return tuple(node for node in nodes if node < count)

    yield depth_first(lambda node: -sizes[node])
    yield depth_first(lambda node: (-uses[node], sizes[node]))
    yield tuple(range(count))


def _along_paths(paths: Sequence[Sequence[int]], count: int) -> Iterator[tuple[int, ...]]:
    """Paths are mostly written from one end to the other, which tells where each block stands."""
    uses = Counter(block for path in paths for block in path)
    along, earliest = [0.0] * count, [count] * count
    for path in paths:
        for place, block in enumerate(path):
            along[block] += (place + 0.5) / len(path) / uses[block]
            earliest[block] = min(earliest[block], place)
    yield tuple(sorted(range(count), key=lambda block: (earliest[block], along[block])))
    yield tuple(sorted(range(count), key=along.__getitem__))
