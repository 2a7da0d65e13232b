import os
import py_compile
import subprocess
import sys

import pytest

from installer.environment import CHECKOUT

CALLER = "import callee\nfrom callee import inner\n@callee.kernel\ndef outer():\n    return inner()\n"
CALLEE = (
    "from wla_model.hydraulics.compiled import kernel\nVALUE = {}\n@kernel\ndef inner():\n    return VALUE\n"
)


def test_a_cached_kernel_follows_a_change_in_another_file(tmp_path):
    (tmp_path / "caller.py").write_text(CALLER, encoding="ascii")
    for value in (1, 22):
        (tmp_path / "callee.py").write_text(CALLEE.format(value), encoding="ascii")
        code = f"import sys; sys.path.insert(0, {str(tmp_path)!r}); import caller; print(caller.outer())"
        assert (
            int(subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout) == value
        )
    assert list(tmp_path.glob("__pycache__/caller.outer*.nbi"))


def hits(home, start="pass", cwd=None):
    """Call the kernel of `callee` in a new process, for a user with this home. Gives the loads from the cache."""
    code = f"import sys; {start}; from callee import inner; inner(); print(len(inner.stats.cache_hits))"
    paths = os.pathsep.join(map(str, (home / "program", CHECKOUT)))
    environment = os.environ | {"XDG_CACHE_HOME": str(home), "NUMBA_CACHE_DIR": "", "PYTHONPATH": paths}
    return int(subprocess.check_output([sys.executable, "-B", "-c", code], env=environment, cwd=cwd))


@pytest.fixture
def source(tmp_path):
    (folder := tmp_path / "program").mkdir()
    (folder / "__pycache__").touch()  # nothing can be written there, even by root
    (folder / "callee.py").write_text(CALLEE.format(1), encoding="ascii")
    return folder / "callee.py"


@pytest.mark.usefixtures("source")
def test_a_read_only_program_keeps_its_kernels_for_the_user(tmp_path):
    assert [hits(tmp_path) for _ in range(2)] == [0, 1]


def test_a_bundle_keeps_its_kernels_for_each_executable_from_any_folder(tmp_path, source):
    py_compile.compile(source, source.with_suffix(".pyc"), "callee.py")
    source.unlink()

    def run(name, cwd):
        (program := source.with_name(name)).write_text(name, encoding="ascii")
        return hits(tmp_path, f"sys.frozen = True; sys.executable = {str(program)!r}", cwd)

    assert [run("wla", tmp_path), run("wla-gui", tmp_path), run("wla", source.parent)] == [0, 0, 1]
