"""One pipe's head loss, worked out line by line from the solver's own laws."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pipedesk.hydraulics.laws.loss_laws import DarcyWeisbach
from pipedesk.hydraulics.laws.pipes import PipeArrays
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.elements import Pipe
from pipedesk.model.friction_factor import LAMINAR_LIMIT, TURBULENT_LIMIT, crane_factor
from pipedesk.model.network import Network
from pipedesk.model.settings.project import FRICTION_NAMES, FrictionLaw
from pipedesk.model.table import Column, Table

_HEAD = replace(units.HEAD, decimals=None)
_LOSS = replace(units.HEAD_LOSS, decimals=None)
_SPEED = replace(units.VELOCITY, decimals=None)
_FORMULAS: dict[FrictionLaw, str] = {
    "colebrook-white": "1/√f = −2·log₁₀(k/3.7D + 2.51/(Re·√f))",
    "swamee-jain": "1/√f = −2·log₁₀(k/3.7D + 5.74/Re^0.9)",
    "haaland": "1/√f = −1.8·log₁₀((k/3.7D)^1.11 + 6.9/Re)",
    "barr": "1/√f = −2·log₁₀(k/3.7D + 5.1286/Re^0.89)",
    "blasius": "f = 0.3164/Re^0.25",
    "fully-rough": "1/√f = −2·log₁₀(k/3.7D)",
}


class _Line(NamedTuple):
    name: str
    working: str
    value: float
    quantity: units.Quantity = units.NUMBER


class PipeCalculation:
    def __init__(self, network: Network, pipe: Pipe, flow: float) -> None:
        self.pipe, self.flow, self._settings = pipe, abs(flow), network.settings
        self._arrays = arrays = PipeArrays([pipe], network)
        self.law = arrays.law()
        self.velocity = self.flow / pipe.area
        self.velocity_head = self.velocity**2 / (2 * self._settings.options.gravity)
        self.reynolds = self.flow * float(arrays.reynolds_per_flow[0])
        coefficient = float(arrays.loss_coefficient[0])
        self.minor_loss = coefficient * self.velocity_head if coefficient else 0.0
        self.friction_loss = float(self.law.evaluate(np.array([self.flow]))[0][0]) - self.minor_loss
        self._length = float(arrays.length[0])
        # For the other formulas, the Darcy factor that would give the same loss.
        per_factor = self._length / pipe.hydraulic_diameter * self.velocity_head
        self.factor = self.friction_loss / per_factor if per_factor else np.nan

    @property
    def regime(self) -> str:
        if not self.flow:
            return "still"
        if self.reynolds <= LAMINAR_LIMIT:
            return "laminar"
        return "transitional" if self.reynolds < TURBULENT_LIMIT else "turbulent"

    def moody_curve(self, reynolds: Floats) -> Floats | None:
        """This pipe's f at other Reynolds numbers, if its formula has one."""
        if not isinstance(self.law, DarcyWeisbach):
            return None
        return np.array([self.law.factor(np.array([each]))[0][0] for each in reynolds])

    def table(self) -> Table:
        by_resistance = self.pipe.loss_form == "resistance"
        lines = self._resistance_lines() if by_resistance else self._lines_from_its_size()
        system = self._settings.shown_units
        if _LOSS.unit(system) in units.PRESSURE.sizes:
            density = self._say(self._settings.fluid.density, units.DENSITY)
            lines.append(_Line("Pressure loss", f"ρ·g·h, with ρ = {density}", lines[-1].value, _LOSS))
        columns = [
            Column("Quantity", [line.name for line in lines]),
            Column("Value", [line.quantity.rounded(line.value, system) for line in lines], align_right=True),
            Column("Unit", [line.quantity.unit(system) for line in lines]),
            Column("Working", [line.working for line in lines]),
        ]
        return Table(f"Pipe {self.pipe.id}: {'h = r·Qⁿ' if by_resistance else self.regime}", columns)

    def _lines_from_its_size(self) -> list[_Line]:
        total = _Line("Head loss", "friction + minor", self.friction_loss + self.minor_loss, _HEAD)
        return [*self._flow_lines(), *self._friction_lines(), *self._minor_lines(), total]

    def _resistance_lines(self) -> list[_Line]:
        pipe, system = self.pipe, self._settings.shown_units
        resistance, quantity = pipe.resistance or 0.0, units.resistance(pipe.exponent)
        flow = units.RESISTANCE_FLOW.rounded(self.flow, system)
        working = f"r·Qⁿ = {quantity.exact(resistance, system)} × {flow}^{pipe.exponent:g}"
        return [
            _Line("Resistance r", "given", resistance, quantity),
            _Line("Exponent n", "given", pipe.exponent),
            _Line("Flow Q", "in the unit that r is for", self.flow, units.RESISTANCE_FLOW),
            *([_Line("Velocity V", "Q/A", self.velocity, _SPEED)] if pipe.has_bore else []),
            _Line("Head loss", working, self.friction_loss, _HEAD),
        ]

    def _say(self, value: float, quantity: units.Quantity = units.NUMBER) -> str:
        system = self._settings.shown_units
        number = units.significant(value / quantity.size(system), 4, trim=True)
        return f"{number} {quantity.unit(system)}".strip()

    def _flow_lines(self) -> list[_Line]:
        pipe, say, diameter = self.pipe, self._say, self._say(self.pipe.hydraulic_diameter, units.DIAMETER)
        lines = [_Line("Area A", f"πD²/4, with D = {diameter}", pipe.area, units.AREA)]
        if pipe.sides:
            sides = " × ".join(say(side, units.DIAMETER) for side in pipe.sides)
            lines = [
                _Line("Area A", sides, pipe.area, units.AREA),
                _Line("Hydraulic diameter D", "4A / perimeter", pipe.hydraulic_diameter, units.DIAMETER),
            ]
        viscosity = say(self._settings.fluid.kinematic_viscosity, units.VISCOSITY)
        gravity = say(self._settings.options.gravity, units.ACCELERATION)
        return [
            *lines,
            _Line("Velocity V", f"Q/A, with Q = {say(self.flow, units.FLOW)}", self.velocity, _SPEED),
            _Line("Velocity head", f"V²/2g, with g = {gravity}", self.velocity_head, _HEAD),
            _Line("Reynolds number", f"V·D/ν, with ν = {viscosity}: {self.regime}", self.reynolds),
        ]

    def _friction_lines(self) -> list[_Line]:
        options, say, roughness = self._settings.options, self._say, float(self._arrays.roughness[0])
        length, hw, manning = say(self._length, units.LENGTH), options.hazen_williams, options.manning
        darcy_loss = _Line("Friction loss", f"f·(L/D)·V²/2g, with L = {length}", self.friction_loss, _HEAD)
        if (fixed := self.pipe.friction_factor) is not None:
            return [_Line("Friction factor f", "given, the same at every flow", fixed), darcy_loss]
        if isinstance(self.law, DarcyWeisbach):
            how = {
                "turbulent": f"{FRICTION_NAMES[options.friction]}: {_FORMULAS[options.friction]}",
                "transitional": "a cubic between the laminar law at Re 2000 and the turbulent one at 4000",
            }.get(self.regime, f"{say(self._arrays.laminar_constant[0])}/Re")
            relative = f"k/D, with k = {say(roughness, units.ROUGHNESS)}"
            return [
                _Line("Relative roughness", relative, self.law.relative_roughness[0]),
                _Line("Friction factor f", how, self.factor),
                darcy_loss,
            ]
        if options.headloss == "hazen-williams":
            flow = "(V·πD²/4)" if self.pipe.sides else "Q"
            how = (
                f"{hw.coefficient:g}·L·({flow}/C)^{hw.flow_exponent:g} / D^{hw.diameter_exponent:g} in SI, "
                f"with C = {say(roughness)}"
            )
        else:
            how = (
                f"L·(n·V/{manning.coefficient:.5g})² / (D/4)^{manning.radius_exponent:.4g} in SI, "
                f"with n = {say(roughness)}"
            )
        return [
            _Line("Friction loss", f"{how} and L = {length}", self.friction_loss, _HEAD),
            _Line("Equivalent f", "the Darcy factor that gives the same loss", self.factor),
        ]

    def _minor_lines(self) -> list[_Line]:
        pipe, say = self.pipe, self._say
        lines, terms = [], [say(pipe.total_minor_loss)]
        if pipe.fittings_diameters:
            factor = crane_factor(pipe.hydraulic_diameter)
            lines.append(_Line("Fittings’ f_T", "Crane’s, for clean steel of this bore", factor))
            terms.append(f"{say(factor)} × {say(pipe.fittings_diameters)}")
        if pipe.equivalent_diameters:
            factor = float(self._arrays.own_fittings_factor[0])
            is_own = isinstance(self.law, DarcyWeisbach) and self.law.friction != "blasius" and pipe.roughness
            how = "f at infinite Re" if is_own else "f at infinite Re, for clean steel"
            lines.append(_Line("Extra L/D’s f_T", "the given f" if pipe.friction_factor else how, factor))
            terms.append(f"{say(factor)} × {say(pipe.equivalent_diameters)}")
        working = f"ΣK + Σf_T·Le/D = {' + '.join(terms)}" if lines else "ΣK"
        return [
            *lines,
            _Line("Loss coefficient K", working, float(self._arrays.loss_coefficient[0])),
            _Line("Minor loss", "K·V²/2g", self.minor_loss, _HEAD),
        ]
