from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QImage, QPainter

from pipedesk.drawing.labels import Labeller
from pipedesk.drawing.palette import DARK, LIGHT
from pipedesk.drawing.projection import Projection
from tests.support.build import example, junction, network, pipe, reservoir
from tests.support.drawing import scene_and_view


@pytest.mark.parametrize("name", ["hillside-estate", "seven-loops", "series-pump-head"])
def test_labels_do_not_overlap(name, qapp):
    scene, view = scene_and_view(example(name))
    boxes = [QRectF(QPointF(*box[:2]), QPointF(*box[2:])) for box in label_boxes(scene, view).values()]
    assert len(boxes) >= len(scene.geometry.nodes) / 2
    assert not any(a.intersects(b) for a, b in combinations(boxes, 2))


def label_boxes(scene, view):
    """By the first line of each."""
    image = QImage(700, 450, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        labeller = Labeller(painter, scene, Projection(scene.geometry, view), LIGHT)
        labeller.place_labels()
    return {lines[0].text: box for lines, box, _ in labeller.placed}


@pytest.mark.parametrize("rise", [-20, 0, 20])
def test_a_label_is_nearer_to_its_own_node_than_to_a_close_neighbour(rise, qapp):
    nodes = reservoir("Main", 30), junction("Foot", x=950), junction("Top", 0.001, x=1000, y=rise)
    scene, view = scene_and_view(network(*nodes, pipe("1", "Main", "Foot"), pipe("2", "Foot", "Top")))
    boxes = label_boxes(scene, view)
    for own, other in (nodes[1], nodes[2]), (nodes[2], nodes[1]):
        low, high = boxes[own.id][:2], boxes[own.id][2:]
        points = [view.point_to_screen(each.point) for each in (own, other)]
        gaps = np.hypot(*(points - np.clip(points, low, high)).T)
        assert gaps[0] < gaps[1]


@pytest.mark.parametrize("palette", [LIGHT, DARK])
def test_colour_ramps_are_ordered_by_lightness_alone(palette):
    for ramp in palette.link_ramp, palette.node_ramp:
        linear = (np.array([list(bytes.fromhex(stop[1:])) for stop in ramp]) / 255) ** 2.2
        steps = np.diff(linear @ (0.2126, 0.7152, 0.0722))
        assert (steps > 0).all() or (steps < 0).all()
