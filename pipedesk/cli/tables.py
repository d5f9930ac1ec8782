"""A result as plain-text tables, in the project's units."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pipedesk.hydraulics import result as figures
from pipedesk.hydraulics.result import Figure, Result
from pipedesk.model.settings import FORMULA_NAMES, FRICTION_NAMES
from pipedesk.model.words import counted


class _Column(NamedTuple):
    heading: str
    cells: Sequence[str]
    unit: str = ""
    numeric: bool = False


def result_tables(result: Result) -> str:
    nodes, links = result.network.nodes.values(), result.network.links.values()
    node_figures = [figures.DEMAND, figures.HEAD, figures.PRESSURE_HEAD, figures.PRESSURE]
    link_figures = [figures.FLOW, figures.VELOCITY, figures.HEADLOSS]
    if np.isfinite(result.figures[figures.POWER]).any():
        link_figures.append(figures.POWER)
    node_table = _table(
        _Column("Node", [node.id for node in nodes]),
        _Column("Type", [node.noun for node in nodes]),
        *(_figure_column(result, figure) for figure in node_figures),
    )
    link_table = _table(
        _Column("Link", [link.id for link in links]),
        _Column("Type", [link.noun for link in links]),
        _Column("From", [link.from_node for link in links]),
        _Column("To", [link.to_node for link in links]),
        *(_figure_column(result, figure) for figure in link_figures),
        _Column("Status", result.status[0].tolist()),
    )
    return "\n\n".join([_heading(result), node_table, link_table])


def _heading(result: Result) -> str:
    settings, options = result.network.settings, result.network.settings.options
    basis = FORMULA_NAMES[options.headloss]
    if options.headloss == "darcy-weisbach":
        basis += f", {FRICTION_NAMES[options.friction]}"
    outcome = "Not fully solved after" if result.has_errors else "Solved in"
    # A title is someone else's text, and must not be able to steer the terminal.
    title = "".join(letter if letter.isprintable() else " " for letter in settings.title)
    return f"{title}\n{outcome} {counted(result.iterations, 'iteration')} ({basis})".strip()


def _figure_column(result: Result, figure: Figure) -> _Column:
    system = result.network.settings.units
    cells = [figure.quantity.rounded(value, system) for value in result.figures[figure][0].tolist()]
    return _Column(figure.label, cells, figure.quantity.unit(system), numeric=True)


def _table(*columns: _Column) -> str:
    padded = []
    for column in columns:
        width = max(map(len, [column.heading, column.unit, *column.cells]))
        pad = str.rjust if column.numeric else str.ljust
        padded.append(
            [pad(cell, width) for cell in (column.heading, column.unit, "-" * width, *column.cells)]
        )
    return "\n".join("  ".join(row).rstrip() for row in zip(*padded, strict=True))
