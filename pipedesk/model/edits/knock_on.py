"""What else must change with an edit, by whichever field or table it was made."""

from dataclasses import replace

from pipedesk.model.edits.assumed_values import with_assumed
from pipedesk.model.edits.change import Change
from pipedesk.model.edits.design_flow_in_series import with_valves_following
from pipedesk.model.elements import Component, Link
from pipedesk.model.network import Network


def with_knock_on(network: Network, change: Change) -> Change:
    return with_valves_following(network, _doubting_old_drops(network, change))


def _doubting_old_drops(network: Network, change: Change) -> Change:
    """A drop that was typed for one flow is only a guess at another. A new fluid moves the flow little."""
    if change.settings:
        return change
    doubted = {
        key: with_assumed(new, rated_pressure_drop=new.rated_pressure_drop)
        for key, new in change.links.items()
        if isinstance(new, Component) and _keeps_its_drop_at_another_flow(network.links.get(key), new)
    }
    return replace(change, links={**change.links, **doubted}) if doubted else change


def _keeps_its_drop_at_another_flow(old: Link | None, new: Component) -> bool:
    return (
        isinstance(old, Component)
        and old.rated_pressure_drop is not None
        and not old.is_assumed("rated_flow")
        and new.rated_pressure_drop == old.rated_pressure_drop
        and new.rated_flow != old.rated_flow
    )
