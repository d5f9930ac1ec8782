"""The least pump duty at which every valve has the head that it needs, and what each valve must then lose.

Each valve is replaced by its design flow, and the solver gives the heads in every zone. A linear program then
chooses the pumps' levels and the zones' heights. That is repeated, as Newton's method would, because heads
are not linear in the levels where a pump has a curve or a branch has no balancing valve.
"""

from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from msgspec.structs import replace
from scipy import sparse
from scipy.optimize import linprog

from pipedesk.design.balancing.circuit import CannotBalance, Circuit, Zones
from pipedesk.design.balancing.pump_sets import PumpSet
from pipedesk.design.findings import Watcher
from pipedesk.hydraulics.hydraulic_model import HydraulicModel
from pipedesk.hydraulics.results.instant import Instant
from pipedesk.hydraulics.solver import TrialSolver
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.elements import Link, Pump, Reservoir, Valve
from pipedesk.model.elements.pump import PUMP_FIELDS
from pipedesk.model.english import named
from pipedesk.model.network import Network

_MOST_ROUNDS = 40
_ROUNDS_OF_WEIGHING = 3  # after which the pumps' flows keep their weights, so that a near tie cannot swing
_SETTLED, _NOISE = 1e-8, 1e-5  # as shares of the heads that are at work
_NUDGE = 1e-3  # of a level, to find its effect
_DEAR = 1e4  # a metre that a valve lacks, against a metre of pump head or of throttling
_FOR_THE_LARGER = 0.99  # as a power of its flow: a main pump is preferred to a booster in every branch


class Duty(NamedTuple):
    pumps: list[Pump]  # those that were adjusted
    settings: Floats  # of the circuit's valves


class _Trial(NamedTuple):
    instant: Instant
    surplus: Floats  # across each valve, over its loss fully open, with the zones at their trial heights
    gains: Floats  # of each link


class _Trials:
    """Solves the network with each valve passing its design flow, whatever the head across it."""

    def __init__(self, circuit: Circuit, zones: Zones, flows: Floats, sets: list[PumpSet]) -> None:
        self._circuit, self._sets, self._open_losses = circuit, sets, circuit.open_losses(flows)
        network, node_ids = circuit.network, circuit.topology.node_ids
        self._nodes, self._links = dict(network.nodes), dict(_as_at_the_start(circuit))
        for valve, inlet, outlet, flow in zip(
            circuit.valves, circuit.inlets, circuit.outlets, flows, strict=True
        ):
            ends = node_ids[inlet], node_ids[outlet]
            self._links[valve.id] = Pump(id=valve.id, from_node=ends[0], to_node=ends[1], flow=float(flow))
        unused = (key for n in count() if (key := f"datum {n}") not in self._nodes and key not in self._links)
        for zone in sorted({*zones.before.tolist(), *zones.after.tolist()} - {0}):
            self._add_datum(next(unused), node_ids[int(np.argmax(zones.of_node == zone))])
        self._settings = replace(network.settings, controls=(), rules=())
        self._solver: TrialSolver | None = None

    def _add_datum(self, key: str, node: str) -> None:
        """A fixed head for a zone that has none. Its flows agree, so nothing passes to it or from it."""
        self._nodes[key] = Reservoir(id=key, x=0.0, y=0.0, head=0.0)
        self._links[key] = Valve(id=key, from_node=key, to_node=node, kind="TCV", diameter=0.1, setting=1.0)

    def at(self, levels: Floats, near: _Trial | None = None) -> _Trial:
        pumps = {
            x.id: x for each, level in zip(self._sets, levels.tolist(), strict=True) for x in each.at(level)
        }
        model = HydraulicModel(Network(self._nodes, self._links | pumps, self._settings))
        self._solver = self._solver or TrialSolver(model.topology)
        instant = next(self._solver.run(model, 0, near and near.instant))
        heads, circuit = instant.state.heads, self._circuit
        surplus = heads[circuit.inlets] - heads[circuit.outlets] - self._open_losses
        if (
            blocked := ~np.isfinite(surplus) | instant.state.stopped[circuit.numbers]
        ).any() or not instant.converged:
            ids = circuit.ids(blocked)
            where = f" {named(ids, 'valve')}" if ids else ""
            raise CannotBalance(
                f"The design flows cannot pass{where}. Look for a pump, a "
                "check valve or a balancing valve that points the wrong way, or a valve that limits flow.",
                ids,
            )
        return _Trial(instant, surplus, heads[model.topology.ends] - heads[model.topology.starts])


def _as_at_the_start(circuit: Circuit) -> Iterator[tuple[str, Link]]:
    """The links, open or closed as the controls leave them."""
    for link, is_closed in zip(circuit.network.links.values(), circuit.system.closed.tolist(), strict=False):
        is_as_drawn = is_closed == (link.status == "closed")
        yield link.id, link if is_as_drawn else replace(link, status="closed" if is_closed else "open")


def least_duty(circuit: Circuit, sets: list[PumpSet], watcher: Watcher) -> Duty:
    """Raises CannotBalance."""
    zones = Zones(circuit, circuit.mask_of([number for each in sets for number in each.pumps]))
    flows = zones.agreed_flows()
    levels, trial = _least_levels(_Trials(circuit, zones, flows, sets), zones, sets, watcher)
    surplus, open_losses = _throttling(zones, trial.surplus), circuit.open_losses(flows)
    if (surplus < -_NOISE * (scale := _scale(trial, sets))).any():
        raise _too_little_head(circuit, np.where(surplus < -_NOISE * scale, -surplus, 0.0), bool(sets))
    surplus[surplus < 1e-4 * open_losses] = 0.0
    most = np.array([each.max_setting for each in circuit.valves], np.float64)
    pumps = [x for each, level in zip(sets, levels.tolist(), strict=True) for x in each.at(level)]
    return Duty([_as_given(x, circuit, trial) for x in pumps], most / np.sqrt(1 + surplus / open_losses))


def _least_levels(
    trials: _Trials, zones: Zones, sets: list[PumpSet], watcher: Watcher
) -> tuple[Floats, _Trial]:
    levels = np.ones(len(sets))
    trial = trials.at(levels)
    highest, has_curves = np.array([x.highest_level for x in sets]), np.array([x.has_curves for x in sets])
    for done in range(_MOST_ROUNDS if sets else 0):
        watcher(1 - 0.6**done)
        if done < _ROUNDS_OF_WEIGHING:
            shares, weights = _shares_and_weights(trial, sets)
        nudges = _NUDGE * np.maximum(levels, 1e-3)
        nudged = [trials.at(levels + nudge, trial) for nudge in np.diag(nudges)]
        on_valves = np.array([each.surplus - trial.surplus for each in nudged]).T / nudges
        on_sets = np.array([shares @ np.nan_to_num(each.gains - trial.gains) for each in nudged]).T / nudges
        # A curve at rest is no curve, so a speed falls only so far in one round.
        least, most = np.where(has_curves, levels / 4, 0.0), np.minimum(10 * levels + 1, highest)
        steps = _cheapest_steps(
            zones,
            np.vstack([on_valves, on_sets]),
            np.concatenate([trial.surplus, shares @ np.nan_to_num(trial.gains)]),
            weights @ on_sets,
            np.array([least - levels, most - levels]).T,
        )
        levels = np.maximum(levels + steps, 0.0)
        trial = trials.at(levels, trial)
        if np.abs(on_sets @ steps).max() <= _SETTLED * _scale(trial, sets):
            break
    return levels, trial


def _shares_and_weights(trial: _Trial, sets: list[PumpSet]) -> tuple[Floats, Floats]:
    """Each pump's share of its stage's flow, to average heads by; and what a metre of each set costs."""
    flows = trial.instant.state.flows
    shares, totals = np.zeros((len(sets), len(flows))), np.zeros(len(sets))
    for place, each in enumerate(sets):
        for stage in each.stages:
            passing = flows[stage] + 1e-12
            totals[place] = passing.sum()
            shares[place, stage] = passing / totals[place]
    return shares, np.maximum(totals / totals.max(), 1e-4) ** _FOR_THE_LARGER


def _cheapest_steps(zones: Zones, effects: Floats, margins: Floats, costs: Floats, bounds: Floats) -> Floats:
    """The changes of level that leave no margin below zero, at the least power.

    Each valve has a margin, and then each pump set: its head. One that cannot be kept is paid for.
    """
    sets, rows = len(costs), len(margins)
    scale = np.maximum(np.abs(effects).max(axis=0), 1e-9)  # so that each unknown is in metres
    heights = sparse.vstack([zones.crossings, sparse.csr_array((sets, zones.count))])
    limits = sparse.hstack([sparse.csr_array(-effects / scale), heights, -sparse.identity(rows)])
    prices = np.concatenate([costs / scale, np.zeros(zones.count), np.full(rows, _DEAR)])
    ranges = [*map(tuple, (bounds * scale[:, np.newaxis]).tolist()), *_height_ranges(zones)]
    steps: Floats = _solved(prices, limits, margins, ranges + [(0.0, None)] * rows)[:sets] / scale
    return steps


def _throttling(zones: Zones, surplus: Floats) -> Floats:
    """What each valve must lose over its loss fully open, with the least throttling in all.

    So a main valve takes what all its branches have to spare, and the worst of them stays fully open.
    """
    crossings, rows = zones.crossings, len(surplus)
    prices = np.concatenate([-crossings.sum(axis=0), np.full(rows, _DEAR)])
    limits = sparse.hstack([crossings, -sparse.identity(rows)])
    heights = _solved(prices, limits, surplus, _height_ranges(zones) + [(0.0, None)] * rows)[: zones.count]
    left: Floats = surplus - crossings @ heights
    return left


_Range = tuple[float | None, float | None]


def _height_ranges(zones: Zones) -> list[_Range]:
    return [(0.0, 0.0), *[(None, None)] * (zones.count - 1)]


def _solved(prices: Floats, limits: Any, margins: Floats, ranges: list[_Range]) -> Floats:
    found = linprog(prices, limits, margins, bounds=ranges)
    if found.x is None:
        raise CannotBalance(
            "The search for the least pump duty broke down. Check the sizes and the flows.", []
        )
    return np.array(found.x, np.float64)


def _scale(trial: _Trial, sets: list[PumpSet]) -> float:
    heads = [trial.gains.item(number) for each in sets for number in each.pumps]
    return max([1.0, *heads])


def _as_given(pump: Pump, circuit: Circuit, trial: _Trial) -> Pump:
    """At the duty that was found, in the terms in which the user gave it."""
    given, number = circuit.network.links[pump.id], circuit.topology.link_number[pump.id]
    assert isinstance(given, Pump)
    flow, head = trial.instant.state.flows.item(number), trial.gains.item(number)
    match given.duty:
        case "head":
            return given.edited(head=pump.head)
        case "flow":
            return given.edited(flow=flow / given.speed)
        case "power":
            power = circuit.network.settings.specific_weight * flow * head / given.speed**3
            return given.edited(power=max(power, PUMP_FIELDS["power"][0].low))
    return given.edited(speed=pump.speed)


def _too_little_head(circuit: Circuit, lack: Floats, has_pumps: bool) -> CannotBalance:
    ids, worst = circuit.ids(lack > 0), int(lack.argmax())
    short = circuit.say(units.HEAD_LOSS, lack[worst])
    who = f"{circuit.valves[worst].id} is" if ids[1:] else "it is"
    why = (
        "More pump head does not reach it. Look for a branch beside it that has no balancing valve, a valve "
        "that points the wrong way, or a pump that is left as it is."
        if has_pumps
        else "There is no pump that can be adjusted. Add one, raise the supply’s head, or use larger sizes."
    )
    start = f"Even fully open, {named(ids, 'valve')} cannot pass the design flow"
    return CannotBalance(f"{start}: {who} short of {short}. {why}", ids)
