import subprocess
import sys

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
