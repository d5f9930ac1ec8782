"""The network as a drawing."""

from collections.abc import Iterator

from pipedesk.report.content import Block
from pipedesk.report.network_map import plan_picture
from pipedesk.report.subject import Subject

_WIDTH, _TALLEST = 800.0, 1000.0  # the page is a little narrower, which brings the labels to 7 points


def blocks(subject: Subject) -> Iterator[Block]:
    if subject.network.nodes:
        yield plan_picture(
            subject, f"The network and its results{subject.when}", _WIDTH, _TALLEST, names_pipes=True
        )
