"""Makes the manual's picture of the window: `python -m tests.support.screenshots`.

It needs a screen of at least 1440 x 900, such as `xvfb-run -s "-screen 0 1600x1000x24"` gives.
"""

import gc
import os
import tempfile

from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from installer.environment import CHECKOUT
from tests.support.window import User, wait_until
from wla_gui.runner import stop_all
from wla_gui.shell.preferences import HOME_VARIABLE

PICTURE = CHECKOUT / "docs" / "images" / "willamette.png"
LIMIT_KB = 250


def main():
    """The Willamette's `cost-performance` study, late in its run."""
    _application = QApplication([])
    gc.disable()  # As in the application, no worker's thread may collect Qt's objects.
    with tempfile.TemporaryDirectory() as os.environ[HOME_VARIABLE]:
        user = User(size=(1440, 860))
        window, studies = user.window, user.window.studies
        window.set_look("light")
        user.click(user.cards()["Willamette River"])
        studies.choose("cost-performance")
        user.press("F5")
        assert wait_until(lambda: studies.progress > 0.6 and window.live.outcome.solution == studies.solution)
        assert studies.running
        picture = window.grab().toImage()
        user.leave()
        stop_all()
    PICTURE.parent.mkdir(exist_ok=True)
    assert picture.convertToFormat(QImage.Format.Format_RGB888).save(
        str(PICTURE), quality=0
    )  # packed tightest
    size = PICTURE.stat().st_size / 1000
    print(f"Wrote {PICTURE}, of {size:.0f} kB.")
    assert size < LIMIT_KB


if __name__ == "__main__":
    main()
