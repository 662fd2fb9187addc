"""Walks over graphs of any depth, which keep a stack of their own."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

T = TypeVar("T", bound=Hashable)


class CircleError(Exception):
    """A node leads back to itself. The argument lists the way round, with that node at each end."""


def post_order(roots: Iterable[T], inputs_of: Callable[[T], Iterable[T]]) -> list[T]:
    """Every node that the roots lead to, once, and after its inputs.

    >>> post_order("a", {"a": "bc", "b": "c", "c": ""}.get)
    ['c', 'b', 'a']
    """
    order: list[T] = []
    finished: dict[T, bool] = {}
    path: list[T] = []
    waiting = [iter(roots)]
    while waiting:
        for node in waiting[-1]:
            if node not in finished:
                finished[node] = False
                path.append(node)
                waiting.append(iter(inputs_of(node)))
                break
            if not finished[node]:
                raise CircleError([*path[path.index(node) :], node])
        else:
            waiting.pop()
            if path:
                finished[path[-1]] = True
                order.append(path.pop())
    return order


def reached_from(starts: Iterable[T], onward: Callable[[T], Iterable[T]]) -> list[T]:
    """The starts and all that they lead to, nearest first. The graph may have circles."""
    found = list(dict.fromkeys(starts))
    seen = set(found)
    for node in found:
        for other in onward(node):
            if other not in seen:
                seen.add(other)
                found.append(other)
    return found
