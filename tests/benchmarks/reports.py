"""Times a report beyond its solve: net6 in every format, and then the PDF of ever larger grids.

python -m tests.benchmarks.reports [FILE ...]
"""

import sys
import tempfile
import time
from pathlib import Path

import pipedesk
from pipedesk.model.settings.report_options import ReportOptions
from pipedesk.report.describe import describe
from pipedesk.report.export import REPORT_FORMATS, write_report
from pipedesk.report.paint_devices import start_qt
from pipedesk.report.subject import Order, solved
from tests.support.build import ROOT, junction, network, pipe, reservoir


def grid(side):
    places = [(x, y) for x in range(side) for y in range(side)]
    nodes = [junction(f"J{x}-{y}", 0.1 / side**2, 100.0 * x, 100.0 * y) for x, y in places]
    links = [
        pipe(f"{name}{x}-{y}", f"J{x}-{y}", f"J{x + dx}-{y + dy}", length=100.0)
        for x, y in places
        for name, dx, dy in (("E", 1, 0), ("N", 0, 1))
        if max(x + dx, y + dy) < side
    ]
    return network(reservoir("R", 80.0, -100.0), pipe("Main", "R", "J0-0", diameter=0.5), *nodes, *links)


def measure(name, net, suffixes, folder):
    subject = solved(Order(net, ReportOptions()))
    for suffix in suffixes:
        path, wall, cpu = folder / f"report{suffix}", time.perf_counter(), time.process_time()
        write_report(describe(subject), path)
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        each = 1000 * cpu / (len(net.nodes) + len(net.links))
        print(
            f"{name:8} {len(net.nodes):6,} nodes {suffix:5} {wall:6.1f} s, CPU {cpu:5.1f} s, "
            f"{each:.2f} ms an element, {path.stat().st_size / 1e6:5.1f} MB",
            flush=True,
        )


def main():
    start_qt()
    net6 = ROOT.parent / "shared" / "networks" / "net6.inp"
    with tempfile.TemporaryDirectory() as folder:
        for path in [Path(name) for name in sys.argv[1:]] or [net6] * net6.exists():
            measure(path.stem, pipedesk.load(path), REPORT_FORMATS, Path(folder))
        for side in 25, 50, 100:
            measure("grid", grid(side), [".pdf"], Path(folder))


if __name__ == "__main__":
    main()
