"""Turns controls and rules into those that EPANET takes, and that do the same there."""

from collections.abc import Iterator

from msgspec.structs import replace

from pipedesk.files.epanet.cautions import Cautions
from pipedesk.files.epanet.differences import is_ever_overridden, orders_to
from pipedesk.files.epanet.kv_valves import throttle_action, throttle_condition
from pipedesk.model.checks.references import named_logic, why_idle
from pipedesk.model.elements import Pipe
from pipedesk.model.network import Network
from pipedesk.model.settings.controls import Action, Control, Rule
from pipedesk.model.settings.project import Settings


def logic_for_epanet(network: Network, settings: Settings, changes: Cautions) -> Settings:
    """`settings`, with the network's controls and rules as they are to be written."""

    def written(action: Action) -> Action:
        return throttle_action(_spelt_out(action, network, changes), network)

    controls, rules = [], []
    for name, logic in named_logic(network.settings):
        if why_idle(logic, network):
            changes.add("{} cannot work as it stands, and was left out", name)
        elif isinstance(logic, Rule):
            when = tuple(throttle_condition(each, network) for each in logic.when)
            then, otherwise = tuple(map(written, logic.then)), tuple(map(written, logic.otherwise))
            rules.append(replace(logic, when=when, then=then, otherwise=otherwise))
        elif (action := written(logic.then)).to == "active":
            changes.add("{} changes nothing and has no form in EPANET, so it was left out", name)
        else:
            controls.append(replace(logic, then=action))
    return replace(settings, controls=tuple(controls), rules=tuple(rules))


def logic_refusals(network: Network) -> Iterator[str]:
    for name, logic in named_logic(network.settings):
        if not why_idle(logic, network):
            yield from (f"{name} {refusal}" for refusal in _refusals(logic, network))


def _refusals(logic: Control | Rule, network: Network) -> Iterator[str]:
    for action in logic.actions:
        link, to = network.links[action.link], _spelt_out(action, network, Cautions()).to
        if isinstance(link, Pipe) and link.check_valve:
            yield f"switches {link.name}, and EPANET cannot switch a check valve"
        elif isinstance(logic, Rule) and not isinstance(to, str) and to < 0:
            yield f"gives {link.name} a setting below zero, which EPANET does not take in a rule"


def _spelt_out(action: Action, network: Network, changes: Cautions) -> Action:
    """EPANET's ACTIVE does nothing. To put a link back to work, it must be told the setting."""
    link = network.links[action.link]
    if action.to != "active" or not is_ever_overridden(link, network.settings):
        return action
    field = link.setting_field
    own = field.read(link) if field else None
    if own is None:
        return replace(action, to="open")
    if any(not isinstance(each, str) and each != own for each in orders_to(link, network.settings)):
        what = "in EPANET, {} goes back to its first setting when it is made active, not to its latest"
        changes.add(what, link.name)
    return replace(action, to=own)
