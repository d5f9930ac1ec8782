"""The quick ways of drawing a great deal, against Qt's own painting and against formulas."""

import numpy as np
import pytest
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter
from scipy.interpolate import LinearNDInterpolator

from pipedesk.drawing.batches import draw_crowd, draw_dots
from pipedesk.drawing.contour_mesh import Mesh
from pipedesk.drawing.contour_surface import Surface
from pipedesk.drawing.geometry import Geometry
from tests.benchmarks.towns import town


def painted(paint, ratio):
    image = QImage(round(900 * ratio), round(700 * ratio), QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(ratio)
    image.fill(Qt.GlobalColor.white)
    with QPainter(image) as painter:
        painter.translate(7, -3)
        painter.setPen(Qt.PenStyle.NoPen)
        paint(painter)
    return np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1, 4).astype(int)


@pytest.mark.parametrize("ratio", [1, 1.5, 2])
def test_stamped_dots_look_like_painted_circles(ratio, qapp):
    points = np.random.default_rng(0).uniform(-10, 910, (300, 2))

    def circles(painter):
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setBrush(QColor("black"))
        for point in points:
            painter.drawEllipse(QPointF(*point), 4, 4)

    difference = painted(lambda painter: draw_dots(painter, points, "black", 4), ratio) - painted(
        circles, ratio
    )
    assert np.abs(difference).max() < 255 / 3  # a stamp is up to an eighth of a pixel out, each way


@pytest.mark.parametrize("ratio", [1, 1.5, 2])
def test_a_crowd_set_by_pixels_is_the_same_as_painted_squares(ratio, qapp):
    rng, colours = np.random.default_rng(0), ["red", "green", "blue"]
    points, classes = rng.uniform(-30, 930, (20_000, 2)), rng.integers(0, 3, 20_000)

    def squares(painter):
        for number, colour in enumerate(colours):
            for x, y in points[classes == number]:
                painter.fillRect(QRectF(x - 1, y - 1, 2, 2), QColor(colour))

    quick = painted(lambda painter: draw_crowd(painter, points, classes, colours, 1), ratio)
    np.testing.assert_array_equal(quick, painted(squares, ratio))


@pytest.mark.parametrize("box", [(500, 500, 7500, 7500), (3000, 3000, 4000, 4000)])
def test_pooled_points_give_a_smooth_field_to_a_fiftieth_of_its_range(box):
    def field(x, y):
        return np.sin(x / 900) * np.cos(y / 1300)

    geometry = Geometry(town(10_000))
    links = np.ones(len(geometry.links), bool)
    surface = Surface(geometry, links, ~links)
    xs, ys, grid = surface.on_grid(field(*geometry.points.T), box, (70, 70))
    assert len(surface._mesh.points) < len(geometry.points) / 2
    np.testing.assert_allclose(grid, field(*np.meshgrid(xs, ys)), atol=np.ptp(grid) / 50)


@pytest.mark.parametrize("layout", ["scattered", "on the grid’s own lines", "in one row"])
@pytest.mark.parametrize("span", [1, 1e-6])
def test_a_mesh_gives_what_scipy_interpolates(layout, span):
    random = np.random.default_rng(0)
    points = {
        "scattered": random.random((500, 2)),
        "on the grid’s own lines": np.unique(random.integers(0, 17, (200, 2)), axis=0) / 16,
        "in one row": np.column_stack([random.random(20), np.full(20, 0.5)]),
    }[layout]
    points = np.concatenate([points, [(-1, -1), (-1, 2), (2, -1), (2, 2)]])
    mesh, values = Mesh(points), random.random(len(points))
    for columns, rows in (33, 65), (50, 17):
        xs, ys = (0.5 + span * np.linspace(-0.5, 0.5, count) for count in (columns, rows))
        expected = LinearNDInterpolator(points, values)(*np.meshgrid(xs, ys))
        np.testing.assert_allclose(mesh.on_grid(values, xs, ys), expected, atol=1e-9)
