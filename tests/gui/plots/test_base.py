import xml.etree.ElementTree as ET

import numpy as np
import pytest
from PySide6.QtCore import QLocale, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QAction, QImage, QKeySequence, QPainter, QWheelEvent
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QMessageBox, QWidget

from tests.gui.plots.using import LEFT, at, click, copied, point, press, show
from wla_gui.plots.curves import CurvePlot
from wla_gui.plots.export import IMAGE_SCALE
from wla_gui.plots.series import Series
from wla_gui.results.parts import column
from wla_gui.theme import DARK, LIGHT, theme

X = np.linspace(0, 10, 11)


@pytest.fixture
def plot(qtbot, document):
    window, plot = QWidget(), CurvePlot(document, "Test")
    column(window, plot, *plot.buttons(), QLineEdit())
    show(qtbot, window, (500, 400))
    plot.symbols = ("km", "mg/L")
    plot.draw(
        [Series("=A <b>&</b>", X, X / 4), Series("Gap", X, np.where(X < 5, 1, np.inf), 1)], "x (km)", "y"
    )
    yield plot
    window.close()


def test_the_mouse_reads_every_curve_that_has_a_value(plot):
    point(plot, at(plot, 2.0))
    assert plot.cursor_x == pytest.approx(2, abs=0.03)
    assert [float(text) for text, series in plot.readout if series] == pytest.approx([0.5, 1], abs=0.01)
    point(plot, at(plot, 8.0))
    assert [series.label for _, series in plot.readout if series] == ["=A <b>&</b>"]
    point(plot, QPointF(2, 2))
    assert not plot.readout


def test_a_zoom_outlasts_new_data_until_it_is_reset(plot):
    whole, middle = plot.box.viewRange(), plot.area().center()
    turn = QWheelEvent(
        *(middle, plot.viewport().mapToGlobal(middle), QPoint(), QPoint(0, 240)),
        *(Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False),
    )
    QApplication.sendEvent(plot.viewport(), turn)
    zoomed = plot.box.viewRange()
    assert np.ptp(zoomed[0]) < 0.7 * np.ptp(whole[0])
    plot.draw(plot.series, *plot.headings)
    assert plot.box.viewRange() == zoomed
    click(plot.reset_action.associatedObjects()[-1])
    assert plot.box.viewRange() == whole


def test_keys_zoom_and_pan_ahead_of_the_windows_shortcuts(plot):
    taken = QAction(plot.window(), shortcut=QKeySequence("+"))
    taken.triggered.connect(lambda: pytest.fail("The window took the key."))
    plot.window().addAction(taken)
    whole = plot.box.viewRange()[0]
    press(plot, "+", "Shift+Right")
    assert np.ptp(plot.box.viewRange()[0]) == pytest.approx(np.ptp(whole) / 1.5)
    assert np.mean(plot.box.viewRange()[0]) > 6
    press(plot, "0")
    assert plot.box.viewRange()[0] == whole
    press(plot, "Tab")
    assert not plot.hasFocus()


def test_a_drag_pans_and_is_no_click(plot):
    plot.chosen.connect(lambda _: pytest.fail("A drag chose a point."))
    window = plot.window().windowHandle()
    start = plot.viewport().mapTo(plot.window(), at(plot, 6.0).toPoint())
    QTest.mousePress(window, LEFT, pos=start)
    for step in (20, 40, 60):
        QTest.qWait(15)
        QTest.mouseMove(window, start - QPoint(step, 0))
    QTest.mouseRelease(window, LEFT, pos=start - QPoint(60, 0))
    assert plot.box.viewRange()[0][0] > 0.5


def test_rounding_noise_is_drawn_flat(plot):
    plot.draw([Series("Flow", X, 7 + 1e-13 * X)], "x", "Flow")
    assert plot.box.viewRange()[1] == pytest.approx([6.3, 7.7])


def test_copied_data_hold_no_formula_and_follow_the_locale(plot):
    QLocale.setDefault(QLocale("de_DE"))
    press(plot, "Ctrl+C")
    assert "\t'=A <b>&</b>" in QApplication.clipboard().text()
    assert copied()[2] == ["1", "0,25", "1"]
    assert copied()[-1] == ["10", "2,5", ""]


@pytest.mark.parametrize("colours", [LIGHT, DARK])
def test_the_copied_image_is_sharp_and_in_the_look(plot, colours):
    theme().apply(dark=colours is DARK)
    press(plot, "Ctrl+Shift+C")
    image = QApplication.clipboard().image()
    assert image.size() == plot.viewport().size() * IMAGE_SCALE
    assert image.pixelColor(1, 1).name() == colours.base
    assert image.pixelColor((at(plot, 8.0, 2.0) * IMAGE_SCALE).toPoint()).name() == colours.series[0]


def save_as(plot, path, keys="Ctrl+E"):
    said, timer = [], QTimer(interval=5)

    def answer():
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, QFileDialog):
            entry = dialog.findChild(QLineEdit, "fileNameEdit")
            entry.setText(str(path))
            QTest.keyClick(entry, Qt.Key.Key_Return)
        elif isinstance(dialog, QMessageBox):
            said.append(dialog.text())
            dialog.accept()

    timer.timeout.connect(answer)
    timer.start()
    press(plot, keys)
    timer.stop()
    return said


def test_an_image_is_saved_only_under_a_png_or_svg_name(plot, tmp_path):
    assert save_as(plot, tmp_path / "sag") == []
    assert QImage(str(tmp_path / "sag.png")).size() == plot.viewport().size() * IMAGE_SCALE
    assert "must end in .png" in save_as(plot, tmp_path / "river.wla")[0]
    assert not (tmp_path / "river.wla").exists()


def test_an_svg_file_is_the_same_picture_in_vectors(plot, tmp_path):
    styles = ("line", "bars", "points")
    plot.draw(
        [Series("=A <b>&\x01", X, X / 4 + 4 - 2 * n, n, style) for n, style in enumerate(styles)][::-1],
        "x",
        "y",
    )
    assert save_as(plot, tmp_path / "sag.svg") == []
    root = ET.parse(tmp_path / "sag.svg").getroot()
    assert not root.findall(".//{*}image")
    assert any(text.text.startswith("=A <b>&") for text in root.findall(".//{*}text"))
    clips = {f"url(#{clip.get('id')})": clip[0].get("d") for clip in root.findall(".//{*}clipPath")}
    (title,) = (part for part in root.findall(".//*[@clip-path]") if "x" in (one.text for one in part.iter()))
    assert clips[title.get("clip-path")].startswith("M0,0 ")  # Qt's own viewer ignores clips
    image = QImage(plot.viewport().size() * IMAGE_SCALE, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        QSvgRenderer(str(tmp_path / "sag.svg")).render(painter)
    places = ((4.5, 4.5 / 4 + 4), (4.0, 2.0), (4.0, 1.0), (4.5, 2.2))
    colours = [image.pixelColor((at(plot, *place) * IMAGE_SCALE).toPoint()).name() for place in places]
    assert colours == [*LIGHT.series[:3], LIGHT.base]


def test_data_are_saved_as_csv_with_text_that_stays_text(plot, tmp_path):
    QLocale.setDefault(QLocale("de_DE"))
    assert save_as(plot, tmp_path / "sag", "Ctrl+Shift+E") == []
    lines = (tmp_path / "sag.csv").read_text(encoding="utf-8-sig").splitlines()
    assert (lines[0], lines[2], lines[-1]) == ("x (km);'=A <b>&</b>: y;Gap: y", "1;0,25;1", "10;2,5;")


def test_an_empty_plot_says_why_and_offers_nothing(plot):
    QApplication.clipboard().setText("before")
    plot.say("Nothing yet.")
    press(plot, "Ctrl+C", "Right")
    assert plot.accessibleDescription() == "Nothing yet."
    assert QApplication.clipboard().text() == "before"
    assert not any(action.isEnabled() for action in plot.popup.actions())


def test_a_very_long_curve_keeps_its_one_spike(plot):
    x, y = np.linspace(0, 10, 200_001), np.zeros(200_001)
    y[140_000] = 1
    plot.draw([Series("Pulse", x, y)], "x", "y")
    image, pixel = plot.image(), (at(plot, 7.0, 0.9) * IMAGE_SCALE).toPoint()
    assert LIGHT.series[0] in {image.pixelColor(pixel + QPoint(step, 0)).name() for step in range(-4, 5)}
