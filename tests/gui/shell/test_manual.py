"""The manual and the About box."""

import re

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextDocument
from PySide6.QtTest import QTest

from tests.support.screenshots import tutorial
from tests.support.window import LEFT
from wla_gui.shell import manual
from wla_gui.shell.about import About
from wla_model.version import __version__


def open_manual(user):
    user.press("F1")
    return user.window.findChild(manual.Manual)


def picture(dialog, name):
    return dialog.page.document().resource(QTextDocument.ResourceType.ImageResource.value, QUrl(name))


def test_help_has_the_first_steps_the_keys_and_the_version(user):
    dialog = open_manual(user)
    assert "Draw the river" in dialog.page.toPlainText()
    user.menu("Help > Keyboard shortcuts")
    assert "Save as\nCtrl+Shift+S" in dialog.page.toPlainText()
    user.menu("Help > About")
    about = user.window.findChild(About)
    assert __version__ in about.title.text()
    (numpy,) = about.list.findItems("numpy", Qt.MatchFlag.MatchExactly)
    about.list.scrollToItem(numpy)
    QTest.mouseClick(about.list.viewport(), LEFT, pos=about.list.visualItemRect(numpy).center())
    assert "BSD" in numpy.text(2)
    assert "Redistribution and use" in about.text.toPlainText()
    assert about.list.findItems("llvmlite", Qt.MatchFlag.MatchExactly)  # which only numba asks for


def test_the_tutorial_can_be_followed_to_its_report(user, tmp_path):
    pictures = [name for name, _ in tutorial(user, tmp_path)]
    assert pictures == re.findall(
        r"images/(.*)\.png", (manual.DOCS / "tutorial.md").read_text(encoding="utf-8")
    )
    (report,) = tmp_path.glob("*.pdf")
    assert "Margin of safety" in "".join(page.extract_text() for page in PdfReader(report).pages)


def test_every_link_and_picture_of_the_manual_works(user):
    dialog, pages = open_manual(user), manual.manual_pages()
    assert "Saving, backups and recovery" in pages
    for title in pages:
        dialog.show_page(title)
        shown = dialog.page.toHtml()
        for name in re.findall(r'<img src="([^"]+)"', shown):
            assert picture(dialog, name), f"{pages[title].name}: {name}"
        for link in re.findall(r'<a href="(?!https?:)([^"]+)"', shown):
            dialog.show_page(title)
            assert dialog.follow(QUrl(link)), f"{pages[title].name}: {link}"


@pytest.fixture
def two_pages(tmp_path, monkeypatch):
    monkeypatch.setattr(manual, "DOCS", tmp_path)
    (tmp_path / "tutorial.md").write_text("# Tutorial")
    (tmp_path / "a.md").write_text("# A\n\n[On to the other page](b.md#weirs-and-dams)\n\n![Wide](wide.png)")
    (tmp_path / "b.md").write_text("# B" + "\n\nText" * 200 + "\n\n## Weirs, and `dams`" + "\n\nText" * 200)
    QImage(3000, 300, QImage.Format.Format_RGB32).save(str(tmp_path / "wide.png"))


def test_a_picture_fits_and_a_click_goes_to_a_heading_of_another_page(user, two_pages):
    dialog = open_manual(user)
    page = dialog.page
    dialog.show_page("A")
    assert 400 < picture(dialog, "wide.png").width() < page.width()
    QTest.mouseClick(page.viewport(), LEFT, pos=page.cursorRect(page.document().find("On to")).center())
    assert dialog.contents.currentItem().text() == "B"
    assert 0 <= page.cursorRect(page.document().find("Weirs")).top() < 40
    assert not dialog.follow(QUrl("c.md"))
