"""What holds for a whole project."""

from typing import Literal

import msgspec

from pipedesk.model import unit_choices
from pipedesk.model.purposes import PurposeKey
from pipedesk.model.record import Record, Sparse
from pipedesk.model.settings.controls import Control, Rule
from pipedesk.model.settings.criteria import Criteria
from pipedesk.model.settings.patterns_and_curves import Curve, Pattern
from pipedesk.model.settings.plan_and_legend import Display
from pipedesk.model.settings.report_options import ReportOptions
from pipedesk.model.settings.scenarios import Scenario
from pipedesk.model.settings.studies import Studies
from pipedesk.model.units import ShownUnits, UnitSystem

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


class Fluid(Record, frozen=True, kw_only=True):
    """Water at 20 °C unless told otherwise. The name and temperature only say where the numbers are from."""

    density: float = 998.2
    kinematic_viscosity: float = 1.0034e-6
    vapour_pressure: float = 2339.0  # absolute
    name: str = ""
    temperature: float | None = None  # K
    specific_heat: float | None = None  # J/kg·K. Only a flow that is worked out from a heat duty needs it
    assumed: tuple[Literal["concentration", "temperature"], ...] = ()  # of a liquid that was picked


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
    demand_multiplier: float = 1.0
    pressure_driven: bool = False
    least_pressure_head: float = 0.0  # below it, a pressure-driven demand gets nothing
    required_pressure_head: float = 15.0  # from it up, all that it asks
    pressure_exponent: float = 0.5
    emitter_exponent: float = 0.5
    emitter_backflow: bool = False
    slope_lengths: bool = False  # a drawn length includes the rise. New projects turn it on


class Times(Sparse, frozen=True, kw_only=True):
    """In seconds, which a run rounds to whole ones."""

    duration: float = 0.0
    hydraulic_step: float = 3600.0
    pattern_step: float = 3600.0
    pattern_start: float = 0.0
    report_step: float = 3600.0
    report_start: float = 0.0
    rule_step: float | None = None  # None: a tenth of the hydraulic step
    start_clock: float = 0.0


class Energy(Sparse, frozen=True, kw_only=True):
    efficiency: float = 0.75
    price: float = 0.0  # of a joule
    price_pattern: str | None = None
    demand_charge: float = 0.0  # for each watt of the peak


class PipeSize(Sparse, frozen=True, kw_only=True):
    """One line of a catalogue."""

    material: str
    size: str
    diameter: float
    roughness: float | None = None
    hazen_williams_c: float | None = None
    manning_n: float | None = None
    cost: float | None = None  # of a metre


class Label(Sparse, frozen=True, kw_only=True):
    """Text on the drawing."""

    x: float
    y: float
    text: str
    anchor: str = ""  # a node that EPANET keeps it beside
    elevation: float | None = None  # where the isometric view shows it; None: level with the nearest node


class Preset(Sparse, frozen=True, kw_only=True):
    """What a drawing tool gives each new element of one kind."""

    values: dict[str, float | str] = msgspec.field(default_factory=dict)  # by attribute
    assumed: tuple[str, ...] = ()  # those of them that the project began with, and that nobody has typed


class Epanet(Sparse, frozen=True, kw_only=True):
    """What an EPANET file had that PipeDesk does not use, kept for writing one again."""

    flow_units: str = ""
    pressure_units: str = ""
    encoding: str = ""  # the code page that it was in, if it was not Unicode
    lines: dict[str, tuple[str, ...]] = msgspec.field(default_factory=dict)  # by section


class Loop(Record, frozen=True, kw_only=True):
    """A walk from node `start`: a loop for the hand methods, or the path of a profile."""

    start: str
    links: tuple[str, ...]


class Settings(Record, frozen=True, kw_only=True):
    title: str = ""
    purpose: PurposeKey = "water"
    units: UnitSystem = "SI"
    display_units: dict[str, str] = msgspec.field(default_factory=dict)  # by quantity, over those of `units`
    sketch: bool = False
    fluid: Fluid = Fluid()
    options: Options = Options()
    times: Times = Times()
    energy: Energy = Energy()
    loops: tuple[Loop, ...] = ()
    profiles: tuple[Loop, ...] = ()
    patterns: dict[str, Pattern] = msgspec.field(default_factory=dict)
    curves: dict[str, Curve] = msgspec.field(default_factory=dict)
    controls: tuple[Control, ...] = ()
    rules: tuple[Rule, ...] = ()
    catalogue: tuple[PipeSize, ...] = ()  # the user's own
    labels: tuple[Label, ...] = ()
    criteria: Criteria = msgspec.field(default_factory=Criteria)
    scenarios: tuple[Scenario, ...] = ()
    presets: dict[str, Preset] = msgspec.field(default_factory=dict)  # by the type of element
    studies: Studies = msgspec.field(default_factory=Studies)
    report: ReportOptions = msgspec.field(default_factory=ReportOptions)
    display: Display = msgspec.field(default_factory=Display, name="board")
    epanet: Epanet = msgspec.field(default_factory=Epanet)

    @property
    def specific_weight(self) -> float:
        return self.fluid.density * self.options.gravity

    @property
    def shown_units(self) -> ShownUnits:
        """What every number is shown and typed in."""
        choices = unit_choices.understood(tuple(self.display_units.items())) if self.display_units else ()
        return ShownUnits(self.units, choices, self.specific_weight, self.options.emitter_exponent)

    @property
    def si_units(self) -> ShownUnits:
        """For numbers whose meaning must not follow what the project shows, such as the command's."""
        return ShownUnits("SI", (), self.specific_weight, self.options.emitter_exponent)
