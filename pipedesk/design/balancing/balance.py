"""Balances a circuit, and checks the answer by a fresh solve."""

from collections.abc import Iterator

import numpy as np

from pipedesk.design.balancing.circuit import TOLERANCE, CannotBalance, Circuit
from pipedesk.design.balancing.flow_graph import OUTSIDE, FlowGraph
from pipedesk.design.balancing.index_circuit import index_circuits
from pipedesk.design.balancing.least_duty import least_duty
from pipedesk.design.balancing.proposal import Balance, Proposal
from pipedesk.design.balancing.pump_sets import pump_sets
from pipedesk.design.balancing.valves import balancing_valves, valves_with_design_flows
from pipedesk.design.findings import Watcher
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import FLOW
from pipedesk.hydraulics.solver import Request, Solver
from pipedesk.model import units
from pipedesk.model.edits.change import Change, apply
from pipedesk.model.elements.valve import Valve
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network


def balance(network: Network, watcher: Watcher = lambda share: None) -> Balance:
    """Of the first instant, if it is a run. Raises BadValue if there is nothing to balance."""
    if not (valves := valves_with_design_flows(network)):
        raise BadValue(
            "No open balancing valve has a design flow. Give each one the flow that it should pass."
            if balancing_valves(network)
            else "There is no balancing valve. Put one in each branch, with the flow that it should pass."
        )
    present = _first_instant(network)
    with np.errstate(all="ignore"):
        for circuit in _ways_to_read(network, valves):
            try:
                return Balance(network, present, _proposal(circuit, watcher))
            except CannotBalance as refusal:
                # An error that the network has anyway is the likelier cause.
                failure = Balance(network, present, None, _error_in(present) or str(refusal), refusal.valves)
    return failure


def _ways_to_read(network: Network, valves: list[Valve]) -> Iterator[Circuit]:
    """A balancing valve passes water either way, so some may have been drawn against the flow."""
    yield Circuit(network, valves)
    if (following := Circuit(network, valves, follow_flow=True)).is_reversed.any():
        yield following


def _proposal(circuit: Circuit, watcher: Watcher) -> Proposal:
    sets, left_alone = pump_sets(circuit)
    pumps, settings = least_duty(circuit, sets, watcher)
    valves = [
        each.edited(setting=setting, wide_open=False)
        for each, setting in zip(circuit.valves, settings.tolist(), strict=True)
    ]
    change = Change.putting("Balance", *valves, *pumps)
    try:
        result = _first_instant(apply(circuit.network, change)[0])
    except BadValue as refusal:
        raise CannotBalance(
            f"The duty that the design flows need is out of range. {refusal}", []
        ) from refusal
    _check(circuit, result)
    graph = FlowGraph.of_result(result)
    return Proposal(
        change,
        result,
        tuple(index_circuits(circuit, sets, settings, result, graph)),
        tuple(left_alone),
        tuple(circuit.ids(circuit.is_reversed)),
        tuple(_bypasses(circuit, result, graph)),
    )


def _bypasses(circuit: Circuit, result: Result, graph: FlowGraph) -> Iterator[str]:
    """The first link of each branch that leaves a supply main, and goes round by no balancing valve."""
    count, back = len(result.topology.link_ids), graph.reversed()
    no_valve, is_pump = ~circuit.is_valve[:count], circuit.model.is_pump[:count]
    on_supply = back.reached(circuit.inlets, no_valve & ~is_pump)
    loop = graph.parts(no_valve, "strong")
    leaves = on_supply[graph.tails] & ~on_supply[graph.heads] & (loop[graph.tails] == loop[graph.heads])
    for number in graph.links[leaves & (graph.links != OUTSIDE)].tolist():
        if no_valve[number] and not is_pump[number]:
            yield result.topology.link_ids[number]


def _first_instant(network: Network) -> Result:
    return Solver().solve(network, Request(duration=0))


def _error_in(result: Result) -> str:
    errors = [each.message for each in result.diagnosis if each.severity == "error"]
    return " ".join(["It cannot be solved in full.", *errors[:1]]) if result.has_errors else ""


def _check(circuit: Circuit, result: Result) -> None:
    if error := _error_in(result):
        raise CannotBalance(error, [])
    flows = result.variables[FLOW][0, circuit.numbers] * np.where(circuit.is_reversed, -1, 1)
    misses = np.abs(flows / circuit.design_flows - 1)
    if (missed := ~(misses <= TOLERANCE)).any():
        worst = int(misses.argmax())
        passes, design = (circuit.say(units.FLOW, each[worst]) for each in (flows, circuit.design_flows))
        raise CannotBalance(
            f"With the best settings found, {circuit.valves[worst].name} passes {passes} in place of "
            f"{design}. Look for something else that acts on it: a control, a pressure or flow valve, or an "
            "outflow that depends on pressure.",
            circuit.ids(missed),
        )
