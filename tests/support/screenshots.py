"""Makes the manual's pictures, by doing what it describes: `python -m tests.support.screenshots`.

It needs a screen of at least 1440 x 900, such as `xvfb-run -s "-screen 0 1600x1000x24"` gives.
"""

import gc
import os
import tempfile
from pathlib import Path

from PIL import ImageQt
from PySide6.QtWidgets import QApplication

from installer.environment import CHECKOUT
from tests.gui.forms.hands import activate, click, enter
from tests.gui.plots.using import click_at
from tests.support.drawing import draw_river
from tests.support.window import User, buttons_of, wait_until
from wla_gui.permit.dialog import PermitDialog
from wla_gui.report.dialog import ReportDialog
from wla_gui.runner import stop_all
from wla_gui.shell.preferences import HOME_VARIABLE

PICTURES = CHECKOUT / "docs" / "images"


def tutorial(user, folder):
    """Follow the tutorial. Yields the name of each picture, and what it shows. The project goes to the folder."""
    window, studies = user.window, user.window.studies

    def press(action):
        user.click(window.commands.tool_bar.widgetForAction(action))

    def pick_the_best():
        assert wait_until(lambda: not studies.running and user.panel("front").plot.series)
        plot = user.panel("front").plot
        click_at(plot, plot.pixel_of(studies.front.landmarks["Best performance"]))
        assert wait_until(lambda: window.live.outcome.solution == studies.solution and not window.live.busy)

    user.click(user.cards()["Draw a new river"])
    assert wait_until(lambda: not window.live.busy)
    hand = draw_river(window.editor)
    hand.click(hand.over("outfalls", next(iter(user.document.project.outfalls.ids))))
    hand.move(hand.at(0.7, 0.1))
    assert wait_until(lambda: not window.live.busy)
    assert window.live.shown.violated("do").any()
    yield "tutorial-river", window
    press(studies.run_action)
    pick_the_best()
    assert not window.live.shown.violated("do").any()
    yield "tutorial-front", window
    user.menu("Analysis > Permit")
    permit = window.findChild(PermitDialog)
    assert wait_until(lambda: len(permit.limits.rows) == 3)
    permit.resize(permit.width(), 430)
    yield "tutorial-permit", permit
    activate(permit)
    enter(permit.margins.row("margins", "safety").entry, "10")
    click(permit.run_button)
    pick_the_best()
    assert wait_until(lambda: permit.loads.rows[0].cells[3] > 0)
    click(permit.close_button)
    user.press("Ctrl+S", folder / "river.wla")
    user.menu("Analysis > Report")
    report = window.findChild(ReportDialog)
    click(buttons_of(report)["Write report"])
    assert wait_until(lambda: report.written, 120)


def willamette(user):
    """Its `cost-performance` study, late in its run."""
    window, studies = user.window, user.window.studies
    user.click(user.cards()["Willamette River"])
    studies.choose("cost-performance")
    user.press("F5")
    assert wait_until(lambda: studies.progress > 0.6)
    studies.pause_action.trigger()
    assert wait_until(lambda: window.live.outcome.solution == studies.solution)
    studies.pause_action.trigger()
    yield "willamette", window


def main():
    _application = QApplication([])
    gc.disable()  # As in the application, no worker's thread may collect Qt's objects.
    for scenes in (lambda user, _: willamette(user), tutorial):
        with tempfile.TemporaryDirectory() as os.environ[HOME_VARIABLE]:
            user = User(size=(1440, 860))
            user.window.set_look("light")
            for name, widget in scenes(user, Path(os.environ[HOME_VARIABLE])):
                wait_until(lambda: False, 0.05 if user.window.studies.running else 0.5)
                path = PICTURES / f"{name}.png"
                picture = ImageQt.fromqimage(widget.grab().toImage()).convert("RGB")
                picture.save(path, optimize=True)
                print(f"Wrote {path.name}, of {path.stat().st_size / 1000:.0f} kB.")
            user.leave()
            stop_all()


if __name__ == "__main__":
    main()
