"""The rows in which a goal is set up, whose choices are saved in the project."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

from msgspec.structs import replace

from pipedesk.design.goal_seek.goal import (
    Goal,
    Varied,
    Watched,
    chosen_elements,
    names_of,
    variable_fields,
    watchable_variables,
)
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.form import Form
from pipedesk.gui.widgets.icons import icon
from pipedesk.hydraulics.results.variables import usual_pressure
from pipedesk.model.edits.properties import set_setting
from pipedesk.model.elements import Element
from pipedesk.model.english import capitalised
from pipedesk.model.errors import BadValue
from pipedesk.model.number_parsing import parse_value
from pipedesk.model.settings.studies import Chosen, GoalStudy, When
from pipedesk.model.units import GAUGE_HEAD, Quantity, clock_text

_TIMES: dict[When | None, str] = {
    None: "The time on show",
    "least": "Least in the run",
    "greatest": "Greatest in the run",
}
_SUMMARIES = {"least": "The least", "greatest": "The greatest", "total": "The total"}


class GoalRows:
    def __init__(self, context: Context) -> None:
        self._document, self._live, self._theme = context.document, context.live, context.theme

    @property
    def choices(self) -> GoalStudy:
        return self._document.network.settings.studies.goal_seek

    @property
    def varied(self) -> Varied | None:
        return self._varied(self.choices)

    @property
    def watched(self) -> Watched | None:
        return self._watched(self.choices)

    def goal(self) -> Goal:
        """Raises BadValue if something is missing."""
        varied, watched, choices = self.varied, self.watched, self.choices
        if varied is None:
            raise BadValue("Select what is to be varied, of one kind, and use the selection.")
        if watched is None:
            raise BadValue("Select where the target is, and use the selection.")
        if choices.target is None:
            raise BadValue("Type the target.")
        return Goal(varied, watched, choices.target, choices.low, choices.high)

    def layout_key(self) -> object:
        varied, watched = self.varied, self.watched
        return (
            varied and (varied.field, len(varied.elements), variable_fields(varied.elements)),
            watched and (watched.variable, len(watched.elements), watchable_variables(watched.elements)),
            self._document.network.settings.times.duration > 0,
            self._times(),
            self._theme.colours,
        )

    def take_selection(self, side: str) -> None:
        nodes, links = self._document.selection
        self.choose(side, Chosen(nodes=tuple(sorted(nodes)), links=tuple(sorted(links))))

    def choose(self, name: str, value: object) -> None:
        """A range or a target is forgotten when it would come to mean another quantity."""
        new = replace(self.choices, **{name: value})
        if varied := self._varied(new):
            new = replace(new, field=varied.path, scaled=varied.scaled)
        if watched := self._watched(new):
            new = replace(new, result=watched.variable.key)
        if (varied and varied.field) is not (self.varied and self.varied.field):
            new = replace(new, low=None, high=None)
        if (watched and watched.variable) is not (self.watched and self.watched.variable):
            new = replace(new, target=None)
        self._document.apply(set_setting(self._document.network, "studies.goal_seek", new, "Change Goal"))

    def keep_the_time(self) -> None:
        """So that the same goal is sought next time, wherever the slider is then."""
        if self._document.network.settings.times.duration and self.watched:
            self.choose("when", self.watched.when)

    def _varied(self, choices: GoalStudy) -> Varied | None:
        elements = self._elements(choices.varied)
        paths = [each.path for each in variable_fields(elements)]
        path = choices.field if choices.field in paths else next(iter(paths), None)
        return Varied(elements, path, choices.scaled and len(elements) > 1) if path else None

    def _watched(self, choices: GoalStudy) -> Watched | None:
        elements, settings = self._elements(choices.watched), self._document.network.settings
        known = {each.key: each for each in watchable_variables(elements)}
        usual = usual_pressure(settings.shown_units)
        variable = next((known[key] for key in (choices.result, usual.key, *known) if key in known), None)
        when = choices.when
        if when is None or not settings.times.duration:
            when = min(self._live.time, int(settings.times.duration))
        return Watched(elements, variable, choices.summary, when) if variable else None

    def _times(self) -> dict[When | None, str]:
        when = self.choices.when
        return _TIMES if when is None or isinstance(when, str) else _TIMES | {when: f"At {clock_text(when)}"}

    def _elements(self, chosen: Chosen) -> tuple[Element, ...]:
        return () if chosen == Chosen() else chosen_elements(self._document.network, chosen)

    def vary_rows(self, form: Form) -> None:
        form.heading(icon("crosshair", self._theme.colours), lambda: "Goal seek")
        form.section("Vary")
        self._element_row(form, "varied")
        if varied := self.varied:
            names = {each.path: each.label for each in variable_fields(varied.elements)}
            form.choice("Number", names, lambda: [varied.path], partial(self.choose, "field"))
            if len(varied.elements) > 1:
                scale = partial(self.choose, "scaled")
                form.check("Scale their present values", lambda: [self.choices.scaled], scale)
            self._number(form, "At least", "low", varied.field.quantity)
            self._number(form, "At most", "high", varied.field.quantity)
            for entry in form.entries:
                entry.setToolTip("Leave it blank to try any value that could be built.")

    def target_rows(self, form: Form) -> None:
        settings = self._document.network.settings
        form.section("Until")
        self._element_row(form, "watched")
        if watched := self.watched:
            names = {each.key: each.label for each in watchable_variables(watched.elements)}
            form.choice("Result", names, lambda: [watched.variable.key], partial(self.choose, "result"))
            if len(watched.elements) > 1:
                self._choice(form, "Of them", _SUMMARIES, "summary")
            if settings.times.duration:
                self._choice(form, "When", self._times(), "when")
            form.result("Now", watched.variable.quantity.unit(settings.shown_units), self._now)
            self._number(form, "Target", "target", watched.variable.quantity)

    def _element_row(self, form: Form, side: str) -> None:
        def names() -> tuple[str, bool]:
            elements = self._elements(getattr(self.choices, side))
            if getattr(self, side):
                return capitalised(names_of(elements)), False
            return "Select one kind" if elements else "Nothing yet", True

        def take() -> None:
            self.take_selection(side)
            form.tried.emit()

        form.result("Elements" if side == "varied" else "At", "", names)
        form.button("Use the Selection", take)

    def _choice(self, form: Form, name: str, names: Mapping[Any, str], key: str) -> None:
        form.choice(name, names, lambda: [getattr(self.choices, key)], partial(self.choose, key))

    def _number(self, form: Form, name: str, key: str, quantity: Quantity) -> None:
        settings = self._document.network.settings

        def read() -> str:
            value = getattr(self.choices, key)
            return "" if value is None else quantity.exact(value, settings.shown_units)

        def accept(text: str) -> None:
            self.choose(key, parse_value(text, quantity, settings.shown_units) if text.strip() else None)
            form.tried.emit()

        form.text(name, read, accept, quantity.unit(settings.shown_units))

    def _now(self) -> tuple[str, bool]:
        watched, result = self.watched, self._live.result
        value = watched.read(result) if watched and result else math.nan
        quantity = watched.variable.quantity if watched else GAUGE_HEAD
        return quantity.rounded(value, self._document.network.settings.shown_units), self._live.stale
