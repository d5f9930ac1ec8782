"""Much of the picture is kept while more change is on its way. At rest, it must be as if nothing had been."""

import dataclasses
from itertools import count

import numpy as np
import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

from pipedesk.drawing.contour_surface import Surface
from pipedesk.drawing.contour_tracing import ContourTracer
from pipedesk.drawing.geometry import Geometry
from pipedesk.drawing.value_classes import Scale
from pipedesk.drawing.viewport import Viewport
from pipedesk.files.outcomes import Opened
from pipedesk.gui.canvas.cached_picture import Picture
from pipedesk.gui.canvas.mouse_and_keys import Canvas
from pipedesk.gui.canvas.presenter import Presenter
from pipedesk.hydraulics.results.variables import HEAD
from pipedesk.model.edits import add_move_delete, properties
from pipedesk.model.elements import Selection
from pipedesk.model.units import SI
from tests.benchmarks.towns import town
from tests.support.build import junction, network, pipe, reservoir
from tests.support.drawing import where_contours_cross_the_x_axis
from tests.support.user import LEFT, PLAIN


def shown(user):
    return without_cards(user.canvas)


def without_cards(canvas):
    image = QImage(canvas.size(), QImage.Format.Format_RGB32)
    canvas.render(image, renderFlags=QWidget.RenderFlag.DrawWindowBackground)
    with QPainter(image) as painter:
        for left, top, right, bottom in canvas.view.covered:
            painter.fillRect(left, top, right - left, bottom - top, Qt.GlobalColor.black)
    return image


def afresh(user):
    """Painted by a new canvas, which has kept no contours, labels or picture."""
    old, holder = user.presenter, QWidget(user.window)
    presenter = Presenter(user.document, user.live, holder)
    presenter.appearance, presenter.view = old.appearance, old.view
    canvas = Canvas(presenter, user.pacer, user.theme)
    canvas.setParent(holder)
    canvas.resize(user.canvas.size())
    presenter.retrace()
    user.qtbot.waitUntil(lambda: not presenter.is_tracing)
    canvas._mouse, canvas.tool = user.canvas._mouse, user.canvas.tool
    canvas.grab()  # which sends its first resize
    user.qtbot.waitUntil(lambda: not (presenter.is_tracing or canvas.keeper._moving.isActive()))
    return without_cards(canvas)


def rest(user):
    user.wait()
    user.qtbot.waitUntil(lambda: user.canvas.is_at_rest)


@pytest.fixture
def city(user):
    user.document.replace(Opened(town(1000)))
    rest(user)
    return user


def test_the_picture_catches_up_with_an_edit(city):
    before = shown(city)
    junctions = [node for node in city.network.nodes.values() if hasattr(node, "demands")]
    city.document.apply(properties.set_value(junctions[:300], "elevation", -40.0, "Lower"))
    rest(city)
    assert before != shown(city) == afresh(city)


@pytest.mark.parametrize("size", [30, 300])
def test_after_drags_edits_and_moves_of_the_view_the_picture_is_as_one_painted_from_nothing(user, size):
    user.document.replace(Opened(town(size)))
    user.document.apply(properties.set_setting(user.network, "options.demand_multiplier", 600 / size, "Load"))
    x, y = user.network.nodes["J14"].point
    street = user.network.links["P9"]
    for act in (
        lambda: user.drag("J14", (x + 22, y - 13)),
        lambda: user.document.apply(properties.set_value([street], "diameter", 0.05, "Narrow")),
        lambda: user.canvas.set_view(user.canvas.view.panned(70, 25)),
        lambda: user.document.apply(add_move_delete.delete(user.network, Selection.of(street))),
        lambda: user.canvas.zoom(2),
        user.document.undo,
    ):
        rest(user)
        before = shown(user)
        act()
        rest(user)
        assert before != shown(user) == afresh(user)


def test_an_edit_is_painted_once_with_its_own_result_and_the_panels_follow(user, monkeypatch):
    user.open("ring-main")
    rest(user)
    user.pacer._hold.setInterval(20_000)  # however slow the machine
    events, paint = [], Picture.paint

    def noted(picture, *more):
        events.append(picture._scene.result.network is user.network and not user.presenter.is_tracing)
        paint(picture, *more)

    monkeypatch.setattr(Picture, "paint", noted)
    user.live.updated.connect(lambda: events.append("panels"))
    user.live._grace.setInterval(20_000)
    user.document.apply(properties.set_value([user.network.links["AB"]], "diameter", 0.2, "Narrow"))
    rest(user)
    assert events == [True, "panels"]


def test_steps_of_a_drag_that_come_faster_than_frames_are_merged_and_the_last_is_kept(user):
    user.open("ring-main")
    start, revision = user.place("C"), user.document.revision
    QTest.mousePress(user.canvas, LEFT, PLAIN, start)
    for step in range(10, 40):
        QTest.mouseMove(user.canvas, start + QPoint(step, 0))
    assert user.document.revision == revision + 1
    QTest.mouseRelease(user.canvas, LEFT, PLAIN, start + QPoint(39, 0))
    assert (user.place("C") - start).x() == pytest.approx(39, abs=1)


def test_the_panels_keep_up_with_a_drag_that_never_pauses(user):
    user.open("ring-main")
    start, steps, seen = user.place("C"), count(10), []
    QTest.mousePress(user.canvas, LEFT, PLAIN, start)

    def move():
        for _ in range(2):  # so that one step is always waiting
            QTest.mouseMove(user.canvas, start + QPoint(10 + next(steps) % 30, 0))

    user.pacer.freed.connect(move)
    user.live.updated.connect(lambda: seen.append(user.document.history.in_gesture))
    move()
    user.qtbot.waitUntil(lambda: seen.count(True) >= 3, timeout=20_000)
    user.pacer.freed.disconnect(move)
    QTest.mouseRelease(user.canvas, LEFT, PLAIN, start)


def test_contours_that_are_stretched_during_a_drag_still_cross_a_pipe_at_their_levels():
    """The head falls evenly along a straight main, wherever its middle node is."""

    def main(middle):
        ends = reservoir("A", 100), junction("J", x=middle), reservoir("B", 90, x=1000)
        return Geometry(network(*ends, pipe("1", "A", "J"), pipe("2", "J", "B")))

    tracer, view, shut = ContourTracer(), Viewport(1200, 400, (500, 0)), np.zeros(2, bool)
    scale = Scale(HEAD, SI, (92.0, 94.0, 96.0, 98.0))
    tracer.trace(main(500), np.array([100, 95, 90.0]), shut, scale, view)
    surface = tracer._surface
    contours = tracer.trace(main(540), np.array([100, 94.6, 90.0]), shut, scale, view, moving=True)
    assert tracer._surface is surface
    crossings = list(where_contours_cross_the_x_axis(contours).values())
    assert crossings == pytest.approx([800, 600, 400, 200], abs=5)


def test_the_picture_follows_a_zoom_at_once_and_is_then_made_sharp(city):
    before = shown(city)
    city.canvas.zoom(3)
    stretched = shown(city)
    rest(city)
    assert before != stretched != shown(city) == afresh(city)


@pytest.mark.parametrize("change", [{"diameter": 0.5}, {"status": "closed"}, {"vertices": ((3.0, 4.0),)}])
def test_a_geometry_made_from_an_earlier_one_is_the_same_as_a_fresh_one(change):
    network = town(100)
    earlier = Geometry(network)
    assert earlier.main_leg.size
    edited = dataclasses.replace(
        network, links={**network.links, "P7": replace(network.links["P7"], **change)}
    )
    taken_over, fresh = Geometry(edited, earlier), Geometry(edited)
    for name in "legs", "leg_link", "main_leg", "link_length", "has_symbol", "weight_classes":
        np.testing.assert_array_equal(getattr(taken_over, name), getattr(fresh, name))


def test_a_surface_made_from_an_earlier_one_is_the_same_as_a_fresh_one():
    geometry = Geometry(town(10_000))
    links, heads = np.ones(len(geometry.links), bool), np.random.default_rng(0).random(len(geometry.nodes))
    earlier = Surface(geometry, links, ~links)
    grid = heads, earlier.footprint.box, (40, 40)
    earlier.on_grid(*grid)
    fewer = np.arange(len(links)) != len(links) // 2
    taken_over, fresh = Surface(geometry, fewer, ~fewer, earlier), Surface(geometry, fewer, ~fewer)
    np.testing.assert_array_equal(taken_over.on_grid(*grid)[2], fresh.on_grid(*grid)[2])
    assert taken_over._mesh is earlier._mesh
