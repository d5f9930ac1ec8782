"""Imports from tables and drawings, through their dialogs."""

from functools import partial

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from pipedesk.model.defaults import new_project
from pipedesk.model.edits.properties import set_setting
from tests.support.build import SAMPLES
from tests.support.plans import EAST, NORTH, site_plan
from tests.support.user import LEFT, trigger


def settled(user, dialog):
    user.qtbot.waitUntil(lambda: not dialog.is_busy, timeout=30_000)
    return dialog.outcome.toPlainText()


@pytest.fixture
def importing(user, monkeypatch):
    """Runs a command on some files, and gives what `respond(dialog, settle)` returns."""

    def run(command, paths, respond):
        names = list(map(str, paths))
        monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *args: (names, ""))
        monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *args: (names[0], ""))

        def answer(dialog):
            settle = partial(settled, user, dialog)
            settle()
            return respond(dialog, settle)

        outcomes = user.on_dialog(answer)
        trigger(user.window, command)
        user.window.activateWindow()
        user.qtbot.waitUntil(user.window.isActiveWindow)
        (outcome,) = outcomes
        return outcome

    return run


def pick(dialog, row, column, text):
    box = dialog.preview.cellWidget(row, column)
    box.showPopup()
    box.view().setCurrentIndex(box.model().index(box.findText(text), 0))
    QTest.keyClick(box.view(), Qt.Key.Key_Return)


def test_two_tables_make_a_network_in_one_step(user, importing):
    def respond(dialog, settle):
        assert [dialog.preview.cellWidget(row, 5).currentText() for row in (0, 1)] == ["Demand", "L/s"]
        QTest.mouseClick(dialog.go, LEFT)

    importing("Nodes and Pipes", [SAMPLES / "tables" / f"{name}.csv" for name in ("nodes", "pipes")], respond)
    user.wait()
    assert user.live.result.to_dict()["links"]["P1"]["flow"] == [pytest.approx(0.00225)]
    assert user.banner.message.text() == "1 reservoir, 3 junctions and 4 pipes added."
    user.document.apply(set_setting(user.network, "title", "Survey", "Change Title"))
    user.press("Ctrl+Z")
    assert user.banner.isVisible()
    user.press("Ctrl+Z")
    assert user.network == new_project("SI")
    assert not user.banner.isVisible()


def test_columns_and_units_are_put_right_in_the_preview(user, importing, tmp_path):
    user.open("ring-main")
    before = user.network
    (path := tmp_path / "survey.csv").write_text("Point;GL\nB;1.000\n")

    def respond(dialog, settle):
        assert "no column is headed “Id”" in settle() and not dialog.go.isEnabled()
        user.choose("Rows are", "Junctions", dialog)
        pick(dialog, 0, 0, "Id")
        pick(dialog, 0, 1, "Elevation")
        assert "could be 1000 or 1" in settle()
        user.choose("Decimal mark", "Point: 1,234.5", dialog)
        pick(dialog, 1, 1, "ft")
        assert settle() == "1 junction to change."
        QTest.keyClick(dialog, Qt.Key.Key_Return)

    importing("Nodes and Pipes", [path], respond)
    assert user.network.nodes["B"].elevation == 0.3048
    user.press("Ctrl+Z")
    assert user.network == before


def test_another_encoding_is_offered_when_it_had_to_be_assumed(user, importing, tmp_path):
    (path := tmp_path / "nodes.csv").write_text("Id,X,Y\nŁódź,0,0\n", encoding="cp1250")

    def respond(dialog, settle):
        assert "not in Unicode" in settle()
        user.choose("Encoding", "Central European (Windows-1250)", dialog)
        settle()
        QTest.mouseClick(dialog.go, LEFT)

    importing("Nodes and Pipes", [path], respond)
    assert list(user.network.nodes) == ["Łódź"]


def test_a_catalogues_refusal_can_be_followed_in_its_preview(user, tmp_path, monkeypatch):
    (path := tmp_path / "iron.csv").write_text("Koko,Cost per m\n600,850\n800,1.200\n")
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *args: (str(path), ""))

    def respond(dialog):
        assert "beside Meaning" in settled(user, dialog)
        pick(dialog, 0, 0, "Inner diameter")
        assert "set the decimal mark" in settled(user, dialog)
        user.choose("Decimal mark", "Comma: 1.234,5", dialog)
        assert "2 sizes to add" in settled(user, dialog)
        QTest.mouseClick(dialog.go, LEFT)

    user.on_dialog(respond)
    user.window.importers.choose_catalogue()
    assert [(each.diameter, each.cost) for each in user.network.settings.catalogue] == [
        (0.6, 850),
        (0.8, 1200),
    ]


@pytest.mark.parametrize("command", ["Nodes and Pipes", "Pipes from DXF"])
def test_a_missing_file_is_told_and_nothing_changes(user, importing, tmp_path, command):
    told = importing(command, [tmp_path / "gone"], lambda dialog, settle: (settle(), dialog.go.isEnabled()))
    assert told == ("Cannot import gone: there is no such file.", False)
    assert user.document.history.undo_label is None


def test_a_drawings_layer_becomes_pipes_that_can_be_picked_at_survey_coordinates(user, importing, tmp_path):
    def respond(dialog, settle):
        assert "6 junctions and 4 pipes to add" in settle()
        dialog.layers.setCurrentRow(0)
        QTest.keyClick(dialog.layers, Qt.Key.Key_Space)  # the kerbs
        QTest.keyClicks(dialog.diameter, "-80")
        assert settle() == "Diameter must be greater than zero."
        dialog.diameter.clear()
        QTest.keyClicks(dialog.diameter, "80")
        assert "4 junctions and 3 pipes to add" in settle()
        QTest.mouseClick(dialog.go, LEFT)

    importing("Pipes from DXF", [site_plan(tmp_path)], respond)
    user.wait()
    user.click((EAST + 30, NORTH + 25))
    (branch,) = user.document.selected
    assert (branch.diameter, user.network.length(branch)) == (0.08, 50)
    user.document.apply(set_setting(user.network, "title", "Survey", "Change Title"))
    user.press("Ctrl+Z")
    assert user.banner.isVisible()
    user.press("Ctrl+Z")
    assert user.network == new_project("SI")
    assert not user.banner.isVisible()
