"""What controls and rules refer to by id, and whether it exists."""

from collections.abc import Iterator

from pipedesk.model.elements import Tank
from pipedesk.model.fields import Reference
from pipedesk.model.network import Network
from pipedesk.model.settings.controls import ATTRIBUTES, Action, Condition, Control, Rule
from pipedesk.model.settings.project import Settings
from pipedesk.model.units import Quantity

PRICE_PATTERN = Reference("energy.price_pattern", "Price pattern")


def named_logic(settings: Settings) -> Iterator[tuple[str, Control | Rule]]:
    yield from ((f"control {number}", control) for number, control in enumerate(settings.controls, 1))
    yield from ((f"rule {rule.id}", rule) for rule in settings.rules)


def value_quantity(part: Condition | Action, network: Network) -> Quantity:
    """The quantity of the number in a condition or an action."""
    if isinstance(part, Condition) and part.attribute != "setting":
        return ATTRIBUTES[part.attribute].quantity
    link = network.links.get(part.of if isinstance(part, Condition) else part.link)
    field = link.setting_field if link else None
    return field.quantity if field else ATTRIBUTES["setting"].quantity


def why_idle(logic: Control | Rule, network: Network) -> str | None:
    """Why this control or rule cannot work on the network as it now is."""
    reasons = [_condition_fault(each, network) for each in logic.conditions]
    reasons += [_action_fault(each, network) for each in logic.actions]
    return next(filter(None, reasons), None)


def _condition_fault(condition: Condition, network: Network) -> str | None:
    owner = ATTRIBUTES[condition.attribute].owner
    if owner == "system":
        return None
    element = (network.nodes if owner == "node" else network.links).get(condition.of)
    if element is None:
        return f"there is no {owner} {condition.of}"
    if condition.attribute in ("fill_time", "drain_time") and not isinstance(element, Tank):
        return f"{element.name} is not a tank"
    return None


def _action_fault(action: Action, network: Network) -> str | None:
    link = network.links.get(action.link)
    if link is None:
        return f"there is no link {action.link}"
    if isinstance(action.to, str):
        return None
    field = link.setting_field
    if field is None:
        return f"{link.name} has no setting; it can only be opened or closed"
    objection = field.objection(action.to, network.settings)
    return objection and f"the {field.label.lower()} of {link.name} {objection}"
