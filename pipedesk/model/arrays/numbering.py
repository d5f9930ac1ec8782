"""Array types, and the numbering of a network's elements that all arrays follow."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from pipedesk.model.arrays.columns import Columns, Ids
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

    node_ids: Ids
    link_ids: Ids
    starts: Ints
    ends: Ints

    @classmethod
    def of(cls, network: Network) -> "Topology":
        """The very same one as an earlier version of the network had, if nothing has been rejoined."""
        if "topology" not in network.derived:
            nodes, links = network.node_columns, network.link_columns
            earlier, mark = network.inherited.get("topology", (None, None))
            network.derived.setdefault(
                "topology", (cls._following(earlier, mark, nodes.ids, links), links.mark)
            )
            network.inherited.pop("topology", None)
        found: Topology = network.derived["topology"][0]
        return found

    @classmethod
    def joining(cls, nodes: Ids, links: Columns[Link]) -> "Topology":
        return cls(nodes, links.ids, *_ends(links.elements, nodes))

    @classmethod
    def _following(
        cls, earlier: "Topology | None", mark: object, nodes: Ids, links: Columns[Link]
    ) -> "Topology":
        """`mark` is that of the links of `earlier`."""
        if earlier is None or earlier.node_ids is not nodes:
            return cls.joining(nodes, links)
        if mark is links.mark:
            return earlier
        if (descent := links.descent) and descent.parent is mark:
            fresh = _ends([links.elements[number] for number in descent.changed], nodes)
            later = cls(nodes, links.ids, *map(descent.carried, (earlier.starts, earlier.ends), fresh))
        else:
            later = cls.joining(nodes, links)
        return earlier if later.link_ids is earlier.link_ids and later.same_shape(earlier) else later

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

    @property
    def node_number(self) -> dict[str, int]:
        return self.node_ids.number

    @property
    def link_number(self) -> dict[str, int]:
        return self.link_ids.number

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
    keys = (map(attrgetter(end), links) for end in ("from_node", "to_node"))
    return [np.fromiter(map(nodes.number.__getitem__, each), np.intp, len(links)) for each in keys]


def pipe_lengths(network: Network) -> Floats:
    """`Network.length` for every link; NaN for those that are not pipes."""
    links = network.link_columns
    lengths = links.values("length")
    if not (drawn := np.isnan(lengths) & links.are(Pipe)).any():
        return lengths
    rise = rises(network) if network.settings.options.slope_lengths else 0.0
    return np.where(drawn, np.hypot(plan_lengths(network, drawn), rise), lengths)


def plan_lengths(network: Network, pipes: Mask) -> Floats:
    """`Network.plan_length` for these pipes. Other links get the distance between their ends."""
    nodes, links, topology = network.node_columns, network.link_columns, Topology.of(network)
    lengths: Floats = np.hypot(topology.drop(nodes.values("x")), topology.drop(nodes.values("y")))
    for number, pipe in links.where(pipes & (links.has("vertices") | links.has("runs_on"))).items():
        lengths[number] = network.plan_length(pipe)
    return lengths


def pipe_levels(network: Network) -> Floats:
    """`Node.pipe_level` for every node; NaN where it is not known."""
    nodes = network.node_columns
    return np.where(nodes.lacks("elevation") & ~nodes.lacks("pressure"), 0.0, nodes.values("elevation"))


def rises(network: Network) -> Floats:
    """`Network.rise` for every link."""
    return zero_if_unknown(-Topology.of(network).drop(pipe_levels(network)))


def with_nulls(values: Floats) -> Any:
    cells = (values + 0.0).astype(object)  # adding zero turns −0 into 0
    cells[~np.isfinite(values)] = None
    return cells.tolist()
