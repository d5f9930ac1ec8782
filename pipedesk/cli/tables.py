"""Results and working as plain-text tables, in the project's units."""

from collections.abc import Iterator, Sequence

import numpy as np

from pipedesk.hydraulics import result as figures
from pipedesk.hydraulics.methods import GRADIENT, METHOD_NAMES
from pipedesk.hydraulics.result import STATUSES, Figure, Result
from pipedesk.hydraulics.tables import Column, Table, energy_table
from pipedesk.model.settings import FORMULA_NAMES, FRICTION_NAMES
from pipedesk.model.units import clock_text
from pipedesk.model.words import counted

_NODE_FIGURES = (figures.DEMAND, figures.HEAD, figures.PRESSURE_HEAD, figures.PRESSURE)
_LINK_FIGURES = (figures.FLOW, figures.VELOCITY, figures.HEADLOSS)
_IF_PRESENT = (
    *(figures.EMITTER_FLOW, figures.LEAKAGE, figures.SHORTFALL, figures.JET_VELOCITY, figures.JET_POWER),
    *(figures.POWER, figures.SHAFT_POWER),
)


def result_tables(result: Result, method: str) -> Iterator[str]:
    nodes, links = result.network.nodes.values(), result.network.links.values()
    present = [
        each for each in _IF_PRESENT if each in result.figures and np.isfinite(result.figures[each]).any()
    ]
    node_figures = [*_NODE_FIGURES, *(each for each in present if each.of_nodes)]
    link_figures = [*_LINK_FIGURES, *(each for each in present if not each.of_nodes)]
    node_names = [Column("Node", [node.id for node in nodes]), Column("Type", [node.noun for node in nodes])]
    link_names = [
        Column(heading, [getattr(link, name) for link in links])
        for heading, name in (("Link", "id"), ("Type", "noun"), ("From", "from_node"), ("To", "to_node"))
    ]
    yield _heading(result, method)
    for row, time in enumerate(result.times):
        title = f"At {clock_text(time)}" if result.times[-1] else ""
        yield as_text(
            Table(title, [*node_names, *(_figure_column(result, each, row) for each in node_figures)])
        )
        status = Column("Status", [STATUSES[code] for code in result.status[row]])
        yield as_text(
            Table("", [*link_names, *(_figure_column(result, each, row) for each in link_figures), status])
        )
    if result.energy:
        yield as_text(energy_table(result.energy, result.network.settings, result.times[-1]))


def step_tables(result: Result) -> Iterator[str]:
    for number, step in enumerate(result.steps or (), 1):
        yield "\n".join([f"Iteration {number}", "=" * len(f"Iteration {number}"), *step.notes])
        yield from (as_text(table) for page in step.pages() for table in page.tables)


def as_text(table: Table) -> str:
    padded, has_units = [], any(column.unit for column in table.columns)
    for column in table.columns:
        width = max(map(len, [column.heading, column.unit, *column.cells]))
        cells: Sequence[str] = (column.heading, *[column.unit] * has_units, "-" * width, *column.cells)
        padded.append([cell.rjust(width) if column.numeric else cell.ljust(width) for cell in cells])
    rows = ["  ".join(row).rstrip() for row in zip(*padded, strict=True)]
    return "\n".join(filter(None, [table.title, *rows, *table.notes]))


def _heading(result: Result, method: str) -> str:
    settings, options = result.network.settings, result.network.settings.options
    basis = [METHOD_NAMES[method]] * (method != GRADIENT) + [FORMULA_NAMES[options.headloss]]
    basis += [FRICTION_NAMES[options.friction]] * (options.headloss == "darcy-weisbach")
    outcome = "Not fully solved after" if result.has_errors else "Solved in"
    # A title is someone else's text, and must not be able to steer the terminal.
    title = "".join(letter if letter.isprintable() else " " for letter in settings.title)
    return f"{title}\n{outcome} {counted(result.iterations, 'iteration')} ({', '.join(basis)})".strip()


def _figure_column(result: Result, figure: Figure, row: int) -> Column:
    return Column.of(
        figure.label, result.figures[figure][row], figure.quantity, result.network.settings.units
    )
