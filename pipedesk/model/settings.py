"""What holds for a whole project. Like the elements, these records are the file's schema."""

from typing import Literal

import msgspec

from pipedesk.model.units import UnitSystem

Formula = Literal["darcy-weisbach", "hazen-williams", "chezy-manning"]
FrictionLaw = Literal["colebrook-white", "swamee-jain", "haaland", "barr", "blasius", "fully-rough"]

FORMULA_NAMES: dict[Formula, str] = {
    "darcy-weisbach": "Darcy-Weisbach",
    "hazen-williams": "Hazen-Williams",
    "chezy-manning": "Manning",
}
FRICTION_NAMES: dict[FrictionLaw, str] = {
    "colebrook-white": "Colebrook-White",
    "swamee-jain": "Swamee-Jain",
    "haaland": "Haaland",
    "barr": "Barr",
    "blasius": "Blasius",
    "fully-rough": "Fully rough",
}


class Record(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    pass


class Fluid(Record, frozen=True, kw_only=True):
    """Water at 20 °C unless told otherwise."""

    density: float = 998.2
    kinematic_viscosity: float = 1.0034e-6


class HazenWilliams(Record, frozen=True, kw_only=True):
    """h = coefficient · L · (Q/C)^flow_exponent / D^diameter_exponent, in SI. The defaults are EPANET's."""

    coefficient: float = 10.66672
    flow_exponent: float = 1.852
    diameter_exponent: float = 4.871


class Manning(Record, frozen=True, kw_only=True):
    """h = L · (n·V / coefficient)² / R^radius_exponent, in SI. The defaults are the exact form."""

    coefficient: float = 1.0
    radius_exponent: float = 4 / 3


class Options(Record, frozen=True, kw_only=True):
    headloss: Formula = "darcy-weisbach"
    friction: FrictionLaw = "colebrook-white"
    gravity: float = 9.80665
    hazen_williams: HazenWilliams = HazenWilliams()
    manning: Manning = Manning()


class Loop(Record, frozen=True, kw_only=True):
    """A walk from node `start`, for the hand methods."""

    start: str
    links: tuple[str, ...]


class Settings(Record, frozen=True, kw_only=True):
    title: str = ""
    units: UnitSystem = "SI"
    sketch: bool = False
    fluid: Fluid = Fluid()
    options: Options = Options()
    loops: tuple[Loop, ...] = ()

    @property
    def specific_weight(self) -> float:
        return self.fluid.density * self.options.gravity
