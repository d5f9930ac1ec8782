"""Finds the element that a table means by an id, even after a spreadsheet has altered it."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import permutations

from pipedesk.files.tables.reading_cells import keyword
from pipedesk.model.english import listed, some_of
from pipedesk.model.errors import BadValue

_MONTH_NAMES = [
    "jan ene janv",
    "feb fev fevr",
    "mar mars mrz",
    "apr abr avr",
    "may mai",
    "jun juin",
    "jul juil",
    "aug ago aout",
    "sep sept set",
    "oct okt out",
    "nov",
    "dec dic dez",
]
_MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_MONTH = f"(?:{'|'.join(_MONTHS)})"
_DATE = re.compile(
    r"(19|20)\d\d-\d\d-\d\d|\d\d?([/.-])\d\d?\2(19|20)\d\d|"
    rf"\d\d?(-|/|\. ){_MONTH}(\.?[-/ ]\d\d(\d\d)?)?|{_MONTH}\.?[-/ ]\d\d"
)
_MIDNIGHT = re.compile(r"[ t]0?0:00(:00)?$")
_TAKEN_FOR_A_DATE = re.compile(rf"\d{{1,4}}([/.-]\d{{1,4}}){{1,2}}|{_MONTH}[ -]?\d{{1,4}}|\d\d?[ -]?{_MONTH}")
_EXPONENT = re.compile(r"\d([.,]\d+)?e\+\d\d+")
_NUMBER = re.compile(r"\d+([.,]\d+)?(e\+?\d+)?")
_ADVICE = "Format the column as text in the spreadsheet, and type the ids again"

Reading = tuple[float, ...]


def is_altered(text: str) -> bool:
    """Whether it looks like what a spreadsheet makes of an id such as 1-2, MAR1 or 1E3."""
    plain = _MIDNIGHT.sub("", keyword(text))
    return bool(_DATE.fullmatch(plain) or _EXPONENT.fullmatch(plain))


def _readings(text: str) -> set[Reading]:
    """The numbers that may have been typed. An id and its altered form have a reading in common."""
    plain = _MIDNIGHT.sub("", keyword(text))
    readings: set[Reading] = {(float(plain.replace(",", ".")),)} if _NUMBER.fullmatch(plain) else set()
    is_date = _DATE.fullmatch(plain)
    if not is_date and not _TAKEN_FOR_A_DATE.fullmatch(plain):
        return readings
    parts = [_MONTHS.get(part) or int(part) for part in re.findall(r"\d+|[a-z]+", plain)]
    if not is_date:
        return readings | {tuple(parts)}
    # The order depends on the country, and a year or the first of the month may have been added.
    short = [part % 100 for part in parts]
    without_year = [part for part in parts if part < 100] if max(parts) >= 100 else parts[:2]
    without_day = short.copy()
    if len(short) == 3 and 1 in short:
        without_day.remove(1)
    return {*permutations(without_year), *permutations(without_day), *permutations(short)}


def _folded(key: str) -> str:
    """Letter case is forgiven, and so is the “.0” that some programs add to a number."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", key.casefold())


class Ids:
    def __init__(self, known: Iterable[str], spelled: Iterable[str] = (), must_exist: bool = False) -> None:
        """An id that the table spells exactly, in `spelled`, is never matched loosely.

        Only where an id `must_exist` is 7 taken for 007: elsewhere it may be a new element.
        """
        self._known, self._must_exist = set(known), must_exist
        self._free = self._known.difference(spelled)
        counts = Counter(map(_folded, self._known))
        self._by_fold = {fold: key for key in self._free if counts[fold := _folded(key)] == 1}
        self._mended: dict[str, str] = {}
        self._altered: dict[str, None] = {}

    def __call__(self, text: str) -> str:
        """Raises BadValue."""
        if text in self._known:
            return text
        if key := self._by_fold.get(_folded(text)):
            return key
        if not (altered := is_altered(text)) and not self._must_exist:
            return text
        keys = sorted({key for reading in _readings(text) for key in self._by_reading.get(reading, ())})
        if not altered:
            keys = [key for key in keys if is_altered(key) or _is_same_whole_number(key, text)]
        if len(keys) > 1:
            raise BadValue(f"a spreadsheet seems to have made “{text}” from one of {listed(keys)}. {_ADVICE}")
        if keys:
            return self._mended.setdefault(text, keys[0])
        if altered:
            self._altered[text] = None
        return text

    def cautions(self) -> Iterator[str]:
        if pairs := [f"“{text}” for {key}" for text, key in self._mended.items()]:
            yield f"A spreadsheet seems to have altered ids. Taken: {some_of(pairs, 'id')}."
        if texts := [f"“{text}”" for text in self._altered]:
            found = some_of(texts, "id")
            yield f"A spreadsheet seems to have made ids into dates or numbers: {found}. {_ADVICE}."

    @cached_property
    def _by_reading(self) -> dict[Reading, list[str]]:
        index = defaultdict(list)
        for key in self._free:
            for reading in _readings(key):
                index[reading].append(key)
        return index


def _is_same_whole_number(key: str, text: str) -> bool:
    """As 007 and 7, or 1E3 and 1000. But 1.1 and 1.10 are often two nodes."""
    return text.isdigit() and key.isalnum()
