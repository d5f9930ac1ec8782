"""A list whose items are sentences, each shown whole, with its first words in bold."""

import math

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QPointF, QRect, QSize, Qt
from PySide6.QtGui import QFont, QPainter, QTextCharFormat, QTextLayout, QTextOption
from PySide6.QtWidgets import QFrame, QListWidget, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

LEAD = Qt.ItemDataRole.UserRole  # the words that an item's text begins with, to be shown in bold
_MARGIN, _GAP = 4, 8  # round an item, and between its icon, its text and its widget
_Index = QModelIndex | QPersistentModelIndex


class _Delegate(QStyledItemDelegate):
    """An item's widget, if it has one, stands at its right."""

    def __init__(self, view: QListWidget) -> None:
        super().__init__(view)
        self._view = view

    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        height = max(math.ceil(self._text(index).boundingRect().height()), self._view.iconSize().height())
        return QSize(self._view.viewport().width(), height + 2 * _MARGIN)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        view = self._view
        view.style().drawPrimitive(QStyle.PrimitiveElement.PE_PanelItemViewItem, option, painter, view)
        corner = option.rect.adjusted(_MARGIN, _MARGIN, 0, 0).topLeft()
        view.item(index.row()).icon().paint(painter, QRect(corner, view.iconSize()))
        drop = max(view.iconSize().height() - view.fontMetrics().height(), 0) / 2
        painter.save()
        painter.setPen(view.palette().text().color())
        self._text(index).draw(painter, QPointF(corner) + QPointF(view.iconSize().width() + _GAP, drop))
        painter.restore()

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: _Index) -> None:
        width = editor.sizeHint().width()
        height = self._view.iconSize().height() + 2 * _MARGIN
        editor.setGeometry(option.rect.right() - _MARGIN - width, option.rect.top(), width, height)

    def _text(self, index: _Index) -> QTextLayout:
        view, widget = self._view, self._view.indexWidget(index)
        taken = view.iconSize().width() + _GAP + (widget.sizeHint().width() + _GAP if widget else 0)
        width = max(view.viewport().width() - 2 * _MARGIN - taken, 40)
        layout, wrapping = QTextLayout(index.data() or "", view.font()), QTextOption()
        wrapping.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout.setTextOption(wrapping)
        layout.setFormats([_in_bold(index.data(LEAD) or "")])
        layout.beginLayout()
        top = 0.0
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width)
            line.setPosition(QPointF(0, top))
            top += line.height()
        layout.endLayout()
        return layout


def _in_bold(lead: str) -> QTextLayout.FormatRange:
    span, bold = QTextLayout.FormatRange(), QTextCharFormat()
    bold.setFontWeight(QFont.Weight.DemiBold)
    span.start, span.length, span.format = 0, len(lead), bold
    return span


class WrappingList(QListWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setWordWrap(True)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setIconSize(QSize(18, 18))
        self.setItemDelegate(_Delegate(self))
