"""What a column can hold. Each field of a record gives one target or several, by its declaration."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from wla_model.files.headings import heading_key, other_names, unit_spelled
from wla_model.project.constituents import BOD5, CONSTITUENTS, Variable
from wla_model.project.fields import FieldSpec, Record, describe
from wla_model.project.model import Project
from wla_model.project.units import QUANTITIES, System, Unit, unit_of
from wla_model.project.updates import Path

FRACTION = Unit("fraction")
SATURATION = Unit("% saturation")
_PERCENT = re.compile(r"(percent|pct)?(of)?(air)?(sat|satn|saturatn|saturation)?")
_AMOUNTS = ("quality", "below")  # these may hold five-day BOD
_PLAIN = ("quality", "channel", "rates", "conditions")  # their fields need no prefix


@dataclass(frozen=True, eq=False)
class Target:
    """`names` are other headings for it. `keys` are headings that imply the stored unit, such as "length_m"."""

    path: Path
    title: str
    shape: str = "text"
    quantity: str = "number"
    names: tuple[str, ...] = ()
    keys: tuple[str, ...] = ()
    choices: Mapping[str, str] = field(default_factory=dict)
    least: float | None = None
    most: float | None = None
    empty: str = ""  # the words that empty it, if it may be empty
    help: str = ""
    basic: bool = True  # the template has it

    @property
    def numeric(self) -> bool:
        """Whether its cells are numbers."""
        return self.shape in ("number", "whole")

    @property
    def constituent(self) -> str:
        """The key of the constituent whose concentration it is, if it is one."""
        return str(self.path[-1]) if len(self.path) > 1 and self.path[-2] in _AMOUNTS else ""

    def units(self, project: Project) -> tuple[Unit, ...]:
        """The units in which it may be given."""
        if not self.numeric or self.quantity == "number":
            return ()
        if self.quantity not in QUANTITIES:
            return (unit_of(self.quantity, cost_unit=project.cost_unit),)
        others = (SATURATION,) * (self.constituent == "do")
        return (*QUANTITIES[self.quantity].accepted, *others, *(FRACTION,) * (self.quantity == "fraction"))

    def unit(self, text: str, project: Project) -> Unit | None:
        """The one of its units that a text spells."""
        units, plain = self.units(project), text.casefold().replace(" ", "")
        if SATURATION in units and _PERCENT.fullmatch(heading_key(plain)) and plain.strip("()[]-"):
            return SATURATION
        if exact := [unit for unit in units if unit.symbol.casefold().replace(" ", "") == plain]:
            return exact[0]
        return unit_spelled(text, self.quantity) if units and self.quantity in QUANTITIES else None

    def choice(self, text: str) -> str | None:
        """The one of its choices that a text names."""
        for spelled in (str, heading_key):
            for key, label in self.choices.items():
                if spelled(text) in (spelled(key), spelled(label)):
                    return key
        return next(
            (key for key in self.choices if heading_key(text) in map(heading_key, other_names(key))), None
        )

    def shown_unit(self, project: Project, system: System) -> Unit:
        """The unit that the window would show."""
        return unit_of(self.quantity if self.numeric else "number", system, project.cost_unit)

    def stored_unit(self, project: Project) -> Unit:
        """The unit of the project file."""
        return next((it for it in self.units(project) if (it.factor, it.offset) == (1, 0)), Unit(""))


def stored(value: float, unit: Unit) -> float:
    """A value as it is stored, without the noise of a conversion: 35% is 0.35."""
    return value if (unit.factor, unit.offset) == (1, 0) else float(f"{unit.stored(value):.15g}")


def variables(project: Project) -> dict[str, Variable]:
    """Every constituent, each with a label of its own."""
    found = {"bod": Variable("bod", "Ultimate BOD"), BOD5.key: BOD5}
    found |= {key: variable for key, variable in CONSTITUENTS.items() if key != "bod"}
    taken = {"BOD", *(variable.label for variable in found.values())}
    return found | {
        key: Variable(key, key + " (substance)" * (key in taken)) for key in project.substances.ids
    }


def names_of(variable: Variable) -> tuple[str, ...]:
    """All that a constituent may be called."""
    return (variable.label, variable.key, *other_names(variable.key))


def constituent_target(project: Project) -> Target:
    """A column that names a constituent in each row."""
    choices = {key: it.label for key, it in variables(project).items() if key != BOD5.key} | {"bod": "BOD"}
    names = ("Parameter", "Pollutant", "Substance", "Variable")
    return Target(("constituent",), "Constituent", "choice", names=names, choices=choices)


def _leaf(spec: FieldSpec) -> Target:
    return Target(
        (spec.name,),
        spec.label,
        spec.shape,
        spec.quantity,
        keys=(spec.key,),
        choices=spec.choices,
        least=spec.minimum,
        most=spec.maximum,
        empty=spec.empty or "none" if spec.optional else "",
        help=spec.help,
        basic=not spec.advanced and spec.shape != "hidden",
    )


def under(outer: Target, inner: Target, *, plain: bool = False) -> Target:
    """A target inside another. A `plain` one keeps its own title."""
    names = [
        f"{a} {b}" for a in (outer.title, *outer.names, *outer.keys) for b in (inner.title, *inner.names)
    ]
    keys = [f"{a} {b}" for a in (*outer.keys, *outer.names) for b in inner.keys]
    return replace(
        inner,
        path=outer.path + inner.path,
        title=inner.title if plain else f"{outer.title}: {inner.title}",
        names=(*names, *inner.names * plain),
        keys=(*keys, *inner.keys * plain),
        quantity=outer.quantity if inner.quantity == "constituent" else inner.quantity,
        basic=outer.basic and inner.basic,
    )


def _inside(spec: FieldSpec, outer: Target, project: Project) -> list[Target]:
    """The targets of a value that has parts, or else nothing."""
    parts = [Target((at,), label, "number", quantity) for at, (label, quantity) in enumerate(spec.parts)]
    return [under(outer, inner) for inner in parts or targets_of(spec.records, project)]


def _by_constituent(spec: FieldSpec, project: Project) -> Iterator[Target]:
    outer, amount = _leaf(spec), spec.name in _AMOUNTS
    for key, variable in variables(project).items():
        if (key == BOD5.key and not amount) or (key == "do" and spec.name == "removal"):
            continue
        quantity = spec.quantity if spec.quantity == "fraction" else variable.quantity
        title = "BOD" if key == "bod" and not amount else variable.label
        each = Target((key,), title, "number", quantity, names_of(variable), least=0, empty="none")
        for inner in _inside(spec, each, project) or [replace(each, help=spec.help)]:
            target = under(outer, inner, plain=spec.name in _PLAIN)
            if key in project.substances:  # It may be called anything, such as "Flow".
                target = replace(target, title=f"{spec.label}: {inner.title}", names=(key, *target.names))
            yield target if spec.name != "below" else replace(target, basic=False)


def targets_of(records: Sequence[type[Record]], project: Project, skip: Collection[str] = ()) -> list[Target]:
    """The targets of a record, or of any of several that their `kind` tells apart. Rows of values have none."""
    found: list[Target] = []
    if len(records) > 1:
        kinds = {it.model_fields["kind"].default: getattr(it, "title", it.__name__) for it in records}
        found.append(Target(("kind",), "Kind", "choice", names=("Type",), choices=kinds))
    specs: dict[str, FieldSpec] = {}
    for name, spec in (each for record in records for each in describe(record).items()):
        if specs.setdefault(name, spec).label != spec.label:
            specs[name] = replace(spec, label=name.capitalize())
    for name, spec in specs.items():
        if name in skip or name == "kind" or spec.shape in ("curve", "series"):
            continue
        outer = _leaf(spec)
        if spec.shape == "by_constituent":
            found += _by_constituent(spec, project)
        elif name in _PLAIN:
            found += [
                under(outer, it, plain=it.path != ("kind",)) for it in targets_of(spec.records, project)
            ]
        else:
            found += _inside(spec, outer, project) or [outer]
    return found
