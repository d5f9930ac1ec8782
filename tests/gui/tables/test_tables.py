"""The element tables, worked with the mouse and the keys."""

import math
import random

import pytest
from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from pipedesk.bundled import examples
from pipedesk.files.outcomes import Opened
from pipedesk.gui.tables import model
from pipedesk.gui.tables.kinds import KINDS
from pipedesk.model.checks.validation import network_faults
from pipedesk.model.elements import Selection
from tests.support.build import example, junction, network, pipe, reservoir
from tests.support.user import LEFT, PLAIN, SHIFT, trigger

# A chain, so that each flow is the sum of the demands beyond it: 6, 5 and 3 L/s.
CHAIN = network(
    reservoir("R", 60),
    junction("J10", 0.001, 100, 0, elevation=10),
    junction("J2", 0.002, 100, 100, elevation=30),
    junction("J1", 0.003, 200.123456, 100, elevation=20),
    pipe("A", "R", "J10", diameter=0.1),
    pipe("B", "J10", "J2", diameter=0.15, length=None),
    pipe("C", "J2", "J1", diameter=0.05, length=100.0),
)


class Clerk:
    def __init__(self, user):
        self.user, self.panel = user, user.panels["tables"]
        self.grid, self.table = self.panel.grid, self.panel.table

    def load(self, net):
        self.user.document.replace(Opened(net))
        self.user.wait()

    def show(self, kind):
        self.user.choose("Kind of element", kind, self.panel)

    def place(self, label):
        return [column.label for column in self.table.rows.columns].index(label)

    def column(self, label):
        return [self.table.index(line, self.place(label)).data() for line in range(self.table.rowCount())]

    def index(self, key, label):
        return self.table.index(self.column("Id").index(key), self.place(label))

    def click(self, key, label, modifier=PLAIN):
        self.grid.scrollTo(index := self.index(key, label))
        self.grid.setFocus()
        QTest.mouseClick(self.grid.viewport(), LEFT, modifier, self.grid.visualRect(index).center())
        QApplication.processEvents()

    def keys(self, text):
        for letter in text:
            target = QApplication.activePopupWidget() or QApplication.focusWidget()
            QTest.keyClick(target, Qt.Key.Key_Return if letter == "\n" else letter)
            QApplication.processEvents()

    def type(self, key, label, text):
        self.click(key, label)
        self.keys(f"{text}\n")

    def paste(self, key, label, text):
        self.click(key, label)
        QApplication.clipboard().setText(text)
        self.user.press("Ctrl+V")

    def sort(self, label):
        header = self.grid.horizontalHeader()
        point = QPoint(header.sectionViewportPosition(self.place(label)) + 15, 10)
        QTest.mouseClick(header.viewport(), LEFT, PLAIN, point)

    def filter(self, text):
        self.user.type("Filter", text, self.panel)

    def undo_all_in_one(self):
        assert self.user.network != CHAIN
        self.user.press("Ctrl+Z")
        assert self.user.network == CHAIN
        assert self.user.document.history.undo_label is None


@pytest.fixture
def clerk(user):
    made = Clerk(user)
    made.load(CHAIN)
    user.press("Ctrl+T")
    return made


def test_inputs_and_results_stand_side_by_side_in_the_projects_units(clerk, user):
    clerk.show("Pipes")
    assert clerk.column("Length") == ["1000", "100.00", "100"]
    assert clerk.column("Flow") == ["6.000", "5.000", "3.000"]
    assert clerk.column("Velocity")[2] == f"{0.003 / (math.pi / 4 * 0.05**2):.2f}"
    trigger(user.window, "US Units")
    user.wait()
    assert clerk.column("Flow")[0] == "95.10"  # 15.85 gpm to each L/s
    assert clerk.column("Diameter")[0] == "3.93701"


def test_typing_takes_a_unit_and_moves_down(clerk, user):
    clerk.type("J10", "Demand", "7.2 m3/h")
    assert user.network.nodes["J10"].demand == pytest.approx(0.002)
    assert clerk.grid.currentIndex() == clerk.index("J2", "Demand")
    user.wait()
    assert clerk.column("Outflow")[0] == "2.000"
    clerk.undo_all_in_one()


def test_keys_that_are_shortcuts_elsewhere_type_here(clerk, user):
    clerk.type("J2", "Elevation", "-.5")
    clerk.type("J2", "Tag", "pjx")
    assert (user.network.nodes["J2"].elevation, user.network.nodes["J2"].tag) == (-0.5, "pjx")
    user.press("Ctrl+Z")
    clerk.undo_all_in_one()


def test_a_refused_value_stays_to_be_mended(clerk, user):
    clerk.show("Pipes")
    clerk.type("A", "Diameter", "-5")
    assert "Pipe A, Diameter: It must be greater than zero" in clerk.panel.message.text()
    assert QApplication.focusWidget().text() == "-5"
    user.press("Esc")
    assert user.network == CHAIN and not clerk.grid.is_editing


def test_new_results_do_not_wipe_what_is_being_typed(clerk, user):
    clerk.click("J2", "Elevation")
    clerk.keys("12")
    user.live.updated.emit()
    assert isinstance(QApplication.focusWidget(), QLineEdit)
    clerk.keys("3\n")
    assert user.network.nodes["J2"].elevation == 123
    clerk.undo_all_in_one()


def test_renaming_follows_the_pipes(clerk, user):
    clerk.type("J1", "Id", "End")
    assert user.network.links["C"].to_node == "End"
    assert user.document.selection == Selection(nodes=frozenset(["End"]))
    clerk.undo_all_in_one()


def test_words_and_catalogue_sizes_are_typed_in_any_case(clerk, user):
    clerk.show("Pipes")
    clerk.type("A", "Status", "closed")
    assert user.network.links["A"].status == "closed"
    assert clerk.grid.currentIndex() == clerk.index("B", "Status")
    clerk.undo_all_in_one()
    clerk.paste("A", "Material", "steel\t6 in schedule 40")
    assert user.network.links["A"].diameter == pytest.approx(6.065 * 0.0254, abs=1e-4)
    clerk.undo_all_in_one()


def test_sorting_counts_as_people_do_and_by_results(clerk):
    for order in ["J1", "J2", "J10"], ["J10", "J2", "J1"]:
        clerk.sort("Id")
        assert clerk.column("Id") == order
    clerk.sort("Pressure")
    assert clerk.column("Id") == ["J2", "J1", "J10"]


def test_an_edit_in_a_sorted_table_reaches_its_own_row_and_the_rows_stay(clerk, user):
    clerk.sort("Elevation")
    clerk.type("J1", "Elevation", "5")
    user.wait()
    assert user.network.nodes["J1"].elevation == 5
    assert clerk.column("Id") == ["J10", "J1", "J2"]
    clerk.undo_all_in_one()


def test_filters(clerk):
    clerk.show("Pipes")
    for query, ids in {
        "j10": "AB",
        "velocity > 1 m/s": "C",
        "diam <= 10 cm and flow > 4": "A",
        "diameter = 150": "B",
        "from != r": "BC",
        "speed > 1 or diameter is 150": "BC",
    }.items():
        clerk.filter(query)
        assert clerk.column("Id") == list(ids), query
    clerk.filter("depth > 2")
    assert clerk.panel.message.text() == "No column is called “depth”."


def test_a_filter_sees_a_result_with_the_sign_that_is_shown(clerk):
    clerk.show("Reservoirs")
    clerk.filter("outflow > 5")
    assert clerk.column("Outflow") == ["6.000"]


def test_selection_is_shared_both_ways(clerk, user):
    clerk.click("J10", "Demand")
    clerk.click("J2", "Demand", SHIFT)
    assert user.document.selection == Selection(nodes=frozenset(["J10", "J2"]))
    user.canvas.fit()
    user.click("C")
    assert clerk.panel.kind.currentText() == "Pipes"
    assert {index.row() for index in clerk.grid.selectedIndexes()} == {2}
    QTest.mouseClick(clerk.panel.only_selected, LEFT, PLAIN, QPoint(8, 10))
    assert clerk.column("Id") == ["C"]


def test_fill_down_passes_over_rows_that_are_filtered_out(clerk, user):
    clerk.filter("elevation < 25")
    clerk.click("J10", "Elevation")
    clerk.click("J1", "Demand", SHIFT)
    user.press("Ctrl+D")
    nodes = user.network.nodes
    assert (nodes["J1"].elevation, nodes["J1"].demand, nodes["J2"]) == (10, 0.001, CHAIN.nodes["J2"])
    clerk.undo_all_in_one()


def test_a_block_is_pasted_as_one_step(clerk, user):
    clerk.paste("J2", "Elevation", "1,5\t4\r\n10 ft\t5\r\n")
    values = [(node.elevation, node.demand) for node in list(user.network.nodes.values())[2:]]
    assert values == [(1.5, 0.004), (3.048, 0.005)]
    clerk.undo_all_in_one()


def test_one_value_is_pasted_into_every_selected_cell(clerk, user):
    clerk.click("J10", "Demand")
    clerk.click("J1", "Demand", SHIFT)
    QApplication.clipboard().setText("9\n")
    user.press("Ctrl+V")
    assert clerk.column("Demand") == ["9"] * 3
    clerk.undo_all_in_one()


def test_a_block_with_ids_goes_by_them(clerk, user):
    clerk.paste("J10", "Id", "J1\t1\nJ10\t2\n")
    assert clerk.column("Elevation") == ["2", "30", "1"]
    clerk.undo_all_in_one()


def test_a_bad_block_changes_nothing_and_says_why(clerk, user):
    for label, text, cause in [
        ("Elevation", "1\nhigh\n", "Junction J2, Elevation: “high” is not a number"),
        ("Elevation", "1\n\n3", "Junction J2, Elevation: It needs a number"),
        ("Elevation", "1\n2\n3\n4", "4 rows, and there is room for 3"),
        ("Elevation", "1,250\n2", "could be 1250 or 1.25"),
        ("Elevation", "1.250\n2,5", "could be 1250 or 1,250"),
        ("Id", "J7\t1", "no junction “J7”"),
        ("Head", "1\n2", "cannot be changed"),
    ]:
        clerk.paste("J10", label, text)
        assert cause in clerk.panel.message.text()
        assert user.network == CHAIN


def test_a_pipe_is_joined_only_to_a_node_that_exists(clerk, user):
    clerk.show("Pipes")
    clerk.paste("B", "To", "J7\t50")
    assert "Pipe B, To: There is no node “J7”" in clerk.panel.message.text()
    clerk.type("B", "To", "J1")
    assert user.network.links["B"].to_node == "J1"
    clerk.undo_all_in_one()


def test_copy_keeps_text_from_becoming_a_formula(clerk, user):
    clerk.type("J2", "Id", "=J2")
    clerk.click("=J2", "Id")
    clerk.click("J1", "Demand", SHIFT)
    user.press("Ctrl+Shift+C")
    assert QApplication.clipboard().text() == "Id\tElevation (m)\tDemand (L/s)\n'=J2\t30\t2\nJ1\t20\t3\n"


def test_the_clipboard_has_the_decimal_mark_of_the_users_country(clerk, user):
    usual = QLocale()
    QLocale.setDefault(QLocale("de_DE"))
    try:
        clerk.paste("J2", "Elevation", "1,125")
        user.press("Ctrl+C")
    finally:
        QLocale.setDefault(usual)
    assert (user.network.nodes["J2"].elevation, QApplication.clipboard().text()) == (1.125, "1,125\n")
    clerk.undo_all_in_one()


def test_a_value_goes_to_the_cursors_column_of_rows_picked_on_the_drawing(clerk, user):
    clerk.click("J2", "Demand")
    user.canvas.fit()
    user.click("J10")
    user.click("J1", modifier=SHIFT)
    clerk.grid.setFocus()
    QApplication.clipboard().setText("7")
    user.press("Ctrl+V")
    assert clerk.column("Demand") == ["7", "2", "7"]
    clerk.undo_all_in_one()


def test_every_table_pasted_back_on_itself_changes_nothing(clerk, user):
    for each in [each for each in examples() if not each.method][:4]:
        clerk.load(example(each.path.stem))
        for kind in KINDS:
            clerk.show(f"{kind.__name__}s")
            clerk.grid.setFocus()
            for keys in "Ctrl+A", "Ctrl+Shift+C", "Ctrl+V":
                user.press(keys)
            assert clerk.panel.message.text() == ""
            assert user.document.history.undo_label is None


def test_delete_clears_a_length_and_not_the_pipe(clerk, user):
    clerk.show("Pipes")
    clerk.click("A", "Length")
    user.press("Del")
    assert user.network.links["A"].length is None
    clerk.undo_all_in_one()


def test_results_follow_the_time_on_show(clerk, user):
    clerk.load(example("pumped-town"))
    clerk.show("Tanks")
    tank = user.network.nodes[clerk.column("Id")[0]]
    assert float(clerk.column("Level")[0]) == tank.level
    user.live.show_time(6 * 3600)
    later = user.live.result.to_dict()["nodes"][tank.id]["pressure_head"][user.live.row]
    assert clerk.column("Level")[0] == f"{later:.2f}" != f"{tank.level:.2f}"


def test_stale_results_look_so(clerk, user, qtbot, monkeypatch):
    faint = QColor(user.theme.colours.disabled)
    assert clerk.index("J1", "Head").data(Qt.ItemDataRole.ForegroundRole) != faint
    monkeypatch.setattr("pipedesk.gui.state.background_task.Task.start", lambda self, job: None)
    clerk.type("J1", "Demand", "4")
    qtbot.waitUntil(lambda: "out of date" in clerk.panel.count.text())
    assert clerk.index("J1", "Head").data(Qt.ItemDataRole.ForegroundRole) == faint


def test_a_hidden_table_does_no_work_and_catches_up(clerk, user, monkeypatch):
    clerk.type("J1", "Demand", "4")
    user.press("Ctrl+T")
    with monkeypatch.context() as patch:
        patch.setattr(model.ElementModel, "refresh", lambda self: pytest.fail("it worked while hidden"))
        user.press("Ctrl+Z")
        user.click("J2")
        user.wait()
    user.press("Ctrl+T")
    assert clerk.column("Demand") == ["1", "2", "3"]
    assert {index.row() for index in clerk.grid.selectedIndexes()} == {1}


def test_random_gestures_leave_a_valid_network_that_the_table_shows(clerk, user):
    clerk.load(start := example("pumped-town"))
    pick, grid, table = random.Random(5).choice, clerk.grid, clerk.table
    texts = ["0", "12.5", "-3", "1e99", "", "x", "6 in", "closed", "PE", *list(start.nodes)[:2]]

    def click():
        if table.rowCount():
            cell = clerk.column("Id")[pick(range(table.rowCount()))], pick(table.rows.columns).label
            clerk.click(*cell, pick([PLAIN, PLAIN, SHIFT]))

    def type_something():
        clerk.keys(f"{pick(texts)}\n")
        for _ in range(2):  # one for a list of choices, and one for the box
            if grid.is_editing:
                QTest.keyClick(
                    QApplication.activePopupWidget() or QApplication.focusWidget(), Qt.Key.Key_Escape
                )

    def paste():
        QApplication.clipboard().setText("".join(pick(texts) + pick("\t\n") for _ in range(pick([1, 2, 4]))))
        user.press("Ctrl+V")

    gestures = [click, click, click, type_something, type_something, paste]
    gestures += [
        lambda: user.press(pick(["Ctrl+D", "Ctrl+D", "Del", "Ctrl+C", "Ctrl+A", "Ctrl+Z", "Ctrl+Y", "Down"])),
        lambda: clerk.show(f"{pick(KINDS).__name__}s"),
        lambda: grid.horizontalHeader().sectionClicked.emit(pick(range(table.columnCount()))),
        lambda: pick(
            [clerk.panel.only_selected.toggle, lambda: clerk.filter(pick(["1", "head > 5", " "]))]
        )(),
    ]
    for _ in range(150):
        grid.setFocus()
        pick(gestures)()
        known = user.network.nodes if table.rows.of_nodes else user.network.links
        assert all(known[key] == table.element(line) for line, key in enumerate(clerk.column("Id")))
    assert user.network != start and not list(network_faults(user.network))
    while user.document.history.undo_label:
        user.document.undo()
    assert user.network == start
