"""A stack of undo steps that has no limit, and yet hardly grows: its older steps are compressed."""

import pickle
import zlib
from collections.abc import Mapping
from operator import attrgetter
from typing import Any, NamedTuple

from msgspec.structs import replace

from pipedesk.model.edits.change import Assigned, Change
from pipedesk.model.network import Network

_BLOCK = 200  # steps
_MOST_TO_PACK = 100  # elements in a step; more would take long enough to be felt


class _Values(NamedTuple):
    """A change to one attribute of many elements. It takes a tenth of the memory that they would."""

    label: str
    of_nodes: bool
    name: str
    ids: list[str]
    values: list[object]

    def change_to(self, project: Network) -> Change:
        elements: Mapping[str, Any] = project.nodes if self.of_nodes else project.links
        originals = list(map(elements.__getitem__, self.ids))
        pairs = zip(originals, self.values, strict=True)
        assigned = Assigned(originals, self.name, (replace(x, **{self.name: value}) for x, value in pairs))
        return Change(self.label, nodes=assigned) if self.of_nodes else Change(self.label, links=assigned)


def slimmed(change: Change) -> Change | _Values:
    both = change.nodes, change.links
    elements, others = both if change.nodes else both[::-1]
    if others or change.settings or not isinstance(elements, Assigned) or len(elements) <= _MOST_TO_PACK:
        return change
    values = list(map(attrgetter(elements.name), elements.values()))
    return _Values(change.label, bool(change.nodes), elements.name, list(elements), values)


class Step(NamedTuple):
    change: Change | _Values  # to the project
    leads_to: int  # the serial number of the state, to tell when undo has reached the saved one
    # The scenarios on show before and after. Undo returns there, so that nothing is undone unseen.
    leaves: str | None
    shows: str | None

    def change_to(self, project: Network) -> Change:
        return self.change if isinstance(self.change, Change) else self.change.change_to(project)


class _Block(NamedTuple):
    packed: bytes
    kept: dict[int, Step]  # the steps that are not packed, by their place in the block

    @classmethod
    def of(cls, steps: list[Step]) -> "_Block":
        kept = {place: step for place, step in enumerate(steps) if not _is_worth_packing(step.change)}
        rest = [None if place in kept else step for place, step in enumerate(steps)]
        return cls(zlib.compress(pickle.dumps(rest), 1), kept)

    def steps(self) -> list[Step]:
        rest = pickle.loads(zlib.decompress(self.packed))
        return [step or self.kept[place] for place, step in enumerate(rest)]


class Steps:
    def __init__(self) -> None:
        self._older: list[_Block] = []
        self._newest: list[Step] = []

    def __bool__(self) -> bool:
        return bool(self._newest)

    @property
    def last(self) -> Step:
        return self._newest[-1]

    def append(self, step: Step) -> None:
        self._newest.append(step)
        if len(self._newest) >= 2 * _BLOCK:
            self._older.append(_Block.of(self._newest[:_BLOCK]))
            del self._newest[:_BLOCK]

    def pop(self) -> Step:
        step = self._newest.pop()
        if self._older and not self._newest:
            self._newest = self._older.pop().steps()
        return step


def _is_worth_packing(change: Change | _Values) -> bool:
    """Settings share their large parts, such as a plan, with the project. A packed copy would not."""
    if not isinstance(change, Change) or change.settings is not None:
        return False
    return len(change.nodes) + len(change.links) <= _MOST_TO_PACK
