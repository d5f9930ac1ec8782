"""The table paints its own cells. Qt's plain table, on the same model, says how they should look."""

import numpy as np
import pytest
from msgspec.structs import replace
from PySide6.QtCore import QItemSelectionModel
from PySide6.QtGui import QColor, QImage
from PySide6.QtWidgets import QApplication, QTableView

from pipedesk.files.outcomes import Opened
from pipedesk.gui.tables.columns import NumberColumn
from pipedesk.gui.tables.kinds import KINDS
from pipedesk.gui.tables.model import Look
from pipedesk.gui.tables.rows import Rows
from pipedesk.model.edits import add_move_delete
from pipedesk.model.edits.change import Change
from pipedesk.model.elements import Selection
from tests.support.build import example
from tests.support.odd_projects import odd_project


@pytest.fixture
def grid(user):
    user.document.replace(Opened(example("ring-main")))
    links = user.network.links
    assumed = replace(links["AB"], assumed=("diameter",), material="A name too long for its column " * 3)
    user.document.apply(Change.putting("Change", assumed, replace(links["BC"], length=None, tag="<b>&x")))
    user.document.select(Selection.of(links["CD"]))
    user.press("Ctrl+T")
    user.wait()
    return user.panels["tables"].grid


def pixels(widget):
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    return np.frombuffer(image.constBits(), np.uint32).reshape(image.height(), -1).copy()


def as_qt_paints_it(grid):
    plain = QTableView(grid.parentWidget())
    plain.setModel(grid.table)
    plain.setWordWrap(False)
    plain.setHorizontalScrollMode(grid.horizontalScrollMode())
    plain.verticalHeader().hide()
    plain.verticalHeader().setDefaultSectionSize(grid.rowHeight(0))
    for place in range(grid.table.columnCount()):
        plain.setColumnWidth(place, grid.columnWidth(place))
    plain.selectionModel().select(grid.selectionModel().selection(), QItemSelectionModel.SelectionFlag.Select)
    plain.setGeometry(grid.geometry())
    plain.show()
    QApplication.processEvents()
    plain.horizontalScrollBar().setValue(grid.horizontalScrollBar().value())
    picture = pixels(plain.viewport())
    plain.hide()
    return picture


@pytest.mark.parametrize("mode", ["Light", "Dark"])
def test_cells_look_as_qt_would_paint_them(user, grid, mode):
    user.theme.set_mode(mode)
    grid.setColumnWidth(3, 34)  # too narrow for its numbers
    user.wait()
    for scrolled in 0, 333, 9999:
        grid.horizontalScrollBar().setValue(scrolled)
        assert np.array_equal(pixels(grid.viewport()), as_qt_paints_it(grid))


def test_a_row_that_goes_and_comes_back_leaves_the_cursor_and_the_selection_on_their_element(user, grid):
    def state():
        lines = {index.row() for index in grid.selectedIndexes()} | {grid.currentIndex().row()}
        return grid.table.rowCount(), {grid.table.element(line).id for line in lines}

    selection = user.document.selection
    user.document.apply(add_move_delete.delete(user.network, Selection.of(user.network.links["AB"])))
    user.qtbot.waitUntil(lambda: state() == (6, {"CD"}))
    user.document.undo()
    user.qtbot.waitUntil(lambda: state() == (7, {"CD"}))
    assert user.document.selection == selection


@pytest.mark.parametrize("seed", range(20))
def test_a_whole_column_has_the_values_of_its_cells(seed):
    net = odd_project(seed)
    for rows in (Rows(kind, net) for kind in KINDS):
        for column in (each for each in rows.columns if isinstance(each, NumberColumn)):
            cells = [column.value(each, net) for each in rows.elements]
            assert rows.values(column) == pytest.approx(cells, rel=1e-12, nan_ok=True)


def test_a_selected_cell_keeps_the_ink_that_warns_of_it(user, grid):
    user.document.select(Selection.of(user.network.links["AB"]))
    user.wait()
    grid.selectAll()
    QApplication.processEvents()
    grid.table.look = lambda *_: Look("███", user.theme.colours.warning, None, False, False)
    assert QColor(user.theme.colours.warning).rgb() in pixels(grid.viewport())
