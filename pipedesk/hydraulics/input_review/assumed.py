"""Counts the values that PipeDesk chose, and that nobody has typed or accepted."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

from msgspec.structs import replace

from pipedesk.hydraulics.diagnosis.problem import Problem
from pipedesk.model import units
from pipedesk.model.edits import properties
from pipedesk.model.edits.assumed_values import accepted, assumed_fields
from pipedesk.model.edits.change import Change, Mend
from pipedesk.model.elements import Element, Junction, Link, Node, drawn_as
from pipedesk.model.english import counted, in_a_sentence, listed, named, some_of
from pipedesk.model.fields import Field
from pipedesk.model.network import Network

ASSUMED = "assumed"  # the topic of these problems


def assumed_values(network: Network) -> Iterator[Problem]:
    sides = network.node_columns, network.link_columns
    marked: list[Element] = [each for side in sides for each in side.where(side.has("assumed")).values()]
    yield from _demands(network, [x for x in marked if isinstance(x, Junction) and "demand" in x.assumed])
    yield from _other_numbers(network, marked)
    yield from _series(network)
    yield from _fluid(network)


def _demands(network: Network, junctions: Sequence[Junction]) -> Iterator[Problem]:
    """Assumed demands get a problem of their own, because they add flow that may not exist."""
    if not junctions:
        return
    ids = tuple(junction.id for junction in junctions)
    total = units.FLOW.exact_with_unit(sum(each.demand for each in junctions), network.settings.shown_units)
    finding = f"Assumed demand at {named(ids, 'junction')}: {total} in all, which nobody has typed."
    accept = Mend("Accept", lambda _: properties.accept_assumed(junctions, "demand"))
    clear = Mend(
        "Set to zero", lambda _: properties.set_value(junctions, "demand", 0.0, "Clear Assumed Demands")
    )
    yield Problem("warning", finding, nodes=ids, topic=ASSUMED, mends=(accept, clear))


def _other_numbers(network: Network, marked: Sequence[Element]) -> Iterator[Problem]:
    left_out = {"demand"} if _elevations_count(network) else {"demand", "elevation"}
    found = [
        (element, others)
        for element in marked
        if (others := [x for x in assumed_fields(element, network.settings) if x.attribute not in left_out])
    ]
    if not found:
        return
    counts = Counter((drawn_as(element).info.noun, field) for element, others in found for field in others)
    names = defaultdict[str, dict[str, None]](dict)
    for (noun, field), count in counts.items():
        names[counted(count, noun)][_name_of(field)] = None
    parts = [f"the {listed(list(labels))} of {owners}" for owners, labels in names.items()]
    where = some_of([element.name for element, _ in found], "element")
    yield Problem(
        "warning",
        f"{counted(counts.total(), 'assumed value')} in {where}: {'; '.join(parts)}.",
        nodes=tuple(element.id for element, _ in found if isinstance(element, Node)),
        links=tuple(element.id for element, _ in found if isinstance(element, Link)),
        topic=ASSUMED,
        mends=(Mend("Accept", partial(_accept_all_but_demands, [element for element, _ in found])),),
    )


def _elevations_count(network: Network) -> bool:
    """Not in a textbook's sketch of given inflows and outflows, which has no pressures."""
    settings, nodes = network.settings, network.node_columns
    is_homework = settings.purpose == "textbook" and settings.sketch and not settings.options.pressure_driven
    return not (is_homework and (nodes.are(Junction) & ~nodes.has("emitter")).all())


def _name_of(field: Field) -> str:
    return "curve" if field.attribute == "quadratic" else in_a_sentence(field.label)


def _accept_all_but_demands(elements: Sequence[Element], network: Network) -> Change:
    changed = [accepted(each, set(each.assumed) - {"demand"}) for each in elements]
    return Change.putting("Accept Assumed Values", *changed)


def _series(network: Network) -> Iterator[Problem]:
    settings = network.settings
    names = [f"pattern {key}" for key, each in settings.patterns.items() if each.assumed]
    names += [f"curve {key}" for key, each in settings.curves.items() if each.assumed]
    if names:
        finding = f"Values assumed in {listed(names)}: they are only a shape to start from."
        yield Problem("warning", finding, topic=ASSUMED, mends=(Mend("Accept", _accept_series),))


def _accept_series(network: Network) -> Change:
    settings = network.settings
    patterns = {key: replace(each, assumed=False) for key, each in settings.patterns.items()}
    curves = {key: replace(each, assumed=False) for key, each in settings.curves.items()}
    return Change("Accept Assumed Values", settings=replace(settings, patterns=patterns, curves=curves))


def _fluid(network: Network) -> Iterator[Problem]:
    settings, fluid = network.settings, network.settings.fluid
    if fluid.assumed and fluid.temperature:
        at = units.temperature_text(fluid.temperature, settings.shown_units, with_unit=True)
        finding = f"Assumed {listed(fluid.assumed)} of the fluid: {fluid.name}, at {at}."
        yield Problem("warning", finding, topic=ASSUMED, mends=(Mend("Accept", _accept_fluid),))


def _accept_fluid(network: Network) -> Change:
    fluid = replace(network.settings.fluid, assumed=())
    return Change("Accept Assumed Values", settings=replace(network.settings, fluid=fluid))
