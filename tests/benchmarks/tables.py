"""How the tables and the imports fare with 100,000 rows: `python -m tests.benchmarks.tables`.

The table is shown alone and with no solver, so that only its own time is counted, with a repaint.
"""

import os
import tempfile
import time
from pathlib import Path
from types import SimpleNamespace

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from PySide6.QtWidgets import QApplication

import pipedesk
from pipedesk.files.formats import open_file
from pipedesk.files.outcomes import Opened
from pipedesk.gui.state.document import Document
from pipedesk.gui.state.pacer import Pacer
from pipedesk.gui.tables.panel import TablePanel
from pipedesk.gui.widgets.theme import Theme
from pipedesk.model.elements import Pipe, Selection
from tests.support.build import junction, network, pipe, reservoir
from tests.support.plans import plan

SIDE = 225  # a square grid with 100,800 pipes


def town():
    cells = [(i, j) for i in range(SIDE) for j in range(SIDE)]
    nodes = [junction(f"J{i}-{j}", 1e-6, 50 * i, 50 * j, elevation=(i * j) % 17) for i, j in cells]
    ends = [
        (f"J{i}-{j}", f"J{a}-{b}") for i, j in cells for a, b in ((i + 1, j), (i, j + 1)) if max(a, b) < SIDE
    ]
    pipes = [pipe(f"P{n}", *pair, length=50.0) for n, pair in enumerate(ends)]
    return network(reservoir("R", 80, -50), *nodes, *pipes, pipe("Main", "R", "J0-0"))


def timed(name, step):
    wall, cpu = time.perf_counter(), time.process_time()
    step()
    QApplication.processEvents()
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    print(f"{name:32} {1e3 * cpu:8.0f} ms of CPU {1e3 * wall:8.0f} ms in all")


def table(app, net):
    document = Document()
    document.replace(Opened(net))
    live = SimpleNamespace(result=pipedesk.solve(net), row=0, stale=False, updated=document.history_changed)
    panel = TablePanel(document, live, Pacer(Document(), app), Theme(app))
    panel.resize(760, 280)
    panel.show()
    app.processEvents()
    grid, model = panel.grid, panel.table

    def sort(label):
        grid.horizontalHeader().sectionClicked.emit([each.label for each in model.rows.columns].index(label))

    def find(text):
        panel.filter.setText(text)
        panel.filter.returnPressed.emit()

    timed("show the pipes", lambda: panel.show_kind(Pipe))
    timed("scroll", grid.scrollToBottom)
    timed("edit a cell", lambda: model.setData(model.index(5, 4), "250"))
    timed("sort by id", lambda: sort("Id"))
    timed("sort by velocity", lambda: sort("Velocity"))
    timed("a new result, sorted", live.updated.emit)
    timed("filter by a condition", lambda: find("velocity > 0.001"))
    timed("filter by text", lambda: find("J12"))
    find("")
    timed(
        "select every other pipe", lambda: document.select(Selection(links=frozenset(list(net.links)[::2])))
    )
    timed("select all", grid.selectAll)
    grid.setCurrentIndex(model.index(0, 4))
    app.clipboard().setText("180\n" * len(net.links))
    timed("paste a whole column", grid.paste)
    assert {each.diameter for each in document.network.links.values()} == {0.18}


def imports(net, folder):
    lines = ["Id,X,Y,Elevation (m),Demand (L/s)"]
    lines += [f"{each.id},{each.x},{each.y},{each.elevation or 0},0.5" for each in net.nodes.values()]
    lines += ["Id,From,To,Length (m),Diameter (mm)"]
    lines += [f"{each.id},{each.from_node},{each.to_node},50.5,200" for each in net.links.values()]
    (folder / "town.csv").write_text("\n".join(lines))
    timed(f"import {len(lines) - 2:,} rows of CSV", lambda: open_file(folder / "town.csv"))
    drawing = plan(folder, [net.route(each) for each in list(net.links.values())[:20_000]])
    timed("import 20,000 lines of DXF", lambda: open_file(drawing))


if __name__ == "__main__":
    application, made = QApplication([]), town()
    table(application, made)
    with tempfile.TemporaryDirectory() as scratch:
        imports(made, Path(scratch))
