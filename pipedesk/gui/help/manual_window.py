"""The manual's window: the list of pages, a search box, and the page."""

from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QLineEdit, QListWidget, QToolButton, QWidget

from pipedesk.bundled import MANUAL
from pipedesk.gui.help.manual_browser import ManualView
from pipedesk.gui.help.manual_pages import read_pages, search
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import label
from pipedesk.gui.widgets.icons import icon
from pipedesk.gui.widgets.layouts import NO_MARGINS, column, row

_ROOMY = QSize(1080, 800)
_Key = QKeySequence.StandardKey


def show_manual(context: Context) -> "Manual":
    manual = context.window.findChild(Manual) or Manual(context, MANUAL)
    manual.setWindowState(manual.windowState() & ~Qt.WindowState.WindowMinimized)
    manual.show()
    manual.raise_()
    manual.activateWindow()
    return manual


class Manual(QWidget):
    def __init__(self, context: Context, folder: Path) -> None:
        super().__init__(context.window, Qt.WindowType.Window)
        self._theme = context.theme
        self.pages = read_pages(folder)
        self._places: list[tuple[Path, str]] = []  # the page and the anchor of each row of the list
        self.view, self.contents = ManualView(self.pages, context.theme), QListWidget()
        self.words = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.back, self.forward = _button("Back", _Key.Back), _button("Forward", _Key.Forward)
        self._nothing = label("No page has all of these words.", "muted", wrap=True)
        self.setWindowTitle("PipeDesk Manual")
        self.resize(_ROOMY.boundedTo(self.screen().availableSize() * 0.9))
        self._lay_out()
        self._wire()
        context.closing.connect(self.close)
        self._draw_icons()
        self._list_places()
        self.view.show_page(self.pages[0].path)
        self.view.setFocus()

    def _lay_out(self) -> None:
        self.words.setAccessibleName("Search the manual")
        self.contents.setAccessibleName("Contents")
        self.contents.setWordWrap(True)
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.contents.setFrameShape(QListWidget.Shape.NoFrame)
        self._nothing.setMargin(10)
        side, top = QWidget(), row(self.back, self.forward, self.words, spacing=2)
        side.setFixedWidth(260)
        column(top, self._nothing, self.contents, on=side, margins=(4, 10, 8, 8))
        row(side, self.view, on=self, margins=NO_MARGINS, spacing=0)

    def _wire(self) -> None:
        self.back.clicked.connect(self.view.backward)
        self.forward.clicked.connect(self.view.forward)
        self.view.backwardAvailable.connect(self.back.setEnabled)
        self.view.forwardAvailable.connect(self.forward.setEnabled)
        self.view.sourceChanged.connect(self._mark_page)
        self.words.textChanged.connect(self._list_places)
        self.words.returnPressed.connect(self._go_to_next)
        self.contents.currentRowChanged.connect(self._go_to)
        self._theme.changed.connect(self._draw_icons)
        QShortcut(_Key.Find, self).activated.connect(self._start_search)
        for key in _Key.Close, _Key.Cancel:
            QShortcut(key, self).activated.connect(self.close)

    def _draw_icons(self) -> None:
        self.back.setIcon(icon("arrow-left", self._theme.colours))
        self.forward.setIcon(icon("arrow-right", self._theme.colours))

    def _start_search(self) -> None:
        self.words.setFocus()
        self.words.selectAll()

    def _list_places(self) -> None:
        if words := self.words.text().strip():
            rows = {
                (page.path, section.anchor): ": ".join(dict.fromkeys([page.title, section.heading]))
                for page, section in search(self.pages, words)
            }
        else:
            rows = {(page.path, ""): page.title for page in self.pages}
        self.contents.setCurrentRow(-1)
        self.contents.clear()
        self._places = list(rows)
        self.contents.addItems(list(rows.values()))
        self._nothing.setVisible(not rows)
        self._mark_page()

    def _go_to_next(self) -> None:
        if self._places:
            self.contents.setCurrentRow((self.contents.currentRow() + 1) % len(self._places))

    def _go_to(self, index: int) -> None:
        if index >= 0:
            self.view.show_page(*self._places[index])

    def _mark_page(self) -> None:
        words = self.words.text().split()
        place = self.view.page and self.view.page.path, self.view.anchor if words else ""
        self.contents.blockSignals(True)
        self.contents.setCurrentRow(next((n for n, each in enumerate(self._places) if each == place), -1))
        self.contents.blockSignals(False)
        self.view.highlight(words)


def _button(name: str, key: QKeySequence.StandardKey) -> QToolButton:
    button = QToolButton()
    button.setText(name)
    button.setToolTip(name)
    button.setShortcut(key)
    button.setEnabled(False)
    return button
