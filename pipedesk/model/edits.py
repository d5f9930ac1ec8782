"""Edits to values: plain functions from a network to a change record."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from msgspec.structs import replace

from pipedesk.model import fields
from pipedesk.model.change import Assigned, Change
from pipedesk.model.defaults import usual_curve, usual_duty, usual_setting
from pipedesk.model.elements import (
    PUMP_DUTIES,
    Element,
    Fitting,
    Node,
    Pipe,
    Point,
    Pump,
    PumpDuty,
    Reservoir,
    Valve,
    ValveKind,
)
from pipedesk.model.fields import Field, with_value
from pipedesk.model.network import Network
from pipedesk.model.parsing import BadValue
from pipedesk.model.references import named_logic
from pipedesk.model.series import Curve
from pipedesk.model.series_edits import with_series
from pipedesk.model.settings import Formula, PipeSize
from pipedesk.model.shaping import relocate


def set_value(elements: Iterable[Element], path: str, value: object, label: str) -> Change:
    elements = list(elements)
    kinds = set(map(type, elements))
    if len(kinds) != 1 or not path.isidentifier() or path == "id":
        return Change.putting(label, *(with_value(element, path, value) for element in elements))
    assigned: Assigned[Any] = Assigned.setting(elements, path, value)
    return Change(label, nodes=assigned) if issubclass(kinds.pop(), Node) else Change(label, links=assigned)


def set_field(network: Network, elements: Iterable[Element], field: Field, value: float | None) -> Change:
    label = f"Change {field.label}"
    if field in (fields.X, fields.Y):
        moved = [with_value(node, field.path, value) for node in elements if isinstance(node, Node)]
        return relocate(network, moved, [], label)
    if field is fields.DIAMETER:  # a typed bore is no longer the catalogue's size
        elements = [_unsized(each) if field.read(each) != value else each for each in elements]
    return set_value(elements, field.path, value, label)


def _unsized(element: Element) -> Element:
    return replace(element, size="") if isinstance(element, Pipe) and element.size else element


def fix_lengths(network: Network, pipes: Iterable[Pipe], fixed: bool) -> Change:
    """Fix each pipe's length at what it is now, or else let it follow the drawing."""
    changed = [replace(pipe, length=network.length(pipe) if fixed else None) for pipe in pipes]
    return Change.putting("Change Length", *changed)


def set_setting(network: Network, path: str, value: object, label: str) -> Change:
    settings = with_value(network.settings, path, value)
    if path in ("fluid.density", "fluid.kinematic_viscosity") and settings != network.settings:
        settings = replace(settings, fluid=replace(settings.fluid, name="", temperature=None))
    return Change(label, settings=settings)


def pipes_lacking_roughness(network: Network, formula: Formula) -> list[Pipe]:
    field = fields.ROUGHNESS_FIELDS[formula]
    return [link for link in network.links.values() if isinstance(link, Pipe) and field.read(link) is None]


def set_formula(network: Network, formula: Formula, roughness: float | None) -> Change:
    """Pipes that have no roughness for `formula` get `roughness`; all keep those for the other formulas."""
    path = fields.ROUGHNESS_FIELDS[formula].path
    filled = [with_value(pipe, path, roughness) for pipe in pipes_lacking_roughness(network, formula)]
    settings = with_value(network.settings, "options.headloss", formula)
    return Change.putting("Change Formula", *filled, settings=settings)


def set_pump_duty(
    network: Network, pumps: Iterable[Pump], duty: PumpDuty, points: Mapping[str, Point]
) -> Change:
    """Describe pumps another way. One with a flow and head in `points` keeps working there."""
    settings, changed = network.settings, []
    for pump in (pump for pump in pumps if pump.duty != duty):
        point = points.get(pump.id) if pump.speed == 1 else None
        value: object
        if duty == "curve":
            curve = Curve(kind="pump", points=(point,)) if point else usual_curve("pump", settings)
            settings, value = with_series(settings, curve)
        else:
            value = usual_duty(duty, settings, point)
        changed.append(replace(pump, **(dict.fromkeys(PUMP_DUTIES) | {duty: value})))
    return Change.putting("Change Pump Type", *changed, settings=settings)


def set_valve_kind(network: Network, valves: Iterable[Valve], kind: ValveKind) -> Change:
    settings, changed = network.settings, []
    for valve in (valve for valve in valves if valve.kind != kind):
        _refuse_if_set_by_logic(network, valve)
        curve = None
        if kind == "GPV":
            settings, curve = with_series(settings, usual_curve("headloss", settings))
        # A positional valve throttles by scaling its open loss, so it must have one.
        minor_loss = valve.minor_loss or (1.0 if kind == "PCV" else 0.0)
        setting = usual_setting(kind, settings)
        changed.append(replace(valve, kind=kind, setting=setting, curve=curve, minor_loss=minor_loss))
    return Change.putting("Change Valve Type", *changed, settings=settings)


def _refuse_if_set_by_logic(network: Network, valve: Valve) -> None:
    """A number that was a pressure must not quietly become a flow."""
    for name, logic in named_logic(network.settings):
        sets = any(each.link == valve.id and not isinstance(each.to, str) for each in logic.actions)
        if sets or any(each.of == valve.id and each.attribute == "setting" for each in logic.conditions):
            raise BadValue(f"The setting of {valve.name} is used in {name}. Change that first.")


def set_boundary(network: Network, reservoirs: Iterable[Reservoir], by_pressure: bool) -> Change:
    """Give each reservoir's head the other way, without changing it."""
    weight, changed = network.settings.specific_weight, []
    for reservoir in reservoirs:
        head, elevation = reservoir.head_in(weight), reservoir.elevation or 0.0
        if by_pressure:
            changed.append(
                replace(reservoir, head=None, pressure=(head - elevation) * weight, elevation=elevation)
            )
        else:
            changed.append(replace(reservoir, head=head, pressure=None))
    return Change.putting("Change Boundary", *changed)


def set_section(pipes: Iterable[Pipe], rectangular: bool) -> Change:
    """A round pipe becomes a square duct of the same width, and a duct a pipe of its hydraulic diameter."""
    changed = [
        replace(pipe, size="", diameter=None, width=pipe.diameter, height=pipe.diameter)
        if rectangular
        else replace(pipe, diameter=pipe.hydraulic_diameter, width=None, height=None)
        for pipe in pipes
        if (pipe.sides is not None) != rectangular
    ]
    return Change.putting("Change Section", *changed)


def set_nearest_size(pipes: Iterable[Pipe], sizes: Sequence[PipeSize]) -> Change:
    """Give each pipe the one of `sizes` that is nearest to its bore."""
    changed = []
    for pipe in pipes:
        size = min(sizes, key=lambda each: abs(each.diameter - pipe.hydraulic_diameter))
        changed.append(with_size(pipe, size))
    return Change.putting("Change Size", *changed)


def with_size(pipe: Pipe, size: PipeSize) -> Pipe:
    """A roughness that the catalogue does not give stays as it is."""
    paths = [field.path for field in fields.ROUGHNESS_FIELDS.values()]
    values = {path: getattr(size, path) for path in paths if getattr(size, path) is not None}
    values |= {"material": size.material, "size": size.size, "diameter": size.diameter}
    return replace(pipe, width=None, height=None, **values)


def count_fitting(pipes: Iterable[Pipe], fitting: Fitting, count: int) -> Change:
    changed = []
    for pipe in pipes:
        by_name = {each.name: each for each in pipe.fittings}
        by_name[fitting.name] = replace(by_name.get(fitting.name, fitting), count=count)
        changed.append(replace(pipe, fittings=tuple(each for each in by_name.values() if each.count)))
    return Change.putting("Change Fittings", *changed)
