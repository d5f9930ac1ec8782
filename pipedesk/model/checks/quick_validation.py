"""Clears a network's plain junctions, pipes and valves all at once, so that few need a closer look."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from pipedesk.model import fields
from pipedesk.model.arrays.columns import Columns
from pipedesk.model.arrays.numbering import Mask
from pipedesk.model.elements import Element, Junction, Pipe, Valve
from pipedesk.model.elements.valve import OWN_KEYS, VALVE_SETTINGS
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Settings

_JUNCTION = Junction(id="", x=0, y=0)
_PIPE = Pipe(id="", from_node="", to_node="", diameter=1)


def suspects(network: Network) -> Iterator[Element]:
    """Every element that has a fault, in file order, and some that have none."""
    for columns, plain in (network.node_columns, _plain_junctions), (network.link_columns, _plain_links):
        yield from columns.where(~plain(network)).values() if columns.ids.are_plain else columns.elements


def _plain_junctions(network: Network) -> Mask:
    nodes = network.node_columns
    plain = nodes.are(Junction) & ~nodes.has("more_demands") & _in_range(nodes, _JUNCTION.fields)
    plain &= ~nodes.has("sprinkler")
    named = {node.pattern for node in nodes.at(np.flatnonzero(~nodes.lacks("pattern")))}
    return plain & (named <= network.settings.patterns.keys())


def _plain_links(network: Network) -> Mask:
    links = network.link_columns
    try:
        topology = network.topology
    except KeyError:  # a link ends at no node
        return np.zeros(len(links.ids), bool)
    bends = [vertex for link in links.where(links.has("vertices")).values() for vertex in link.vertices]
    plain = _plain_pipes(links, network.settings) | _plain_valves(links)
    plain &= topology.starts != topology.ends
    return plain & bool((np.abs(bends) <= fields.COORDINATE_LIMIT).all())


def _plain_pipes(links: Columns[Any], settings: Settings) -> Mask:
    roughness = links.values(fields.roughness_field(settings).path)
    ceiling = links.values("diameter") if settings.options.headloss == "darcy-weisbach" else np.inf
    plain = links.are(Pipe) & ~links.has("fittings") & _in_range(links, _PIPE.fields)
    plain &= (links.values("diameter") > 0) & (roughness > 0) & (roughness < ceiling)
    plain &= (
        links.lacks("resistance")
        & links.lacks("friction_factor")
        & (links.values("exponent") == _PIPE.exponent)
    )
    return plain & links.lacks("width") & links.lacks("height")


def _plain_valves(links: Columns[Any]) -> Mask:
    """Those with a setting, and no curve or Kv."""
    plain, valves = np.zeros(len(links.ids), bool), links.where(links.are(Valve))
    for kind in VALVE_SETTINGS.keys() - OWN_KEYS.keys():
        if alike := {number: valve for number, valve in valves.items() if valve.kind == kind}:
            own = Columns.of({valve.id: valve for valve in alike.values()})
            in_range = _in_range(own, own.elements[0].fields)
            lacks = [own.lacks(key) for keys in (("curve",), *OWN_KEYS.values()) for key in keys]
            plain[list(alike)] = in_range & np.all(lacks, axis=0) & ~own.lacks("setting")
    return plain


def _in_range(columns: Columns[Any], described: Iterable[fields.Field]) -> Mask:
    within = np.ones(len(columns.ids), bool)
    for field in described:
        values = columns.values(field.path)
        inside = (values >= field.low) & (values <= field.high)
        within &= inside if inside.all() else inside | columns.lacks(field.path)
    return within
