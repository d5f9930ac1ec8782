"""[OPTIONS] and [TIMES], and the constants that make a network give EPANET's numbers."""

from dataclasses import dataclass
from typing import TypeVar

from scipy import constants as c

from pipedesk.files.inp.sections import BadRow, Row, Sections, is_number
from pipedesk.model import units
from pipedesk.model.settings import Fluid, Formula, Manning, Options, Settings

T = TypeVar("T")

_GRAVITY = 32.2 * c.foot
_WATER_VISCOSITY = 1.1e-5 * c.foot**2
_WATER_WEIGHT = 62.4 * c.lbf / c.foot**3
_MANNING = Manning(coefficient=1.49 * c.foot ** (1 - 1.333 / 2), radius_exponent=1.333)

_FLOW = units.FLOW.sizes
_US_FLOWS = {"CFS": _FLOW["cfs"], "GPM": _FLOW["gpm"], "MGD": _FLOW["MGD"], "IMGD": _FLOW["IMGD"]}
_US_FLOWS["AFD"] = _FLOW["cfs"] / 1.9837  # EPANET's acre-foot is 0.01 % small
_SI_FLOWS = {"LPS": _FLOW["L/s"], "SI": _FLOW["L/s"], "LPM": _FLOW["L/min"], "MLD": _FLOW["ML/d"]}
_SI_FLOWS |= {"CMH": _FLOW["m³/h"], "CMD": _FLOW["m³/d"], "CMS": 1.0}
_FORMULAS: dict[str, Formula] = {"H-W": "hazen-williams", "D-W": "darcy-weisbach", "C-M": "chezy-manning"}
_TIME_UNITS = {"SEC": 1.0, "MIN": c.minute, "HOU": c.hour, "DAY": c.day}
# The beginnings of options that steer EPANET's iteration, its reports, or features that are refused.
_HARMLESS = tuple(
    "PRES HYDR QUAL DIFF TRIA ACCU HEADERR FLOWCH UNBA EMIT BACK TOLE MAP VERI CHECK MAXCH DAMP MINI REQ "  # noqa: SIM905
    "SEGM HTOL QTOL RQTOL".split()
)


@dataclass
class InpOptions:
    """As EPANET takes them when the file is silent."""

    flow_unit: str = "GPM"
    formula: Formula = "hazen-williams"
    specific_gravity: float = 1.0
    viscosity: float = 1.0
    default_pattern: str = "1"
    demand_multiplier: float = 1.0
    pressure_driven: bool = False
    duration: float = 0.0
    pattern_step: float = c.hour
    pattern_start: float = 0.0

    @property
    def is_us(self) -> bool:
        return self.flow_unit in _US_FLOWS

    @property
    def flow(self) -> float:
        return (_US_FLOWS if self.is_us else _SI_FLOWS)[self.flow_unit]

    @property
    def length(self) -> float:
        return c.foot if self.is_us else 1.0

    @property
    def diameter(self) -> float:
        return c.inch if self.is_us else c.milli

    @property
    def roughness(self) -> float:
        return self.length * c.milli if self.formula == "darcy-weisbach" else 1.0

    def settings(self, title: str) -> Settings:
        relative = self.viscosity > 1e-3
        fluid = Fluid(
            density=self.specific_gravity * _WATER_WEIGHT / _GRAVITY,
            kinematic_viscosity=self.viscosity * (_WATER_VISCOSITY if relative else self.length**2),
        )
        options = Options(headloss=self.formula, friction="swamee-jain", gravity=_GRAVITY, manning=_MANNING)
        return Settings(title=title, units="US" if self.is_us else "SI", fluid=fluid, options=options)


def read_options(sections: Sections) -> InpOptions:
    options = InpOptions()
    for section, read in ("OPTIONS", _read_option), ("TIMES", _read_time):
        for row in sections[section]:
            with sections.reading(row, f"[{section}] {row.words[0]}"):
                read(row, options)
    return options


def _read_option(row: Row, options: InpOptions) -> None:
    # EPANET knows a keyword by its first letters, and ignores an option that is given no value.
    key, value = row.words[0].upper(), (row.optional(1) or "").upper()
    if not value or key.startswith(_HARMLESS):
        return
    if key.startswith("UNIT"):
        options.flow_unit = _choose(value, {name: name for name in _US_FLOWS | _SI_FLOWS})
    elif key.startswith("HEADL"):
        options.formula = _choose(value, _FORMULAS)
    elif key.startswith("SPEC"):
        options.specific_gravity = _positive(row, 2)
    elif key.startswith("VISC"):
        options.viscosity = _positive(row, 1)
    elif key.startswith("PATT"):
        options.default_pattern = row.words[1]
    elif key.startswith("DEMA") and value.startswith("MODEL"):
        options.pressure_driven = _choose(row.word(2, "model").upper(), {"DDA": False, "PDA": True})
    elif key.startswith("DEMA"):
        options.demand_multiplier = row.number(2, "multiplier")
    else:
        raise BadRow("EPANET has no such option")


def _choose(word: str, choices: dict[str, T]) -> T:
    if word not in choices:
        raise BadRow(f"“{word}” is not one of {', '.join(choices)}")
    return choices[word]


def _positive(row: Row, column: int) -> float:
    if (value := row.number(column, "value")) <= 0:
        raise BadRow("the value must be greater than zero")
    return value


def _read_time(row: Row, options: InpOptions) -> None:
    key, second = row.words[0].upper(), (row.optional(1) or "").upper()
    if key.startswith("DURA"):
        options.duration = _seconds(row, 1)
    elif key.startswith("PATT") and second.startswith("TIME"):
        options.pattern_step = _seconds(row, 2) or c.hour
    elif key.startswith("PATT") and second.startswith("STAR"):
        options.pattern_start = _seconds(row, 2)
    elif not key.startswith(("HYDR", "QUAL", "RULE", "REPO", "STAR", "STAT", "MINI")):
        raise BadRow("EPANET has no such time")


def _seconds(row: Row, column: int) -> float:
    """Decimal hours, h:m or h:m:s, or a number with a unit, AM or PM."""
    text, unit = row.word(column, "time"), (row.optional(column + 1) or "HOURS").upper()
    pieces = text.split(":")
    if len(pieces) > 3 or not all(is_number(piece) and 0 <= float(piece) < 1e12 for piece in pieces):
        raise BadRow(f"“{text}” is not a time")
    amount = sum(float(piece) / 60**place for place, piece in enumerate(pieces))
    if unit in ("AM", "PM"):
        return round((amount % 12 + (12 if unit == "PM" else 0)) * c.hour)
    return round(amount * _choose(unit[:3], _TIME_UNITS))
