"""What the program remembers between starts, and where."""

import os
from pathlib import Path

import platformdirs
from PySide6.QtCore import QByteArray, QObject, QSettings, Signal

APP_NAME = "River WLA"
HOME_VARIABLE = "RIVER_WLA_HOME"
"""Names one folder to use in place of the user's settings and data folders."""

_FOLDER = "river-wla"


def settings_folder() -> Path:
    """Where the settings are kept."""
    return Path(os.environ.get(HOME_VARIABLE) or platformdirs.user_config_dir(_FOLDER, appauthor=False))


def data_folder() -> Path:
    """Where unsaved work and the error log are kept."""
    return Path(os.environ.get(HOME_VARIABLE) or platformdirs.user_data_dir(_FOLDER, appauthor=False))


class Preferences(QObject):
    """The settings file. A value that is missing or damaged reads as its default."""

    recent_changed = Signal()

    RECENT = 8

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._settings = QSettings(str(settings_folder() / "settings.ini"), QSettings.Format.IniFormat, self)

    def choice(self, key: str, allowed: tuple[str, ...]) -> str:
        """One of the allowed values; the first is the default."""
        value = self._settings.value(key)
        return str(value) if value in allowed else allowed[0]

    def state(self, key: str) -> QByteArray:
        """What one of Qt's `saveState` methods gave."""
        value = self._settings.value(key)
        return value if isinstance(value, QByteArray) else QByteArray()

    def put(self, key: str, value: str | list[str] | QByteArray) -> None:
        """Remember a value at once, so that a kill does not lose it."""
        self._settings.setValue(key, value)
        self._settings.sync()

    def recent(self) -> list[Path]:
        """The files last opened or saved in any window, newest first."""
        self._settings.sync()
        value = self._settings.value("recent")
        names = value if isinstance(value, list) else [value]
        return [Path(name) for name in names if name and isinstance(name, str)]

    def set_recent(self, paths: list[Path]) -> None:
        """Replace the recent files."""
        self.put("recent", [str(path) for path in dict.fromkeys(paths)][: self.RECENT])
        self.recent_changed.emit()

    def folder(self) -> Path:
        """Where a file dialog starts."""
        last = [path.parent for path in self.recent()[:1]]
        return next(filter(os.path.isdir, [*last, platformdirs.user_documents_path()]), Path.home())

    def import_folder(self) -> Path:
        """Where the file dialog of an import starts: where the last one was read."""
        last = self._settings.value("imports")
        return Path(last) if isinstance(last, str) and os.path.isdir(last) else self.folder()  # noqa: PTH112
