"""The r and n of some pipes as they are written in tables and on the drawing."""

import math
from collections.abc import Sequence

from pipedesk.model import units
from pipedesk.model.elements import Pipe
from pipedesk.model.table import Column


def resistance_unit(exponents: set[float], system: units.ShownUnits) -> str:
    """The name that serves pipes with any of these exponents."""
    return units.resistance(max(exponents - {2.0}, default=2.0)).unit(system)


def resistance_columns(
    links: Sequence[object], system: units.ShownUnits, r_heading: str, n_heading: str
) -> list[Column]:
    """Blank for whatever has no resistance. Each r is in the unit that goes with its own n."""
    given = [
        (x.resistance / units.resistance(x.exponent).size(system), x.exponent)
        if isinstance(x, Pipe) and x.resistance is not None
        else (math.nan, math.nan)
        for x in links
    ]
    resistances, exponents = [r for r, _ in given], [n for _, n in given]
    unit = resistance_unit({n for n in exponents if not math.isnan(n)}, system)
    return [
        Column(r_heading, unit=unit, numbers=resistances, write=_as_typed),
        Column(n_heading, numbers=exponents, write=_as_typed),
    ]


def _as_typed(number: float) -> str:
    return "" if math.isnan(number) else units.significant(number, 6, trim=True)


def resistance_text(pipe: Pipe, system: units.ShownUnits) -> str:
    """For a label, which has no room for the unit."""
    text = f"r = {units.resistance(pipe.exponent).exact(pipe.resistance or 0.0, system)}"
    text += " ?" if pipe.is_assumed("resistance") else ""
    return text if pipe.exponent == 2 else f"{text}, n = {pipe.exponent:g}"
