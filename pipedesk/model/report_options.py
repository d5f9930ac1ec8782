"""What a report holds, and its title block."""

from collections.abc import Iterator, Mapping

from pipedesk.model.record import Sparse


class ReportOptions(Sparse, frozen=True, kw_only=True):
    def faults(self) -> Iterator[str]:
        yield from ()

    def renamed(self, nodes: Mapping[str, str], links: Mapping[str, str]) -> "ReportOptions":
        return self
