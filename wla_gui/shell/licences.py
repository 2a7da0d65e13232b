"""The libraries that the product is built on, with their licences."""

import re
from collections.abc import Iterator
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

_BUNDLED = Path(__file__).resolve().parents[1] / "licences"
"""In a bundle, the licences of Python and of the system's libraries that came along."""

_NOTICE = re.compile(r"(?i)licen[cs]e|copying|notice")
_QT = (
    "Qt and Qt for Python are used under the GNU Lesser General Public License, version 3 "
    "(https://www.gnu.org/licenses/lgpl-3.0.html). They are separate, unmodified libraries in the folders PySide6 "
    "and shiboken6, and you may replace them. The Qt Company publishes their source at https://code.qt.io."
)


class Library(NamedTuple):
    """`licence` is its short name, and `text` all the notices that the library carries."""

    name: str
    version: str
    licence: str
    text: str


def _needed(name: str, found: dict[str, metadata.Distribution]) -> None:
    """Add a package and all that it needs."""
    with suppress(metadata.PackageNotFoundError):
        if (key := canonicalize_name(name)) not in found:
            found[key] = metadata.distribution(name)
            for requirement in map(Requirement, found[key].requires or ()):
                if not requirement.marker or requirement.marker.evaluate({"extra": ""}):
                    _needed(requirement.name, found)


def _notices(package: metadata.Distribution) -> Iterator[str]:
    for file in package.files or ():
        if file.parts[0].endswith(".dist-info") and _NOTICE.search("/".join(file.parts[1:])):
            with suppress(OSError):
                yield file.read_binary().decode(errors="replace")


def _library(package: metadata.Distribution) -> Library:
    facts = package.metadata
    classified = [item.split(" :: ")[-1] for item in facts.get_all("Classifier", []) if "License ::" in item]
    stated = "".join(facts.get_all("License", [])).strip()
    licence = "".join(facts.get_all("License-Expression", [])) or ", ".join(classified) or stated
    is_qt = package.name.lower().startswith(("pyside", "shiboken"))
    text = "\n\n".join([_QT] * is_qt + list(_notices(package))) or stated or licence
    return Library(package.name, package.version, licence.partition("\n")[0] or "See its text", text)


def libraries() -> list[Library]:
    """Every library that the product needs, directly or not, by name."""
    packages: dict[str, metadata.Distribution] = {}
    _needed("river-wla", packages)
    packages.pop("river-wla", None)
    found = [_library(package) for package in packages.values()]
    found += [
        Library(path.stem, "", "See its text", path.read_text(encoding="utf-8", errors="replace"))
        for path in _BUNDLED.glob("*.txt")
    ]
    return sorted(found, key=lambda library: library.name.casefold())
