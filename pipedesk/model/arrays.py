"""Array types, and the numbering of a network's elements that all arrays follow."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pipedesk.model.network import Network

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Topology:
    """Elements are numbered in file order. `starts` and `ends` hold each link's node numbers."""

    node_ids: tuple[str, ...]
    link_ids: tuple[str, ...]
    starts: Ints
    ends: Ints

    @classmethod
    def of(cls, network: Network) -> "Topology":
        number = _numbered(tuple(network.nodes))
        links = network.links.values()
        starts = np.array([number[link.from_node] for link in links], np.intp)
        ends = np.array([number[link.to_node] for link in links], np.intp)
        return cls(tuple(network.nodes), tuple(network.links), starts, ends)

    @cached_property
    def node_number(self) -> dict[str, int]:
        return _numbered(self.node_ids)

    @cached_property
    def link_number(self) -> dict[str, int]:
        return _numbered(self.link_ids)

    def same_shape(self, other: "Topology") -> bool:
        return (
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


def realigned(values: Floats, old_ids: Sequence[str], new_ids: Sequence[str]) -> Floats:
    """Values known by `old_ids`, in the order of `new_ids`; NaN for an id that is new."""
    if old_ids == new_ids:
        return values
    number = _numbered(old_ids)
    return np.append(values, np.nan)[np.array([number.get(key, -1) for key in new_ids], np.intp)]


def _numbered(ids: Sequence[str]) -> dict[str, int]:
    return dict(zip(ids, range(len(ids)), strict=True))
