"""The source assumes nothing that Windows lacks: no POSIX path, no fork, and no default encoding."""

import ast
import re

import pytest

from installer.environment import CHECKOUT

SOURCES = [path for package in ("wla_model", "wla_gui") for path in (CHECKOUT / package).rglob("*.py")]
FOR_LINUX = "system_check.py"
POSIX_MODULES = {"fcntl", "grp", "pty", "pwd", "resource", "termios"}
POSIX_NAMES = {
    "fork",
    "geteuid",
    "getuid",
    "killpg",
    "mkfifo",
    "sched_getaffinity",
    "setsid",
    "uname",
    "SIGKILL",
    "alarm",
}


def call_faults(call):
    name = getattr(call.func, "attr", getattr(call.func, "id", ""))
    keywords = {keyword.arg for keyword in call.keywords}
    texts = [
        item.value for item in call.args if isinstance(item, ast.Constant) and isinstance(item.value, str)
    ]
    mode = next((text for text in texts if re.fullmatch(r"[rwxabt+]{1,3}", text)), None)
    opens_text = name == "open" and "b" not in (mode or "") and (mode or isinstance(call.func, ast.Name))
    if (name in ("read_text", "write_text", "TextIOWrapper") or opens_text) and "encoding" not in keywords:
        yield "the default encoding"
    if (name == "ProcessPoolExecutor" and "mp_context" not in keywords and not call.args[1:]) or {
        "fork",
        "forkserver",
    } & {*texts}:
        yield "fork"


def faults(source):
    asked_for = set(re.findall(r'hasattr\(\w+, "(\w+)"\)', source))
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call):
            yield from ((node.lineno, fault) for fault in call_faults(node))
        elif isinstance(node, ast.Import | ast.ImportFrom):
            if POSIX_MODULES & {getattr(node, "module", None), *(alias.name for alias in node.names)}:
                yield node.lineno, "a POSIX module"
        elif isinstance(node, ast.Attribute) and node.attr in POSIX_NAMES - asked_for:
            yield node.lineno, "a POSIX name"
        elif isinstance(node, ast.Constant) and re.match(
            r"~/|/(tmp|dev|proc|usr|etc|home|var)\b", str(node.value)
        ):
            yield node.lineno, "a POSIX path"


@pytest.mark.parametrize(
    "source",
    [
        "p.read_text()",
        "open(p)",
        "p.open('w')",
        "import fcntl",
        "os.fork()",
        "Path('/tmp/a')",
        "ProcessPoolExecutor(2)",
    ],
)
def test_the_scan_sees_each_kind_of_fault(source):
    assert list(faults(source))


def test_the_source_has_none():
    scanned = (path for path in SOURCES if path.name != FOR_LINUX)
    assert [
        (path.name, *fault) for path in scanned for fault in faults(path.read_text(encoding="utf-8"))
    ] == []


def test_no_two_files_differ_only_in_case_or_have_a_name_that_windows_keeps():
    names = [str(path).casefold() for path in SOURCES]
    assert len(set(names)) == len(names)
    assert not {path.stem.casefold() for path in SOURCES} & {"aux", "con", "nul", "prn"}
