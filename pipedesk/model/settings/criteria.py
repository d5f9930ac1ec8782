"""What a design must satisfy. A limit of None is no limit, or for one element the project's."""

from collections.abc import Collection, Iterator, Mapping

import msgspec
from msgspec.structs import replace

from pipedesk.model.record import Sparse

_LARGEST = 1e12
_RANGES = {"pressure_head": "pressure", "velocity": "velocity", "gradient": "loss gradient"}


class JunctionLimits(Sparse, frozen=True, kw_only=True):
    min_pressure_head: float | None = None
    max_pressure_head: float | None = None
    exempt: bool = False  # from every limit, as a pump's inlet may be


class PipeLimits(Sparse, frozen=True, kw_only=True):
    min_velocity: float | None = None
    max_velocity: float | None = None
    min_gradient: float | None = None
    max_gradient: float | None = None
    pressure_class: float | None = None  # Pa
    exempt: bool = False


class Criteria(Sparse, frozen=True, kw_only=True):
    """The pressure limits apply to junctions, and the others to pipes."""

    min_pressure_head: float | None = None
    max_pressure_head: float | None = None
    min_velocity: float | None = None
    max_velocity: float | None = None
    min_gradient: float | None = None
    max_gradient: float | None = None
    pressure_class: float | None = None  # Pa
    nodes: dict[str, JunctionLimits] = msgspec.field(default_factory=dict)
    links: dict[str, PipeLimits] = msgspec.field(default_factory=dict)

    def faults(self) -> Iterator[str]:
        yield from _faults(self, self)
        for noun, owners in ("junction", self.nodes), ("pipe", self.links):
            for key, limits in owners.items():
                yield from (f"{noun} {key}: {fault}" for fault in _faults(limits, self))

    def renamed(self, nodes: Mapping[str, str], links: Mapping[str, str]) -> "Criteria":
        return replace(
            self,
            nodes={nodes.get(key, key): limits for key, limits in self.nodes.items()},
            links={links.get(key, key): limits for key, limits in self.links.items()},
        )

    def without(self, nodes: Collection[str], links: Collection[str]) -> "Criteria":
        return replace(
            self,
            nodes={key: limits for key, limits in self.nodes.items() if key not in nodes},
            links={key: limits for key, limits in self.links.items() if key not in links},
        )


def _faults(limits: Criteria | JunctionLimits | PipeLimits, project: Criteria) -> Iterator[str]:
    for key, noun in _RANGES.items():
        own = [getattr(limits, f"{end}_{key}", None) for end in ("min", "max")]
        if own == [None, None]:
            continue
        if not all(value is None or abs(value) <= _LARGEST for value in own):
            yield f"a limit on the {noun} is out of range"
        elif key != "pressure_head" and any(value is not None and value < 0 for value in own):
            yield f"a limit on the {noun} cannot be negative"
        least = getattr(project, f"min_{key}") if own[0] is None else own[0]
        most = getattr(project, f"max_{key}") if own[1] is None else own[1]
        if least is not None and most is not None and least > most:
            yield f"the least {noun} cannot be above the greatest"
    pressure_class = getattr(limits, "pressure_class", None)
    if pressure_class is not None and not 0 < pressure_class <= _LARGEST:
        yield "the pressure class must be greater than zero"
