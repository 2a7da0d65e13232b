"""One table while it is read: what its columns are, what was asked about it, and what came of it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from wla_model.files.cells import Cells, Line, letters
from wla_model.files.questions import Answers, QuestionError, with_key
from wla_model.files.tables.targets import Target
from wla_model.project.model import Project
from wla_model.project.problems import InputError, error
from wla_model.project.units import Unit
from wla_model.project.updates import Path
from wla_model.project.wording import listed

T = TypeVar("T")

LEAVE_OUT = "none"


class Question(NamedTuple):
    """Something that the user may choose. Without `options`, the answer is typed."""

    key: str
    label: str
    options: Mapping[str, str]
    answer: str | None


@dataclass
class Column:
    """A column that has a heading or values. Without a `target` it is left out."""

    at: int
    heading: str
    target: Target | None = None
    unit: Unit | None = None
    written: str = ""  # the unit in its heading
    rank: int = 0

    @property
    def letter(self) -> str:
        """Its name in a spreadsheet."""
        return letters(self.at)

    def __str__(self) -> str:
        return f"column {self.letter}" + f" ('{self.heading[:60]}')" * bool(self.heading)


def _rows(numbers: Iterable[int]) -> str:
    rows = dict.fromkeys(numbers)
    return f"Row{'s' * (len(rows) > 1)} {listed(rows)}"


@dataclass
class Sheet:
    """A CSV file, or a sheet of a workbook. An answer is for it alone if its key starts with the sheet's name."""

    name: str
    cells: Cells
    answers: Answers
    kind: str = LEAVE_OUT
    guessed: bool = False  # whether only its headings tell its kind
    project: Project | None = None  # as the earlier sheets left it
    targets: list[Target] = field(default_factory=list)
    top: int = 0  # the number of the row of headings
    columns: list[Column] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    faulty: set[tuple[int, int]] = field(default_factory=set)  # rows and columns
    read: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    _seen: dict[object, int] = field(default_factory=dict)
    _faults: dict[str, list[int]] = field(default_factory=dict)
    _by_row: dict[tuple[bool, str], list[int]] = field(default_factory=dict)

    def answer(self, key: str) -> str | None:
        """What the user chose, if anything."""
        return self.answers.get(f"{self.name}.{key}", self.answers.get(key))

    def column(self, *path: str) -> Column | None:
        """The column that holds a target."""
        return next((it for it in self.columns if it.target and it.target.path == path), None)

    @property
    def paths(self) -> list[Path]:
        """What its columns hold."""
        return [it.target.path for it in self.columns if it.target]

    def fault(self, row: int, column: Column | None, text: str) -> None:
        """Note why a cell, or a row, cannot be used. Reading goes on until `check`, which says each cause once."""
        self._faults.setdefault(f"{f', {column}' if column else ''}: {text}", []).append(row)
        self.faulty.add((row, column.at if column else -1))

    def once(self, what: object, row: int, column: str) -> None:
        """It is a fault if an earlier row was about the same thing."""
        if (first := self._seen.setdefault(what, row)) != row:
            self.fault(row, self.column(column), f"it is in row {first} too.")

    def check(self) -> None:
        """Raise `InputError` if there are problems."""
        if problems := [_rows(rows) + text for text, rows in self._faults.items()] + self.problems:
            raise InputError(error(None, text) for text in problems)

    def note(self, row: int, text: str, *, left_out: bool = False) -> None:
        """Say something of a row. The same is said only once, with all its rows."""
        self._by_row.setdefault((left_out, text), []).append(row)

    def sentences(self) -> tuple[tuple[str, ...], ...]:
        """What was read, assumed and left out."""
        parts = (list(self.read), list(self.assumed), list(self.left_out))
        for (left_out, text), rows in self._by_row.items():
            parts[1 + left_out].append(f"{_rows(rows)}: {text}")
        return tuple(tuple(dict.fromkeys(part)) for part in parts)

    def with_key(self, text: str, key: str, options: Iterable[str], most: int = 20) -> str:
        """A message, and how to answer it on the command line."""
        return with_key(text, f"{self.name}.{key}", options, most)

    def ask(
        self, key: str, label: str, options: Mapping[str, str], text: str, default: str | None = None
    ) -> str:
        """The answer, or else the default. Without either, raises `InputError` with the text."""
        given = self.answer(key)
        answer = default if given is None else given if given in options else None
        self.questions[key] = Question(key, label, options, answer)
        if answer is None:
            self.problems.append(self.with_key(text, key, options))
            self.check()
        return answer or ""

    def asking(self, read: Callable[[Answers], T]) -> T:
        """What a reader gives once each of its `QuestionError`s has its answer."""
        answers: dict[str, str] = {}
        while True:
            try:
                return read(answers)
            except QuestionError as doubt:
                if doubt.key in answers:
                    raise
                answers[doubt.key] = self.ask(doubt.key, doubt.label, doubt.answers, str(doubt))
