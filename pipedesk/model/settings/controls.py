"""Controls and rules: what switches links during a run."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from pipedesk.model import units
from pipedesk.model.record import Sparse

Attribute = Literal[
    "level", "pressure", "head", "demand", "fill_time", "drain_time",
    "flow", "status", "setting", "time", "clock", "total_demand",
]  # fmt: skip
Relation = Literal["<", "<=", ">", ">=", "=", "!="]
Status = Literal["open", "closed", "active"]


class Watched(NamedTuple):
    label: str
    owner: Literal["node", "link", "system"]
    quantity: units.Quantity  # for "setting", the link decides the quantity


ATTRIBUTES: dict[Attribute, Watched] = {
    "level": Watched("level", "node", units.HEAD),
    "pressure": Watched("pressure", "node", units.GAUGE_HEAD),
    "time": Watched("time into the run", "system", units.TIME),
    "clock": Watched("time of day", "system", units.TIME),
    "head": Watched("head", "node", units.HEAD),
    "demand": Watched("demand", "node", units.FLOW),
    "fill_time": Watched("time to fill", "node", units.TIME),
    "drain_time": Watched("time to drain", "node", units.TIME),
    "flow": Watched("flow", "link", units.FLOW),
    "status": Watched("status", "link", units.NUMBER),
    "setting": Watched("setting", "link", units.NUMBER),
    "total_demand": Watched("total demand", "system", units.FLOW),
}
RELATIONS: dict[Relation, str] = {
    "<": "is below",
    ">": "is above",
    "=": "is",
    "!=": "is not",
    "<=": "is at most",
    ">=": "is at least",
}
# What a simple control can watch, and how.
SIMPLE_RELATIONS: dict[Attribute, tuple[Relation, ...]] = {
    "level": ("<", ">"),
    "pressure": ("<", ">"),
    "time": ("=",),
    "clock": ("=",),
}


class Condition(Sparse, frozen=True, kw_only=True):
    joined: Literal["and", "or"] = "and"  # to the one before; "or" binds the tighter, as in EPANET
    attribute: Attribute
    of: str = ""
    relation: Relation
    value: float | Status


class Action(Sparse, frozen=True, kw_only=True):
    link: str
    to: float | Status  # a number is a pump's speed or a valve's setting; “active” keeps the latest one


class Control(Sparse, frozen=True, kw_only=True):
    """Acts at the instant when its condition is met."""

    when: Condition
    then: Action
    enabled: bool = True
    comment: str = ""

    @property
    def conditions(self) -> tuple[Condition, ...]:
        return (self.when,)

    @property
    def actions(self) -> tuple[Action, ...]:
        return (self.then,)


class Rule(Sparse, frozen=True, kw_only=True):
    """Is tried at every rule step. Of rules that set the same link, the highest priority wins."""

    id: str
    when: tuple[Condition, ...]
    then: tuple[Action, ...]
    otherwise: tuple[Action, ...] = ()
    priority: float = 0.0
    enabled: bool = True
    comment: str = ""

    @property
    def conditions(self) -> tuple[Condition, ...]:
        return self.when

    @property
    def actions(self) -> tuple[Action, ...]:
        return self.then + self.otherwise


def logic_faults(logic: Control | Rule) -> Iterator[str]:
    """Faults of form alone. One that names an element which has gone is kept, and ignored with a warning."""
    if not logic.conditions or (isinstance(logic, Rule) and not logic.then):
        yield "it needs a condition and an action"
    if isinstance(logic, Rule) and not abs(logic.priority) < 1e15:
        yield "its priority is out of range"
    for condition in logic.conditions:
        label, is_status = ATTRIBUTES[condition.attribute].label, condition.attribute == "status"
        if isinstance(condition.value, str) != is_status:
            yield f"the {label} must be compared with {'open, closed or active' if is_status else 'a number'}"
        elif not isinstance(condition.value, str) and not abs(condition.value) < 1e15:
            yield f"the {label} is out of range"
        allowed = SIMPLE_RELATIONS.get(condition.attribute, ()) if isinstance(logic, Control) else RELATIONS
        if condition.relation not in allowed or (is_status and condition.relation not in ("=", "!=")):
            yield f"it cannot ask whether the {label} {RELATIONS[condition.relation]} something"
    if any(not isinstance(action.to, str) and not abs(action.to) < 1e15 for action in logic.actions):
        yield "a setting is out of range"
