"""The window's layout, keys, menus, status bar and look."""

import threading
from collections import Counter

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QColor, QGuiApplication, QKeySequence, QShortcut
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolButton

from tests.gui.forms.hands import choose
from tests.support.window import LEFT, endless, wait_until
from wla_gui import live
from wla_gui.inputs.dialog import InputDialog
from wla_gui.inputs.plant_editor import PlantEditor
from wla_gui.theme import theme
from wla_gui.wording import worded
from wla_model.files.examples import EXAMPLES
from wla_model.project.elements import Withdrawal
from wla_model.project.problems import Ref


def in_sight(user):
    return {key for key in user.window.workspace.docks if user.sees(key)}


def test_the_start_page_works_by_keyboard_and_hides_what_needs_a_project(user):
    assert not in_sight(user)
    for keys in ("Ctrl+S", "Alt+5", user.window.studies.run_action.shortcut().toString()):
        user.press(keys)
    assert not user.window.studies.running
    assert QApplication.focusWidget() is user.cards()["Draw a new river"]
    for keys in ("Tab", "Tab", "Down", "Return"):
        user.press(keys)
    assert "Willamette" in user.document.project.name
    assert user.window.editor.isAncestorOf(QApplication.focusWidget())


def test_everything_fits_a_small_screen(working):
    window = working.window
    assert in_sight(working) == {"tree", "inspector", "profile", "front"}
    assert (window.width(), window.height()) == (1366, 768)
    assert window.minimumSizeHint().width() <= 1280
    assert window.minimumSizeHint().height() <= 660
    assert window.editor.width() >= 780
    assert window.editor.height() >= 350
    assert window.commands.tool_bar.widgetForAction(window.studies.run_action).isVisible()


def test_each_panel_has_a_key_that_takes_the_keyboard_there(working):
    workspace = working.window.workspace
    widgets = [working.window.editor, *map(working.panel, workspace.docks)]
    for action, widget in reversed(list(zip(workspace.go_actions, widgets, strict=True))):
        working.press(action.shortcut().toString())
        assert not widget.visibleRegion().isEmpty(), action.text()
        assert widget.isAncestorOf(QApplication.focusWidget()), action.text()
    for key in ("tree", "inspector", "profile", "front"):
        working.press("F6")
        assert working.panel(key).isAncestorOf(QApplication.focusWidget())
    working.press("Shift+F6")
    assert working.panel("profile").isAncestorOf(QApplication.focusWidget())


def test_no_key_has_two_meanings(working):
    window, whole = working.window, Qt.ShortcutContext.WindowShortcut
    keys = [
        key for it in window.findChildren(QAction) if it.shortcutContext() == whole for key in it.shortcuts()
    ]
    keys += [it.key() for it in window.findChildren(QShortcut) if it.context() == whole]
    assert [key for key, count in Counter(key.toString() for key in keys).items() if count > 1] == []


def test_no_letter_picks_two_entries_of_a_menu(working):
    for menu in (working.window.menuBar(), *(action.menu() for action in working.window.menuBar().actions())):
        letters = Counter(QKeySequence.mnemonic(action.text()).toString() for action in menu.actions())
        assert [letter for letter, count in letters.items() if letter and count > 1] == []


def test_layout_units_and_look_are_remembered_and_the_layout_can_be_reset(working, start, creek):
    working.menu("Panels > Arrange")
    working.click(working.window.workspace.docks["tree"].findChild(object, "qt_dockwidget_closebutton"))
    working.window.workspace.docks["balance"].setFloating(True)
    working.menu("Panels > Tables")
    working.menu("View > Units > US")
    working.menu("View > Look > Dark")
    working.press("Ctrl+W", "Don't save")
    assert not in_sight(working)
    working.press("Ctrl+Q")
    theme().apply(dark=False)

    user = start()
    assert theme().dark
    assert not in_sight(user)
    user.press("Ctrl+O", creek)
    assert user.document.system == "us"
    assert in_sight(user) == {"inspector", "tables", "front", "balance"}
    user.menu("Panels > Reset layout")
    assert in_sight(user) == {"tree", "inspector", "profile", "front"}
    user.menu("View > Look > system")
    assert theme().dark == (QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark)


def test_damaged_settings_read_as_the_defaults(home, start, creek):
    (home / "settings.ini").write_text(
        "[General]\nlayout=@ByteArray(x)\ngeometry=7\nunits=a,b\nrecent=@Invalid()"
    )
    user = start()
    user.press("Ctrl+O", creek)
    assert in_sight(user) == {"tree", "inspector", "profile", "front"}
    assert user.document.system == "si"


def test_undo_and_redo_name_their_step(working):
    commands = working.window.commands
    undo, redo = (commands.tool_bar.widgetForAction(action) for action in (commands.undo, commands.redo))
    working.do(lambda: working.document.edit("Add A&B <i>", lambda project: project.changed(notes="x")))
    assert commands.undo.text() == "&Undo add A&&B <i>"
    place = redo.geometry()
    assert place.left() - undo.geometry().right() < 10
    assert undo.width() < 90
    assert "A&amp;B &lt;i&gt;" in undo.toolTip()
    working.click(undo)
    assert (commands.redo.text(), redo.geometry()) == ("&Redo add A&&B <i>", place)
    working.menu("Edit > Undo rename the river")
    assert not undo.isEnabled()
    assert not working.window.isWindowModified()
    working.press("Ctrl+Y")
    working.click(redo)
    assert working.document.project.notes == "x"
    assert working.window.isWindowModified()


def test_selecting_brings_up_the_inspector(working):
    working.menu("Panels > Study")
    working.press("Alt+0")
    working.document.select([Ref("outfalls", "Dairy")])
    assert working.sees("inspector")


def test_the_status_bar_counts_problems_and_says_what_is_shown(working, qtbot):
    status = working.window.status
    qtbot.waitUntil(lambda: status.shown.text() == "Showing: Current treatment", timeout=60_000)
    source = working.document.project.nodes["Source"].changed(bed_m=0)
    working.document.edit("Uphill", lambda project: project.put(source))
    qtbot.waitUntil(lambda: status.problems.text().startswith("1 error"))
    assert status.shown.text() == "No results"
    working.click(status.findChild(QToolButton))
    assert working.sees("problems")
    working.document.notice.emit("Two\n<b>lines")
    assert status.currentMessage() == "Two <b>lines"


def test_the_status_bar_shows_that_a_slow_simulation_is_at_work(working, monkeypatch):
    status, river, compiled = working.window.status, live.River, threading.Event()
    assert wait_until(lambda: not working.window.live.busy)
    monkeypatch.setattr(status, "SLOW_S", status.QUICK_S)
    monkeypatch.setattr(live, "River", lambda *arguments: compiled.wait(60) and river(*arguments))
    working.rename("Slow")
    assert wait_until(lambda: "compiles" in status.activity.text())
    assert status.bar.isVisible()
    compiled.set()
    assert wait_until(lambda: not status.bar.isVisible())
    assert status.shown.text() == "Showing: Current treatment"


def test_the_study_menu_runs_pauses_and_stops(working):
    status, studies = working.window.status, working.window.studies
    working.document.edit("Longer", endless)
    working.menu("Study > Run")
    assert in_sight(working) == {"tree", "study", "profile", "front"}
    assert wait_until(lambda: studies.front and status.activity.text() == "Study running")
    working.menu("Study > Add a study > Least cost")
    assert working.panel("study").summary.text().startswith("Running 'cost-equity'. Generation")
    working.menu("Study > Pause")
    assert wait_until(lambda: status.activity.text() == "Study paused")
    working.menu("Study > Resume")
    assert not studies.paused
    working.press("Shift+F5")
    assert wait_until(lambda: not status.bar.isVisible())
    [run] = working.document.runs
    assert not run.complete


def test_the_river_menu_leads_to_the_settings_and_the_editors(working):
    working.document.select([Ref("outfalls", "Dairy")])
    working.menu("Panels > Study")
    working.menu("River > Settings")
    assert working.panel("inspector").title.text() == "My work"
    assert working.panel("inspector").isAncestorOf(QApplication.focusWidget())
    for entry in ("Scenarios", "Plant options", "Water quality index"):
        working.menu(f"River > {entry}")
    assert sum(dialog.isVisible() for dialog in working.window.findChildren(InputDialog)) == 3
    working.press("Ctrl+W", "Don't save")
    assert not any(dialog.isVisible() for dialog in working.window.findChildren(InputDialog))


def test_the_menus_add_a_constituent_and_run_in_time(working):
    working.menu("River > Add a constituent > Ammonium")
    assert list(working.document.project.outfalls["Dairy"].quality) == ["bod", "do", "nh4"]
    assert "starts at zero" in working.window.status.currentMessage()
    working.document.select([Ref("outfalls", "Dairy")])
    working.menu("River > Add a constituent > of your own")
    assert working.panel("inspector").constituents.isAncestorOf(QApplication.focusWidget())
    working.menu("Study > Run in time")
    run = working.panel("time").run
    assert working.sees("time")
    assert wait_until(lambda: run.history and not run.running)


def test_a_run_with_one_solution_ends_on_its_allocation(working):
    allocation = working.panel("allocation")
    for kind, page in (("Least cost", allocation.saving), ("Largest load", allocation.bindings)):
        working.menu(f"Study > Add a study > {kind}")
        assert working.sees("study")
        working.press("F5")
        assert wait_until(lambda: not working.window.studies.running)
        assert wait_until(lambda: working.sees("allocation"), 5)
        assert allocation.pages.currentWidget() is page


def test_an_open_menu_has_the_letters_and_shows_its_icons(working):
    window, bar = working.window, working.window.menuBar()
    working.press("Alt+0")
    river = next(action for action in bar.actions() if action.text() == "&River")
    QTest.mouseClick(bar, LEFT, pos=bar.actionGeometry(river).center())
    palette = river.menu().palette()
    assert abs(palette.highlight().color().lightness() - QColor(theme().colours.text).lightness()) > 140
    QTest.keyClick(window.windowHandle(), "p")
    assert wait_until(lambda: window.findChild(PlantEditor), 5)
    assert window.editor.tools["select"].isChecked()


def test_a_tools_letter_does_not_change_a_choice_in_the_inspector(working):
    working.document.select([Ref("reaches", "Upper creek")])
    box = working.panel("inspector").form.row("channel", "kind").editor
    choose(box, "Measured")
    before = working.document.project
    QTest.keyClick(box, "r")
    assert working.document.project is before
    QTest.keyClick(box.view(), Qt.Key.Key_Return)
    assert working.document.project.reaches["Upper creek"].channel.kind == "rating"


def test_messages_follow_the_units_and_leave_out_file_keys(working):
    intake = Withdrawal(id="Bob's 5 km (a_b)", reach="Upper creek", at_m=10, flow_m3s=9)
    working.document.edit("Take", lambda project: project.put(intake))
    working.press("F5")
    notes, problems = working.panel("study").notes, working.panel("problems").model
    assert wait_until(lambda: notes.notes and problems.problems)
    assert "2 m³/s more than the 7 m³/s" in notes.notes[0].text
    working.menu("View > Units > US")
    for text in (notes.notes[0].text, problems.index(0, 0).data()):
        assert text.startswith("Withdrawal 'Bob's 5 km (a_b)': it takes 70.6 cfs more than the 247 cfs")
    said = worded(working.document, "O'Connor's 0.3 to 9.14 m, 1 m/s, 5 mg/L, 40 °C, 2 km (bed_m).")
    assert said == "O'Connor's 0.984 to 30 ft, 3.28 ft/s, 5 mg/L, 104 °F, 1.24 mi."
    said = worded(working.document, "'bod' has none for bod or nh4. Give it one (standards).")
    assert said == "'bod' has none for BOD or Ammonium N. Give it one under River > Settings and standards."


def test_every_example_is_in_sight_on_a_small_screen_and_opens_with_results(start, tmp_path):
    user = start(size=(1366, 700))
    user.window.preferences.set_recent([tmp_path / f"{number}.wla" for number in range(8)])
    assert wait_until(lambda: "0.wla" in user.cards())
    assert user.window.start_page.verticalScrollBar().maximum() == 0
    for line in EXAMPLES.values():
        user.click(user.cards()[line.partition(":")[0]])
        assert wait_until(lambda: not user.window.live.busy, 120)
        assert user.window.status.shown.text() == "Showing: Current treatment", line
        user.press("Ctrl+W")
