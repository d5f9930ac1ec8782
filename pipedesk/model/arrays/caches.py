"""The three kinds of cache that threads may share. docs/caches.md explains them."""

import threading
from collections.abc import Callable, Collection, Hashable
from typing import Any, Generic, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

Key = TypeVar("Key", bound=Hashable)
Owner = TypeVar("Owner")
T = TypeVar("T")

# After an edit the window and the solver ask at once, and must get the very same object.
_COMPUTING = threading.RLock()


class lazy(Generic[T]):
    """`cached_property` without the lock that Python 3.11 takes, which costs more than a small array does."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, owner: object, kind: type | None = None) -> T:
        value = owner.__dict__[self._compute.__name__] = self._compute(owner)
        return value


def shallow_copy(original: T) -> T:
    """`copy.copy` for a plain object, with its `lazy` values, in a fifth of the time."""
    copy = object.__new__(type(original))
    copy.__dict__.update(original.__dict__)
    return copy


class Edit(NamedTuple):
    """How some nodes, or links, differ from an earlier version. The others keep their order."""

    touched: Collection[str] = ()
    in_place: bool = True  # none was added, removed or put elsewhere in the order
    attributes: frozenset[str] | None = None  # the only ones that may differ, if that is known

    def then(self, later: "Edit") -> "Edit":
        if not (self.touched and later.touched):
            return self if self.touched else later
        names = self.attributes and later.attributes and self.attributes | later.attributes
        return Edit(frozenset([*self.touched, *later.touched]), self.in_place and later.in_place, names)

    def may_change(self, attributes: Collection[str]) -> bool:
        return self.attributes is None or not self.attributes.isdisjoint(attributes)


class Incremental(Generic[T]):
    """A value of one version of a network, computed on first use by updating that of an earlier version.

    `depends_on` names the attributes of the elements that it is computed from; None means all.
    """

    def __init__(self, depends_on: Collection[str] | None = None) -> None:
        self._depends_on = depends_on
        # The newest value that is known, and the edits since; None for those once it is up to date.
        self._state: tuple[T, Edit | None] | None = None

    def inherit(self, earlier: "Incremental[T]", edit: Edit) -> None:
        if self._depends_on is not None and not edit.may_change(self._depends_on):
            edit = Edit()
        if state := earlier._state:
            value, pending = state
            self._state = value, (edit if pending is None else pending.then(edit))

    def get(self, compute: Callable[[], T], update: Callable[[T, Edit], T]) -> T:
        if (state := self._state) and state[1] is None:
            return state[0]
        with _COMPUTING:
            value, pending = self._state or (compute(), None)
            if pending is not None:
                value = update(value, pending)
            self._state = value, None
        return value


class Same:
    """A key for things that never change, such as columns. It equals another of the very same objects."""

    def __init__(self, *things: object) -> None:
        self._things, self._ids = things, tuple(map(id, things))  # held, so that no id is used again

    def __hash__(self) -> int:
        return hash(self._ids)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Same) and self._ids == other._ids


class Recent(Generic[Key, T]):
    """The answers for the last few keys. A key must hold all that its answer depends on."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._answers: dict[Key, T] = {}

    def get(self, key: Key, compute: Callable[[], T]) -> T:
        known = self._answers.pop(key, None)
        answer = self._answers[key] = compute() if known is None else known
        for stale in list(self._answers)[: -self._size]:
            self._answers.pop(stale, None)
        return answer


class RecentFor(Generic[Owner, Key, T]):
    """A `Recent` for each owner, freed with that owner. An answer must not refer to its owner."""

    def __init__(self, size: int = 24) -> None:
        self._size = size
        self._by_owner = WeakKeyDictionary[Owner, Recent[Key, T]]()

    def get(self, owner: Owner, key: Key, compute: Callable[[], T]) -> T:
        recent = self._by_owner.get(owner) or self._by_owner.setdefault(owner, Recent(self._size))
        return recent.get(key, compute)
