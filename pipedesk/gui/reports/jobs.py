"""The export dialogs' background jobs."""

from pathlib import Path
from typing import NamedTuple

from pipedesk.gui.state.background_task import Checkpoint
from pipedesk.hydraulics.results.result import Result
from pipedesk.report.describe import SectionCache, describe
from pipedesk.report.export import write_report
from pipedesk.report.paging.marks import Page, Placed
from pipedesk.report.paging.page_layout import paginate
from pipedesk.report.pictures import picture_for, write_picture
from pipedesk.report.subject import Order, Subject, solved


class Export(NamedTuple):
    """With no path, it is a preview."""

    order: Order
    path: Path | None = None
    picture: str = ""  # the suffix of a drawing; blank for a report
    scale: float | None = None


class Exporter:
    """Serves one network, and keeps its result and its sections from one job to the next."""

    def __init__(self, known: Result | None) -> None:
        self._result = known
        self._sections: SectionCache = {}

    def __call__(self, job: Export, checkpoint: Checkpoint) -> list[Page] | Path:
        """The pages of a preview, or the file that was written."""
        subject = solved(job.order, lambda stage, share: checkpoint((stage, share)), self._result)
        self._result = subject.result
        pages = (_drawing if job.picture else self._report)(subject, job)
        return job.path or pages

    def _report(self, subject: Subject, job: Export) -> list[Page]:
        report = describe(subject, self._sections)
        if job.path is None:
            return paginate(report, subject.watch)
        write_report(report, job.path, subject.watch)
        return []


def _drawing(subject: Subject, job: Export) -> list[Page]:
    if job.path is None:
        picture = picture_for(subject, job.picture, job.scale)
        return [Page(picture.width, picture.height, pictures=[Placed(picture, 0, 0)])]
    write_picture(subject, job.path, job.scale)
    return []
