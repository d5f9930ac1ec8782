"""Each number that a project's settings hold, described as an element's are."""

from pipedesk.model import units
from pipedesk.model.fields import HEAD_LIMIT, Field, under
from pipedesk.model.settings.project import Formula, Options

LONGEST_RUN = 3660 * 86_400.0  # s: ten years


def _constant(path: str, label: str, low: float, high: float, formula: Formula, help: str) -> Field:
    return Field(f"options.{path}", label, units.NUMBER, low, high, help, applies=under(formula))


_HAZEN = "h = coefficient · L · (Q/C)^a / D^b, in metres and m³/s."
_MANNING = "h = L · (n·V / coefficient)² / R^a, in metres and m/s."
FORMULA_FIELDS = (
    _constant("hazen_williams.coefficient", "Coefficient", 1e-3, 1e3, "hazen-williams", _HAZEN),
    _constant("hazen_williams.flow_exponent", "Flow exponent", 1, 3, "hazen-williams", _HAZEN),
    _constant("hazen_williams.diameter_exponent", "Diameter exponent", 1, 7, "hazen-williams", _HAZEN),
    _constant("manning.coefficient", "Coefficient", 1e-3, 1e3, "chezy-manning", _MANNING),
    _constant("manning.radius_exponent", "Radius exponent", 1, 2, "chezy-manning", _MANNING),
)
FLUID_FIELDS = (
    Field("fluid.density", "Density", units.DENSITY, 1e-3, 1e5),
    Field("fluid.kinematic_viscosity", "Viscosity", units.VISCOSITY, 1e-12, 1e3, "Kinematic viscosity."),
    Field(
        "fluid.vapour_pressure", "Vapour pressure", units.ABSOLUTE_PRESSURE, 0, 1e9, "Absolute.", rare=True
    ),
    Field(
        "fluid.specific_heat",
        "Specific heat",
        units.SPECIFIC_HEAT,
        1,
        1e6,
        "For the design flow of a component that is given a heat duty.",
        when_blank="not given",
    ),
    Field("options.gravity", "Gravity", units.ACCELERATION, 1e-3, 1e3, rare=True),
)
TEMPERATURE = Field("fluid.temperature", "Temperature in kelvin", units.NUMBER, 1, 1e4)


def _pressure_driven(options: Options) -> bool:
    return options.pressure_driven


def _pressure(path: str, label: str, help: str) -> Field:
    return Field(
        f"options.{path}", label, units.GAUGE_HEAD, -HEAD_LIMIT, HEAD_LIMIT, help, applies=_pressure_driven
    )


MULTIPLIER = Field("options.demand_multiplier", "Multiplier", units.NUMBER, 0, 1e9, "On every demand.")
PRESSURE_DRIVEN_FIELDS = (
    _pressure("least_pressure_head", "Nothing below", "Below this pressure a junction gets nothing."),
    _pressure(
        "required_pressure_head", "All from", "From this pressure up a junction gets all of its demand."
    ),
    Field(
        "options.pressure_exponent",
        "Exponent",
        units.NUMBER,
        0.05,
        10,
        "Between the two, the demand goes as the pressure to this power.",
        applies=_pressure_driven,
    ),
)
EMITTER_EXPONENT = Field(
    "options.emitter_exponent",
    "Emitter exponent",
    units.NUMBER,
    0.05,
    10,
    "n: 0.5 for an orifice.",
    rare=True,
)


def _time(path: str, label: str, least: float, help: str, when_blank: str = "") -> Field:
    return Field(f"times.{path}", label, units.TIME, least, LONGEST_RUN, help, when_blank)


DURATION = _time("duration", "Duration", 0, "How long the run lasts. Zero solves a single instant.")
TIME_FIELDS = (
    DURATION,
    _time("start_clock", "Starts at", 0, "The time of day at the start."),
    _time("hydraulic_step", "Hydraulic step", 1, "The longest time between two solves."),
    _time("pattern_step", "Pattern step", 1, "How long each multiplier of a pattern lasts."),
    _time("pattern_start", "Pattern start", 0, "How far into the patterns the run begins."),
    _time("report_step", "Report step", 1, "The time between results."),
    _time("report_start", "Report start", 0, "No results are kept before this."),
    _time("rule_step", "Rule step", 1, "How often rules are tried.", "a tenth of a step"),
)
ENERGY_FIELDS = (
    Field(
        "energy.efficiency", "Pump efficiency", units.SHARE, 0.01, 1, "For pumps that have none of their own."
    ),
    Field("energy.price", "Energy price", units.ENERGY_PRICE, 0, 1e3),
    Field(
        "energy.demand_charge", "Demand charge", units.POWER_PRICE, 0, 1e6, "On the peak power of the run."
    ),
)
PROJECT_FIELDS = (
    *FORMULA_FIELDS,
    *FLUID_FIELDS,
    TEMPERATURE,
    MULTIPLIER,
    *PRESSURE_DRIVEN_FIELDS,
    EMITTER_EXPONENT,
    *TIME_FIELDS,
    *ENERGY_FIELDS,
)
