"""Nodes and links."""

import math
from typing import Any, Literal, NamedTuple

import msgspec

from pipedesk.model.record import Sparse

Point = tuple[float, float]
End = Literal["from", "to"]


class Element(Sparse, frozen=True, kw_only=True, tag_field="type"):
    id: str
    comment: str = ""
    tag: str = ""
    assumed: tuple[str, ...] = ()  # the attributes whose values PipeDesk chose, and nobody has confirmed
    # What was typed for forms that it does not have at present, such as another kind of valve, by form.
    set_aside: dict[str, dict[str, Any]] | None = None
    quality: dict[str, str] | None = None  # EPANET's water-quality data, by keyword, kept as it was read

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

    @property
    def pipe_level(self) -> float | None:
        """The elevation of the pipes that end here, if it is known."""
        level: float | None = getattr(self, "elevation", None)
        return level


class Demand(Sparse, frozen=True, kw_only=True):
    demand: float
    pattern: str | None = None
    category: str = ""


class Junction(Node, frozen=True, kw_only=True, tag="junction"):
    elevation: float = 0.0
    demand: float = 0.0
    pattern: str | None = None
    category: str = ""
    more_demands: tuple[Demand, ...] = ()
    emitter: float = 0.0  # its flow at one metre of pressure head
    initial_head: float | None = None

    @property
    def demands(self) -> tuple[Demand, ...]:
        return Demand(demand=self.demand, pattern=self.pattern, category=self.category), *self.more_demands


class Reservoir(Node, frozen=True, kw_only=True, tag="reservoir"):
    """A fixed head, given as such or as a gauge pressure at `elevation`."""

    head: float | None = None
    pressure: float | None = None
    elevation: float | None = None  # None: at the water surface, or at zero under a pressure
    pattern: str | None = None

    @property
    def pipe_level(self) -> float | None:
        """A water surface says nothing of where the pipe leaves it."""
        return self.elevation if self.pressure is None else self.elevation or 0.0

    def head_in(self, specific_weight: float) -> float:
        if self.head is not None:
            return self.head
        return (self.elevation or 0.0) + (self.pressure or 0.0) / specific_weight


class Tank(Node, frozen=True, kw_only=True, tag="tank"):
    """Levels are measured from `elevation`. A volume curve, if there is one, overrides the diameter."""

    elevation: float
    level: float
    min_level: float = 0.0
    max_level: float
    diameter: float
    min_volume: float = 0.0
    volume_curve: str | None = None
    overflow: bool = False


class Outlet(Node, frozen=True, kw_only=True, tag="outlet"):
    """A jet to the atmosphere."""

    elevation: float = 0.0
    diameter: float | None = None  # of the nozzle; None: the open end of the pipe
    velocity_coefficient: float = 1.0


class Link(Element, frozen=True, kw_only=True):
    from_node: str = msgspec.field(name="from")
    to_node: str = msgspec.field(name="to")
    status: Literal["open", "closed"] = "open"
    vertices: tuple[Point, ...] = ()
    initial_flow: float | None = None
    apart: bool = False  # it is meant not to join the nodes and pipes that it touches on the drawing

    def node_at(self, end: End) -> str:
        return self.from_node if end == "from" else self.to_node


class Fitting(Sparse, frozen=True, kw_only=True):
    """The losses are those of one."""

    name: str
    count: int = 1
    minor_loss: float = 0.0
    equivalent_diameters: float = 0.0


class Pipe(Link, frozen=True, kw_only=True, tag="pipe"):
    """Round, with a diameter, or else rectangular, with a width and a height."""

    length: float | None = None  # None: as drawn
    # A pump or valve that was put in a pipe is drawn far larger than it is. So at these ends, the drawn
    # length runs on under the symbol to its middle.
    runs_on: tuple[End, ...] = ()
    diameter: float | None = None
    width: float | None = None
    height: float | None = None
    material: str = ""
    size: str = ""
    roughness: float | None = None
    hazen_williams_c: float | None = None
    manning_n: float | None = None
    minor_loss: float = 0.0
    equivalent_diameters: float = 0.0
    fittings: tuple[Fitting, ...] = ()
    check_valve: bool = False
    leak_area: float = 0.0  # for each metre of pipe
    leak_expansion: float = 0.0  # the growth of that area with each metre of pressure head

    @property
    def sides(self) -> tuple[float, float] | None:
        return None if self.width is None or self.height is None else (self.width, self.height)

    @property
    def area(self) -> float:
        return math.prod(self.sides) if self.sides else math.pi / 4 * self.hydraulic_diameter**2

    @property
    def hydraulic_diameter(self) -> float:
        return 2 * math.prod(self.sides) / sum(self.sides) if self.sides else self.diameter or 0.0

    @property
    def total_minor_loss(self) -> float:
        return self.minor_loss + sum(each.count * each.minor_loss for each in self.fittings)

    @property
    def fittings_diameters(self) -> float:
        """The equivalent length of its fittings alone, in diameters."""
        return sum(each.count * each.equivalent_diameters for each in self.fittings)

    @property
    def total_equivalent_diameters(self) -> float:
        return self.equivalent_diameters + self.fittings_diameters


PumpDuty = Literal["head", "flow", "power", "quadratic", "curve"]
PUMP_DUTIES: tuple[PumpDuty, ...] = ("head", "flow", "power", "quadratic", "curve")


class Pump(Link, frozen=True, kw_only=True, tag="pump"):
    """Exactly one of the five duties is set. A blank efficiency or price is the project's."""

    head: float | None = None
    flow: float | None = None
    power: float | None = None
    quadratic: tuple[float, float, float] | None = None
    curve: str | None = None
    speed: float = 1.0
    pattern: str | None = None  # its multipliers are the speed
    efficiency: float | None = None
    efficiency_curve: str | None = None
    price: float | None = None
    price_pattern: str | None = None

    @property
    def duty(self) -> PumpDuty:
        return next(duty for duty in PUMP_DUTIES if getattr(self, duty) is not None)


class Turbine(Link, frozen=True, kw_only=True, tag="turbine"):
    head: float


ValveKind = Literal["PRV", "PSV", "PBV", "FCV", "TCV", "GPV", "PCV"]
VALVE_NAMES: dict[ValveKind, str] = {
    "PRV": "Pressure reducing",
    "PSV": "Pressure sustaining",
    "PBV": "Pressure breaker",
    "FCV": "Flow control",
    "TCV": "Throttle",
    "GPV": "Loss curve",
    "PCV": "Positional",
}


class Valve(Link, frozen=True, kw_only=True, tag="valve"):
    kind: ValveKind
    diameter: float
    setting: float | None = None  # a GPV has none
    curve: str | None = None  # a GPV's losses, or a PCV's capacity
    minor_loss: float = 0.0  # K when wide open
    wide_open: bool = False  # whatever the setting


NODE_TYPES: tuple[type[Node], ...] = (Junction, Reservoir, Tank, Outlet)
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
