"""Finds the rows of a table that sum up others, by their words or by their numbers."""

import math
import re
from collections import Counter
from collections.abc import Container
from dataclasses import replace

from pipedesk.files.tables.reading_cells import Line, keyword
from pipedesk.files.tables.sheet_numbers import Sheet
from pipedesk.model.errors import BadValue

_WORD = (
    r"(grand |sub-?|sous-)?(totals?|totale?s?|totaux|totais)|sum|suma|somme|soma|(zwischen|gesamt)?summe|"
    r"(ins)?gesamt|average|mean|promedio|moyenne|mittelwert"
)
_IS_WORD, _HAS_WORD = re.compile(rf"({_WORD}) ?:?"), re.compile(rf"\b({_WORD})\b")
_LETTERS, _DIGITS = re.compile(r"[^\W\d]+"), re.compile(r"\d+")
_ROUNDING = 0.005  # a total may be shown to fewer digits, or come from more
_MOST_SUBTOTALS = 30  # that one total may span, unless it spans the whole table


def without_totals(sheet: Sheet, anchors: tuple[str, ...], ids: Container[str] = ()) -> Sheet:
    """`anchors` are the columns that a real row has and a total lacks, such as X and Y.

    A row with one of `ids`, which elements are known to have, is never a total.
    """
    labels = [sheet.text(row, "id") if "id" in sheet.columns else row.first for row in sheet.rows]
    shapes = [_shape(label) for label in labels]
    usual_shape = max(counts := Counter(shapes), key=counts.__getitem__, default="")
    anchors = tuple(key for key in anchors if key in sheet.columns)
    kept, worded, sums = _Kept(sheet), [], []
    for row, label, shape in zip(sheet.rows, labels, shapes, strict=True):
        is_anchored = any(not sheet.is_blank(row, key) for key in anchors)
        is_odd, is_adrift = shape != usual_shape or not label, bool(anchors) and not is_anchored
        if label in ids:
            kept.rows.append(row)
        elif _says_so(label, is_anchored) or _says_so(row.first, is_anchored or not is_odd):
            worded.append(row)
            kept.end_group()
        elif (is_adrift or (is_odd and not anchors)) and kept.add_up_to(row, surely=is_odd and is_adrift):
            sums.append(row)
            kept.end_group()
        else:
            kept.rows.append(row)
    if not worded and not sums:
        return sheet
    return replace(sheet, rows=kept.rows, left_out=sorted([*sheet.left_out, *worded]), sums=sums)


def _says_so(label: str, seems_real: bool) -> bool:
    """“Total Garage” with a position is a junction."""
    return bool(_IS_WORD.fullmatch(keyword(label)) if seems_real else _HAS_WORD.search(keyword(label)))


def _shape(label: str) -> str:
    """J1 and R20 have one shape, and “Zone A” another."""
    return _DIGITS.sub("9", _LETTERS.sub(lambda word: "a" if len(word[0]) < 3 else "word", label))


class _Kept:
    """The real rows so far."""

    def __init__(self, sheet: Sheet) -> None:
        self.rows: list[Line] = []
        self._sheet = sheet
        self._starts: list[int] = []  # of the groups between subtotals
        self._running = {key: [0.0] for key in sheet.columns if sheet.meanings[key].quantity}

    def end_group(self) -> None:
        self._starts.append(len(self.rows))

    def add_up_to(self, row: Line, surely: bool) -> bool:
        """Whether its numbers are the sums of two rows or more. If it is `surely` no element, one will do."""
        numbers = {key: value for key in self._running if (value := self._number(row, key))}
        for start in (0, *self._starts[-_MOST_SUBTOTALS:]) if numbers else ():
            fits = [math.isclose(x, self._sum(key, start), rel_tol=_ROUNDING) for key, x in numbers.items()]
            if any(fits) if surely else all(fits) and len(self.rows) - start > 1:
                return True
        return False

    def _sum(self, key: str, start: int) -> float:
        running = self._running[key]
        for row in self.rows[len(running) - 1 :]:
            running.append(running[-1] + self._number(row, key))
        return running[-1] - running[start]

    def _number(self, row: Line, key: str) -> float:
        """What is not a number is refused later, when the row is read."""
        quantity = self._sheet.meanings[key].quantity
        try:
            return (self._sheet.number(row, key, quantity) if quantity else None) or 0.0
        except BadValue:
            return 0.0
