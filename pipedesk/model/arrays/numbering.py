"""Array types, and the numbering of a network's elements that all arrays follow."""

from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pipedesk.model.arrays.caches import Edit
from pipedesk.model.arrays.columns import Columns, Ids, Patch, is_worth_patching
from pipedesk.model.elements import Link

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]

LINK_ENDS = ("from_node", "to_node")


@dataclass(frozen=True, eq=False)
class Topology:
    """Elements are numbered in file order. `starts` and `ends` hold each link's node numbers."""

    node_ids: Ids
    link_ids: Ids
    starts: Ints
    ends: Ints

    @classmethod
    def joining(cls, nodes: Ids, links: Columns[Link]) -> "Topology":
        return cls(nodes, links.ids, *_ends(links.elements, nodes))

    def after(self, edit: Edit, nodes: Ids, links: Columns[Link]) -> "Topology":
        """The topology after an edit to the links: this very one, if they still join the same nodes."""
        if nodes is not self.node_ids or not is_worth_patching(edit, len(links.ids)):
            later = Topology.joining(nodes, links)
        else:
            patch = Patch.of(edit, self.link_ids, links.ids)
            starts, ends = _ends([links.elements[number] for number in patch.changed], nodes)
            starts, ends = patch.applied_to(self.starts, starts), patch.applied_to(self.ends, ends)
            later = Topology(nodes, links.ids, starts, ends)
        has_same_ids = nodes is self.node_ids and links.ids is self.link_ids
        return self if has_same_ids and later.same_shape(self) else later

    @property
    def node_number(self) -> dict[str, int]:
        return self.node_ids.number

    @property
    def link_number(self) -> dict[str, int]:
        return self.link_ids.number

    def same_shape(self, other: "Topology") -> bool:
        pairs = (self.starts, other.starts), (self.ends, other.ends)
        same_size = len(self.node_ids) == len(other.node_ids)
        return same_size and all(ours is theirs or np.array_equal(ours, theirs) for ours, theirs in pairs)

    def net_inflow(self, flows: Floats) -> Floats:
        size = len(self.node_ids)
        net = np.bincount(self.ends, flows, size) - np.bincount(self.starts, flows, size)
        return net.astype(np.float64, copy=False)

    def sum_at_both_ends(self, values: Floats) -> Floats:
        return self.sum_at(self.ends, values) + self.sum_at(self.starts, values)

    def sum_at(self, nodes: Ints, values: Floats) -> Floats:
        return np.bincount(nodes, values, len(self.node_ids)).astype(np.float64, copy=False)

    def sum_of_ends(self, values: Floats) -> Floats:
        return values[self.starts] + values[self.ends]

    def drop(self, heads: Floats) -> Floats:
        return heads[self.starts] - heads[self.ends]


# On a small network numpy's overhead is all the cost. These four take a fifth as long as its own.


def any_of(mask: Mask) -> bool:
    return 1 in mask.tobytes()


def all_of(mask: Mask) -> bool:
    return 0 not in mask.tobytes()


def numbers_of(mask: Mask) -> Ints:
    return mask.nonzero()[0]


def largest_size(values: Floats) -> float:
    """NaN if any is, and zero if there are none."""
    sizes = np.abs(values)
    return sizes.item(sizes.argmax()) if sizes.size else 0.0


def power(base: Floats, exponent: float) -> Floats:
    """`base ** exponent` to 14 digits, in two thirds of the time. `base` must be above zero."""
    return base if exponent == 1 else np.exp(exponent * np.log(base))


def runs(counts: Ints) -> tuple[Ints, Ints]:
    """For runs of these lengths, end to end: the run that each place is in, and how far along it."""
    run = np.repeat(np.arange(len(counts)), counts)
    return run, np.arange(len(run)) - (np.cumsum(counts) - counts)[run]


def zero_if_unknown(values: Floats) -> Floats:
    return np.where(np.isnan(values), 0.0, values)


def realigned(values: Floats, old_ids: Ids, new_ids: Ids) -> Floats:
    """Values known by `old_ids`, in the order of `new_ids`; NaN for an id that is new."""
    return realigner(old_ids, new_ids)(values)


def realigner(old_ids: Ids, new_ids: Ids) -> Callable[[Floats], Floats]:
    """`realigned`, for many arrays with the same ids."""
    if old_ids is new_ids or old_ids == new_ids:
        return lambda values: values
    places = new_ids.places_in(old_ids)
    return lambda values: np.append(values, np.nan)[places]


def _ends(links: list[Link], nodes: Ids) -> list[Ints]:
    keys = (map(attrgetter(end), links) for end in LINK_ENDS)
    return [np.fromiter(map(nodes.number.__getitem__, each), np.intp, len(links)) for each in keys]


def with_nulls(values: Floats) -> Any:
    cells = (values + 0.0).astype(object)  # adding zero turns −0 into 0
    cells[~np.isfinite(values)] = None
    return cells.tolist()
