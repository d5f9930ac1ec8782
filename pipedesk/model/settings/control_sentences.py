"""Controls and rules as sentences, and sensible new ones."""

from pipedesk.model import units
from pipedesk.model.checks.references import value_quantity
from pipedesk.model.elements import Element, Junction, Link, Pump, Selection, Tank, Valve
from pipedesk.model.english import listed, sentence
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.settings.controls import (
    ATTRIBUTES,
    RELATIONS,
    Action,
    Attribute,
    Condition,
    Control,
    Rule,
)


def logic_sentence(logic: Control | Rule, network: Network) -> str:
    when = " ".join(
        (f"{each.joined} " if place else "") + _condition_words(each, network)
        for place, each in enumerate(logic.conditions)
    )
    if isinstance(logic, Control):
        return sentence(f"{_action_words(logic.then, network)} when {when}")
    text = f"if {when}, {listed([_action_words(each, network) for each in logic.then])}"
    if logic.otherwise:
        text += f"; otherwise {listed([_action_words(each, network) for each in logic.otherwise])}"
    return f"{logic.id}: {text}."


def value_text(part: Condition | Action, value: float, network: Network, with_unit: bool = True) -> str:
    quantity = value_quantity(part, network)
    show_unit = with_unit and quantity is not units.TIME
    return (quantity.exact_with_unit if show_unit else quantity.exact)(value, network.settings.shown_units)


def _condition_words(condition: Condition, network: Network) -> str:
    watched, value = ATTRIBUTES[condition.attribute], condition.value
    owner = "" if watched.owner == "system" else f" of {condition.of}"
    relation = RELATIONS[condition.relation]
    if condition.attribute in ("time", "clock"):
        relation = relation.replace("below", "before").replace("above", "after")
    shown = value if isinstance(value, str) else value_text(condition, value, network)
    return f"the {watched.label}{owner} {relation} {shown}"


def _action_words(action: Action, network: Network) -> str:
    link = network.links.get(action.link)
    name, is_pump = link.name if link else f"link {action.link}", isinstance(link, Pump)
    if not isinstance(action.to, str):
        return f"set {name} to {'speed ' if is_pump else ''}{value_text(action, action.to, network)}"
    verbs = {"open": "start", "closed": "stop"} if is_pump else {"open": "open", "closed": "close"}
    return f"{verbs[action.to]} {name}" if action.to in verbs else f"put {name} to work at its latest setting"


def usual_action(network: Network, selection: Selection) -> Action:
    return Action(link=_likeliest(network, selection, Pump, Valve, Link).id, to="closed")


def usual_condition(network: Network, selection: Selection, attribute: Attribute | None = None) -> Condition:
    if attribute is None:
        attribute = "level" if any(isinstance(node, Tank) for node in network.nodes.values()) else "time"
    owner = ATTRIBUTES[attribute].owner
    if attribute in ("time", "clock"):
        return Condition(attribute=attribute, relation="=", value=21_600.0)
    if owner == "system":
        return Condition(attribute=attribute, relation=">", value=0.0)
    if owner == "link":
        link = _likeliest(network, selection, Pump, Valve, Link)
        if attribute == "status":
            return Condition(attribute=attribute, of=link.id, relation="=", value="open")
        return Condition(attribute=attribute, of=link.id, relation=">", value=0.0)
    of_tanks = attribute in ("level", "fill_time", "drain_time")
    node = _likeliest(network, selection, *([Tank] if of_tanks else [Junction, Tank]))
    value = 0.9 * node.max_level if isinstance(node, Tank) and attribute == "level" else 0.0
    return Condition(attribute=attribute, of=node.id, relation=">", value=value)


def _likeliest(network: Network, selection: Selection, *kinds: type[Element]) -> Element:
    """A selected element of any of these kinds, or else the first of the earliest kind that there is."""
    everything = [*network.nodes.values(), *network.links.values()]
    for pool in network.elements(selection), everything:
        for kind in kinds:
            if found := next((each for each in pool if isinstance(each, kind)), None):
                return found
    raise BadValue(f"Draw a {kinds[-1].__name__.lower().replace('link', 'pipe, pump or valve')} first.")
