"""A problem given by resistances, from the student's own starting flows to the file that is handed in."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog

from pipedesk.files.outcomes import Opened
from tests.hydraulics.test_given_losses import two_loops


@pytest.fixture
def sheet(user):
    user.document.replace(Opened(two_loops()))
    user.choose("Method", "Hardy Cross", user.window)
    user.press("W")
    user.wait()
    user.push("Starting flows", user.panels["worksheet"])
    return user.panels["worksheet"]


def test_an_imbalance_shows_as_it_is_typed_and_a_flip_mends_it(user, sheet, qtbot):
    user.push("Flip BC", sheet)
    for key, flow in {"AB": "40", "BC": "20", "AC": "20", "AD": "40", "DC": "10"}.items():
        user.type(f"Starting flow in {key}", flow, sheet)
    user.wait()
    assert user.network.links["BC"].initial_flow == pytest.approx(-0.02)
    assert "40 L/s too much arrives" in sheet.starting.balance.toPlainText()

    arrows = sheet.starting.arrows
    place, _ = arrows.place_of(next(each for each in arrows.arrows if each.link == "BC"))
    qtbot.mouseClick(user.canvas, Qt.MouseButton.LeftButton, pos=place.toPoint())
    user.wait()
    assert sheet.starting.directions["BC"].text() == "B → C"
    assert "balance at every junction" in sheet.starting.balance.toPlainText()

    user.push("Forward", sheet)
    assert (
        not arrows.arrows and "Iteration 1 of" in sheet.place.text() and "40.00" in sheet.view.toPlainText()
    )


def test_a_bad_flow_is_refused_in_place(user, sheet):
    user.type("Starting flow in AB", "lots", sheet)
    assert "not a number" in sheet.starting.entries["AB"].refusal
    assert user.network.links["AB"].initial_flow is None


@pytest.mark.parametrize(
    ("panel", "button", "words"),
    [
        ("worksheet", "Export…", "Iteration 1. Loop 1"),
        ("compare_methods", "Export comparison", "Largest error"),
    ],
)
def test_each_panel_exports_its_own_working(user, sheet, panel, button, words, tmp_path, monkeypatch):
    path, sections = tmp_path / "working.csv", user.network.settings.report.sections
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
    user.panels.show(panel)

    def export(dialog):
        dialog.export.click()
        user.qtbot.waitUntil(lambda: not dialog.isVisible(), timeout=30_000)

    user.on_dialog(export)
    user.push(button, user.panels[panel])
    assert words in path.read_text("utf-8-sig")
    assert user.network.settings.report.sections == sections
