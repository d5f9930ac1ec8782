"""A small closed circuit: a vessel, a pump, and a ladder of coils with their valves."""

from pipedesk.model.elements import Component, Reservoir
from tests.support.build import junction, network, pipe, pump, valve

KV = 1 / 3600


def vessel(name, pressure=2e5, **more):
    return Reservoir(id=name, pressure=pressure, vessel=True, **{"x": 0.0, "y": 0.0} | more)


def steel(name, start, end, **more):
    return pipe(name, start, end, **{"length": 10.0, "diameter": 0.04, "roughness": 4.6e-5} | more)


def coil(name, start, end, flow, kind="coil"):
    return Component(
        id=name, from_node=start, to_node=end, kind=kind, rated_flow=flow, rated_pressure_drop=3e4
    )


def balancing(name, start, end, flow):
    return valve(name, start, end, 16 * KV, kind="BAL", diameter=0.04, max_setting=16 * KV, design_flow=flow)


def ladder(flows, *changed, **duty):
    """Each rung is S, a coil, M, a balancing valve, N, a pipe and R. `changed` are put in it last."""
    parts = [vessel("R0"), junction("S0", 0, 0, 30), pump("Pump", "R0", "S0", **duty or {"head": 12.0})]
    for n, flow in enumerate(flows, 1):
        parts += [junction(f"{name}{n}", 0, 20 * n, 10 * row) for row, name in enumerate("RNMS")]
        parts += [
            steel(f"Flow{n}", f"S{n - 1}", f"S{n}"),
            coil(f"Coil{n}", f"S{n}", f"M{n}", flow),
            balancing(f"V{n}", f"M{n}", f"N{n}", flow),
            steel(f"Branch{n}", f"N{n}", f"R{n}"),
            steel(f"Return{n}", f"R{n}", f"R{n - 1}"),
        ]
    return network(*parts, *changed)
