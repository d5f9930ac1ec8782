"""Checks PipeDesk's answer for `.inp` files against the equations, with no code of the solver's.

It also steps through EPANET's own run, and tells of the first thing there that cannot be.
"""

import math
import os
import sys
import warnings
from collections import defaultdict
from pathlib import Path

import fluids
import numpy as np
from epanet import toolkit as en

import pipedesk
from pipedesk.model.elements import Junction, Pipe, Pump, Tank, Valve
from pipedesk.model.units import clock_text

DAY = 86_400


def pipe_loss(net, pipe, flow):
    """None in the transition, for which there is no outside formula."""
    options, speed = net.settings.options, abs(flow) / pipe.area
    velocity_head = speed**2 / (2 * options.gravity)
    if options.headloss == "hazen-williams":
        friction = (
            10.66672 * pipe.length * (abs(flow) / pipe.hazen_williams_c) ** 1.852 / pipe.diameter**4.871
        )
    else:
        reynolds = max(speed * pipe.diameter / net.settings.fluid.kinematic_viscosity, 1e-9)
        if 2000 < reynolds < 4000 or pipe.roughness > pipe.diameter:
            return None
        f = (
            64 / reynolds
            if reynolds <= 2000
            else fluids.Swamee_Jain_1976(reynolds, pipe.roughness / pipe.diameter)
        )
        friction = f * pipe.length / pipe.diameter * velocity_head
    return math.copysign(friction + pipe.minor_loss * velocity_head, flow)


def pump_gain(net, pump, flow):
    points = net.settings.curves[pump.curve].points
    if len(points) == 1:
        points = (0, 1.33334 * points[0][1]), points[0], (2 * points[0][0], 0)
    (x, y), speed = np.transpose(points), pump.speed
    if len(x) == 3 and x[0] == 0:
        power = math.log((y[0] - y[2]) / (y[0] - y[1])) / math.log(x[2] / x[1])
        return speed**2 * (y[0] - (y[0] - y[1]) * (flow / speed / x[1]) ** power)
    beyond = max(flow / speed - x[-1], 0) * (y[-1] - y[-2]) / (x[-1] - x[-2])
    return speed**2 * (np.interp(flow / speed, x, y) + beyond)


def link_errors(net, link, flow, drop, status, pressures):
    """In metres, by what is being checked."""
    if status == "closed":
        if isinstance(link, Pipe) and link.check_valve:
            yield "head pushing on a shut check valve", max(drop, 0)
    elif isinstance(link, Pipe) and (loss := pipe_loss(net, link, flow)) is not None:
        yield "pipe loss", abs(drop - loss)
    elif isinstance(link, Pump) and link.curve and not link.pattern:
        yield "pump head", abs(drop + pump_gain(net, link, flow))
    elif isinstance(link, Valve) and link.kind in ("PRV", "PSV") and status == "active":
        yield (
            "valve pressure",
            abs(pressures[link.to_node if link.kind == "PRV" else link.from_node] - link.setting),
        )


def worst_errors(net, data):
    worst = defaultdict(float)
    for at in range(len(data["times"])):
        pressures = {key: row["pressure_head"][at] for key, row in data["nodes"].items()}
        inflow = defaultdict(float)
        for key, link in net.links.items():
            flow, drop, status = (data["links"][key][name][at] for name in ("flow", "headloss", "status"))
            inflow[link.from_node] -= flow
            inflow[link.to_node] += flow
            for name, error in (
                link_errors(net, link, flow, drop, status, pressures) if drop is not None else ()
            ):
                worst[f"{name}, m"] = max(worst[f"{name}, m"], error)
        for key, node in net.nodes.items():
            if isinstance(node, Junction):
                worst["balance, m³/s"] = max(
                    worst["balance, m³/s"], abs(inflow[key] - data["nodes"][key]["demand"][at])
                )
            elif isinstance(node, Tank):
                empty, full = pressures[key] <= node.min_level + 1e-9, pressures[key] >= node.max_level - 1e-9
                overrun = max(-inflow[key] * empty, inflow[key] * (full and not node.overflow))
                worst["flow past a tank’s limit, m³/s"] = max(
                    worst["flow past a tank’s limit, m³/s"], overrun
                )
    return worst


def epanets_first_fault(path):
    project = en.createproject()
    en.open(project, str(path), os.devnull, "")
    for option, value in (en.ACCURACY, 1e-6), (en.HEADERROR, 1e-3), (en.TRIALS, 200):
        en.setoption(project, option, value)
    en.openH(project)
    en.initH(project, 0)
    while (time := en.runH(project)) <= DAY:
        fault = next(_impossibilities(project), None)
        step = en.nextH(project)
        if fault or not step:
            return fault and f"at {clock_text(time)}, for {step} s, {fault}"
    return None


def _impossibilities(project):
    """In the file's own units."""
    if en.getstatistic(project, en.ITERATIONS) > 200:
        yield "it has not converged after 200 trials"
    for i in range(1, en.getcount(project, en.NODECOUNT) + 1):
        if en.getnodetype(project, i) == en.TANK:
            codes = en.HEAD, en.ELEVATION, en.MINLEVEL, en.MAXLEVEL, en.DEMAND, en.CANOVERFLOW
            head, floor, least, most, inflow, spills = (en.getnodevalue(project, i, code) for code in codes)
            if (head - floor < least + 2e-4 and inflow < -0.01) or (
                head - floor > most - 2e-4 and inflow > 0.01 and not spills
            ):
                state = "full" if inflow > 0 else "empty"
                yield f"tank {en.getnodeid(project, i)} is {state} and has an inflow of {inflow:.1f}"
    for i in range(1, en.getcount(project, en.LINKCOUNT) + 1):
        if en.getlinktype(project, i) == en.CVPIPE and not en.getlinkvalue(project, i, en.STATUS):
            start, end = (en.getnodevalue(project, node, en.HEAD) for node in en.getlinknodes(project, i))
            if start > end:
                yield f"check valve {en.getlinkid(project, i)} is shut with {start - end:.1g} pushing it open"


def main(paths):
    warnings.simplefilter("ignore")
    for path in map(Path, paths):
        net = pipedesk.load(path)
        result = pipedesk.solve(net, duration=min(net.settings.times.duration, DAY))
        print(f"{path.stem}: converged {result.converged}; the worst at {len(result.times)} times:")
        for name, error in worst_errors(net, result.to_dict()).items():
            print(f"  {name:40} {error:.1g}")
        print(f"  EPANET: {epanets_first_fault(path) or 'nothing found'}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
