"""What a newly drawn element gets: the tool's preset, or else the values of what it joins, or usual ones."""

from collections.abc import Sequence
from typing import Any, TypeVar, cast

import numpy as np
from msgspec.structs import replace

from pipedesk.model import defaults, fields
from pipedesk.model.arrays.numbering import Mask
from pipedesk.model.edits.assumed_values import with_assumed, with_given
from pipedesk.model.edits.pipe_forms import in_form, preset_form
from pipedesk.model.edits.usual_components import suited_to_pipe
from pipedesk.model.elements import (
    Component,
    Element,
    Junction,
    Link,
    Node,
    Pipe,
    Point,
    Tank,
    Valve,
    drawn_as,
)
from pipedesk.model.elements.base import Drawn
from pipedesk.model.elements.resistance import USUAL_EXPONENT
from pipedesk.model.elements.valve import usual_coefficients, usual_valve_values
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Preset, Settings

E = TypeVar("E", bound=Element)

_BORE = ("diameter", "width", "height")


def drawn_node(network: Network, kind: Drawn, point: Point, joined_to: Node | None = None) -> Node:
    """`joined_to` is the node at the other end of the link that it is drawn with."""
    node = defaults.new_node(network, kind, point, ground_at(network, point, joined_to))
    if kind is Junction:
        node = replace(node, pattern=_pattern_at(network, point, joined_to))
    return with_preset(node, network.settings)


def drawn_link(network: Network, kind: Drawn, start: str, end: str, like: Pipe | None) -> Link:
    link = defaults.new_link(network, kind, start, end)
    if isinstance(link, Component):
        return suited_to_pipe(with_preset(link, network.settings), like, network.settings)
    if like and isinstance(link, Pipe):
        link = _made_like(link, like, network.settings)
    elif like and like.has_bore and "diameter" in kind.info.inherits:
        link = with_assumed(link, diameter=like.hydraulic_diameter)
        if isinstance(link, Valve):
            link = with_assumed(link, **usual_coefficients(link.kind, link.diameter, network.settings))
    return with_preset(link, network.settings)


def pipe_to_take_after(network: Network, nodes: Sequence[str], point: Point) -> Pipe | None:
    """The widest at the first of `nodes` that has any, or else at the node nearest to `point` that has."""
    for key in nodes:
        if pipe := _widest_at(network, key):
            return pipe
    is_pipe, topology = network.link_columns.are(Pipe), network.topology
    has_pipe = np.zeros(len(network.nodes), bool)
    has_pipe[topology.starts[is_pipe]] = has_pipe[topology.ends[is_pipe]] = True
    nearest = _nearest(network, has_pipe, point)
    return _widest_at(network, nearest.id) if nearest else None


def ground_at(network: Network, point: Point, joined_to: Node | None = None) -> float:
    """The level of what it joins, or else of the nearest junction. A tank may stand on a tower."""
    if joined_to and joined_to.pipe_level is not None and not isinstance(joined_to, Tank):
        return joined_to.pipe_level
    nearest = _nearest(network, network.node_columns.are(Junction), point)
    return nearest.elevation if nearest else 0.0


def with_preset(element: E, settings: Settings) -> E:
    preset = settings.presets.get(drawn_as(element).info.noun, Preset())
    values: dict[str, Any] = dict(preset.values)
    if isinstance(element, Valve) and "kind" in values:
        usual = usual_valve_values(values["kind"], element.minor_loss, settings)
        element = with_assumed(element, **usual)
    if isinstance(element, Pipe):
        if (form := preset_form(values)) and form != element.loss_form:
            element = cast(E, replace(in_form(element, form, settings), set_aside=None))
        if form == "resistance":
            values = {"exponent": USUAL_EXPONENT} | values
        if not settings.sketch:
            values.pop("length", None)
        if "diameter" in values:
            values = {"width": None, "height": None, "size": ""} | values
    element = with_given(element, **values)
    return with_assumed(element, **{name: values[name] for name in preset.assumed if name in values})


def _made_like(pipe: Pipe, model: Pipe, settings: Settings) -> Pipe:
    if model.resistance is not None:
        bare = with_given(in_form(pipe, "resistance", settings), exponent=model.exponent)
        return with_assumed(bare, resistance=model.resistance)
    numbers = {name: getattr(model, name) for name in (*_BORE, *fields.ROUGHNESS_PATHS, "friction_factor")}
    blank = with_given(pipe, material=model.material, size=model.size, **dict.fromkeys(numbers))
    return with_assumed(blank, **{name: value for name, value in numbers.items() if value is not None})


def _widest_at(network: Network, node: str) -> Pipe | None:
    pipes = [link for link in network.links_at(frozenset([node])) if isinstance(link, Pipe)]
    return max(reversed(pipes), key=_area, default=None)  # of equals, the newest


def _area(pipe: Pipe) -> float:
    return pipe.area if pipe.has_bore else 0.0


def _pattern_at(network: Network, point: Point, joined_to: Node | None) -> str | None:
    """The pattern of the junction that it joins, or else of the nearest one that has a demand."""
    if isinstance(joined_to, Junction) and (
        joined_to.demand > 0 or (joined_to.pattern and not joined_to.demand)
    ):
        return joined_to.pattern
    nearest: Junction | None = _nearest(network, network.node_columns.values("demand") > 0, point)
    return nearest.pattern if nearest else None


def _nearest(network: Network, among: Mask, point: Point) -> Any:
    nodes, numbers = network.node_columns, np.flatnonzero(among)
    distances = np.hypot(nodes.values("x")[numbers] - point[0], nodes.values("y")[numbers] - point[1])
    return nodes.elements[numbers[distances.argmin()]] if numbers.size else None
