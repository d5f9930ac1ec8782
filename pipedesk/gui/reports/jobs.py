"""The worker thread's side of the export dialogs."""

import time
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from pipedesk.files.errors import FileError
from pipedesk.gui.state.background import Report as Tell
from pipedesk.hydraulics.results.result import Result
from pipedesk.model.typed_numbers import BadValue
from pipedesk.report.describe import SectionCache, describe
from pipedesk.report.export import write_report
from pipedesk.report.paging.layout import paginate
from pipedesk.report.paging.page import Page, Placed
from pipedesk.report.pictures import picture_for, write_picture
from pipedesk.report.subject import Order, Subject, solved

_BETWEEN_NEWS = 0.1  # s


@dataclass(frozen=True, eq=False)
class Job:
    """A preview, or with a path an export. One with no order only cancels the job before it."""

    order: Order | None
    path: Path | None = None
    picture: str = ""  # the suffix of a drawing; blank for a report
    scale: float | None = None


class Outcome(NamedTuple):
    pages: tuple[Page, ...] = ()
    refusal: str = ""


class Exporter:
    """Serves one network, and keeps its result and its sections from one job to the next."""

    def __init__(self, known: Result | None) -> None:
        self._result = known
        self._sections: SectionCache = {}

    def __call__(self, job: Job, tell: Tell) -> Outcome:
        if job.order is None:
            return Outcome()
        due = time.monotonic() + _BETWEEN_NEWS

        def watch(stage: str, share: float) -> None:
            nonlocal due
            is_due = time.monotonic() >= due
            due = time.monotonic() + _BETWEEN_NEWS if is_due else due
            tell((stage, share) if is_due else None, hurry=True)

        try:
            subject = solved(job.order, watch, self._result)
            self._result = subject.result
            return Outcome(tuple((_drawing if job.picture else self._report)(subject, job)))
        except (BadValue, FileError) as refusal:
            return Outcome(refusal=str(refusal))

    def _report(self, subject: Subject, job: Job) -> list[Page]:
        report = describe(subject, self._sections)
        if job.path is None:
            return paginate(report, subject.watch)
        write_report(report, job.path, subject.watch)
        return []


def _drawing(subject: Subject, job: Job) -> list[Page]:
    if job.path is None:
        picture = picture_for(subject, job.picture, job.scale)
        return [Page(picture.width, picture.height, pictures=[Placed(picture, 0, 0)])]
    write_picture(subject, job.path, job.scale)
    return []
