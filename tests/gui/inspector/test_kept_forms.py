"""A form that is used again must be just what a new one would be."""

import random
from contextlib import suppress

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLabel, QLineEdit, QWidget

from pipedesk.catalogue.fittings import standard_fittings
from pipedesk.files.outcomes import Opened
from pipedesk.gui.widgets.basic import Choice
from pipedesk.gui.widgets.entry import ScrubLabel
from pipedesk.model.edits import properties
from pipedesk.model.elements import LINK_TYPES, NODE_TYPES, Demand, Junction, Pipe, Selection
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from tests.support.build import example
from tests.support.odd_projects import odd_project
from tests.support.random_edits import random_edit
from tests.support.user import LEFT, PLAIN


def shown(form):
    return [each for each in form.findChildren(QWidget) if each.isVisibleTo(form) and not each.isWindow()]


def described(form):
    def description(widget):
        told = [type(widget), widget.accessibleName(), widget.accessibleDescription(), widget.toolTip()]
        told += [widget.property("role") or "", widget.isEnabled(), widget.font().italic()]
        if isinstance(widget, QLabel | QLineEdit | QAbstractButton):
            told.append(widget.text())
        if isinstance(widget, QLineEdit):
            told.append(widget.placeholderText())
        if isinstance(widget, QAbstractButton):
            told.append(widget.checkState() if hasattr(widget, "checkState") else widget.isChecked())
        if isinstance(widget, QComboBox):
            told += [widget.currentIndex(), *map(widget.itemText, range(widget.count()))]
        return told

    form.ensurePolished()
    return list(map(description, shown(form)))


def assert_as_new(panel):
    new = panel._new_form()
    new.refresh()
    assert described(panel.form) == described(new)
    new.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def varied(seed):
    """An odd project, or a town in which a few elements have what the others lack."""
    if seed % 2:
        return odd_project(seed)
    net, rng = example("pumped-town"), random.Random(seed)
    nodes, links = dict(net.nodes), dict(net.links)
    elbow, tee, *_ = standard_fittings().values()
    more = Demand(demand=0.001)
    extras = {
        Junction: [
            *({"more_demands": (more,) * count} for count in (1, 2)),
            *({"category": "Flats"}, {"emitter": 0.001}, {"tag": "East"}, {"comment": "Low"}),
        ],
        Pipe: [
            *({"fittings": some} for some in ((elbow,), (tee, elbow), (replace(elbow, minor_loss=7.0),))),
            *({"material": "Copper", "size": "22 mm EN 1057"}, {"material": "Bamboo", "size": ""}),
            *({"assumed": ("diameter",)}, {"tag": "Old"}),
        ],
    }
    for table in nodes, links:
        for key, element in table.items():
            if type(element) in extras and rng.random() < 0.6:
                table[key] = replace(element, **rng.choice(extras[type(element)]))
    return Network(nodes, links, net.settings)


def select_some(rng, user, inspector):
    elements = [*user.network.nodes.values(), *user.network.links.values()]
    if elements and rng.random() < 0.5:  # the rarer kinds get their turn too
        kind = rng.choice(list(dict.fromkeys(map(type, elements))))
        elements = [each for each in elements if type(each) is kind]
    chosen = rng.sample(elements, min(rng.choice([0, 1, 1, 1, 1, 2, 3]), len(elements)))
    selection = Selection(
        frozenset(each.id for each in chosen if isinstance(each, NODE_TYPES)),
        frozenset(each.id for each in chosen if isinstance(each, LINK_TYPES)),
    )
    if selection != user.document.selection:
        for entry in rng.sample(inspector.form.entries, min(2, len(inspector.form.entries))):
            QTest.keyClicks(entry, "?")
            if entry.toolTip() and rng.random() < 0.5:  # a number, so it is refused
                entry.apply()
    before = user.network
    user.document.select(selection)
    assert user.network is before


def use_a_row(rng, form):
    """Type, choose or press, wherever that opens no dialog."""
    dialogs = "Formula", "Liquid", "Edit"
    kinds = QLineEdit | Choice | QAbstractButton
    widgets = [x for x in shown(form) if isinstance(x, kinds) and x.accessibleName() not in dialogs]
    widget = rng.choice(widgets) if widgets else None
    if isinstance(widget, QLineEdit):
        widget.selectAll()
        QTest.keyClicks(widget, rng.choice(["0", "1", "2", "40", " "]))
        widget.apply()
    elif isinstance(widget, Choice):
        widget.activated.emit(
            rng.choice([i for i in range(widget.count()) if widget.itemText(i) != "New…"] or [0])
        )
    elif widget:
        widget.click()
    form.forget_attempts()


def change_a_setting(rng, document):
    path, values = rng.choice(
        [
            ("units", ["SI", "US"]),
            ("times.duration", [0, 3600]),
            ("options.pressure_driven", [False, True]),
            ("options.emitter_exponent", [0.5, 1.0]),
            ("fluid.density", [800.0, 1000.0]),
        ]
    )
    document.apply(properties.set_setting(document.network, path, rng.choice(values), "Change"))


def changed(old, new):
    return {key for key in old if old[key] != new.get(key)}


@pytest.mark.parametrize("seed", range(4))
def test_a_kept_form_is_as_a_new_one_through_random_selections_and_edits(user, seed):
    rng, document = random.Random(seed), user.document
    inspector, presets = user.window.side.inspector, user.window.side.presets
    document.replace(Opened(varied(seed)))
    user.wait()

    def edit_the_selection():
        before, chosen = user.network, document.selection
        use_a_row(rng, inspector.form)
        if chosen and document.selection == chosen:  # the project's rows, and a new id, reach further
            assert changed(before.nodes, user.network.nodes) <= chosen.nodes
            assert chosen.nodes or changed(before.links, user.network.links) <= chosen.links

    steps = [
        *[lambda: select_some(rng, user, inspector)] * 6,
        *[edit_the_selection] * 4,
        lambda: document.apply(random_edit(rng, user.network)),
        lambda: change_a_setting(rng, document),
        lambda: presets.show_kinds(
            rng.choice([(), (Pipe, Junction), (rng.choice(NODE_TYPES + LINK_TYPES),)])
        ),
        lambda: use_a_row(rng, presets.form),
        document.undo,
    ]
    for _ in range(70):
        with suppress(BadValue):
            rng.choice(steps)()
        user.catch_up()
        assert_as_new(inspector)
        assert_as_new(presets)


def test_a_like_element_takes_over_the_form_and_the_edits(user):
    user.open("ring-main")
    user.click("AB")
    entry = user.type("Diameter", "wide")
    user.click("B", "CD")
    assert user.widget("Diameter") is entry
    assert (entry.text(), entry.refusal) == ("100", "")
    user.type("Diameter", "120")
    assert [user.network.links[key].diameter for key in ("AB", "CD")] == [0.25, 0.12]


def name_of_field(user, text):
    user.catch_up()
    return next(x for x in user.window.side.inspector.form.findChildren(ScrubLabel) if x.text() == text)


def test_a_drag_of_a_fields_name_does_not_carry_over_to_the_next_element(user):
    user.open("ring-main")
    user.click("AB")
    handle, links = name_of_field(user, "Diameter"), user.network.links
    QTest.mousePress(handle, LEFT, PLAIN, QPoint(5, 5))
    user.document.select(Selection.of(links["CD"]))
    QTest.mouseMove(handle, QPoint(35, 5))
    QTest.mouseRelease(handle, LEFT, PLAIN, QPoint(35, 5))
    assert user.network.links == links


def test_an_open_list_does_not_carry_over_to_the_next_element(user):
    user.open("ring-main")
    user.click("AB")
    user.widget("Material").showPopup()
    user.document.select(Selection.of(user.network.links["CD"]))
    user.qtbot.waitUntil(lambda: QApplication.activePopupWidget() is None)


def test_a_row_that_is_dragged_to_nothing_stays_until_the_drag_ends(user):
    user.open("ring-main")
    user.click("AB")
    elbow = next(iter(standard_fittings().values()))
    user.document.apply(properties.count_fitting([user.network.links["AB"]], elbow, 1))
    handle = name_of_field(user, elbow.name)
    QTest.mousePress(handle, LEFT, PLAIN, QPoint(9, 5))
    QTest.mouseMove(handle, QPoint(6, 5))
    assert (user.network.links["AB"].fittings, handle.isVisible()) == ((), True)
    QTest.mouseRelease(handle, LEFT, PLAIN, QPoint(6, 5))
    user.catch_up()
    assert not handle.isVisible()


def test_a_refresh_that_changes_nothing_lays_out_and_paints_nothing(user):
    user.open("ring-main")
    user.click("AB")
    user.wait()
    inspector, seen = user.window.side.inspector, []

    class Watcher(QObject):
        def eventFilter(self, watched, event):
            if event.type() in (QEvent.Type.Paint, QEvent.Type.LayoutRequest):
                seen.append(watched)
            return False

    QTest.qWait(50)
    watcher = Watcher()
    for widget in inspector.findChildren(QWidget):
        widget.installEventFilter(watcher)
    inspector._refresh()
    QTest.qWait(20)
    assert not seen


def test_esc_takes_back_a_drag_of_a_fields_name(user):
    user.open("ring-main")
    user.click("AB")
    handle, links = name_of_field(user, "Diameter"), user.network.links
    QTest.mousePress(handle, LEFT, PLAIN, QPoint(5, 5))
    QTest.mouseMove(handle, QPoint(35, 5))
    assert user.network.links != links
    QTest.keyClick(QWidget.keyboardGrabber(), Qt.Key.Key_Escape)
    user.catch_up()
    QTest.mouseMove(handle, QPoint(45, 5))
    QTest.mouseRelease(handle, LEFT, PLAIN, QPoint(45, 5))
    user.catch_up()
    assert user.network.links == links
    assert user.document.selection.links == {"AB"}
    assert QWidget.keyboardGrabber() is None


def test_undo_in_a_drag_takes_back_the_drag_alone(user):
    user.open("ring-main")
    user.click("AB")
    user.type("Diameter", "333")
    before = user.network
    user.hold_and_move("C", (before.nodes["C"].x + 80, before.nodes["C"].y + 80))
    assert user.network is not before
    user.press("Ctrl+Z")
    assert user.network is before


@pytest.mark.parametrize("start", ["100", "200", "48", "1000"])
def test_the_down_key_undoes_the_up_key(user, start):
    user.open("ring-main")
    user.click("AB")
    entry = user.type("Diameter", start)
    for key in 4 * [Qt.Key.Key_Up] + 8 * [Qt.Key.Key_Down] + 4 * [Qt.Key.Key_Up]:
        QTest.keyClick(entry, key)
    assert user.network.links["AB"].diameter == pytest.approx(float(start) / 1000)


def test_a_typed_bore_leaves_a_catalogue_pipes_fields_where_they_were(user):
    user.open("pumped-town")
    user.click("B-F")
    QTest.qWait(20)
    before = user.widget("Diameter").y()
    user.type("Diameter", "80")
    user.wait()
    assert user.widget("Diameter").y() == before
    assert user.widget("Size").placeholderText() == "none"
