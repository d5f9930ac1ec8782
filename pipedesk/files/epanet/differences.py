"""Where EPANET would give a network another answer than PipeDesk does. Told on opening and on export."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import TypeVar

from pipedesk.files.epanet.cautions import Cautions
from pipedesk.files.epanet.dialect import US_FLOWS, Dialect
from pipedesk.model import units
from pipedesk.model.checks.references import named_logic, value_quantity
from pipedesk.model.elements import Link, Pipe, Pump, Reservoir, Tank, Valve
from pipedesk.model.network import Network
from pipedesk.model.overridden_values import ordered_by_logic
from pipedesk.model.settings.controls import Action, Condition, Rule, Status
from pipedesk.model.settings.project import Settings

L = TypeVar("L", bound=Link)
Case = tuple[str, str]  # a clause, and the id for its {}

_RULE_TOLERANCE = 1e-3  # EPANET's, in the file's units
_SAME_UNIT = 0.002  # water at 20 °C is this near to EPANET's

_OTHER_PRESSURE = (
    "EPANET 2.2 and 2.3 read this file’s pressures differently, because of its specific gravity or "
    "pressure unit. For {{}}, version 2.2 takes a head of {theirs}; here it is {ours}, as in 2.3"
)
_OTHER_EMITTERS = (
    "EPANET 2.2 gives this file’s emitters {share:.3g} times the flow at the same head, "
    "because of its specific gravity or pressure unit. Here they are as in 2.3"
)
_UNCONVERTED = (
    "the model came in {old} and goes out in {new}. Any wall reaction coefficients, report limits, "
    "HEADERROR and FLOWCHANGE are written as they came, so convert them in EPANET"
)
_NOT_ZERO = r"\s+[-+0.]*[1-9]"
_IN_FLOW_UNITS = re.compile(rf"\s*(FLOWCH\w*|(FLOW|DEMAND)\s+(ABOVE|BELOW)){_NOT_ZERO}")
_IN_ANY_UNIT = re.compile(
    rf"\s*(FLOWCH\w*|HEADERR\w*|GLOBAL\s+WALL|ROUGHNESS\s+CORR\w*|\w+\s+(ABOVE|BELOW)){_NOT_ZERO}"
)
_KILOWATTS = "EPANET 2.3.5 reads the kilowatts of pump {} a third too high. Version 2.2 reads them rightly"
_FALLING_LOSS = "EPANET does not follow the curve of valve {} where its loss falls as the flow rises"
_NEGATIVE_LOSS = (
    "at low flows, EPANET carries the curve of valve {} on below zero loss. Here it stops at zero"
)
_WATCHED_RESERVOIR = (
    "EPANET always fires a control that watches reservoir {}, whatever its level. Here the level counts"
)
_LATE_PATTERNS = (
    "with this Pattern Start, patterns change between report times, and EPANET can be late to "
    "notice. Here they change on time, so tank levels may differ"
)
_FLAT_TOP = "EPANET never finds tank {} full, because its volume curve is flat at the top. Here it fills"
_FLAT_FOOT = "tank {} starts on the flat foot of its volume curve. Here it is empty, but EPANET draws from it"
_AT_THE_VALUE = (
    "EPANET never fires rule {} at the very value that it names, such as a tank’s highest level, "
    "because its >= and <= need the value to be passed. Here the rule fires"
)
_IGNORED_ACTIVE = (
    "EPANET ignores ACTIVE in rule {}, so a link that is shut or held open stays so. "
    "Here it goes back to work"
)
_SHUT_ALREADY = (
    "EPANET ignores rule {} if the link that it closes is already shut, by a full or empty "
    "tank or by its own setting, and so may open it again. Here it stays closed"
)


def differences(network: Network) -> list[str]:
    unit, cautions = Dialect(network.settings), Cautions()
    cases = [*_pressure_units(network, unit), *_kilowatts(network, unit), *_kept_lines(network, unit)]
    cases += [*_loss_curves(network), *_controls(network)]
    if network.settings.times.duration:
        cases += [*_pattern_start(network), *_flat_volumes(network)]
        for rule in (rule for rule in network.settings.rules if rule.enabled):
            cases += [*_conditions(rule, network, unit), *_actions(rule, network)]
    for clause, key in cases:
        cautions.add(clause, key)
    return cautions.sentences()


def orders_to(link: Link, settings: Settings) -> set[float | Status]:
    """All that the link is told to do: as it starts, and by controls and rules."""
    orders = ordered_by_logic(link, settings)
    if link.status == "closed":
        orders.add("closed")
    elif isinstance(link, Valve) and link.wide_open:
        orders.add("open")
    return orders


def is_ever_overridden(link: Link, settings: Settings) -> bool:
    """Whether it is ever shut or held wide open, so that “active” has something to undo."""
    overriding: set[float | Status] = {"closed", "open"} if isinstance(link, Valve) else {"closed", 0.0}
    return bool(orders_to(link, settings) & overriding)


def _links(network: Network, kind: type[L]) -> list[L]:
    return list(network.link_columns.where(network.link_columns.are(kind)).values())


def _tanks(network: Network) -> list[Tank]:
    return list(network.node_columns.where(network.node_columns.are(Tank)).values())


def _pressure_units(network: Network, unit: Dialect) -> Iterator[Case]:
    old = unit.pressure_in_version_2_2
    if old is None:
        return
    if abs(old / unit.pressure - 1) > _SAME_UNIT and (example := next(_pressures(network), None)):
        what, head = example
        ours = units.HEAD.with_unit(head, network.settings.shown_units)
        theirs = units.HEAD.with_unit(head * old / unit.pressure, network.settings.shown_units)
        yield _OTHER_PRESSURE.format(theirs=theirs, ours=ours), what
    if abs(old / unit.emitter_pressure - 1) > _SAME_UNIT and network.node_columns.has("emitter").any():
        share = (unit.emitter_pressure / old) ** network.settings.options.emitter_exponent
        yield _OTHER_EMITTERS.format(share=share), ""


def _pressures(network: Network) -> Iterator[tuple[str, float]]:
    """Each pressure other than zero that the file gives, as a head."""
    for valve in _links(network, Valve):
        if valve.kind in ("PRV", "PSV", "PBV") and valve.setting:
            yield f"the setting of {valve.name}", valve.setting
    options = network.settings.options
    if options.pressure_driven:
        yield "the required pressure", options.required_pressure_head
    for name, logic in named_logic(network.settings):
        parts: list[Condition | Action] = [*logic.conditions, *logic.actions]
        for part in parts:
            value = part.value if isinstance(part, Condition) else part.to
            if value and not isinstance(value, str) and value_quantity(part, network) is units.GAUGE_HEAD:
                yield name, value


def _kept_lines(network: Network, unit: Dialect) -> Iterator[Case]:
    """Lines that PipeDesk does not use are written as they came, though some of their numbers have units."""
    kept = network.settings.epanet
    if kept.flow_units in ("", unit.flow_units):
        return
    lines = [line.upper() for some in kept.lines.values() for line in some]
    changes_system = unit.is_us != (kept.flow_units in US_FLOWS)
    has_walls = any("WALL" in (link.quality or {}) for link in _links(network, Pipe))
    numbers_with_units = _IN_ANY_UNIT if changes_system else _IN_FLOW_UNITS
    if any(map(numbers_with_units.match, lines)) or (changes_system and has_walls):
        yield _UNCONVERTED.format(old=kept.flow_units, new=unit.flow_units), ""


def _kilowatts(network: Network, unit: Dialect) -> Iterator[Case]:
    for pump in _links(network, Pump):
        if pump.power and not unit.is_us:
            yield _KILOWATTS, pump.id


def _loss_curves(network: Network) -> Iterator[Case]:
    for valve in _links(network, Valve):
        if valve.kind != "GPV" or valve.curve is None:
            continue
        points = network.settings.curves[valve.curve].points
        (flow, loss), (next_flow, next_loss) = points[:2]
        if any(b[1] < a[1] for a, b in pairwise(points)):
            yield _FALLING_LOSS, valve.id
        elif loss * next_flow < next_loss * flow * (1 - 1e-6):
            yield _NEGATIVE_LOSS, valve.id


def _controls(network: Network) -> Iterator[Case]:
    for control in network.settings.controls:
        if control.enabled and isinstance(network.nodes.get(control.when.of), Reservoir):
            yield _WATCHED_RESERVOIR, control.when.of


def _pattern_start(network: Network) -> Iterator[Case]:
    """With a Pattern Start, EPANET works out wrongly when the next change is. Report times make up for it."""
    settings, times = network.settings, network.settings.times
    is_off_the_step = times.pattern_start % times.report_step or times.pattern_step % times.report_step
    varies = any(len(set(pattern.multipliers)) > 1 for pattern in settings.patterns.values())
    if times.pattern_start and is_off_the_step and varies and (_tanks(network) or settings.rules):
        yield _LATE_PATTERNS, ""


def _flat_volumes(network: Network) -> Iterator[Case]:
    """EPANET goes by the level to tell whether a tank is full or empty, and PipeDesk by the volume."""
    for tank in _tanks(network):
        points = network.settings.curves[tank.volume_curve].points if tank.volume_curve else ()
        for low, high in ((a[0], b[0]) for a, b in pairwise(points) if a[1] == b[1]):
            if low < tank.max_level <= high:
                yield _FLAT_TOP, tank.id
            elif low <= tank.min_level < tank.level <= high:
                yield _FLAT_FOOT, tank.id


def _conditions(rule: Rule, network: Network, unit: Dialect) -> Iterator[Case]:
    for condition in rule.when:
        if condition.attribute == "setting" and isinstance(network.links.get(condition.of), Pipe):
            yield "rule {} asks for a pipe’s setting. EPANET gives its roughness; here it has none", rule.id
        elif condition.relation in ("<=", ">=") and not isinstance(condition.value, str):
            tolerance = _RULE_TOLERANCE * unit.size(value_quantity(condition, network))
            if any(abs(condition.value - each) < tolerance for each in _resting_values(condition, network)):
                yield _AT_THE_VALUE, rule.id


def _resting_values(condition: Condition, network: Network) -> list[float]:
    """The values at which the watched quantity can stay for a time."""
    node, link = network.nodes.get(condition.of), network.links.get(condition.of)
    if isinstance(node, Tank) and condition.attribute in ("level", "pressure", "head"):
        datum = node.elevation if condition.attribute == "head" else 0.0
        return [datum + (node.max_level if condition.relation == ">=" else node.min_level)]
    if isinstance(link, Pump | Valve) and condition.attribute == "setting":
        own = link.speed if isinstance(link, Pump) else link.setting
        return [each for each in (own, *orders_to(link, network.settings)) if isinstance(each, float | int)]
    return [0.0] if condition.attribute == "flow" else []


def _actions(rule: Rule, network: Network) -> Iterator[Case]:
    for action in rule.actions:
        link = network.links.get(action.link)
        if link and action.to == "active" and is_ever_overridden(link, network.settings):
            yield _IGNORED_ACTIVE, rule.id
        elif link and action.to == "closed" and _may_be_shut_already(link, rule, network):
            yield _SHUT_ALREADY, rule.id


def _may_be_shut_already(link: Link, rule: Rule, network: Network) -> bool:
    """A rule that watches a tank's level closes that tank's link before the tank can."""
    ends = network.nodes[link.from_node], network.nodes[link.to_node]
    tanks = [node for node in (ends[1:] if isinstance(link, Pump) else ends) if isinstance(node, Tank)]
    if isinstance(link, Valve) and link.is_one_way(wide_open=False):
        return True
    return any(not _acts_before_a_limit(rule, tank) for tank in tanks if not tank.overflow)


def _acts_before_a_limit(rule: Rule, tank: Tank) -> bool:
    return all(
        each.of == tank.id
        and each.attribute == "level"
        and tank.min_level < float(each.value) < tank.max_level
        for each in rule.when
    )
