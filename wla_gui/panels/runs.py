"""Differences between lists as runs of neighbours, which is how Qt's models and selections take them."""

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple


def runs(numbers: Iterable[int]) -> list[range]:
    """Numbers as rising runs: 1, 2, 3 and 7 are two."""
    found: list[range] = []
    for number in sorted(numbers):
        if found and found[-1].stop == number:
            found[-1] = range(found[-1].start, number + 1)
        else:
            found.append(range(number, number + 1))
    return found


class Steps(NamedTuple):
    """The places to remove from an old list, and then those to insert, in the order in which to do it."""

    remove: list[range]
    insert: list[range]


def steps(old: Sequence[Hashable], new: Sequence[Hashable], most: int = 50) -> Steps:
    """How to turn one list into another. If a few steps will not do, all is replaced."""
    before, after = set(old), set(new)
    remove = runs(number for number, item in enumerate(old) if item not in after)
    insert = runs(number for number, item in enumerate(new) if item not in before)
    in_order = [item for item in old if item in after] == [item for item in new if item in before]
    if in_order and len(remove) + len(insert) <= most:
        return Steps(remove[::-1], insert)
    return Steps(runs(range(len(old))), runs(range(len(new))))
