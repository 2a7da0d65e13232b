"""Which target a heading names, and in what unit."""

import functools
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from wla_model.files.cells import looks_numeric
from wla_model.files.headings import QUALIFIERS, heading_key, unit_splits
from wla_model.files.series_import import Holder, named_holder, named_key
from wla_model.files.tables.targets import SATURATION, Target
from wla_model.project.model import Project
from wla_model.project.units import Unit

_RIVER_DISTANCE = re.compile(
    r"(?:r|river|(?=.*mouth))(?P<unit>km|kilomet(?:er|re)s?|miles?|m(?=$|mi))((from|above|to)(the)?mouth)?(km|mi)?"
)
_SATURATED = re.compile(r"(?i)(.*?)[\s_,(\[]*(?:%|percent|pct)?[\s_]*(?:of )?sat(?:n|uration)?\b(.*)")
_QUALIFIED = re.compile(rf"(?i)(?:(?:{QUALIFIERS})[\s_.]+)+(.+)")
_LONGEST = 400


class Match(NamedTuple):
    """`written` is the unit as the heading has it, which may be none that is known. The best `rank` is 0."""

    target: Target
    unit: Unit | None
    written: str = ""
    rank: int = 0


@functools.lru_cache(maxsize=4096)
def _splits(heading: str) -> tuple[tuple[str, str, bool], ...]:
    """Each way to read a heading as a label's key and a unit, and whether brackets mark the unit."""
    found = [(label, unit, True) for label, unit in reversed(unit_splits(heading))]
    marks = re.finditer(r"[\s_,:]+(in\s+)?|(?=%)", heading)
    found += [(heading[: mark.start()], heading[mark.end() :], False) for mark in marks]
    if (share := _SATURATED.fullmatch(heading)) and not heading_key(share[2]).replace("percent", ""):
        found.insert(0, (share[1], SATURATION.symbol, False))
    if percent := re.fullmatch(r"(?i)(?:%|percent\s)\s*(.+)", heading):
        found.append((percent[1], "%", False))
    if river := _RIVER_DISTANCE.fullmatch(heading_key(heading)):
        found.insert(0, ("From mouth", "mi" if river["unit"][0] == "m" else "km", False))
    return tuple((heading_key(label), unit, marked) for label, unit, marked in found if unit)


class Matcher:
    """Finds a target by its title, by another name, or by its key in the project file."""

    def __init__(self, targets: Iterable[Target], project: Project) -> None:
        self.targets, self._project = list(targets), project
        self._titled = {target.title: target for target in self.targets}
        self._named: dict[str, list[Match]] = {}
        for target in self.targets:
            for rank, name in enumerate((target.title, *target.names)):
                self._named.setdefault(heading_key(name), []).append(Match(target, None, "", rank))
            for key in target.keys:
                unit = target.stored_unit(project) if "_" in key and target.units(project) else None
                self._named.setdefault(heading_key(key), []).append(Match(target, unit, "", 50))
        self._named.pop("", None)
        self.match = functools.lru_cache(maxsize=4096)(
            self._match
        )  # A sheet is tried anew after each answer.
        for rivals in self._named.values():
            rivals.sort(key=lambda match: (match.target.numeric, match.rank))

    def _with_unit(self, match: Match, text: str) -> Match:
        target = match.target
        return match._replace(unit=target.unit(text, self._project), written=text if text != "-" else "")

    def _candidates(self, heading: str, typed: str) -> Iterator[Match]:
        if typed in self._titled:
            yield Match(self._titled[typed], None)
        for label, unit in unit_splits(typed):
            if target := self._titled.get(label.rstrip(" ")):
                yield self._with_unit(Match(target, None), unit)
        splits = [
            (self._with_unit(match, unit), marked)
            for key, unit, marked in _splits(heading)
            for match in self._named.get(key, ())
        ]
        yield from (match for match, _ in splits if match.unit)
        for match in self._named.get(heading_key(heading), ()):
            if ("%" in heading) == ("%" in match.target.title):
                yield match
        yield from (match for match, marked in splits if marked)

    def _match(self, heading: str, typed: str = "") -> Match | None:
        """What a heading names, if anything. `typed` is the heading before it was tidied."""
        if len(heading) >= _LONGEST:
            return None
        found = next(self._candidates(heading, typed or heading), None)
        if not found and (plain := _QUALIFIED.fullmatch(heading)):
            return next((it for it in self._candidates(plain[1], plain[1]) if it.target.numeric), None)
        return found

    @functools.cached_property
    def _series(self) -> dict[Holder, dict[str, Target]]:
        found: dict[Holder, dict[str, Target]] = {}
        for target in (it for it in self.targets if it.path[1:]):
            found.setdefault(target.path[0], {})[target.path[1]] = target
        return found

    def series_match(self, heading: str, typed: str = "") -> Match | None:
        """The same for a column of series, which may name its element and its variable in any way."""
        if (found := self.match(heading, typed)) or len(heading) > _LONGEST:
            return found
        if looks_numeric(heading.rstrip("%")):
            return None
        holder = named_holder(heading, self._series)
        if not holder or not (key := named_key(heading, holder, self._project)):
            return None
        return self.with_unit_in(heading, self._series[holder][key])

    def with_unit_in(self, heading: str, target: Target) -> Match:
        """A heading as that of a given target, whatever it calls it."""
        ways = [(self._with_unit(Match(target, None), unit), marked) for _, unit, marked in _splits(heading)]
        found = [way for way, _ in ways if way.unit] + [way for way, marked in ways if marked]
        return found[0] if found else Match(target, None)
