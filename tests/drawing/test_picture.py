import math
from itertools import combinations, pairwise

import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QImage, QPainter, QPolygonF

from pipedesk.drawing.appearance import READY_VIEWS
from pipedesk.drawing.geometry import points_along
from pipedesk.drawing.label_writing import corners_of
from pipedesk.drawing.painter import Marks, ScenePainter
from pipedesk.drawing.palette import DARK, LIGHT
from pipedesk.drawing.projection import Projection
from pipedesk.drawing.symbol_places import symbol_places
from pipedesk.drawing.symbols import SYMBOL_RADIUS
from pipedesk.drawing.value_classes import Scale, scale_for
from pipedesk.hydraulics.results.variables import FLOW, ResultVariable
from pipedesk.model.elements.base import Selection
from pipedesk.model.elements.pump import Pump
from pipedesk.model.settings.project import Options
from pipedesk.model.units import SI
from tests.benchmarks.towns import town
from tests.support.build import example, junction, network, pipe, reservoir
from tests.support.drawing import scene_and_view, traced
from tests.support.reports import with_settings


def painted(scene, view, marks=None):
    image = QImage(view.width, view.height, QImage.Format.Format_RGB32)
    image.fill(QColor(LIGHT.ground))
    with QPainter(image) as painter:
        contours = traced(scene, view) if scene.contour_scale else None
        labels = ScenePainter(painter, scene, view, LIGHT).paint(contours, marks or Marks()).placed
    return np.frombuffer(image.constBits(), np.uint8).reshape(view.height, -1, 4)[..., 2::-1].astype(
        int
    ), labels


def labels_by_owner(scene, view):
    return {each.owner[1]: each for each in painted(scene, view)[1] if each.owner}


def outlines(labels):
    return [QPolygonF([QPointF(*corner) for corner in corners]) for corners in corners_of(labels)]


@pytest.mark.parametrize("name", ["hillside-estate", "pumped-town", "seven-loops", "series-pump-head"])
@pytest.mark.parametrize("more", [False, True])
def test_labels_touch_neither_each_other_nor_a_pipe(name, more, qapp):
    scene, view = scene_and_view(example(name), link_ids=more, elevations=more)
    labels = painted(scene, view)[1]
    assert len(labels) >= len(scene.geometry.nodes) / 2
    assert not any(a.intersects(b) for a, b in combinations(outlines(labels), 2))
    on_pipes = points_along(view.to_screen(scene.geometry.legs), 1.0)[0].tolist()
    assert not any(label.covers(point) for label in labels for point in on_pipes)


def test_in_a_crowd_no_contours_label_lies_on_a_pipe(qapp):
    scene, view = scene_and_view(
        with_settings(town(300), options=Options(headloss="hazen-williams", demand_multiplier=2))
    )
    labels = [each for each in painted(scene, view.zoomed(1.3, 350, 225))[1] if not each.owner]
    on_pipes = points_along(view.zoomed(1.3, 350, 225).to_screen(scene.geometry.legs), 2.0)[0].tolist()
    assert labels and not any(label.covers(point) for label in labels for point in on_pipes)


@pytest.mark.parametrize("degrees", [0, 30, 90, 135, 180, 250, 270])
def test_a_pipes_label_lies_along_it_and_is_never_upside_down(degrees, qapp):
    x, y = 100 * math.cos(math.radians(degrees)), 100 * math.sin(math.radians(degrees))
    net = network(reservoir("R", 30), junction("J", 0.01, x=x, y=y), pipe("P", "R", "J"))
    label = labels_by_owner(*scene_and_view(net))["P"]
    assert math.sin(label.angle + math.radians(degrees)) == pytest.approx(0, abs=1e-9)
    assert -math.pi / 2 - 1e-9 <= label.angle < math.pi / 2
    assert math.dist(label.middle, label.anchor) < 15


@pytest.mark.parametrize("rise", [-20, 0, 20])
def test_a_label_is_nearer_to_its_own_node_than_to_a_close_neighbour(rise, qapp):
    nodes = reservoir("Main", 30), junction("Foot", x=950), junction("Top", 0.001, x=1000, y=rise)
    scene, view = scene_and_view(network(*nodes, pipe("1", "Main", "Foot"), pipe("2", "Foot", "Top")))
    labels = labels_by_owner(scene, view)
    for own, other in (nodes[1], nodes[2]), (nodes[2], nodes[1]):
        box, points = labels[own.id].box, [view.point_to_screen(each.point) for each in (own, other)]
        gaps = np.hypot(*(points - np.clip(points, box[:2], box[2:])).T)
        assert gaps[0] < gaps[1]


def test_a_riser_keeps_the_label_of_every_floor(qapp):
    floors = [junction(f"Floor {each}", 0.001, x=0, y=3 * each) for each in range(1, 15)]
    nodes = reservoir("Main", 60), *floors
    pipes = [pipe(f"P{number}", a.id, b.id) for number, (a, b) in enumerate(pairwise(nodes))]
    assert labels_by_owner(*scene_and_view(network(*nodes, *pipes))).keys() >= {each.id for each in nodes}


def test_flows_are_written_with_even_digits_and_a_trickle_is_not_written_as_nothing(qapp):
    demands = {"A": 0.0, "B": 1e-7, "C": 0.0009992, "D": 0.0123456}
    ends = [junction(key, flow, x=100, y=40 * number) for number, (key, flow) in enumerate(demands.items())]
    scene, _ = scene_and_view(network(reservoir("R", 30), *ends, *(pipe(key, "R", key) for key in demands)))
    texts = [scene.link_scale.text(flow) for flow in demands.values()]
    assert texts == ["0.0 L/s", "< 0.1 L/s", "1.0 L/s", "12.3 L/s"]


def test_values_that_read_the_same_have_the_same_colour():
    scale = Scale(FLOW, SI, (1.0, 2.0), decimals=2)
    assert scale.classes(np.array([0.994, 0.9951, 1 - 1e-12, 1.0, 1.004]) / 1000).tolist() == [0, 1, 1, 1, 1]


def test_a_change_is_coloured_and_written_with_its_sign():
    change = ResultVariable("change", "Change", FLOW.quantity, FLOW.kinds, is_a_change=True)
    values = np.array([-0.004, 0.0, 0.001, 0.004])
    scale = scale_for(change, values, SI, 8).written_for(values)
    colours = np.array(scale.colours(LIGHT))[scale.classes(values)]
    assert colours[[0, 1, 3]].tolist() == list(LIGHT.signed_ramp[::2])
    assert [scale.text(each) for each in values[:3]] == ["−4.00 L/s", "0.00 L/s", "+1.00 L/s"]


def is_red(pixels):
    return (pixels[..., 0] > pixels[..., 1] + 70) & (pixels[..., 0] > pixels[..., 2] + 70)


@pytest.mark.parametrize("view", READY_VIEWS)
def test_red_means_trouble_and_nothing_else(view, qapp):
    scene, frame = scene_and_view(example("hillside-estate"), **READY_VIEWS[view].choices)
    assert not is_red(painted(scene, frame)[0]).any()
    rows, columns = np.nonzero(is_red(painted(scene, frame, Marks(Selection(nodes=frozenset("N"))))[0]))
    at = frame.point_to_screen(scene.geometry.network.nodes["N"].point)
    assert (columns.mean(), rows.mean()) == pytest.approx(at, abs=2)


@pytest.mark.parametrize("zoom", [1, 0.1, 0.001])
def test_the_selection_can_be_seen_at_any_zoom(zoom, qapp):
    scene, view = scene_and_view(town(1000))
    view = view.zoomed(zoom, 350, 225)
    plain, marked = (
        painted(scene, view, Marks(selection=Selection(links=frozenset(x))))[0] for x in ([], ["P500"])
    )
    assert (np.abs(marked - plain).max(axis=2) > 60).sum() > 100


def test_a_pump_beside_a_reservoir_is_moved_out_from_under_it():
    pump = Pump(id="Pump", from_node="R", to_node="J", head=20.0)
    net = network(
        reservoir("R", 30), junction("J", x=1), junction("K", 0.01, x=900), pump, pipe("P", "J", "K")
    )
    scene, view = scene_and_view(net)
    seen = Projection(scene.geometry, view)
    placed = symbol_places(scene.geometry, seen)
    assert math.dist(placed.points[0], view.point_to_screen((0, 0))) >= 2 * SYMBOL_RADIUS
    assert scene.geometry.links[placed.link_at(seen, placed.points[0])] is net.links["Pump"]


@pytest.mark.parametrize("ramp", [LIGHT.link_ramp, LIGHT.node_ramp, DARK.link_ramp, DARK.node_ramp])
def test_a_ramp_is_ordered_by_lightness_alone(ramp):
    linear = (np.array([list(bytes.fromhex(stop[1:])) for stop in ramp]) / 255) ** 2.2
    steps = np.diff(linear @ (0.2126, 0.7152, 0.0722))
    assert (steps > 0).all() or (steps < 0).all()
