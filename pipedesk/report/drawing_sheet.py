"""A drawing sheet: the network at a round scale, in a frame, over its legend and title block."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QPainter

from pipedesk import __version__
from pipedesk.drawing.batches import pen
from pipedesk.drawing.viewport import Viewport
from pipedesk.model import units
from pipedesk.model.errors import BadValue
from pipedesk.model.units import significant
from pipedesk.report import style
from pipedesk.report.content import Picture, printable
from pipedesk.report.logo import logo_picture
from pipedesk.report.network_map import LEGEND_HEIGHT, MARGIN, PlanView, extent, failing_in, scene_of
from pipedesk.report.subject import Subject
from pipedesk.report.text_layout import Face, Ruler

_PIXELS_PER_METRE = 1000 * style.PIXELS_PER_MM
_BORDER = 10 * style.PIXELS_PER_MM
_ROW = 38.0  # of the title block
_WIDEST_BLOCK = 1100.0
_USUAL_SCALES = (1, 1.25, 2, 2.5, 4, 5, 10)
_ENGINEERS_SCALES = (1, 2, 3, 4, 5, 6, 10)  # feet to the inch
_LETTERING = {"A4": 0.9, "A3": 1.0, "A2": 1.1, "A1": 1.2, "A0": 1.35}  # a larger sheet is read from further
_LABEL = Face(9, colour=style.MUTED)

_Cell = tuple[str, str, float]  # label, value, and share of the row's width


def round_scale(least: float, in_feet: bool) -> float:
    """The N of the first usual scale 1:N in which N is at least `least`."""
    unit, usual = (12, _ENGINEERS_SCALES) if in_feet else (1, _USUAL_SCALES)
    decade = unit * 10.0 ** math.floor(math.log10(least / unit))
    return next(step * decade for step in usual if step * decade >= least * (1 - 1e-9))


def sheet_picture(subject: Subject, scale: float | None = None) -> Picture:
    """At 1:`scale`, or else at the largest usual scale that fits. Raises BadValue if `scale` does not fit."""
    paper, scene, is_sketch = subject.options.sheet, scene_of(subject), subject.settings.sketch
    left, bottom, right, top = box = extent(scene)
    zoom = _LETTERING[paper]
    sides = [side * style.PIXELS_PER_MM for side in style.PAPER_MM[paper]]
    width, height = sides if top - bottom > 1.1 * (right - left) else sides[::-1]
    frame = QRectF(0, 0, (width - 2 * _BORDER) / zoom, (height - 2 * _BORDER) / zoom)
    view = Viewport(frame.width(), frame.height() - LEGEND_HEIGHT - 2 * _ROW).fitted(box, MARGIN)
    least = _PIXELS_PER_METRE / zoom / view.scale
    if is_sketch and scale:
        raise BadValue("The drawing is a sketch, so it has no scale.")
    if scale and scale < 0.95 * least:
        raise BadValue(f"The network does not fit on {paper} at 1:{scale:g}. It needs 1:{math.ceil(least)}.")
    scale = scale or round_scale(least, units.LENGTH.unit(subject.settings.shown_units) == "ft")
    if not is_sketch:
        view = Viewport(view.width, view.height, view.centre, _PIXELS_PER_METRE / zoom / scale)
    plan = PlanView(scene, view, failing_in(subject))
    rows = printable(_cells(subject, "Not to scale" if is_sketch else _scale_text(scale, subject)))
    logo, caution = logo_picture(subject.options.logo_png, 130, 2 * _ROW - 16), subject.caution

    def paint(painter: QPainter) -> None:
        painter.translate(_BORDER, _BORDER)
        painter.scale(zoom, zoom)
        plan.paint(painter)
        plan.paint_legend(painter, QRectF(14, view.height, frame.width() - 28, LEGEND_HEIGHT))
        Ruler().write(painter, caution, Face(16, True, style.ALARM), frame.right() - 14, 28, 1)
        block = QRectF(0, 0, min(frame.width(), _WIDEST_BLOCK), 2 * _ROW)
        block.moveBottomRight(frame.bottomRight())
        _paint_title_block(painter, block, rows, logo)
        painter.setPen(pen(style.INK, 1.4))
        painter.drawRect(frame)

    return Picture(printable(subject.title), width, height, paint)


def _scale_text(scale: float, subject: Subject) -> str:
    if units.LENGTH.unit(subject.settings.shown_units) == "ft":
        return f"1 in = {significant(scale / 12, 6, trim=True)} ft on {subject.options.sheet}"
    return f"1:{significant(scale, 6, trim=True)} on {subject.options.sheet}"


def _cells(subject: Subject, scale: str) -> list[list[_Cell]]:
    entries, scenario = dict(subject.title_block), subject.order.scenario
    shows = f"Results{subject.when}, {subject.method_name} method"
    if scenario:
        shows += f", scenario {scenario}"
    shares = {"Job number": 0.15, "Author": 0.2, "Checker": 0.2, "Date": 0.19, "Revision": 0.08}
    upper = [("Project", subject.title, 0.42), ("Client", entries["Client"], 0.25)]
    lower = [(label, entries[label], share) for label, share in shares.items()]
    return [[*upper, (f"Drawing, by PipeDesk {__version__}", shows, 0.33)], [*lower, ("Scale", scale, 0.18)]]


def _paint_title_block(
    painter: QPainter, box: QRectF, rows: Sequence[Sequence[_Cell]], logo: Picture | None
) -> None:
    ruler, line = Ruler(), pen(style.INK, 0.8)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(line)
    painter.drawRect(box)
    left = box.left()
    if logo:
        painter.save()
        painter.translate(left + 10, box.center().y() - logo.height / 2)
        logo.paint(painter)
        painter.restore()
        left += logo.width + 20
    painter.drawLine(QLineF(left, box.center().y(), box.right(), box.center().y()))
    for number, row in enumerate(rows):
        x, top = left, box.top() + number * _ROW
        for label, value, share in row:
            width = share * (box.right() - left)
            painter.setPen(line)
            painter.drawLine(QLineF(x, top, x, top + _ROW))
            ruler.write(painter, label, _LABEL, x + 6, top + 12)
            room = QRectF(x + 6, top + 14, width - 12, _ROW - 16)
            _paint_value(painter, ruler, value, room, bold=label == "Project")
            x += width


def _paint_value(painter: QPainter, ruler: Ruler, text: str, box: QRectF, bold: bool) -> None:
    """On one line if it fits, and else on two smaller ones."""
    for face in (Face(size, bold) for size in (13, 12, 11, 10)):
        if ruler.width(text, face) <= box.width():
            ruler.write(painter, text, face, box.left(), box.top() + 15)
            return
    face = Face(9, bold)
    first = ruler.wrapped(text, face, box.width())[0]
    ruler.write(painter, first, face, box.left(), box.top() + 9)
    rest = ruler.shortened(text[len(first) :].strip(), face, box.width())
    ruler.write(painter, rest, face, box.left(), box.top() + 19)
