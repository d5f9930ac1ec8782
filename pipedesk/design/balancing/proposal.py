"""What balancing found: the settings and the pumps' duties, or else why the design flows cannot be met."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from pipedesk.design.balancing import tables
from pipedesk.design.balancing.circuit import TOLERANCE
from pipedesk.design.balancing.index_circuit import IndexCircuit
from pipedesk.design.balancing.pump_sets import has_a_curve
from pipedesk.design.balancing.valves import balancing_valves
from pipedesk.design.findings import Findings, Map
from pipedesk.hydraulics.diagnosis.design_flows import off_design
from pipedesk.hydraulics.input_review.assumed import ASSUMED
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import FLOW, HEADLOSS, usual_pressure
from pipedesk.model import units
from pipedesk.model.edits.change import Change
from pipedesk.model.elements.base import Link, Selection
from pipedesk.model.elements.pump import Pump
from pipedesk.model.elements.valve import Valve
from pipedesk.model.english import capitalised, counted, named
from pipedesk.model.network import Network
from pipedesk.model.table import Table

_NEARLY_SHUT = 0.1  # of a valve's Kv fully open. Below it, a setting is coarse and dirt can block the valve
_SAME = 1e-3  # of a setting or a duty: one that is so near the proposal's needs no change


@dataclass(frozen=True, eq=False)
class Proposal:
    """It exists only once a fresh solve has given every design flow."""

    change: Change
    result: Result  # of that solve
    circuits: tuple[IndexCircuit, ...]
    pumps_left: tuple[str, ...]  # that run, but were not adjusted
    reversed_valves: tuple[str, ...]
    bypasses: tuple[str, ...]  # the first links of the branches that have no balancing valve

    @property
    def valves(self) -> list[Valve]:
        return [each for each in self.change.links.values() if isinstance(each, Valve)]

    @property
    def pumps(self) -> list[Pump]:
        """Those that were adjusted."""
        return [each for each in self.change.links.values() if isinstance(each, Pump)]

    def head_of(self, pump: str) -> float:
        return 0.0 - self.result.value(HEADLOSS, pump)

    @property
    def hardest_first(self) -> list[IndexCircuit]:
        return sorted(self.circuits, key=lambda each: -max(map(self.head_of, each.pumps), default=0))


@dataclass(frozen=True, eq=False)
class Balance(Findings):
    key = "balance"
    present: Result  # of the network as it is
    proposal: Proposal | None
    reason: str = ""  # why there is none
    unmet: tuple[str, ...] = ()  # the valves that it concerns

    @property
    def failed(self) -> bool:
        return self.proposal is None

    @property
    def is_applied(self) -> bool:
        """Whether the network already has what is proposed, and passes its design flows."""
        if not (proposal := self.proposal):
            return False

        def is_near(link: Link, name: str) -> bool:
            now, proposed = (getattr(each, name, None) or 0 for each in (self.network.links[link.id], link))
            return math.isclose(now, proposed, rel_tol=_SAME, abs_tol=1e-12)

        names = "setting", "head", "speed", "flow", "power"
        misses = (abs(self.present.value(FLOW, x.id)) / (x.design_flow or 1) - 1 for x in proposal.valves)
        is_set = all(is_near(link, name) for link in (*proposal.valves, *proposal.pumps) for name in names)
        return is_set and all(abs(miss) <= TOLERANCE for miss in misses)

    @property
    def summary(self) -> str:
        if not (proposal := self.proposal):
            return f"The circuit cannot be balanced. {self.reason}"
        circuits = proposal.hardest_first
        indexes = list(dict.fromkeys(each.valve for each in circuits))
        told = [self.duties]
        if indexes:
            through = "circuits run" if indexes[1:] else "circuit runs"
            told.append(f"The index {through} through {named(indexes, 'valve')}.")
        told.append(f"A fresh solve gives every valve’s design flow, to within {TOLERANCE * 100:g} %.")
        if coils := off_design(proposal.result.diagnosis):
            told.append(coils.message)
        return " ".join(filter(None, told))

    @property
    def standing(self) -> str:
        """How the network as it is stands against what was found, for a report's summary."""
        if self.failed:
            return self.summary
        if self.is_applied:
            return f"The circuit is balanced. {self.summary}"
        return f"Balancing proposes other settings, which have not been applied. {self.duties}".rstrip()

    @property
    def duties(self) -> str:
        """A sentence on the least duty of the pumps, if any were adjusted."""
        if not self.proposal or not (pumps := self.proposal.pumps):
            return ""
        more = f"; and {counted(len(pumps) - 3, 'more pump')}" if pumps[3:] else ""
        return f"Least duty: {'; '.join(self._duty(self.proposal, each) for each in pumps[:3])}{more}."

    def _duty(self, proposal: Proposal, pump: Pump) -> str:
        system = self.network.settings.shown_units
        head = units.PUMP_HEAD.with_unit(proposal.head_of(pump.id), system)
        flow = units.FLOW.with_unit(proposal.result.value(FLOW, pump.id), system)
        speed = f" and {units.SHARE.with_unit(pump.speed, system)} speed" if has_a_curve(pump) else ""
        return f"{pump.id}, {head} at {flow}{speed}{', above its curve' if _is_too_small(pump) else ''}"

    @property
    def cautions(self) -> list[str]:
        """What does not stop the design flows from being met, but an engineer would want to know."""
        if not (proposal := self.proposal):
            return []
        result = proposal.result
        warnings = [each.message for each in result.diagnosis if each.severity == "warning"]
        warnings += [each.message for each in result.problems if each.topic == ASSUMED]
        return [*_on_pumps(proposal), *_on_valves(proposal, self.network), *warnings]

    @property
    def paragraphs(self) -> list[str]:
        if self.failed:
            return [self.summary]
        caveat = (
            "The network has these settings and duties."
            if self.is_applied
            else "This is a proposal. The rest of the report is of the settings that the network has now."
        )
        return [caveat, self.summary, *self.cautions]

    def tables(self) -> list[Table]:
        settings = self.network.settings
        if not (proposal := self.proposal):
            return [tables.present_flows(self.network, self.present, self.unmet)]
        circuits, result = proposal.hardest_first, proposal.result
        present = None if self.is_applied else self.present
        found = [tables.schedule(proposal.valves, circuits, result, present, settings)]
        if proposal.pumps or proposal.pumps_left:
            found.append(tables.pump_duties(proposal.pumps, proposal.pumps_left, result, settings))
        return found + [tables.index_losses(each, len(circuits) > 1, result, settings) for each in circuits]

    def map(self, colouring: int) -> Map:
        pressure = usual_pressure(self.network.settings.shown_units)
        if not (proposal := self.proposal):
            marked = Selection(links=frozenset(self.unmet))
            return Map(self.present, "Design flows that cannot be met", pressure, FLOW, marked)
        lit = frozenset(leg.link for each in proposal.circuits for leg in each.legs if leg.link)
        caption = "Index circuit" if self.is_applied else "Index circuit, with the proposal not yet applied"
        return Map(proposal.result, caption, pressure, FLOW, Selection(links=lit))

    def to_dict(self) -> dict[str, Any]:
        found: dict[str, Any] = {"balanced": False, "index": None, "settings": {}, "pump_head": {}}
        found |= {"pump_flow": {}, "pump_speed": {}, "index_circuits": []}
        if proposal := self.proposal:
            circuits, running = (
                proposal.hardest_first,
                [*(x.id for x in proposal.pumps), *proposal.pumps_left],
            )
            heads = {key: head for key in running if math.isfinite(head := proposal.head_of(key))}
            found |= {
                "balanced": True,
                "index": circuits[0].valve if circuits else None,
                "settings": {each.id: each.setting for each in proposal.valves},
                "pump_head": heads,
                "pump_flow": {key: proposal.result.value(FLOW, key) for key in heads},
                "pump_speed": {each.id: each.speed for each in proposal.pumps if has_a_curve(each)},
                "index_circuits": [
                    {"valve": x.valve, "pumps": list(x.pumps), "links": [y.link for y in x.legs if y.link]}
                    for x in circuits
                ],
            }
        return found | {"unmet": list(self.unmet), "message": self.summary, "cautions": self.cautions}


def _is_too_small(pump: Pump) -> bool:
    return has_a_curve(pump) and pump.speed > 1 + _SAME


def _on_pumps(proposal: Proposal) -> Iterator[str]:
    for pump in proposal.pumps:
        if _is_too_small(pump):
            speed = units.SHARE.with_unit(pump.speed, units.SI)
            yield f"{capitalised(pump.name)} is too small: it must run at {speed} of its curve’s speed."
    if idle := [each.id for each in proposal.pumps if abs(proposal.head_of(each.id)) < 1e-4]:
        yield f"No head is needed from {named(idle, 'pump')}."
    if left := proposal.pumps_left:
        yield f"Not adjusted, for a speed pattern or for no balancing valve to serve: {named(left, 'pump')}."


def _on_valves(proposal: Proposal, network: Network) -> Iterator[str]:
    def valves(ids: Sequence[str]) -> str:
        return named(ids, "valve")

    if tight := [x.id for x in proposal.valves if (x.setting or 0) < _NEARLY_SHUT * (x.max_setting or 0)]:
        yield f"Nearly shut, and so hard to set: {valves(tight)}. A smaller valve would do better."
    if bypasses := proposal.bypasses:
        flow = sum(abs(proposal.result.value(FLOW, key)) for key in bypasses)
        passing = units.FLOW.with_unit(flow, network.settings.shown_units)
        yield f"No balancing valve sets the {passing} that goes round by {named(bypasses, 'link')}."
    if proposal.reversed_valves:
        yield f"Drawn against the flow: {valves(proposal.reversed_valves)}."
    if left := [x.id for x in balancing_valves(network) if x.id not in proposal.change.links]:
        yield f"Not adjusted, for being closed or having no design flow: {valves(left)}."
    controls = [x for x in network.links.values() if isinstance(x, Valve) and x.kind == "CTL"]
    if part_open := [x.id for x in controls if not x.wide_open and (x.setting or 0) < 1]:
        yield f"The settings hold with control {valves(part_open)} as now set, which is not fully open."
    if network.settings.times.duration:
        yield "The settings are for the start of the run."
