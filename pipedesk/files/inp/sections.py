"""Cuts an `.inp` file into sections, rows and words, and keeps track of faults by line."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from pipedesk.files.errors import Faults

# Sections that change the hydraulics in ways that cannot be solved yet, and what each one holds.
UNSUPPORTED = {
    "TANKS": "tanks",
    "PUMPS": "pumps",
    "VALVES": "valves",
    "EMITTERS": "emitters",
    "LEAKAGE": "leakage",
    "CONTROLS": "controls",
    "RULES": "rules",
}
_READ = "TITLE JUNCTIONS RESERVOIRS PIPES DEMANDS STATUS PATTERNS TIMES OPTIONS COORDINATES VERTICES END"
_NOT_HYDRAULIC = "TAGS CURVES ENERGY QUALITY SOURCES REACTIONS MIXING REPORT LABELS BACKDROP ROUGHNESS"
_KNOWN = {*UNSUPPORTED, *_READ.split(), *_NOT_HYDRAULIC.split()}

# Only spaces and tabs part words: a no-break space may be a byte of an id in another code page.
_WORD = re.compile(r'"([^"]*)"|([^ \t\0\f\v]+)')
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


class BadRow(Exception):
    pass


class Row(NamedTuple):
    line: int
    words: list[str]

    def word(self, column: int, name: str) -> str:
        if column >= len(self.words):
            raise BadRow(f"the {name} is missing")
        return self.words[column]

    def optional(self, column: int) -> str | None:
        return self.words[column] if column < len(self.words) else None

    def number(self, column: int, name: str, default: float | None = None) -> float:
        if default is not None and column >= len(self.words):
            return default
        word = self.word(column, name)
        if not is_number(word):
            hint = "; write decimals with a point" if is_number(word.replace(",", ".")) else ""
            raise BadRow(f"the {name} “{word}” is not a number{hint}")
        return float(word)


def is_number(word: str) -> bool:
    return bool(_NUMBER.fullmatch(word)) and math.isfinite(float(word))


class Sections:
    """A repeated section is joined to the first. Whatever follows [END] is not read."""

    def __init__(self, text: str) -> None:
        self._rows: defaultdict[str, list[Row]] = defaultdict(list)
        self._faults: list[tuple[int, str]] = []
        self.title = ""
        section = None
        for number, line in enumerate(text.split("\n"), 1):
            content = line.partition(";")[0].strip(" \t\0\f\v\ufeff")
            if heading := re.match(r"\[\s*(\w+)\s*\]", content):
                section = heading[1].upper()
                if section == "END":
                    break
                if section not in _KNOWN:
                    self.fault(number, f"[{heading[1]}] is not a section that EPANET has")
            elif section == "TITLE":
                self.title = self.title or (line.strip() if content else "")
            elif section and content.strip():
                words = [quoted or bare for quoted, bare in _WORD.findall(content)]
                self._rows[section].append(Row(number, words))
        if section is None:
            raise Faults("it is not an EPANET input file: it has no section such as [JUNCTIONS]")

    def __getitem__(self, section: str) -> list[Row]:
        return self._rows[section]

    def fault(self, line: int, message: str) -> None:
        self._faults.append((line, message))

    @contextmanager
    def reading(self, row: Row, subject: str) -> Iterator[None]:
        """Note a bad row and go on, so that all of a file's faults are told at once."""
        try:
            yield
        except BadRow as bad:
            self.fault(row.line, f"{subject}: {bad}")

    def raise_faults(self, others: Iterable[str] = ()) -> None:
        if faults := [*others, *(f"line {line}, {message}" for line, message in sorted(self._faults))]:
            raise Faults(*faults)
