"""What every page of the Seasons panel has."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from wla_gui.forms.widgets import Chooser, Text, tip
from wla_gui.plots.base import Plot
from wla_gui.results.figures import FigureTable
from wla_gui.results.parts import column, line
from wla_gui.studies.controller import StudyController
from wla_gui.studies.solutions import Front
from wla_model.allocation.solution import Solution


class Page(QWidget):
    """Some views side by side over a caption. Its `tools` go on the panel's top line while it is in front."""

    changed = Signal()  # it needs to be drawn again

    def __init__(self, studies: StudyController, *views: Plot | FigureTable) -> None:
        super().__init__()
        self.studies, self.document, self.views = studies, studies.document, views
        self.tools: list[QWidget] = []
        self.outfalls: dict[str, str] = {}  # by their keys in the chooser that follows the selection
        self.caption = Text(colour="muted", elide=True)
        across = line()
        for view in views:
            across.addWidget(view, 1)
        self.rows = column(self, across, self.caption, margin=0)
        self.rows.setStretch(0, 1)
        self.setFocusProxy(views[0])

    def add_chooser(self, name: str, letters: int = 8) -> Chooser:
        """A choice among the tools, after which the page is drawn again."""
        chooser = Chooser()
        chooser.setAccessibleName(name)
        chooser.setPlaceholderText(name)
        chooser.setToolTip(tip(name))
        chooser.setMinimumContentsLength(letters)
        chooser.activated.connect(self.changed)
        self.tools.append(chooser)
        return chooser

    def follow_selection(self, chooser: Chooser) -> None:
        """Have a chooser go to the outfall that is selected anywhere."""

        def follow() -> None:
            selected = {ref.id for ref in self.document.selection if ref.kind == "outfalls"}
            keys = [key for key, outfall in self.outfalls.items() if outfall in selected]
            if keys and chooser.currentData() not in keys:
                chooser.setCurrentIndex(chooser.findData(keys[0]))
                self.changed.emit()

        self.document.selection_changed.connect(follow)

    def show_pick(self, front: Front, solution: Solution) -> None:
        """Draw a solution of a seasonal front, or one of its references."""
        raise NotImplementedError

    def say(self, message: str) -> None:
        """Show why there is nothing to draw, in the whole page."""
        for view in self.views:
            view.say(message)
        self.lay_out(1)

    def lay_out(self, views: int, caption: str = "") -> None:
        """Show so many of the views, and a caption."""
        for number, view in enumerate(self.views):
            view.setVisible(number < views)
        self.caption.setText(caption)
        self.caption.setToolTip(tip(caption))
        self.caption.setVisible(bool(caption))


def offer(chooser: Chooser, choices: dict[str, str], usual: str | None = None) -> str:
    """Put choices in a chooser, and give the one that it has: as before, else the usual, else the first."""
    key = next(key for key in (chooser.currentData(), usual, *choices) if key in choices)
    if not chooser.view().isVisible():
        chooser.offer(choices, key)
    return str(key)
