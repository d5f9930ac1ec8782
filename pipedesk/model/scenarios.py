"""Named sets of changes over the base network."""

from collections.abc import Iterator, Mapping

from pipedesk.model.record import Sparse


class Scenario(Sparse, frozen=True, kw_only=True):
    name: str

    def faults(self) -> Iterator[str]:
        yield from ()

    def renamed(self, nodes: Mapping[str, str], links: Mapping[str, str]) -> "Scenario":
        return self
