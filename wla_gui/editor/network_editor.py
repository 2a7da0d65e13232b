"""The canvas with its tool bar and its hint line."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSizePolicy, QToolBar, QToolButton, QVBoxLayout, QWidget

from wla_gui.document import Document
from wla_gui.editor.actions import make_action, separator
from wla_gui.editor.backdrop_menu import BackdropMenu
from wla_gui.editor.canvas import Canvas
from wla_gui.editor.commands import Commands
from wla_gui.editor.controls import Controls
from wla_gui.editor.gestures.backdrop import MoveBackdropTool, ScaleTool
from wla_gui.editor.gestures.base import Tool
from wla_gui.editor.gestures.drawing import DrawTool
from wla_gui.editor.gestures.panning import PanTool
from wla_gui.editor.gestures.placing import PlaceTool, SplitTool
from wla_gui.editor.gestures.route import RouteTool
from wla_gui.editor.gestures.selecting import SelectTool
from wla_gui.editor.guide import Guide
from wla_gui.editor.saving import save_map
from wla_gui.forms.widgets import Chooser, Text
from wla_gui.live import LiveResults
from wla_gui.theme import icon
from wla_model.project.constituents import RIVER_RESULTS
from wla_model.project.operations.layout import lay_out

_PLACING = (
    ("outfalls", "Outfall", "O", "factory", "a discharger, whose treatment a study chooses"),
    ("checkpoints", "Checkpoint", "C", "flag-variant-outline", "a checkpoint, where results are reported"),
    ("withdrawals", "Withdrawal", "I", "water-pump", "an intake, which takes water out"),
    ("weirs", "Weir", "W", "waterfall", "a weir or dam"),
    ("observations", "Observation", "M", "test-tube", "an observation, to set beside the results"),
)
_NAMED = ("select", "reaches", "outfalls", "checkpoints")  # The first river needs only these.


class NetworkEditor(QWidget):
    """Where the river is drawn. The window puts `edit_actions` and `view_actions` in its menus."""

    def __init__(self, document: Document, live: LiveResults) -> None:
        super().__init__()
        self._document, self._live = document, live
        self.canvas = Canvas(document, live)
        self.controls = Controls(self.canvas, SelectTool(self.canvas))
        self.tools: dict[str, QAction] = {}
        self._group = QActionGroup(self)
        self._add_tools()
        self.backdrop_menu = BackdropMenu(self, self.canvas, self.tools["scale"], self.tools["backdrop"])
        self.save_action = make_action(
            self, "Save the &map as PNG or SVG…", partial(save_map, self.canvas), "", "export-variant"
        )
        self.edit_actions = Commands(self, self.controls, self.save_action).actions
        self.view_actions = self._view_actions()
        self.chooser = Chooser()
        self.tool_bar = self._tool_bar()
        self.hint = Text(colour="muted", elide=True)
        self.guide = Guide(self.controls)
        line = QHBoxLayout()
        line.setContentsMargins(8, 1, 8, 4)
        line.setSpacing(12)
        line.addWidget(self.hint, 1)
        line.addWidget(self.guide)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.tool_bar)
        layout.addLayout(line)
        layout.addWidget(self.canvas, 1)
        self.setFocusProxy(self.canvas)
        self.controls.changed.connect(self._show_hint)
        self.controls.escaped.connect(self._escape)
        document.replaced.connect(partial(self._take, "select"))
        document.edited.connect(self._leave_lost_tool)
        live.changed.connect(self._offer_variables)
        live.variable_changed.connect(self._offer_variables)
        self.chooser.activated.connect(lambda: live.set_variable(self.chooser.currentData()))
        self._take("select")
        self._offer_variables()

    def start_drawing(self) -> None:
        """Take up the tool that draws reaches."""
        self.tools["reaches"].trigger()

    def _add_tools(self) -> None:
        canvas = self.canvas
        self._in_hand: dict[str, Tool] = {}

        def add(name: str, text: str, key: str, glyph: str, tool: Tool, tip: str = "") -> None:
            action = make_action(self, text, partial(self._take, name, focus=True), key, glyph, tip)
            action.setCheckable(True)
            if glyph:
                action.toggled.connect(lambda held: action.setIcon(icon(glyph, "accent" if held else "text")))
            self.tools[name], self._in_hand[name] = self._group.addAction(action), tool

        add(
            "select", "Select", "V", "cursor-default-outline", self.controls.tool, "Select, move and reshape."
        )
        add(
            "reaches",
            "Reach",
            "R",
            "vector-polyline",
            DrawTool(canvas),
            "Draw the river and its tributaries.",
        )
        for kind, text, key, glyph, what in _PLACING:
            tool = PlaceTool(canvas, kind, f"Click on a reach to place {what}. Esc when done.")
            add(kind, text, key, glyph, tool, f"Place {what}.")
        add("split", "Split", "S", "content-cut", SplitTool(canvas), "Split a reach in two.")
        add("route", "Profile path", "P", "map-marker-path", RouteTool(canvas), "Pick the path to plot.")
        add("pan", "Pan", "H", "hand-back-right-outline", PanTool(canvas), "Move the map.")
        add("scale", "Set the &scale by two points", "", "", ScaleTool(canvas, self._scaled))
        add("backdrop", "&Move the backdrop", "", "", MoveBackdropTool(canvas))

    def _take(self, name: str, *, focus: bool = False) -> None:
        self.tools[name].setChecked(True)
        self.controls.take(self._in_hand[name])
        if focus:
            self.canvas.setFocus()

    def _scaled(self) -> None:
        self._take("select" if self._document.project.reaches else "reaches")

    def _leave_lost_tool(self) -> None:
        if not self._group.checkedAction().isEnabled():
            self._take("select")

    def _escape(self) -> None:
        if self.tools["select"].isChecked():
            self._document.select(())
        else:
            self._take("select")

    def _view_actions(self) -> list[QAction]:
        action, canvas = partial(make_action, self), self.canvas
        self._fit = action("&Fit the river", canvas.fit, "F; Home", "fit-to-screen-outline")
        self._schematic = action(
            "Lay out as a &schematic",
            self._lay_out,
            "",
            "sitemap-outline",
            "Redraw the network tidily. No length changes.",
        )
        switches = []
        for text, key, show in (
            ("&Names", "N", canvas.show_names),
            ("Flow &arrows", "A", canvas.show_arrows),
            ("Obs&ervations", "Shift+M", canvas.show_observations),
        ):
            switches.append(action(text, canvas.update, key))
            switches[-1].setCheckable(True)
            switches[-1].setChecked(True)
            switches[-1].toggled.connect(show)
        return [
            action("Zoom &in", partial(self.controls.zoom, 1.5), "+; =; Ctrl++", "magnify-plus-outline"),
            action("Zoom &out", partial(self.controls.zoom, 1 / 1.5), "-; Ctrl+-", "magnify-minus-outline"),
            self._fit,
            action("&Zoom to the selection", lambda: canvas.reveal(self._document.selection), "Z"),
            separator(self),
            *switches,
            self._schematic,
            self.backdrop_menu.menuAction(),
            self.save_action,
        ]

    def _lay_out(self) -> None:
        self._document.edit("Lay out as a schematic", lay_out)
        self.canvas.fit()

    def _tool_bar(self) -> QToolBar:
        bar = QToolBar("Drawing")
        bar.setIconSize(QSize(20, 20))
        bar.addActions([action for action in self.tools.values() if not action.icon().isNull()])
        bar.addSeparator()
        bar.addActions([self._fit, self._schematic, self.backdrop_menu.menuAction()])
        button = bar.widgetForAction(self.backdrop_menu.menuAction())
        assert isinstance(button, QToolButton)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        bar.addWidget(gap)
        bar.addWidget(QLabel("Colour "))
        self.chooser.setAccessibleName("Colour the river by")
        self.chooser.setToolTip("The result that colours the river, and that the profile plots")
        self.chooser.setFixedWidth(self.fontMetrics().horizontalAdvance("Dissolved oxygen") + 36)
        bar.addWidget(self.chooser)
        return bar

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Name the main tools, or all of them, as far as there is room."""
        styles = Qt.ToolButtonStyle
        for named in (tuple(self.tools), _NAMED, ()):
            for name, action in self.tools.items():
                if isinstance(button := self.tool_bar.widgetForAction(action), QToolButton):
                    beside = name in named
                    button.setToolButtonStyle(
                        styles.ToolButtonTextBesideIcon if beside else styles.ToolButtonIconOnly
                    )
            if layout := self.tool_bar.layout():
                layout.invalidate()
            if self.tool_bar.sizeHint().width() <= self.width():
                break

    def _show_hint(self) -> None:
        self.hint.setText(self.controls.hint)

    def _offer_variables(self) -> None:
        shown, key, project = self._live.shown, self._live.variable, self._document.project
        names = sorted(shown.values if shown else [key], key=RIVER_RESULTS.__contains__)
        self.chooser.offer({name: project.variable(name).label for name in names}, key)
        self.chooser.setEnabled(shown is not None)
