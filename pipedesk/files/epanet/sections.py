"""Cuts an `.inp` file into sections, rows and words, and keeps track of faults by line."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

import msgspec

from pipedesk.files.epanet.cautions import Cautions
from pipedesk.files.errors import Faults

T = TypeVar("T")

# In the order in which they are written: EPANET wants an element named only after it is defined.
SECTIONS = (
    "TITLE", "JUNCTIONS", "RESERVOIRS", "TANKS", "PIPES", "PUMPS", "VALVES", "TAGS", "DEMANDS", "STATUS",
    "PATTERNS", "CURVES", "CONTROLS", "RULES", "ENERGY", "EMITTERS", "LEAKAGE", "QUALITY", "SOURCES",
    "REACTIONS", "MIXING", "ROUGHNESS", "TIMES", "REPORT", "OPTIONS", "COORDINATES", "VERTICES", "LABELS",
    "BACKDROP",
)  # fmt: skip
# Where a comment belongs to its row, and where the comments above a row belong to it too.
_DESCRIBED_FROM_ABOVE = {"PATTERNS", "CURVES", "CONTROLS", "RULES"}
_DESCRIBED = {*SECTIONS[1:7], "DEMANDS", *_DESCRIBED_FROM_ABOVE}
_WITHOUT_PREAMBLE = {*SECTIONS[1:]} - _DESCRIBED_FROM_ABOVE

# Only spaces and tabs part words: a no-break space may be a byte of an id in another code page.
_WORD = re.compile(r'"([^"]*)"|([^ \t\0\f\v]+)')
_BLANKS = " \t\0\f\v\ufeff"
_SIGNS_AFTER_A_NUMBER = re.compile(r"(?<=[0-9.])[^\0-\x7f\d]+$")  # EPANET reads past a no-break space or °
_HEADING = re.compile(r"\[\s*([^\]]*?)\s*\]")
_COLUMN_NAMES = re.compile(
    r"(ID|Node|Junction|Link|Pipe|Tank|Type|X-Coord)(\s\s|\t|\s*$)|[-=\s]*$", re.IGNORECASE
)


class BadRow(Exception):
    pass


class Row(msgspec.Struct, gc=False):
    line: int
    words: list[str]
    comment: str = ""

    def word(self, column: int, name: str) -> str:
        if column >= len(self.words):
            raise BadRow(f"the {name} is missing")
        return self.words[column]

    def optional(self, column: int) -> str | None:
        """None for a word that is missing, or is just a pair of quotes."""
        return (self.words[column] or None) if column < len(self.words) else None

    def key(self, column: int) -> str:
        """A keyword, in capitals; blank if the row is too short."""
        return self.words[column].upper() if column < len(self.words) else ""

    def choice(self, column: int, name: str, choices: Mapping[str, T]) -> T:
        """EPANET knows a keyword by its first letters."""
        word = self.word(column, name)
        for start, value in choices.items():
            if word.upper().startswith(start):
                return value
        raise BadRow(f"the {name} “{word}” is not one of {', '.join(choices)}")

    def number(self, column: int, name: str, default: float | None = None) -> float:
        if (word := self.optional(column)) is None:
            if default is None:
                raise BadRow(f"the {name} is missing")
            return default
        if (value := as_number(word)) is None:
            hint = "" if as_number(word.replace(",", ".")) is None else "; write decimals with a point"
            raise BadRow(f"the {name} “{word}” is not a number{hint}")
        return value

    def seconds(self, column: int) -> float:
        """Decimal hours, h:m or h:m:s, or a number with a unit, AM or PM."""
        text, unit = self.word(column, "time"), self.key(column + 1)
        pieces = [as_number(piece) for piece in text.split(":") if piece]
        if not 0 < len(pieces) <= 3 or not all(piece is not None and 0 <= piece < 1e12 for piece in pieces):
            raise BadRow(f"“{text}” is not a time")
        amount = sum((piece or 0) / 60**place for place, piece in enumerate(pieces))
        if unit.startswith(("AM", "PM")):
            if amount >= 13:
                raise BadRow(f"“{text} {unit}” is not a time")
            return float(round((amount % 12 + (12 if unit.startswith("PM") else 0)) * 3600))
        sizes = {"SEC": 1, "MIN": 60, "HOU": 3600, "DAY": 86_400}
        size = self.choice(column + 1, "unit", sizes) if unit else 3600
        return float(round(amount * (size if len(pieces) == 1 else 3600)))

    def text(self, first: int = 0) -> str:
        return " ".join(f'"{word}"' if " " in word else word for word in self.words[first:])


def as_number(word: str) -> float | None:
    word = word if word.isascii() else _SIGNS_AFTER_A_NUMBER.sub("", word)
    try:
        value = float(word)
    except ValueError:
        return None
    return value if math.isfinite(value) and word.isascii() and "_" not in word else None


def _is_plain(text: str) -> bool:
    """Its words are simply what lies between its blanks."""
    return text.isascii() and '"' not in text and text.replace("\t", " ").isprintable()


def _words(text: str) -> list[str]:
    return [quoted or bare for quoted, bare in _WORD.findall(text)]


class Sections:
    """A repeated section is joined to the first. Whatever follows [END] is not read."""

    def __init__(self, text: str) -> None:
        self._rows: defaultdict[str, list[Row]] = defaultdict(list)
        self._faults: list[tuple[int, str]] = []
        self.cautions = Cautions()
        self.title: list[str] = []
        self.loose_comments: defaultdict[str, list[str]] = defaultdict(list)  # those that belong to no row
        self._above: list[str] = []
        section, is_plain = None, _is_plain(text.replace("\n", " "))
        for number, line in enumerate(text.split("\n"), 1):
            content, _, comment = line.partition(";")
            words = content.split() if is_plain or _is_plain(content) else _words(content.strip(_BLANKS))
            if section and words and not comment and section in _WITHOUT_PREAMBLE and "[" not in content:
                self._rows[section].append(Row(number, words))  # as nearly every line of a large file is
                continue
            content = content.strip(_BLANKS)
            if content.startswith("[") and (heading := _HEADING.match(content)):
                self._leave(section)
                if (section := heading[1].upper()) == "END":
                    break
                if section not in SECTIONS:
                    self.fault(number, f"[{heading[1]}] is not a section that EPANET has")
            elif section == "TITLE":
                self.title += [line.strip(_BLANKS)] if content or comment.strip() else []
            elif section:
                self._take(section, number, words, comment.strip(_BLANKS))
        self._leave(section)
        if section is None:
            raise Faults("it is not an EPANET input file: it has no section such as [JUNCTIONS]")

    def __getitem__(self, section: str) -> list[Row]:
        return self._rows[section]

    @property
    def has_faults(self) -> bool:
        return bool(self._faults)

    def fault(self, line: int, message: str) -> None:
        self._faults.append((line, message))

    def read(self, section: str, subject: str, read_row: Callable[[Row], object]) -> None:
        """Note each bad row and go on, so that all of a file's faults are told at once.

        `subject` says what a row is about; {} in it stands for the row's first word.
        """
        for row in self._rows[section]:
            try:
                read_row(row)
            except BadRow as bad:
                self.reject(row, subject, bad)

    def reject(self, row: Row, subject: str, why: BadRow) -> None:
        self.fault(row.line, f"{subject.replace('{}', row.words[0])}: {why}")

    def raise_faults(self, others: Iterable[str] = ()) -> None:
        if faults := [*others, *(f"line {line}, {message}" for line, message in sorted(self._faults))]:
            raise Faults(*faults)

    def _take(self, section: str, number: int, words: list[str], comment: str) -> None:
        if not words or section not in _DESCRIBED:
            if comment and not _COLUMN_NAMES.match(comment):
                self._above.append(" ".join(comment.split()))
            comment = ""
        if words:
            if self._above and section in _DESCRIBED_FROM_ABOVE:
                comment, self._above = " ".join([*self._above, comment]).strip(), []
            self._rows[section].append(Row(number, words, comment))

    def _leave(self, section: str | None) -> None:
        if section and self._above:
            self.loose_comments[section] += self._above
        self._above = []
