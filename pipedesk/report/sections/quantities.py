"""A bill of quantities: pipes by material and size, with their costs, and then fittings and plant."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pipedesk.catalogue.sizes import size_name
from pipedesk.model import fields, units
from pipedesk.model.elements import COMPONENT_NAMES, KINDS, VALVE_NAMES, Component, Pipe, Valve
from pipedesk.model.elements.junction import K_FACTOR, Junction
from pipedesk.model.elements.reservoir import Reservoir
from pipedesk.model.english import capitalised, named
from pipedesk.model.fields import Field
from pipedesk.model.settings.project import PipeSize, Settings
from pipedesk.model.table import Column, Table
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
    guessed = {_valve_piece(x, subject.settings) for x in subject.all_of(Valve) if x.is_assumed("diameter")}
    bores = columns.words("Size", (size for (_, _, size), _ in rows))
    sizes = columns.if_used(columns.marking_assumed(bores, (piece in guessed for piece, _ in rows)))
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

    def marked(column: Column, field: Field) -> Column:
        """A sum is assumed if any part of it is."""
        guessed = {_item(pipe, settings) for pipe in pipes if field.is_assumed(pipe)}
        return columns.marking_assumed(column, [*(item in guessed for item in items), bool(guessed)])

    found = [
        columns.words("Material", [*(item.material or "Not stated" for item in items), "Total"]),
        *columns.if_used(columns.words("Size", [*(item.size for item in items), ""])),
        marked(columns.given("Bore", [*bores, None], units.DIAMETER, settings), fields.DIAMETER),
        columns.counts("Pipes", [*counts, sum(counts)]),
        marked(columns.results("Length", [*lengths, sum(lengths)], units.LENGTH, settings), fields.LENGTH),
    ]
    notes = ["No costs are given, because the project’s pipe catalogue prices none of these sizes."]
    if priced := [cost for cost in costs if not math.isnan(cost)]:
        found.append(columns.given("Rate", [*rates, None], units.LENGTH_PRICE, settings))
        found.append(columns.money("Cost", [*costs, sum(priced)]))
        notes = ["Rates are those of the project’s pipe catalogue. Fittings and plant are not priced."]
        if len(priced) < len(costs):
            notes.append("The total cost leaves out the sizes that have no rate.")
    return Table("Pipes by material and size", found, notes, has_total=True)


def _valve_piece(valve: Valve, settings: Settings) -> tuple[str, float, str]:
    size = units.DIAMETER.exact_with_unit(valve.diameter, settings.shown_units)
    return f"{VALVE_NAMES[valve.kind]} valve", round(valve.diameter, 9), size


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
    pieces.update(_valve_piece(valve, settings) for valve in subject.all_of(Valve))
    pieces.update(("Expansion vessel", 0.0, "") for each in subject.all_of(Reservoir) if each.vessel)
    for component in subject.all_of(Component):
        pieces[f"Component: {COMPONENT_NAMES[component.kind].lower()}", 0.0, component.model] += 1
    others = [kind for kind in KINDS.values() if kind not in (Valve, Component)]
    for kind in (kind for kind in others if kind.info.is_equipment):
        pieces.update((capitalised(each.noun), 0.0, "") for each in subject.all_of(kind))
    for head in (each for each in subject.all_of(Junction) if each.sprinkler):
        pieces[f"Sprinkler, K {K_FACTOR.text(head.emitter, settings)}", 0.0, ""] += 1
    return pieces
