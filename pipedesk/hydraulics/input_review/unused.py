"""Typed values that look as if they count, and do not."""

from collections.abc import Iterator

from pipedesk.hydraulics.diagnosis.problem import Problem
from pipedesk.model.elements import Valve
from pipedesk.model.english import named
from pipedesk.model.network import Network
from pipedesk.model.overridden_values import is_ever_wide_open


def unused_values(network: Network) -> Iterator[Problem]:
    links = network.link_columns
    valves = links.where(links.are(Valve) & links.has("minor_loss")).values()
    if ids := tuple(valve.id for valve in valves if not is_ever_wide_open(valve, network.settings)):
        message = (
            f"The K wide open of {named(ids, 'valve')} is not used: "
            "a throttle valve loses what its setting says, and a loss-curve valve what its curve says."
        )
        yield Problem("note", message, links=ids)
