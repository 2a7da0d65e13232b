"""Follows a run to its end, with a bar on standard error."""

from collections.abc import Generator, Iterator
from typing import Protocol, TypeVar

from tqdm import tqdm


class _Step(Protocol):
    @property
    def progress(self) -> float: ...


S = TypeVar("S", bound=_Step)


def followed(steps: Iterator[S], *, may_stop: bool = False) -> tuple[S, bool]:
    """The last step, and whether Ctrl+C came first, which only a run that `may_stop` survives."""
    last = next(steps)
    with tqdm(
        total=1.0, bar_format="{percentage:3.0f}%|{bar}| {elapsed} {desc}", leave=False, disable=None
    ) as bar:
        try:
            for last in steps:
                bar.set_description_str(getattr(last, "message", ""), refresh=False)
                bar.update(min(last.progress, 1.0) - bar.n)
        except KeyboardInterrupt:
            if not may_stop:
                raise
            if isinstance(steps, Generator):
                steps.close()
            return last, True
    return last, False
