"""The menus and the main tool bar."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from wla_gui.importing.series.dialog import SeriesImport
from wla_gui.shell import tools
from wla_gui.shell.dialogs import plain_tip, shortened
from wla_gui.shell.manual import GETTING_STARTED, SHORTCUTS, Manual
from wla_gui.theme import icon
from wla_model.files.examples import EXAMPLES

if TYPE_CHECKING:
    from wla_gui.shell.main_window import MainWindow

UNITS = {"si": "&SI units", "us": "&US customary units"}
LOOKS = {"system": "As the &system", "light": "&Light", "dark": "&Dark"}


def _fill(menu: QMenu, items: Iterable[QAction | QMenu | None]) -> QMenu:
    for item in items:
        if item is None:
            menu.addSeparator()
        elif isinstance(item, QMenu):
            menu.addMenu(item)
        else:
            menu.addAction(item)
    return menu


class Commands(QObject):
    """Builds the window's menus and tool bar, and keeps them in step with it."""

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window = window
        self._manual: Manual | None = None
        files, stack = window.files, window.document.undo_stack
        self.new = self._action("&New river", window.draw_new_river, "Ctrl+N", "file-plus-outline")
        self.open = self._action("&Open…", files.choose_and_open, "Ctrl+O", "folder-open-outline")
        self.save = self._action("&Save", files.save, "Ctrl+S", "content-save-outline")
        self.save_as = self._action("Save &as…", files.save_as, "Ctrl+Shift+S")
        self.close = self._action("&Close project", files.close, "Ctrl+W")
        self.undo = self._action("&Undo", partial(self._step, stack.undo), "Ctrl+Z", "undo")
        self.redo = self._action("&Redo", partial(self._step, stack.redo), "Ctrl+Y; Ctrl+Shift+Z", "redo")
        self.units = self._choices("&Units", UNITS, "units", window.set_units)
        self.look = self._choices("&Look", LOOKS, "look", window.set_look)
        self.look.setIcon(icon("theme-light-dark"))
        self.units.setIcon(icon("ruler"))
        self.recent = QMenu("Open &recent", window)
        self.recent.aboutToShow.connect(self._list_recent)
        self.analyses = [self._tool(tool, tools.open_analysis, key) for key, tool in tools.ANALYSES.items()]
        self.series = self._action(
            "&Series…", lambda: SeriesImport(window.document, window).show(), "Ctrl+I", "chart-line"
        )
        imports = [self._tool(tool, tools.open_import, kind) for kind, tool in tools.IMPORTS.items()]
        self.imports = _fill(QMenu("&Import", window), [*imports, self.series])
        self.imports.setIcon(icon("import"))
        self.exports = [self._tool(tool, tools.carry_out, tool) for tool in tools.EXPORTS]
        self._menus = self._build_menus()
        self.tool_bar = self._build_tool_bar()
        for changed in (stack.undoTextChanged, stack.redoTextChanged):
            # Queued, since the stack signals once more while it is being destroyed.
            changed.connect(self._show_history, Qt.ConnectionType.QueuedConnection)
        window.document.units_changed.connect(self._show_units)
        self._show_history()
        self._show_units()

    def _action(self, text: str, act: Callable[[], object], keys: str = "", glyph: str = "") -> QAction:
        action = QAction(text, self)
        action.setObjectName(action.iconText())
        action.setShortcuts(QKeySequence.listFromString(keys) if keys else [])
        if glyph:
            action.setIcon(icon(glyph))
            action.setToolTip(action.iconText().rstrip("…") + (f" ({keys})" if keys else ""))
        action.triggered.connect(lambda: act())  # noqa: PLW0108 - without `checked`
        return action

    def _tool(self, tool: tools.Tool, act: Callable[..., object], which: object) -> QAction:
        return self._action(tool.text, partial(act, self._window, which), tool.keys, tool.glyph)

    def _choices(
        self, title: str, labels: Mapping[str, str], key: str, choose: Callable[[str], None]
    ) -> QMenu:
        """A menu of which one entry holds, and is remembered."""
        menu = QMenu(title, self._window)
        group = QActionGroup(menu)
        chosen = self._window.preferences.choice(key, tuple(labels))
        for value, label in labels.items():
            action = self._action(label, partial(choose, value))
            action.setCheckable(True)
            action.setChecked(value == chosen)
            menu.addAction(group.addAction(action))
        return menu

    def _refilled(self, title: str, glyph: str, fill: Callable[[QMenu], None]) -> QMenu:
        """A menu that is made anew each time that it opens."""
        menu = QMenu(title, self._window)
        menu.setIcon(icon(glyph))
        menu.aboutToShow.connect(menu.clear)
        menu.aboutToShow.connect(partial(fill, menu))
        return menu

    def _offer_constituents(self, menu: QMenu) -> None:
        self._window.inspector.constituents.offer(menu, self._window.show_river_settings)

    def _offer_studies(self, menu: QMenu) -> None:
        self._window.study_panel.offer_kinds(menu, partial(self._window.workspace.go_to, "study"))

    def _build_menus(self) -> dict[str, QMenu]:
        window = self._window
        workspace, editor, studies = window.workspace, window.editor, window.studies
        examples = [
            self._action(line.partition(":")[0], partial(window.files.open_example, name))
            for name, line in EXAMPLES.items()
        ]
        contents: dict[str, list[QAction | QMenu | None]] = {
            "&File": [
                *(self.new, self.open, self.recent, _fill(QMenu("&Examples", window), examples), None),
                *(self.imports, _fill(QMenu("E&xport", window), [*self.exports, editor.save_action]), None),
                *(self.save, self.save_as, None, self.close, self._action("&Quit", window.close, "Ctrl+Q")),
            ],
            "&Edit": [self.undo, self.redo, None, *editor.edit_actions],
            "&View": [*editor.view_actions, None, self.units, self.look],
            "&River": [
                self._action("&Settings and standards", window.show_river_settings, "Ctrl+,", "tune"),
                self._refilled("&Add a constituent", "flask-plus-outline", self._offer_constituents),
                None,
                *window.inputs.actions,
            ],
            "&Study": [
                *(studies.run_action, studies.pause_action, studies.stop_action, None),
                *(studies.pinning.action, studies.apply_action, None),
                self._refilled("&Add a study", "plus", self._offer_studies),
                self._action("Run in &time", window.run_in_time, "", "clock-start"),
            ],
            "&Analysis": [*self.analyses],
            "&Panels": [
                *workspace.go_actions,
                None,
                self._action("Ne&xt panel", partial(workspace.go_on, 1), "F6"),
                self._action("Pre&vious panel", partial(workspace.go_on, -1), "Shift+F6"),
                None,
                workspace.arrange_action,
                self._action("&Reset layout", workspace.reset_layout),
            ],
            "&Help": [
                self._action("&Manual", partial(self._help, GETTING_STARTED), "F1"),
                self._action("&Keyboard shortcuts", partial(self._help, SHORTCUTS)),
                None,
                self._tool(tools.ABOUT, tools.carry_out, tools.ABOUT),
            ],
        }
        bar = window.menuBar()
        return {title[1:]: _fill(bar.addMenu(title), items) for title, items in contents.items()}

    def _build_tool_bar(self) -> QToolBar:
        bar = self._window.addToolBar("Main")
        bar.setMovable(False)
        bar.toggleViewAction().setVisible(False)
        bar.setIconSize(QSize(20, 20))
        bar.addActions([self.new, self.open, self.save])
        self._labelled(bar, self.imports.menuAction()).setPopupMode(
            QToolButton.ToolButtonPopupMode.InstantPopup
        )
        bar.addSeparator()
        self._labelled(bar, self._window.studies.run_action)
        bar.addSeparator()
        for action in (self.undo, self.redo):
            action.setIconText(action.objectName())  # so that neither button moves from under the mouse
            self._labelled(bar, action)
        bar.addSeparator()
        for action in self.analyses:
            action.setIconText(action.iconText().rstrip("…"))
            self._labelled(bar, action)
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        bar.addWidget(gap)
        for menu in (self.units, self.look):
            self._labelled(bar, menu.menuAction()).setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        return bar

    @staticmethod
    def _labelled(bar: QToolBar, action: QAction) -> QToolButton:
        bar.addAction(action)
        button = bar.widgetForAction(action)
        assert isinstance(button, QToolButton)
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        return button

    def set_project_open(self, is_open: bool) -> None:
        """On the start page, offer only what needs no project."""
        self.tool_bar.setVisible(is_open)
        for action in (self.save, self.save_as, self.close, self.series, *self.exports[:2], *self.analyses):
            action.setEnabled(is_open)
        for title in ("Edit", "River", "Study", "Analysis", "Panels"):
            self._menus[title].menuAction().setEnabled(is_open)  # which silences their shortcuts too
        for item in filter(None, self._window.editor.view_actions):
            item.setVisible(is_open)

    def _step(self, step: Callable[[], None]) -> None:
        self._window.files.commit_typing()
        step()

    def _show_history(self) -> None:
        stack = self._window.document.undo_stack
        steps = (
            (self.undo, stack.canUndo(), stack.undoText()),
            (self.redo, stack.canRedo(), stack.redoText()),
        )
        for action, possible, escaped in steps:
            label = escaped.replace("&&", "&")
            label = f"{action.objectName()} {label[:1].lower()}{label[1:]}".rstrip()
            action.setEnabled(possible)
            action.setText("&" + shortened(label, 60).replace("&", "&&"))
            action.setToolTip(plain_tip(f"{label} ({action.shortcut().toString()})"))

    def _show_units(self) -> None:
        action = self.units.actions()[list(UNITS).index(self._window.document.system)]
        action.setChecked(True)
        self.units.menuAction().setIconText(action.iconText())

    def _list_recent(self) -> None:
        preferences = self._window.preferences
        self.recent.clear()
        paths = preferences.recent()
        for number, path in enumerate(paths, 1):
            text = f"&{number}  {shortened(str(path), 70).replace('&', '&&')}"
            self.recent.addAction(text, partial(self._window.files.open, path))
        self.recent.addSeparator()
        self.recent.addAction("&Clear the list", partial(preferences.set_recent, [])).setEnabled(bool(paths))

    def _help(self, page: str) -> None:
        if self._manual is None:
            groups: dict[str, Iterable[QAction]] = {
                title: menu.actions() for title, menu in self._menus.items()
            }
            listed = {action for actions in groups.values() for action in actions}
            tools = self._window.editor.findChildren(QAction)
            groups["On the canvas"] = [action for action in tools if action not in listed]
            self._manual = Manual(self._window, groups)
        self._manual.show_page(page)
