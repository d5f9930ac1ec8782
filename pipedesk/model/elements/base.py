"""What all nodes and links have, and what each kind of them must declare."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, NamedTuple, Self

import msgspec

from pipedesk.model.elements.shapes import Symbol
from pipedesk.model.fields import Field, Reference
from pipedesk.model.record import Point, Sparse
from pipedesk.model.settings.project import Settings

End = Literal["from", "to"]


@dataclass(frozen=True, kw_only=True)
class KindInfo:
    """What holds for every element of one kind. What depends on an element's values is a method of it."""

    noun: str  # in a sentence, and as its "type" in a file
    plural: str
    description: str = ""  # for its tool's hint, if the noun is not enough
    synonyms: str = ""  # other words for it in imported tables, with commas between
    prefix: str  # of new ids
    tool_key: str
    tool_order: int
    fields: tuple[Field, ...]
    references: tuple[Reference, ...] = ()
    defaults: Callable[[Settings], dict[str, Any]]  # a node's level is above the ground
    inherits: tuple[str, ...] = ()  # the attributes that a new one takes from what is already drawn
    one_way: bool = False  # a link that passes water only from its start to its end
    is_machine: bool = False  # it runs or stops, where other links are open or closed
    is_equipment: bool = True  # the bill of quantities counts it as an item
    symbol: Symbol  # in pixels, with y downwards
    cad_symbol: Symbol  # in text heights, with y upwards
    cad_colour: int  # AutoCAD's number, for its layer


class Element(Sparse, frozen=True, kw_only=True, tag_field="type"):
    id: str
    comment: str = ""
    tag: str = ""
    assumed: tuple[str, ...] = ()  # the attributes whose values PipeDesk chose, and nobody has confirmed
    # What was typed for forms that it does not have at present, such as another kind of valve, by form.
    set_aside: dict[str, dict[str, Any]] | None = None
    quality: dict[str, str] | None = None  # EPANET's water-quality data, by keyword, kept as it was read

    info: ClassVar[KindInfo]

    @property
    def noun(self) -> str:
        return self.info.noun

    @property
    def name(self) -> str:
        return f"{self.noun} {self.id}"

    @property
    def fields(self) -> tuple[Field, ...]:
        """Its numbers. A kind with several forms, such as a round pipe and a duct, overrides this."""
        return self.info.fields

    @property
    def references(self) -> tuple[Reference, ...]:
        return self.info.references

    def symbol(self, pressure_head: float = math.nan) -> Symbol:
        """As it is drawn, given its solved pressure head if it has one."""
        return self.info.symbol

    def form_fault(self) -> str | None:
        """A missing or surplus key, among those of which it has one or another."""
        return None

    def own_faults(self, settings: Settings) -> Iterable[str]:
        """Whatever else is wrong, once its fields are in range and its references exist."""
        return ()

    def is_assumed(self, attribute: str) -> bool:
        return attribute in self.assumed

    def edited(self, **values: Any) -> Self:
        """Values that the user gives no longer count as assumed."""
        if self.assumed:
            values["assumed"] = tuple(sorted({*self.assumed}.difference(values)))
        return msgspec.structs.replace(self, **values)


class Node(Element, frozen=True, kw_only=True):
    x: float
    y: float

    @property
    def point(self) -> Point:
        return self.x, self.y

    @property
    def pipe_level(self) -> float | None:
        """The elevation of the pipes that end here, if it is known."""
        level: float | None = getattr(self, "elevation", None)
        return level

    @property
    def ground_level(self) -> float:
        """Its elevation; for a reservoir that has none, its water surface."""
        elevation: float | None = getattr(self, "elevation", None)
        return getattr(self, "head", None) or 0.0 if elevation is None else elevation


class Link(Element, frozen=True, kw_only=True):
    from_node: str = msgspec.field(name="from")
    to_node: str = msgspec.field(name="to")
    status: Literal["open", "closed"] = "open"
    vertices: tuple[Point, ...] = ()
    initial_flow: float | None = None
    apart: bool = False  # it is meant not to join the nodes and pipes that it touches on the drawing

    def node_at(self, end: End) -> str:
        return self.from_node if end == "from" else self.to_node

    @property
    def setting_field(self) -> Field | None:
        """The number that a control can set, if it has one."""
        return None

    def is_one_way(self, wide_open: bool | None = None) -> bool:
        """Whether it passes water only from its start to its end, while it is not closed.

        A control can hold a valve wide open or put it to work. None means as it is drawn.
        """
        return self.info.one_way


class Selection(NamedTuple):
    """Some elements, by id. Nodes and links are kept apart because they may share an id."""

    nodes: frozenset[str] = frozenset()
    links: frozenset[str] = frozenset()

    @classmethod
    def of(cls, *elements: Element) -> "Selection":
        return cls(
            frozenset(each.id for each in elements if isinstance(each, Node)),
            frozenset(each.id for each in elements if isinstance(each, Link)),
        )

    def __bool__(self) -> bool:
        return bool(self.nodes or self.links)

    def union(self, other: "Selection") -> "Selection":
        return Selection(self.nodes | other.nodes, self.links | other.links)

    def toggled(self, other: "Selection") -> "Selection":
        return Selection(self.nodes ^ other.nodes, self.links ^ other.links)

    def covers(self, other: "Selection") -> bool:
        return self.nodes >= other.nodes and self.links >= other.links


@dataclass(frozen=True, eq=False)
class Variant:
    """Some of the elements of a kind, such as the junctions that are sprinklers, with a tool of their own.

    It is declared beside its kind, and joins `VARIANTS`. In a file it has the type of its kind.
    """

    kind: type[Element]
    info: KindInfo  # the kind's, with its own noun, prefix, tool, symbols and defaults
    includes: Callable[[Any], bool]  # asked only of elements of the kind


Drawn = type[Element] | Variant  # what a tool draws


def kind_of(drawn: Drawn) -> type[Element]:
    return drawn.kind if isinstance(drawn, Variant) else drawn
