"""A small panel that floats over the drawing."""

from PySide6.QtCore import QEvent, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from pipedesk.drawing.viewport import Box
from pipedesk.gui.widgets.theme import Theme

GAP = 8  # pixels from the canvas's edge, and between cards
_LONGEST_BAR = 520


class FloatingCard(QWidget):
    reshaped = Signal()  # it has been shown or hidden, or wants another size

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.theme = theme
        # Or else Qt would paint it again with every frame of the drawing.
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        theme.changed.connect(self.update)

    def event(self, event: QEvent) -> bool:
        is_handled = super().event(event)
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.ShowToParent, QEvent.Type.HideToParent):
            self.reshaped.emit()
        return is_handled

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(self.theme.palette.ground))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(self.theme.colours.line))
            painter.setBrush(QColor(self.theme.colours.field))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)


def lay_out_cards(
    canvas: QSize, corner: QWidget, bar: QWidget, switch: QWidget, bar_from: int
) -> tuple[Box, ...]:
    """One at the bottom right, a bar along the foot, and a switch at the top left. Gives what they cover."""
    switch.setGeometry(GAP, GAP, switch.sizeHint().width(), switch.sizeHint().height())
    size, right, bottom = corner.sizeHint(), canvas.width() - GAP, canvas.height() - GAP
    corner.setGeometry(right - size.width(), max(bottom - size.height(), 0), size.width(), size.height())
    room, height = (right if corner.isHidden() else corner.x() - GAP) - bar_from, bar.sizeHint().height()
    if room >= bar.minimumSizeHint().width():
        width = min(room, _LONGEST_BAR)
        bar.setGeometry(bar_from + (room - width) // 2, bottom - height, width, height)
    else:
        bar.setGeometry(GAP, switch.geometry().bottom() + GAP, min(right - GAP, _LONGEST_BAR), height)
    shown = (card.geometry() for card in (corner, bar, switch) if not card.isHidden())
    return tuple((box.left(), box.top(), box.right() + 1, box.bottom() + 1) for box in shown)
