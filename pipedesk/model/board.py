"""What is on the drawing board besides the network, such as the background plan."""

from collections.abc import Iterator, Mapping

from pipedesk.model.record import Sparse


class Board(Sparse, frozen=True, kw_only=True):
    def faults(self) -> Iterator[str]:
        yield from ()

    def renamed(self, nodes: Mapping[str, str], links: Mapping[str, str]) -> "Board":
        return self
