from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

import pipedesk
from pipedesk.drawing.contour_tracing import ContourTracer
from pipedesk.drawing.geometry import Geometry
from pipedesk.drawing.labels import Labeller
from pipedesk.drawing.painter import ScenePainter
from pipedesk.drawing.palette import DARK, LIGHT
from pipedesk.drawing.scene import Appearance, Scene
from pipedesk.drawing.viewport import Viewport
from tests.support.build import example, junction, network, pipe, reservoir


def scene_and_view(net):
    scene = Scene(Geometry(net), pipedesk.solve(net), Appearance())
    return scene, Viewport(700, 450).fitted(scene.geometry.bounds(), 60)


def traced(scene, view):
    return ContourTracer().trace(
        scene.geometry, scene.contour_values, scene.no_contours, scene.contour_scale, view
    )


@pytest.mark.parametrize("name", ["hillside-estate", "seven-loops", "series-pump-head"])
def test_labels_do_not_overlap(name, qapp, monkeypatch):
    boxes = []
    monkeypatch.setattr(Labeller, "_write", lambda self, lines, box, alignment: boxes.append(QRectF(box)))
    scene, view = scene_and_view(example(name))
    image = QImage(700, 450, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        ScenePainter(painter, scene, view, LIGHT).paint(traced(scene, view))
    assert len(boxes) >= len(scene.geometry.nodes) / 2
    assert not any(a.intersects(b) for a, b in combinations(boxes, 2))


def test_a_contour_crosses_a_pipe_where_the_head_has_its_level():
    ends = reservoir("A", 100), junction("J", x=500), reservoir("B", 90, x=1000)
    scene, view = scene_and_view(network(*ends, pipe("1", "A", "J"), pipe("2", "J", "B")))
    contours = traced(scene, view)
    assert len(contours.lines) > 3
    for level, line in zip(contours.scale.limits, contours.lines, strict=True):
        on_the_pipe = line.points[np.abs(line.points[:, 1]).argmin()]
        assert on_the_pipe[0] == pytest.approx((100 - level) * 100, abs=10)
    assert np.abs(contours.outline.points[:, 1]).max() < 300  # only near the network


@pytest.mark.parametrize("palette", [LIGHT, DARK])
def test_colour_ramps_are_ordered_by_lightness_alone(palette):
    for ramp in palette.link_ramp, palette.node_ramp, palette.band_ramp:
        linear = (np.array([list(bytes.fromhex(stop[1:])) for stop in ramp]) / 255) ** 2.2
        steps = np.diff(linear @ (0.2126, 0.7152, 0.0722))
        assert (steps > 0).all() or (steps < 0).all()
