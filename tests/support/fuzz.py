"""Gives damaged files to every reader: `python -m tests.support.fuzz [SEED [ROUNDS]]`.

A reader must refuse with an `InputError`, or give a project that can be checked, saved and opened again.
"""

import faulthandler
import io
import random
import re
import sys
import tempfile
import traceback
import zipfile
from collections import Counter
from pathlib import Path

from tests.support.sample_files import write_samples
from wla_model import InputError, check, load_example, read_project
from wla_model.files.importing import import_files
from wla_model.files.project_file import from_bytes, to_bytes

HANG_S = 60
TOKENS = (
    *(
        b"",
        b"0",
        b"-1",
        b"1e308",
        b"-1e308",
        b"1e-320",
        b"1e999",
        b"nan",
        b"NaN",
        b"inf",
        b"null",
        b"true",
        b"-9998",
    ),
    *(
        b"9" * 400,
        b"99999999",
        b"0.0000001",
        b"<",
        b"<2",
        b"1,5",
        b"=1+1",
        b'"',
        b'""',
        b"[]",
        b"{}",
        b"[[",
        b"\t",
    ),
    *(
        b"\n",
        b"\0",
        b"\xff",
        b"\xef\xbb\xbf",
        "²".encode(),
        "٣".encode(),
        b"0001-01-01",
        b"9999-12-31",
        b"Ice",
        b"x" * 300,
    ),
)
_WORD = re.compile(rb"[\w.+-]+")


def damaged(data, dice):
    """The content with one change: to a word, a line or a byte, or inside an archive to one of its files."""
    if data.startswith(b"PK") and dice.random() < 0.9 and zipfile.is_zipfile(io.BytesIO(data)):
        return _repacked(data, dice)
    words, lines = list(_WORD.finditer(data[:50_000])), data.split(b"\n")
    at, other, how = dice.randrange(len(lines)), dice.randrange(len(lines)), dice.random()
    if words and how < 0.7:
        word = dice.choice(words[: dice.choice([12, 60, len(words), len(words)])])
        new = dice.choice(TOKENS) if how < 0.5 else dice.choice(words)[0]
        return data[: word.start()] + new + data[word.end() :]
    if how < 0.85:
        lines[at : at + 1] = dice.choice([[], [lines[at]] * 2, [lines[other]], [b"", lines[at]]])
        return b"\n".join(lines)
    cut = dice.randrange(len(data) + 1)
    return data[:cut] + (dice.randbytes(1) + data[cut + 1 :] if how < 0.95 else b"")


def _repacked(data, dice):
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(packed, "w") as new:
        chosen = dice.choice(old.namelist())
        for name in old.namelist():
            new.writestr(name, damaged(old.read(name), dice) if name == chosen else old.read(name))
    return packed.getvalue()


def read(path, creek):
    """Take a file as the command line would, and use what it gives."""
    if path.suffix == ".wla":
        project = read_project(path).project
    else:
        into = creek if path.suffix in (".csv", ".rdb") and path.stem != "reaches" else None
        project = import_files([path], into, {"inflow": "Source"} if path.suffix == ".rdb" else {}).project
    check(project)
    try:
        assert from_bytes(to_bytes(project), "it").project == project
    except InputError as refusal:
        raise AssertionError("What was read cannot be opened again.") from refusal


def fuzz(folder, seed, rounds):
    """How many damaged files were read and refused, and each other outcome with the file that gave it."""
    creek, outcomes, faults = load_example("mill-creek"), Counter(), {}
    for sample in write_samples(folder):
        sound = sample.read_bytes()
        for number in range(rounds):
            dice = random.Random(f"{seed} {sample.name} {number}")
            data = damaged(sound, dice)
            sample.write_bytes(
                damaged(data, dice) if dice.random() < 0.3 and not data.startswith(b"PK") else data
            )
            faulthandler.dump_traceback_later(HANG_S, exit=True, file=sys.__stderr__)
            try:
                read(sample, creek)
                outcomes[sample.name, "read"] += 1
            except InputError:
                outcomes[sample.name, "refused"] += 1
            except Exception as failure:  # noqa: BLE001 - any other is the finding
                where = str(traceback.extract_tb(failure.__traceback__)[-1])
                faults.setdefault(where, f"{sample.name}, round {number}: {traceback.format_exc(-6)}")
            finally:
                faulthandler.cancel_dump_traceback_later()
    return outcomes, list(faults.values())


def main(seed=1, rounds=500):
    with tempfile.TemporaryDirectory() as folder:
        outcomes, faults = fuzz(Path(folder), seed, rounds)
    print(*faults, *(f"{name}: {count} {what}" for (name, what), count in sorted(outcomes.items())), sep="\n")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
