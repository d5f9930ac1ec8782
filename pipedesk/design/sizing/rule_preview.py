"""What sizing by rule would change, in words and as a table."""

from collections.abc import Iterator

from pipedesk.catalogue.sizes import size_name
from pipedesk.design.sizing.by_rule import RuleSizes
from pipedesk.hydraulics.results.variables import DEMAND, FLOW, ResultVariable
from pipedesk.model import units
from pipedesk.model.elements import Junction, Pipe, Pump, Tank
from pipedesk.model.elements.base import Element
from pipedesk.model.english import counted, listed, named, some_of
from pipedesk.model.table import Column, Table

_NOTABLE_SHIFT = 0.1  # of a flow


def summary(found: RuleSizes) -> str:
    changed, failing = sum(x.changes for x in found.pipes), [x.old.id for x in found.pipes if x.fails]
    words = [f"{changed:,} of {counted(len(found.pipes), 'pipe')} will change."]
    when = " at the design flows" if found.for_design_flows else ""
    when += " all through the run" if found.after.network.settings.times.duration else ""
    if failing:
        words.append(f"Even the largest size leaves {named(failing, 'pipe')} outside the rule{when}.")
    else:
        words.append(f"Solved with these sizes, each meets the rule{when}.")
    if found.for_design_flows and changed:
        words.append("Balance the valves afterwards.")
    return " ".join(words)


def cautions(found: RuleSizes) -> list[str]:
    """What the rule does not ask about, but an engineer would."""
    told = [] if found.for_design_flows else list(_shifted_flows(found))
    if guessed := _with_assumed_flows(found):
        told.append(
            f"These sizes rest on flows that are assumed, not typed: at {some_of(guessed, 'element')}."
        )
    known = {each.topic for each in found.before.diagnosis}
    told += [x.finding for x in found.after.diagnosis if x.severity != "note" and x.topic not in known]
    if found.idle:
        told.append(f"Left alone, as nothing flows there: {named(found.idle, 'pipe')}.")
    if found.unsized:
        told.append(f"Left alone, with no round bore to choose: {named(found.unsized, 'pipe')}.")
    return told


def _with_assumed_flows(found: RuleSizes) -> list[str]:
    network = found.before.network
    elements = (*network.nodes.values(), *network.links.values())
    return [each.name for each in elements if each.is_assumed("design_flow") or each.is_assumed("demand")]


def _shifted_flows(found: RuleSizes) -> Iterator[str]:
    """Where a head sets the flow, pipes can meet the rule by passing far less than was meant."""
    network = found.before.network
    pumps = [(x, FLOW) for x in network.links.values() if isinstance(x, Pump)]
    ends = [(x, DEMAND) for x in network.nodes.values() if not isinstance(x, Junction | Tank)]
    shifts = []
    for element, variable in list[tuple[Element, ResultVariable]]([*pumps, *ends]):
        number = variable.columns_in(network).ids.number[element.id]
        old, new = (x.extremes.greatest_size(variable).values[number] for x in (found.before, found.after))
        if abs(new - old) > max(_NOTABLE_SHIFT * old, units.FLOW.noise * 1e3):
            was, now = (units.FLOW.with_unit(x, network.settings.shown_units) for x in (old, new))
            shifts.append(f"The sizes change the flow at {element.name} from {was} to {now}.")
    yield from shifts[:3]


def sizes_table(found: RuleSizes) -> Table:
    """Those that fail come first, and then those that change."""
    system = found.before.network.settings.shown_units
    rows = sorted(found.pipes, key=lambda each: (not each.fails, not each.changes))

    def name(pipe: Pipe) -> str:
        bore = units.DIAMETER.exact_with_unit(pipe.hydraulic_diameter, system)
        return size_name(pipe.material, pipe.size, system) or bore

    faults = [
        listed([x for x, has in (("velocity", r.too_fast), ("loss", r.too_steep)) if has] or [""])
        for r in rows
    ]
    columns = [
        Column("Pipe", [each.old.id for each in rows]),
        Column("Was", [name(each.old) for each in rows]),
        Column("Becomes", [name(each.new) if each.changes else "no change" for each in rows]),
        Column.of("Flow", (each.flow for each in rows), units.FLOW, system),
        Column.of("Velocity", (each.velocity for each in rows), units.VELOCITY, system),
        Column.of("Loss", (each.gradient for each in rows), units.GRADIENT, system),
    ]
    return Table("", [*columns, Column("Fails on", faults)] if any(faults) else columns)
