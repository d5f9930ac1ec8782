"""Results and working as plain-text tables, in the project's units."""

from collections.abc import Iterator

from pipedesk.hydraulics.methods import METHOD_NAMES
from pipedesk.hydraulics.results.energy_table import energy_table
from pipedesk.hydraulics.results.result import STATUSES, Result
from pipedesk.model.elements.pipe import Pipe
from pipedesk.model.english import counted
from pipedesk.model.settings.project import FORMULA_NAMES, FRICTION_NAMES
from pipedesk.model.table import Column, Table
from pipedesk.model.units import clock_text


def result_tables(result: Result) -> Iterator[str]:
    nodes, links = result.network.nodes.values(), result.network.links.values()
    node_names = [Column("Node", [node.id for node in nodes]), Column("Type", [node.noun for node in nodes])]
    link_names = [
        Column(heading, [getattr(link, name) for link in links])
        for heading, name in (("Link", "id"), ("Type", "noun"), ("From", "from_node"), ("To", "to_node"))
    ]
    yield _heading(result)
    for row, time in enumerate(result.times):
        title = f"At {clock_text(time)}" if result.times[-1] else ""
        yield as_text(Table(title, [*node_names, *_variable_columns(result, row, of_nodes=True)]))
        status = Column("Status", [STATUSES[code] for code in result.status[row]])
        yield as_text(Table("", [*link_names, *_variable_columns(result, row, of_nodes=False), status]))
    if result.times[-1]:
        yield as_text(_extremes(result))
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
        head = [column.heading, column.unit] if has_units else [column.heading]
        cells = [*head, "-" * width, *column.cells]
        padded.append([cell.rjust(width) if column.numeric else cell.ljust(width) for cell in cells])
    rows = ["  ".join(row).rstrip() for row in zip(*padded, strict=True)]
    return "\n".join(filter(None, [table.title, *rows, *table.notes]))


def _extremes(result: Result) -> Table:
    settings, rows = result.network.settings, result.extremes.overview(result.trace.peak_demand)
    values = [row.quantity.with_unit(row.value, settings.shown_units) for row in rows]
    columns = [
        Column("Quantity", [row.name for row in rows]),
        Column("Value", values, align_right=True),
        Column("Where", [row.place for row in rows]),
        Column("At", [clock_text(row.time) for row in rows], align_right=True),
    ]
    return Table("Extremes, between the reported times too", columns)


def _heading(result: Result) -> str:
    settings, options = result.network.settings, result.network.settings.options
    basis = [f"{METHOD_NAMES[result.method]} method"]
    forms = {link.loss_form for link in result.network.links.values() if isinstance(link, Pipe)}
    if "roughness" in forms or not forms:
        basis.append(FORMULA_NAMES[options.headloss])
        basis += [FRICTION_NAMES[options.friction]] if options.headloss == "darcy-weisbach" else []
    basis += [
        words for form, words in (("friction_factor", "fixed f"), ("resistance", "given r")) if form in forms
    ]
    outcome = "Not fully solved after" if result.has_errors else "Solved in"
    # A title is someone else's text, and must not be able to steer the terminal.
    title = "".join(letter if letter.isprintable() else " " for letter in settings.title)
    return f"{title}\n{outcome} {counted(result.iterations, 'iteration')} ({', '.join(basis)})".strip()


def _variable_columns(result: Result, row: int, of_nodes: bool) -> Iterator[Column]:
    for each in result.variables_of(of_nodes=of_nodes):
        yield Column.of(
            each.label, result.variables[each][row], each.quantity, result.network.settings.shown_units
        )
