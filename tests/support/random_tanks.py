"""Seeded networks of small tanks that reach their limits, and an account of their water."""

import math
import random
from dataclasses import replace as with_fields
from itertools import islice, pairwise

import numpy as np
from msgspec.structs import replace

from pipedesk.hydraulics.extended_period.patterns import Clock
from pipedesk.hydraulics.extended_period.time_steps_and_events import Run
from pipedesk.hydraulics.hydraulic_model import HydraulicModel
from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.instant import MeanInstant
from pipedesk.hydraulics.solver import TrialSolver
from pipedesk.model.elements import Tank, Valve
from pipedesk.model.settings.controls import Action, Condition, Control, Rule
from pipedesk.model.settings.patterns_and_curves import Curve, Pattern
from pipedesk.model.settings.project import Times
from tests.support.build import junction, network, pipe, pump, reservoir, valve


def random_tanks(seed, hours=3, most=5):
    """Each tank is fed from a main, a well or an earlier tank, by more or by less than is drawn from it."""
    rng = random.Random(seed)
    elements = [reservoir("R", 100), reservoir("Well", 0), junction("Main", 0.002), pipe("P", "R", "Main")]
    curves, controls, rules, feeders = {}, [], [], ["Main"]
    for number in range(rng.randint(2, most)):
        name, inlet, town = f"T{number}", f"In{number}", f"Town{number}"
        tank = _tank(rng, name, 90 - 70 * number / most, curves)
        feed = _feed(rng, f"Feed{number}", rng.choice(feeders), inlet)
        # A town behind a flow valve needs its tank: on the valve alone there may be no solution.
        outlet = name if isinstance(feed, Valve) else rng.choice([name, inlet])
        elements += [
            tank,
            junction(inlet),
            junction(town, 10 ** rng.uniform(-3.5, -1.7), pattern="Day"),
            feed,
            pipe(f"Inlet{number}", inlet, name, length=30.0),
            pipe(f"Outlet{number}", outlet, town, length=200.0, diameter=0.15),
        ]
        if rng.random() < 0.3:
            elements.append(pipe(f"Cross{number}", rng.choice(feeders), town, diameter=0.06))
        feeders += [name, town]
        _add_logic(rng, name, feed.id, controls, rules)
    net = network(*elements)
    settings = replace(
        net.settings,
        times=Times(duration=hours * 3600, report_step=rng.choice([3600, 3600, 1200])),
        patterns={"Day": Pattern(multipliers=tuple(rng.uniform(0.2, 2) for _ in range(4)))},
        curves=curves,
        controls=tuple(controls),
        rules=tuple(rules),
    )
    return with_fields(net, settings=settings)


def _tank(rng, name, elevation, curves):
    diameter = 10 ** rng.uniform(-1.3, 0.8)
    if rng.random() < 0.3 and diameter > 0.5:
        volumes = diameter**2 * np.cumsum([0, *rng.sample([0, 0.3, 1, 2], 4)])
        curves[name] = Curve(
            kind="volume", points=tuple(zip([0, 0.7, 1.2, 2, 3], volumes.tolist(), strict=True))
        )
    levels = {"level": rng.choice([0.5, 0.6, 2.4, 2.5]), "min_level": 0.5, "max_level": 2.5}
    shape = {"diameter": diameter, "volume_curve": name if name in curves else None}
    return Tank(id=name, x=0, y=0, elevation=elevation, overflow=rng.random() < 0.15, **levels, **shape)


def _feed(rng, name, source, inlet):
    flow = 10 ** rng.uniform(-2.7, -1.3)
    return rng.choice(
        [
            pipe(name, source, inlet, diameter=rng.uniform(0.05, 0.2)),
            pipe(name, source, inlet, diameter=rng.uniform(0.05, 0.2), check_valve=True),
            valve(name, source, inlet, flow, minor_loss=3),
            valve(name, source, inlet, rng.uniform(80, 100), kind="PRV", minor_loss=300),
            pump(name, "Well", inlet, quadratic=(-30 / flow**2, 0, 110)),
        ]
    )


def _add_logic(rng, tank, feed, controls, rules):
    def level(relation, value):
        return Condition(attribute="level", of=tank, relation=relation, value=value)

    shut, opened = Action(link=feed, to="closed"), Action(link=feed, to="open")
    if (choice := rng.random()) < 0.15:
        at = Condition(attribute="time", relation="=", value=rng.randrange(7200))
        controls += [Control(when=at, then=shut), Control(when=level("<", 1), then=opened)]
    elif choice < 0.3:
        rules.append(Rule(id=tank, when=(level(">", 2.5),), then=(shut,), otherwise=(opened,)))


class Account:
    """What the instants of a run add up to. It uses none of the run's own volumes."""

    def __init__(self, net, most_instants):
        self.net, model = net, HydraulicModel(net)
        self.run = Run(
            model,
            Clock(net.settings.times, net.settings.times.duration),
            TrialSolver(model.topology).solve_once,
        )
        with np.errstate(all="ignore"):
            self.instants = list(islice(self.run.instants(None), most_instants))
        self.finished = self.instants[-1].time == net.settings.times.duration
        phases = {
            id(phase) for each in self.instants if isinstance(each, MeanInstant) for _, phase in each.phases
        }
        self._steps = [each for each in self.instants if id(each) not in phases]
        self._seconds = np.array([b.time + b.lag - a.time - a.lag for a, b in pairwise(self._steps)])
        self._numbers = model.drawn

    def link_total(self, name, variable=variables.FLOW):
        return self._seconds @ self._series(variable, self._numbers.link_number[name])[:-1]

    def taken_by(self, name):
        """All that left the network at this node."""
        return self._seconds @ self._series(variables.DEMAND, self._numbers.node_number[name])[:-1]

    def brought_to(self, name):
        links = self.net.links.values()
        return sum(self.link_total(each.id) for each in links if each.to_node == name) - sum(
            self.link_total(each.id) for each in links if each.from_node == name
        )

    def stored(self, tank):
        levels = self._levels(tank)
        return self._volume(tank, levels[-1]) - self._volume(tank, levels[0])

    def spilled(self, tank):
        inflows = self._series(variables.DEMAND, self._numbers.node_number[tank.id])
        room = self._volume(tank, tank.max_level) - self._volume(tank, self._levels(tank))
        spilling = (room < 1e-12) & (inflows > 0) & tank.overflow
        return self._seconds @ np.where(spilling, inflows, 0)[:-1]

    def _levels(self, tank):
        return self._series(variables.PRESSURE_HEAD, self._numbers.node_number[tank.id])

    def _series(self, variable, number):
        return np.array([each.variables[variable][number] for each in self._steps])

    def _volume(self, tank, level):
        if tank.volume_curve is None:
            return math.pi / 4 * tank.diameter**2 * level
        return np.interp(level, *np.transpose(self.net.settings.curves[tank.volume_curve].points))
