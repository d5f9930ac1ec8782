import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QDesktopServices, QImage, QTextTable

from pipedesk.bundled import MANUAL
from pipedesk.gui.help.manual_pages import read_pages
from pipedesk.gui.help.manual_window import Manual
from tests.support.user import trigger

FILLER = "Water runs downhill.\n\n" * 80
PAGES = {
    "README.md": "# Manual\n\n[Valves](valves.md#the-prvs-setting), [Pumps](pumps.md), "
    "[Licence](../LICENSE) and [EPANET](https://example.org/epanet).",
    "pumps.md": "# Pumps\n\n![A curve](pictures/curve.png)\n\n| Flow | Head |\n|---|---|\n| 0 | 40 |\n\n"
    "A pump has no\nsetting in °C.",
    "valves.md": f"# Valves\n\n{FILLER}## The `PRV`’s setting\n\n{FILLER}## Notes\n\n## Notes\n",
    "extra.md": "# Not linked",
}


@pytest.fixture
def manual(user, tmp_path):
    folder = tmp_path / "my döcs #1"
    (folder / "pictures").mkdir(parents=True)
    for name, text in PAGES.items():
        (folder / name).write_text(text, encoding="utf-8")
    picture = QImage(2000, 500, QImage.Format.Format_RGB32)
    picture.fill(Qt.GlobalColor.red)
    picture.save(str(folder / "pictures" / "curve.png"))
    manual = Manual(user.window.context, folder)
    manual.show()
    return manual


def click_link(qtbot, view, text):
    cursor = view.document().find(text)
    cursor.setPosition(cursor.selectionStart() + 2)
    qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=view.cursorRect(cursor).center())


def rows(manual):
    return [manual.contents.item(row).text() for row in range(manual.contents.count())]


def red_width(view):
    image = view.viewport().grab().toImage()
    return sum(image.pixelColor(x, 120) == Qt.GlobalColor.red for x in range(image.width()))


def test_the_help_menu_opens_one_manual_at_its_first_page(user):
    for _ in range(2):
        trigger(user.window, "Manual")
    (manual,) = user.window.findChildren(Manual)
    assert manual.isVisible()
    assert manual.view.page.path == MANUAL.resolve() / "README.md"


def test_pages_are_listed_in_the_first_pages_order(manual):
    assert rows(manual) == ["Manual", "Valves", "Pumps", "Not linked"]


def test_headings_have_githubs_anchors(manual):
    anchors = [section.anchor for section in manual.pages[1].sections]
    assert anchors == ["valves", "the-prvs-setting", "notes", "notes-1"]


def test_a_link_goes_to_its_heading_and_back_returns(manual, qtbot):
    view = manual.view
    click_link(qtbot, view, "Valves")
    assert 0 <= view.cursorRect(view.document().find("PRV")).top() < 60
    assert manual.contents.currentItem().text() == "Valves"
    manual.back.click()
    assert (view.page.title, manual.contents.currentRow(), manual.forward.isEnabled()) == ("Manual", 0, True)


def test_a_table_is_a_table_and_a_picture_fits_the_width(manual, qtbot):
    view = manual.view
    click_link(qtbot, view, "Pumps")
    (table,) = (each for each in view.document().rootFrame().childFrames() if isinstance(each, QTextTable))
    assert table.cellAt(1, 1).firstCursorPosition().block().text() == "40"
    for width in 1000, 700:
        manual.resize(width, 600)
        qtbot.waitUntil(lambda: red_width(view) == view.viewport().width() - 48)
        assert view.horizontalScrollBar().maximum() == 0


def test_a_web_link_goes_to_the_browser(manual, qtbot, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.toString()))
    click_link(qtbot, manual.view, "EPANET")
    assert (opened, manual.view.page.title) == (["https://example.org/epanet"], "Manual")


def test_a_link_out_of_the_manual_says_so(manual, qtbot):
    click_link(qtbot, manual.view, "Licence")
    assert "LICENSE is not part of the manual" in manual.view.toPlainText()


def test_search_puts_headings_first_and_marks_the_words(manual, qtbot):
    qtbot.keyClicks(manual.words, "SETTING\r")
    assert rows(manual) == ["Valves: The PRV’s setting", "Pumps"]
    assert [mark.cursor.selectedText() for mark in manual.view.extraSelections()] == ["setting"]
    qtbot.keyClicks(manual.words, " turbine")
    assert rows(manual) == []


def test_a_change_of_theme_keeps_the_place(manual, user, qtbot):
    click_link(qtbot, manual.view, "Valves")
    manual.view.verticalScrollBar().setValue(300)
    user.theme.set_mode("Dark")
    assert (manual.view.page.title, manual.view.verticalScrollBar().value()) == ("Valves", 300)
    assert manual.view.viewport().grab().toImage().pixelColor(2, 2).lightness() < 60


def test_every_link_and_picture_of_the_real_manual_is_there():
    pages = read_pages(MANUAL)
    anchors = {page.path: {"", *(section.anchor for section in page.sections)} for page in pages}
    broken = [
        f"{page.path.name}: {file.name}#{anchor}"
        for page in pages
        for file, anchor in page.references()
        if not file.exists() or anchor not in anchors.get(file, {anchor})
    ]
    assert broken == []
