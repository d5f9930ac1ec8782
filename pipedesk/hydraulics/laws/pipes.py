"""Pipes and ducts."""

import copy
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pipedesk.hydraulics.laws import loss_laws
from pipedesk.hydraulics.laws.group import TYPICAL_VELOCITY, Group, compact
from pipedesk.hydraulics.laws.kept_powers import KeptPowers
from pipedesk.model.arrays.columns import Columns
from pipedesk.model.arrays.lengths import pipe_lengths
from pipedesk.model.arrays.numbering import Floats, Ints, Mask
from pipedesk.model.elements import Pipe
from pipedesk.model.fields import roughness_field
from pipedesk.model.friction_factor import (
    ROUGHEST,
    ROUND_LAMINAR,
    duct_laminar_constant,
    fittings_loss,
    own_fittings_factor,
)
from pipedesk.model.network import Network

_ROUGHNESS_TERMS, _BORE_TERMS = KeptPowers(), KeptPowers()
# With no bore to go by, a pipe's typical flow is the one that loses this head (m), up to this flow (m³/s).
_TYPICAL_LOSS, _GREATEST_TYPICAL_FLOW = 1.0, 0.1


class PipeArrays:
    """What the laws need of some pipes. A duct's `diameter` is its hydraulic diameter."""

    def __init__(self, pipes: Sequence[Pipe], network: Network) -> None:
        self._read(Columns.of({str(place): pipe for place, pipe in enumerate(pipes)}), slice(None), network)
        self.length = np.array([network.length(pipe) for pipe in pipes], np.float64)

    @classmethod
    def numbered(cls, numbers: Ints, network: Network) -> "PipeArrays":
        """The same, of the links with these numbers; much faster for many."""
        arrays = cls.__new__(cls)
        arrays._read(network.link_columns, compact(numbers), network)
        arrays.length = pipe_lengths(network)[compact(numbers)]
        return arrays

    def _read(self, links: Columns[Any], which: Ints | slice, network: Network) -> None:
        self.settings, self.check_valve = network.settings, links.has("check_valve")[which]
        self.resistance, self.given_exponent, self.fixed_factor = (
            links.values(name)[which] for name in ("resistance", "exponent", "friction_factor")
        )
        self.by_formula: Mask = np.isnan(self.resistance) & np.isnan(self.fixed_factor)
        roughness = links.values(roughness_field(self.settings).path)[which]
        self.roughness = np.where(self.by_formula, roughness, np.nan)
        diameter, minor_loss = links.values("diameter").copy(), links.values("minor_loss").copy()
        area, laminar = np.pi / 4 * diameter**2, np.full(len(diameter), ROUND_LAMINAR)
        for i, pipe in links.where(links.has("fittings")).items():
            minor_loss[i] = fittings_loss(pipe)
        for i, duct in links.where(links.has("width") & links.are(Pipe)).items():
            diameter[i], area[i] = duct.hydraulic_diameter, duct.area
            laminar[i] = duct_laminar_constant(*duct.sides)
        self.diameter, self.area, self.laminar_constant = diameter[which], area[which], laminar[which]
        self.minor_loss = minor_loss[which]
        self.equivalent_diameters = links.values("equivalent_diameters")[which]

    def at(self, places: Ints) -> "PipeArrays":
        """Those of some of the pipes, which may repeat."""
        some = copy.copy(self)
        for name, values in vars(self).items():
            if isinstance(values, np.ndarray):
                setattr(some, name, values[places])
        return some

    @property
    def exponent(self) -> Floats:
        """The textbooks' n in h = K·Qⁿ."""
        options = self.settings.options
        usual = options.hazen_williams.flow_exponent if options.headloss == "hazen-williams" else 2.0
        return np.where(self.by_formula, usual, self.given_exponent)

    @property
    def typical_flow(self) -> Floats:
        by_bore, given = TYPICAL_VELOCITY * self.area, ~np.isnan(self.resistance)
        by_loss = (_TYPICAL_LOSS / self.resistance[given]) ** (1 / self.given_exponent[given])
        by_bore[given] = np.minimum(by_loss, _GREATEST_TYPICAL_FLOW)
        return by_bore

    @property
    def own_fittings_factor(self) -> Floats:
        """A fixed f holds at any Re, and so is its own f_T."""
        options = self.settings.options
        sand = self.roughness if options.headloss == "darcy-weisbach" else np.zeros_like(self.roughness)
        factor = own_fittings_factor(options.friction, self.diameter, sand)
        return np.where(np.isnan(self.fixed_factor), factor, self.fixed_factor)

    @property
    def loss_coefficient(self) -> Floats:
        """The whole K of each pipe's minor losses."""
        if not self.equivalent_diameters.any():
            return self.minor_loss
        return self.minor_loss + self.equivalent_diameters * self.own_fittings_factor

    @property
    def reynolds_per_flow(self) -> Floats:
        return self.diameter / (self.area * self.settings.fluid.kinematic_viscosity)

    @property
    def odd_roughness(self) -> Mask:
        """Far from that of any real pipe."""
        formula = self.settings.options.headloss
        if formula == "darcy-weisbach":
            return self.roughness > 0.1 * self.diameter
        least, most = (10, 200) if formula == "hazen-williams" else (0.004, 0.1)
        return (self.roughness < least) | (self.roughness > most)

    def law(self) -> loss_laws.Law:
        if self.by_formula.all():
            return self.formula_law()
        parts: list[tuple[Ints, loss_laws.Law]] = []
        if (places := np.flatnonzero(self.by_formula)).size:
            parts.append((places, self.at(places).formula_law()))
        for exponent in np.unique(self.given_exponent[~self.by_formula]).tolist():
            places = np.flatnonzero(~self.by_formula & (self.given_exponent == exponent))
            parts.append((places, self.at(places)._given_law(exponent)))
        return loss_laws.Several(parts)

    def _given_law(self, exponent: float) -> loss_laws.PowerLaw:
        """For pipes that each have a resistance or a fixed f."""
        velocity_head, has_factor = (
            1 / (2 * self.settings.options.gravity * self.area**2),
            np.isnan(self.resistance),
        )
        by_factor = self.fixed_factor * self.length / self.diameter * velocity_head
        resistance = np.where(has_factor, by_factor, self.resistance)
        minor = np.where(has_factor, self.loss_coefficient * velocity_head, 0.0)
        return loss_laws.PowerLaw(resistance, exponent, minor, self.typical_flow / TYPICAL_VELOCITY)

    def formula_law(self) -> loss_laws.PowerLaw | loss_laws.DarcyWeisbach:
        """That of the project's formula, for pipes that are all `by_formula`."""
        options, diameter, area = self.settings.options, self.diameter, self.area
        velocity_head = 1 / (2 * options.gravity * area**2)  # per Q²
        minor = self.loss_coefficient * velocity_head
        if options.headloss == "hazen-williams":
            hw = options.hazen_williams
            as_round = np.pi / 4 * diameter**2 / area  # a duct loses what a pipe does at the same velocity
            roughness_term = _ROUGHNESS_TERMS.of(as_round / self.roughness, hw.flow_exponent)
            resistance = hw.coefficient * self.length * roughness_term
            bore_term = _BORE_TERMS.of(diameter, hw.diameter_exponent)
            return loss_laws.PowerLaw(resistance / bore_term, hw.flow_exponent, minor, area)
        if options.headloss == "chezy-manning":
            radius_term = (diameter / 4) ** options.manning.radius_exponent
            resistance = self.length * (self.roughness / (options.manning.coefficient * area)) ** 2
            return loss_laws.PowerLaw(resistance / radius_term, 2.0, minor, area)
        resistance = self.length / diameter * velocity_head
        relative = np.minimum(self.roughness / diameter, ROUGHEST)
        return loss_laws.DarcyWeisbach(
            options.friction, resistance, minor, relative, self.reynolds_per_flow, self.laminar_constant
        )


def pipe_group(pipes: Sequence[Pipe], network: Network, setting: Floats) -> Group:
    """Of any pipes, whether or not the network has them."""
    return _group(PipeArrays(pipes, network))


def numbered_pipe_group(numbers: Ints, network: Network, setting: Floats) -> Group:
    return _group(PipeArrays.numbered(numbers, network))


def _group(arrays: PipeArrays) -> Group:
    law, area = arrays.law(), arrays.area
    lowest = np.where(arrays.check_valve, 0.0, -np.inf)  # `Pipe.is_one_way`, for all of them at once
    group = Group(law, arrays.typical_flow, lowest, area=area, length=arrays.length, exponent=arrays.exponent)
    return replace(group, odd_roughness=arrays.odd_roughness)
