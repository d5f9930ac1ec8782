"""What the user chose to see, and the ready views."""

from dataclasses import dataclass
from typing import Any

from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.variables import BORE, ResultVariable
from pipedesk.model.settings.project import Settings

_NEITHER = frozenset[str]()
_LINKS, _NODES = frozenset(["links"]), frozenset(["nodes"])


@dataclass(frozen=True)
class Appearance:
    links: ResultVariable = variables.FLOW
    nodes: ResultVariable = variables.PRESSURE_HEAD
    # Which of those two give colours. With the nodes' alone, a pipe takes the colour of its ends.
    coloured: frozenset[str] = _LINKS | _NODES
    failures: bool = True  # are marked
    contours: ResultVariable | None = variables.HEAD
    contours_asked: bool = False  # by name, and so even in a closed circuit
    values: bool = True
    node_ids: bool = True
    link_ids: bool = False
    arrows: bool = True
    diameters: bool = False
    lengths: bool = False
    elevations: bool = False
    demands: bool = False
    widths: bool = True  # of pipes, by their diameters

    @property
    def marks_failures(self) -> bool:
        """With no other colours, they are all that there is to see."""
        return self.failures or not self.coloured


@dataclass(frozen=True)
class ReadyView:
    name: str
    links: ResultVariable
    coloured: frozenset[str]
    has_contours: bool

    @property
    def choices(self) -> dict[str, object]:
        """Of `Appearance`. The nodes always show the project's usual pressure."""
        contours = variables.HEAD if self.has_contours else None
        return {"links": self.links, "coloured": self.coloured, "contours": contours, "contours_asked": False}

    def is_shown_by(self, look: Appearance) -> bool:
        shows_pressure = look.nodes in (variables.PRESSURE, variables.PRESSURE_HEAD)
        return shows_pressure and (look.links, look.coloured) == (self.links, self.coloured)


READY_VIEWS = {
    "flow": ReadyView("Flow and pressure", variables.FLOW, _LINKS | _NODES, True),
    "pressure": ReadyView("Pressure", variables.FLOW, _NODES, True),
    "velocity": ReadyView("Velocity", variables.VELOCITY, _LINKS, False),
    "losses": ReadyView("Losses", variables.GRADIENT, _LINKS, True),
    "sizes": ReadyView("Sizes", BORE, _LINKS, False),
    "verdict": ReadyView("Pass or fail", variables.VELOCITY, _NEITHER, False),
}


def first_view(settings: Settings) -> dict[str, Any]:
    """The choices of `Appearance` that suit a project's purpose."""
    choices = READY_VIEWS["flow"].choices | {"nodes": variables.usual_pressure(settings.shown_units)}
    if settings.purpose == "textbook":  # it asks for heads, and seldom gives the levels that pressures need
        return choices | {"nodes": variables.HEAD, "contours": None}
    return choices if settings.purpose == "water" else choices | {"contours": None}
