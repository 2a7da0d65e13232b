"""Runs a command, and turns its result or its refusal into output and an exit status."""

import codecs
import importlib
import io
import json
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from wla_model.cli.arguments import parser

if TYPE_CHECKING:
    from argparse import Namespace

    from wla_model.cli.output import Report

INTERRUPTED = 130

_PLAIN = {"²": "2", "³": "3", "⁹": "^9", "°": "deg ", "µ": "u"}


@contextmanager
def _quiet_output() -> Iterator[None]:
    """Send to standard error whatever libraries print, also from C, while a command works."""
    try:
        kept = os.dup(1)
        os.dup2(2, 1)
    except OSError:  # there is no console
        yield
        return
    try:
        yield
    finally:
        sys.stdout.flush()
        os.dup2(kept, 1)
        os.close(kept)


def _report(arguments: "Namespace") -> "Report":
    from wla_model.allocation.solution import InfeasibleError
    from wla_model.cli.output import Report, problem_data, solution_data
    from wla_model.project.problems import InputError

    try:
        report: Report = importlib.import_module(f"wla_model.cli.{arguments.module}").run(arguments)
    except InputError as refusal:
        return Report(
            {"error": str(refusal), "problems": problem_data(refusal.problems)}, status=2, said=str(refusal)
        )
    except InfeasibleError as refusal:
        data = {"error": str(refusal), "solutions": [], "closest": solution_data(refusal.closest)}
        return Report(data, status=3, said=str(refusal))
    return report


def _plain(failure: UnicodeError) -> tuple[str, int]:
    """What stands for a sign that the terminal cannot show: m3/s for m³/s, and else its escape code."""
    assert isinstance(failure, UnicodeEncodeError)
    sign = failure.object[failure.start]
    return _PLAIN.get(sign) or sign.encode("ascii", "backslashreplace").decode(), failure.start + 1


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and give its exit status."""
    codecs.register_error("wla_plain", _plain)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="wla_plain")
    try:
        argv = sys.argv[1:] if argv is None else argv
        arguments = parser(argv).parse_args(argv)
    except SystemExit as stop:
        return int(stop.code or 0)
    try:
        with _quiet_output():
            report = _report(arguments)
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return INTERRUPTED
    if report.said:
        print(report.said, file=sys.stderr)
    try:
        if arguments.json or report.text:
            print(
                json.dumps(report.data, allow_nan=False) if arguments.json else "\n\n".join(report.text),
                flush=True,
            )
    except BrokenPipeError:
        with suppress(OSError):  # or Python would complain as it flushes on exit
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    return report.status
