"""The table of analyses, which the command, the Design menu, the Studies panel and the report all read.

To add one: write its `Findings` and the function that makes them, give it a field and a topic in
model/settings/studies.py, and list it here. Its own code is imported only when it runs, for a quick start.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from msgspec.structs import replace

from pipedesk.design.balancing.valves import valves_with_design_flows
from pipedesk.design.findings import MOST_NAMED, Findings, Watcher
from pipedesk.design.sizing.size_ranges import range_name, sizes_for
from pipedesk.model import units
from pipedesk.model.constants import psi
from pipedesk.model.elements import Element, Junction, Pipe
from pipedesk.model.elements.valve import Valve
from pipedesk.model.english import listed, some_of
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Settings
from pipedesk.model.settings.studies import TOPICS, Ids, SizingStudy, SprinklerStudy


@dataclass(frozen=True)
class Option:
    """A number that is asked for by a flag and in the window, saved, and printed in the report."""

    key: str  # its field in the saved settings. While that is None, a criterion of the same name stands in
    label: str
    quantity: units.Quantity
    metavar: str
    help: str
    suggested: Callable[[Settings], float | None] = lambda settings: None  # by the window, if none is saved
    required: bool = True

    @property
    def flag(self) -> str:
        return "--" + self.key.replace("_", "-")

    def criterion(self, settings: Settings) -> float | None:
        return getattr(settings.criteria, self.key, None)

    def text(self, value: float, settings: Settings) -> str:
        if self is TIME:
            return units.clock_text(value)
        return self.quantity.exact_with_unit(value, settings.shown_units)


TIME = Option("time", "Time", units.TIME, "SECONDS", "of a run; default: its start")


class OptionMissing(BadValue):
    def __init__(self, option: Option) -> None:
        super().__init__(f"The criteria set no {option.label.lower()}, and nor does the study.")
        self.option = option


@dataclass(frozen=True, kw_only=True)
class Analysis:
    key: str  # of its saved settings and its topic
    kind: type[Element]  # that it studies
    calls_them: str = ""  # its word for one, if that is not the kind's
    menu_text: str
    purpose: str  # shown until it has been run
    command: str
    command_summary: str
    command_help: str
    options: tuple[Option, ...] = ()
    has_scope: bool = True  # it can be asked of some elements alone
    applies: Callable[[Network], bool] = lambda network: True  # if not, a report passes it over in silence
    colourings: tuple[str, ...] = ()  # if its map can show one of several things
    find: Callable[[Network, Any, Watcher], Findings]  # given its settings, with a value for every option
    refusal: str  # what a report says if it cannot be run
    settings_title: str
    settings_rows: Callable[[Any, Settings], list[tuple[str, str]]] | None = None  # if not just its options

    @property
    def name(self) -> str:
        return self.menu_text.replace("&", "")

    @property
    def of_nodes(self) -> bool:
        return TOPICS[self.key].of_nodes

    @property
    def noun(self) -> str:
        return self.calls_them or self.kind.__name__.lower()

    def saved(self, network: Network) -> Any:
        """Its settings, without the elements that this scenario lacks, and with no time unless in a run."""
        study = getattr(network.settings.studies, self.key)
        if TIME in self.options and not network.settings.times.duration:
            study = replace(study, time=None)
        elements = network.nodes if self.of_nodes else network.links
        ids = study.ids and tuple(key for key in study.ids if isinstance(elements.get(key), self.kind))
        return replace(study, ids=ids)

    def run(self, network: Network, asked: Any, time: float, watcher: Watcher) -> Findings:
        """`time` is used if `asked` has none. Raises BadValue or NoSolution."""
        for option in self.options:
            if getattr(asked, option.key) is None:
                if (
                    value := time if option is TIME else option.criterion(network.settings)
                ) is None and option.required:
                    raise OptionMissing(option)
                asked = replace(asked, **{option.key: value})
        return self.find(network, asked, watcher)

    def settings_used(self, found: Findings) -> Iterator[tuple[str, str]]:
        asked, settings = self.saved(found.network), found.network.settings
        if self.settings_rows:
            yield from self.settings_rows(asked, settings)
            return
        for option in self.options:
            value = getattr(found, option.key)
            if value is None:
                continue
            if getattr(asked, option.key) is None and value == option.criterion(settings):
                yield option.label, f"{option.text(value, settings)}, as in the criteria"
            elif option is not TIME or settings.times.duration:
                yield option.label, option.text(value, settings)
        if self.has_scope:
            yield "Studied", scope_words(asked.ids, self.noun)


def scope_words(ids: Ids | None, noun: str) -> str:
    if ids is None:
        return f"every {noun}"
    if not ids:
        return f"no {noun}"
    return f"{noun}{'s' if ids[1:] else ''} {listed(ids)}" if len(ids) <= MOST_NAMED else some_of(ids, noun)


def _least_pressure(suggested: Callable[[Settings], float | None]) -> Option:
    advice = "default: the project's least pressure"
    return Option("min_pressure_head", "Least pressure", units.GAUGE_HEAD, "HEAD", advice, suggested)


def _usual_fire_minimum(settings: Settings) -> float:
    return 20 * psi / settings.specific_weight if settings.units == "US" else 14.0


def _outage_minimum(settings: Settings) -> float | None:
    return _usual_fire_minimum(settings) if settings.criteria.min_pressure_head is None else None


def _fire_flow(network: Network, asked: Any, watcher: Watcher) -> Findings:
    from pipedesk.design.fire_flow import fire_flows

    return fire_flows(network, asked.min_pressure_head, asked.ids, asked.time, watcher)


def _outages(network: Network, asked: Any, watcher: Watcher) -> Findings:
    from pipedesk.design.outages import pipe_outages

    return pipe_outages(network, asked.min_pressure_head, asked.ids, asked.time, watcher)


def _sizing(network: Network, asked: SizingStudy, watcher: Watcher) -> Findings:
    from pipedesk.design.sizing.proposal import size_pipes

    sizes = sizes_for(asked, network.settings)
    return size_pipes(network, sizes, asked.ids, asked.effort, asked.seed, lambda now: watcher(now.share))


def _sizing_rows(asked: SizingStudy, settings: Settings) -> list[tuple[str, str]]:
    return [
        ("Catalogue", range_name(asked, settings) or ""),
        ("Sized", scope_words(asked.ids, "round pipe" if asked.ids is None else "pipe")),
        ("Search", f"effort {asked.effort:g}, seed {asked.seed}"),
    ]


def _balance(network: Network, asked: Any, watcher: Watcher) -> Findings:
    from pipedesk.design.balancing.balance import balance

    return balance(network, watcher)


# It has a command and a page of its own, because its proposal can be applied.
BALANCE = Analysis(
    key="balance",
    kind=Valve,
    menu_text="&Balance",
    purpose="Finds the index circuit, the least pump duty, and the setting at which each balancing valve "
    "passes its design flow. Nothing changes until you apply them.",
    command="balance",
    command_summary="set the balancing valves and the pumps",
    command_help="Find the least pump head at which every balancing valve passes its design flow, and the "
    "valves’ settings.",
    has_scope=False,
    applies=lambda network: bool(valves_with_design_flows(network)),
    find=_balance,
    refusal="The circuit was not balanced.",
    settings_title="Balancing settings",
)
# It has a command and a page of its own, because it reads catalogues and its proposal can be applied.
SIZING = Analysis(
    key="sizing",
    kind=Pipe,
    menu_text="&Least-Cost Sizing",
    purpose="Finds the cheapest sizes that meet the criteria. Nothing changes until you apply them.",
    command="size",
    command_summary="choose the cheapest pipe sizes",
    command_help="Choose the cheapest catalogue sizes that meet the criteria.",
    find=_sizing,
    refusal="The pipes were not sized.",
    settings_title="Sizing settings",
    settings_rows=_sizing_rows,
)


def _sprinkler_demand(network: Network, asked: SprinklerStudy, watcher: Watcher) -> Findings:
    from pipedesk.design.sprinklers.search import sprinkler_demand

    return sprinkler_demand(network, asked, watcher)


def _has_sprinklers(network: Network) -> bool:
    return network.settings.studies.asks_of_sprinklers or bool(network.node_columns.has("sprinkler").any())


_optional = partial(Option, required=False)
SPRINKLER_DEMAND = Analysis(
    key="sprinkler_demand",
    kind=Junction,
    calls_them="head",
    menu_text="Sprinkler &Demand",
    purpose="Finds the remote head, and the flow and pressure that the supply must give. Type what each head "
    "needs: a density and an area, a least flow or a least pressure. To open only the heads of a design "
    "area, select them and press Selected.",
    command="sprinklers",
    command_summary="find what sprinklers need of their supply",
    command_help="Find the remote head, the flow and pressure needed at the supply, and the margin.",
    options=(
        _optional("density", "Density", units.SPRAY_DENSITY, "DENSITY", "such as '5 mm/min'"),
        _optional("area_per_head", "Area per head", units.AREA, "AREA", "over which each gives that density"),
        _optional("min_flow", "Least flow", units.FLOW, "FLOW", "from each head"),
        _optional("min_pressure_head", "Least pressure", units.GAUGE_HEAD, "HEAD", "at each head"),
        _optional("hose_allowance", "Hose allowance", units.FLOW, "FLOW", "drawn at the supply as well"),
    ),
    applies=_has_sprinklers,
    find=_sprinkler_demand,
    refusal="The sprinkler demand was not found.",
    settings_title="Sprinkler demand settings",
)
ANALYSES = (
    SIZING,
    Analysis(
        key="fire_flow",
        kind=Junction,
        menu_text="&Fire Flow",
        purpose="The extra flow that each junction can give before some junction falls below the least "
        "pressure.",
        command="fireflow",
        command_summary="find the fire flow at each junction",
        command_help="Find the extra flow that each junction can give before some junction's pressure is "
        "too low.",
        options=(_least_pressure(_usual_fire_minimum), TIME),
        find=_fire_flow,
        refusal="The fire flow was not found.",
        settings_title="Fire flow settings",
    ),
    Analysis(
        key="outages",
        kind=Pipe,
        menu_text="Pipe &Outages",
        purpose="Closes each pipe in turn, to find the demand that is lost and the shortfall in pressure.",
        command="outages",
        command_summary="close each pipe in turn",
        command_help="Close each pipe in turn, and find the demand that is lost and the shortfall in "
        "pressure.",
        options=(_least_pressure(_outage_minimum), TIME),
        colourings=("Demand lost", "Shortfall caused"),
        find=_outages,
        refusal="The outages were not studied.",
        settings_title="Outage settings",
    ),
    BALANCE,
    SPRINKLER_DEMAND,
)
