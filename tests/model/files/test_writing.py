"""A save happens whole or not at all, and keeps the version before it."""

import errno
import os
import stat
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wla_model.files import project_file
from wla_model.files.examples import EXAMPLES, load_example
from wla_model.files.project_file import from_bytes, read_project, to_bytes, write_project
from wla_model.files.text import backup_of, write_atomically
from wla_model.project.elements import Node
from wla_model.project.model import Project
from wla_model.project.problems import InputError

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX links and permissions")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def saved_twice(tmp_path):
    path = tmp_path / "a.wla"
    for data in (b"first", b"second"):
        write_atomically(path, data, backup=True)
    return path


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_saved_project_opens_equal(name, tmp_path):
    path = tmp_path / "Río 川 & co.wla"
    write_project(path, load_example(name))
    assert read_project(path).project == load_example(name)
    assert list(contents(tmp_path)) == [path.name]


@given(
    st.text(st.characters(exclude_categories=("Cc", "Cs")), min_size=1).filter(str.strip),
    st.text(),
    st.floats(-1e9, 1e9),
)
def test_names_notes_and_numbers_stay_exactly_as_they_were(name, notes, x):
    project = Project(name=name, notes=notes).put(Node(id=f" <i>{name}&amp; ", x=x))
    assert from_bytes(to_bytes(project), "a").project == project


def test_the_version_before_is_kept(saved_twice):
    assert contents(saved_twice.parent) == {"a.wla": b"second", "a.wla.bak": b"first"}


@pytest.mark.parametrize("room_for", [0, 1], ids=["nothing", "the file but not its backup"])
def test_a_full_disk_changes_neither_file_nor_backup(saved_twice, monkeypatch, room_for):
    room = [None] * room_for

    def flush(_):
        if not room:
            raise OSError(errno.ENOSPC, "No space left on device")
        room.pop()

    monkeypatch.setattr(os, "fsync", flush)
    with pytest.raises(InputError, match=r"a\.wla.*No space left on device"):
        write_atomically(saved_twice, b"third", backup=True)
    assert contents(saved_twice.parent) == {"a.wla": b"second", "a.wla.bak": b"first"}


def test_a_read_only_file_is_left_alone(saved_twice):
    saved_twice.chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        write_atomically(saved_twice, b"third", backup=True)
    assert contents(saved_twice.parent) == {"a.wla": b"second", "a.wla.bak": b"first"}


@pytest.mark.parametrize("name", ["", "gone/a.wla", "x" * 300, "nul\0.wla"], ids=len)
def test_an_impossible_place_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="Cannot save"):
        write_atomically(tmp_path / name, b"data")
    assert not contents(tmp_path)


def test_a_project_too_large_to_open_is_not_saved(saved_twice, monkeypatch):
    monkeypatch.setattr(project_file, "LIMIT_MB", 0.001)
    with pytest.raises(InputError, match="Delete some runs"):
        write_project(saved_twice, Project(notes="long " * 500))
    assert saved_twice.read_bytes() == b"second"


@posix
def test_a_private_file_and_its_backup_stay_private(saved_twice):
    saved_twice.chmod(0o600)
    write_atomically(saved_twice, b"third", backup=True)
    assert {stat.S_IMODE(path.stat().st_mode) for path in (saved_twice, backup_of(saved_twice))} == {0o600}


@posix
def test_saving_through_a_link_changes_the_file_that_it_points_to(saved_twice):
    link = saved_twice.with_name("link.wla")
    link.symlink_to(saved_twice)
    write_atomically(link, b"third", backup=True)
    assert link.is_symlink()
    assert (saved_twice.read_bytes(), backup_of(saved_twice).read_bytes()) == (b"third", b"second")
