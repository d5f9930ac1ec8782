"""A network's nodes, or its links, read as columns.

Reading one attribute of every element costs as much as an iteration of the solver. So a column is read
once, and the next version of the network takes it over, with only the changed elements read again.
"""

from collections.abc import Collection, Mapping
from functools import cached_property
from itertools import count, repeat
from operator import attrgetter, eq, is_
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from pipedesk.model.elements import LINK_TYPES, NODE_TYPES, Element

E = TypeVar("E", bound=Element)

_FEW = 200
_KINDS: dict[type, int] = {kind: number for number, kind in enumerate((*NODE_TYPES, *LINK_TYPES))}


class Ids(tuple[str, ...]):
    """In file order."""

    _last_asked: tuple[object, NDArray[np.intp]] = None, np.empty(0, np.intp)
    _origin: tuple[object, NDArray[np.intp]] = None, np.empty(0, np.intp)

    def following(self, elements: Mapping[str, object], touched: Collection[str]) -> "Ids":
        """Those of `elements`, after an edit that added, removed or moved only the ones `touched`."""
        ids, present = Ids(elements), list(filter(elements.__contains__, touched))
        if present and ids[: len(self)] == self:  # ten times as fast as numbering them all again
            ids.number = self.number | dict(zip(ids[len(self) :], count(len(self))))
        old, new = self.numbers(touched), ids.numbers(present)
        places = np.empty(len(ids), np.intp)
        places[np.delete(np.arange(len(ids)), new)] = np.delete(np.arange(len(self)), old[old >= 0])
        places[new] = self.numbers(present)
        ids._origin = self._mark, places
        return ids

    def places_in(self, earlier: "Ids") -> NDArray[np.intp]:
        """The number that each had among `earlier`, or −1."""
        return self._origin[1] if self._origin[0] is earlier._mark else earlier.numbers(self)

    @cached_property
    def _mark(self) -> object:
        """Stands for these ids without keeping them in memory."""
        return object()

    @cached_property
    def number(self) -> dict[str, int]:
        return dict(zip(self, count()))

    @cached_property
    def are_plain(self) -> bool:
        """None is blank, or has a character that does not print."""
        return "".join(self).isprintable() and all(map(str.strip, self))

    def numbers(self, keys: Collection[str]) -> NDArray[np.intp]:
        """−1 for a key that is not among them."""
        return np.fromiter(map(self.number.get, keys, repeat(-1)) if keys else (), np.intp)

    def among(self, keys: frozenset[str]) -> NDArray[np.intp]:
        """The rising numbers of those of `keys` that are here. A large selection is looked up only once."""
        if len(keys) <= _FEW:
            return np.array(sorted(self.number[key] for key in keys if key in self.number), np.intp)
        asked, found = self._last_asked
        if asked is not keys:
            found = np.flatnonzero(np.fromiter(map(keys.__contains__, self), bool, len(self)))
            self._last_asked = keys, found
        return found


class Edit(NamedTuple):
    """How some nodes, or links, differ from an earlier version. The others keep their order."""

    touched: Collection[str] = ()
    in_place: bool = True  # none came, went or moved
    attributes: frozenset[str] | None = None  # the only ones that may differ, if that is known

    def then(self, later: "Edit") -> "Edit":
        if not (self.touched and later.touched):
            return self if self.touched else later
        names = self.attributes and later.attributes and self.attributes | later.attributes
        return Edit(frozenset([*self.touched, *later.touched]), self.in_place and later.in_place, names)


class Descent(NamedTuple):
    """How columns follow from earlier ones."""

    parent: object  # the `mark` of those
    places: NDArray[np.intp] | None  # where each element was, if not in the same place
    changed: list[int]

    def carried(self, column: NDArray[Any], fresh: NDArray[Any]) -> NDArray[Any]:
        """An earlier column, with `fresh` for the changed elements. The very same array, if it will do."""
        column = column if self.places is None else column[self.places]
        if fresh.tobytes() != column[self.changed].tobytes():
            column = column.copy()
            column[self.changed] = fresh
        return column


class Columns(Generic[E]):
    """Nothing may write to the arrays that it gives."""

    def __init__(self, ids: Ids, elements: list[E]) -> None:
        self.ids, self.elements = ids, elements
        self.mark = object()  # the same for columns whose links are known to have the same ends
        self.descent: Descent | None = None
        self._known: dict[tuple[str, str], NDArray[Any]] = {}
        self._distinct: dict[tuple[type, str], tuple[frozenset[str], list[Any]]] = {}

    @classmethod
    def of(cls, elements: Mapping[str, E]) -> "Columns[E]":
        return cls(Ids(elements), list(elements.values()))

    def after(self, edit: Edit, elements: Mapping[str, E]) -> "Columns[E]":
        """The columns of `elements`, which `edit` made of these."""
        if not edit.touched:
            return self
        if 2 * len(edit.touched) > len(elements):  # better to read afresh only those that are asked for
            later = Columns(self.ids if edit.in_place else Ids(elements), list(elements.values()))
        else:
            later = self._patched(edit, elements)
        if names := edit.attributes:
            later._known |= {key: each for key, each in self._known.copy().items() if key[1] not in names}
            later._distinct = {
                key: each for key, each in self._distinct.copy().items() if key[1] not in names
            }
            if names.isdisjoint(("from_node", "to_node")):
                later.mark = self.mark
        return later

    def _patched(self, edit: Edit, elements: Mapping[str, E]) -> "Columns[E]":
        keys = list(filter(elements.__contains__, edit.touched))
        if edit.in_place:
            later, places = Columns(self.ids, self.elements.copy()), None
        else:
            later = Columns(self.ids.following(elements, edit.touched), list(elements.values()))
            places = later.ids.places_in(self.ids)
        changed, fresh = later.ids.numbers(keys).tolist(), [elements[key] for key in keys]
        for number, element in zip(changed, fresh, strict=True):
            later.elements[number] = element
        later.descent = descent = Descent(self.mark, places, changed)
        for key, column in self._known.copy().items():  # another thread may be adding to it
            if edit.attributes is None or key[1] in edit.attributes:
                later._keep(key, descent.carried(column, _read(key, fresh)))
        return later

    def values(self, name: str) -> NDArray[np.float64]:
        """NaN where it is None, or where the element has no such attribute."""
        return self._column(("values", name))

    def has(self, name: str) -> NDArray[np.bool_]:
        """Where the attribute is there and is true, or not empty."""
        return self._column(("has", name))

    def lacks(self, name: str) -> NDArray[np.bool_]:
        """Where it is None or is not there. Unlike `values`, this tells such a blank from a NaN."""
        return self._column(("lacks", name))

    def are(self, kind: type[Element]) -> NDArray[np.bool_]:
        of_that_kind: NDArray[np.bool_] = self._column(("kind", "")) == _KINDS[kind]
        return of_that_kind

    def closed(self) -> NDArray[np.bool_]:
        return self._column(("closed", "status"))

    def chosen(self, keys: frozenset[str], kind: type[Element]) -> NDArray[np.intp]:
        """The numbers of those of `keys` that are of this kind."""
        numbers = self.ids.among(keys)
        return numbers.compress(self._column(("kind", ""))[numbers] == _KINDS[kind])

    def at(self, numbers: NDArray[np.intp]) -> list[Any]:
        return list(map(self.elements.__getitem__, numbers.tolist()))

    def distinct(self, keys: frozenset[str], kind: type[Element], name: str) -> list[Any]:
        """The values of an attribute among the `chosen`, each once, in file order."""
        asked, found = self._distinct.get((kind, name), (None, []))
        if asked is not keys:
            found = list(dict.fromkeys(map(attrgetter(name), self.at(self.chosen(keys, kind)))))
            self._distinct[kind, name] = keys, found
        return found

    def where(self, chosen: NDArray[np.bool_]) -> dict[int, Any]:
        return {number: self.elements[number] for number in np.flatnonzero(chosen).tolist()}

    def _column(self, key: tuple[str, str]) -> NDArray[Any]:
        if key not in self._known:
            self._keep(key, _read(key, self.elements))
        return self._known[key]

    def _keep(self, key: tuple[str, str], column: NDArray[Any]) -> None:
        column.flags.writeable = False
        self._known[key] = column


def _read(key: tuple[str, str], elements: list[E]) -> NDArray[Any]:
    how, name = key
    values = map(getattr, elements, repeat(name), repeat(None))
    match how:
        case "kind":
            return np.frombuffer(bytes(map(_KINDS.__getitem__, map(type, elements))), np.int8)
        case "values":
            return np.array(list(values), np.float64)
        case "has":
            truths = map(bool, values)
        case "lacks":
            truths = map(is_, values, repeat(None))
        case _:
            truths = map(eq, values, repeat("closed"))
    return np.frombuffer(bytes(truths), np.bool_)
