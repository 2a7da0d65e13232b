"""What a file leaves open is asked. The window offers the choices, and the command line takes `--answer`."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from wla_model.project.problems import InputError
from wla_model.project.wording import listed

Answers = Mapping[str, str]
"""The user's answer to each `QuestionError`, by its key."""


class QuestionError(InputError):
    """The data can be read in several ways. Read them again with one of `answers` under `key`."""

    def __init__(self, text: str, key: str, label: str, answers: Mapping[str, str]) -> None:
        super().__init__(text)
        self.key, self.label, self.answers = key, label, dict(answers)


class GivenAnswers(dict[str, str]):
    """Answers that know which of them were looked up, so that a misspelt key does not pass unseen."""

    def __init__(self, answers: Answers) -> None:
        super().__init__(answers)
        self._asked: set[str] = set()

    def __getitem__(self, key: str) -> str:
        self._asked.add(key)
        return super().__getitem__(key)

    def get(self, key: str, default: Any = None) -> Any:
        """The answer, or else the default."""
        return self[key] if key in self else default  # noqa: SIM401

    def unused(self) -> tuple[str, ...]:
        """A sentence on each that nothing asked for."""
        return tuple(
            f"The answer '{key}', which nothing asked for." for key in self if key not in self._asked
        )


def with_key(text: str, key: str, options: Iterable[str], most: int = 12) -> str:
    """A message, and how to answer it on the command line."""
    if not (options := list(options)):
        return text
    given = f"{key}={options[0] if len(options) == 1 else 'VALUE'}"
    given = f'"{given}"' if re.search(r"[^\w.=/-]", given) else given
    choices = listed(options, most, quote="'", last="or")
    return f"{text} [Answer with --answer {given}{f': {choices}' * (len(options) > 1)}]"


def without_keys(text: str) -> str:
    """A message for the window, where answers are chosen and not typed."""
    return re.sub(r" \[Answer .*\]$", "", text, flags=re.MULTILINE)
