"""Heat duties that a design flow no longer answers, as after a scenario or a script has changed the fluid."""

from collections.abc import Iterator

from pipedesk.hydraulics.diagnosis.problem import Problem
from pipedesk.model import heat
from pipedesk.model.elements import Component
from pipedesk.model.english import named
from pipedesk.model.network import Network


def missed_duties(network: Network) -> Iterator[Problem]:
    links, fluid = network.link_columns, network.settings.fluid
    with_duties = links.where(links.are(Component) & links.has("duty")).values()
    if not (ids := tuple(each.id for each in with_duties if heat.misses_its_duty(each, fluid))):
        return
    if heat.specific_heat(fluid) is None:
        detail, advice = "the fluid has no specific heat", "Pick a liquid, or type its specific heat."
    else:
        detail, advice = "this fluid needs another flow", "Type the duty again, or clear it."
    told = f"The design flow of {named(ids, 'component')} does not follow from the heat duty: {detail}."
    yield Problem("warning", told, links=ids, advice=advice)
