"""EPANET's nearest to a pipe that is given by a resistance or by a fixed friction factor.

It has neither. But a minor loss goes as Q², a Hazen-Williams pipe as Q^1.852, and a loss curve as anything.
"""

import math

import numpy as np
from msgspec.structs import replace

from pipedesk.files.epanet import dialect
from pipedesk.model import fields
from pipedesk.model.elements import Pipe, Point
from pipedesk.model.friction_factor import fittings_loss
from pipedesk.model.network import Network
from pipedesk.model.settings.project import HazenWilliams, Settings

_TOKEN_LENGTH = 1e-3  # m; too short for its own friction to count
_USUAL_K = 20.0  # sets the bore of a pipe that has none
_CURVE_LOSSES = 1e-4, 1e3  # m; the range that a loss curve follows closely
_CURVE_STEP = 1.08  # between its flows, so that its straight lines are within 0.5 % even for n = 3
_SMOOTH = {"darcy-weisbach": 1e-12, "hazen-williams": 150.0, "chezy-manning": 0.009}


def stand_in_bore(pipe: Pipe) -> float:
    """One that gives a likely velocity, if it has none of its own."""
    if pipe.resistance is None or pipe.has_bore:
        return math.sqrt(4 / math.pi * pipe.area)
    flow = pipe.resistance ** (-1 / pipe.exponent)  # that loses a metre
    return math.sqrt(4 / math.pi * flow * math.sqrt(_USUAL_K / (2 * dialect.GRAVITY)))


def as_minor_loss(pipe: Pipe, network: Network) -> Pipe:
    """For a loss that goes as Q²."""
    bore, leaking = stand_in_bore(pipe), 0.0
    if pipe.resistance is not None:
        coefficient = pipe.resistance * 2 * dialect.GRAVITY * (math.pi / 4 * bore**2) ** 2
    else:
        length = network.length(pipe)
        diameters = length / pipe.hydraulic_diameter + pipe.equivalent_diameters
        coefficient = (pipe.friction_factor or 0.0) * diameters + fittings_loss(pipe)
        coefficient *= dialect.GRAVITY / network.settings.options.gravity
        leaking = length / _TOKEN_LENGTH  # its leaks are for each metre
    leaks = {"leak_area": pipe.leak_area * leaking, "leak_expansion": pipe.leak_expansion * leaking}
    return replace(_plain(pipe, bore, _TOKEN_LENGTH, network.settings), minor_loss=coefficient, **leaks)


def suits_hazen_williams(pipe: Pipe, settings: Settings) -> bool:
    return settings.options.headloss == "hazen-williams" and pipe.exponent == HazenWilliams().flow_exponent


def as_hazen_williams(pipe: Pipe, settings: Settings) -> Pipe:
    law, bore, c = HazenWilliams(), stand_in_bore(pipe), _SMOOTH["hazen-williams"]
    length = (pipe.resistance or 0.0) * c**law.flow_exponent * bore**law.diameter_exponent / law.coefficient
    return _plain(pipe, bore, length, settings)


def loss_curve(pipe: Pipe) -> list[Point]:
    resistance, exponent = pipe.resistance or 0.0, pipe.exponent
    least, most = ((loss / resistance) ** (1 / exponent) for loss in _CURVE_LOSSES)
    flows = np.geomspace(least, most, math.ceil(math.log(most / least, _CURVE_STEP)) + 1).tolist()
    return [(flow, resistance * flow**exponent) for flow in (0.0, *flows)]


def _plain(pipe: Pipe, bore: float, length: float, settings: Settings) -> Pipe:
    pipe = replace(pipe, resistance=None, exponent=2.0, friction_factor=None, width=None, height=None)
    pipe = replace(pipe, diameter=bore, length=length, fittings=(), equivalent_diameters=0.0)
    return fields.with_value(pipe, fields.roughness_field(settings).path, _SMOOTH[settings.options.headloss])
