"""The commissioning schedule, the pumps' duties, and the losses along an index circuit."""

import dataclasses
import math
from collections.abc import Collection, Iterable, Sequence
from functools import partial
from itertools import accumulate

from pipedesk.design.balancing.index_circuit import IndexCircuit
from pipedesk.design.balancing.pump_sets import has_a_curve
from pipedesk.design.balancing.valves import balancing_valves
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import FLOW, HEAD, HEADLOSS, POWER, VELOCITY
from pipedesk.model import units
from pipedesk.model.edits.design_flow_in_series import components_served
from pipedesk.model.elements.base import Link
from pipedesk.model.elements.component import COMPONENT_NAMES, Component
from pipedesk.model.elements.pipe import Pipe
from pipedesk.model.elements.pump import Pump
from pipedesk.model.elements.valve import DESIGN_FLOW, MAX_SETTING, VALVE_NAMES, Valve
from pipedesk.model.english import capitalised, named
from pipedesk.model.fields import Field
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Settings
from pipedesk.model.table import Column, Table

# On the table itself, since a spreadsheet has no paragraphs.
_PROPOSED = "These settings are proposed, with the least pump duty. They have not been applied."


def schedule(
    valves: Sequence[Valve],
    circuits: Iterable[IndexCircuit],
    result: Result,
    present: Result | None,
    settings: Settings,
) -> Table:
    """With the flows of `present` too, if the network has other settings."""
    system, indexes = settings.shown_units, {each.valve for each in circuits}
    kv = MAX_SETTING.quantity
    write_kv = partial(kv.rounded, system=system)  # digits of its own: a main's would round a radiator's away
    shares = [(each.setting or 0) / (each.max_setting or 1) for each in valves]
    notes = ["index" if x.id in indexes else "open" if x.setting == x.max_setting else "" for x in valves]
    served = [each.id if each else "" for each in components_served(result.network, valves)]
    columns = [
        Column("Valve", [each.id for each in valves]),
        *([Column("Serves", served)] if any(served) else []),
        _given(DESIGN_FLOW, valves, settings),
        *([_flows("Flow now", valves, present, settings)] if present else []),
        _flows("Once set" if present else "Flow", valves, result, settings),
        Column.of("Set to", (each.setting or 0 for each in valves), kv, system, write_kv),
        _given(MAX_SETTING, valves, settings),
        Column.of("Of fully open", shares, units.SHARE, system),
        Column.of("Drop", (abs(result.value(HEADLOSS, each.id)) for each in valves), units.HEAD_LOSS, system),
        Column("Note", notes),
    ]
    return Table("Commissioning schedule", columns, [_PROPOSED] if present else [])


def present_flows(network: Network, present: Result, unmet: Collection[str]) -> Table:
    """For a circuit that cannot be balanced. The valves that it concerns come first."""
    valves = [each for each in balancing_valves(network) if each.design_flow]
    valves.sort(key=lambda each: each.id not in unmet)
    rows = frozenset(row for row, each in enumerate(valves) if each.id in unmet)
    columns = [
        Column("Valve", [each.id for each in valves]),
        _given(DESIGN_FLOW, valves, network.settings),
        _flows("Flow now", valves, present, network.settings),
        Column("Note", ["cannot be met" if each.id in unmet else "" for each in valves], failed=rows),
    ]
    return Table("Design flows", columns)


def pump_duties(adjusted: Sequence[Pump], left: Sequence[str], result: Result, settings: Settings) -> Table:
    system, ids = settings.shown_units, [*(each.id for each in adjusted), *left]
    pumps = [each for each in map(result.network.links.get, ids) if isinstance(each, Pump)]
    speeds = [each.speed if has_a_curve(each) and not each.pattern else math.nan for each in pumps]
    changed = ["speed" if has_a_curve(each) else each.duty for each in adjusted] + ["nothing"] * len(left)
    columns = [
        Column("Pump", ids),
        Column.of("Flow", (result.value(FLOW, key) for key in ids), units.FLOW, system),
        Column.of("Head", (-result.value(HEADLOSS, key) for key in ids), units.PUMP_HEAD, system),
        *([Column.of("Speed", speeds, units.SHARE, system)] if any(map(has_a_curve, pumps)) else []),
        Column.of("Power to the fluid", (result.value(POWER, key) for key in ids), units.POWER, system),
        Column("Adjusted", changed),
    ]
    return Table("Least pump duty", columns)


def index_losses(circuit: IndexCircuit, one_of_several: bool, result: Result, settings: Settings) -> Table:
    """Item by item from the pump's outlet. The total is what its pumps give."""
    system = settings.shown_units
    # With no pump, it is the fixed heads that drive the water.
    legs = [x for x in circuit.legs if x.link not in circuit.pumps and (x.link or circuit.pumps)]
    losses = [result.value(HEAD, leg.start) - result.value(HEAD, leg.end) for leg in legs]
    links = [result.network.links.get(leg.link or "") for leg in legs]
    lengths = [result.network.length(each) if isinstance(each, Pipe) else math.nan for each in links]

    def numbers(
        heading: str, values: Iterable[float], quantity: units.Quantity, total: float = math.nan
    ) -> Column:
        column = Column.of(heading, [*values, total], quantity, system)
        write = column.write or str
        return dataclasses.replace(column, write=lambda value: write(value) if math.isfinite(value) else "")

    columns = [
        Column("Item", [*(leg.link or "Static lift" for leg in legs), "Total"]),
        Column("Kind", [*map(_kind, links), ""]),
        Column("From", [*(leg.start for leg in legs), ""]),
        Column("To", [*(leg.end for leg in legs), ""]),
        dataclasses.replace(
            numbers("Length", lengths, units.LENGTH, sum(filter(math.isfinite, lengths))),
            assumed=frozenset(row for row, each in enumerate(links) if each and each.is_assumed("length")),
        ),
        numbers("Flow", (abs(result.value(FLOW, leg.link or "")) for leg in legs), units.FLOW),
        numbers("Velocity", (result.value(VELOCITY, leg.link or "") for leg in legs), units.VELOCITY),
        numbers("Loss", losses, units.HEAD_LOSS, sum(losses)),
        numbers("So far", accumulate(losses), units.HEAD_LOSS),
    ]
    whose = f" of {named(circuit.pumps, 'pump')}" if one_of_several else ""
    return Table(f"Losses along the index circuit{whose}", columns, has_total=True)


def _kind(link: Link | None) -> str:
    if isinstance(link, Valve):
        return f"{VALVE_NAMES[link.kind]} valve"
    if isinstance(link, Component):
        return COMPONENT_NAMES[link.kind]
    return capitalised(link.noun) if link else ""


def _given(field: Field, valves: Sequence[Valve], settings: Settings) -> Column:
    values = (field.read(each) or 0.0 for each in valves)
    column = Column.of(field.label, values, field.quantity, settings.shown_units)
    rows = frozenset(row for row, each in enumerate(valves) if field.is_assumed(each))
    return dataclasses.replace(column, assumed=rows)


def _flows(heading: str, valves: Sequence[Valve], result: Result, settings: Settings) -> Column:
    flows = (abs(result.value(FLOW, each.id)) for each in valves)
    return Column.of(heading, flows, units.FLOW, settings.shown_units)
