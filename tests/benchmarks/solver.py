"""The solver against EPANET 2.3, in the same run. Times are the least of five, in CPU seconds."""

import gc
import os
import tempfile
import time
import warnings
from contextlib import contextmanager
from pathlib import Path

from epanet import toolkit as en

import pipedesk
from pipedesk.hydraulics.solver import Solver
from pipedesk.model.edits import properties
from pipedesk.model.edits.change import apply
from tests.benchmarks.towns import town
from tests.support.build import ROOT

NETWORKS = ROOT.parent / "shared" / "networks"


def timed(work):
    gc.collect()
    started = time.process_time()
    work()
    return time.process_time() - started


@contextmanager
def epanet(path):
    project = en.createproject()
    en.open(project, str(path), os.devnull, "")
    en.setstatusreport(project, en.NO_REPORT)
    en.setoption(project, en.ACCURACY, 1e-6)
    yield project
    en.deleteproject(project)


def epanet_seconds(path, whole_run=False):
    def solve():
        en.openH(project)
        en.initH(project, 0)
        en.runH(project)
        while whole_run and en.nextH(project):
            en.runH(project)

    with epanet(path) as project:
        return timed(solve)


def fresh_seconds(path):
    network = pipedesk.load(path)
    return timed(lambda: pipedesk.solve(network))


def again_seconds(network):
    """The median over edits to a diameter or a demand here and there."""
    solver, times = Solver(), []
    solver.solve(network)
    links, nodes = list(network.links), list(network.nodes)
    for turn in range(1, 12):
        element = (
            network.links[links[turn * len(links) // 13]] if turn % 2 else network.nodes[nodes[turn * 77]]
        )
        path = "diameter" if turn % 2 else "demand"
        network, _ = apply(network, properties.set_value([element], path, 1.2 * getattr(element, path), ""))
        times.append(timed(lambda: solver.solve(network)))  # noqa: B023
    return sorted(times)[len(times) // 2]


def report(work, ours, theirs, target):
    goal = f"{target:5}" if target else "     "
    print(f"{work:36} {1000 * ours:9.1f} {1000 * theirs:9.1f} {ours / theirs:6.2f} {goal}", flush=True)


def open_in_epanet(path):
    with epanet(path):
        pass


def best_of(count, ours, theirs):
    """The least time of each. They take turns, so that a slow spell of the machine falls on both."""
    return map(min, zip(*((ours(), theirs()) for _ in range(count)), strict=True))


def measure_town(size, folder):
    path = Path(folder, f"{size}.inp")
    pipedesk.save(town(size), path)
    ours, theirs = best_of(5, lambda: fresh_seconds(path), lambda: epanet_seconds(path))
    report(f"fresh solve, {size:,}", ours, theirs, {10_000: 1.3, 100_000: 1.0}.get(size))
    report(f"after one edit, {size:,}", again_seconds(pipedesk.load(path)), theirs, 0.33 * (size > 1000))


def measure_run(name, target):
    path = NETWORKS / f"{name}.inp"
    times = best_of(5, lambda: fresh_seconds(path), lambda: epanet_seconds(path, whole_run=True))
    report(f"whole run of {name}", *times, target)


def measure_example(name, folder):
    """A small network through its whole run, where numpy's fixed overhead is nearly all the cost."""
    source, path = ROOT / "resources" / "examples" / f"{name}.pipedesk", Path(folder, f"{name}.inp")
    pipedesk.save(pipedesk.load(source), path)
    times = best_of(9, lambda: fresh_seconds(source), lambda: epanet_seconds(path, whole_run=True))
    report(f"whole day of {name}", *times, None)


def measure_reading(name, target):
    path = NETWORKS / f"{name}.inp"
    times = best_of(
        5, lambda: timed(lambda: pipedesk.load(path)), lambda: timed(lambda: open_in_epanet(path))
    )
    report(f"reading {name}", *times, target)


def main():
    warnings.simplefilter("ignore")
    print(f"{'':36} {'ours, ms':>9} {'EPANET':>9} {'ratio':>6} target")
    with tempfile.TemporaryDirectory() as folder:
        measure_example("pumped-town", folder)
        for size in 1000, 10_000, 100_000:
            measure_town(size, folder)
    if NETWORKS.exists():
        measure_run("vitens-25k", 1.5)
        measure_run("net6", 2)
        measure_reading("vitens-25k", 8)


if __name__ == "__main__":
    main()
