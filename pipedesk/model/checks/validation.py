"""The rules of a valid network. Files and edits pass the same ones, so whatever is saved opens again."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from pipedesk.model import fields
from pipedesk.model.checks.quick_validation import suspects
from pipedesk.model.checks.references import PRICE_PATTERN, Reference, named_logic, references_of
from pipedesk.model.elements import PUMP_DUTIES, Element, Junction, Link, Pipe, Pump, Reservoir, Tank, Valve
from pipedesk.model.network import Network
from pipedesk.model.settings.controls import logic_faults
from pipedesk.model.settings.patterns_and_curves import curve_faults, pattern_faults
from pipedesk.model.settings.project import FORMULA_NAMES, PipeSize, Settings
from pipedesk.model.settings.project_fields import PROJECT_FIELDS
from pipedesk.model.settings.tool_presets import preset_faults
from pipedesk.model.words import in_a_sentence, listed

_CONTROL_CHARACTER = re.compile("[\x00-\x1f\x7f]")
_BAD_ID = "its id must be visible text on one line"
_FITTING_FIELDS = (fields.MINOR_LOSS, fields.EQUIVALENT_DIAMETERS)


def element_faults(element: Element, network: Network) -> Iterator[str]:
    """What is wrong with one element, each as a clause that follows its name."""
    settings = network.settings
    if not _is_id(element.id):
        yield _BAD_ID
    if fault := _form_fault(element):
        yield fault
        return
    faults = list(_range_faults(element, fields.fields_of(element), settings))
    for reference in references_of(element):
        faults += _reference_faults(element, reference, settings)
    yield from faults
    if isinstance(element, Link):
        yield from _route_faults(element, network)
    if not faults:
        yield from _own_faults(element, settings)


def settings_faults(settings: Settings) -> Iterator[str]:
    yield from _range_faults(settings, PROJECT_FIELDS, settings)
    yield from _reference_faults(settings, PRICE_PATTERN, settings)
    options = settings.options
    if options.pressure_driven and options.required_pressure_head < options.least_pressure_head + 1e-3:
        yield "the pressure for the whole demand must be above the pressure for none"
    yield from (f"pattern {key}: {_BAD_ID}" for key in settings.patterns if not _is_id(key))
    yield from (f"curve {key}: {_BAD_ID}" for key in settings.curves if not _is_id(key))
    for key, pattern in settings.patterns.items():
        yield from (f"pattern {key}: {fault}" for fault in pattern_faults(pattern))
    for key, curve in settings.curves.items():
        yield from (f"curve {key}: {fault}" for fault in curve_faults(curve))
    for name, logic in named_logic(settings):
        yield from (f"{name}: {fault}" for fault in logic_faults(logic))
    yield from chain(settings.criteria.faults(), settings.report.faults(), settings.display.faults())
    yield from settings.studies.faults()
    yield from preset_faults(settings)
    for scenario in settings.scenarios:
        yield from scenario.faults()
    for size in settings.catalogue:
        yield from (f"catalogue size {size.size}: {fault}" for fault in size_faults(size, settings))
    for label in settings.labels:
        yield from (f"a label: {fault}" for fault in _range_faults(label, (fields.X, fields.Y), settings))


def size_faults(size: PipeSize, settings: Settings) -> Iterator[str]:
    yield from _range_faults(size, (fields.DIAMETER, *fields.ROUGHNESS_FIELDS.values()), settings)
    if size.cost is not None and not 0 <= size.cost < 1e15:
        yield "the cost cannot be negative"


def network_faults(network: Network) -> Iterator[str]:
    if faults := list(settings_faults(network.settings)):
        yield from faults
        return  # the elements are judged against the settings
    for element in suspects(network):
        for fault in element_faults(element, network):
            yield f"{element.name}: {fault}"


def _is_id(text: str) -> bool:
    return bool(text.strip()) and not _CONTROL_CHARACTER.search(text)


def _form_fault(element: Element) -> str | None:
    """A missing or surplus key, among those of which an element has one or another."""
    match element:
        case Pipe() if (element.diameter is None, element.width is None, element.height is None) not in (
            (False, True, True),
            (True, False, False),
        ):
            return 'it needs either a "diameter", or a "width" and a "height"'
        case Reservoir() if (element.head is None) == (element.pressure is None):
            return 'it needs either a "head" or a "pressure"'
        case Pump() if sum(getattr(element, duty) is not None for duty in PUMP_DUTIES) != 1:
            return f"it needs exactly one of {listed(PUMP_DUTIES)}"
        case Valve() if (element.setting is None) != (element.kind == "GPV"):
            return 'a GPV has a "curve" and no "setting"' if element.kind == "GPV" else '"setting" is missing'
        case Valve() if element.curve is not None and element.kind not in ("GPV", "PCV"):
            return 'only a GPV or a PCV has a "curve"'
    return None


def _range_faults(record: object, described: Iterable[fields.Field], settings: Settings) -> Iterator[str]:
    for field in described:
        value = field.read(record)
        if value is not None and not field.low <= value <= field.high:
            # Units that depend on the fluid are no use if it is the fluid that is wrong.
            basis = Settings(units=settings.units) if record is settings else settings
            label = in_a_sentence(field.label)
            yield f"{label} {field.objection(value, basis)}, not {field.text(value, basis)}"


def _reference_faults(record: object, reference: Reference, settings: Settings) -> Iterator[str]:
    key = fields.value_at(record, reference.path)
    if key is None:
        if reference.required:
            yield f"it needs a {reference.label.lower()}"
    elif reference.curve_kind is None:
        if key not in settings.patterns:
            yield f"there is no pattern {key}"
    elif key not in settings.curves:
        yield f"there is no curve {key}"
    elif settings.curves[key].kind != reference.curve_kind:
        yield f'curve {key} is not of the kind "{reference.curve_kind}"'


def _route_faults(link: Link, network: Network) -> Iterator[str]:
    for verb, node in ("starts", link.from_node), ("ends", link.to_node):
        if node not in network.nodes:
            yield f"it {verb} at node {node}, which does not exist"
    if link.from_node == link.to_node:
        yield f"it starts and ends at the same node, {link.from_node}"
    if not all(abs(value) <= fields.COORDINATE_LIMIT for vertex in link.vertices for value in vertex):
        yield "one of its vertices is too far from the origin"


def _own_faults(element: Element, settings: Settings) -> Iterator[str]:
    if isinstance(element, Pipe):
        yield from _roughness_faults(element, settings)
        for fitting in element.fittings:
            yield from _range_faults(fitting, _FITTING_FIELDS, settings)
            if not 0 < fitting.count <= 1_000_000:
                yield f"the count of “{fitting.name}” must be from 1 to 1,000,000"
    elif isinstance(element, Junction):
        for demand in element.more_demands:
            yield from _range_faults(demand, (fields.DEMAND,), settings)
    elif isinstance(element, Valve) and element.kind == "GPV":  # it may keep a K for another kind
        yield from _range_faults(element, (fields.OPEN_LOSS,), settings)
    elif isinstance(element, Tank):
        yield from _level_faults(element, settings)
    elif (
        isinstance(element, Pump)
        and element.pattern
        and min(settings.patterns[element.pattern].multipliers) < 0
    ):
        yield f"its speed pattern {element.pattern} has a negative multiplier"


def _level_faults(tank: Tank, settings: Settings) -> Iterator[str]:
    level, low, high = (
        fields.ELEVATION.text(x, settings) for x in (tank.level, tank.min_level, tank.max_level)
    )
    if not tank.min_level <= tank.level <= tank.max_level:
        yield f"the starting level ({level}) must be between the lowest ({low}) and the highest ({high})"
    elif tank.volume_curve is not None:
        points = settings.curves[tank.volume_curve].points
        if tank.min_level < points[0][0] - 1e-6 or tank.max_level > points[-1][0] + 1e-6:
            yield f"volume curve {tank.volume_curve} must cover all its levels, from {low} to {high}"


def _roughness_faults(pipe: Pipe, settings: Settings) -> Iterator[str]:
    options, field = settings.options, fields.roughness_field(settings)
    roughness = field.read(pipe)
    if roughness is None:
        yield f'it has no "{field.path}", which {FORMULA_NAMES[options.headloss]} needs'
    elif options.headloss == "darcy-weisbach":
        # EPANET allows it, and its users have such pipes as placeholders. They get a warning instead.
        if roughness >= pipe.hydraulic_diameter and not settings.epanet.flow_units:
            k, d = (field.text(x, settings) for x in (roughness, pipe.hydraulic_diameter))
            yield f"roughness ({k}) must be smaller than the diameter ({d})"
        elif roughness == 0 and options.friction == "fully-rough":
            yield "the fully rough law needs a roughness above zero"
