"""Where something is to be put: on a node, on a pipe, or on open ground."""

from typing import NamedTuple

import numpy as np

from pipedesk.model.elements import Pipe, Point
from pipedesk.model.isometric import SAME_PLACE, Place, course, node_places, projected
from pipedesk.model.network import Network


class Spot(NamedTuple):
    point: Point  # in plan
    node: str | None = None
    pipe: str | None = None
    level: float | None = None  # only the isometric view gives one

    @classmethod
    def at(cls, place: Place) -> "Spot":
        return cls(place[:2], level=place[2])

    @property
    def place(self) -> Place:
        return *self.point, self.level or 0.0

    @property
    def seen(self) -> Point:
        """Where it is on the drawing that it was picked from."""
        return self.point if self.level is None else projected(self.place)


def spot_in_space(network: Network, place: Place) -> Spot:
    """With the node or the pipe that is exactly there, if one is."""
    spot, topology, offsets = Spot.at(place), network.topology, node_places(network) - place
    distances = np.linalg.norm(offsets, axis=1)
    if distances.size and distances.min() < SAME_PLACE:
        return spot._replace(node=topology.node_ids[int(distances.argmin())])
    links = network.link_columns
    straight = np.linalg.norm(offsets[topology.starts] - offsets[topology.ends], axis=1)
    is_between = distances[topology.starts] + distances[topology.ends] - straight < SAME_PLACE
    for pipe in links.where(links.are(Pipe) & (is_between | links.has("vertices"))).values():
        corners = np.array(course(network, pipe))
        ways, legs = np.linalg.norm(corners - place, axis=1), np.linalg.norm(np.diff(corners, axis=0), axis=1)
        if (ways[:-1] + ways[1:] - legs < SAME_PLACE).any():
            return spot._replace(pipe=pipe.id)
    return spot
