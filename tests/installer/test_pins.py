"""Set-up installs the pins without resolving them, so they must be complete and agree with each other."""

import re
import tomllib
from importlib.metadata import requires

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from installer.environment import CHECKOUT

RUN_TIME = ["requirements.txt"]
EVERYTHING = [*RUN_TIME, "requirements-dev.txt"]
BUNDLER = "requirements-bundle.txt"
SYSTEMS = {
    "linux": {"sys_platform": "linux", "os_name": "posix", "platform_system": "Linux"},
    "windows": {"sys_platform": "win32", "os_name": "nt", "platform_system": "Windows"},
}


def pin_lines(files):
    text = "\n".join((CHECKOUT / "installer" / name).read_text(encoding="utf-8") for name in files)
    return [line for line in text.splitlines() if line and not line.startswith("#")]


def applicable(lines, system):
    requirements = map(Requirement, lines)
    return [each for each in requirements if not each.marker or each.marker.evaluate(system | {"extra": ""})]


def test_each_package_is_pinned_once_by_name_and_number():
    lines = pin_lines([*EVERYTHING, BUNDLER])
    assert [line for line in lines if not re.fullmatch(r"[a-z0-9-]+==[\w.]+( *;.+)?", line)] == []
    assert len({Requirement(line).name for line in lines}) == len(lines)


@pytest.mark.parametrize("system", SYSTEMS.values(), ids=SYSTEMS)
@pytest.mark.parametrize("files", [RUN_TIME, EVERYTHING], ids=["run-time", "everything"])
def test_the_pins_satisfy_the_project_and_each_other(files, system):
    pins = {pin.name: next(iter(pin.specifier)).version for pin in applicable(pin_lines(files), system)}
    settings = tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))
    wanted = [*settings["project"]["dependencies"], *settings["build-system"]["requires"]]
    for installed_here in applicable(pin_lines(files), {}):
        if installed_here.name in pins:
            wanted += requires(installed_here.name) or []

    def is_met(requirement):
        version = pins.get(canonicalize_name(requirement.name))
        return version is not None and version in requirement.specifier

    assert [str(each) for each in applicable(wanted, system) if not is_met(each)] == []
