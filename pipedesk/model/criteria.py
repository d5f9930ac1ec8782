"""What a design must satisfy."""

from collections.abc import Iterator, Mapping

from pipedesk.model.record import Sparse


class Criteria(Sparse, frozen=True, kw_only=True):
    def faults(self) -> Iterator[str]:
        yield from ()

    def renamed(self, nodes: Mapping[str, str], links: Mapping[str, str]) -> "Criteria":
        return self
