"""What can be uncertain in a river, and the river that one sample makes of it."""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import Any, NamedTuple

from wla_model.project.fields import describe
from wla_model.project.model import Project
from wla_model.project.problems import InputError, Ref
from wla_model.project.scenarios import scalable
from wla_model.project.settings import MAX_TEMPERATURE, Rates
from wla_model.project.sources import Source
from wla_model.project.uncertainty import DECAY, FLOW, OWN_KEYS, TABLES, TEMPERATURE, Holder, UncertainInput
from wla_model.project.updates import Path, value_at

NOUNS: dict[Holder, str] = {
    "inflows": "inflows",
    "outfalls": "outfalls",
    "diffuse": "diffuse inflows",
    "withdrawals": "withdrawals",
    "reaches": "reaches",
    "substances": "substances",
}

_WITHIN: dict[Holder, Path] = {"inflows": ("inflow",), "diffuse": ("diffuse",)}
_LABELS = {FLOW: "Flow", TEMPERATURE: "Water temperature", DECAY: "Decay"}
_QUANTITIES = {TEMPERATURE: "temperature", DECAY: "rate"}
_ACTS_ON = {
    "nitrification_per_day": "nh4",
    "no3_loss_per_day": "no3",
    "po4_loss_per_day": "po4",
    "tss_settling_m_day": "tss",
    "cod_decay_per_day": "cod",
    "coliform_decay_per_day": "coliform",
    **dict.fromkeys(("reaeration", "sod_g_m2_day", "photosynthesis_mg_l_day"), "do"),
    **dict.fromkeys(("bod_decay_per_day", "bod_settling_per_day", "bod_source_mg_l_day"), "bod"),
}


class Target(NamedTuple):
    """One number of the river: its element, its path there, and its own value."""

    ref: Ref
    path: Path
    value: float


class Variate(NamedTuple):
    """One random number of each sample, and the numbers of the river that it moves."""

    given: UncertainInput
    label: str
    ref: Ref | None
    targets: tuple[Target, ...]


def key_label(project: Project, key: str) -> str:
    """What varies, such as "BOD decay"."""
    rate = describe(Rates).get(key)
    return _LABELS.get(key) or (rate.label if rate else project.variable(key).label)


def quantity_of(project: Project, of: Holder, key: str) -> str:
    """What gives the unit of an input."""
    if key == FLOW:
        return "plant_flow" if of in ("outfalls", "withdrawals") else "flow"
    rate = describe(Rates).get(key)
    return _QUANTITIES.get(key) or (rate or project.variable(key)).quantity


def input_label(project: Project, given: UncertainInput, element: str | None = None) -> str:
    """Such as "Flow of all inflows" or "BOD of Mill"."""
    what, name = key_label(project, given.key), element or given.element
    if name is None:
        return what if given.of == "reaches" else f"{what} of all {NOUNS[given.of]}"
    where = {"reaches": "in", "inflows": "of the inflow at", "diffuse": "of the diffuse inflow to"}
    return f"{what} {where.get(given.of, 'of')} {name}"


def _in_reach(project: Project, reach: Any, key: str) -> tuple[Path, Any]:
    if key == TEMPERATURE:
        return (
            key,
        ), project.conditions.temperature_c if reach.temperature_c is None else reach.temperature_c
    if key == "fischer_m" and project.rate("dispersion", reach) != "fischer_1967":
        return (), None
    name, value = scalable(project, reach, key)
    return ("rates", name), value


def _in_source(element: Any, within: Path, key: str) -> tuple[Path, Any]:
    source = value_at(element, within)
    if isinstance(source, Source) and key != FLOW:
        key = "bod5" if key == "bod" and "bod5" in source.quality else key
        return (*within, "quality", key), source.quality.get(key)
    return (*within, key), getattr(source, key, None)


def targets(project: Project, of: Holder, key: str) -> dict[str, Target]:
    """By element, the numbers that can vary. No factor moves a zero, or a dispersion formula."""
    if of == "reaches" and key in _ACTS_ON and _ACTS_ON[key] not in project.constituents():
        return {}
    found = {}
    for element in project.table(TABLES[of]):
        path, value = (
            _in_reach(project, element, key)
            if of == "reaches"
            else _in_source(element, _WITHIN.get(of, ()), key)
        )
        if isinstance(value, float) and (value or key == TEMPERATURE):
            found[element.id] = Target(element.ref, path, value)
    return found


def offered(project: Project) -> Iterator[tuple[Holder, str]]:
    """Every holder and key that has something to vary in this river."""
    for of in TABLES:
        keys = OWN_KEYS.get(of) or (FLOW, *project.constituents())
        yield from ((of, key) for key in keys if targets(project, of, key))


def variates(project: Project) -> tuple[list[Variate], list[str]]:
    """The random numbers of a sample, and warnings. An element's own input replaces the one for all."""
    inputs = project.uncertainty.inputs
    _require_sound(project)
    singled = {(item.of, item.key, item.element) for item in inputs}
    found, warnings, targets_of = [], [], cache(partial(targets, project))
    for item in inputs:
        every = targets_of(item.of, item.key)
        if item.element is None:
            own = {name: one for name, one in every.items() if (item.of, item.key, name) not in singled}
        else:
            own = {item.element: every[item.element]} if item.element in every else {}
        if not own:
            why = "each has an input of its own" if every and not item.element else "it is zero, or no number"
            warnings.append(f"'{input_label(project, item)}' varies nothing, since {why}.")
        elif item.together and item.element is None:
            found.append(Variate(item, input_label(project, item), None, tuple(own.values())))
        else:
            found += [Variate(item, input_label(project, item, n), one.ref, (one,)) for n, one in own.items()]
    if not found:
        raise InputError(
            " ".join(warnings) or "No input is uncertain yet. Add some, or take the typical distributions."
        )
    fixed = project.conditions.do_saturation_mg_l is not None and "do" in project.constituents()
    if fixed and any(item.given.is_shift for item in found):
        warnings.append(
            "The river's oxygen saturation is a fixed number, so temperature moves only the rates."
        )
    return found, warnings


def _require_sound(project: Project) -> None:
    rows: dict[tuple[str, str, str | None], int] = {}
    for row, item in enumerate(project.uncertainty.inputs, 1):
        if item.ref and project.get(item.ref) is None:
            raise InputError(f"Uncertain input {row}: {item.ref} does not exist.")
        if (first := rows.setdefault((item.of, item.key, item.element), row)) != row:
            raise InputError(
                f"Uncertain inputs {first} and {row} are both '{input_label(project, item)}'. Keep one."
            )


def moved(given: UncertainInput, value: float, draw: float) -> float:
    """A value under a draw, which is a shift of temperature or else a factor."""
    return min(max(value + draw, 0.0), MAX_TEMPERATURE) if given.is_shift else value * draw


def _with(record: Any, path: Path, value: float) -> Any:
    """A copy with another number, unchecked: the draws are valid, and checking would cost more than solving."""
    if not path:
        return value
    if isinstance(record, dict):
        return record | {path[0]: value}
    return record.model_copy(update={path[0]: _with(getattr(record, path[0]), path[1:], value)})


def sampled(project: Project, varied: Sequence[Variate], draws: Sequence[float]) -> Project:
    """The river of one sample."""
    changed: dict[Ref, Any] = {}
    for variate, draw in zip(varied, draws, strict=True):
        for ref, path, value in variate.targets:
            changed[ref] = _with(
                changed.get(ref) or project.get(ref), path, moved(variate.given, value, draw)
            )
    return project.put(*changed.values())
