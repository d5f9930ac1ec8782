"""A network's nodes, or its links, read as columns.

Reading one attribute of every element costs as much as an iteration of the solver. So a column is read
once, and the next version of the network takes it over, with only the changed elements read again.
"""

from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import compress, count, repeat
from operator import eq, is_not
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from pipedesk.model.elements import LINK_TYPES, NODE_TYPES, Element

E = TypeVar("E", bound=Element)

_KINDS: dict[type, int] = {kind: number for number, kind in enumerate((*NODE_TYPES, *LINK_TYPES))}


class Columns(Generic[E]):
    """Nothing may write to the arrays that it gives."""

    def __init__(self, elements: Mapping[str, E], earlier: "Columns[E] | None" = None) -> None:
        self.source, self.ids, self.elements = elements, tuple(elements), list(elements.values())
        self._known: dict[tuple[str, object], NDArray[Any]] = {}
        if earlier is not None and earlier.ids == self.ids:
            self.ids = earlier.ids
            if "number" in earlier.__dict__:
                self.number = earlier.number
            self._take_over(earlier, earlier.elements, None)
        elif earlier is not None and earlier.ids and earlier._known:
            places = list(map(earlier.number.get, self.ids, repeat(0)))  # any will do for a new element
            self._take_over(earlier, map(earlier.elements.__getitem__, places), np.array(places, np.intp))

    @cached_property
    def number(self) -> dict[str, int]:
        return dict(zip(self.ids, count()))

    def values(self, name: str) -> NDArray[np.float64]:
        """NaN where it is None, or where the element has no such attribute."""
        return self._column(("values", name))

    def has(self, name: str) -> NDArray[np.bool_]:
        """Where the attribute is there and is true, or not empty."""
        return self._column(("has", name))

    def lacks(self, name: str) -> NDArray[np.bool_]:
        """Where it is None or is not there. Unlike `values`, this tells such a blank from a NaN."""
        return self._column(("equal", (name, None)))

    def are(self, kind: type[Element]) -> NDArray[np.bool_]:
        of_that_kind: NDArray[np.bool_] = self._column(("kind", None)) == _KINDS[kind]
        return of_that_kind

    def equal(self, name: str, text: str) -> NDArray[np.bool_]:
        return self._column(("equal", (name, text)))

    def where(self, chosen: NDArray[np.bool_]) -> dict[int, Any]:
        return {number: self.elements[number] for number in np.flatnonzero(chosen).tolist()}

    def _column(self, key: tuple[str, object]) -> NDArray[Any]:
        if key not in self._known:
            self._keep(key, _read(key, self.elements))
        return self._known[key]

    def _keep(self, key: tuple[str, object], column: NDArray[Any]) -> None:
        column.flags.writeable = False
        self._known[key] = column

    def _take_over(self, earlier: "Columns[E]", before: Iterable[E], places: NDArray[np.intp] | None) -> None:
        """`before` is what each element was, and `places` where, if not in the same place."""
        changed = list(compress(count(), map(is_not, self.elements, before)))
        if 2 * len(changed) > len(self.elements):
            return  # better to read afresh only those that are asked for
        elements = [self.elements[number] for number in changed]
        for key, column in earlier._known.copy().items():  # another thread may be adding to it
            fresh, column = _read(key, elements), column if places is None else column[places]
            if fresh.tobytes() != column[changed].tobytes():
                column = column.copy()
                column[changed] = fresh
            self._keep(key, column)


def _read(key: tuple[str, Any], elements: list[E]) -> NDArray[Any]:
    how, what = key
    if how == "kind":
        return np.fromiter(map(_KINDS.__getitem__, map(type, elements)), np.int8, len(elements))
    if how == "equal":
        found = map(getattr, elements, repeat(what[0]), repeat(None))
        return np.fromiter(map(eq, found, repeat(what[1])), bool, len(elements))
    values = map(getattr, elements, repeat(what), repeat(None))
    return (
        np.fromiter(map(bool, values), bool, len(elements))
        if how == "has"
        else np.array(list(values), np.float64)
    )
