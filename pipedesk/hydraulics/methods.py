"""The methods, and what each can take on."""

from pipedesk.model.elements import Valve
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.units import clock_text

MOST_LINKS_WITH_STEPS = 2000
GRADIENT = "gradient"
METHOD_NAMES = {
    GRADIENT: "Gradient",
    "hardy-cross": "Hardy Cross",
    "hardy-cross-simultaneous": "Hardy Cross, simultaneous",
    "nodal": "Nodal (Cornish)",
    "least-squares": "Least squares",
}
MOST_LINKS_BY_HAND = 500


class Unsuitable(BadValue):
    """The method cannot solve this network, and the gradient method can."""


def check_method(method: str, network: Network, duration: float) -> None:
    if method not in METHOD_NAMES:
        raise BadValue(f"There is no method “{method}”. Use {', '.join(METHOD_NAMES)}.")
    if method != GRADIENT and (obstacle := _obstacle(network, duration)):
        raise Unsuitable(f"The {METHOD_NAMES[method]} method {obstacle}. Use the gradient method.")


def _obstacle(network: Network, duration: float) -> str | None:
    settings = network.settings
    if len(network.links) > MOST_LINKS_BY_HAND:
        return f"is for networks of up to {MOST_LINKS_BY_HAND} links, and this has {len(network.links):,}"
    for link in network.links.values():
        holds_pressure = isinstance(link, Valve) and link.is_one_way()
        if holds_pressure and link.status == "open":
            return f"cannot hold a pressure, as {link.name} does"
    if any(each.enabled for each in settings.controls) or any(each.enabled for each in settings.rules):
        return "cannot follow controls and rules"
    if duration:
        return f"solves one instant, and this run has a duration of {clock_text(duration)}"
    return None
