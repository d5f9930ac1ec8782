"""A list whose items are sentences, each shown whole."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt
from PySide6.QtWidgets import QFrame, QListWidget, QStyledItemDelegate, QStyleOptionViewItem

_PADDING = QSize(24, 10)  # what the style sheet and the style put round an item's icon and text


class _Delegate(QStyledItemDelegate):
    """Qt wraps the text to a width that leaves out the style sheet's padding, and so loses the last line."""

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        view, usual = self.parent(), super().sizeHint(option, index)
        assert isinstance(view, QListWidget)
        if not index.data():
            return usual
        room = QRect(0, 0, view.viewport().width() - view.iconSize().width() - _PADDING.width(), 0)
        text = view.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, index.data())
        return QSize(room.width(), max(text.height(), view.iconSize().height()) + _PADDING.height())


class WrappingList(QListWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setWordWrap(True)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setIconSize(QSize(18, 18))
        self.setItemDelegate(_Delegate(self))
