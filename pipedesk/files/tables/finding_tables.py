"""Finds the tables in a file as people save it: any separator, a title above, blank rows, notes below."""

import re
from collections.abc import Iterator
from pathlib import Path

from pipedesk.files.errors import Faults
from pipedesk.files.tables.headings import Heading, Meanings, is_unit, plain_unit, recognise
from pipedesk.files.tables.reading_cells import Line, Page, is_workbook, text_pages, tidy
from pipedesk.files.tables.sheet_numbers import Sheet

_ROWS_ABOVE_HEADER = 30
_STARTS_AS_NUMBER = re.compile(r"\s*[+-]?[.,]?\d")
_PROSE = re.compile(r"\D.* .*|\D{4,}|\W+")  # and not an id whose other cells are blank


def read_sheets(path: Path, meanings: Meanings, encoding: str | None = None) -> list[Sheet]:
    """At least one for each page, even if none of its headings is known."""
    if is_workbook(path):
        from pipedesk.files.tables.workbook import workbook_pages

        pages = workbook_pages(path)
    else:
        pages = sorted(text_pages(path, encoding), key=lambda page: _header_of(page, meanings)[0])[-1:]
    sheets = [sheet for page in pages if page.lines for sheet in _sheets(page, meanings)]
    if not sheets:
        raise Faults("it has no table")
    return sheets


def _header_of(page: Page, meanings: Meanings) -> tuple[tuple[int, int], int]:
    """How good the best line for a header is, and its place."""
    scores = []
    for place, line in enumerate(page.lines[:_ROWS_ABOVE_HEADER]):
        if _is_all_words(line):
            known = _count_known(line, meanings)
            scores.append(((known, len(line.filled)), -place))
            if known > 1 and _numbers_follow(page.lines[place + 1 : place + 3], meanings):
                break  # so this is the first table's
    score, place = max(scores, default=((0, 0), 0))
    return score, -place


def _numbers_follow(lines: list[Line], meanings: Meanings) -> bool:
    """A row of units may come first, but not a better header."""
    for line in lines:
        if not _is_all_words(line):
            return True
        if _count_known(line, meanings) > 1:
            return False
    return False


def _sheets(page: Page, meanings: Meanings) -> Iterator[Sheet]:
    lines, first = page.lines, _header_of(page, meanings)[1]
    starts = [first, *(i for i in range(first + 1, len(lines)) if _is_header(lines[i], meanings))]
    titles = {start - 1 for start in starts if start and len(lines[start - 1].filled) == 1}
    titles = {i for i in titles if i < first or _is_all_words(lines[i])}
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        headings = _without_repeats(_headings(lines[start], meanings), meanings)
        body = [lines[i] for i in range(start + 1, end) if i not in titles]
        if body and (with_units := _with_unit_row(headings, body[0], meanings)):
            headings, body = with_units, body[1:]
        asides = {row.number: row for row in body if _is_remark(row, len(headings))}
        rows = [row for row in body if row.number not in asides]
        title = lines[start - 1].first if start - 1 in titles else ""
        yield Sheet(page, title, lines[start].number, tuple(headings), rows, list(asides.values()), meanings)


def _headings(line: Line, meanings: Meanings) -> list[Heading]:
    return [recognise(place, cell, meanings) for place, cell in enumerate(line.cells)]


def _count_known(line: Line, meanings: Meanings) -> int:
    """Loose names do not count, because a row of ids such as A, D and L would pass for a header."""
    return len({each.key for each in _headings(line, meanings) if each.key and not each.loose})


def _without_repeats(headings: list[Heading], meanings: Meanings) -> list[Heading]:
    """Of Id and Name, only Id is the id. Two columns of numbers that mean the same are left as a fault."""

    def order(heading: Heading) -> tuple[bool, int]:
        meaning = meanings[heading.key]
        return heading.loose, heading.rank if meaning.ranked or not meaning.quantity else 0

    known = sorted((each for each in headings if each.key), key=order, reverse=True)
    best = {each.key: order(each) for each in known}
    return [x._replace(key="") if x.key and order(x) > best[x.key] else x for x in headings]


def _with_unit_row(headings: list[Heading], line: Line, meanings: Meanings) -> list[Heading] | None:
    units = dict(enumerate(plain_unit(tidy(cell)) for cell in line.cells))
    numeric = {each.place: meanings[each.key].quantity for each in headings if each.key}
    if not _is_all_words(line) or not any(is_unit(units.get(i, ""), each) for i, each in numeric.items()):
        return None
    return [x._replace(unit=units.get(x.place) or x.unit) if numeric.get(x.place) else x for x in headings]


def _is_header(line: Line, meanings: Meanings) -> bool:
    if not _is_all_words(line) or not any(recognise(0, cell, meanings).key for cell in line.filled[:2]):
        return False
    known = _count_known(line, meanings)
    return known > max(1, len(line.filled) / 2) or known > 2


def _is_remark(row: Line, width: int) -> bool:
    text = row.first
    is_prose = width > 1 and len(row.filled) == 1 and bool(_PROSE.fullmatch(text))
    is_rule = not "".join(row.cells).strip("-–—= ")
    return is_prose or is_rule or text.startswith(("# ", "// "))


def _is_all_words(line: Line) -> bool:
    return not any(map(_STARTS_AS_NUMBER.match, line.cells))
