"""Turns a network into the nearest one that EPANET can hold, and says what that changed."""

import math
import re
from collections import Counter
from collections.abc import Collection
from itertools import pairwise, product
from typing import Any, assert_never, cast

import numpy as np
from msgspec.structs import replace

from pipedesk.files.epanet import dialect, export_components, given_losses
from pipedesk.files.epanet.cautions import Cautions
from pipedesk.files.epanet.export_controls import logic_for_epanet, logic_refusals
from pipedesk.files.epanet.kv_valves import as_throttle
from pipedesk.files.errors import Faults
from pipedesk.model import fields
from pipedesk.model.defaults import unused_id
from pipedesk.model.edits.assumed_values import assumed_fields
from pipedesk.model.edits.change import apply
from pipedesk.model.edits.pattern_and_curve_edits import Noun, rename_series, with_series
from pipedesk.model.edits.renaming import rename_many
from pipedesk.model.elements import (
    AnyLink,
    AnyNode,
    Component,
    Junction,
    Link,
    Node,
    Outlet,
    Pipe,
    Point,
    Pump,
    Reservoir,
    Tank,
    Turbine,
    Valve,
)
from pipedesk.model.elements.reservoir import HYDRANT_EXPONENT
from pipedesk.model.english import listed
from pipedesk.model.errors import BadValue
from pipedesk.model.friction_factor import fittings_loss, own_fittings_factor
from pipedesk.model.network import Network
from pipedesk.model.settings.patterns_and_curves import Curve, CurveKind
from pipedesk.model.settings.project import FRICTION_NAMES, HazenWilliams, Settings
from pipedesk.model.usual_values import usual_roughness

_LONGEST_ID = 31  # bytes
_NOT_IN_AN_ID = re.compile(r'[\s;"]|^\[|^(?=MULTIPLY)', re.IGNORECASE)  # a keyword of 2.2's [DEMANDS]
_NOT_IN_A_SERIES_ID = re.compile(r'[\s;"]|^[\[*]')  # a star stands for none


def converted_for_epanet(network: Network, encoding: str) -> tuple[Network, list[str]]:
    """Raises Faults for what has no near equivalent."""
    changes = Cautions()
    converted = _Converter(_without_lone_nodes(network, changes), changes).convert()
    try:
        converted = _with_plain_ids(converted, encoding, changes)
    except BadValue as fault:  # renaming validates, and a converted value may be out of range
        raise Faults(f"in EPANET’s terms, {str(fault).rstrip('.')}") from None
    return converted, changes.sentences() + _basis_notes(network) + _loss_notes(network)


def _without_lone_nodes(network: Network, changes: Cautions) -> Network:
    if not network.links:
        raise Faults("it has no pipe, pump or valve, and EPANET needs one")
    joined = {key for link in network.links.values() for key in (link.from_node, link.to_node)}
    nodes = dict(network.nodes)
    for key, node in network.nodes.items():
        if key not in joined and isinstance(node, Junction | Outlet):
            del nodes[key]
            changes.add("EPANET refuses a junction that is joined to nothing, so the file leaves out {}", key)
    return network if len(nodes) == len(network.nodes) else Network(nodes, network.links, network.settings)


class _Converter:
    def __init__(self, network: Network, changes: Cautions) -> None:
        self.original, self.settings, self.changes = network, network.settings, changes
        self.refusals: list[str] = []
        # Only of the kinds that EPANET has: the writer has rows for no others.
        self.nodes: dict[str, Node] = {}
        self.links: dict[str, Link] = {}

    def convert(self) -> Network:
        self.nodes = {key: self._node(cast(AnyNode, node)) for key, node in self.original.nodes.items()}
        self.links = {key: self._link(cast(AnyLink, link)) for key, link in self.original.links.items()}
        self._part_supplies()
        self._give_a_fixed_head()
        self._part_valves()
        self._check_curves()
        self.settings = logic_for_epanet(self.original, self.settings, self.changes)
        self.refusals += logic_refusals(self.original)
        if self.settings.options.pressure_driven and self.settings.options.least_pressure_head < 0:
            self.refusals.append("the pressure for no demand is below zero, which EPANET does not take")
        if self.refusals:
            raise Faults(*self.refusals)
        return Network(self.nodes, self.links, self.settings)

    def _node(self, node: AnyNode) -> Junction | Reservoir | Tank:
        match node:
            case Junction():
                return node
            case Reservoir():
                return self._reservoir(node)
            case Tank():
                return self._tank(node)
            case Outlet():
                return self._outlet(node)
            case _:
                assert_never(node)

    def _link(self, link: AnyLink) -> Pipe | Pump | Valve:
        match link:
            case Pipe():
                return self._pipe(link) if link.loss_form == "roughness" else self._with_given_loss(link)
            case Pump():
                return self._pump(link)
            case Turbine():
                what = "turbine {} became a pressure-breaker valve, which can also run backwards"
                self.changes.add(what, link.id)
                return Valve(**_common(link, Link), kind="PBV", diameter=1.0, setting=link.head)
            case Valve() if link.is_given_by_kv:
                self.changes.add("valve {} became a throttle valve with the loss of its Kv", link.id)
                return as_throttle(link)
            case Valve():
                return link
            case Component():
                return self._component(link)
            case _:
                assert_never(link)

    def _component(self, component: Component) -> Valve:
        diameter = export_components.nominal_diameter(component, self.settings)
        common: dict[str, Any] = _common(component, Link) | {"diameter": diameter}
        if (k := export_components.throttle_loss(component, self.settings)) is not None:
            self.changes.add("component {} became a throttle valve with the same losses", component.id)
            # A control that opens it leaves it with its open loss alone.
            return Valve(**common, kind="TCV", setting=k, minor_loss=k)
        self.changes.add("component {} became a valve with a curve of its losses", component.id)
        points = export_components.loss_points(component, self.settings)
        return Valve(**common, kind="GPV", curve=self._curve("headloss", points))

    def _outlet(self, node: Outlet) -> Junction:
        options = self.settings.options
        if options.emitter_exponent != 0.5:
            self.refusals.append(f"{node.name} would have to be an emitter, and their exponent is not 0.5")
        self.changes.add("outlet {} became a junction with an emitter", node.id)
        emitter = node.velocity_coefficient * self.original.jet_area(node) * math.sqrt(2 * options.gravity)
        return Junction(**_common(node, Node), elevation=node.elevation, emitter=emitter)

    def _reservoir(self, node: Reservoir) -> Reservoir:
        if node.is_supply or (node.pressure is None and node.elevation is None):
            return node
        if node.pressure is not None and node.pattern and node.elevation:
            self.refusals.append(f"{node.name} has a pattern on its pressure, and EPANET’s are on the head")
        self.changes.add("reservoir {} keeps its head, but EPANET will show no pressure there", node.id)
        head = node.head_in(self.settings.specific_weight)
        return replace(node, head=head, pressure=None, elevation=None, vessel=False)

    def _tank(self, tank: Tank) -> Tank:
        """A project forgives a level that rounding has put just off the curve. EPANET does not."""
        if not tank.volume_curve:
            return tank
        points = self.settings.curves[tank.volume_curve].points
        level, low, high = (
            min(max(x, points[0][0]), points[-1][0]) for x in (tank.level, tank.min_level, tank.max_level)
        )
        return replace(tank, level=level, min_level=low, max_level=high)

    def _pipe(self, pipe: Pipe) -> Pipe:
        options, diameter = self.settings.options, pipe.hydraulic_diameter
        minor_loss = fittings_loss(pipe)
        if pipe.equivalent_diameters:
            sand = pipe.roughness or 0.0 if options.headloss == "darcy-weisbach" else 0.0
            factor = own_fittings_factor(options.friction, np.array([diameter]), np.array([sand]))[0]
            minor_loss += pipe.equivalent_diameters * float(factor)
        if pipe.sides:
            what = "duct {} became a round pipe of nearly the same loss, with another velocity"
            self.changes.add(what, pipe.id)
            diameter = 1.30 * pipe.area**0.625 / sum(pipe.sides) ** 0.25  # Huebscher (1948)
            minor_loss *= (math.pi / 4 * diameter**2 / pipe.area) ** 2
        if pipe.check_valve and pipe.status == "closed":
            self.changes.add("closed pipe {} lost its check valve", pipe.id)
        length = max(self.original.length(pipe), 1e-3)
        pipe = replace(pipe, length=length, diameter=diameter, width=None, height=None, minor_loss=minor_loss)
        return replace(pipe, fittings=(), equivalent_diameters=0.0, **self._roughness(pipe, diameter))

    def _with_given_loss(self, pipe: Pipe) -> Pipe | Valve:
        sizes = "length and gradient" if pipe.has_bore else "length, bore, velocity and gradient"
        same = f"with the same loss: the {sizes} in EPANET will mean nothing"
        if pipe.check_valve and pipe.status == "closed":
            self.changes.add("closed pipe {} lost its check valve", pipe.id)
        if pipe.exponent == 2:
            given = "fixed f" if pipe.resistance is None else "resistance"
            what = f"the {given} of pipe {{}} became a minor loss in a very short pipe, {same}"
            self.changes.add(what, pipe.id)
            return given_losses.as_minor_loss(pipe, self.original)
        if given_losses.suits_hazen_williams(pipe, self.settings):
            self.changes.add(f"the resistance of pipe {{}} became a Hazen-Williams pipe {same}", pipe.id)
            return given_losses.as_hazen_williams(pipe, self.settings)
        if pipe.check_valve:
            self.refusals.append(
                f"{pipe.name} would have to be a loss-curve valve, which can have no check valve"
            )
        what = "the resistance of pipe {} became a loss-curve valve with the same loss, to 0.5 %"
        self.changes.add(what, pipe.id)
        curve, bore = self._curve("headloss", given_losses.loss_curve(pipe)), given_losses.stand_in_bore(pipe)
        return Valve(**_common(pipe, Link), kind="GPV", diameter=bore, curve=curve)

    def _roughness(self, pipe: Pipe, diameter: float) -> dict[str, float]:
        """The roughness that gives the same loss with EPANET's constants: for Hazen-Williams, at 1 m/s."""
        options = self.settings.options
        ours, theirs = options.hazen_williams, HazenWilliams()
        if options.headloss == "hazen-williams" and ours != theirs and pipe.hazen_williams_c:
            what = "the C of pipe {} was adjusted to EPANET’s constants, exactly only at 1 m/s"
            self.changes.add(what, pipe.id)
            loss = ours.coefficient * (pipe.area / pipe.hazen_williams_c) ** ours.flow_exponent
            loss *= diameter ** (theirs.diameter_exponent - ours.diameter_exponent)
            return {"hazen_williams_c": pipe.area / (loss / theirs.coefficient) ** (1 / theirs.flow_exponent)}
        if options.headloss == "chezy-manning" and options.manning != dialect.MANNING and pipe.manning_n:
            what = "the n of pipe {} was adjusted to give the same loss with EPANET’s constants"
            self.changes.add(what, pipe.id)
            own, epanet = options.manning, dialect.MANNING
            radii = (diameter / 4) ** ((epanet.radius_exponent - own.radius_exponent) / 2)
            return {"manning_n": pipe.manning_n * radii * epanet.coefficient / own.coefficient}
        if options.headloss == "darcy-weisbach" and not pipe.roughness:
            return {"roughness": 1e-12}  # EPANET refuses zero
        return {}

    def _pump(self, pump: Pump) -> Pump:
        if pump.efficiency is not None and pump.efficiency_curve is None:
            pump = replace(pump, efficiency_curve=self._curve("efficiency", [(1.0, pump.efficiency)]))
        if pump.duty in ("power", "curve"):
            return pump
        if pump.head:
            self.changes.add("fixed-head pump {} got an almost flat curve", pump.id)
            points = [(0.0, pump.head), (10.0, pump.head * 0.9999)]
        elif pump.flow:
            self.changes.add("fixed-flow pump {} got an almost upright curve", pump.id)
            points = [(pump.flow * 0.9999, 1000.0), (pump.flow, 0.0)]
        elif pump.quadratic and (points := _falling_points(*pump.quadratic)):
            if len(points) > 3:
                self.changes.add("the quadratic of pump {} became short straight segments", pump.id)
        else:
            self.refusals.append(f"{pump.name} has no head that falls with its flow, as EPANET needs")
            return pump
        return replace(pump, head=None, flow=None, quadratic=None, curve=self._curve("pump", points))

    def _curve(self, kind: CurveKind, points: list[Point]) -> str:
        self.settings, key = with_series(self.settings, Curve(kind=kind, points=tuple(points)))
        return key

    def _part_supplies(self) -> None:
        """Each keeps its id and its pressure as a junction, fed from its static head through its own loss."""
        weight = self.settings.specific_weight
        for node in [x for x in self.nodes.values() if isinstance(x, Reservoir) and x.is_supply]:
            main = Reservoir(id=unused_id("Main", self.nodes), x=node.x, y=node.y, head=node.head_in(weight))
            curve = self._curve("headloss", _supply_losses(node, weight))
            key = unused_id("Main", self.links)
            self.nodes[main.id] = main
            self.nodes[node.id] = Junction(**_common(node, Node), elevation=node.ground_level)
            self.links[key] = Valve(
                id=key, from_node=main.id, to_node=node.id, kind="GPV", diameter=1.0, curve=curve
            )
            what = "supply {} became a junction, fed from a reservoir through a valve with its test’s losses"
            self.changes.add(what, node.id)

    def _give_a_fixed_head(self) -> None:
        if self.nodes and not any(isinstance(node, Reservoir | Tank) for node in self.nodes.values()):
            first = next(iter(self.nodes.values()))
            self.nodes[first.id] = Reservoir(**_common(first, Node), head=0.0)
            what = (
                "EPANET needs a fixed head, so {} became a reservoir at zero: its pressures will mean nothing"
            )
            self.changes.add(what, first.id)

    def _part_valves(self) -> None:
        """EPANET allows no such valve at a tank or reservoir, nor certain pairs of them at one junction."""
        valves = [x for x in self.links.values() if isinstance(x, Valve) and x.kind in ("PRV", "PSV", "FCV")]
        start, finish = "from_node", "to_node"
        ends = Counter((str(x.kind), end, getattr(x, end)) for x in valves for end in (start, finish))
        clashes = {
            ("PRV", finish): (("PRV", finish), ("PRV", start), ("PSV", start), ("FCV", start)),
            ("PSV", start): (("PSV", start), ("PSV", finish), ("FCV", finish)),
        }
        for valve, end in product(valves, (start, finish)):
            key = getattr(valve, end)
            rivals = sum(ends[*other, key] for other in clashes.get((valve.kind, end), ()))
            if rivals > 1 or not isinstance(self.nodes[key], Junction):
                self._add_stub(valve, end, key)

    def _add_stub(self, valve: Valve, end: str, key: str) -> None:
        node, elevation = self.nodes[key], self.original.nodes[key].ground_level
        stub = Junction(id=unused_id("Stub", self.nodes), x=node.x, y=node.y, elevation=elevation)
        pipe_id, roughness = unused_id("Stub", self.links), fields.roughness_field(self.settings)
        pipe = Pipe(id=pipe_id, from_node=key, to_node=stub.id, length=0.1, diameter=3 * valve.diameter)
        self.nodes[stub.id] = stub
        self.links[pipe.id] = fields.with_value(pipe, roughness.path, usual_roughness(self.settings))
        self.links[valve.id] = replace(self.links[valve.id], **{end: stub.id})
        what = "a short pipe was put at valve {}, which EPANET does not allow where it is"
        self.changes.add(what, valve.id)

    def _check_curves(self) -> None:
        curves = dict(self.settings.curves)
        for key, curve in self.settings.curves.items():
            if curve.kind == "other" and any(b[0] <= a[0] for a, b in pairwise(curve.points)):
                del curves[key]
                what = "unused curve {} was left out, because EPANET needs its x values to rise"
                self.changes.add(what, key)
            elif _has_points_too_close(curve, dialect.Dialect(self.settings)):
                users = [each.name for each in self.links.values() if getattr(each, "curve", None) == key]
                name = f"the curve of {users[0]}" if users else f"curve {key}"
                self.refusals.append(f"{name} has points too close together for EPANET to tell apart")
        self.settings = replace(self.settings, curves=curves)


def _supply_losses(supply: Reservoir, weight: float) -> list[Point]:
    """Up to twice the flow that leaves no pressure. The chords are within 0.02 % of the static pressure."""
    most = 2 * ((supply.pressure or 0.0) / supply.pressure_fall(1.0)) ** (1 / HYDRANT_EXPONENT)
    return [(flow, supply.pressure_fall(flow) / weight) for flow in np.linspace(0, most, 101).tolist()]


def _has_points_too_close(curve: Curve, unit: dialect.Dialect) -> bool:
    """For the 12 digits that are written, or for EPANET's fit of a smooth pump curve."""
    points = np.array(curve.points)
    if curve.kind == "pump" and (len(points) == 1 or (len(points) == 3 and points[0, 0] == 0)):
        gaps = np.diff(points, axis=0) if len(points) == 3 else points / 3
        return bool((np.abs(gaps) / (unit.flow, unit.length) < 2e-6).any())
    distinct = points if curve.kind == "pump" else points[:, :1]
    return bool((np.abs(np.diff(distinct, axis=0)) <= 2e-11 * np.abs(distinct[1:])).any())


def _common(element: Node | Link, base: type[Node] | type[Link]) -> dict[str, Any]:
    return {name: getattr(element, name) for name in base.__struct_fields__}


def _falling_points(a: float, b: float, c: float) -> list[Point]:
    """Of H = a·Q² + b·Q + c, from its peak down to zero head; none if it never gets there."""
    if a < 0 and b == 0:
        flows = np.linspace(0, math.sqrt(-c / a), 3)  # EPANET fits the very curve through these
    elif b**2 > 4 * a * c and (divisor := math.sqrt(b**2 - 4 * a * c) - b) > 0:
        flows = np.linspace(max(-b / (2 * a), 0) if a < 0 else 0, 2 * c / divisor, 101)
    else:
        return []
    return [(flow, max((a * flow + b) * flow + c, 0.0)) for flow in flows.tolist()]


def _with_plain_ids(network: Network, encoding: str, changes: Cautions) -> Network:
    def new_ids(keys: Collection[str], banned: re.Pattern[str]) -> dict[str, str]:
        names, taken = {}, set(keys)
        for key in (key for key in keys if banned.search(key) or len(key.encode(encoding)) > _LONGEST_ID):
            plain = banned.sub("_", key).encode(encoding)[: _LONGEST_ID - 6].decode(encoding, "ignore")
            names[key] = unused_id(plain, taken) if plain in taken else plain
            taken.add(names[key])
            changes.add("ids that EPANET cannot read were changed: {}", f"“{key}” to {names[key]}")
        return names

    nodes, links = (new_ids(each, _NOT_IN_AN_ID) for each in (network.nodes, network.links))
    if nodes or links:
        network = apply(network, rename_many(network, nodes, links))[0]
    nouns: dict[Noun, Collection[str]] = {
        "pattern": network.settings.patterns,
        "curve": network.settings.curves,
    }
    for noun, keys in nouns.items():
        for old, new in new_ids(keys, _NOT_IN_A_SERIES_ID).items():
            network = apply(network, rename_series(network, noun, old, new))[0]
    return network


def _basis_notes(network: Network) -> list[str]:
    options, notes = network.settings.options, []
    if options.headloss == "darcy-weisbach" and options.friction != "swamee-jain":
        notes.append(f"EPANET uses the Swamee-Jain friction factor, not {FRICTION_NAMES[options.friction]}.")
    if (gap := abs(options.gravity / dialect.GRAVITY - 1)) > 1e-6:
        notes.append(f"EPANET takes g as 32.2 ft/s², which changes losses that go as V²/2g by {gap:.2%}.")
    return notes


def _loss_notes(network: Network) -> list[str]:
    settings, links = network.settings, network.links.values()
    guesses = [link.initial_flow for link in links]
    guesses += [node.initial_head for node in network.nodes.values() if isinstance(node, Junction)]
    has_guesses = any(each is not None for each in guesses)
    has_names = any(isinstance(x, Pipe) and (x.material or x.size or x.fittings) for x in links)
    has_assumed = any(assumed_fields(each, settings) for each in (*network.nodes.values(), *links))
    lost = {
        "the worksheet’s loops and starting values": settings.loops or has_guesses,
        "the names of materials, sizes and fittings": has_names,
        "which values are only assumed": has_assumed,
        "the studies’ settings": settings.studies != Settings().studies,
        "the pipe catalogue": settings.catalogue,
        "the criteria": settings.criteria != Settings().criteria,
        "the scenarios": settings.scenarios,
        "the profiles": settings.profiles,
        "the background plan": settings.display.plan,
        "the report’s title block": settings.report != Settings().report,
        "the fluid’s name and vapour pressure": settings.fluid.name,
    }
    names = [name for name, present in lost.items() if present]
    return [f"An EPANET file has no place for {listed(names)}."] if names else []
