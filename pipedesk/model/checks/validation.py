"""The rules of a valid network. Files and edits pass the same ones, so whatever is saved opens again."""

import re
from collections.abc import Iterator
from itertools import chain

from pipedesk.model import fields
from pipedesk.model.checks.quick_validation import suspects
from pipedesk.model.checks.references import PRICE_PATTERN, named_logic
from pipedesk.model.elements import LINK_TYPES, NODE_TYPES, Element, Link
from pipedesk.model.fields import Reference, range_faults
from pipedesk.model.network import Network
from pipedesk.model.settings.controls import logic_faults
from pipedesk.model.settings.patterns_and_curves import curve_faults, pattern_faults
from pipedesk.model.settings.project import PipeSize, Settings
from pipedesk.model.settings.project_fields import PROJECT_FIELDS
from pipedesk.model.settings.scenarios import Scenario
from pipedesk.model.settings.tool_presets import preset_faults
from pipedesk.model.unit_choices import choice_faults

_CONTROL_CHARACTER = re.compile("[\x00-\x1f\x7f]")
_BAD_ID = "its id must be visible text on one line"


def element_faults(element: Element, network: Network) -> Iterator[str]:
    """What is wrong with one element, each as a clause that follows its name."""
    settings = network.settings
    if not _is_id(element.id):
        yield _BAD_ID
    if fault := element.form_fault():
        yield fault
        return
    faults = list(range_faults(element, element.fields, settings))
    for reference in element.references:
        faults += _reference_faults(element, reference, settings)
    yield from faults
    if isinstance(element, Link):
        yield from _route_faults(element, network)
    if not faults:
        yield from element.own_faults(settings)


def settings_faults(settings: Settings) -> Iterator[str]:
    yield from range_faults(settings, PROJECT_FIELDS, settings)
    yield from choice_faults(settings.display_units)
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
        yield from chain(scenario.faults(), _scenario_key_faults(scenario))
    for size in settings.catalogue:
        yield from (f"catalogue size {size.size}: {fault}" for fault in size_faults(size, settings))
    for label in settings.labels:
        placed_by = (fields.X, fields.Y, fields.ELEVATION)
        yield from (f"a label: {fault}" for fault in range_faults(label, placed_by, settings))


def size_faults(size: PipeSize, settings: Settings) -> Iterator[str]:
    yield from range_faults(size, (fields.DIAMETER, *fields.ROUGHNESS_FIELDS.values()), settings)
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


def _scenario_key_faults(scenario: Scenario) -> Iterator[str]:
    for noun, patches, types in ("node", scenario.nodes, NODE_TYPES), ("link", scenario.links, LINK_TYPES):
        known = {"type", *(key for kind in types for key in kind.__struct_encode_fields__)} - {"id"}
        for owner, patch in patches.items():
            for key in (patch or {}).keys() - known:
                yield f'scenario {scenario.name}: {noun} {owner}: unknown key "{key}"'
