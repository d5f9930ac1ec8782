"""Finds the tables in a file as people save it: any separator, a title above, blank rows, totals below."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from pipedesk.files.cells import Line, Page, is_workbook, text_pages, tidy, workbook_pages
from pipedesk.files.errors import Faults
from pipedesk.files.headings import Heading, Meanings, is_unit, plain_unit, rank, recognise
from pipedesk.files.sheet import Sheet
from pipedesk.model.parsing import BadValue

_ROWS_ABOVE_HEADER = 30
_STARTS_AS_NUMBER = re.compile(r"\s*[+-]?[.,]?\d")
_PROSE = re.compile(r"\D.* .*|\D{4,}|\W+")  # and not an id whose other cells are blank
_TOTAL = re.compile(r"(grand |sub-?)?totals?\b.*|(sum|average|mean):?", re.IGNORECASE)


def read_sheets(path: Path, meanings: Meanings, encoding: str | None = None) -> list[Sheet]:
    """At least one for each page, even if none of its headings is known."""
    if is_workbook(path):
        pages = workbook_pages(path)
    else:
        pages = sorted(text_pages(path, encoding), key=lambda page: _header_of(page, meanings)[0])[-1:]
    sheets = [sheet for page in pages if page.lines for sheet in _sheets(page, meanings)]
    if not sheets:
        raise Faults("it has no table")
    return sheets


def with_columns(sheets: Sequence[Sheet], orders: Sequence[str]) -> list[Sheet]:
    """Each order is "HEADING=MEANING", or "HEADING=" to leave a column out. Raises BadValue."""
    changed, meanings = list(sheets), sheets[0].meanings
    for order in orders:
        text, equals, meaning = (part.strip() for part in order.rpartition("="))
        wanted = recognise(0, meaning, meanings)
        if not equals or (meaning and not wanted.key):
            names = ", ".join(each.names[0] for each in meanings.values())
            raise BadValue(f"--column needs a heading, “=”, and one of: {names}.")
        places = [
            (number, heading.place)
            for number, sheet in enumerate(sheets)
            for heading in sheet.headings
            if heading.text.casefold() == text.casefold()
        ]
        if not places:
            raise BadValue(f"No table has a column headed “{text}”.")
        for number, place in places:
            changed[number] = changed[number].with_meaning(place, wanted.key, wanted.unit or None)
    return changed


def _header_of(page: Page, meanings: Meanings) -> tuple[tuple[int, int], int]:
    """How good the best line for a header is, and its place."""
    scores = []
    for place, line in enumerate(page.lines[:_ROWS_ABOVE_HEADER]):
        if _is_all_words(line):
            known = len({heading.key for heading in _headings(line, meanings)} - {""})
            scores.append(((known, len(line.filled)), -place))
            if known > 1 and place + 1 < len(page.lines) and not _is_all_words(page.lines[place + 1]):
                break  # numbers follow, so this is the first table's
    score, place = max(scores, default=((0, 0), 0))
    return score, -place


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
        asides = {row.number: row for row in body if _is_aside(row, len(headings))}
        rows = [row for row in body if row.number not in asides]
        title = lines[start - 1].first if start - 1 in titles else ""
        yield Sheet(page, title, lines[start].number, tuple(headings), rows, list(asides.values()), meanings)


def _headings(line: Line, meanings: Meanings) -> list[Heading]:
    return [recognise(place, cell, meanings) for place, cell in enumerate(line.cells)]


def _without_repeats(headings: list[Heading], meanings: Meanings) -> list[Heading]:
    """Of Id and Name, only Id is the id. Two columns of numbers that mean the same are left as a fault."""
    texts = [each for each in headings if each.key and not meanings[each.key].quantity]
    best = {each.key: rank(each, meanings) for each in sorted(texts, key=lambda x: -rank(x, meanings))}
    worse = [each for each in texts if rank(each, meanings) > best[each.key]]
    return [each._replace(key="") if each in worse else each for each in headings]


def _with_unit_row(headings: list[Heading], line: Line, meanings: Meanings) -> list[Heading] | None:
    units = dict(enumerate(plain_unit(tidy(cell)) for cell in line.cells))
    numeric = {each.place: meanings[each.key].quantity for each in headings if each.key}
    if not _is_all_words(line) or not any(is_unit(units.get(i, ""), each) for i, each in numeric.items()):
        return None
    return [x._replace(unit=units.get(x.place) or x.unit) if numeric.get(x.place) else x for x in headings]


def _is_header(line: Line, meanings: Meanings) -> bool:
    if not _is_all_words(line) or not any(recognise(0, cell, meanings).key for cell in line.filled[:2]):
        return False
    known = len({heading.key for heading in _headings(line, meanings)} - {""})
    return known > max(1, len(line.filled) / 2)


def _is_aside(row: Line, width: int) -> bool:
    text = row.first
    is_prose = width > 1 and len(row.filled) == 1 and bool(_PROSE.fullmatch(text))
    return is_prose or text.startswith(("# ", "// ")) or bool(_TOTAL.fullmatch(text))


def _is_all_words(line: Line) -> bool:
    return not any(map(_STARTS_AS_NUMBER.match, line.cells))
