"""A network's nodes, or its links, read as columns.

Reading one attribute of every element costs as much as an iteration of the solver. So a column is read
once, and the next version of the network takes it over, with only the changed elements read again.
"""

from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cached_property
from itertools import count, repeat
from operator import attrgetter, eq, is_
from typing import Any, Generic, NamedTuple, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from pipedesk.model.arrays.caches import Edit, Recent
from pipedesk.model.elements import LINK_TYPES, NODE_TYPES, Element

E = TypeVar("E", bound=Element)
S = TypeVar("S", bound=np.generic)

_FEW = 200
_KINDS: dict[object, int] = {kind: number for number, kind in enumerate((*NODE_TYPES, *LINK_TYPES))}


class Ids(tuple[str, ...]):
    """The ids of the nodes, or of the links, in file order."""

    def following(self, elements: Mapping[str, object], touched: Collection[str]) -> "Ids":
        """The ids of `elements`, after an edit that added, removed or moved only the ones `touched`."""
        ids, present = Ids(elements), list(filter(elements.__contains__, touched))
        if present and ids[: len(self)] == self:  # ten times as fast as numbering them all again
            ids.number = self.number | dict(zip(ids[len(self) :], count(len(self))))
        old, new = self.numbers(touched), ids.numbers(present)
        places = np.empty(len(ids), np.intp)
        places[np.delete(np.arange(len(ids)), new)] = np.delete(np.arange(len(self)), old[old >= 0])
        places[new] = self.numbers(present)
        ids._places.get(self._identity, lambda: places)  # so that `places_in` need not look them up
        return ids

    def places_in(self, earlier: "Ids") -> NDArray[np.intp]:
        """The number that each of these ids had in `earlier`, or −1."""
        return self._places.get(earlier._identity, lambda: earlier.numbers(self))

    @cached_property
    def _identity(self) -> object:
        """A key for these ids that does not keep them in memory."""
        return object()

    @cached_property
    def _places(self) -> Recent[object, NDArray[np.intp]]:
        return Recent(2)

    @cached_property
    def _selections(self) -> Recent[frozenset[str], NDArray[np.intp]]:
        return Recent(1)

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
        """The numbers of the `keys` that exist, in order. A large selection is looked up only once."""
        if len(keys) <= _FEW:
            return np.array(sorted(self.number[key] for key in keys if key in self.number), np.intp)
        is_chosen = map(keys.__contains__, self)
        return self._selections.get(keys, lambda: np.flatnonzero(np.fromiter(is_chosen, bool, len(self))))


class Patch(NamedTuple):
    """Brings an array with a row for each element up to date after an edit."""

    places: NDArray[np.intp] | None  # the row that each element had before; None if it is the same
    changed: list[int]  # the rows to read again

    @classmethod
    def of(cls, edit: Edit, earlier: Ids, later: Ids) -> "Patch":
        rows = later.numbers(edit.touched)
        return cls(None if edit.in_place else later.places_in(earlier), rows[rows >= 0].tolist())

    def applied_to(self, column: NDArray[S], fresh: NDArray[S]) -> NDArray[S]:
        """`fresh` has the changed rows. If nothing differs, the result is `column` itself."""
        column = column if self.places is None else column[self.places]
        if fresh.tobytes() != column[self.changed].tobytes():
            column = column.copy()
            column[self.changed] = fresh
        return column


def is_worth_patching(edit: Edit, count: int) -> bool:
    """When most of `count` elements have changed, reading them all afresh is quicker."""
    return 2 * len(edit.touched) <= count


# Makes a column of the values that one attribute has.
_Convert = Callable[[Iterator[object]], NDArray[S]]


class Columns(Generic[E]):
    """The attributes of the nodes, or of the links, as read-only arrays."""

    def __init__(self, ids: Ids, elements: list[E]) -> None:
        self.ids, self.elements = ids, elements
        self._known: dict[tuple[_Convert[np.generic], str], NDArray[np.generic]] = {}
        self._distinct: dict[tuple[type, str], Recent[frozenset[str], list[object]]] = {}

    @classmethod
    def of(cls, elements: Mapping[str, E]) -> "Columns[E]":
        return cls(Ids(elements), list(elements.values()))

    def after(self, edit: Edit, elements: Mapping[str, E]) -> "Columns[E]":
        """The columns of `elements`, which `edit` made of these."""
        if not edit.touched:
            return self
        if is_worth_patching(edit, len(elements)):
            later = self._patched(edit, elements)
        else:
            later = Columns(self.ids if edit.in_place else Ids(elements), list(elements.values()))
        if names := edit.attributes:  # what was read from the other attributes still holds
            later._known |= {key: each for key, each in self._known.copy().items() if key[1] not in names}
            later._distinct = {
                key: each for key, each in self._distinct.copy().items() if key[1] not in names
            }
        return later

    def _patched(self, edit: Edit, elements: Mapping[str, E]) -> "Columns[E]":
        if edit.in_place:
            later = Columns(self.ids, self.elements.copy())
        else:
            later = Columns(self.ids.following(elements, edit.touched), list(elements.values()))
        patch = Patch.of(edit, self.ids, later.ids)
        fresh = [elements[later.ids[number]] for number in patch.changed]
        for number, element in zip(patch.changed, fresh, strict=True):
            later.elements[number] = element
        for (convert, name), column in self._known.copy().items():  # another thread may be adding to it
            if edit.may_change([name]):
                later._keep(convert, name, patch.applied_to(column, _read(convert, name, fresh)))
        return later

    def values(self, name: str) -> NDArray[np.float64]:
        """NaN where it is None, or where the element has no such attribute."""
        return self._column(_numbers, name)

    def has(self, name: str) -> NDArray[np.bool_]:
        """Where the attribute is there and is true, or not empty."""
        return self._column(_truths, name)

    def lacks(self, name: str) -> NDArray[np.bool_]:
        """Where it is None or is not there. Unlike `values`, this tells such a blank from a NaN."""
        return self._column(_blanks, name)

    def are(self, kind: type[Element]) -> NDArray[np.bool_]:
        of_that_kind: NDArray[np.bool_] = self._column(_kinds, "__class__") == _KINDS[kind]
        return of_that_kind

    def closed(self) -> NDArray[np.bool_]:
        return self._column(_closed, "status")

    def chosen(self, keys: frozenset[str], kind: type[Element]) -> NDArray[np.intp]:
        """The numbers of those of `keys` that are of this kind."""
        numbers = self.ids.among(keys)
        return numbers.compress(self._column(_kinds, "__class__")[numbers] == _KINDS[kind])

    def at(self, numbers: NDArray[np.intp]) -> list[Any]:
        return list(map(self.elements.__getitem__, numbers.tolist()))

    def distinct(self, keys: frozenset[str], kind: type[Element], name: str) -> list[Any]:
        """The values of an attribute among the `chosen`, each once, in file order."""
        recent, value_of = self._distinct.setdefault((kind, name), Recent(1)), attrgetter(name)
        return recent.get(keys, lambda: list(dict.fromkeys(map(value_of, self.at(self.chosen(keys, kind))))))

    def where(self, chosen: NDArray[np.bool_]) -> dict[int, Any]:
        return {number: self.elements[number] for number in chosen.nonzero()[0].tolist()}

    def _column(self, convert: _Convert[S], name: str) -> NDArray[S]:
        if (convert, name) not in self._known:
            self._keep(convert, name, _read(convert, name, self.elements))
        return cast("NDArray[S]", self._known[convert, name])

    def _keep(self, convert: _Convert[S], name: str, column: NDArray[S]) -> None:
        column.flags.writeable = False
        self._known[convert, name] = column


def _read(convert: _Convert[S], name: str, elements: list[E]) -> NDArray[S]:
    return convert(map(getattr, elements, repeat(name), repeat(None)))


def _numbers(values: Iterator[object]) -> NDArray[np.float64]:
    return np.array(list(values), np.float64)


def _kinds(classes: Iterator[object]) -> NDArray[np.int8]:
    return np.frombuffer(bytes(map(_KINDS.__getitem__, classes)), np.int8)


def _truths(values: Iterator[object]) -> NDArray[np.bool_]:
    return np.frombuffer(bytes(map(bool, values)), np.bool_)


def _blanks(values: Iterator[object]) -> NDArray[np.bool_]:
    return np.frombuffer(bytes(map(is_, values, repeat(None))), np.bool_)


def _closed(statuses: Iterator[object]) -> NDArray[np.bool_]:
    return np.frombuffer(bytes(map(eq, statuses, repeat("closed"))), np.bool_)
