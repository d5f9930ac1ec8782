"""Reads [OPTIONS] and [TIMES]."""

from typing import Any

from msgspec.structs import replace

from pipedesk.files.epanet import dialect
from pipedesk.files.epanet.dialect import Dialect, scaled
from pipedesk.files.epanet.sections import BadRow, Row, Sections, as_number
from pipedesk.model import unit_choices
from pipedesk.model.settings.project import Epanet, Fluid, Options, Settings, Times
from pipedesk.model.settings.project_fields import PROJECT_FIELDS
from pipedesk.model.units import UnitSystem

# The beginnings of options that steer EPANET's own iteration, files and water quality.
_KEPT_OPTIONS = (
    "HYDR", "QUAL", "DIFF", "TRIA", "ACCU", "HEADERR", "FLOWCH", "UNBA", "TOLE", "MAP", "VERI", "CHECK",
    "MAXCH", "DAMP", "SEGM", "HTOL", "QTOL", "RQTOL",
)  # fmt: skip
_NUMBERS = {
    "SPEC": ("specific_gravity", 2),
    "VISC": ("viscosity", 1),
    "EMIT": ("emitter_exponent", 2),
    "MINI": ("least_pressure", 2),
    "REQ": ("required_pressure", 2),
    "DEMA": ("demand_multiplier", 2),
    "PRES": ("pressure_exponent", 2),
}
_TIMES = {
    ("DURA", ""): "duration",
    ("HYDR", ""): "hydraulic_step",
    ("RULE", ""): "rule_step",
    ("PATT", "TIME"): "pattern_step",
    ("PATT", "STAR"): "pattern_start",
    ("REPO", "TIME"): "report_step",
    ("REPO", "STAR"): "report_start",
    ("STAR", ""): "start_clock",
}
_EXPONENTS = {each.path.removeprefix("options."): each for each in PROJECT_FIELDS if "exponent" in each.path}
LEAST_PRESSURE_SPAN = 0.1  # in the file's unit


class InpOptions:
    """Where the file is silent, the values are those that EPANET takes."""

    def __init__(self, sections: Sections) -> None:
        self._values: dict[str, Any] = {}
        self._times: dict[str, float] = {}
        self._cautions, self._multiplier_line = sections.cautions, 0
        self.kept: dict[str, list[str]] = {"OPTIONS": [], "TIMES": []}
        sections.read("OPTIONS", "[OPTIONS] {}", self._read_option)
        sections.read("DEMANDS", "[DEMANDS] {}", self._read_old_multiplier)
        sections.read("TIMES", "[TIMES] {}", self._read_time)
        self.default_pattern: str = self._values.get("pattern", "1")
        self.settings = self._settings()
        self.dialect = Dialect(self.settings)
        least = self._values.get("least_pressure", 0.0)
        required = self._values.get("required_pressure", least + LEAST_PRESSURE_SPAN)
        options = replace(
            self.settings.options,
            least_pressure_head=scaled(least, self.dialect.pressure),
            required_pressure_head=scaled(required, self.dialect.pressure),
        )
        self.settings = replace(self.settings, options=options)

    def _settings(self) -> Settings:
        given = self._values.get
        flow_units, viscosity = given("units", "GPM"), given("viscosity", 1.0)
        is_us = flow_units in dialect.US_FLOWS
        absolute = dialect.WATER_VISCOSITY / 1.1e-5 if is_us else 1.0
        fluid = Fluid(
            density=given("specific_gravity", 1.0) * dialect.WATER_WEIGHT / dialect.GRAVITY,
            kinematic_viscosity=viscosity * (dialect.WATER_VISCOSITY if viscosity > 1e-3 else absolute),
        )
        options = Options(
            headloss=given("headloss", "hazen-williams"),
            friction="swamee-jain",
            gravity=dialect.GRAVITY,
            manning=dialect.MANNING,
            demand_multiplier=given("demand_multiplier", 1.0),
            pressure_driven=given("pressure_driven", False),
            pressure_exponent=given("pressure_exponent", 0.5),
            emitter_exponent=given("emitter_exponent", 0.5),
            emitter_backflow=given("backflow", True),
        )
        # Zero means “not given”.
        times: dict[str, Any] = {key: value for key, value in self._times.items() if value}
        if self._times.get("report_step") == 0:
            times["report_step"] = times.get("pattern_step", 3600.0)
        times["start_clock"] = times.get("start_clock", 0.0) % 86_400
        base: UnitSystem = "US" if is_us else "SI"
        shown = {"flow": dialect.FLOW_NAMES[flow_units]}
        if pressure_units := given("pressure_units", ""):
            shown["pressure"] = dialect.PRESSURE_NAMES[pressure_units]
        return Settings(
            units=base,
            display_units=unit_choices.as_saved(unit_choices.beyond(base, shown)),
            fluid=fluid,
            options=options,
            times=Times(**times),
            epanet=Epanet(flow_units=flow_units, pressure_units=pressure_units),
        )

    def _read_option(self, row: Row) -> None:
        key, second, values = row.key(0), row.key(1), self._values
        has_two_word_name = key.startswith(("BACK", "DEMA"))
        if not second or key.startswith("PREC") or (has_two_word_name and not row.key(2)):
            return  # EPANET ignores an option that is given no value
        if key.startswith(_KEPT_OPTIONS):
            self.kept["OPTIONS"].append(row.text())
        elif key.startswith("UNIT"):
            values["units"] = row.choice(1, "unit", {name: name for name in dialect.FLOWS} | {"SI": "LPS"})
        elif key.startswith("HEADL"):
            values["headloss"] = row.choice(1, "formula", dialect.FORMULAS)
        elif key.startswith("PATT"):
            values["pattern"] = row.words[1]
        elif key.startswith("BACK"):
            values["backflow"] = row.choice(2, "answer", {"YES": True, "NO": False})
        elif key.startswith("DEMA") and second.startswith("MODEL"):
            values["pressure_driven"] = row.choice(2, "model", {"DDA": False, "PDA": True})
        elif key.startswith("PRES") and not second.startswith("EXP"):
            values["pressure_units"] = row.choice(1, "unit", {name: name for name in dialect.PRESSURE_UNITS})
        else:
            self._read_number(row)

    def _read_number(self, row: Row) -> None:
        for start, (name, column) in _NUMBERS.items():
            if row.key(0).startswith(start):
                if row.optional(column) is not None:
                    value = row.number(column, "value")
                    if name in ("specific_gravity", "viscosity", "emitter_exponent") and not 0 < value < 1e5:
                        raise BadRow("the value must be greater than zero and within reason")
                    self._values[name] = self._within_range(name, value)
                    if name == "demand_multiplier":
                        self._multiplier_line = row.line
                return
        raise BadRow("EPANET has no such option")

    def _within_range(self, name: str, value: float) -> float:
        field = _EXPONENTS.get(name)
        if field is None or field.low <= value <= field.high:
            return value
        nearest = min(max(value, field.low), field.high)
        label = name.replace("_", " ")
        self._cautions.add(f"the {label} of {value:g} is out of range, so {nearest:g} stands in")
        return nearest

    def _read_old_multiplier(self, row: Row) -> None:
        """Up to version 2.2 it may be given among the demands too. The later line counts."""
        if is_old_multiplier(row) and row.line > self._multiplier_line:
            self._values["demand_multiplier"] = row.number(1, "value")

    def _read_time(self, row: Row) -> None:
        if row.key(0).startswith(("QUAL", "STAT", "MINI")):
            self.kept["TIMES"].append(row.text())
            return
        for (first, second), name in _TIMES.items():
            if row.key(0).startswith(first) and row.key(1).startswith(second):
                self._times[name] = _last_time(row)
                return
        raise BadRow("EPANET has no such time")


def is_old_multiplier(row: Row) -> bool:
    return row.key(0) == "MULTIPLY"


def _last_time(row: Row) -> float:
    """The time is at the end of its row, so its name may have any number of words."""
    last = len(row.words) - 1
    if (as_number(row.words[last]) or 0) < 0:
        return 0.0  # EPANET then takes its default
    starts_a_time = (column for column in range(last, 0, -1) if row.words[column][:1] in "0123456789.:+-")
    return row.seconds(next(starts_a_time, last or 1))
