"""Reads a pump's points as they are pasted from a data sheet, and fits a curve to them."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from pipedesk.model import units
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.defaults import unused_id
from pipedesk.model.edits.assumed_values import with_given
from pipedesk.model.edits.change import Change
from pipedesk.model.edits.pattern_and_curve_edits import with_series
from pipedesk.model.elements import PUMP_DUTIES, Point, Pump
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.number_parsing import parse_value, unit_named
from pipedesk.model.settings.patterns_and_curves import Curve
from pipedesk.model.settings.project import Settings
from pipedesk.model.unit_choices import CHOOSABLE

Shape = Literal["power", "quadratic"]
SHAPES: dict[Shape, str] = {"power": "H = a − b·Qᶜ", "quadratic": "H = A·Q² + B·Q + C"}
HEAD_UNITS = CHOOSABLE["pump_head"].units

_HEADS_IN_HEADINGS = [unit for unit in HEAD_UNITS if unit != "mm"]  # that would be an impeller’s size
_EXPONENTS = 0.5, 8.0
_COLUMNS = units.FLOW, units.PUMP_HEAD, units.SHARE
_STARTS_A_NUMBER = re.compile(r"[-+−]?[.,]?\d")


class Fit(NamedTuple):
    """H = Σ coefficient · Q^power, in SI."""

    shape: Shape
    coefficients: tuple[float, ...]
    powers: tuple[float, ...]
    flows: Floats  # of the points
    heads: Floats
    efficiencies: tuple[Point, ...]

    def head_at(self, flows: Floats) -> Floats:
        return np.asarray(np.power.outer(flows, self.powers) @ self.coefficients, np.float64)

    @property
    def largest_error(self) -> float:
        return float(np.abs(self.head_at(self.flows) - self.heads).max())


def units_named(text: str) -> tuple[str | None, str | None]:
    """The units of flow and of head that the headings name, if they do."""
    words = re.findall(r"[^\s,;()\[\]]+", text)
    return _unit_among(words, list(units.FLOW.sizes)), _unit_among(words, _HEADS_IN_HEADINGS)


def in_sheet_units(system: units.ShownUnits, flow_unit: str, head_unit: str) -> units.ShownUnits:
    """The project's fluid, which turns a pressure into a head, with the data sheet's units."""
    return system._replace(choices=(("flow", flow_unit), ("pump_head", head_unit)))


def read_points(
    text: str, flow_unit: str, head_unit: str, system: units.ShownUnits = units.SI
) -> list[list[float]]:
    """Rows of flow, head and perhaps efficiency, in SI. They may be pasted in columns or in rows."""
    lines = [cells for line in text.splitlines() if (cells := _numbers_in(line))]
    if 2 <= len(lines) <= 3 and len(lines[0]) > 3:
        if len({len(line) for line in lines}) > 1:
            raise BadValue("The rows have different numbers of values.")
        lines = [list(column) for column in zip(*lines, strict=True)]
    system, quantities = in_sheet_units(system, flow_unit, head_unit), _COLUMNS
    rows = []
    for number, cells in enumerate(lines, 1):
        if not 2 <= len(cells) <= 3:
            raise BadValue(f"Point {number} needs a flow and a head, and may have an efficiency.")
        try:
            rows.append(
                [parse_value(cell, each, system) for cell, each in zip(cells, quantities, strict=False)]
            )
        except BadValue as bad:
            raise BadValue(f"Point {number}: {bad}") from None
        if min(rows[-1]) < 0 or max(rows[-1][2:], default=0) > 1 or max(rows[-1]) > 1e6:
            raise BadValue(f"Point {number} has a value that is negative or too large.")
    return sorted(rows)


def fit_curve(rows: Sequence[Sequence[float]], shape: Shape) -> Fit:
    """By least squares on the head. Raises BadValue if the points are not those of a pump."""
    from scipy.optimize import minimize_scalar

    if len({row[0] for row in rows}) < 3:
        raise BadValue("It takes points at three different flows, or more.")
    flows, heads = np.array([row[:2] for row in rows], np.float64).T
    efficiencies = {row[0]: row[2] for row in rows if len(row) > 2}
    if 0 < max(efficiencies.values(), default=1.0) <= 0.01:  # typed as fractions
        efficiencies = {flow: 100 * share for flow, share in efficiencies.items()}

    def fitted(*powers: float) -> Fit:
        scaled = np.linalg.lstsq(np.power.outer(flows / flows.max(), powers), heads, rcond=None)[0]
        coefficients = tuple((scaled / flows.max() ** np.array(powers)).tolist())
        return Fit(shape, coefficients, powers, flows, heads, tuple(efficiencies.items()))

    def misfit(exponent: float) -> float:
        return float(np.square(fitted(0, exponent).head_at(flows) - heads).sum())

    if shape == "quadratic":
        fit = fitted(2, 1, 0)
    else:
        best = minimize_scalar(misfit, bounds=_EXPONENTS, method="bounded", options={"xatol": 1e-9})
        fit = fitted(0, float(best.x))
    shut_off, before_last, last = fit.head_at(flows.max() * np.array([0, 0.99, 1]))
    if not shut_off > 0 or not last < min(shut_off, before_last) - 1e-9:
        raise BadValue("The head must fall as the flow rises. Is the flow in the first column?")
    return fit


def with_fit(network: Network, pump: Pump, fit: Fit) -> Change:
    """New curves are added under new ids, since other pumps may use the old ones."""
    settings, values = network.settings, dict[str, object](dict.fromkeys(PUMP_DUTIES))

    def added(curve: Curve, name: str) -> str:
        nonlocal settings
        key = unused_id(f"{name}-", settings.curves) if name in settings.curves else name
        settings = with_series(settings, curve, key)[0]
        return key

    typed = tuple(zip(fit.flows.tolist(), fit.heads.tolist(), strict=True))
    if fit.shape == "quadratic":
        values["quadratic"] = fit.coefficients
        # The pump holds a quadratic itself, so its points need a curve of their own.
        comment = f"The data sheet of pump {pump.id}, in m³/s and m."
        added(Curve(kind="other", points=typed, fitted_to=typed, comment=comment), f"{pump.id}-data")
    else:
        # Three points from zero flow stand for exactly this form, here and in EPANET.
        flows = np.array([0, 0.5, 1]) * fit.flows.max()
        points = tuple(zip(flows.tolist(), fit.head_at(flows).tolist(), strict=True))
        values["curve"] = added(Curve(kind="pump", points=points, fitted_to=typed), f"{pump.id}-head")
    if fit.efficiencies:
        curve = Curve(kind="efficiency", points=fit.efficiencies)
        values["efficiency_curve"] = added(curve, f"{pump.id}-efficiency")
    return Change.putting("Fit Pump Curve", with_given(pump, **values), settings=settings)


def data_sheet(pump: Pump, settings: Settings) -> list[list[float]]:
    """The rows that the pump was fitted to, as `read_points` gives them; none if it was not."""
    points: Sequence[Point] = ()
    if pump.curve:
        points = settings.curves[pump.curve].fitted_to
    elif pump.quadratic:
        sheets = (curve.fitted_to for curve in settings.curves.values() if curve.fitted_to)
        points = next((each for each in sheets if _gives(each, pump.quadratic)), ())
    efficiencies = dict(settings.curves[pump.efficiency_curve].points) if pump.efficiency_curve else {}
    if not efficiencies.keys() <= {flow for flow, _ in points}:  # they are from somewhere else
        efficiencies = {}
    return [
        [flow, head, efficiencies[flow]] if flow in efficiencies else [flow, head] for flow, head in points
    ]


def _gives(points: Sequence[Point], quadratic: Sequence[float]) -> bool:
    """A data sheet is matched by its fitted curve, so it follows a pump that is renamed or copied."""
    try:
        fit = fit_curve(points, "quadratic")
    except BadValue:
        return False
    return np.allclose(fit.head_at(fit.flows), np.polyval(quadratic, fit.flows), rtol=1e-9)


def points_text(
    rows: Sequence[Sequence[float]], flow_unit: str, head_unit: str, system: units.ShownUnits = units.SI
) -> str:
    """What `read_points` reads as these rows."""
    sizes = [each.size(in_sheet_units(system, flow_unit, head_unit)) for each in _COLUMNS]
    cells = ([f"{value / size:.10g}" for value, size in zip(row, sizes, strict=False)] for row in rows)
    return "\n".join(map("\t".join, cells))


def _unit_among(words: Sequence[str], choices: Sequence[str]) -> str | None:
    named = (unit_named(word, choices) for word in words if word[0].isalpha())
    return next(filter(None, named), None)


def _numbers_in(line: str) -> list[str]:
    """With any unit that follows each. Words before the first are a heading."""
    if re.search(r"[\t;]", line):
        cells = [cell.strip() for cell in re.split(r"[\t;]", line)]
    elif re.search(r"\S\s+[-+−]?[.,]?\d", line):
        cells = re.split(r",?\s+(?=[-+−]?[.,]?\d)", line.strip())
    else:  # with nothing else between the values, a comma is not a decimal one
        cells = [cell.strip() for cell in line.split(",")]
    while cells and not _STARTS_A_NUMBER.match(cells[0]):
        del cells[0]
    while cells and cells[-1] in ("", "-", "–"):
        del cells[-1]
    return cells
