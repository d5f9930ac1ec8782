"""What can take the place of a value that is typed on an element."""

from collections.abc import Iterator

from pipedesk.model.checks.references import named_logic
from pipedesk.model.elements import Element, Link, Pump, Tank, Valve
from pipedesk.model.elements.valve import OPEN_LOSS
from pipedesk.model.settings.controls import Control, Rule, Status
from pipedesk.model.settings.project import Settings


def logic_acting_on(link: Link, settings: Settings) -> Iterator[tuple[str, Control | Rule]]:
    """The controls and rules that are on and that set this link, with their names."""
    for name, logic in named_logic(settings):
        if logic.enabled and any(action.link == link.id for action in logic.actions):
            yield name, logic


def ordered_by_logic(link: Link, settings: Settings) -> set[float | Status]:
    """Every status and setting that the enabled controls and rules can give it."""
    actions = (action for _, logic in logic_acting_on(link, settings) for action in logic.actions)
    return {action.to for action in actions if action.link == link.id}


def is_ever_wide_open(valve: Valve, settings: Settings) -> bool:
    """Its wide-open K counts only then. A regulating valve opens wide by itself if it cannot regulate."""
    if valve.kind == "TCV":
        return valve.wide_open or "open" in ordered_by_logic(valve, settings)
    return OPEN_LOSS in valve.fields


def overridden_values(element: Element, settings: Settings) -> Iterator[str]:
    """A sentence for each typed value that is not used, because a pattern, curve or status overrides it."""
    if isinstance(element, Pump) and element.pattern:
        yield f"Pattern {element.pattern} sets its speed, in place of the speed and status typed here."
    if isinstance(element, Pump) and element.efficiency_curve and element.efficiency is not None:
        yield f"Curve {element.efficiency_curve} gives its efficiency, in place of the one typed here."
    if isinstance(element, Tank) and element.volume_curve:
        yield f"Curve {element.volume_curve} gives its volume, so its diameter is not used."
    if isinstance(element, Valve):
        yield from _of_a_valve(element, settings)


def _of_a_valve(valve: Valve, settings: Settings) -> Iterator[str]:
    if valve.wide_open and valve.setting is not None:
        yield "It is held wide open, so its setting is not used."
    if valve.minor_loss and not is_ever_wide_open(valve, settings):
        source = {"GPV": "curve", "TCV": "Throttled K"}.get(valve.kind, "Kv")
        yield f"Its K wide open, {valve.minor_loss:g}, is not used: its {source} gives the whole loss."
    if valve.kind == "PCV" and not valve.minor_loss:
        yield "Its opening scales its K wide open. While that is zero, it loses nothing unless it is shut."
