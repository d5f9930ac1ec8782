"""Finds the least pressure at the supply that gives every open head what it needs."""

import dataclasses
import math
from collections.abc import Mapping
from itertools import count

import numpy as np
from msgspec.structs import replace

from pipedesk.design.findings import Watcher
from pipedesk.design.sprinklers.demand import SprinklerDemand
from pipedesk.design.sprinklers.supply import Supply
from pipedesk.hydraulics.hydraulic_model import HydraulicModel
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import PRESSURE_HEAD
from pipedesk.hydraulics.solver import Request, Solver, TrialSolver, pressure_heads
from pipedesk.model import units
from pipedesk.model.elements import Junction
from pipedesk.model.english import sentence
from pipedesk.model.errors import BadValue, NoSolution
from pipedesk.model.network import Network
from pipedesk.model.settings.studies import SprinklerStudy

_TOLERANCE = 1e-6  # m, of the pressure at the supply
_FIRST_STEP, _FURTHEST = 10.0, 2e4  # m
_USUAL_TRIES = 35


def sprinkler_demand(
    network: Network, asked: SprinklerStudy, watcher: Watcher = lambda share: None
) -> SprinklerDemand:
    """At the start of any run. Raises BadValue or NoSolution."""
    for key in asked.ids or ():
        if key not in network.nodes:  # a mistyped head must not quietly be left shut
            raise BadValue(f"There is no node “{key}”.")
    every = _heads(network)
    heads = _open_heads(every, asked.ids)
    least_flow = _least_flow(asked)
    needs = {
        key: max((least_flow / head.emitter) ** 2, asked.min_pressure_head or 0.0)
        for key, head in heads.items()
    }
    shut = {key: replace(head, emitter=0.0) for key, head in every.items() if key not in heads}
    supply = Supply.of(network)
    with np.errstate(all="ignore"):
        search = _Search(Network({**network.nodes, **shut}, network.links, network.settings), supply, needs)
        needed = search.least_pressure_head(watcher)
    result = search.solved(needed)
    spare = {key: result.value(PRESSURE_HEAD, key) - need for key, need in needs.items()}
    found = SprinklerDemand(
        network=network,
        min_flow=asked.min_flow,
        min_pressure_head=asked.min_pressure_head,
        density=asked.density,
        area_per_head=asked.area_per_head,
        hose_allowance=asked.hose_allowance,
        supply=supply,
        heads=tuple(sorted(spare, key=spare.__getitem__)),
        shut=len(shut),
        pressure_head=needed,
        result=result,
    )
    return (
        dataclasses.replace(found, obstacle=search.obstacle(found.available)) if found.margin >= 0 else found
    )


def _heads(network: Network) -> dict[str, Junction]:
    """The sprinklers. A network with none, such as one from EPANET, has emitters for heads."""
    emitters = {key: x for key, x in network.nodes.items() if isinstance(x, Junction) and x.emitter}
    if not emitters:
        raise BadValue("There are no heads. Place some with the Sprinkler tool.")
    if network.settings.options.emitter_exponent != 0.5:
        raise BadValue("A head follows Q = K·√p, so the project’s emitter exponent must be 0.5.")
    return {key: each for key, each in emitters.items() if each.sprinkler} or emitters


def _open_heads(every: dict[str, Junction], ids: tuple[str, ...] | None) -> dict[str, Junction]:
    heads = every if ids is None else {key: every[key] for key in ids if key in every}
    if not heads:
        raise BadValue("None of the chosen nodes is a sprinkler.")
    return heads


def _least_flow(asked: SprinklerStudy) -> float:
    for fault in asked.faults():
        raise BadValue(sentence(fault))
    if (asked.density is None) != (asked.area_per_head is None):
        raise BadValue("Give both the density and the area that a head covers, or neither.")
    flow = max(asked.min_flow or 0.0, (asked.density or 0.0) * (asked.area_per_head or 0.0))
    if not flow and (asked.min_pressure_head or 0.0) <= 0:
        raise BadValue("Say what each head needs: a least flow, a least pressure, or a density and an area.")
    return flow


class _Search:
    def __init__(self, network: Network, supply: Supply, needs: Mapping[str, float]) -> None:
        """`needs` has the least pressure head of each open head."""
        self._network, self._supply, self._needs = network, supply, needs
        self._numbers = [network.topology.node_number[key] for key in needs]
        self._solver = TrialSolver(HydraulicModel(self._held_at(0.0)).topology)
        self._starved: str | None = None  # the head that was worst off in the last try that was solved

    def least_pressure_head(self, watcher: Watcher) -> float:
        """By halving, which a valve that opens or a pump that stalls cannot lead astray."""
        low, high = self._bracket(watcher)
        for tries in count():
            watcher(min(tries / _USUAL_TRIES, 1.0))
            if high - low <= _TOLERANCE:
                break
            middle = (low + high) / 2
            low, high = (low, middle) if self._is_enough(middle) else (middle, high)
        return high

    def solved(self, pressure_head: float) -> Result:
        return Solver().solve(self._held_at(pressure_head), Request(duration=0))

    def obstacle(self, pressure_head: float) -> str:
        """What goes wrong at the pressure that the supply really has, though it is more than is needed."""
        for problem in self.solved(pressure_head).problems:
            if problem.severity == "error" or problem.topic == "vapour":
                return problem.finding
        with np.errstate(all="ignore"):
            is_enough = self._is_enough(pressure_head)
        return "" if is_enough else f"At the supply’s own pressure, head {self._starved} gets too little."

    def _bracket(self, watcher: Watcher) -> tuple[float, float]:
        """A pressure head that is too little, and one that is enough. A pump may make both negative."""
        nodes = self._network.nodes
        here = max(nodes[key].ground_level + need for key, need in self._needs.items()) - self._supply.level
        is_enough = self._is_enough(here)
        step = -_FIRST_STEP if is_enough else _FIRST_STEP
        while abs(step) < _FURTHEST:
            watcher(0.0)
            if self._is_enough(here + step) != is_enough:
                return min(here, here + step), max(here, here + step)
            here, step = here + step, 2 * step
        if is_enough:
            raise NoSolution("The heads’ flow does not depend on the supply. Look for a fixed flow.")
        if self._starved is None:
            raise NoSolution("The network has no solution. Solve it to see why.")
        head, need, system = (
            nodes[self._starved],
            self._needs[self._starved],
            self._network.settings.shown_units,
        )
        assert isinstance(head, Junction)
        flow = units.FLOW.with_unit(head.emitter * math.sqrt(need), system)
        raise NoSolution(
            f"No pressure at the supply gives head {head.id} the {flow} that it needs. Check that need. "
            "Then look for a gap, a closed or very narrow pipe, or a valve that limits it."
        )

    def _is_enough(self, pressure_head: float) -> bool:
        *_, instant = self._solver.run(HydraulicModel(self._held_at(pressure_head)), 0)
        if not instant.converged:
            return False
        spare = np.nan_to_num(pressure_heads(instant)[self._numbers], nan=-math.inf) - list(
            self._needs.values()
        )
        spare[~instant.state.wet[self._numbers]] = -math.inf
        self._starved = list(self._needs)[int(spare.argmin())]
        return bool(spare.min() >= 0)

    def _held_at(self, pressure_head: float) -> Network:
        network, source = self._network, self._supply.held_at(pressure_head)
        return Network({**network.nodes, source.id: source}, network.links, network.settings)
