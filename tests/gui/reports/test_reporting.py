"""The export dialogs and the clipboard, as a user works them."""

import threading

import pytest
from msgspec.structs import replace
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtWidgets import QApplication, QFileDialog, QPushButton

import pipedesk
from pipedesk.gui.reports.drawing_dialog import DrawingDialog
from pipedesk.gui.reports.report_dialog import ReportDialog
from pipedesk.model.edits.change import Change
from pipedesk.model.edits.properties import set_setting
from pipedesk.model.settings.scenarios import Scenario
from pipedesk.report.writers import pdf
from tests.support.build import Solved
from tests.support.reports import column, pdf_pages, tables

PATIENCE = 30_000


@pytest.fixture
def opened(user, qtbot):
    """Opens a dialog on the ring main, and waits for its preview."""
    user.open("ring-main")

    def open_dialog(kind=ReportDialog):
        dialog = kind(user.window.context)
        dialog.show()
        qtbot.waitUntil(lambda: dialog.is_ready, timeout=PATIENCE)
        return dialog

    return open_dialog


def press(dialog, text):
    next(each for each in dialog.findChildren(QPushButton) if each.text() == text).click()


def export_to(dialog, path, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
    press(dialog, "Export…")


def previewed(dialog):
    return " ".join(text for page in dialog.preview.pages for _, _, text, _ in page.texts)


def test_the_shortcut_opens_the_dialog(user):
    user.open("ring-main")
    seen = user.on_dialog(lambda dialog: dialog.windowTitle())
    user.press("Ctrl+E")
    assert seen == ["Export Report"] and not user.window.context.document.history.modified


def test_choices_reach_the_preview_and_are_saved_as_one_undo_step(user, opened, qtbot, tmp_path):
    dialog = opened()
    assert "Bill of quantities" in previewed(dialog)
    user.widget("Bill of quantities", dialog).click()
    qtbot.keyClicks(user.widget("Client", dialog), "Water Board")
    press(dialog, "Letter")
    qtbot.waitUntil(lambda: dialog.is_ready, timeout=PATIENCE)
    assert "Water Board" in previewed(dialog) and "Bill of quantities" not in previewed(dialog)
    press(dialog, "Close")
    pipedesk.save(user.network, tmp_path / "p.pipedesk")
    saved = pipedesk.load(tmp_path / "p.pipedesk").settings.report
    assert (saved.client, saved.paper, "quantities" in saved.sections) == ("Water Board", "Letter", False)
    user.window.context.document.undo()
    assert user.network.settings.report.client == ""


def test_an_export_is_of_the_edit_that_was_just_made(user, opened, qtbot, tmp_path, monkeypatch):
    user.window.context.document.apply(Change.putting("", replace(user.network.links["AB"], diameter=0.3)))
    dialog = opened()
    press(dialog, "Excel")
    export_to(dialog, tmp_path / "r", monkeypatch)
    qtbot.waitUntil(dialog.isHidden, timeout=PATIENCE)
    heads = column(tables(tmp_path / "r.xlsx")["Node results"], "Head m")
    assert heads["B"] == pytest.approx(Solved(user.network).node("B"))


def test_a_report_is_of_the_scenario_on_show_and_its_choices_are_the_projects(user, opened, qtbot):
    document = user.window.context.document
    peak = Scenario(name="Peak", nodes={"B": {"demand": 0.0777}})
    document.apply_to_project(set_setting(document.project, "scenarios", (peak,), ""), "Peak")
    dialog = opened()
    assert "scenario Peak" in previewed(dialog) and "B Junction 77.70" in previewed(dialog)
    qtbot.keyClicks(user.widget("Revision", dialog), "C")
    press(dialog, "Close")
    assert (document.project.settings.report.revision, document.project.settings.scenarios) == ("C", (peak,))


def test_cancel_leaves_the_old_file(opened, qtbot, tmp_path, monkeypatch):
    (old := tmp_path / "r.pdf").write_bytes(b"old")
    dialog, cancelled, write = opened(), threading.Event(), pdf.write
    monkeypatch.setattr(pdf, "write", lambda *given: cancelled.wait(30) and write(*given))
    export_to(dialog, old, monkeypatch)
    assert dialog.progress.isVisible()
    press(dialog, "Cancel")
    cancelled.set()
    dialog.refresh()
    qtbot.waitUntil(lambda: dialog.is_ready, timeout=PATIENCE)
    assert old.read_bytes() == b"old" and dialog.isVisible()


def test_a_file_that_cannot_be_written_keeps_the_dialog_open(opened, qtbot, tmp_path, monkeypatch):
    dialog, warnings = opened(), []
    monkeypatch.setattr("pipedesk.gui.reports.export_dialog.warn", lambda _, text: warnings.append(text))
    export_to(dialog, tmp_path / "gone" / "r.csv", monkeypatch)
    qtbot.waitUntil(lambda: bool(warnings), timeout=PATIENCE)
    assert warnings[0].startswith("Cannot write r.csv: there is no folder") and dialog.export.isEnabled()


def test_printing_gives_the_chosen_pages(opened, tmp_path):
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    printer.setFromTo(2, 3)
    opened().print_on(printer)
    assert [page.rpartition("Page ")[2][:4] for page in pdf_pages(tmp_path / "printed.pdf")] == [
        "2 of",
        "3 of",
    ]


def test_export_drawing(user, opened, qtbot, tmp_path, monkeypatch):
    dialog = opened(DrawingDialog)
    qtbot.keyClicks(user.widget("Scale", dialog), "big")
    qtbot.waitUntil(lambda: "not a scale" in dialog.preview.message)
    assert not dialog.export.isEnabled()
    user.widget("Scale", dialog).clear()
    press(dialog, "A2")
    export_to(dialog, tmp_path / "d.pdf", monkeypatch)
    qtbot.waitUntil(dialog.isHidden, timeout=PATIENCE)
    assert (
        "Results, Gradient method" in pdf_pages(tmp_path / "d.pdf")[0]
        and user.network.settings.report.sheet == "A2"
    )


def test_the_canvas_and_a_plot_can_be_copied(user):
    user.open("ring-main")
    window, clipboard = user.window, QApplication.clipboard()
    user.press("Ctrl+Shift+D")
    assert clipboard.image().size() == window.context.canvas.size() and not clipboard.image().allGray()
    window.context.panels["convergence"].actions()[0].trigger()
    assert clipboard.image().size() == window.context.panels["convergence"].size()
    clipboard.clear()
