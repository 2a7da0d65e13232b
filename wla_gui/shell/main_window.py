"""The one window: the start page, or a project's canvas and panels."""

import pkgutil
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QCloseEvent, QGuiApplication, QShowEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QWidget

from wla_gui.document import Document
from wla_gui.editor.backdrop import PATTERNS
from wla_gui.editor.network_editor import NetworkEditor
from wla_gui.inputs.actions import InputDialogs
from wla_gui.live import LiveResults
from wla_gui.shell.commands import LOOKS, UNITS, Commands
from wla_gui.shell.dialogs import choose_to_read
from wla_gui.shell.drops import FileDrops, importable
from wla_gui.shell.errors import ErrorReporter
from wla_gui.shell.files import ProjectFiles
from wla_gui.shell.preferences import APP_NAME, Preferences
from wla_gui.shell.start_page import StartPage, app_icon
from wla_gui.shell.status_bar import StatusBar
from wla_gui.shell.tools import open_import
from wla_gui.shell.workspace import Panel, Workspace
from wla_gui.studies.controller import StudyController
from wla_gui.theme import theme
from wla_model.files.importing import KINDS, SUFFIXES, kind_of
from wla_model.project.studies import Seasonal

if TYPE_CHECKING:
    from wla_gui.panels.inspector import Inspector
    from wla_gui.plots.profile import ProfilePanel
    from wla_gui.results.time_panel import TimePanel
    from wla_gui.studies.study_panel import StudyPanel


class MainWindow(QMainWindow):
    """Holds the document, and joins up everything that shows or changes it."""

    def __init__(self) -> None:
        super().__init__()
        self.setWindowIcon(app_icon())
        self._drops = FileDrops(self, self.take_files)
        self.preferences = Preferences(self)
        self._apply_look()
        self.document = Document(parent=self)
        self.set_units(self.preferences.choice("units", tuple(UNITS)))
        self.live = LiveResults(self.document)
        self.studies = StudyController(self.document, self.live)
        self.files = ProjectFiles(self, self.document, self.studies, self.preferences)
        self.errors = ErrorReporter(self, self.files.autosave.now)
        self.status = StatusBar(self.studies)
        self.setStatusBar(self.status)
        self.editor = NetworkEditor(self.document, self.live)
        self.inputs = InputDialogs(self.document, self.live, self)
        self.workspace = Workspace(self.editor, self._panels(), self.preferences.state("layout"))
        self.start_page = StartPage(self.files, self.preferences, self.draw_new_river, self.choose_import)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start_page)
        self._pages.addWidget(self.workspace)
        self.setCentralWidget(self._pages)
        self.commands = Commands(self)
        self._connect()
        self._show_page()
        if not self.restoreGeometry(self.preferences.state("geometry")):
            self._first_size()

    def _panels(self) -> list[Panel]:
        """Every panel. One more line here gives another its dock, its menu entry and its shortcut."""

        def made(home: str, *arguments: object) -> Callable[[], QWidget]:
            return lambda: pkgutil.resolve_name(f"wla_gui.{home}")(*arguments)

        def problems() -> QWidget:
            from wla_gui.panels.problems import ProblemsPanel

            panel = ProblemsPanel(*river)
            panel.count_changed.connect(self.status.set_counts)
            return panel

        river, studies = (self.document, self.live), self.studies
        return [
            Panel("tree", "&Elements", "left", "Alt+1", made("panels.tree:ElementTree", *river)),
            Panel("inspector", "&Inspector", "right", "Alt+2", made("panels.inspector:Inspector", *river)),
            Panel("study", "&Study", "right", "Alt+3", made("studies.study_panel:StudyPanel", studies)),
            Panel("profile", "&Profile", "below", "Alt+4", made("plots.profile:ProfilePanel", *river)),
            Panel("tables", "&Tables", "below", "Alt+5", made("panels.tables:ElementTables", *river)),
            Panel("problems", "Pr&oblems", "below", "Alt+6", problems),
            Panel("time", "Ti&me run", "below", "Alt+7", made("results.time_panel:TimePanel", *river)),
            Panel(
                "balance", "&Balance", "below", "Alt+8", made("results.balance_panel:BalancePanel", *river)
            ),
            Panel("seasons", "Seasons", "below", "Alt+Shift+7", made("seasonal.panel:SeasonsPanel", studies)),
            Panel("front", "&Front", "below right", "Alt+9", made("plots.front:FrontPanel", studies)),
            Panel(
                "allocation",
                "A&llocation",
                "below right",
                "Alt+Shift+9",
                made("studies.allocation_panel:AllocationPanel", studies),
            ),
        ]

    @property
    def inspector(self) -> "Inspector":
        """The panel for the selection."""
        return cast("Inspector", self.workspace.panel("inspector"))

    @property
    def study_panel(self) -> "StudyPanel":
        """The panel for the chosen study."""
        return cast("StudyPanel", self.workspace.panel("study"))

    @property
    def time_panel(self) -> "TimePanel":
        """The panel for the time run."""
        return cast("TimePanel", self.workspace.panel("time"))

    @property
    def profile(self) -> "ProfilePanel":
        """The panel for the river's profile."""
        return cast("ProfilePanel", self.workspace.panel("profile"))

    def _connect(self) -> None:
        self.files.changed.connect(self._show_page)
        self.document.edited.connect(self._show_title)
        self.document.undo_stack.cleanChanged.connect(self._show_title)
        self.document.selection_changed.connect(self._selected)
        self.studies.started.connect(self._run_started)
        self.studies.ended.connect(self._run_ended)
        self.status.problems_clicked.connect(partial(self.workspace.go_to, "problems"))
        self.errors.repeated.connect(self.status.notify)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply_look)

    def _first_size(self) -> None:
        room, wanted = self.screen().availableSize(), QSize(1440, 900)
        self.resize(wanted.boundedTo(room * 0.9))
        if room.width() <= wanted.width() or room.height() <= wanted.height():
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def draw_new_river(self) -> None:
        """Start an empty project, with the pen in hand."""
        if self.files.new():
            self.editor.start_drawing()

    def choose_import(self) -> None:
        """Ask for files of any kind that can be imported, and open their dialog."""
        filters = [f"Rivers and their data ({' '.join(f'*{suffix}' for suffix in SUFFIXES)})"]
        folder = self.preferences.import_folder()
        if paths := choose_to_read(self, "Import a river", folder, filters, several=True):
            self.take_files(paths)

    def take_files(self, paths: Sequence[Path]) -> None:
        """Import the files that can be. Otherwise the first is an image to trace, or a project."""
        if kinds := {path: kind_of(path) for path in importable(paths)}:
            self._import(kinds)
        elif f"*{paths[0].suffix.lower()}" not in PATTERNS.split():
            self.files.open(paths[0])
        elif self.files.is_open or self.files.new():
            self.editor.backdrop_menu.load(paths[0])
            if not self.document.project.nodes:  # The canvas may not have its size yet.
                self.editor.canvas.fit()

    def _import(self, kinds: dict[Path, str]) -> None:
        """One kind after another, for as long as the user imports them."""
        first = min(kinds.values(), key=KINDS.index)
        dialog = open_import(self, first, [path for path, kind in kinds.items() if kind == first])
        if rest := [path for path in kinds if path not in dialog.paths]:
            dialog.finished.connect(lambda: self.take_files(rest) if dialog.imported else None)

    def show_river_settings(self) -> None:
        """Go to the standards, conditions and rates, which the inspector shows while nothing is selected."""
        self.files.commit_typing()
        self.document.select(())
        self.workspace.go_to("inspector")

    def run_in_time(self) -> None:
        """Go to the time run, and start it."""
        self.files.commit_typing()
        self.workspace.go_to("time")
        self.time_panel.start()

    def set_units(self, system: str) -> None:
        """Show "si" or "us" units, now and at the next start."""
        self.document.set_system("us" if system == "us" else "si")
        self.preferences.put("units", system)

    def set_look(self, look: str) -> None:
        """Take the "system", "light" or "dark" look, now and at the next start."""
        self.preferences.put("look", look)
        self._apply_look()

    def _apply_look(self) -> None:
        look, hints = self.preferences.choice("look", tuple(LOOKS)), QGuiApplication.styleHints()
        scheme = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}.get(
            look, Qt.ColorScheme.Unknown
        )
        hints.setColorScheme(scheme)  # for the title bar and the system's own dialogs
        theme().apply(dark=Qt.ColorScheme.Dark == (hints.colorScheme() if look == "system" else scheme))

    def _show_page(self) -> None:
        is_open = self.files.is_open
        self.commands.set_project_open(is_open)
        self.status.set_project_open(is_open)
        if not is_open:
            self.workspace.put_away()
            self._pages.setCurrentWidget(self.start_page)
        elif self._pages.currentWidget() is not self.workspace:
            while self.workspace.build_next():
                pass
            self._pages.setCurrentWidget(self.workspace)
            self.workspace.go_to(None)
        self._show_title()

    def _show_title(self) -> None:
        name = self.files.name.replace("[*]", "[*][*]")  # or Qt would take it for the place of the mark
        self.setWindowTitle(f"{name}[*] – {APP_NAME}" if self.files.is_open else f"{APP_NAME}[*]")
        self.setWindowModified(self.document.modified)

    def _selected(self) -> None:
        if (
            self.document.selection
            and not self.studies.running
            and not self.workspace.holds_focus("inspector")
        ):
            self.workspace.bring_up("inspector")

    def _run_started(self) -> None:
        self.workspace.bring_up("study")
        beside = "seasons" if isinstance(self.studies.study, Seasonal) else "profile"
        self.workspace.show_side_by_side(beside, "front")

    def _run_ended(self) -> None:
        """One solution makes no front to look at."""
        if (front := self.studies.front) and len(front) == 1:
            self.workspace.bring_up("allocation")

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._drops.watch()

    def closeEvent(self, event: QCloseEvent) -> None:
        event.ignore()
        if self.files.may_leave():
            self.shut_down(keep_work=False)
            event.accept()

    def shut_down(self, *, keep_work: bool) -> None:
        """Remember the layout and end autosaving. With `keep_work`, the next start offers what is unsaved."""
        self.preferences.put("geometry", self.saveGeometry())
        self.preferences.put("layout", self.workspace.layout_state())
        self.files.autosave.close(keep=keep_work)
