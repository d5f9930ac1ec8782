"""A bill of quantities: pipes by material and size, with their costs, and then fittings and plant."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pipedesk.catalogue.sizes import size_name
from pipedesk.model import units
from pipedesk.model.elements import COMPONENT_NAMES, KINDS, VALVE_NAMES, Component, Pipe, Valve
from pipedesk.model.elements.junction import K_FACTOR, Junction
from pipedesk.model.english import capitalised, named
from pipedesk.model.settings.project import PipeSize, Settings
from pipedesk.model.table import Table
from pipedesk.report import columns
from pipedesk.report.content import Block, Paragraph
from pipedesk.report.subject import Subject

_SAME_BORE = 1e-4  # as a share: the rounding of a file's inches is far less, and the next size far more


class _Item(NamedTuple):
    material: str
    bore: float
    size: str
    saved_size: str  # its name in the catalogue
    is_round: bool


def blocks(subject: Subject) -> Iterator[Block]:
    if measured := [pipe for pipe in subject.all_of(Pipe) if pipe.has_bore and pipe.has_length]:
        yield _pipes(subject, measured)
    if others := [pipe.id for pipe in subject.all_of(Pipe) if not (pipe.has_bore and pipe.has_length)]:
        yield Paragraph(f"Not measured, for want of a length or a bore: {named(others, 'pipe')}.")
    rows = sorted(_pieces(subject).items())
    items = columns.words("Item", (name for (name, _, _), _ in rows))
    sizes = columns.if_used(columns.words("Size", (size for (_, _, size), _ in rows)))
    counts = columns.counts("Number", (count for _, count in rows))
    yield Table("Fittings and plant", [items, *sizes, counts])


def _item(pipe: Pipe, settings: Settings) -> _Item:
    sides = " × ".join(units.DIAMETER.exact(side, settings.shown_units) for side in pipe.sides or ())
    size = (
        f"{sides} {units.DIAMETER.unit(settings.shown_units)}"
        if sides
        else size_name(pipe.material, pipe.size, settings.shown_units)
    )
    return _Item(pipe.material, round(pipe.hydraulic_diameter, 9), size, pipe.size, not sides)


def _rate(item: _Item, catalogue: Sequence[PipeSize]) -> float:
    """The rate of the pipe's catalogue size, or else of its bore if that is unambiguous. NaN if none."""
    of_material = [line for line in catalogue if item.is_round and item.material in ("", line.material)]
    lines = [line for line in of_material if math.isclose(line.diameter, item.bore, rel_tol=_SAME_BORE)]
    costs = {line.cost for line in [line for line in lines if line.size == item.saved_size] or lines}
    cost = costs.pop() if len(costs) == 1 else None
    return math.nan if cost is None else cost


def _pipes(subject: Subject, pipes: Sequence[Pipe]) -> Table:
    settings, groups = subject.settings, defaultdict[_Item, list[float]](list)
    for pipe in pipes:
        groups[_item(pipe, settings)].append(subject.network.length(pipe))
    items = sorted(groups)
    lengths, counts = [sum(groups[item]) for item in items], [len(groups[item]) for item in items]
    rates = [_rate(item, settings.catalogue) for item in items]
    costs = [rate * length for rate, length in zip(rates, lengths, strict=True)]
    bores = [item.bore if item.is_round else None for item in items]
    found = [
        columns.words("Material", [*(item.material or "Not stated" for item in items), "Total"]),
        *columns.if_used(columns.words("Size", [*(item.size for item in items), ""])),
        columns.given("Bore", [*bores, None], units.DIAMETER, settings),
        columns.counts("Pipes", [*counts, sum(counts)]),
        columns.results("Length", [*lengths, sum(lengths)], units.LENGTH, settings),
    ]
    notes = ["No costs are given, because the project’s pipe catalogue prices none of these sizes."]
    if priced := [cost for cost in costs if not math.isnan(cost)]:
        found.append(columns.given("Rate", [*rates, None], units.LENGTH_PRICE, settings))
        found.append(columns.money("Cost", [*costs, sum(priced)]))
        notes = ["Rates are those of the project’s pipe catalogue. Fittings and plant are not priced."]
        if len(priced) < len(costs):
            notes.append("The total cost leaves out the sizes that have no rate.")
    return Table("Pipes by material and size", found, notes, has_total=True)


def _pieces(subject: Subject) -> Counter[tuple[str, float, str]]:
    """By name, bore and size."""
    settings, pieces = subject.settings, Counter[tuple[str, float, str]]()

    def bore_text(bore: float) -> str:
        return units.DIAMETER.exact_with_unit(bore, settings.shown_units)

    for pipe in subject.all_of(Pipe):
        counts = [(each.name, each.count) for each in pipe.fittings]
        if pipe.check_valve:
            counts.append(("Check valve", 1))
        if not pipe.has_bore:
            pieces.update({(name, 0.0, ""): count for name, count in counts})
            continue
        for name, count in counts:
            item = _item(pipe, settings)
            pieces[name, item.bore, f"{item.material} {item.size or bore_text(item.bore)}".strip()] += count
    for valve in subject.all_of(Valve):
        pieces[f"{VALVE_NAMES[valve.kind]} valve", round(valve.diameter, 9), bore_text(valve.diameter)] += 1
    for component in subject.all_of(Component):
        pieces[f"Component: {COMPONENT_NAMES[component.kind].lower()}", 0.0, component.model] += 1
    others = [kind for kind in KINDS.values() if kind not in (Valve, Component)]
    for kind in (kind for kind in others if kind.info.is_equipment):
        pieces.update((capitalised(each.noun), 0.0, "") for each in subject.all_of(kind))
    for head in (each for each in subject.all_of(Junction) if each.sprinkler):
        pieces[f"Sprinkler, K {K_FACTOR.text(head.emitter, settings)}", 0.0, ""] += 1
    return pieces
