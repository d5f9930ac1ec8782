"""Shows one page of the manual, with its pictures fitted to the width."""

from collections.abc import Sequence
from dataclasses import asdict
from html import escape
from pathlib import Path
from string import Template

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QColor, QDesktopServices, QFontDatabase, QImage, QResizeEvent, QTextDocument
from PySide6.QtWidgets import QFrame, QTextBrowser, QTextEdit

from pipedesk.gui.help.manual_pages import Page
from pipedesk.gui.widgets.theme import Theme

_MARGIN = 24
_Resource = QTextDocument.ResourceType
_STYLE = Template("""
    h1 { font-size: x-large; margin-bottom: 10px; }
    h2 { font-size: large; margin-top: 24px; margin-bottom: 6px; }
    h3, h4 { font-size: medium; margin-top: 18px; margin-bottom: 4px; }
    p, li { line-height: 125%; }
    p { margin-top: 8px; margin-bottom: 8px; }
    p.picture { line-height: 100%; }
    a { color: $accent; text-decoration: none; }
    code, pre { font-family: "$fixed"; background-color: $panel; }
    pre { white-space: pre-wrap; margin-top: 8px; margin-bottom: 8px; }
    blockquote { color: $muted; }
    table { border-collapse: collapse; margin-top: 8px; margin-bottom: 8px; }
    th, td { border: 1px solid $line; padding: 5px 8px; }
    th { background-color: $panel; text-align: left; }
""")


class ManualView(QTextBrowser):
    def __init__(self, pages: Sequence[Page], theme: Theme) -> None:
        super().__init__()
        self._pages, self._theme = {page.path: page for page in pages}, theme
        self._source = QUrl()  # Qt's own changes only after a page is loaded and announced
        self._pictures: dict[QUrl, QImage] = {}
        self.setAccessibleName("Page")
        self.setFrameShape(QFrame.Shape.NoFrame)
        # Were the bar to come and go, the width would change with it, and so the pictures and the height.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setOpenLinks(False)
        self.document().setDocumentMargin(_MARGIN)
        self.document().setIndentWidth(24)
        self.sourceChanged.connect(self._note_source)
        self.anchorClicked.connect(self._follow)
        theme.changed.connect(self._restyle)
        self._restyle()

    @property
    def page(self) -> Page | None:
        return self._pages.get(_file(self._source))

    @property
    def anchor(self) -> str:
        return self._source.fragment()

    def show_page(self, path: Path, anchor: str = "") -> None:
        url = QUrl.fromLocalFile(path)
        if anchor:
            url.setFragment(anchor)
        self.setSource(url, _Resource.HtmlResource)

    def highlight(self, words: Sequence[str]) -> None:
        marks = []
        for word in words:
            found = self.document().find(word)
            while not found.isNull():
                marks.append(mark := QTextEdit.ExtraSelection())
                mark.cursor = found
                mark.format.setBackground(QColor(self._theme.colours.tint))
                found = self.document().find(word, found)
        self.setExtraSelections(marks)

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        path = _file(self._source.resolved(QUrl(name)))
        if kind == _Resource.ImageResource.value:
            self._pictures[QUrl(name)] = picture = QImage(str(path))
            return self._fitted(picture)
        self._pictures.clear()
        self._note_source(QUrl.fromLocalFile(path))
        if page := self._pages.get(path):
            return _for_qt(page.html())
        return f"<p>{escape(path.name)} is not part of the manual. It is with PipeDesk’s source code.</p>"

    def resizeEvent(self, event: QResizeEvent) -> None:
        document = self.document()
        if self._pictures and event.size().width() != event.oldSize().width():
            for name, picture in self._pictures.items():
                document.addResource(_Resource.ImageResource.value, name, self._fitted(picture))
            document.markContentsDirty(0, document.characterCount())
        super().resizeEvent(event)

    def _fitted(self, picture: QImage) -> QImage:
        if picture.isNull():
            return picture
        width = max(1, min(picture.width(), self.viewport().width() - 2 * _MARGIN))
        sharpness = self.devicePixelRatioF()
        fitted = picture.scaledToWidth(int(width * sharpness), Qt.TransformationMode.SmoothTransformation)
        fitted.setDevicePixelRatio(sharpness)
        return fitted

    def _note_source(self, url: QUrl) -> None:
        self._source = QUrl(url)

    def _follow(self, link: QUrl) -> None:
        url = self._source.resolved(link)
        if url.isLocalFile():
            self.show_page(_file(url), url.fragment())
        else:
            QDesktopServices.openUrl(url)

    def _restyle(self) -> None:
        colours, bar = self._theme.colours, self.verticalScrollBar()
        fixed = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
        self.setStyleSheet(f"QTextBrowser {{ background: {colours.field}; font-size: 14px; }}")
        self.document().setDefaultStyleSheet(_STYLE.substitute(asdict(colours), fixed=fixed))
        if self.page:
            place = bar.value()
            self.reload()
            bar.setValue(place)


def _for_qt(html: str) -> str:
    for usual, suited in (
        ("<p><img", "<p class='picture'><img"),  # or the text's line height stretches the picture's line
        ("\n</code>", "</code>"),  # or a block of code ends with an empty line
        (' style="text-align:', ' align="'),  # a cell with a style of its own loses its borders
    ):
        html = html.replace(usual, suited)
    return html


def _file(url: QUrl) -> Path:
    return Path(url.toLocalFile()).resolve()
