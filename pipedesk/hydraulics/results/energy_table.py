"""The table of a run's pump energy."""

from dataclasses import replace
from typing import TYPE_CHECKING

from pipedesk.model import units
from pipedesk.model.settings.project import Settings
from pipedesk.model.table import Column, Table

if TYPE_CHECKING:
    from pipedesk.hydraulics.extended_period.energy import EnergyUse

_POWER = replace(units.POWER, us="kW")  # electricity is sold by the kilowatt everywhere
_MONEY = units.Quantity({"": 1.0}, "", "", decimals=2)


def energy_table(energy: "EnergyUse", settings: Settings, duration: float) -> Table:
    uses, system = energy.pumps.values(), settings.shown_units
    columns = [
        Column("Pump", list(energy.pumps)),
        Column.of("Running", (use.running / duration for use in uses), units.SHARE, system),
        Column.of("Pumped", (use.volume for use in uses), units.VOLUME, system),
        Column.of("Mean efficiency", (use.mean_efficiency for use in uses), units.SHARE, system),
        Column.of("Peak power", (use.peak_power for use in uses), _POWER, system),
        Column.of("Energy", (use.energy for use in uses), units.ENERGY, system),
        Column.of("Cost", (use.cost for use in uses), _MONEY, system),
    ]
    total = (
        f"In all {units.ENERGY.with_unit(sum(use.energy for use in uses), system)}, "
        f"costing {energy.cost:,.2f} "
        f"with a demand charge of {energy.demand_charge:,.2f} on a peak of "
        f"{_POWER.with_unit(energy.peak_power, system)}."
    )
    return Table(f"Pump energy over {units.clock_text(duration)}", columns, [total])
