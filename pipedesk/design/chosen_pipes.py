"""The pipes that a study is asked about."""

from collections.abc import Iterable

from pipedesk.model.elements import Pipe
from pipedesk.model.english import named
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network


def chosen_pipes(network: Network, ids: Iterable[str] | None, verb: str) -> list[Pipe]:
    """In file order; all of them if `ids` is None. Raises BadValue."""
    wanted = None if ids is None else dict.fromkeys(ids)
    for key in wanted or ():
        if key not in network.links:
            raise BadValue(f"There is no pipe “{key}”.")
        if not isinstance(network.links[key], Pipe):
            raise BadValue(f"Only pipes can be chosen, and not {network.links[key].name}.")
    links = (link for key, link in network.links.items() if wanted is None or key in wanted)
    pipes = [link for link in links if isinstance(link, Pipe)]
    if not pipes:
        raise BadValue(f"There is no pipe to {verb}.")
    return pipes


def pipes_to_size(network: Network, ids: Iterable[str] | None) -> list[Pipe]:
    """No size changes the loss of a pipe that is given by its resistance, so it is never among them."""
    pipes = chosen_pipes(network, ids, "size")
    given = [pipe.id for pipe in pipes if pipe.loss_form == "resistance"]
    if given and (ids is not None or len(given) == len(pipes)):
        raise BadValue(f"No size can change the loss of {named(given, 'pipe')}, which a resistance gives.")
    return [pipe for pipe in pipes if pipe.loss_form != "resistance"]
