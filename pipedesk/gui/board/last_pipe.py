"""Remembers the pipe whose size and material the next one takes."""

from pipedesk.gui.document import Document
from pipedesk.model.defaults import make_of
from pipedesk.model.elements import Pipe

_ENOUGH = 200  # of a large selection, to see whether it was resized


class LastPipe:
    """The one that was last given another size or material, or else the last in the project."""

    def __init__(self, document: Document) -> None:
        self._document, self._seen = document, document.network
        self._sized: Pipe | None = None
        document.replaced.connect(self._forget)
        document.history_changed.connect(self._look)

    def __call__(self) -> Pipe | None:
        links = self._document.network.link_columns.elements
        return self._sized or next((link for link in reversed(links) if isinstance(link, Pipe)), None)

    def _forget(self) -> None:
        self._sized, self._seen = None, self._document.network

    def _look(self) -> None:
        before, self._seen = self._seen, self._document.history.committed
        if before.links is self._seen.links:
            return
        if before.settings.options.headloss != self._seen.settings.options.headloss:
            self._sized = None  # its roughness is for the other formula
            return
        links = self._seen.link_columns
        for new in links.at(links.chosen(self._document.selection.links, Pipe)[:_ENOUGH]):
            old = before.links.get(new.id)
            if isinstance(old, Pipe) and make_of(old) != make_of(new):
                self._sized = new
                return
