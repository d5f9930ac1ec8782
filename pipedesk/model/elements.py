"""Nodes and links. These records are also the project file's schema, so a default here is part of it."""

from typing import Literal, NamedTuple

import msgspec

Point = tuple[float, float]


class Element(
    msgspec.Struct,
    frozen=True,
    kw_only=True,
    tag_field="type",
    forbid_unknown_fields=True,
    omit_defaults=True,
):
    id: str

    @property
    def noun(self) -> str:
        """What the element is called in a file and in a sentence."""
        return str(self.__struct_config__.tag)

    @property
    def name(self) -> str:
        return f"{self.noun} {self.id}"


class Node(Element, frozen=True, kw_only=True):
    x: float
    y: float

    @property
    def point(self) -> Point:
        return self.x, self.y


class Junction(Node, frozen=True, kw_only=True, tag="junction"):
    elevation: float = 0.0
    demand: float = 0.0
    initial_head: float | None = None


class Reservoir(Node, frozen=True, kw_only=True, tag="reservoir"):
    head: float
    elevation: float | None = None  # None: at the water surface


class Link(Element, frozen=True, kw_only=True):
    from_node: str = msgspec.field(name="from")
    to_node: str = msgspec.field(name="to")
    status: Literal["open", "closed"] = "open"
    vertices: tuple[Point, ...] = ()
    initial_flow: float | None = None


class Pipe(Link, frozen=True, kw_only=True, tag="pipe"):
    length: float | None = None  # None: as drawn
    diameter: float
    roughness: float | None = None
    hazen_williams_c: float | None = None
    manning_n: float | None = None
    minor_loss: float = 0.0
    equivalent_diameters: float = 0.0
    check_valve: bool = False


PumpDuty = Literal["head", "flow", "power", "quadratic"]
PUMP_DUTIES: tuple[PumpDuty, ...] = ("head", "flow", "power", "quadratic")


class Pump(Link, frozen=True, kw_only=True, tag="pump"):
    """Exactly one of the four duties is set."""

    head: float | None = None
    flow: float | None = None
    power: float | None = None
    quadratic: tuple[float, float, float] | None = None

    @property
    def duty(self) -> PumpDuty:
        return next(duty for duty in PUMP_DUTIES if getattr(self, duty) is not None)


class Turbine(Link, frozen=True, kw_only=True, tag="turbine"):
    head: float


class Valve(Link, frozen=True, kw_only=True, tag="valve"):
    kind: str
    diameter: float
    setting: float
    minor_loss: float = 0.0  # K when wide open


NODE_TYPES: tuple[type[Node], ...] = (Junction, Reservoir)
LINK_TYPES: tuple[type[Link], ...] = (Pipe, Pump, Turbine, Valve)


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
