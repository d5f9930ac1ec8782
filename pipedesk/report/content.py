"""The description of a report, from which every format is written. It is plain data."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeVar

from pipedesk.model.settings.report_options import Paper
from pipedesk.model.table import Column, Table

if TYPE_CHECKING:
    from PySide6.QtGui import QPainter

T = TypeVar("T")
# Told what is in hand and what share of it is done. It may raise to abandon the work.
Watcher = Callable[[str, float], None]
Tone = Literal["pass", "fail", "warning", "plain"]

# XML cannot hold these, and no font draws them.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


class Heading(NamedTuple):
    text: str


class Paragraph(NamedTuple):
    text: str
    style: Literal["body", "formula", "alarm"] = "body"


class Picture(NamedTuple):
    """`paint` fills `width` by `height` pixels, with lettering of about 11."""

    title: str
    width: float
    height: float
    paint: "Callable[[QPainter], None]"


Block = Heading | Paragraph | Table | Picture


class Section(NamedTuple):
    title: str
    blocks: Sequence[Block]


class Verdict(NamedTuple):
    tone: Tone
    headline: str
    detail: str


class Report(NamedTuple):
    title: str
    subtitle: str
    title_block: Sequence[tuple[str, str]]
    verdict: Verdict
    sections: Sequence[Section]
    footer: str
    caution: str  # for the head of every page, so that no page can be taken for a solution that is not one
    paper: Paper
    logo: bytes
    author: str

    def tables(self) -> Iterator[Table]:
        return (block for section in self.sections for block in section.blocks if isinstance(block, Table))


def unwatched(stage: str, share: float) -> None:
    pass


def printable(part: T) -> T:
    """Any part of a description, with a space for each control character in its text."""
    cleaned: Any = part
    if isinstance(part, str):
        cleaned = _UNPRINTABLE.sub(" ", part)
    elif isinstance(part, Column):
        cleaned = replace(part, heading=printable(part.heading), words=printable(part.words))
    elif isinstance(part, tuple | list):
        cleaned = getattr(type(part), "_make", type(part))(map(printable, part))
    result: T = cleaned
    return result
