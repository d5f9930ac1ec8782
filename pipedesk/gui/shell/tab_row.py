"""A row of panels' tabs, grouped by the stage of the job. It paints itself, for the groups' captions."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QPoint, QPointF, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetrics, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QTabBar

from pipedesk.gui.shell.panel import Panel
from pipedesk.gui.widgets.theme import Theme

_PADDING = 6  # pixels on each side of a title
_RULE = 9  # between two groups
_PULL = 24  # how far a tab is dragged from the row before it comes away
_CENTRED = Qt.AlignmentFlag.AlignCenter


class TabRow(QTabBar):
    pulled_off = Signal(str, QPoint)  # a panel's key, and where on the screen it was let go

    def __init__(self, theme: Theme, name: str) -> None:
        super().__init__(drawBase=False, expanding=False)
        self._theme, self._captioned = theme, False
        self.panels: list[Panel] = []
        self._widths: dict[tuple[str, bool], int] = {}
        self._held: Panel | None = None
        self._pressed_at = QPointF()
        self.setAccessibleName(name)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        theme.changed.connect(self.update)

    def show_panels(self, panels: Sequence[Panel], current: Panel | None) -> None:
        if list(panels) == self.panels:
            self._retitle()
            return
        self.blockSignals(True)
        while self.count():
            self.removeTab(0)
        self.panels = list(panels)
        for panel in panels:
            self.addTab(panel.title)
        self.setCurrentIndex(self.panels.index(current) if current else -1)
        self.blockSignals(False)

    def _retitle(self) -> None:
        for index, panel in enumerate(self.panels):
            if panel.title != self.tabText(index):
                self.setTabText(index, panel.title)
        self.update()

    def caption_within(self, room: int) -> None:
        """The captions go before any tab would."""
        captioned = sum(self._width(index, True) for index in range(self.count())) <= room
        if captioned != self._captioned:
            self._captioned = captioned
            self.setIconSize(self.iconSize())  # which has Qt measure the tabs again

    def panel_at(self, point: QPoint) -> Panel | None:
        return self.panels[index] if (index := self.tabAt(point)) >= 0 else None

    def tabSizeHint(self, index: int) -> QSize:
        return QSize(self._width(index, self._captioned), self.fontMetrics().height() + 9)

    def minimumTabSizeHint(self, index: int) -> QSize:
        return self.tabSizeHint(index)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            for index in range(self.count()):
                box, lead = self.tabRect(index), self._lead(index, self._captioned)
                if lead:
                    self._paint_lead(painter, index, QRect(box.topLeft(), QSize(lead, box.height())))
                self._paint_title(painter, index, box.adjusted(lead, 0, 0, 0))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._held, self._pressed_at = self.panel_at(event.position().toPoint()), event.globalPosition()
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._is_pulled(event):
            self.setCursor(Qt.CursorShape.DragMoveCursor)
        else:
            self.unsetCursor()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        pulled, self._held = self._held if self._is_pulled(event) else None, None
        self.unsetCursor()
        if pulled:
            self.pulled_off.emit(pulled.key, event.globalPosition().toPoint())

    def _is_pulled(self, event: QMouseEvent) -> bool:
        """The row itself moves when the panel grows, so being off it is not enough."""
        has_moved = (event.globalPosition() - self._pressed_at).manhattanLength() > _PULL
        near = self.rect().adjusted(-_PULL, -_PULL, _PULL, _PULL)
        return self._held is not None and has_moved and not near.contains(event.position().toPoint())

    def _width(self, index: int, captioned: bool) -> int:
        title = self._measured(self.panels[index].title, False)
        return self._lead(index, captioned) + title + 2 * _PADDING

    def _measured(self, text: str, is_caption: bool) -> int:
        """Qt asks for every tab's size many times over, whenever one title changes."""
        if (text, is_caption) not in self._widths:
            font = self._caption_font if is_caption else self._title_font
            self._widths[text, is_caption] = QFontMetrics(font).horizontalAdvance(text)
        return self._widths[text, is_caption]

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._widths.clear()
        super().changeEvent(event)

    def _lead(self, index: int, captioned: bool) -> int:
        """The room before the first tab of a group."""
        stage = self.panels[index].stage
        if index and self.panels[index - 1].stage == stage:
            return 0
        caption = self._measured(stage.upper(), True) + 6
        return (_RULE if index else 4) + (caption if captioned else 0)

    @property
    def _title_font(self) -> QFont:
        font = self.font()
        font.setWeight(QFont.Weight.DemiBold)
        return font

    @property
    def _caption_font(self) -> QFont:
        font = self.font()
        font.setPixelSize(9)
        return font

    def _paint_lead(self, painter: QPainter, index: int, box: QRect) -> None:
        colours = self._theme.colours
        if index:
            painter.fillRect(box.left() + _RULE // 2, 5, 1, box.height() - 10, QColor(colours.disabled))
        if self._captioned:
            painter.setFont(self._caption_font)
            painter.setPen(QColor(colours.muted))
            flags = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            painter.drawText(box, flags, self.panels[index].stage.upper())

    def _paint_title(self, painter: QPainter, index: int, box: QRect) -> None:
        colours, panel, is_current = self._theme.colours, self.panels[index], index == self.currentIndex()
        is_pointed_at = self.underMouse() and box.contains(self.mapFromGlobal(self.cursor().pos()))
        ink = QColor(colours.text if is_current or is_pointed_at else colours.muted)
        if panel.alarm:
            ink = QColor(getattr(colours, panel.alarm))
            wash = QColor(ink)
            wash.setAlpha(36)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(wash)
            painter.drawRoundedRect(box.adjusted(3, 3, -3, -3), 5, 5)
        font = self._title_font
        font.setUnderline(is_current and self.hasFocus())
        painter.setFont(font)
        painter.setPen(ink)
        painter.drawText(box, _CENTRED, panel.title)
        if is_current:
            painter.fillRect(box.adjusted(4, box.height() - 2, -4, 0), QColor(colours.accent))
