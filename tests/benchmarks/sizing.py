"""Sizes the three public benchmarks, and checks each design in EPANET.

python -m tests.benchmarks.sizing [NAME …] [--seeds N] [--effort E]
"""

import argparse
import tempfile
import time
from pathlib import Path

from msgspec.structs import replace
from threadpoolctl import threadpool_limits

import pipedesk
from pipedesk.design.sizing.proposal import size_pipes
from pipedesk.files.formats import save_file
from pipedesk.files.tables.catalogue import open_catalogue
from pipedesk.model.elements import Junction
from pipedesk.model.network import Network
from pipedesk.model.settings.criteria import Criteria
from tests.support.build import shared
from tests.support.epanet import Epanet

# The least pressure head, and the best known cost.
PROBLEMS = {"two-loop": (30, 419_000), "hanoi": (30, 6_081_128), "balerma": (20, 1_923_426)}


def problem(name):
    network = pipedesk.load(shared(f"sizing/{name}.inp"))
    settings = replace(network.settings, criteria=Criteria(min_pressure_head=PROBLEMS[name][0]))
    return Network(network.nodes, network.links, settings), open_catalogue(shared(f"sizing/{name}.csv")).sizes


def least_pressure_in_epanet(network):
    with tempfile.TemporaryDirectory() as folder:
        save_file(network, path := Path(folder) / "design.inp")
        heads = Epanet(path).states[0].heads
    return min(
        heads[key] - node.elevation for key, node in network.nodes.items() if isinstance(node, Junction)
    )


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("names", nargs="*", default=list(PROBLEMS))
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--effort", type=float, default=1.0)
    args = parser.parse_args()
    for name in args.names:
        for seed in range(args.seeds):
            wall, cpu = time.perf_counter(), time.process_time()
            proposal = size_pipes(*problem(name), effort=args.effort, seed=seed)
            print(
                f"{name}, seed {seed}: {proposal.cost:,.0f} ({proposal.cost / PROBLEMS[name][1] - 1:+.2%})",
                f"found {proposal.history[-1].share:.0%} of the way through",
                f"{time.perf_counter() - wall:.1f} s, {time.process_time() - cpu:.1f} s of CPU;",
                f"feasible: {proposal.feasible};",
                f"least pressure in EPANET {least_pressure_in_epanet(proposal.result.network):.4f} m",
                flush=True,
            )


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
