"""Fire flow at every junction of ky4, with a sample put back and solved afresh; then every outage."""

import random
import time

import numpy as np
from msgspec.structs import replace
from threadpoolctl import threadpool_limits

import pipedesk
from pipedesk.design.fire_flow import fire_flows
from pipedesk.design.outages import pipe_outages
from pipedesk.hydraulics.results.variables import PRESSURE_HEAD
from pipedesk.model.elements import Demand
from pipedesk.model.network import Network
from tests.support.build import shared

MINIMUM = 14.0


def timed(name, study, network):
    wall, cpu = time.perf_counter(), time.process_time()
    found = study(network, MINIMUM)
    print(f"{name}: {time.perf_counter() - wall:.1f} s, {time.process_time() - cpu:.1f} s of CPU")
    return found


def miss(network, key, hydrant):
    """How far the limiting junction is from the minimum, with the answer as one more demand."""
    fire = Demand(demand=hydrant.flow / network.settings.options.demand_multiplier)
    node = replace(network.nodes[key], more_demands=(*network.nodes[key].more_demands, fire))
    result = pipedesk.solve(
        Network({**network.nodes, key: node}, network.links, network.settings), duration=0
    )
    return abs(result.value(PRESSURE_HEAD, hydrant.limited_by) - MINIMUM)


def main():
    network = pipedesk.load(shared("networks/ky4.inp"))
    found = timed("fire flow", fire_flows, network)
    giving = [(key, each) for key, each in found.hydrants.items() if each.flow > 0]
    misses = [miss(network, *each) for each in random.Random(0).sample(giving, 100)]
    print(
        f"  {len(found.hydrants)} junctions; 100 put back miss the minimum by {np.max(misses):.5f} m at most"
    )
    print(f"  {len(timed('outages', pipe_outages, network).pipes)} pipes")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
