"""One HTML file that needs no other."""

import base64

import jinja2

from pipedesk.bundled import RESOURCES
from pipedesk.report import style
from pipedesk.report.content import Report, Watcher
from pipedesk.report.logo import logo_picture
from pipedesk.report.paint_devices import as_svg


def write(report: Report, watch: Watcher) -> bytes:
    def tell(section: int) -> str:
        watch("Writing", section / len(report.sections))
        return ""

    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    template = environment.from_string((RESOURCES / "report" / "report.html").read_text(encoding="utf-8"))
    return template.render(
        report=report,
        style=style,
        logo=logo_picture(report.logo) and _address("image/png", report.logo),
        kind=lambda block: type(block).__name__,
        source=lambda picture: _address("image/svg+xml", as_svg(picture)),
        tell=tell,
    ).encode()


def _address(kind: str, data: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(data).decode()}"
