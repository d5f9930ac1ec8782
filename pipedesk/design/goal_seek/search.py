"""Goal seek: varies one number until a result reaches its target."""

import math
from collections.abc import Callable, Sequence
from itertools import chain, zip_longest
from typing import NamedTuple

from pipedesk.catalogue.sizes import catalogue_of, full_size_name, standard_sizes
from pipedesk.design.goal_seek.goal import FACTOR, Goal, Watched
from pipedesk.design.goal_seek.roots import RootSearch
from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.solver import Request, Solver, check_time
from pipedesk.model import fields, units
from pipedesk.model.edits import properties
from pipedesk.model.edits.change import Change, apply
from pipedesk.model.elements import Pipe
from pipedesk.model.english import capitalised
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.settings.project import PipeSize

# Told how many values have been tried, and their share of the most that may be. It may raise to abandon.
Watcher = Callable[[int, float], None]

_HEADS = (units.HEAD, units.PUMP_HEAD, units.HEAD_LOSS, units.GAUGE_HEAD)
# What could be built. A field's own range is far wider, and "a pipe 1 km across" would be no answer.
_BUILDABLE = {units.DIAMETER: (1e-4, 20.0)} | dict.fromkeys(_HEADS, (-1e4, 1e4))
_FIRST_STEP, _GROWTH = 0.1, 2.0
_JUMPS = " The result jumps past the target, as it does when a control acts or a tank runs dry."
_NOMINAL_BORES = (
    *(10, 15, 20, 25, 32, 40, 50, 65, 80, 100, 125, 150, 200, 250, 300, 350, 400, 450),
    *(500, 600, 700, 800, 900, 1000, 1200, 1400, 1600, 1800, 2000),
)


class Offer(NamedTuple):
    """The next catalogue size up from the diameter that was found."""

    size: PipeSize
    change: Change
    reached: float
    words: str


class Answer(NamedTuple):
    found: bool
    value: float  # if not found, the one that comes nearest; NaN if there is none
    reached: float
    message: str
    change: Change | None = None
    cautions: tuple[str, ...] = ()  # the warnings of the network with that value in it
    offer: Offer | None = None


class _Trials:
    def __init__(self, network: Network, watched: Watched, on_progress: Callable[[], None]) -> None:
        self._network, self._watched, self._on_progress = network, watched, on_progress
        duration = None if isinstance(watched.when, str) else watched.when
        self._request = Request(duration=duration, traced=watched.traced)
        self.first_error = ""

    def solve(self, change: Change, solver: Solver) -> Result | None:
        """None if the network would be invalid, or would have no solution."""
        try:
            network = apply(self._network, change)[0]
        except BadValue:
            return None
        result = solver.solve(network, self._request, lambda _: self._on_progress())
        errors = (each.message for each in result.diagnosis if each.severity == "error")
        self.first_error = self.first_error or next(errors, "")
        return None if result.has_errors else result

    def read(self, result: Result | None) -> float:
        return self._watched.read(result) if result else math.nan


def seek(
    network: Network, goal: Goal, sizes: Sequence[PipeSize] = (), watcher: Watcher | None = None
) -> Answer:
    """Raises BadValue for a goal that makes no sense. `sizes` are offered in place of a pipe's own."""
    _check(network, goal)
    ladder, solver, tolerance = _ladder(network, goal), Solver(), _tolerance(goal)

    def miss(value: float) -> float:
        return trials.read(trials.solve(goal.varied.change(network, value), solver)) - goal.target

    def tell() -> None:
        if watcher:
            watcher(len(search.tried), min(len(search.tried) / (len(ladder) + 10), 0.99))

    trials, search = _Trials(network, goal.watched, tell), RootSearch(miss, tolerance)
    value = search.search(ladder)
    change = None if value is None else goal.varied.change(network, value)
    result = trials.solve(change, Solver()) if change else None  # afresh, as anyone else would solve it
    reached = trials.read(result)
    if value is None or result is None or math.isnan(reached):
        why = trials.first_error or f"{capitalised(goal.watched.words(network))} has no value."
        return Answer(False, math.nan, math.nan, f"No value of {goal.varied.words} gives an answer. {why}")
    found = abs(reached - goal.target) <= tolerance
    misses = [each for each in search.tried.values() if not math.isnan(each)]
    is_flat = len(misses) > 2 and max(misses) - min(misses) <= tolerance
    message = _message(network, goal, found, is_flat, value, reached)
    if search.jumps and not found:
        message += _JUMPS
    cautions = tuple(each.message for each in result.problems if each.severity == "warning")
    offer = _offer(network, goal, value, sizes, trials) if found else None
    return Answer(found, value, reached, message, change, cautions, offer)


def _check(network: Network, goal: Goal) -> None:
    if not isinstance(goal.watched.when, str):
        check_time(goal.watched.when, network.settings)
    if goal.low is not None and goal.high is not None and goal.low > goal.high:
        raise BadValue("The least value cannot be above the greatest.")
    for end in goal.low, goal.high:
        if end is not None and (objection := goal.varied.field.objection(end, network.settings)):
            raise BadValue(f"The {goal.varied.field.label.lower()} {objection}.")


def _tolerance(goal: Goal) -> float:
    """A millimetre of head, whose datum is arbitrary, or one part in 10,000 of anything else."""
    quantity = goal.watched.variable.quantity
    if goal.watched.variable in (variables.HEAD, variables.PRESSURE_HEAD):
        return 1e-3
    return 1e-4 * (abs(goal.target) or quantity.size(units.SI))


def _ladder(network: Network, goal: Goal) -> list[float]:
    """The present value, and then others on either side in turn, ever further off."""
    field, start = goal.varied.field, goal.varied.present(network)
    least, most = _BUILDABLE.get(field.quantity, (-math.inf, math.inf))
    unit = field.quantity.size(network.settings.si_units)
    reach = 1e6 * max(abs(start), unit) if field is not FACTOR else 1e3
    low = min(max(field.low, least, -reach), start) if goal.low is None else goal.low
    high = max(min(field.high, most, reach), start, low) if goal.high is None else goal.high
    low = min(low, high)
    start = min(max(start, low), high)
    step = _FIRST_STEP * (min(abs(start) or unit, 20.0) if field.quantity in _HEADS else abs(start) or unit)
    sides = _rungs(start, high, step), _rungs(start, low, -step)
    return [start, *(value for value in chain(*zip_longest(*sides)) if value is not None)]


def _rungs(start: float, end: float, step: float) -> list[float]:
    rungs = [start]
    while rungs[-1] != end:
        value = start + step
        if step < 0 <= end and len(rungs) < 16:  # what cannot be negative nears zero by halves
            value = max(value, rungs[-1] / _GROWTH)
        rungs.append(min(value, end) if step > 0 else max(value, end))
        step *= _GROWTH
    return rungs[1:]


def _message(network: Network, goal: Goal, found: bool, is_flat: bool, value: float, reached: float) -> str:
    settings, varied, watched = network.settings, goal.varied.words, goal.watched.words(network)
    shown = goal.varied.field.quantity.exact_with_unit(value, settings.shown_units)
    quantity = goal.watched.variable.quantity
    target, got = (quantity.with_unit(x, settings.shown_units) for x in (goal.target, reached))
    if found:
        inflow = " That is an inflow." if goal.varied.field is fields.DEMAND and value < 0 else ""
        return f"With {varied} at {shown}, {watched} is {got}.{inflow}"
    if is_flat:
        return f"{capitalised(varied)} has no effect: {watched} stays at {got}."
    scope = " in that range" if (goal.low, goal.high) != (None, None) else ""
    return f"No value of {varied}{scope} brings {watched} to {target}. The nearest is {got}, at {shown}."


def _offer(
    network: Network, goal: Goal, diameter: float, sizes: Sequence[PipeSize], trials: _Trials
) -> Offer | None:
    pipes = [each for each in goal.varied.elements if isinstance(each, Pipe)]
    if goal.varied.field is not fields.DIAMETER or len(pipes) < len(goal.varied.elements):
        return None
    sizes = sizes or _range_of(pipes[0], network)
    larger = [size for size in sizes if size.diameter >= diameter * (1 - 1e-6)]
    if not larger:
        return None
    size = min(larger, key=lambda each: each.diameter)
    change = Change.putting("Goal Seek", *(properties.with_offered_size(pipe, size, sizes) for pipe in pipes))
    reached = trials.read(trials.solve(change, Solver()))
    system = network.settings.shown_units
    words = (
        f"The next size up is {full_size_name(size.material, size.size, system)}, with a bore of "
        f"{units.DIAMETER.with_unit(size.diameter, system)}. "
        f"It gives {goal.watched.variable.quantity.with_unit(reached, system)}."
    )
    return None if math.isnan(reached) else Offer(size, change, reached, words)


def _range_of(pipe: Pipe, network: Network) -> Sequence[PipeSize]:
    """The pipe's own size range; or else the project's catalogue; or else bare standard bores."""
    settings = network.settings
    ranges = [list(each.values()) for each in catalogue_of(settings).get(pipe.material, {}).values()]
    own = [sizes for sizes in ranges if any(size.size == pipe.size for size in sizes)]
    if known := own or ranges or ([list(settings.catalogue)] if settings.catalogue else []):
        return known[0]
    if settings.units == "US":
        bores = [(size.size, size.diameter) for size in standard_sizes()["Steel"]["schedule 40"].values()]
    else:
        bores = [(f"DN {bore}", bore / 1000) for bore in _NOMINAL_BORES]
    return [PipeSize(material=pipe.material, size=name, diameter=bore) for name, bore in bores]
