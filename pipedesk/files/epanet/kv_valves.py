"""Balancing and control valves as EPANET's throttle valves, whose setting is a K at the valve's bore."""

import math

from msgspec.structs import replace

from pipedesk.model.elements import Valve
from pipedesk.model.elements.valve import OWN_KEYS
from pipedesk.model.network import Network
from pipedesk.model.settings.controls import Action, Condition, Relation

# K falls as the valve opens.
_TURNED: dict[Relation, Relation] = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


def as_throttle(valve: Valve) -> Valve:
    setting, open_loss = valve.setting or 0.0, valve.loss_coefficient_at(math.nan)
    is_shut = setting <= 0 and not valve.wide_open
    return replace(
        valve,
        kind="TCV",
        setting=valve.loss_coefficient_at(setting),
        minor_loss=open_loss,
        status="closed" if is_shut else valve.status,
        **dict.fromkeys(OWN_KEYS[valve.kind]),
    )


def throttle_action(action: Action, network: Network) -> Action:
    valve = _kv_valve(action.link, network)
    if valve is None or isinstance(action.to, str):
        return action
    return replace(action, to=valve.loss_coefficient_at(action.to) if action.to > 0 else "closed")


def throttle_condition(condition: Condition, network: Network) -> Condition:
    valve = _kv_valve(condition.of, network)
    if valve is None or condition.attribute != "setting" or isinstance(condition.value, str):
        return condition
    relation = _TURNED.get(condition.relation, condition.relation)
    return replace(condition, relation=relation, value=valve.loss_coefficient_at(condition.value))


def _kv_valve(key: str, network: Network) -> Valve | None:
    link = network.links.get(key)
    return link if isinstance(link, Valve) and link.is_given_by_kv else None
