"""What the sprinkler study found: the demand at the supply, its margin, the tables and the graph."""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.constants import psi

from pipedesk.design.findings import Findings, Graph, Map, Trace
from pipedesk.design.sprinklers.supply import Supply
from pipedesk.hydraulics.input_review.assumed import ASSUMED, assumed_values
from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.result import Result
from pipedesk.model import units
from pipedesk.model.elements import Pump, Selection
from pipedesk.model.elements.junction import K_FACTOR
from pipedesk.model.elements.reservoir import HYDRANT_EXPONENT
from pipedesk.model.network import Network
from pipedesk.model.table import Column, Table

_LEAST_IN_A_MAIN = 20 * psi  # that water companies commonly allow


@dataclass(frozen=True, eq=False, kw_only=True)
class SprinklerDemand(Findings):
    key = "sprinkler_demand"

    min_flow: float | None
    min_pressure_head: float | None
    density: float | None
    area_per_head: float | None
    hose_allowance: float | None
    supply: Supply
    heads: tuple[str, ...]  # the open ones, from that with the least to spare
    shut: int  # the number of heads outside the design area
    pressure_head: float  # that is needed at the supply
    result: Result  # with just that pressure there
    obstacle: str = ""  # to a pass, though the margin is enough

    @property
    def remote(self) -> str:
        return self.heads[0]

    @property
    def flow(self) -> float:
        """Into the pipes, with any demands besides the heads'."""
        return -self.result.value(variables.DEMAND, self.supply.node.id)

    @property
    def total_flow(self) -> float:
        return self.flow + (self.hose_allowance or 0.0)

    @property
    def available(self) -> float:
        return self.supply.available(self.total_flow)

    @property
    def margin(self) -> float:
        return self.available - self.pressure_head

    @property
    def failed(self) -> bool:
        return not self.margin >= 0 or bool(self.obstacle)

    @property
    def passed(self) -> bool:
        return not self.failed and not any(assumed_values(self.network))

    @property
    def verdict(self) -> str:
        margin = self._pressure(abs(self.margin))
        if self.obstacle:
            return f"Fail: {self.obstacle}"
        if self.failed:
            return f"Fail: the supply is {margin} short."
        if self.passed:
            return f"Pass: the supply has {margin} to spare."
        return f"Not yet a pass: the supply has {margin} to spare, but some values are only assumed."

    @property
    def summary(self) -> str:
        hose = f", plus {self._flow(self.hose_allowance)} for hoses" if self.hose_allowance else ""
        among = f" of the {len(self.heads)} that are open, with {self.shut} shut," if self.shut else ""
        return (
            f"{self.verdict} The demand at {self.supply.node.id} is {self._flow(self.flow)} at "
            f"{self._pressure(self.pressure_head)}{hose}. The remote head{among} is {self.remote}."
        )

    @property
    def paragraphs(self) -> list[str]:
        return [
            self.summary,
            "The demand is the least pressure at the supply that gives every open head what it needs, with "
            "the flow that then runs. Heads discharge by total pressure: velocity pressure is not deducted. "
            "Any hose allowance is drawn at the supply.",
        ]

    @property
    def cautions(self) -> list[str]:
        found = [each.finding for each in assumed_values(self.network)]
        if test_flow := self.supply.test_flow:
            if self.total_flow > test_flow:
                found.append("The demand is more than the test flow, so the supply’s curve is extrapolated.")
            if self.available < (least := _LEAST_IN_A_MAIN / self.supply.specific_weight):
                found.append(f"The main falls below {self._pressure(least)}, which its owner may not allow.")
        if self._has_a_pump and self.pressure_head < 0:
            found.append("The pressure needed is below zero because the pump gives more than enough.")
            return found  # the solver's warnings would be of a suction that never occurs
        problems = self.result.problems
        return found + [x.finding for x in problems if x.severity != "note" and x.topic != ASSUMED]

    def to_dict(self) -> dict[str, Any]:
        return {
            "passed": self.passed,
            "verdict": self.verdict,
            "supply": self.supply.node.id,
            "remote_head": self.remote,
            "pressure_head": self.pressure_head,
            "flow": self.flow,
            "total_flow": self.total_flow,
            "available_pressure_head": self.available,
            "margin": self.margin,
            "heads": {
                key: {
                    "flow": self.result.value(variables.EMITTER_FLOW, key),
                    "pressure_head": self.result.value(variables.PRESSURE_HEAD, key),
                }
                for key in self.heads
            },
            "cautions": self.cautions,
        }

    def tables(self) -> list[Table]:
        return [self._heads_table(), self._supply_table(), self._links_table()]

    def map(self, colouring: int) -> Map:
        caption = f"At the sprinkler demand: {self._flow(self.flow)} at {self._pressure(self.pressure_head)}"
        result = dataclasses.replace(self.result, network=self._in_the_units_in_use(self.result.network))
        is_a_height = units.GAUGE_HEAD.unit(self._system) in units.PRESSURE_HEAD.sizes
        nodes = variables.PRESSURE_HEAD if is_a_height else variables.PRESSURE
        return Map(result, caption, nodes, variables.FLOW, Selection(nodes=frozenset([self.remote])))

    def graph(self) -> Graph:
        """On Q^1.85 paper, where both the supply and the pipes' losses are straight lines."""
        flow, gauge = units.FLOW.size(self._system), units.GAUGE_HEAD.size(self._system)

        def trace(name: str, series: int, kind: Any, *points: tuple[float, float]) -> Trace:
            flows, pressure_heads = np.array(points).T
            return Trace(name, np.maximum(flows, 0) / flow, pressure_heads / gauge, series, kind)

        supply, demand = self.supply, (self.flow, self.pressure_head)
        total, most = (
            (self.total_flow, self.pressure_head),
            1.15 * max(self.total_flow, supply.test_flow or 0),
        )
        traces = [trace("Supply", 0, "line", (0, supply.static), (most, supply.available(most)))]
        if supply.test_flow:
            traces.append(trace("", 0, "dots", *((x, supply.available(x)) for x in (0, supply.test_flow))))
        if not self._has_a_pump:  # with one, the line would not be straight
            lift = self.network.nodes[self.remote].ground_level - supply.level
            traces.append(trace("", 1, "line", (0, lift), demand))
        if self.hose_allowance:
            traces += [trace("Hoses", 2, "line", demand, total), trace("", 2, "dots", total)]
        traces.append(trace("", 0, "dashes", total, (self.total_flow, self.available)))
        traces.append(trace("Demand", 1, "dots", demand))
        x_title = f"Flow ({units.FLOW.unit(self._system)}), on a Q^{HYDRANT_EXPONENT} scale"
        y_title = f"Pressure ({units.GAUGE_HEAD.unit(self._system)})"
        return Graph("Supply and demand graph", x_title, y_title, HYDRANT_EXPONENT, traces)

    def _heads_table(self) -> Table:
        system, heads = self._system, [self.network.nodes[key] for key in self.heads]
        flows = [self.result.value(variables.EMITTER_FLOW, key) for key in self.heads]
        pressures = (self.result.value(variables.PRESSURE_HEAD, key) for key in self.heads)
        columns = [
            Column("Head", list(self.heads)),
            Column.of("Flow", flows, units.FLOW, system),
            Column.of("Pressure", pressures, units.GAUGE_HEAD, system),
            Column.of("K", (K_FACTOR.read(each) or 0.0 for each in heads), K_FACTOR.quantity, system),
        ]
        if area := self.area_per_head:
            columns.append(Column.of("Density", (each / area for each in flows), units.SPRAY_DENSITY, system))
        return Table("Heads at the demand, from the remote one", columns, self.cautions)

    def _supply_table(self) -> Table:
        rows = {
            "Supply": self.supply.node.id,
            "Open heads": f"{len(self.heads)} of {len(self.heads) + self.shut}",
            "Remote head": self.remote,
            "Flow into the pipes": self._flow(self.flow),
            "Flow with hoses": self._flow(self.total_flow),
            "Pressure needed": self._pressure(self.pressure_head),
            "Pressure available at that flow": self._pressure(self.available),
            "Margin": self._pressure(self.margin),
            "Outcome": self.verdict,
        }
        return Table("Supply and demand", [Column("Item", list(rows)), Column("Value", list(rows.values()))])

    def _links_table(self) -> Table:
        links = list(self.network.links.values())
        columns = [
            Column("Link", [each.id for each in links]),
            Column("From", [each.from_node for each in links]),
            Column("To", [each.to_node for each in links]),
        ]
        for each in variables.FLOW, variables.VELOCITY, variables.GRADIENT, variables.HEADLOSS:
            values = (self.result.value(each, link.id) for link in links)
            columns.append(Column.of(each.label, values, each.quantity, self._system))
        at_ends = (self.result.value(variables.PRESSURE_HEAD, link.to_node) for link in links)
        columns.append(Column.of("Pressure at “To”", at_ends, units.GAUGE_HEAD, self._system))
        return Table("Links at the demand", columns)

    def _in_the_units_in_use(self, solved: Network) -> Network:
        return Network(solved.nodes, solved.links, self.network.settings)

    @property
    def _has_a_pump(self) -> bool:
        return bool(self.network.link_columns.are(Pump).any())

    @property
    def _system(self) -> units.ShownUnits:
        return self.network.settings.shown_units

    def _flow(self, flow: float) -> str:
        return units.FLOW.with_unit(flow, self._system)

    def _pressure(self, pressure_head: float) -> str:
        return units.GAUGE_HEAD.with_unit(pressure_head, self._system)
