"""The ground, the hydraulic grade line and the energy line along a path."""

from typing import NamedTuple

import numpy as np

from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import HEAD, PRESSURE_HEAD, VELOCITY
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.elements import Pipe
from pipedesk.model.graph.chosen_loops import trace
from pipedesk.model.settings.project import Loop


class Profile(NamedTuple):
    """A node's head is its total head, as in every loss law here. The grade line is V²/2g below that.

    `chainage`, `ground` and `energy` have a value for each node, and `grade` one for each end of each link.
    """

    nodes: list[str]
    links: tuple[str, ...]
    chainage: Floats
    ground: Floats
    energy: Floats
    grade: Floats
    to_scale: bool = True  # or else some pipe has no length, and `chainage` only counts the links

    @property
    def grade_chainage(self) -> Floats:
        return np.repeat(self.chainage, 2)[1:-1]


def profile_of(result: Result, path: Loop, row: int = 0) -> Profile | None:
    """None if an edit has broken the path. There is no ground where heads are only relative to a node."""
    network = result.network
    nodes = trace(network, path).nodes
    if not path.links or len(nodes) <= len(path.links):
        return None
    links = [network.links[key] for key in path.links]
    lengths = [network.length(link) if isinstance(link, Pipe) else 0.0 for link in links]
    energy = np.array([result.value(HEAD, key, row) for key in nodes])
    pressure = np.array([result.value(PRESSURE_HEAD, key, row) for key in nodes])
    elevations = np.array([getattr(network.nodes[key], "elevation", None) for key in nodes], np.float64)
    speeds = np.nan_to_num([result.value(VELOCITY, key, row) for key in path.links])
    speeds[[isinstance(link, Pipe) and not link.has_bore for link in links]] = np.nan
    grade = np.repeat(energy, 2)[1:-1] - np.repeat(speeds**2 / (2 * network.settings.options.gravity), 2)
    ground = np.where(np.isnan(pressure) & ~np.isnan(energy), np.nan, elevations)
    to_scale = not np.isnan(lengths).any()
    chainage = np.append(0.0, np.cumsum(lengths if to_scale else np.ones(len(links))))
    return Profile(nodes, path.links, chainage, ground, energy, grade, to_scale)
