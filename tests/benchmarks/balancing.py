"""Balancing 200 branches, in circuits of several shapes, with the fresh solve that checks the answer."""

import time

from threadpoolctl import threadpool_limits

from pipedesk.design.balancing.balance import balance
from pipedesk.hydraulics.results.variables import FLOW
from tests.support.seeded_circuits import Seeded

SHAPES = {
    "one pump, direct return": {},
    "reverse return, with main valves": {"reverse": True, "nested": True},
    "curves in parallel, and a bypass": {
        "plant": "parallel",
        "duty": "curve",
        "nested": True,
        "bypass": True,
    },
    "two primaries and a secondary": {
        "plant": "balanced primaries",
        "duty": "curve",
        "nested": True,
        "bypass": True,
    },
}


def main():
    for name, shape in SHAPES.items():
        network = Seeded(0, groups=10, branches=20, **shape).network
        wall, cpu = time.perf_counter(), time.process_time()
        proposal = balance(network).proposal
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        miss = max(abs(proposal.result.value(FLOW, x.id) / x.design_flow - 1) for x in proposal.valves)
        print(
            f"{name}: {len(network.links)} links, {wall:.2f} s, {cpu:.2f} s of CPU; off by {miss:.4%} at most"
        )


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
