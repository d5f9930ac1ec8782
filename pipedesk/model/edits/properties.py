"""Edits to values: plain functions from a network to a change record."""

from collections.abc import Collection, Iterable, Mapping
from operator import attrgetter
from typing import Any

from msgspec.structs import replace

from pipedesk.model import fields, unit_choices
from pipedesk.model.checks.references import named_logic
from pipedesk.model.defaults import usual_curve, usual_duty
from pipedesk.model.edits.add_move_delete import relocate
from pipedesk.model.edits.assumed_values import accepted, with_assumed, with_given
from pipedesk.model.edits.change import Assigned, Change
from pipedesk.model.edits.components import set_fluid
from pipedesk.model.edits.new_elements import ground_at
from pipedesk.model.edits.pattern_and_curve_edits import with_series
from pipedesk.model.edits.pipe_forms import in_form
from pipedesk.model.edits.set_aside import TYPED_LENGTH, setting_aside, with_form_restored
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
from pipedesk.model.elements.pipe import LossForm
from pipedesk.model.elements.valve import OWN_KEYS, usual_coefficients, usual_valve_values
from pipedesk.model.errors import BadValue
from pipedesk.model.fields import Field, with_value
from pipedesk.model.network import Network
from pipedesk.model.settings.patterns_and_curves import CurveKind
from pipedesk.model.settings.project import Formula, PipeSize, Settings
from pipedesk.model.units import FLOW, ShownUnits, UnitSystem

_SECTIONS = {"round": ("diameter", "size"), "duct": ("width", "height")}


def set_value(elements: Iterable[Element], path: str, value: object, label: str) -> Change:
    elements = list(elements)
    kinds = set(map(type, elements))
    confirms = any(path in each for each in set(map(attrgetter("assumed"), elements)))
    if len(kinds) != 1 or not path.isidentifier() or path == "id" or confirms:
        return Change.putting(label, *(with_value(element, path, value) for element in elements))
    assigned: Assigned[Any] = Assigned.setting(elements, path, value)
    return Change(label, nodes=assigned) if issubclass(kinds.pop(), Node) else Change(label, links=assigned)


def set_field(network: Network, elements: Iterable[Element], field: Field, value: float | None) -> Change:
    label = f"Change {field.label}"
    if field in (fields.X, fields.Y):
        moved = [with_value(node, field.path, value) for node in elements if isinstance(node, Node)]
        return relocate(network, moved, [], label)
    if field.path == fields.DIAMETER.path:  # a typed bore is no longer the catalogue's size
        elements = [_unsized(each) if field.read(each) != value else each for each in elements]
    return set_value(elements, field.path, value, label)


def _unsized(element: Element) -> Element:
    return replace(element, size="") if isinstance(element, Pipe) and element.size else element


def fix_lengths(network: Network, pipes: Iterable[Pipe], fixed: bool) -> Change:
    """Give each pipe its last typed length, or else its present one; or let it follow the drawing."""
    changed = [
        _with_typed_length(network, pipe) if fixed else _as_drawn(network, pipe)
        for pipe in pipes
        if (pipe.length is not None) != fixed
    ]
    return Change.putting("Change Length", *changed)


def _with_typed_length(network: Network, pipe: Pipe) -> Pipe:
    return with_form_restored(replace(pipe, length=network.length(pipe)), TYPED_LENGTH, pipe.set_aside or {})


def _as_drawn(network: Network, pipe: Pipe) -> Pipe:
    drawn = with_given(pipe, length=None)
    if pipe.length == network.length(drawn):
        return drawn
    return replace(drawn, set_aside=setting_aside(pipe, TYPED_LENGTH, ["length"]) or None)


def set_sketch(network: Network, sketch: bool) -> Change:
    """A length that is taken from a drawing which is not to scale is a guess."""
    mark = with_assumed if sketch else with_given
    pipes = [
        mark(x, length=None) for x in network.links.values() if isinstance(x, Pipe) and x.follows_drawing
    ]
    return Change.putting("Change Sketch", *pipes, settings=replace(network.settings, sketch=sketch))


def accept_assumed(elements: Iterable[Element], only: str | None = None) -> Change:
    """Confirm the values that PipeDesk chose, as they are: those of one attribute, or else all."""
    changed = [accepted(each, [only] if only else each.assumed) for each in elements if each.assumed]
    return Change.putting("Accept Assumed Values", *changed)


def set_setting(network: Network, path: str, value: object, label: str) -> Change:
    settings = with_value(network.settings, path, value)
    if path in ("fluid.density", "fluid.kinematic_viscosity") and settings != network.settings:
        # The specific heat of a liquid that was picked is not that of one that is typed.
        heat = None if settings.fluid.name else settings.fluid.specific_heat
        fluid = replace(settings.fluid, name="", temperature=None, specific_heat=heat, assumed=())
        settings = replace(settings, fluid=fluid)
    if settings.fluid != network.settings.fluid:
        return set_fluid(network, settings, label)
    return Change(label, settings=settings)


def set_units(network: Network, base: UnitSystem, chosen: Mapping[str, str]) -> Change:
    """Whatever is not `chosen` takes the unit of `base`."""
    settings, saved = network.settings, unit_choices.beyond(base, chosen)
    if settings.epanet.flow_units:  # with no flow unit named, an export would go back to the model's own
        saved["flow"] = chosen.get("flow") or FLOW.unit(ShownUnits(base))
    changed = replace(settings, units=base, display_units=unit_choices.as_saved(saved))
    is_same = base == settings.units and unit_choices.in_use(changed.shown_units) == unit_choices.in_use(
        settings.shown_units
    )
    return Change("Change Units", settings=settings if is_same else changed)


def pipes_lacking_roughness(network: Network, formula: Formula) -> list[Pipe]:
    field = fields.ROUGHNESS_FIELDS[formula]
    pipes = (link for link in network.links.values() if isinstance(link, Pipe))
    return [pipe for pipe in pipes if pipe.loss_form == "roughness" and field.read(pipe) is None]


def set_formula(network: Network, formula: Formula, roughness: float | None, assumed: bool = False) -> Change:
    """Pipes that have no roughness for `formula` get `roughness`; all keep those for the other formulas."""
    path = fields.ROUGHNESS_FIELDS[formula].path
    put = with_assumed if assumed else with_given
    filled = [put(pipe, **{path: roughness}) for pipe in pipes_lacking_roughness(network, formula)]
    settings = with_value(network.settings, "options.headloss", formula)
    return Change.putting("Change Formula", *filled, settings=settings)


def set_pump_duty(
    network: Network, pumps: Iterable[Pump], duty: PumpDuty, points: Mapping[str, Point]
) -> Change:
    """Change the type of duty. Values typed for it before come back; new ones pass through `points`."""
    settings, changed = network.settings, []
    for pump in (pump for pump in pumps if pump.duty != duty):
        point = points.get(pump.id) if pump.speed == 1 else None
        forms = setting_aside(pump, pump.duty, [pump.duty])
        pump = with_given(pump, **dict.fromkeys(PUMP_DUTIES))
        if duty != "curve":
            pump = with_assumed(pump, **{duty: usual_duty(duty, settings, point)})
        pump = with_form_restored(pump, duty, forms)
        if duty == "curve" and not _is_curve(pump.curve, "pump", settings):
            curve = usual_curve("pump", settings)
            settings, key = with_series(settings, replace(curve, points=(point,)) if point else curve)
            pump = replace(pump, curve=key)
        changed.append(pump)
    return Change.putting("Change Pump Type", *changed, settings=settings)


def set_valve_kind(network: Network, valves: Iterable[Valve], kind: ValveKind) -> Change:
    """Each gets back the setting that it last had as that kind."""
    settings, changed = network.settings, []
    for valve in (valve for valve in valves if valve.kind != kind):
        _refuse_if_set_by_logic(network, valve)
        own = OWN_KEYS.get(valve.kind, ())
        forms = setting_aside(valve, valve.kind, ["setting", "curve", *own])
        valve = with_given(valve, **dict.fromkeys(own))
        if "minor_loss" in valve.assumed:
            valve = with_given(valve, minor_loss=0.0)
        usual = usual_valve_values(kind, valve.minor_loss, settings)
        usual |= usual_coefficients(kind, valve.diameter, settings)
        valve = with_assumed(replace(valve, kind=kind, curve=None), **usual)
        valve = with_form_restored(valve, kind, forms)
        if not _is_curve(valve.curve, "headloss" if kind == "GPV" else "valve", settings):
            valve = replace(valve, curve=None)
        if kind == "GPV" and valve.curve is None:
            settings, key = with_series(settings, usual_curve("headloss", settings))
            valve = replace(valve, curve=key)
        changed.append(accepted(valve, ["setting"]) if kind == "GPV" else valve)
    return Change.putting("Change Valve Type", *changed, settings=settings)


def _is_curve(key: str | None, kind: CurveKind, settings: Settings) -> bool:
    """One that was set aside may since have been deleted or renamed."""
    return key in settings.curves and settings.curves[key].kind == kind


def _refuse_if_set_by_logic(network: Network, valve: Valve) -> None:
    """A number that was a pressure must not quietly become a flow."""
    for name, logic in named_logic(network.settings):
        sets = any(each.link == valve.id and not isinstance(each.to, str) for each in logic.actions)
        if sets or any(each.of == valve.id and each.attribute == "setting" for each in logic.conditions):
            raise BadValue(f"The setting of {valve.name} is used in {name}. Change that first.")


def set_boundary(network: Network, reservoirs: Iterable[Reservoir], by_pressure: bool) -> Change:
    """Switch reservoirs between a level and a pressure, keeping the same head."""
    weight, changed = network.settings.specific_weight, []
    for reservoir in (each for each in reservoirs if (each.head is None) != by_pressure):
        head = reservoir.head_in(weight)
        keep = with_assumed if {"head", "pressure"}.intersection(reservoir.assumed) else with_given
        reservoir = with_given(reservoir, head=None, pressure=None)
        if by_pressure:
            if reservoir.elevation is None:
                reservoir = with_assumed(reservoir, elevation=min(ground_at(network, reservoir.point), head))
            changed.append(keep(reservoir, pressure=(head - (reservoir.elevation or 0.0)) * weight))
        else:
            if "elevation" in reservoir.assumed:
                reservoir = with_given(reservoir, elevation=None)
            changed.append(keep(reservoir, head=head))
    return Change.putting("Change Boundary", *changed)


def set_loss_form(network: Network, pipes: Iterable[Pipe], form: LossForm) -> Change:
    changed = (in_form(pipe, form, network.settings) for pipe in pipes if pipe.loss_form != form)
    return Change.putting("Change How the Loss Is Given", *changed)


def set_section(pipes: Iterable[Pipe], rectangular: bool) -> Change:
    """Sizes typed for that section before come back; new ones keep the hydraulic diameter."""
    changed = []
    for pipe in (pipe for pipe in pipes if (pipe.sides is not None) != rectangular):
        old, new = ("round", "duct") if rectangular else ("duct", "round")
        forms, bore = setting_aside(pipe, old, _SECTIONS[old]), pipe.hydraulic_diameter
        pipe = with_given(pipe, size="", diameter=None, width=None, height=None)
        guesses = {"width": bore, "height": bore} if rectangular else {"diameter": bore}
        changed.append(with_form_restored(with_assumed(pipe, **guesses), new, forms))
    return Change.putting("Change Section", *changed)


def with_size(pipe: Pipe, size: PipeSize, keeping: Collection[str] = ()) -> Pipe:
    """The roughnesses named in `keeping` stay as they are, and so do any that the catalogue does not give."""
    paths = [path for path in fields.ROUGHNESS_PATHS if path not in keeping]
    values = {path: getattr(size, path) for path in paths if getattr(size, path) is not None}
    values |= {"material": size.material, "size": size.size, "diameter": size.diameter}
    return with_given(pipe, width=None, height=None, **values)


def with_offered_size(pipe: Pipe, size: PipeSize, offered: Iterable[PipeSize]) -> Pipe:
    """For a study. A typed roughness stays while the material does: another material is another pipe."""
    same_material = bool(pipe.material) and pipe.material == size.material
    return with_size(pipe, size, typed_roughnesses(pipe, offered) if same_material else ())


def typed_roughnesses(pipe: Pipe, catalogue: Iterable[PipeSize]) -> list[str]:
    """The paths of those that are the user's own: neither assumed, nor the catalogue's for its material."""
    same_material = [size for size in catalogue if size.material == pipe.material]
    return [
        field.path
        for field in fields.ROUGHNESS_FIELDS.values()
        if not field.is_assumed(pipe) and field.read(pipe) not in (None, *map(field.read, same_material))
    ]


def count_fitting(pipes: Iterable[Pipe], fitting: Fitting, count: int) -> Change:
    changed = []
    for pipe in pipes:
        by_name = {each.name: each for each in pipe.fittings}
        by_name[fitting.name] = replace(by_name.get(fitting.name, fitting), count=count)
        changed.append(replace(pipe, fittings=tuple(each for each in by_name.values() if each.count)))
    return Change.putting("Change Fittings", *changed)
