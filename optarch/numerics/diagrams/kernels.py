"""The inner loops that make diagrams, written so that numba can compile them.

They work on flat arrays of integers, keep their own stacks, and stop when their steps or their
room run out, to go on at the next call. Node n is `nodes[4n:4n+4]`: its level, its low and its
high branch, and the next node with the same hash. Nodes 0 and 1 are the terminals, at a level
below all others. An entry of `cache` is an operation, its two operands and its result.
"""

from typing import Any, TypeAlias

Flat: TypeAlias = Any
"""An array when compiled, and a memoryview of it when not."""

AND, OR, XOR, WITHOUT = range(1, 5)
COUNT, PLACE, DEPTH, FIRST, SECOND, STEPS = range(6)
"""The cells of `state`: nodes made, work done, frames held, the operands at hand, steps left."""


def _hash(first: int, second: int, third: int) -> int:
    # Nodes made together are used together, so their slots stay near for the processor's cache.
    mixed = (first >> 4) * 12582917 + (second >> 4) * 4256249 + third * 741457
    return (mixed ^ (mixed >> 15)) + (first & 15) + (second & 15) * 3


def _node(nodes: Flat, buckets: Flat, state: Flat, level: int, low: int, high: int) -> int:
    bucket = _hash(low, high, level) & (len(buckets) - 1)
    # No node leads to the newest one yet, which spares most searches.
    node: int = 0 if max(low, high) + 1 == state[COUNT] else buckets[bucket]
    while node:
        at = 4 * node
        if nodes[at + 1] == low and nodes[at + 2] == high and nodes[at] == level:
            return node
        node = nodes[at + 3]
    made: int = state[COUNT]
    state[COUNT], at = made + 1, 4 * made
    nodes[at], nodes[at + 1], nodes[at + 2], nodes[at + 3] = level, low, high, buckets[bucket]
    buckets[bucket] = made
    return made


def rehash(nodes: Flat, buckets: Flat, count: int) -> None:
    """Enter the nodes in empty buckets."""
    for node in range(2, count):
        at = 4 * node
        bucket = _hash(nodes[at + 1], nodes[at + 2], nodes[at]) & (len(buckets) - 1)
        nodes[at + 3] = buckets[bucket]
        buckets[bucket] = node


def compact(nodes: Flat, numbers: Flat) -> int:
    """Keep the nodes marked in `numbers` and all beneath them; leave their new numbers there."""
    for node in range(len(numbers) - 1, 1, -1):
        if numbers[node]:
            numbers[nodes[4 * node + 1]] = 1
            numbers[nodes[4 * node + 2]] = 1
    numbers[0], numbers[1], count = 0, 1, 2
    for node in range(2, len(numbers)):
        if numbers[node]:
            nodes[4 * count] = nodes[4 * node]
            nodes[4 * count + 1] = numbers[nodes[4 * node + 1]]
            nodes[4 * count + 2] = numbers[nodes[4 * node + 2]]
            numbers[node] = count
            count += 1
    return count


def apply_all(  # noqa: C901 - one loop, since calls would slow the plain one
    nodes: Flat, buckets: Flat, cache: Flat, state: Flat, stack: Flat, program: Flat, results: Flat
) -> bool:
    """Run a program, of an operation and two registers a line; say whether it has ended.

    The last registers take the lines' results. A frame is two operands, a level and a low branch.
    """
    mask, room, depth, steps = len(cache) // 4 - 1, len(nodes) // 4 - 2, state[DEPTH], state[STEPS]
    lines = len(program) // 3
    for line in range(state[PLACE], lines):
        operation = program[3 * line]
        f, g = results[program[3 * line + 1]], results[program[3 * line + 2]]
        if depth:
            f, g = state[FIRST], state[SECOND]
        while True:
            if f > g:
                f, g = g, f
            if f == g:
                found = 0 if operation == XOR else f
            elif f == 0:
                found = 0 if operation == AND else g
            elif f == 1 and operation != XOR:
                found = g if operation == AND else 1
            else:
                slot = 4 * (_hash(f, g, operation) & mask)
                if cache[slot + 1] == f and cache[slot + 2] == g and cache[slot] == operation:
                    found = cache[slot + 3]
                elif steps <= 0 or state[COUNT] + depth >= room:
                    state[PLACE], state[DEPTH], state[STEPS] = line, depth, steps
                    state[FIRST], state[SECOND] = f, g
                    return False
                else:
                    level, at = min(nodes[4 * f], nodes[4 * g]), 4 * depth
                    stack[at], stack[at + 1], stack[at + 2], stack[at + 3] = f, g, level, -1
                    depth, steps = depth + 1, steps - 1
                    f = nodes[4 * f + 1] if nodes[4 * f] == level else f
                    g = nodes[4 * g + 1] if nodes[4 * g] == level else g
                    continue
            while depth and stack[4 * depth - 1] >= 0:
                depth -= 1
                f, g, low = stack[4 * depth], stack[4 * depth + 1], stack[4 * depth + 3]
                if low != found:
                    found = _node(nodes, buckets, state, stack[4 * depth + 2], low, found)
                slot = 4 * (_hash(f, g, operation) & mask)
                cache[slot], cache[slot + 1], cache[slot + 2] = operation, f, g
                cache[slot + 3] = found
            if not depth:
                break
            f, g, level = stack[4 * depth - 4], stack[4 * depth - 3], stack[4 * depth - 2]
            stack[4 * depth - 1] = found
            f = nodes[4 * f + 2] if nodes[4 * f] == level else f
            g = nodes[4 * g + 2] if nodes[4 * g] == level else g
        results[len(results) - lines + line] = found
    state[STEPS] = steps
    return True


def minimal_sets(
    nodes: Flat, buckets: Flat, cache: Flat, state: Flat, stack: Flat, program: Flat, results: Flat
) -> bool:
    """For each node of a diagram, its minimal sets as a zero-suppressed diagram (after Rauzy).

    A line is a level, and the registers of the branch without that variable and of the one with
    it. The sets with it are those of its branch that hold no set of the other. A frame of that
    test is two operands, a stage and a low branch.
    """
    mask, room, depth, steps = len(cache) // 4 - 1, len(nodes) // 4 - 2, state[DEPTH], state[STEPS]
    lines = len(program) // 3
    for line in range(state[PLACE], lines):
        f, g = results[program[3 * line + 2]], results[program[3 * line + 1]]
        if depth:
            f, g = state[FIRST], state[SECOND]
        while True:
            if steps <= 0 or state[COUNT] + depth >= room:
                state[PLACE], state[DEPTH], state[STEPS] = line, depth, steps
                state[FIRST], state[SECOND] = f, g
                return False
            steps -= 1
            while f > 1 and nodes[4 * g] < nodes[4 * f]:
                g = nodes[4 * g + 1]
            if g == 1 or f == g:
                found = 0
            elif f <= 1 or g == 0:
                found = f  # of minimal sets, only the terminal holds the empty one
            else:
                slot = 4 * (_hash(f, g, WITHOUT) & mask)
                if cache[slot + 1] == f and cache[slot + 2] == g:
                    found = cache[slot + 3]
                else:
                    stack[4 * depth], stack[4 * depth + 1], stack[4 * depth + 2] = f, g, 0
                    depth += 1
                    f = nodes[4 * f + 1]
                    continue
            while depth and stack[4 * depth - 2] == 2:
                depth -= 1
                f, g, low = stack[4 * depth], stack[4 * depth + 1], stack[4 * depth + 3]
                found = _node(nodes, buckets, state, nodes[4 * f], low, found) if found else low
                slot = 4 * (_hash(f, g, WITHOUT) & mask)
                cache[slot + 1], cache[slot + 2], cache[slot + 3] = f, g, found
            if not depth:
                break
            at = 4 * depth - 4
            f, g = stack[at], stack[at + 1]
            if stack[at + 2] == 1:
                stack[at + 2], f, g = 2, found, nodes[4 * g + 2]
            else:
                stack[at + 2], stack[at + 3] = 1 if nodes[4 * f] == nodes[4 * g] else 2, found
                f = nodes[4 * f + 2]
        low = results[program[3 * line + 1]]
        found = _node(nodes, buckets, state, program[3 * line], low, found) if found else low
        results[len(results) - lines + line] = found
    state[STEPS] = steps
    return True
