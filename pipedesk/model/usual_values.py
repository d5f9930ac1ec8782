"""Usual sizes for new elements: they give a result at once, and are round in the project's units."""

from pipedesk.model import units
from pipedesk.model.record import Point
from pipedesk.model.settings.project import Settings


def round_value(quantity: units.Quantity, si: float, us: float, settings: Settings) -> float:
    value = (si if settings.units == "SI" else us) * quantity.size(settings.shown_units.without_choices)
    return float(f"{value:.12g}")


def usual_diameter(settings: Settings) -> float:
    return round_value(units.DIAMETER, 150, 6, settings)


def usual_roughness(settings: Settings) -> float:
    """That of a lined main in good condition, for the project's formula."""
    return {
        "darcy-weisbach": round_value(units.ROUGHNESS, 0.1, 0.004, settings),
        "hazen-williams": 130.0,
        "chezy-manning": 0.011,
    }[settings.options.headloss]


def usual_duty_point(settings: Settings) -> Point:
    return round_value(units.FLOW, 10, 150, settings), round_value(units.HEAD, 20, 60, settings)
