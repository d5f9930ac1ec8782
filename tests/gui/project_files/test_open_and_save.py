import pytest
from PySide6.QtWidgets import QFileDialog, QMessageBox

import pipedesk
from pipedesk.gui.state.recent_files import recent_files
from tests.support.build import SAMPLES

Button = QMessageBox.StandardButton


@pytest.fixture
def edited(user):
    user.open("ring-main")
    user.click("AB")
    user.type("Diameter", "300")
    return user


def test_an_example_is_saved_under_a_new_name_and_remembered(edited, tmp_path, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "mine"), ""))
    edited.press("Ctrl+S")
    assert pipedesk.load(tmp_path / "mine.pipedesk").links["AB"].diameter == 0.3
    assert (recent_files(), edited.window.isWindowModified()) == ([tmp_path / "mine.pipedesk"], False)


@pytest.mark.parametrize(("answer", "links_left"), [(Button.Cancel, 7), (Button.Discard, 0)])
def test_unsaved_work_is_asked_about(edited, answer, links_left):
    edited.on_dialog(lambda box: box.button(answer).click())
    edited.press("Ctrl+N")
    assert len(edited.network.links) == links_left


def test_a_broken_file_gets_a_dialog_and_leaves_the_work_alone(edited, tmp_path):
    (tmp_path / "bad.pipedesk").write_text(
        '{"pipedesk": 1, "nodes": [{"id": "<b>J</b>", "type": "junction"}]}'
    )
    before, told = edited.network, edited.on_dialog(lambda box: box.text())
    edited.window.files.open(tmp_path / "bad.pipedesk")
    assert told == ['Cannot open bad.pipedesk: junction <b>J</b>: "x" is missing.']
    assert (edited.network, edited.window.isWindowModified()) == (before, True)


def test_a_failed_save_says_so_and_stays_unsaved(edited, tmp_path, monkeypatch):
    monkeypatch.setattr(
        QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "gone" / "a.pipedesk"), "")
    )
    told = edited.on_dialog(lambda box: box.text())
    edited.press("Ctrl+S")
    assert "there is no folder" in told[0]
    assert edited.window.isWindowModified()


def test_a_file_is_reopened_in_another_encoding_after_a_preview(user):
    def choose(dialog):
        before = dialog.preview.toPlainText()
        dialog.choice.activated.emit(dialog.choice.findText("Western European (Windows-1252)"))
        dialog.accept()
        return before, dialog.preview.toPlainText()

    user.window.files.open(SAMPLES / "faults" / "code-page-1251.inp")
    assert "Бак" in user.network.nodes
    assert "read as Cyrillic" in user.banner.message.text()
    previews = user.on_dialog(choose)
    user.banner.offer_button.click()
    assert ("Бак 10 0" in previews[0][0], "Áàê 10 0" in previews[0][1]) == (True, True)
    assert ("Áàê" in user.network.nodes, user.network.settings.epanet.encoding) == (True, "cp1252")
    user.open("ring-main")
    assert user.banner.offer_button.isHidden()


@pytest.mark.parametrize(("answer", "nodes"), [(Button.Yes, {"J", "Old well"}), (Button.No, set())])
def test_an_id_with_a_space_is_mended_if_that_is_wanted(user, answer, nodes, tmp_path):
    (tmp_path / "a.inp").write_text(
        "[JUNCTIONS]\nJ 0\n[RESERVOIRS]\nOld well 9\n[PIPES]\nP Old well J 9 9 99"
    )
    user.on_dialog(lambda box: box.button(answer).click())
    user.window.files.open(tmp_path / "a.inp")
    assert set(user.network.nodes) == nodes
