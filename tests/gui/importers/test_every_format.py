"""Every format in the table gets its menu items, dialogs, drop and commands."""

import ezdxf
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

import pipedesk
from pipedesk.cli.main import main
from pipedesk.files.formats import FORMATS, IMPORTERS, PROJECT, READABLE, WRITABLE
from pipedesk.gui.importers import import_menu


def write_drawing(path):
    drawing = ezdxf.new(units=ezdxf.units.M)
    drawing.modelspace().add_line((0, 0), (300, 400))
    drawing.saveas(path)


# Each writes a file with one pipe, 500 m long. A new format needs a line here.
SAMPLES = {
    "tables": lambda path: path.write_text("Id,From,To,Length (m),Diameter (mm)\nP1,A,B,500,100\n"),
    "dxf": write_drawing,
}


def each_of(formats):
    return pytest.mark.parametrize("file_format", formats, ids=lambda each: each.key)


def sample(file_format, folder):
    SAMPLES[file_format.key](path := folder / f"sample{file_format.suffixes[0]}")
    return path


def lengths(network):
    return [network.length(pipe) for pipe in network.links.values()]


def accept_preview(user):
    def respond(dialog):
        user.qtbot.waitUntil(dialog.go.isEnabled, timeout=15_000)
        assert "1 pipe to add" in dialog.outcome.toPlainText()
        dialog.go.click()

    user.on_dialog(respond)


def choose_from_menu(user, menu, key):
    actions = user.window.context.actions
    assert actions[key] in actions.menus[menu].actions()
    actions.trigger(key)


def test_no_two_formats_share_a_key_or_a_suffix():
    names = [name for each in FORMATS for name in (each.key, *each.all_suffixes)]
    assert len(names) == len(set(names))


@each_of(WRITABLE)
def test_a_format_is_saved_from_the_menu_and_by_the_command(user, monkeypatch, tmp_path, file_format):
    user.open("ring-main")
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "ring"), ""))
    if file_format is PROJECT:
        choose_from_menu(user, "menu.file", "file.save_as")
    else:
        monkeypatch.setattr("pipedesk.gui.project_files.open_and_save.warn", lambda *_: None)
        choose_from_menu(user, "menu.export", f"save_for.{file_format.key}")
    saved, converted = (tmp_path / f"{name}{file_format.suffixes[0]}" for name in ("ring", "again"))
    assert main(["convert", str(saved), str(converted)]) == 0
    assert len(pipedesk.load(converted).links) == 7


@each_of(READABLE)
def test_the_open_dialog_offers_a_format(user, monkeypatch, file_format):
    filters = []
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *args: (filters.append(args[3]), ""))
    choose_from_menu(user, "menu.file", "file.open")
    assert f"*{file_format.suffixes[0]}" in filters[0].split(";;")[0]


@each_of(IMPORTERS)
@pytest.mark.parametrize("has_own_preview", [True, False])
def test_a_format_is_imported_from_the_menu(user, monkeypatch, tmp_path, file_format, has_own_preview):
    name = str(sample(file_format, tmp_path))
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([name], ""))
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (name, ""))
    if not has_own_preview:
        monkeypatch.setattr(import_menu, "_PREVIEWS", {})
    accept_preview(user)
    choose_from_menu(user, "menu.import", f"import.{file_format.key}")
    assert lengths(user.network) == [500]


def test_the_plain_preview_passes_options_on_and_refuses_bad_ones(user, monkeypatch, tmp_path):
    tables = next(each for each in FORMATS if each.key == "tables")
    (path := tmp_path / "pipes.csv").write_text("Id;From;To;Length (m);Diameter (mm)\nP1;A;B;1.500;100\n")
    monkeypatch.setattr(import_menu, "_PREVIEWS", {})

    def respond(dialog):
        QTest.keyClicks(user.widget("Decimal", dialog), "com")
        assert dialog.outcome.toPlainText() == "“com” is not one of point, comma."
        QTest.keyClicks(user.widget("Decimal", dialog), "ma")
        user.qtbot.waitUntil(dialog.go.isEnabled, timeout=15_000)
        dialog.go.click()

    user.on_dialog(respond)
    user.window.importers.preview(tables, [path])
    assert lengths(user.network) == [1500]


@each_of(IMPORTERS)
def test_a_format_can_be_dropped_on_the_window(user, tmp_path, file_format):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(sample(file_format, tmp_path))])
    if not file_format.opens_when_dropped:
        accept_preview(user)
    how = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    user.window.dropEvent(QDropEvent(QPointF(300, 300), *how))
    user.qtbot.waitUntil(lambda: lengths(user.network) == [500], timeout=15_000)


@each_of(IMPORTERS)
def test_a_format_is_imported_by_both_commands(tmp_path, capsys, file_format):
    source, first, second = (
        str(sample(file_format, tmp_path)),
        tmp_path / "a.pipedesk",
        tmp_path / "b.pipedesk",
    )
    assert main(["import", source, "-o", str(first)]) == main(["convert", source, str(second)]) == 0
    assert lengths(pipedesk.load(first)) == lengths(pipedesk.load(second)) == [500]
    with pytest.raises(SystemExit):
        main(["import", "--help"])
    told = capsys.readouterr().out
    assert all(
        word in told for word in (*file_format.suffixes, *(x.flag for x in file_format.importer.options))
    )
