"""Array types, and the numbering of a network's elements that all arrays follow."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, repeat
from operator import attrgetter, is_not
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from pipedesk.model.columns import Columns
from pipedesk.model.elements import Link, Pipe
from pipedesk.model.network import Network

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]
T = TypeVar("T")

_REMEMBERED = 24


@dataclass(frozen=True, eq=False)
class Topology:
    """Elements are numbered in file order. `starts` and `ends` hold each link's node numbers."""

    node_ids: tuple[str, ...]
    link_ids: tuple[str, ...]
    starts: Ints
    ends: Ints

    @classmethod
    def of(cls, network: Network) -> "Topology":
        """The very same one as an earlier version of the network had, if nothing has been rejoined."""
        if "topology" not in network.derived:
            nodes, links = network.node_columns, network.link_columns
            topology, old_links = network.inherited.get("topology", (None, None))
            if not (topology and topology.node_ids is nodes.ids and _same_ends(old_links, links)):
                ends = (map(attrgetter(end), links.elements) for end in ("from_node", "to_node"))
                numbers = (
                    np.fromiter(map(nodes.number.__getitem__, each), np.intp, len(links.ids)) for each in ends
                )
                topology = cls(nodes.ids, links.ids, *numbers)
            network.derived["topology"] = topology, links
            network.inherited.pop("topology", None)
        found: Topology = network.derived["topology"][0]
        return found

    def remembered(self, key: object, work: Callable[[], T]) -> T:
        """For what follows from the shape and `key` alone. Only the last few are kept."""
        memory = self._memory
        found: T = work() if (known := memory.pop(key, None)) is None else known
        memory[key] = found
        for stale in list(memory)[:-_REMEMBERED]:
            memory.pop(stale, None)
        return found

    @cached_property
    def _memory(self) -> dict[object, Any]:
        return {}

    @cached_property
    def node_number(self) -> dict[str, int]:
        return _numbered(self.node_ids)

    @cached_property
    def link_number(self) -> dict[str, int]:
        return _numbered(self.link_ids)

    def same_shape(self, other: "Topology") -> bool:
        return self is other or (
            len(self.node_ids) == len(other.node_ids)
            and np.array_equal(self.starts, other.starts)
            and np.array_equal(self.ends, other.ends)
        )

    def net_inflow(self, flows: Floats) -> Floats:
        return self.sum_at(self.ends, flows) - self.sum_at(self.starts, flows)

    def sum_at_both_ends(self, values: Floats) -> Floats:
        return self.sum_at(self.ends, values) + self.sum_at(self.starts, values)

    def sum_at(self, nodes: Ints, values: Floats) -> Floats:
        return np.bincount(nodes, values, len(self.node_ids)).astype(np.float64, copy=False)

    def sum_of_ends(self, values: Floats) -> Floats:
        return values[self.starts] + values[self.ends]

    def drop(self, heads: Floats) -> Floats:
        return heads[self.starts] - heads[self.ends]


def power(base: Floats, exponent: float) -> Floats:
    """`base ** exponent` to 14 digits, in two thirds of the time. `base` must be above zero."""
    return base if exponent == 1 else np.exp(exponent * np.log(base))


def zero_if_unknown(values: Floats) -> Floats:
    return np.where(np.isnan(values), 0.0, values)


def realigned(values: Floats, old_ids: Sequence[str], new_ids: Sequence[str]) -> Floats:
    """Values known by `old_ids`, in the order of `new_ids`; NaN for an id that is new."""
    return realigner(old_ids, new_ids)(values)


def realigner(old_ids: Sequence[str], new_ids: Sequence[str]) -> Callable[[Floats], Floats]:
    """`realigned`, for many arrays with the same ids."""
    if old_ids is new_ids or old_ids == new_ids:
        return lambda values: values
    places = np.fromiter(map(_numbered(old_ids).get, new_ids, repeat(-1)), np.intp, len(new_ids))
    return lambda values: np.append(values, np.nan)[places]


def _same_ends(old: Columns[Link], new: Columns[Link]) -> bool:
    if old is new or old.ids is not new.ids:
        return old is new
    pairs = compress(zip(old.elements, new.elements, strict=True), map(is_not, old.elements, new.elements))
    return all((a.from_node, a.to_node) == (b.from_node, b.to_node) for a, b in pairs)


def _numbered(ids: Sequence[str]) -> dict[str, int]:
    return dict(zip(ids, range(len(ids)), strict=True))


def pipe_lengths(network: Network) -> Floats:
    """For every link; NaN for those that are not pipes."""
    nodes, links = network.node_columns, network.link_columns
    lengths = links.values("length")
    if (drawn := np.isnan(lengths) & links.are(Pipe)).any():
        topology = Topology.of(network)
        lengths = np.where(
            drawn, np.hypot(topology.drop(nodes.values("x")), topology.drop(nodes.values("y"))), lengths
        )
        for number, pipe in links.where(drawn & links.has("vertices")).items():
            lengths[number] = network.drawn_length(pipe)
    return lengths
