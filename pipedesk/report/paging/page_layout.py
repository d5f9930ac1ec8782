"""Flows a report's blocks over pages, beneath its title block, verdict and contents."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtGui import QPagedPaintDevice, QPainter

from pipedesk.model.table import Table
from pipedesk.report import style
from pipedesk.report.content import Heading, Paragraph, Picture, Report, Section, Watcher, unwatched
from pipedesk.report.logo import logo_picture
from pipedesk.report.paging.marks import Cursor, Fill, Page, Placed
from pipedesk.report.paging.tables import CAPTION, NOTE, TableSetter
from pipedesk.report.text_layout import Face

_TITLE, _SUBTITLE = Face(25, True, style.BRAND), Face(14, colour=style.MUTED)
_SECTION, _HEADING, _BODY = Face(18, True, style.BRAND), Face(14, True), Face(12)
_PARAGRAPHS = {"body": _BODY, "formula": Face(13), "alarm": Face(12, True, style.ALARM)}
_GAP, _SECTION_GAP = 14.0, 26.0
_SECTION_HEIGHT, _HEADING_HEIGHT = _SECTION.leading + 4, _HEADING.leading
_CONTENTS_ROW = 18.0
_SHORT_SECTION = 300.0  # it is kept on one page
_SQUEEZE = 0.88  # how far a picture may shrink, rather than leave a gap and start a page
_LONG_TITLE = 80  # characters

_Piece = Heading | Paragraph | Picture | TableSetter


def paginate(report: Report, watch: Watcher = unwatched) -> list[Page]:
    cursor = Cursor(report.paper)
    _put_title(cursor, report)
    _put_title_block(cursor, report.title_block)
    _put_verdict(cursor, report)
    contents_page, contents_top = cursor.page, cursor.y + _GAP
    if len(report.sections) > 1:
        cursor.y = contents_top + CAPTION.leading + 4 + _CONTENTS_ROW * math.ceil(len(report.sections) / 2)
    starts = []
    for number, section in enumerate(report.sections):
        tell = partial(watch, "Laying out", number / len(report.sections))
        starts.append(_put_section(cursor, section, tell))
    if len(report.sections) > 1:
        cursor.page, cursor.y = contents_page, contents_top
        _put_contents(cursor, report.sections, starts)
    for number, page in enumerate(cursor.pages, 1):
        cursor.page = page
        _put_margins(cursor, report, number)
    return cursor.pages


def print_pages(pages: Sequence[Page], device: QPagedPaintDevice, watch: Watcher = unwatched) -> None:
    """Each is scaled to fit the device's paper. Raises OSError if the device will not start."""
    painter = QPainter()
    if not painter.begin(device):
        raise OSError("the device cannot be painted on")
    try:
        for number, page in enumerate(pages):
            watch("Writing pages", number / len(pages))
            if number:
                device.newPage()
            scale = min(device.width() / page.width, device.height() / page.height)
            painter.save()
            painter.scale(scale, scale)
            page.paint(painter)
            painter.restore()
    finally:
        painter.end()


def _put_title(cursor: Cursor, report: Report) -> None:
    cursor.y = top = cursor.left - 8
    room = cursor.width
    if logo := logo_picture(report.logo):
        cursor.page.pictures.append(Placed(logo, cursor.right - logo.width, top))
        room -= logo.width + 20
    cursor.flow(report.title, _TITLE if len(report.title) <= _LONG_TITLE else _SECTION, room=room)
    cursor.flow(report.subtitle, _SUBTITLE, room=room)
    cursor.y = max(cursor.y, top + (logo.height if logo else 0)) + 10


def _put_title_block(cursor: Cursor, entries: Sequence[tuple[str, str]]) -> None:
    """An entry that is blank keeps its place, to be filled in by pen."""
    cursor.fill(cursor.y, 1.5, style.BRAND)
    width = cursor.width / 3
    for first in range(0, len(entries), 3):
        top = bottom = cursor.y + 5
        for place, (label, value) in enumerate(entries[first : first + 3]):
            cursor.y = top
            cursor.flow(label, NOTE, place * width, width - 10)
            cursor.flow(value, _BODY, place * width, width - 10)
            bottom = max(bottom, cursor.y)
        cursor.y = bottom + 4
        cursor.fill(cursor.y, 0.7, style.RULE)


def _put_verdict(cursor: Cursor, report: Report) -> None:
    ink, tint = style.TONES[report.verdict.tone]
    top = cursor.y + _GAP
    cursor.y = top + 9
    cursor.flow(report.verdict.headline, Face(17, True, ink), 18, cursor.width - 32)
    cursor.flow(report.verdict.detail, _BODY, 18, cursor.width - 32)
    cursor.y += 10
    cursor.fill(top, cursor.y - top, tint)
    cursor.page.fills.append(Fill(cursor.left, top, 5, cursor.y - top, ink))


def _put_contents(cursor: Cursor, sections: Sequence[Section], starts: Sequence[int]) -> None:
    cursor.flow("Contents", CAPTION)
    rows, width = math.ceil(len(sections) / 2), (cursor.width - 36) / 2
    for place, (section, start) in enumerate(zip(sections, starts, strict=True)):
        left, top = cursor.left + place // rows * (width + 36), cursor.y + 4 + place % rows * _CONTENTS_ROW
        number, _, title = section.title.partition(" ")
        cursor.put(number, _BODY, left, top)
        cursor.put(title, _BODY, left + 22, top)
        cursor.put(str(start), _BODY, left + width, top, 1)
        cursor.page.fills.append(Fill(left, top + _CONTENTS_ROW - 1, width, 0.5, style.HEADER))


def _put_margins(cursor: Cursor, report: Report, number: int) -> None:
    ruler, foot = cursor.ruler, cursor.bottom + 20
    if number > 1:
        caution = NOTE._replace(bold=True, colour=style.ALARM)
        cursor.put(ruler.shortened(report.title, NOTE, cursor.width / 2 - 10), NOTE, cursor.left, 40)
        text, face = (report.caution, caution) if report.caution else (report.subtitle, NOTE)
        cursor.put(ruler.shortened(text, face, cursor.width / 2), face, cursor.right, 40, 1)
        cursor.fill(57, 0.5, style.RULE)
    cursor.fill(foot - 4, 0.5, style.RULE)
    cursor.put(ruler.shortened(report.footer, NOTE, cursor.width - 110), NOTE, cursor.left, foot)
    cursor.put(f"Page {number} of {len(cursor.pages)}", NOTE, cursor.right, foot, 1)


def _put_section(cursor: Cursor, section: Section, tell: Callable[[], None]) -> int:
    """Returns the number of the page on which it starts."""
    pieces: list[_Piece] = []
    for block in section.blocks:
        tell()
        pieces.append(TableSetter(cursor, block) if isinstance(block, Table) else block)
    cursor.skip(_SECTION_GAP)
    openings = [_opening(cursor, pieces, place) for place in range(len(pieces))]
    cursor.need(_SECTION_HEIGHT + (sum(openings) if sum(openings) < _SHORT_SECTION else openings[0]))
    start = len(cursor.pages)
    cursor.flow(section.title, _SECTION)
    cursor.fill(cursor.y + 1, 1, style.BRAND)
    cursor.y += 4
    for place, piece in enumerate(pieces):
        cursor.skip(_GAP / 2 if isinstance(piece, Paragraph) or not place else _GAP)
        if isinstance(piece, TableSetter):
            piece.set_out(tell)
        elif isinstance(piece, Picture):
            _put_picture(cursor, piece)
        elif isinstance(piece, Heading):
            cursor.need(_opening(cursor, pieces, place))
            cursor.flow(piece.text, _HEADING)
        else:
            cursor.flow(piece.text, _PARAGRAPHS[piece.style], 28 if piece.style == "formula" else 0)
    return start


def _opening(cursor: Cursor, pieces: Sequence[_Piece], place: int) -> float:
    """The least of what follows that must share a page with a heading."""
    if place == len(pieces):
        return 0.0
    piece = pieces[place]
    if isinstance(piece, Heading):
        return _GAP + _HEADING_HEIGHT + _opening(cursor, pieces, place + 1)
    if isinstance(piece, Picture):
        return _GAP + _SQUEEZE * _picture_scale(cursor, piece) * piece.height + CAPTION.leading + 4
    if isinstance(piece, TableSetter):
        return _GAP + piece.opening
    introduces = place + 1 < len(pieces) and isinstance(pieces[place + 1], TableSetter)
    return _GAP + 3 * _BODY.leading + (_opening(cursor, pieces, place + 1) if introduces else 0)


def _picture_scale(cursor: Cursor, picture: Picture) -> float:
    tallest = cursor.bottom - cursor.top - _SECTION_HEIGHT - 2 * _GAP - 2 * CAPTION.leading
    return min(cursor.width / picture.width, tallest / picture.height)


def _put_picture(cursor: Cursor, picture: Picture) -> None:
    scale = _picture_scale(cursor, picture)
    lines = len(cursor.ruler.wrapped(picture.title, CAPTION, cursor.width))
    cursor.need(lines * CAPTION.leading + 4 + _SQUEEZE * scale * picture.height)
    cursor.flow(picture.title, CAPTION)
    scale = min(scale, (cursor.bottom - cursor.y - 4) / picture.height)
    left = cursor.left + (cursor.width - scale * picture.width) / 2
    cursor.page.pictures.append(Placed(picture, left, cursor.y + 4, scale))
    cursor.y += 4 + scale * picture.height
