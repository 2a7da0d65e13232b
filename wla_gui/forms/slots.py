"""One value inside a record: where it is, how it reads, and what may be typed for it."""

import functools
import math
import re
import unicodedata
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Any

from wla_gui.document import Document
from wla_model.project.fields import FieldSpec
from wla_model.project.model import Project
from wla_model.project.problems import NOUNS, InputError, Ref
from wla_model.project.settings import DEFAULT_RATES
from wla_model.project.units import QUANTITIES
from wla_model.project.updates import Path, set_value, value_at

SHOWN_DIGITS = 6
EXACT_DIGITS = 12

_FLAGS = dict.fromkeys(("yes", "y", "true", "1", "on", "x"), True) | dict.fromkeys(
    ("no", "n", "false", "0", "off", ""), False
)
_ENTRY_HELP = {
    "bod": "Ultimate carbonaceous BOD, before any treatment. The + beside Quality offers five-day BOD.",
    "bod5": "Before any treatment. The ratio below turns it into ultimate BOD.",
}
_NUMBER = r"-?[0-9.]+(?:e[-+]?[0-9]+)?"
_KEYED = re.compile(r"(?P<keys>.*?) ?(?P<phrase>(?:must|has|needs|cannot|is missing)\b.*)", re.DOTALL)


def record_of(project: Project, ref: Ref | None) -> Any:
    """The element that a reference names; None names the project itself."""
    return project if ref is None else project.get(ref)


def tidy(value: float) -> float:
    """A number without the noise of a unit conversion, so that 95 % is 0.95 exactly."""
    return float(f"{value:.{EXACT_DIGITS}g}") + 0.0


@dataclass(frozen=True)
class Slot:
    """A field at a path, or one `part` of a field that holds several numbers."""

    path: Path
    spec: FieldSpec
    part: int | None = None

    def child(self, spec: FieldSpec, quantity: str = "") -> "Slot":
        """A field of the record in this slot. `quantity` is that of the constituent which it belongs to."""
        if quantity:
            parts = tuple((label, quantity if own == "constituent" else own) for label, own in spec.parts)
            own = quantity if spec.quantity == "constituent" else spec.quantity
            spec = replace(spec, quantity=own, parts=parts)
        return Slot((*self.path, spec.name), spec)

    def constituent(self, project: Project, key: str) -> "Slot":
        """One entry of this by-constituent field."""
        variable, spec = project.variable(key), self.spec
        entry = replace(
            spec,
            name=key,
            key=key,
            help=_ENTRY_HELP.get(key, "") if spec.name == "quality" else spec.help,
            label=variable.label,
            shape="record" if spec.records else "numbers" if spec.parts else "number",
            optional=True,
            default=None,
            empty=("saturated" if key == "do" else "0") if spec.name == "quality" else "none",
        )
        return self.child(entry, variable.quantity)

    def parts(self) -> list["Slot"]:
        """A slot for each number of a tuple, or for each column of a curve."""
        plain = replace(self.spec, shape="number", parts=(), optional=False)
        return [
            Slot(self.path, replace(plain, label=label, quantity=quantity), number)
            for number, (label, quantity) in enumerate(self.spec.parts)
        ]

    def get(self, record: Any) -> Any:
        """The value in a record, or None."""
        value = value_at(record, self.path)
        return value if self.part is None or value is None else value[self.part]

    def put(self, document: Document, project: Project, ref: Ref | None, value: Any) -> Project:
        """Set the value. Raises `InputError` in the field's label and the displayed units."""
        if self.part is not None:
            numbers = list(value_at(record_of(project, ref), self.path))
            numbers[self.part] = value
            value = tuple(numbers)
        try:
            return set_value(project, ref, self.path, value)
        except InputError as refusal:
            raise InputError(explain(document, self.spec, refusal)) from None

    def fallback(self, document: Document, ref: Ref | None) -> str:
        """What applies while the field is empty."""
        project, spec = document.project, self.spec
        if self.path == ("rates", spec.name) and spec.name in DEFAULT_RATES:
            inherited = ref is not None and getattr(project.rates, spec.name) is not None
            value = project.rate(spec.name) if ref is not None else DEFAULT_RATES[spec.name]
            return f"{show(document, spec, value)} ({'river' if inherited else 'default'})"
        if self.path == ("temperature_c",) and ref and ref.kind == "reaches":
            return f"{show(document, spec, project.conditions.temperature_c)} (river)"
        return spec.empty


def show(document: Document, spec: FieldSpec, value: Any, digits: int = SHOWN_DIGITS) -> str:
    """A stored value as the user reads and types it, without its unit."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return spec.choices.get(value, value)
    if spec.shape == "curve":
        (_, x), (_, y) = spec.parts
        return "; ".join(
            f"{document.number(a, x, digits)}: {document.number(b, y, digits)}" for a, b in value
        )
    return str(value) if spec.shape == "whole" else document.number(value, spec.quantity, digits)


def options(document: Document, spec: FieldSpec) -> list[str]:
    """The texts to choose from for a field, if it has any."""
    if spec.shape == "flag":
        return ["yes", "no"]
    return list(document.project.table(spec.refers_to).ids if spec.refers_to else spec.choices.values())


def allowed(document: Document, spec: FieldSpec) -> str:
    """The range of a number in the displayed units, such as "from 0 to 100 %"; empty if it has none."""
    low, high = (
        None if limit is None else document.text(limit, spec.quantity, SHOWN_DIGITS)
        for limit in (spec.minimum, spec.maximum)
    )
    if spec.minimum is not None and high and not spec.minimum_excluded:
        return f"from {document.number(spec.minimum, spec.quantity, SHOWN_DIGITS)} to {high}"
    above = low and f"{'more than' if spec.minimum_excluded else 'at least'} {low}"
    return " and ".join(filter(None, (above, high and f"at most {high}")))


def guidance(document: Document, spec: FieldSpec) -> list[str]:
    """Sentences on what a field is, and on what may be typed in it."""
    if spec.shape not in ("number", "whole"):
        return [spec.help] if spec.help else []
    span, shown = allowed(document, spec), document.unit(spec.quantity)
    units = QUANTITIES[spec.quantity].accepted if spec.quantity in QUANTITIES else ()
    others = ", ".join([unit.symbol for unit in units if unit != shown][:4])
    sentences = (
        spec.help,
        span and f"{span[0].upper()}{span[1:]}.",
        spec.empty and f"If empty: {spec.empty}.",
        others and f"Also takes {others}.",
    )
    return list(filter(None, sentences))


def read(document: Document, spec: FieldSpec, text: str) -> Any:
    """The value to store for what was typed. Raises `InputError`, which says what is allowed."""
    if spec.shape in ("text", "notes", "reference"):
        if spec.refers_to:
            text = name_among(document.project.table(spec.refers_to).ids)(text)
        elif spec.shape == "text":
            text = text.strip()
        return text if text or not spec.optional else None
    text = text.strip()
    if spec.shape == "flag":
        if text.casefold() not in _FLAGS:
            raise InputError(f"{spec.label} must be yes or no.")
        return _FLAGS[text.casefold()]
    if spec.shape == "curve":
        return _read_curve(document, spec, text)
    if not text and spec.optional:
        return None
    for key, label in spec.choices.items():
        if text.casefold().replace("’", "'") in (key.casefold(), label.casefold()):
            return key
    if spec.shape == "choice":
        raise InputError(f"{spec.label} must be one of: {', '.join(spec.choices.values())}.")
    return _read_number(document, spec, text)


def name_among(names: Collection[str]) -> Callable[[str], str]:
    """Finds the name that a text means, also in another case or spacing. Other texts are only trimmed."""

    def plain(name: str) -> str:
        return " ".join(unicodedata.normalize("NFKC", name).casefold().split())

    @functools.cache
    def spellings() -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for name in names:
            found.setdefault(plain(name), []).append(name)
        return found

    def find(text: str) -> str:
        if text in names:
            return text
        alike = spellings().get(plain(text), [])
        return alike[0] if len(alike) == 1 else text.strip()

    return find


def _read_curve(document: Document, spec: FieldSpec, text: str) -> tuple[tuple[float, ...], ...]:
    points = [point.split(":") for point in text.split(";") if point.strip()]
    if any(len(point) != len(spec.parts) for point in points):
        raise InputError(f"{spec.label} must be points such as 35: 1; 90: 4.")
    columns = Slot((), spec).parts()
    return tuple(
        tuple(read(document, column.spec, cell) for column, cell in zip(columns, point, strict=True))
        for point in points
    )


def _read_number(document: Document, spec: FieldSpec, text: str) -> float:
    span = allowed(document, spec)
    rule = f"{spec.label} must be a {'whole ' * (spec.shape == 'whole')}number {span}".rstrip()
    rule += f", or one of: {', '.join(spec.choices.values())}." if spec.choices else "."
    try:
        value = tidy(document.parse(text, spec.quantity))
    except InputError as refusal:
        raise InputError(f"{refusal} {rule}" if text else rule) from None
    low = -math.inf if spec.minimum is None else spec.minimum
    high = math.inf if spec.maximum is None else spec.maximum
    nearest = min(max(value, low), high)
    # A limit is shown rounded, and typing what is shown must be accepted.
    if spec.shape != "whole" and math.isclose(value, nearest, rel_tol=1e-5, abs_tol=1e-12):
        value = float(nearest)
    if value != nearest or not math.isfinite(value) or (spec.minimum_excluded and value == low):
        raise InputError(rule)
    if spec.shape == "whole" and not value.is_integer():
        raise InputError(rule)
    return int(value) if spec.shape == "whole" else value


def explain(document: Document, spec: FieldSpec, refusal: InputError) -> str:
    """Put the model's refusal, which speaks of keys and SI, in a field's label and the displayed units."""
    problem = refusal.problems[0]
    text = problem.message.removeprefix(f"{problem.ref}: ")

    def shown(number: str, quantity: str = spec.quantity) -> str:
        return document.text(float(number), quantity, SHOWN_DIGITS)

    if found := re.fullmatch(rf"(reach .* is only) ({_NUMBER}) m long\.", text):
        return f"{spec.label} is too far: {found[1]} {shown(found[2], 'distance')} long."
    found = _KEYED.fullmatch(text)
    if not found or re.match(rf"(another|there is no) ({'|'.join(NOUNS.values())})|it |'", text):
        text = text.removeprefix("id ")
        return text[0].upper() + text[1:]
    phrase = found["phrase"]
    if limit := re.match(rf"(must be (?:at least|at most|more than|less than)) ({_NUMBER})", phrase):
        return f"{spec.label} {limit[1]} {shown(limit[2])}."
    if limit := re.match(rf"must be a number from 0 to ({_NUMBER}) or one of", phrase):
        formulas = ", ".join(spec.choices.values())
        return f"{spec.label} must be from 0 to {shown(limit[1])}, or one of: {formulas}."
    if spec.shape == "curve" and phrase.startswith("must rise"):
        return f"{spec.parts[0][0]} must rise from each point of the {spec.label.lower()} to the next."
    if phrase.startswith(("has its", "has both")):
        return f"That would leave it with {phrase.removeprefix('has ')}"
    keys = re.sub(r"\[\d+\]", "", found["keys"])
    return f"{spec.label if keys.endswith(spec.key) else 'It'} {phrase}"
