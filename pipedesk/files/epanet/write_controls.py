"""Controls and rules in EPANET's words."""

import re

from pipedesk.files.epanet.dialect import Dialect
from pipedesk.files.epanet.read_controls import ATTRIBUTE_WORDS
from pipedesk.model import units
from pipedesk.model.checks.references import value_quantity
from pipedesk.model.elements import Junction
from pipedesk.model.network import Network
from pipedesk.model.settings.controls import ATTRIBUTES, Action, Condition, Control, Rule


def control_line(control: Control, network: Network, unit: Dialect) -> str:
    when = control.when
    if when.attribute in ("time", "clock"):
        trigger = f"AT {'TIME' if when.attribute == 'time' else 'CLOCKTIME'} {_value(when, network, unit)}"
    else:
        # EPANET takes the number as a pressure or a level by the kind of node.
        size = unit.pressure if isinstance(network.nodes[when.of], Junction) else unit.length
        side = "ABOVE" if when.relation == ">" else "BELOW"
        trigger = f"IF NODE {when.of} {side} {float(when.value) / size:.12g}"
    target = _target(control.then, network, unit)[1]
    return f"LINK {control.then.link} {target} {trigger}{'' if control.enabled else ' DISABLED'}"


def rule_lines(rule: Rule, network: Network, unit: Dialect) -> list[str]:
    lines = ["RULE " + (re.sub(r'[\s;"\0-\x1f]', "_", rule.id)[:100] or "_")]
    for place, condition in enumerate(rule.when):
        owner = ATTRIBUTES[condition.attribute].owner
        word = next(word for word, each in ATTRIBUTE_WORDS[owner].items() if each == condition.attribute)
        subject = "SYSTEM" if owner == "system" else f"{owner.upper()} {condition.of}"
        relation = condition.relation.replace("!=", "<>")
        first = condition.joined.upper() if place else "IF"
        lines.append(f"{first} {subject} {word} {relation} {_value(condition, network, unit)}")
    for first, actions in ("THEN", rule.then), ("ELSE", rule.otherwise):
        for place, action in enumerate(actions):
            what, target = _target(action, network, unit)
            lines.append(f"{'AND' if place else first} LINK {action.link} {what} IS {target}")
    if rule.priority:
        lines.append(f"PRIORITY {rule.priority:.12g}")
    if not rule.enabled:
        lines.append("DISABLED")
    return lines


def _value(condition: Condition, network: Network, unit: Dialect) -> str:
    if isinstance(condition.value, str):
        return condition.value.upper()
    if condition.attribute in ("time", "clock"):
        return units.clock_text(max(condition.value, 0))
    return f"{condition.value / unit.size(value_quantity(condition, network)):.12g}"


def _target(action: Action, network: Network, unit: Dialect) -> tuple[str, str]:
    to = action.to
    if isinstance(to, str):
        return "STATUS", to.upper()
    return "SETTING", f"{to / unit.size(value_quantity(action, network)):.12g}"
