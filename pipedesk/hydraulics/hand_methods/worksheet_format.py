"""Writes a worksheet's numbers in the project's units."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np

from pipedesk.hydraulics.laws.loss_laws import DarcyWeisbach
from pipedesk.hydraulics.laws.pipes import PipeArrays
from pipedesk.hydraulics.steady.system import System
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Floats, Ints
from pipedesk.model.elements import Pipe, Selection
from pipedesk.model.fields import roughness_field
from pipedesk.model.resistance_texts import resistance_columns
from pipedesk.model.table import Column

_FLOW, _HEAD = units.FLOW, units.HEAD
# A loss here is a difference of two heads, and so is in their unit whatever a loss has elsewhere.
LOSS = replace(_HEAD, decimals=None)  # to significant figures, since it tends to zero
LEVEL = replace(_HEAD, decimals=3)
STIFFNESS = units.per_flow(_HEAD)
CONDUCTANCE = units.derived(
    lambda system: units.Unit(
        f"{_FLOW.unit(system)}/{_HEAD.unit(system)}", _FLOW.size(system) / _HEAD.size(system)
    )
)


class Sheet:
    """A link here is its number in the network."""

    def __init__(self, system: System) -> None:
        self.system, self.model, self.settings = system, system.model, system.network.settings
        # The n of the formulas is the one that most pipes have. Any other link is taken by its slope.
        exponents = Counter(
            system.exponent[np.flatnonzero(self.model.network.link_columns.are(Pipe))].tolist()
        )
        self.exponent: float = max(exponents, key=exponents.__getitem__, default=2.0)
        self.n = f"{self.exponent:g}"

    def number(self, value: float, quantity: units.Quantity = units.NUMBER) -> str:
        if not np.isfinite(value):
            return ""
        shown = value / quantity.size(self.settings.shown_units)
        decimals = quantity.decimals_in(self.settings.shown_units)
        return units.significant(shown, 4) if decimals is None else f"{shown:z.{decimals}f}"

    def say(self, value: float, quantity: units.Quantity) -> str:
        return f"{self.number(value, quantity)} {quantity.unit(self.settings.shown_units)}"

    def column(
        self, heading: str, values: Iterable[float], quantity: units.Quantity = units.NUMBER, total: str = ""
    ) -> Column:
        """`total` is "sum" or "blank" in a table that ends with a row of sums."""
        values = [float(value) for value in values]
        values += {"": [], "blank": [np.nan], "sum": [float(np.nansum(values))]}[total]
        return Column.of(
            heading, values, quantity, self.settings.shown_units, lambda x: self.number(x, quantity)
        )

    def link_names(self, links: Ints, total: bool = False) -> Column:
        ids = [self.system.topology.link_ids[link] for link in links]
        return Column("Link", [*ids, "Σ"] if total else ids)

    def focus(self, nodes: Iterable[int] = (), links: Iterable[int] = ()) -> Selection:
        drawn = self.model.drawn
        return Selection(
            frozenset(drawn.node_ids[node] for node in nodes if node < len(drawn.node_ids)),
            frozenset(drawn.link_ids[link] for link in links if link < len(drawn.link_ids)),
        )

    def pipe_columns(self, links: Ints, flows: Floats) -> dict[str, Column]:
        """By heading, each with a blank for the row of sums. Those that no link has are left out."""
        numbers, pipes = self._pipes

        def of_links(values: Floats) -> Floats:
            full = np.full(len(self.system.area), np.nan)
            full[numbers] = values
            return full[links]

        def given(heading: str, values: Floats, quantity: units.Quantity) -> Column:
            def write(number: float) -> str:
                return "" if np.isnan(number) else quantity.exact(round(number, 6), self.settings.shown_units)

            return Column.of(heading, [*of_links(values), np.nan], quantity, self.settings.shown_units, write)

        columns = [given("L", pipes.length, units.LENGTH), given("D", pipes.diameter, units.DIAMETER)]
        factor = pipes.fixed_factor.copy()
        if self.settings.options.headloss == "darcy-weisbach":
            every_flow = np.zeros(len(self.system.area))
            every_flow[links] = np.abs(flows)
            relative, reynolds = np.full((2, len(numbers)), np.nan)
            places = np.flatnonzero(pipes.by_formula)
            law = pipes.at(places).formula_law()
            assert isinstance(law, DarcyWeisbach)
            relative[places] = law.relative_roughness
            reynolds[places] = own = every_flow[numbers][places] * law.reynolds_per_flow
            factor[places] = np.where(own > 0, law.factor(np.maximum(own, 1e-9))[0], np.nan)
            for heading, values in ("k/D", relative), ("Re", reynolds):
                columns.append(self.column(heading, of_links(values), total="blank"))
        else:
            columns.append(given(roughness_field(self.settings).label[-1], pipes.roughness, units.NUMBER))
        columns.append(self.column("f", of_links(factor), total="blank"))
        columns += self._given_resistances(links)
        return {column.heading: column for column in columns if any(column.cells)}

    def _given_resistances(self, links: Ints) -> list[Column]:
        """r as it was typed, and n unless it is the sheet's own."""
        drawn = self.model.links
        pipes = [drawn[link] if link < len(drawn) else None for link in links]
        columns = resistance_columns([*pipes, None], self.settings.shown_units, "r", "Exponent")
        shared = all(np.isnan(n) or n == self.exponent for n in columns[1].numbers or ())
        return columns[:1] if shared else columns

    def resistance_column(self, loss: Floats, flows: Floats, is_pipe: Floats) -> Column:
        """K in h = K·Q^n, in the base units that textbooks give it in."""
        length, name = _HEAD.size(self.settings.shown_units), _HEAD.unit(self.settings.shown_units)
        resistance = np.abs(loss) / length / (np.abs(flows) / length**3) ** self.exponent
        unit = f"s²/{name}⁵" if self.exponent == 2 else f"{name}, {name}³/s"
        return replace(self.column("K", np.where(is_pipe, resistance, np.nan), total="blank"), unit=unit)

    def damping(self, symbol: str, plain: float, share: float, quantity: units.Quantity) -> list[str]:
        if share == 1:
            return []
        return [
            f"That would overshoot, so it is damped to 1/{1 / share:.0f}: "
            f"{symbol} = {self.say(plain * share, quantity)}."
        ]

    @cached_property
    def _pipes(self) -> tuple[list[int], PipeArrays]:
        pipes = {i: link for i, link in enumerate(self.model.links) if isinstance(link, Pipe)}
        return list(pipes), PipeArrays(list(pipes.values()), self.model.network)
