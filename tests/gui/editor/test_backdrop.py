import struct
import zlib

import pytest
from PySide6.QtCore import QPointF, Qt, QTimer
from PySide6.QtGui import QColor, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCheckBox, QLineEdit

from tests.gui.editor.looking import answer, no_step, one_step, pixel
from tests.support.drawing import LEFT
from wla_gui.editor.backdrop import LIMIT_MB, read_backdrop
from wla_model.files.project_file import read_project, write_project
from wla_model.project.problems import InputError
from wla_model.project.settings import Backdrop

ANYWHERE = (0, 0, 1000, 1000)


def picture(path):
    """400 by 200 pixels: red in the west, and blue in the east."""
    image = QImage(400, 200, QImage.Format.Format_RGB32)
    for x in range(400):
        for y in range(200):
            image.setPixel(x, y, 0xFF0000 if x < 200 else 0x0000FF)
    assert image.save(str(path))
    return path


@pytest.fixture(scope="module")
def files(tmp_path_factory, qapp):
    folder = tmp_path_factory.mktemp("maps")
    return {kind: picture(folder / f"río map.{kind}") for kind in ("png", "jpg", "bmp")}


def choose_file(hand, path):
    def type_its_name():
        field = QApplication.activeModalWidget().findChild(QLineEdit, "fileNameEdit")
        field.setText(str(path))
        QTest.keyClick(field, Qt.Key.Key_Return)

    QTimer.singleShot(0, type_its_name)
    hand.keys("B")
    hand.activate()


def command(hand, text):
    next(action for action in hand.editor.backdrop_menu.actions() if text in action.iconText()).trigger()


@pytest.mark.parametrize("kind", ["png", "jpg", "bmp"])
def test_a_map_is_shown_and_travels_with_the_project(blank, files, kind, tmp_path):
    with one_step(blank):
        choose_file(blank, files[kind])
    hues = [pixel(blank, blank.at(across, 0.5)).hue() for across in (0.3, 0.7)]
    assert hues == pytest.approx([0, 240], abs=2)
    write_project(tmp_path / "river.wla", blank.project)
    assert read_project(tmp_path / "river.wla").project == blank.project


def test_two_points_set_the_scale_for_the_river_that_is_traced(blank, files):
    choose_file(blank, files["png"])
    with one_step(blank):
        blank.click(blank.at(0.2, 0.5))
        blank.click(blank.at(0.6, 0.5))
        assert "more than zero" in answer(blank, "0")
        assert answer(blank, "2.5") is None
    assert blank.editor.tools["reaches"].isChecked()
    assert pixel(blank, blank.at(0.48, 0.3)).hue() != pixel(blank, blank.at(0.52, 0.3)).hue()
    blank.draw(blank.at(0.1, 0.5), blank.at(0.9, 0.5))
    assert blank.project.reaches["R1"].length_m == 5000


@pytest.mark.parametrize("traced", [False, True])
def test_a_river_is_scaled_with_its_map_only_if_asked(blank, files, traced):
    blank.draw(blank.at(0.2, 0.5), blank.at(0.6, 0.5))
    length = blank.project.reaches["R1"].length_m
    choose_file(blank, files["png"])
    blank.click(blank.at(0.2, 0.3))
    blank.click(blank.at(0.6, 0.3))
    if traced:
        QTest.keyClick(QApplication.activeModalWidget().findChild(QCheckBox), Qt.Key.Key_Space)
    answer(blank, "3")
    assert blank.project.reaches["R1"].length_m == (3000 if traced else length)


def test_move_fade_and_remove(blank, files):
    choose_file(blank, files["png"])
    left = blank.project.backdrop.x
    command(blank, "Move")
    with one_step(blank):
        blank.drag(blank.at(0.5, 0.5), blank.at(0.5, 0.5) + QPointF(50, 0), LEFT)
    assert blank.project.backdrop.x == pytest.approx(left + 50 / blank.canvas.view.scale)
    command(blank, "Opacity")
    assert "0 to 100%" in answer(blank, "140")
    answer(blank, "100")
    assert pixel(blank, blank.at(0.3, 0.5)) == QColor("red")
    with one_step(blank):
        command(blank, "Remove")
    assert blank.editor.tools["select"].isChecked()


def test_a_bad_file_gets_a_message_and_changes_nothing(hand, tmp_path, monkeypatch):
    said = []
    monkeypatch.setattr("wla_gui.editor.backdrop_menu.tell", lambda _, text: said.append(text))
    (path := tmp_path / "&map&.png").write_text("not a picture")
    with no_step(hand):
        choose_file(hand, path)
    assert said[0].startswith("'&map&.png' is not a PNG, JPEG or BMP image.")


@pytest.mark.parametrize("kind", ["png", "jpg", "bmp"])
@pytest.mark.parametrize("share", [0.02, 0.7])
def test_a_file_that_is_cut_short_is_refused(files, tmp_path, kind, share):
    data = files[kind].read_bytes()
    (path := tmp_path / "cut").write_bytes(data[: int(len(data) * share)])
    with pytest.raises(InputError, match="'cut' is damaged or cut short"):
        read_backdrop(path, ANYWHERE)


def test_the_limits_are_stated(files, tmp_path):
    data = files["png"].read_bytes()
    header = b"IHDR" + struct.pack(">II", 30_000, 20_000) + data[24:29]
    (path := tmp_path / "vast.png").write_bytes(
        data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]
    )
    with pytest.raises(InputError, match="30,000 by 20,000 pixels; the limit is 50 million"):
        read_backdrop(path, ANYWHERE)
    path.write_bytes(data + bytes(LIMIT_MB * 1_000_000))
    with pytest.raises(InputError, match=f"{LIMIT_MB} MB"):
        read_backdrop(path, ANYWHERE)
    path.write_bytes(b"")
    with pytest.raises(InputError, match="empty"):
        read_backdrop(path, ANYWHERE)


@pytest.mark.parametrize("image", ["é", "AAAA"])
def test_a_project_with_a_damaged_backdrop_still_opens(hand, notices, qtbot, image):
    hand.document.replace(hand.project.changed(backdrop=Backdrop(image=image)))
    qtbot.waitUntil(lambda: bool(notices))
    assert notices[0].startswith("The backdrop is")
    assert hand.canvas.labels()
