"""Pipes and ducts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pipedesk.hydraulics.links import laws
from pipedesk.hydraulics.links.group import TYPICAL_VELOCITY, Group, column
from pipedesk.model.arrays import Floats, Mask
from pipedesk.model.elements import Pipe
from pipedesk.model.fields import roughness_field
from pipedesk.model.friction import ROUGHEST, ROUND_LAMINAR, duct_laminar_constant, fittings_factor
from pipedesk.model.network import Network


class PipeArrays:
    """What the laws need of some pipes. A duct's `diameter` is its hydraulic diameter."""

    def __init__(self, pipes: Sequence[Pipe], network: Network) -> None:
        self.settings = settings = network.settings
        self.diameter = column(pipes, "diameter")
        self.area = np.pi / 4 * self.diameter**2
        self.laminar_constant = np.full(len(pipes), ROUND_LAMINAR)
        self.roughness = column(pipes, roughness_field(settings).path)
        self.length = np.array([network.length(pipe) for pipe in pipes], np.float64)
        self.minor_loss = column(pipes, "minor_loss")
        self.equivalent_diameters = column(pipes, "equivalent_diameters")
        for i, pipe in enumerate(pipes):
            if pipe.fittings:
                self.minor_loss[i] = pipe.total_minor_loss
                self.equivalent_diameters[i] = pipe.total_equivalent_diameters
            if pipe.diameter is None and pipe.sides:
                self.diameter[i], self.area[i] = pipe.hydraulic_diameter, pipe.area
                self.laminar_constant[i] = duct_laminar_constant(*pipe.sides)

    @property
    def fittings_factor(self) -> Floats:
        options = self.settings.options
        sand = self.roughness if options.headloss == "darcy-weisbach" else np.zeros_like(self.roughness)
        return fittings_factor(options.friction, self.diameter, sand)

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

    def law(self) -> laws.PowerLaw | laws.DarcyWeisbach:
        options, diameter, area = self.settings.options, self.diameter, self.area
        velocity_head = 1 / (2 * options.gravity * area**2)  # per Q²
        minor = (self.minor_loss + self.equivalent_diameters * self.fittings_factor) * velocity_head
        if options.headloss == "hazen-williams":
            hw = options.hazen_williams
            as_round = np.pi / 4 * diameter**2 / area  # a duct loses what a pipe does at the same velocity
            resistance = hw.coefficient * self.length * (as_round / self.roughness) ** hw.flow_exponent
            return laws.PowerLaw(resistance / diameter**hw.diameter_exponent, hw.flow_exponent, minor, area)
        if options.headloss == "chezy-manning":
            radius_term = (diameter / 4) ** options.manning.radius_exponent
            resistance = self.length * (self.roughness / (options.manning.coefficient * area)) ** 2
            return laws.PowerLaw(resistance / radius_term, 2.0, minor, area)
        return laws.DarcyWeisbach(
            options.friction,
            self.length / diameter * velocity_head,
            minor,
            np.minimum(self.roughness / diameter, ROUGHEST),
            self.reynolds_per_flow,
            self.laminar_constant,
        )


def pipe_group(pipes: Sequence[Pipe], network: Network, setting: Floats) -> Group:
    arrays = PipeArrays(pipes, network)
    law, area = arrays.law(), arrays.area
    lowest = np.where(column(pipes, "check_valve"), 0.0, -np.inf)
    exponent = law.exponent if isinstance(law, laws.PowerLaw) else 2.0
    group = Group(law, TYPICAL_VELOCITY * area, lowest, area=area, length=arrays.length, exponent=exponent)
    return replace(group, odd_roughness=arrays.odd_roughness)
