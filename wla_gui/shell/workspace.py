"""The canvas with the panels around it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QAction, QKeySequence, QShowEvent
from PySide6.QtWidgets import QApplication, QDockWidget, QMainWindow, QTabWidget, QWidget

_AREAS = {
    "left": Qt.DockWidgetArea.LeftDockWidgetArea,
    "right": Qt.DockWidgetArea.RightDockWidgetArea,
    "below": Qt.DockWidgetArea.BottomDockWidgetArea,
    "below right": Qt.DockWidgetArea.BottomDockWidgetArea,
}


@dataclass(frozen=True)
class Panel:
    """A panel's entry. Those of one `place` are tabs, with the first in front."""

    key: str
    title: str  # with & before the letter that picks it in the menu
    place: str
    shortcut: str
    build: Callable[[], QWidget]  # not called until it is needed, so that the start page shows sooner


def _focus_into(panel: QWidget) -> None:
    """Give the keyboard to where it last was in a panel, or else to the panel's first control."""
    last = panel.focusWidget()
    for widget in (panel.focusProxy(), last, *panel.findChildren(QWidget)):
        if widget and widget.isVisible() and widget.isEnabled():  # noqa: SIM102
            if widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
                widget.setFocus(Qt.FocusReason.ShortcutFocusReason)
                return
    panel.setFocus(Qt.FocusReason.ShortcutFocusReason)


class Workspace(QMainWindow):
    """Docks each panel, and offers the actions that move between them and arrange them."""

    def __init__(self, centre: QWidget, panels: Sequence[Panel], state: QByteArray) -> None:
        super().__init__()
        self.setWindowFlags(Qt.WindowType.Widget)
        self.setCentralWidget(centre)
        self.setCorner(Qt.Corner.BottomRightCorner, Qt.DockWidgetArea.RightDockWidgetArea)
        self.setDockNestingEnabled(True)
        self.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        self._panels = panels
        self._unbuilt = {panel.key: panel.build for panel in panels}
        self._state: QByteArray | None = state  # applied when first shown, once the size is known
        self.arrange_action = QAction("&Arrange panels", self, checkable=True)
        self.arrange_action.setStatusTip("Show the title bars by which panels are moved, floated and closed.")
        self.arrange_action.toggled.connect(self._show_title_bars)
        self.docks = {panel.key: self._dock(panel) for panel in panels}
        self.go_actions = [self._go_action("&Network", "Alt+0", None)]
        self.go_actions += [self._go_action(panel.title, panel.shortcut, panel.key) for panel in panels]
        self._show_title_bars()
        self._place_docks()

    def _dock(self, panel: Panel) -> QDockWidget:
        dock = QDockWidget(panel.title.replace("&", ""), self)
        dock.setObjectName(panel.key)
        dock.topLevelChanged.connect(self._show_title_bars)
        return dock

    def panel(self, key: str) -> QWidget | None:
        """A panel's widget, which is built now if it has not been."""
        if build := self._unbuilt.pop(key, None):
            self.docks[key].setWidget(build())
        return self.docks[key].widget()

    def build_next(self) -> bool:
        """Build one more panel. Says whether there was one left."""
        return bool(self._unbuilt and self.panel(next(iter(self._unbuilt))))

    def _go_action(self, title: str, shortcut: str, key: str | None) -> QAction:
        action = QAction(title, self)
        action.setShortcut(QKeySequence(shortcut))
        action.triggered.connect(partial(self.go_to, key))
        return action

    def _show_title_bars(self) -> None:
        """A tab names its panel already, so title bars take room only while they are needed."""
        for dock in self.docks.values():
            blank = dock.titleBarWidget()
            wanted = self.arrange_action.isChecked() or dock.isFloating()
            if wanted and blank is not None:
                dock.setTitleBarWidget(None)  # type: ignore[arg-type]
                blank.deleteLater()
            elif not wanted and blank is None:
                dock.setTitleBarWidget(QWidget(dock))

    def _place_docks(self) -> dict[str, QDockWidget]:
        """Put each dock in its own place, and return the one in front at each."""
        fronts: dict[str, QDockWidget] = {}
        for dock in self.docks.values():
            dock.setFloating(False)
            self.removeDockWidget(dock)
        for panel in self._panels:
            dock = self.docks[panel.key]
            if panel.place in fronts:
                self.tabifyDockWidget(fronts[panel.place], dock)
            else:
                fronts[panel.place] = dock
                self.addDockWidget(_AREAS[panel.place], dock)
            dock.show()
        for dock in fronts.values():
            dock.raise_()
        return fronts

    def reset_layout(self) -> None:
        """Bring every panel back to its own place and size."""
        fronts = self._place_docks()
        right = max(340, self.width() // 5)
        below = self.width() - right
        widths = {"left": 200, "right": right, "below": below * 58 // 100, "below right": below * 42 // 100}
        across = Qt.Orientation.Horizontal
        self.resizeDocks([fronts[place] for place in widths], list(widths.values()), across)
        self.resizeDocks([fronts["below"]], [self.height() * 43 // 100], Qt.Orientation.Vertical)

    def layout_state(self) -> QByteArray:
        """The layout, to start with next time."""
        return self.saveState() if self._state is None else self._state

    def put_away(self) -> None:
        """Hide the floating panels too, until the workspace is shown again."""
        if self._state is None:
            self._state = self.saveState()
            for dock in self.docks.values():
                if dock.isFloating():
                    dock.hide()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if (state := self._state) is not None:
            self._state = None
            if not self.restoreState(state):
                self.reset_layout()

    def bring_up(self, key: str) -> None:
        """Show a panel, and leave the keyboard where it is."""
        self.docks[key].show()
        self.docks[key].raise_()

    def show_side_by_side(self, left: str, right: str) -> None:
        """Show two panels at once, parting them if they have been made tabs of each other."""
        first, second = self.docks[left], self.docks[right]
        first.show()
        second.show()
        if second in self.tabifiedDockWidgets(first):
            self.addDockWidget(self.dockWidgetArea(first), second)
        self.bring_up(left)
        self.bring_up(right)

    def holds_focus(self, key: str) -> bool:
        """Whether the keyboard is in a panel that bringing up this one would cover."""
        focus = QApplication.focusWidget()
        return any(dock.isAncestorOf(focus) for dock in self.tabifiedDockWidgets(self.docks[key]) if focus)

    def go_to(self, key: str | None) -> None:
        """Show a panel, or the canvas, and move the keyboard there."""
        if key is not None:
            self.bring_up(key)
        widget = self.centralWidget() if key is None else self.panel(key)
        if widget is not None:
            widget.activateWindow()
            _focus_into(widget)

    def go_on(self, step: int) -> None:
        """Move the keyboard to the next or the previous panel in sight."""
        keys = [None, *(key for key, dock in self.docks.items() if not dock.visibleRegion().isEmpty())]
        focus = QApplication.focusWidget()
        here = next((key for key in keys if key and focus and self.docks[key].isAncestorOf(focus)), None)
        self.go_to(keys[(keys.index(here) + step) % len(keys)])
