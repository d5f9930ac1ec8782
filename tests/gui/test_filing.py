import pytest
from PySide6.QtWidgets import QFileDialog, QMessageBox

import pipedesk
from pipedesk.gui.filing import recent_files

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
    edited.window.filing.open(tmp_path / "bad.pipedesk")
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
