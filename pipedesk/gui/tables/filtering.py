"""Picks the rows that a line of text asks for: “PVC”, “velocity > 2 m/s and diameter < 100”."""

import operator
import re
from collections.abc import Callable, Sequence

import numpy as np

from pipedesk.gui.tables.columns import Column
from pipedesk.gui.tables.rows import Rows
from pipedesk.model.arrays.numbering import Floats, Mask
from pipedesk.model.errors import BadValue
from pipedesk.model.typed_numbers import parse_value

_CONDITION = re.compile(r"(.+?)\s*(<=|>=|!=|<>|==|[<>=≤≥≠])\s*(.*)")
_SPELLINGS = {"≤": "<=", "≥": ">=", "≠": "!=", "<>": "!=", "==": "="}
_ORDERS: dict[str, Callable[[Floats, float], Mask]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def matching(rows: Rows, query: str) -> Mask:
    """Raises BadValue."""
    kept = np.ones(len(rows.ids), bool)
    for part in re.split(r";|\sand\s", query, flags=re.IGNORECASE) if rows.ids else ():
        if condition := _CONDITION.fullmatch(part.strip()):
            name, sign, value = condition.groups()
            kept &= _satisfying(rows, _named(rows.columns, name), _SPELLINGS.get(sign, sign), value)
        elif part.strip():
            kept &= _containing(rows, part.strip().casefold())
    return kept


def _containing(rows: Rows, words: str) -> Mask:
    found = np.zeros(len(rows.ids), bool)
    for column in rows.columns:
        texts = [] if column.quantity else rows.texts(column)
        if hits := {text for text in set(texts) if words in text.casefold()}:
            found |= np.fromiter(map(hits.__contains__, texts), bool)
    return found


def _named(columns: Sequence[Column], name: str) -> Column:
    wanted = name.casefold().replace(" ", "")
    labels = {column.label.casefold().replace(" ", ""): column for column in columns}
    begun = [column for label, column in labels.items() if label.startswith(wanted)]
    if wanted in labels or len(begun) == 1:
        return labels.get(wanted, begun[0])
    if begun:
        raise BadValue(f"“{name}” could be {' or '.join(column.label for column in begun)}.")
    raise BadValue(f"No column is called “{name}”.")


def _satisfying(rows: Rows, column: Column, sign: str, text: str) -> Mask:
    if column.quantity is None:
        if sign in _ORDERS:
            raise BadValue(f"{column.label} is text: use = or !=.")
        return np.array(
            [(each.casefold() == text.casefold()) == (sign == "=") for each in rows.texts(column)]
        )
    values, limit = rows.values(column), parse_value(text, column.quantity, rows.network.settings.units)
    # As far as an input's six digits show, so that "diameter = 5.90551" finds what the table shows.
    equal = np.isclose(values, limit, rtol=5e-6, atol=0)
    if sign in _ORDERS:
        return _ORDERS[sign](np.where(equal, limit, values), limit)
    return equal if sign == "=" else ~equal & ~np.isnan(values)
