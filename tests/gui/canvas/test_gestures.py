"""Each gesture on the canvas, made with the mouse and the keys, and then undone."""

import math

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QNativeGestureEvent, QPointingDevice, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pipedesk.model.elements import Junction, Outlet, Pump, Reservoir, Selection, Tank, Turbine, Valve
from tests.support.canvas import (
    ALT,
    CTRL,
    NO_BUTTON,
    drag_holding,
    from_the_menu,
    hover,
    start_on,
    street,
    undoable,
    write,
)
from tests.support.user import LEFT, PLAIN, SHIFT


@pytest.fixture(autouse=True)
def on_the_street(user):
    start_on(user)


def newest(elements):
    return list(elements.values())[-1]


def ends(user, key):
    return user.network.links[key].from_node, user.network.links[key].to_node


def test_each_kind_of_node_is_placed(user):
    for x, (key, kind) in enumerate(zip("RTJO", (Reservoir, Tank, Junction, Outlet), strict=True)):
        user.press(key)
        with undoable(user):
            user.click((50 * x, -90))
        assert (type(newest(user.network.nodes)), newest(user.network.nodes).point) == (kind, (50 * x, -90))


def test_a_node_or_a_device_put_on_a_pipe_splits_it(user):
    user.press("J")
    with undoable(user):
        user.click((-103, 60))
    assert user.network.length(user.network.links["AD"]) == 60
    for key, kind, where in ("U", Pump, "RA"), ("L", Valve, "AB"), ("B", Turbine, "BC"):
        user.press(key)
        with undoable(user):
            user.click(where)
        device = newest(user.network.links)
        assert (type(device), device.from_node) == (kind, ends(user, where)[1])


def test_pipes_snap_to_nodes_pipes_angles_and_the_grid(user):
    user.press("P")

    def end_of_a_pipe_to(where, modifier=PLAIN):
        user.click("D")
        with undoable(user):
            user.click(where, modifier=modifier)
        point = user.network.route(newest(user.network.links))[-1]
        user.press("Ctrl+Z")
        return point

    assert end_of_a_pipe_to((105, 5)) == (100, 0)
    assert end_of_a_pipe_to((20, 4)) == pytest.approx((20, 0))
    assert end_of_a_pipe_to((105, 5), ALT) == (105, 5)
    assert end_of_a_pipe_to((60, 152)) == (60, 150)
    assert end_of_a_pipe_to((60, 170)) == (60, 170)
    assert end_of_a_pipe_to((60, 170), SHIFT) == (60, 150)
    user.press("G")
    assert end_of_a_pipe_to((61, 88)) == (50, 100)


def test_a_length_is_typed_while_drawing(user):
    user.press("P")
    user.click("D")
    hover(user, (-70, 190))
    with undoable(user):
        write(user, "100 ft")  # f and t are also the keys of commands
    assert newest(user.network.nodes).point == pytest.approx((-100 + 30.48 * 0.6, 150 + 30.48 * 0.8))

    user.click("C")
    for text in "80.5<90", "200 < 180", "80,5@-90":
        write(user, text)
    assert newest(user.network.links).to_node == "B"  # the loop closes
    assert user.network.length(newest(user.network.links)) == pytest.approx(80.5)

    write(user, "198<180")  # two pixels short of A
    assert (newest(user.network.links).to_node, newest(user.network.links).length) == ("A", 198)

    hover(user, "D")
    write(user, "400")
    assert (newest(user.network.links).to_node, newest(user.network.links).length) == ("D", 400)

    before = user.network
    write(user, "5 kg")
    assert user.network is before
    assert "not a unit" in user.canvas.notice


def test_a_pipe_is_drawn_with_bends_and_like_the_widest_that_it_joins(user):
    key = user.network.links_at(frozenset("D"))[0].id
    user.click(key)
    user.type("Diameter", "400")
    user.choose("Material", user.widget("Material").itemText(1))
    model = user.network.links[key]
    user.canvas.setFocus()
    user.press("P")
    user.click("D")
    with undoable(user):
        user.click((100, 150), (150, 190), modifier=CTRL)
        user.press("Backspace")
        user.click("B")
    drawn = newest(user.network.links)
    assert drawn.vertices == ((100, 150),)
    assert model.material
    assert (drawn.material, drawn.size, drawn.diameter, drawn.roughness) == (
        model.material,
        model.size,
        model.diameter,
        model.roughness,
    )


def test_a_node_dropped_on_a_node_joins_them(user):
    with undoable(user):
        user.drag("D", (303, 4))
    assert (ends(user, "AD"), user.network.nodes["C"].demand) == (("A", "C"), 0.004)
    assert "D" not in user.network.nodes
    with undoable(user):
        drag_holding(user, ALT, "C", (103, 4))
    assert user.network.nodes["C"].point == (103, 4)


def test_a_node_or_a_loose_pump_dropped_on_a_pipe_splits_it(user):
    with undoable(user):
        user.drag("D", (200, 3))
    assert (ends(user, "BC"), user.network.nodes["D"].point) == (("B", "D"), (200, 0))
    assert user.network.nodes["D"].demand == 0.002
    user.press("U")
    user.drag((-200, -100), (-100, -100))
    user.type("Head", "33")
    user.press("V")
    with undoable(user):
        user.drag("Pump1", "RA")
    assert (ends(user, "RA")[1], user.network.links["Pump1"].head) == (ends(user, "Pump1")[0], 33)
    assert len(user.network.nodes) == 7


def test_a_node_is_dragged_freely_or_to_the_grid(user):
    with undoable(user):
        user.drag("D", (-63, 111))
    assert user.network.nodes["D"].point == (-63, 111)
    user.press("G")
    with undoable(user):
        user.drag("D", (38, 91))
    assert user.network.nodes["D"].point == (50, 100)


def test_bends_are_added_dragged_and_removed(user):
    user.click("BC")
    with undoable(user):
        user.drag((167, 0), (200, 75))
    assert user.network.length(user.network.links["BC"]) == 250
    with undoable(user):
        user.drag((200, 75), (220, -60))
    assert user.network.links["BC"].vertices == ((220, -60),)
    with undoable(user):
        QTest.mouseDClick(user.canvas, LEFT, PLAIN, user.place((220, -60)))
    assert user.network.links["BC"].vertices == ()


def test_a_short_pipe_has_its_grip_beside_it(user):
    user.drag("C", (180, 0))
    user.click("BC")
    with undoable(user):
        user.drag((140, 14), (140, 30))
    assert user.network.length(user.network.links["BC"]) == 100


def test_an_end_is_reconnected(user):
    user.click("AD")
    with undoable(user):
        user.drag((-100, 20), "C")
    assert ends(user, "AD") == ("C", "D")
    user.click("RA")
    with undoable(user):
        user.drag((-120, 0), (0, 2))
    assert ends(user, "RA")[1] == ends(user, "AB")[1] == "J1"
    before = user.network
    user.drag((-280, 0), "J1")
    assert user.network is before
    assert "Both ends" in user.canvas.notice


def test_a_pipe_is_redrawn_straightened_reversed_and_deleted(user):
    user.click("BC")
    user.press("D")
    with undoable(user):
        user.click((100, -80), (300, -80), "C")
    assert user.network.length(user.network.links["BC"]) == 360
    with undoable(user):
        from_the_menu(user, (200, -80), "Straighten")
    assert user.network.length(user.network.links["BC"]) == 200
    with undoable(user):
        user.press("X")
    assert ends(user, "BC") == ("C", "B")
    with undoable(user):
        user.press("Del")
    assert "BC" not in user.network.links


def test_bending_a_sketch_changes_no_length(user):
    start_on(user, street(sketch=True))
    user.click("BC")
    user.drag((167, 0), (200, 75))
    assert user.network.links["BC"].vertices
    assert user.network.length(user.network.links["BC"]) == 200


def test_the_context_menu_works_on_what_is_under_the_pointer(user):
    with undoable(user):
        from_the_menu(user, "AB", "Close")
    assert user.network.links["AB"].status == "closed"
    with undoable(user):
        from_the_menu(user, (250, 0), "Add Bend")
    assert user.network.links["BC"].vertices == ((250, 0),)
    with undoable(user):
        from_the_menu(user, (250, 0), "Remove Bend")
    with undoable(user):
        from_the_menu(user, (-250, 0), "Split Here")
    assert user.network.length(user.network.links["RA"]) == 50


def test_copy_paste_duplicate_and_cut(user):
    user.click("BC")
    user.press("Ctrl+C")
    hover(user, (0, -100))
    with undoable(user):
        user.press("Ctrl+V")
    assert user.network.route(newest(user.network.links)) == ((-100, -100), (100, -100))
    user.click("D")
    with undoable(user):
        user.press("Ctrl+D")
    assert newest(user.network.nodes).point == (-76, 126)
    user.click("AD")
    with undoable(user):
        user.press("Ctrl+X")
    assert "AD" not in user.network.links

    start_on(user, street(headloss="hazen-williams"))  # another project has only the clipboard to go by
    with undoable(user):
        from_the_menu(user, (200, 100), "Paste Here")
    assert user.network.route(newest(user.network.links)) == ((200, 25), (200, 175))
    QApplication.clipboard().setText("not a network")
    user.press("Ctrl+V")
    assert "clipboard" in user.canvas.notice


def test_a_held_arrow_key_nudges_as_one_step(user):
    user.click("D")
    with undoable(user):
        for _ in range(3):
            QTest.keyPress(user.canvas, Qt.Key.Key_Right)
        QTest.keyRelease(user.canvas, Qt.Key.Key_Right)
    with undoable(user):
        user.press("Shift+Down")
    assert user.network.nodes["D"].point == (-97, 140)


def test_a_note_is_written_moved_changed_and_deleted(user):
    user.press("N")
    user.click((0, -100))
    with undoable(user):
        write(user, "Pump <b>house</b>")
    user.press("V")
    (note,) = user.network.settings.labels
    assert note.text == "Pump <b>house</b>"
    with undoable(user):
        user.drag((10, -100), (60, -130))
    assert user.network.settings.labels[0].x == note.x + 50
    with undoable(user):
        QTest.mouseDClick(user.canvas, LEFT, PLAIN, user.place((60, -130)))
        write(user, "School")
    assert user.network.settings.labels[0].text == "School"
    user.click((60, -130))
    with undoable(user):
        user.press("Del")
    assert user.network.settings.labels == ()


def test_the_keyboard_alone_selects_and_draws(user):
    user.click("A")
    for key, expected in ("Up", "AD"), ("Up", "D"), ("Up", "D"):
        user.press(f"Alt+{key}")
        assert user.document.selected[0].id == expected
    assert user.canvas.accessibleDescription() == "Selected: junction D"
    with undoable(user):
        for key in "P", "Right", "Return", "Right", "Shift+Right", "Return":
            user.press(key)
    assert user.network.route(newest(user.network.links)) == ((-100, 150), (-40, 150))


def test_two_fingers_pan_and_a_pinch_zooms(user):
    at = QPointF(user.place("C"))
    slide = QPoint(30, -20)
    QApplication.sendEvent(
        user.canvas, QWheelEvent(at, at, slide, slide, NO_BUTTON, PLAIN, Qt.ScrollPhase.ScrollUpdate, False)
    )
    assert (user.canvas.view.scale, user.place("C")) == (1, at.toPoint() + slide)
    at = QPointF(user.place("C"))
    kind, device = Qt.NativeGestureType.ZoomNativeGesture, QPointingDevice.primaryPointingDevice()
    QApplication.sendEvent(user.canvas, QNativeGestureEvent(kind, device, 2, at, at, at, 0.5, QPointF()))
    assert user.canvas.view.scale == 1.5
    assert math.dist(user.place("C").toTuple(), at.toTuple()) <= 1


def test_a_number_typed_on_a_selection_is_its_first_value(user):
    user.click("AB")
    with undoable(user):
        write(user, "125")
    assert user.network.links["AB"].diameter == 0.125


def test_a_box_selects_what_lies_in_it(user):
    user.drag((50, 40), (350, -40))
    assert user.document.selection == Selection(frozenset("BC"), frozenset(["BC"]))


@pytest.mark.parametrize("button", [Qt.MouseButton.RightButton, Qt.MouseButton.MiddleButton, LEFT])
def test_a_drag_with_another_button_or_with_space_pans_and_edits_nothing(user, button):
    before, at, slide = user.network, user.place("C"), QPoint(40, -30)
    if button == LEFT:
        QTest.keyPress(user.canvas, Qt.Key.Key_Space)
    QTest.mousePress(user.canvas, button, PLAIN, at)
    QTest.mouseMove(user.canvas, at + slide)
    QTest.mouseRelease(user.canvas, button, PLAIN, at + slide)
    assert (user.place("C"), user.network) == (at + slide, before)
