"""The settings of each study, which are saved with the project."""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Literal, NamedTuple

from msgspec.structs import replace

from pipedesk.model.record import Sparse

Ids = tuple[str, ...]
Summary = Literal["least", "greatest", "total"]
When = int | Literal["least", "greatest"]  # a time, or the extreme over the whole run

_LARGEST = 1e15


class Study(Sparse, frozen=True, kw_only=True):
    """A subclass adds a field for each option of its analysis."""

    ids: Ids | None = None  # None: all


class InstantStudy(Study, frozen=True, kw_only=True):
    min_pressure_head: float | None = None  # None: that of the criteria
    time: float | None = None  # None: the time on show, or for a command the start


class SizingStudy(Study, frozen=True, kw_only=True):
    material: str | None = None  # None: the whole of the project's catalogue
    standard: str = ""  # a standard range of that material, in place of the project's sizes
    effort: float = 1.0
    seed: int = 0


class SprinklerStudy(Study, frozen=True, kw_only=True):
    """`ids` are the heads that are open. Each must get the greatest of the needs that are given."""

    min_flow: float | None = None
    min_pressure_head: float | None = None  # None: that of the criteria, if they have one
    density: float | None = None
    area_per_head: float | None = None
    hose_allowance: float | None = None

    def faults(self) -> Iterator[str]:
        for name, value in {
            "least flow": self.min_flow,
            "least pressure": self.min_pressure_head,
            "density": self.density,
            "area per head": self.area_per_head,
            "hose allowance": self.hose_allowance,
        }.items():
            if value is not None and not 0 <= value <= _LARGEST:
                fault = "cannot be negative" if value < 0 else "is out of range"
                yield f"the {name} of the sprinkler study {fault}"
        if self.area_per_head == 0:
            yield "the area per head must be greater than zero"


class Chosen(Sparse, frozen=True, kw_only=True):
    nodes: Ids = ()
    links: Ids = ()


class GoalStudy(Sparse, frozen=True, kw_only=True):
    varied: Chosen = Chosen()
    field: str = ""
    scaled: bool = False
    low: float | None = None
    high: float | None = None
    watched: Chosen = Chosen()
    result: str = ""
    summary: Summary = "least"
    when: When | None = None  # None: the time on show, or for a command the start
    target: float | None = None


class Topic(NamedTuple):
    title: str  # of its section in a report
    of_nodes: bool  # whether its `ids` name nodes or links
    is_usual: bool = False  # a report has it without being asked


# For each field of `Studies` that is a `Study`, in the order of a report. design/analyses.py says the rest.
TOPICS = {
    "fire_flow": Topic("Fire flow", of_nodes=True),
    "outages": Topic("Pipe outages", of_nodes=False),
    "sprinkler_demand": Topic("Sprinkler demand", of_nodes=True, is_usual=True),
    "sizing": Topic("Least-cost sizing", of_nodes=False),
    "balance": Topic("Balancing", of_nodes=False, is_usual=True),
}


def section_key(study: str) -> str:
    return study.replace("_", "-")


class Studies(Sparse, frozen=True, kw_only=True):
    """What was last asked of each study. All the scenarios share it, so an id may be one that some lack."""

    fire_flow: InstantStudy = InstantStudy()
    outages: InstantStudy = InstantStudy()
    sizing: SizingStudy = SizingStudy()
    balance: Study = Study()
    sprinkler_demand: SprinklerStudy = SprinklerStudy()
    goal_seek: GoalStudy = GoalStudy()

    @property
    def asks_of_sprinklers(self) -> bool:
        return self.sprinkler_demand != SprinklerStudy()

    def faults(self) -> Iterator[str]:
        for name, study in ("fire flow", self.fire_flow), ("outage", self.outages):
            if not abs(study.min_pressure_head or 0) <= _LARGEST:
                yield f"the least pressure of the {name} study is out of range"
            if not 0 <= (study.time or 0) <= _LARGEST:
                yield f"the time of the {name} study is out of range"
        if not 0 < self.sizing.effort <= _LARGEST:
            yield "the effort of sizing must be greater than zero"
        if self.sizing.seed < 0:
            yield "the seed of sizing cannot be negative"
        yield from self.sprinkler_demand.faults()
        goal = self.goal_seek
        if not all(abs(value or 0) <= _LARGEST for value in (goal.low, goal.high, goal.target)):
            yield "a value of the goal to seek is out of range"

    def renamed(self, nodes: Mapping[str, str], links: Mapping[str, str]) -> "Studies":
        return self._with_ids(
            lambda ids: tuple(nodes.get(key, key) for key in ids),
            lambda ids: tuple(links.get(key, key) for key in ids),
        )

    def without(self, nodes: Collection[str], links: Collection[str]) -> "Studies":
        """A study whose elements are all deleted keeps an empty list: None would mean all."""
        return self._with_ids(
            lambda ids: tuple(key for key in ids if key not in nodes),
            lambda ids: tuple(key for key in ids if key not in links),
        )

    def _with_ids(self, nodes: Callable[[Ids], Ids], links: Callable[[Ids], Ids]) -> "Studies":
        def chosen(old: Chosen) -> Chosen:
            return Chosen(nodes=nodes(old.nodes), links=links(old.links))

        goal = self.goal_seek
        changed = {"goal_seek": replace(goal, varied=chosen(goal.varied), watched=chosen(goal.watched))}
        for key, topic in TOPICS.items():
            study, new_ids = getattr(self, key), nodes if topic.of_nodes else links
            changed[key] = replace(study, ids=study.ids and new_ids(study.ids))
        return replace(self, **changed)
