"""What a report holds, and its title block."""

import base64
import binascii
import re
from collections.abc import Iterator
from typing import Literal, get_args

from pipedesk.model.errors import BadValue
from pipedesk.model.record import Sparse
from pipedesk.model.settings.studies import TOPICS, section_key

Paper = Literal["A4", "Letter"]
PAPERS: tuple[Paper, ...] = get_args(Paper)
Sheet = Literal["A4", "A3", "A2", "A1", "A0"]
SHEETS: tuple[Sheet, ...] = get_args(Sheet)

SECTION_TITLES = {
    "summary": "Summary",
    "basis": "Basis of the calculation",
    "drawing": "Drawing",
    "inputs": "Input data",
    "results": "Results",
    "pumps": "Pumps",
    "profiles": "Profiles",
    "run": "Through the run",
    "convergence": "Convergence",
    "scenarios": "Scenarios",
    **{section_key(key): topic.title for key, topic in TOPICS.items()},
    "quantities": "Bill of quantities",
    "worksheet": "Worksheet",
    "methods": "Methods compared",
    "every-time": "Results at every time",
}
_SLOW_STUDIES = (section_key(key) for key, topic in TOPICS.items() if not topic.is_usual)
_ON_REQUEST = (*_SLOW_STUDIES, "worksheet", "methods", "every-time")  # slow to make, or very long
USUAL_SECTIONS = tuple(key for key in SECTION_TITLES if key not in _ON_REQUEST)

TITLE_BLOCK = {
    "project": "Project",
    "client": "Client",
    "job": "Job number",
    "author": "Author",
    "checker": "Checker",
    "date": "Date",
    "revision": "Revision",
}
LONGEST_ENTRY = 200
_PNG_START = b"\x89PNG\r\n\x1a\n"


def parse_scale(text: str) -> float:
    """The N of a drawing's scale, typed as N or as 1:N."""
    typed = re.fullmatch(r"(?:1:)?([0-9]{1,3}(?:,[0-9]{3})+|[0-9]{1,9}(?:\.[0-9]+)?)", text.replace(" ", ""))
    if typed is None or not (scale := float(typed[1].replace(",", ""))):
        raise BadValue(f"“{text}” is not a scale such as 2500 or 1:2500.")
    return scale


class ReportOptions(Sparse, frozen=True, kw_only=True):
    project: str = ""  # blank: the network's title
    client: str = ""
    job: str = ""
    author: str = ""
    checker: str = ""
    date: str = ""  # blank: the day on which it is written
    revision: str = ""
    paper: Paper = "A4"
    sheet: Sheet = "A3"
    sections: tuple[str, ...] = USUAL_SECTIONS
    time: float = 0.0  # of a run: the one that the drawing and the result tables show
    method: str = "hardy-cross"  # of the worksheet
    logo: str = ""  # a PNG file in base 64, so that it travels with the project

    def faults(self) -> Iterator[str]:
        for key in self.sections:
            if key not in SECTION_TITLES:
                yield f"a report has no section “{key}”; it has {', '.join(SECTION_TITLES)}"
        for key, label in TITLE_BLOCK.items():
            if len(getattr(self, key)) > LONGEST_ENTRY:
                yield f"the report’s {label.lower()} is longer than {LONGEST_ENTRY} characters"
        if not 0 <= self.time < 1e12:
            yield "the report’s time is out of range"
        if self.logo and not self.logo_png.startswith(_PNG_START):
            yield "the report’s logo is not a PNG picture in base 64"

    @property
    def logo_png(self) -> bytes:
        try:
            return base64.b64decode(self.logo, validate=True)
        except (binascii.Error, ValueError):
            return b""
