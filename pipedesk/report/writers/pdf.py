"""PDF, with real text and vector pictures."""

from pipedesk.report.content import Report, Watcher
from pipedesk.report.paging.page_layout import paginate, print_pages
from pipedesk.report.paint_devices import page_layout, pdf_into


def write(report: Report, watch: Watcher) -> bytes:
    pages, data = paginate(report, watch), bytearray()
    with pdf_into(data, page_layout(report.paper), report.title) as writer:
        print_pages(pages, writer, watch)
    return bytes(data)
