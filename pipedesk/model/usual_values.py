"""Usual sizes for new elements: they give a result at once, and are round in the project's units."""

from pipedesk.model import units
from pipedesk.model.elements.resistance import USUAL_EXPONENT
from pipedesk.model.purposes import PURPOSES
from pipedesk.model.record import Point
from pipedesk.model.settings.project import Settings


def round_value(quantity: units.Quantity, si: float, us: float, settings: Settings) -> float:
    value = (si if settings.units == "SI" else us) * quantity.size(settings.shown_units.without_choices)
    return float(f"{value:.12g}")


def usual_length(settings: Settings) -> float:
    return round_value(units.LENGTH, *PURPOSES[settings.purpose].pipe_length, settings)


def usual_diameter(settings: Settings) -> float:
    return round_value(units.DIAMETER, *PURPOSES[settings.purpose].diameter, settings)


def usual_roughness(settings: Settings) -> float:
    """For the project's formula."""
    purpose = PURPOSES[settings.purpose]
    return {
        "darcy-weisbach": round_value(units.ROUGHNESS, *purpose.roughness, settings),
        "hazen-williams": purpose.hazen_williams_c,
        "chezy-manning": 0.011,
    }[settings.options.headloss]


def usual_duty_point(settings: Settings) -> Point:
    purpose = PURPOSES[settings.purpose]
    return round_value(units.FLOW, *purpose.pump_flow, settings), round_value(
        units.HEAD, *purpose.pump_head, settings
    )


def usual_resistance(settings: Settings) -> float:
    """r in h = r·Q²."""
    return round_value(units.resistance(USUAL_EXPONENT), 1000, 2, settings)
