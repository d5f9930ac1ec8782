"""Everything that was given: elements, curves, patterns, controls and rules."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from pipedesk.catalogue.sizes import full_size_name
from pipedesk.model import fields, units
from pipedesk.model.elements import (
    KINDS,
    VALVE_NAMES,
    Component,
    Element,
    Junction,
    Link,
    Pipe,
    Pump,
    Reservoir,
    Tank,
    Valve,
    drawn_as,
)
from pipedesk.model.elements.base import Drawn, kind_of
from pipedesk.model.elements.junction import SPRINKLER
from pipedesk.model.elements.pipe import LEAK_FIELDS
from pipedesk.model.elements.pump import EFFICIENCY, PRICE, PUMP_FIELDS, SPEED
from pipedesk.model.elements.reservoir import RESERVOIR_ELEVATION, RESERVOIR_PRESSURE, SUPPLY
from pipedesk.model.elements.resistance import EXPONENT, FRICTION_FACTOR
from pipedesk.model.elements.valve import (
    DESIGN_FLOW,
    FULL_COEFFICIENT,
    MAX_SETTING,
    OPEN_LOSS,
    USUAL_RANGEABILITY,
)
from pipedesk.model.english import capitalised
from pipedesk.model.fields import Field
from pipedesk.model.overridden_values import is_ever_wide_open
from pipedesk.model.resistance_texts import resistance_columns
from pipedesk.model.settings.control_sentences import logic_sentence
from pipedesk.model.settings.controls import Control, Rule
from pipedesk.model.settings.patterns_and_curves import CURVE_AXES
from pipedesk.model.table import Column, Table
from pipedesk.report import columns
from pipedesk.report.columns import given, if_used, marking_assumed, words
from pipedesk.report.content import Block
from pipedesk.report.sections.components import data_sheets
from pipedesk.report.subject import Subject

_MULTIPLIER = units.Quantity(units.NUMBER.sizes, "", "", decimals=3)
_ABREAST = 8  # multipliers
_NOT_LISTED = (fields.X, fields.Y, fields.INITIAL_HEAD, fields.INITIAL_FLOW)  # they change no result


def blocks(subject: Subject) -> Iterator[Block]:
    tables = _Tables(subject)
    own: dict[type[Element], list[Callable[[], Table]]] = {
        Junction: [partial(tables.plain, Junction), partial(tables.plain, SPRINKLER), tables.more_demands],
        Reservoir: [tables.reservoirs, partial(tables.plain, SUPPLY)],
        Tank: [tables.tanks],
        Pipe: [tables.pipes, tables.resistances, tables.fittings],
        Pump: [tables.pumps],
        Valve: [tables.valves],
        Component: [tables.components],
    }
    for kind in KINDS.values():
        yield from (table() for table in own.get(kind, [partial(tables.plain, kind)]))
    yield from (tables.curves(), tables.patterns(), tables.logic())


def names(heading: str, elements: Iterable[Element]) -> Column:
    return words(heading, (each.id for each in elements))


def ends(heading: str, links: Sequence[Link]) -> list[Column]:
    return [names(heading, links), _named("From", links, "from_node"), _named("To", links, "to_node")]


def _named(heading: str, records: Iterable[object], attribute: str) -> Column:
    return words(heading, (getattr(each, attribute) for each in records))


def _state(link: Link) -> str:
    marks = {
        "closed": link.status == "closed",
        "check valve": isinstance(link, Pipe) and link.check_valve,
        "wide open": isinstance(link, Valve) and link.wide_open,
    }
    return ", ".join(mark for mark, applies in marks.items() if applies)


def _characteristic(valve: Valve) -> str:
    if valve.kind != "CTL":
        return ""
    rangeability = valve.rangeability or USUAL_RANGEABILITY
    return "linear" if valve.characteristic == "linear" else f"equal percentage, {rangeability:g}:1"


class _Tables:
    def __init__(self, subject: Subject) -> None:
        self._of, self._network, self._settings = subject.all_of, subject.network, subject.settings

    def plain(self, kind: Drawn, *more: Column) -> Table:
        """The fields and references that the kind declares. `more` are shown if they are used."""
        info, heading = kind.info, capitalised(kind.info.noun)
        elements: Sequence[Any] = [each for each in self._of(kind_of(kind)) if drawn_as(each) is kind]
        listed = [field for field in info.fields if field not in _NOT_LISTED]
        usual = self._fields(elements, *(field for field in listed if not field.rare))
        rare = self._fields(elements, *(field for field in listed if field.rare))
        rare += [_named(each.label, elements, each.path) for each in info.references]
        is_a_link = issubclass(kind_of(kind), Link)
        if is_a_link:
            rare.append(words("State", map(_state, elements)))
        first = ends(heading, elements) if is_a_link else [names(heading, elements)]
        return Table(capitalised(info.plural), [*first, *usual, *if_used(*rare, *more)])

    def more_demands(self) -> Table:
        owners = [node for node in self._of(Junction) for _ in node.more_demands]
        demands = [each for node in self._of(Junction) for each in node.more_demands]
        rare = if_used(_named("Pattern", demands, "pattern"), _named("Category", demands, "category"))
        flows = self._fields(demands, fields.DEMAND)
        return Table("Further demands", [names("Junction", owners), *flows, *rare])

    def reservoirs(self) -> Table:
        nodes = [each for each in self._of(Reservoir) if not each.is_supply]
        weight = self._settings.specific_weight
        heads = given("Head", (node.head_in(weight) for node in nodes), units.HEAD, self._settings)
        heads = marking_assumed(heads, (bool({"head", "pressure"} & {*node.assumed}) for node in nodes))
        rare = self._fields(nodes, RESERVOIR_ELEVATION, RESERVOIR_PRESSURE)
        rare.append(_named("Pattern", nodes, "pattern"))
        return Table("Reservoirs", [names("Reservoir", nodes), heads, *if_used(*rare)])

    def tanks(self) -> Table:
        return self.plain(Tank, words("Overflow", ("spills" if x.overflow else "" for x in self._of(Tank))))

    def pipes(self) -> Table:
        pipes, settings = [pipe for pipe in self._of(Pipe) if pipe.loss_form != "resistance"], self._settings
        lengths = given("Length", map(self._network.length, pipes), units.LENGTH, settings)
        lengths = marking_assumed(lengths, map(fields.LENGTH.is_assumed, pipes))
        bores = if_used(*self._fields(pipes, fields.DIAMETER, *fields.DUCT_SIDES))
        rare = if_used(
            given("Fittings K", (pipe.total_minor_loss for pipe in pipes), units.NUMBER, settings),
            given("Fittings L/D", (pipe.fittings_diameters for pipe in pipes), units.NUMBER, settings),
            *self._fields(pipes, fields.EQUIVALENT_DIAMETERS, *LEAK_FIELDS),
            words(
                "Material and size",
                (full_size_name(pipe.material, pipe.size, self._settings.shown_units) for pipe in pipes),
            ),
            words("State", map(_state, pipes)),
        )
        by_formula = [pipe if pipe.loss_form == "roughness" else None for pipe in pipes]
        roughness = self._fields(by_formula, fields.roughness_field(settings)) if any(by_formula) else []
        roughness += if_used(*self._fields(pipes, FRICTION_FACTOR))
        notes = ["Diameters are internal."]
        if drawn := sum(pipe.length is None for pipe in pipes):
            how = "along the slope" if settings.options.slope_lengths else "in plan"
            notes.append(f"Lengths measured from the drawing, {how}: {drawn:,} of {len(pipes):,}.")
        return Table("Pipes", [*ends("Pipe", pipes), lengths, *bores, *roughness, *rare], [" ".join(notes)])

    def resistances(self) -> Table:
        pipes, system = (
            [pipe for pipe in self._of(Pipe) if pipe.loss_form == "resistance"],
            self._settings.shown_units,
        )
        resistances, exponents = resistance_columns(pipes, system, "Resistance r", EXPONENT.label)
        resistances = marking_assumed(resistances, (pipe.is_assumed("resistance") for pipe in pipes))
        rare = if_used(
            *self._fields(pipes, fields.LENGTH, fields.DIAMETER), words("State", map(_state, pipes))
        )
        note = f"h = r·Qⁿ, with h in {units.HEAD.unit(system)} and Q in {units.RESISTANCE_FLOW.unit(system)}."
        return Table(
            "Pipes given by a resistance", [*ends("Pipe", pipes), resistances, exponents, *rare], [note]
        )

    def fittings(self) -> Table:
        owners = [pipe for pipe in self._of(Pipe) for _ in pipe.fittings]
        fittings = [each for pipe in self._of(Pipe) for each in pipe.fittings]
        losses = if_used(
            given("K each", (each.minor_loss for each in fittings), units.NUMBER, self._settings),
            given("L/D each", (each.equivalent_diameters for each in fittings), units.NUMBER, self._settings),
        )
        counts = columns.counts("Number", (each.count for each in fittings))
        labels = names("Pipe", owners), _named("Fitting", fittings, "name")
        return Table("Fittings", [*labels, counts, *losses])

    def pumps(self) -> Table:
        pumps = self._of(Pump)
        rare = if_used(
            _named("Speed pattern", pumps, "pattern"),
            *self._fields(pumps, EFFICIENCY, PRICE),
            _named("Efficiency curve", pumps, "efficiency_curve"),
            _named("Price pattern", pumps, "price_pattern"),
            words("State", map(_state, pumps)),
        )
        duties = words("Duty", map(self._duty, pumps))
        duties = marking_assumed(duties, (pump.duty in pump.assumed for pump in pumps))
        return Table("Pumps", [*ends("Pump", pumps), duties, *self._fields(pumps, SPEED), *rare])

    def valves(self) -> Table:
        valves = self._of(Valve)
        kinds = words("Kind", (VALVE_NAMES[valve.kind] for valve in valves))
        settings = words("Setting", (self._stated(valve.setting_field, valve) for valve in valves))
        kvs_fields = {"BAL": MAX_SETTING, "CTL": FULL_COEFFICIENT}
        kvs = words("Fully open", (self._stated(kvs_fields.get(valve.kind), valve) for valve in valves))
        in_use = [valve if is_ever_wide_open(valve, self._settings) else None for valve in valves]
        rare = if_used(
            marking_assumed(settings, ("setting" in valve.assumed for valve in valves)),
            _named("Curve", valves, "curve"),
            *self._fields(in_use, OPEN_LOSS),
            marking_assumed(kvs, (bool({"max_setting", "flow_coefficient"} & {*x.assumed}) for x in valves)),
            words("Characteristic", map(_characteristic, valves)),
            *self._fields(valves, DESIGN_FLOW),
            words("State", map(_state, valves)),
        )
        return Table("Valves", [*ends("Valve", valves), kinds, *self._fields(valves, fields.DIAMETER), *rare])

    def components(self) -> Table:
        found = self._of(Component)
        states = if_used(words("State", map(_state, found)))
        return Table("Components", [*ends("Component", found), *data_sheets(found, self._settings), *states])

    def curves(self) -> Table:
        curves, system = self._settings.curves, self._settings.shown_units
        kinds, points = [], []
        for curve in curves.values():
            axes = CURVE_AXES[curve.kind]
            across, up = (f" ({unit})" if unit else "" for unit in (axes.x.unit(system), axes.y.unit(system)))
            kinds.append(f"{axes.x_name}{across}, {axes.y_name.lower()}{up}")
            pairs = (f"({axes.x.exact(x, system)},\u00a0{axes.y.exact(y, system)})" for x, y in curve.points)
            points.append(" ".join(pairs))
        values = marking_assumed(words("Points", points), (curve.assumed for curve in curves.values()))
        return Table("Curves", [words("Curve", curves), words("Each point gives", kinds), values])

    def patterns(self) -> Table:
        """Each pattern takes as many rows as it needs, so a day and a week fit one table."""
        patterns, step = self._settings.patterns, self._settings.times.pattern_step
        shown = {
            key: given("", each.multipliers, _MULTIPLIER, self._settings).cells
            for key, each in patterns.items()
        }
        rows = [(key, first) for key, cells in shown.items() for first in range(0, len(cells), _ABREAST)]

        def column(place: int) -> Column:
            at = [(key, first + place) for key, first in rows]
            cells = [shown[key][n] if n < len(shown[key]) else "" for key, n in at]
            values = [patterns[key].multipliers[n] if n < len(shown[key]) else math.nan for key, n in at]
            return Column(f"+{units.clock_text(place * step)}", cells, "", values)

        width = min(max(map(len, shown.values()), default=0), _ABREAST)
        keys = [key for key, _ in rows]
        labels = marking_assumed(words("Pattern", keys), (patterns[key].assumed for key in keys))
        starts = columns.times("From", (n * step for _, n in rows))
        note = "Multipliers, by the time from the pattern’s start. Each pattern repeats when it ends."
        return Table("Patterns", [labels, starts, *map(column, range(width))], [note])

    def logic(self) -> Table:
        every: list[Control | Rule] = [*self._settings.controls, *self._settings.rules]
        logic = [each for each in every if each.enabled]
        kinds = words("Kind", (type(each).__name__ for each in logic))
        actions = words("Action", (logic_sentence(each, self._network) for each in logic))
        return Table("Controls and rules", [kinds, actions])

    def _fields(self, records: Sequence[object], *wanted: Field) -> list[Column]:
        return [columns.of_field(field, records, self._settings) for field in wanted]

    def _stated(self, field: Field | None, element: Element) -> str:
        value = field.read(element) if field else None
        return "" if field is None or value is None else field.text(value, self._settings)

    def _duty(self, pump: Pump) -> str:
        stated = [self._stated(field, pump) for field in PUMP_FIELDS[pump.duty]]
        if pump.duty == "quadratic":
            return "H = AQ² + BQ + C; A = {}, B = {}, C = {}".format(*stated)
        return capitalised(f"fixed {pump.duty}, {stated[0]}" if stated else f"curve {pump.curve}")
