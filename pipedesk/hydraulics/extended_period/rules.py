"""Rules. They see the time and the tank levels as they are, and the rest as it was last solved."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from pipedesk.hydraulics.extended_period.controls import DAY
from pipedesk.hydraulics.extended_period.link_settings import Switches
from pipedesk.hydraulics.extended_period.patterns import Clock
from pipedesk.hydraulics.extended_period.tank_levels import Tanks
from pipedesk.hydraulics.hydraulic_model import HydraulicModel
from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.instant import Instant
from pipedesk.hydraulics.results.result import STATUSES
from pipedesk.model.checks.references import value_quantity, why_idle
from pipedesk.model.settings.controls import ATTRIBUTES, Action, Condition, Relation, Rule

_NEAR = 1e-3  # of the unit that a value is shown in


class Rules:
    def __init__(self, model: HydraulicModel, clock: Clock, tanks: Tanks, switches: Switches) -> None:
        self._model, self._clock, self._tanks, self._switches = model, clock, tanks, switches
        network = model.network
        self._rules = [
            rule for rule in network.settings.rules if rule.enabled and not why_idle(rule, network)
        ]

        self._tolerances = {each: self._tolerance(each) for rule in self._rules for each in rule.when}

    def __bool__(self) -> bool:
        return bool(self._rules)

    def act(self, since: int, now: int, last: Instant) -> bool:
        """Try every rule on the time after `since` and up to `now`. Says whether any link was changed."""
        is_met = cache(lambda condition: self._is_met(condition, since, now, last))  # rules share many
        chosen: dict[str, tuple[float, Action]] = {}
        for rule in self._rules:
            for action in rule.then if _holds(rule, is_met) else rule.otherwise:
                if action.link not in chosen or rule.priority > chosen[action.link][0]:
                    chosen[action.link] = rule.priority, action
        changes = [self._take(action, last) for _, action in chosen.values()]
        return any(changes)

    def _take(self, action: Action, last: Instant) -> bool:
        """As in EPANET, “open” acts only on a link that is shut, whether by its status or by the heads.

        So it leaves a running pump's speed and an active valve's setting alone.
        """
        number = self._model.drawn.link_number[action.link]
        is_shut = self._switches.closed[number] or STATUSES[last.status[number]] == "closed"
        if action.to == "open" and not is_shut:
            return False
        return self._switches.set(number, action.to)

    def _is_met(self, condition: Condition, since: int, now: int, last: Instant) -> bool:
        relation, value = condition.relation, condition.value
        if isinstance(value, str):
            status: str = STATUSES[last.status[self._model.drawn.link_number[condition.of]]]
            return (status == value) == (relation == "=")
        if condition.attribute in ("time", "clock"):
            return self._is_time(condition.attribute == "clock", relation, round(value), now - since, now)
        return _compare(self._reading(condition, last), relation, value, self._tolerances[condition])

    def _is_time(self, of_day: bool, relation: Relation, time: int, span: int, now: int) -> bool:
        """“Time is X” holds if X fell in the last `span` seconds, so that no rule step can jump over it."""
        now = (now + self._clock.start_clock) % DAY if of_day else now
        if relation not in ("=", "!="):
            return _compare(now, relation, time, 0.0)
        ago = (now - time) % DAY if of_day else now - time
        return (0 <= ago < span) == (relation == "=")

    def _tolerance(self, condition: Condition) -> float:
        if condition.attribute in ("fill_time", "drain_time"):
            return 0.0
        system = self._model.network.settings.shown_units.without_choices  # a choice must not move a result
        return _NEAR * value_quantity(condition, self._model.network).size(system)

    def _reading(self, condition: Condition, last: Instant) -> float:
        attribute, model = condition.attribute, self._model
        if attribute == "total_demand":
            return float(last.system.wanted.clip(min=0).sum())
        if ATTRIBUTES[attribute].owner == "node":
            return self._node_reading(attribute, model.drawn.node_number[condition.of], last)
        number = model.drawn.link_number[condition.of]
        return float(abs(last.state.flows[number]) if attribute == "flow" else self._switches.setting[number])

    def _node_reading(self, attribute: str, node: int, last: Instant) -> float:
        tanks, place, elevation = self._tanks, self._tanks.place.get(node), self._model.elevation[node]
        if attribute == "demand":
            return float(last.variables[variables.DEMAND][node])
        if place is not None and attribute in ("fill_time", "drain_time"):
            filling = attribute == "fill_time"
            limits = tanks.most if filling else tanks.least
            seconds = tanks.seconds_to(np.array([place]), limits[[place]]).item()
            return seconds if seconds < math.inf and (tanks.inflow[place] > 0) == filling else math.nan
        above = last.state.heads[node] - elevation if place is None else tanks.level[place]
        return float(above + elevation if attribute == "head" else above)


def _holds(rule: Rule, is_met: Callable[[Condition], bool]) -> bool:
    holds = True
    for place, condition in enumerate(rule.when):
        if place and condition.joined == "or":
            holds = holds or is_met(condition)
        elif holds:
            holds = is_met(condition)
        else:
            break
    return holds


def _compare(reading: float, relation: Relation, value: float, tolerance: float) -> bool:
    """Nothing is true of a reading that does not exist.

    “Above” and “below” take in the value itself, so that a tank at its highest level is above that level.
    """
    gap = reading - value
    if relation in ("=", "!="):
        return abs(gap) <= tolerance if relation == "=" else abs(gap) > tolerance
    beyond = gap if relation.startswith(">") else -gap
    return beyond >= -1e-6 * tolerance if relation.endswith("=") else beyond > -tolerance
