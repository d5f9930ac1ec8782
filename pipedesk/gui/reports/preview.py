"""Shows pages one under another. Only those in view are painted, so a thousand cost no more than one."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPixmap, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from pipedesk.gui.widgets.theme import Theme
from pipedesk.report.paging.marks import Page

_GAP = 16


class Preview(QAbstractScrollArea):
    moved = Signal()

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme = theme
        self.pages: Sequence[Page] = ()
        self.message = ""
        self._painted: dict[int, QPixmap] = {}
        self._zoom, self._pitch = 1.0, 1
        self.setAccessibleName("Preview")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setMinimumSize(360, 300)
        self.verticalScrollBar().valueChanged.connect(self.moved)

    @property
    def page_number(self) -> int:
        """Of the page in the middle of the view."""
        middle = self.verticalScrollBar().value() + self.viewport().height() // 2
        return min(middle // self._pitch + 1, len(self.pages))

    def show_pages(self, pages: Sequence[Page], message: str = "") -> None:
        """The message is shown if there are none."""
        self.pages, self.message = pages, message
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        view, top = self.viewport(), self.verticalScrollBar().value()
        seen = range(top // self._pitch, min((top + view.height()) // self._pitch + 1, len(self.pages)))
        self._painted = {number: self._painted.get(number) or self._paint(number) for number in seen}
        with QPainter(view) as painter:
            painter.fillRect(view.rect(), QColor(self._theme.colours.line))
            for number, picture in self._painted.items():
                left = (view.width() - picture.deviceIndependentSize().width()) // 2
                painter.drawPixmap(QPointF(left, _GAP + number * self._pitch - top), picture)
            if not self.pages:
                painter.setPen(QColor(self._theme.colours.text))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(QRectF(view.rect()).adjusted(40, 0, -40, 0), flags, self.message)

    def _fit(self) -> None:
        bar, view = self.verticalScrollBar(), self.viewport()
        place, self._painted = bar.value() / self._pitch, {}
        if self.pages:
            page = self.pages[0]
            self._zoom = min((view.width() - 2 * _GAP) / page.width, 1.3)
            if not page.texts:  # a drawing is seen whole
                self._zoom = min(self._zoom, (view.height() - 2 * _GAP - 1) / page.height)
            self._pitch = round(page.height * self._zoom) + _GAP
        bar.setRange(0, max(0, len(self.pages) * self._pitch + _GAP - view.height()))
        bar.setPageStep(view.height())
        bar.setSingleStep(40)
        bar.setValue(round(place * self._pitch))
        view.update()
        self.moved.emit()

    def _paint(self, number: int) -> QPixmap:
        page, sharpness = self.pages[number], self.devicePixelRatioF()
        picture = QPixmap(*(round(side * self._zoom * sharpness) for side in (page.width, page.height)))
        picture.setDevicePixelRatio(sharpness)
        picture.fill(QColor("white"))
        with QPainter(picture) as painter:
            painter.scale(self._zoom, self._zoom)
            page.paint(painter)
        return picture
