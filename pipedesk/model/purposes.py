"""What a project is for. That sets how it starts and what is offered first, and never changes a result."""

from typing import Literal, NamedTuple

PurposeKey = Literal["water", "circuit", "sprinklers", "textbook"]
Round = tuple[float, float]  # a value that is round in SI's usual unit, and one that is in US units


class Purpose(NamedTuple):
    name: str
    units: tuple[str, str] | None = None  # the presets for SI and for US; None keeps those last chosen
    is_a_sketch: bool = False
    uses_hazen_williams: bool = False
    # What new elements are assumed to have. The defaults are of a lined main in good condition.
    pipe_length: Round = 100, 300  # on a sketch. An empty canvas is zoomed to suit it
    diameter: Round = 150, 6
    roughness: Round = 0.1, 0.004
    hazen_williams_c: float = 130.0
    pump_flow: Round = 10, 150
    pump_head: Round = 20, 60
    steel_c: float | None = None  # where the trade designs steel with another C than that of a new pipe


_STEEL = 0.046, 0.0018

PURPOSES: dict[PurposeKey, Purpose] = {
    "water": Purpose("Water network"),
    "circuit": Purpose(
        "Closed circuit",
        units=("Building services: m³/h, kPa and Pa/m", "US water supply: gpm and psi"),
        is_a_sketch=True,
        pipe_length=(5, 15),
        diameter=(50, 2),
        roughness=_STEEL,
        pump_flow=(2, 30),
        pump_head=(10, 30),
    ),
    "sprinklers": Purpose(
        "Sprinkler system",
        units=("Fire: L/min and bar", "US fire: gpm, psi and psi/ft"),
        uses_hazen_williams=True,
        pipe_length=(3, 10),
        diameter=(40, 1.5),
        roughness=_STEEL,
        hazen_williams_c=120.0,
        steel_c=120.0,
        pump_flow=(30, 500),
        pump_head=(60, 200),
    ),
    "textbook": Purpose(
        "Textbook problem", units=("Textbook: m³/s and m", "US textbook: cfs and psi"), is_a_sketch=True
    ),
}
