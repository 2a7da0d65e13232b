"""Names for new elements."""

import re
from collections import defaultdict
from itertools import count

from wla_model.project.model import NETWORK_KINDS, Project

STEMS = {
    "nodes": "N",
    "reaches": "R",
    "outfalls": "Outfall ",
    "checkpoints": "C",
    "withdrawals": "Intake ",
    "weirs": "Weir ",
    "observations": "Sample ",
}


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())


class Namer:
    """Hands out any number of names that no element has, even in another case or spacing."""

    def __init__(self, project: Project) -> None:
        self._used = {_plain(name) for kind in NETWORK_KINDS for name in project.table(kind).ids}
        self._numbers: dict[str, count[int]] = defaultdict(lambda: count(1))

    def new(self, kind: str) -> str:
        """The next name for a kind of element, such as "R3"."""
        return self._numbered(STEMS[kind])

    def like(self, name: str) -> str:
        """The name if it is free, else one that recalls it: "R7" for "R3", and "Mill 2" for "Mill"."""
        if self._take(name):
            return name
        stem = re.sub(r"[0-9]+$", "", name)[:190]
        if stem != name:
            return self._numbered(stem)
        self._numbers.setdefault(f"{stem} ", count(2))
        return self._numbered(f"{stem} ")

    def _numbered(self, stem: str) -> str:
        return next(name for number in self._numbers[stem] if self._take(name := f"{stem}{number}"))

    def _take(self, name: str) -> bool:
        free = _plain(name) not in self._used
        self._used.add(_plain(name))
        return free
