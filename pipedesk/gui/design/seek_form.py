"""The rows in which a goal is set up, and what has been chosen in them."""

import math
from dataclasses import dataclass, field
from functools import partial

from pipedesk.design.goal import (
    Goal,
    Summary,
    Varied,
    Watched,
    When,
    names_of,
    variable_fields,
    watchable_figures,
)
from pipedesk.gui.document import Document
from pipedesk.gui.icons import icon
from pipedesk.gui.inspector.form import Form
from pipedesk.gui.live import LiveResults
from pipedesk.gui.theme import Theme
from pipedesk.hydraulics.result import PRESSURE, PRESSURE_HEAD, Figure
from pipedesk.model.elements import Element, Selection
from pipedesk.model.parsing import BadValue, parse_value
from pipedesk.model.units import GAUGE_HEAD, Quantity
from pipedesk.model.words import capitalised

_TIMES = {None: "The time on show", "least": "Least in the run", "greatest": "Greatest in the run"}
_SUMMARIES = {"least": "The least", "greatest": "The greatest", "total": "The total"}


@dataclass
class Choices:
    varied: Selection = field(default_factory=Selection)
    path: str = ""
    scaled: bool = False
    low: float | None = None
    high: float | None = None
    watched: Selection = field(default_factory=Selection)
    figure: Figure | None = None
    summary: Summary = "least"
    when: When | None = None  # None: the time on show
    target: float | None = None


class GoalRows:
    def __init__(self, document: Document, live: LiveResults, theme: Theme) -> None:
        self._document, self._live, self._theme = document, live, theme
        self.choices = Choices()

    @property
    def varied(self) -> Varied | None:
        elements, choices = self._elements(self.choices.varied), self.choices
        paths = [each.path for each in variable_fields(elements)]
        path = choices.path if choices.path in paths else next(iter(paths), None)
        return Varied(elements, path, choices.scaled and len(elements) > 1) if path else None

    @property
    def watched(self) -> Watched | None:
        elements, choices, settings = (
            self._elements(self.choices.watched),
            self.choices,
            self._document.network.settings,
        )
        known = watchable_figures(elements)
        usual = PRESSURE if settings.units == "US" else PRESSURE_HEAD
        figure = next((each for each in (choices.figure, usual, *known) if each and each in known), None)
        when = (
            (choices.when or min(self._live.time, int(settings.times.duration)))
            if settings.times.duration
            else 0
        )
        return Watched(elements, figure, choices.summary, when) if figure else None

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
            watched and (watched.figure, len(watched.elements), watchable_figures(watched.elements)),
            self._document.network.settings.times.duration > 0,
            self._theme.colours,
        )

    def take_selection(self, side: str) -> None:
        self.choose(side, self._document.selection)

    def choose(self, name: str, value: object) -> None:
        """A range or a target is forgotten when it would come to mean another quantity."""
        before = self._meanings()
        setattr(self.choices, name, value)
        varied, watched = self._meanings()
        if varied is not before[0]:
            self.choices.low = self.choices.high = None
        if watched is not before[1]:
            self.choices.target = None

    def build(self, form: Form) -> None:
        self._vary_rows(form)
        self._target_rows(form)

    def _meanings(self) -> tuple[object, object]:
        varied, watched = self.varied, self.watched
        return varied and varied.field, watched and watched.figure

    def _elements(self, selection: Selection) -> tuple[Element, ...]:
        return tuple(self._document.network.elements(selection)) if selection else ()

    def _vary_rows(self, form: Form) -> None:
        form.heading(icon("crosshair", self._theme.colours), lambda: "Goal seek")
        form.section("Vary")
        self._element_row(form, "varied")
        if varied := self.varied:
            names = {each.path: each.label for each in variable_fields(varied.elements)}
            form.choice("Number", names, lambda: [varied.path], partial(self.choose, "path"))
            if len(varied.elements) > 1:
                form.check(
                    "Scale their present values",
                    lambda: [self.choices.scaled],
                    partial(self.choose, "scaled"),
                )
            self._number(form, "At least", "low", varied.field.quantity)
            self._number(form, "At most", "high", varied.field.quantity)
            for entry in form.entries:
                entry.setToolTip("Leave it blank to try any value that could be built.")

    def _target_rows(self, form: Form) -> None:
        form.section("Until")
        self._element_row(form, "watched")
        if watched := self.watched:
            names = {each: each.label for each in watchable_figures(watched.elements)}
            form.choice("Result", names, lambda: [watched.figure], partial(self.choose, "figure"))
            if len(watched.elements) > 1:
                form.choice(
                    "Of them", _SUMMARIES, lambda: [self.choices.summary], partial(self.choose, "summary")
                )
            if self._document.network.settings.times.duration:
                form.choice("When", _TIMES, lambda: [self.choices.when], partial(self.choose, "when"))
            form.result("Now", watched.figure.quantity.unit(self._document.network.settings.units), self._now)
            self._number(form, "Target", "target", watched.figure.quantity)

    def _element_row(self, form: Form, side: str) -> None:
        def names() -> tuple[str, bool]:
            if elements := self._elements(getattr(self.choices, side)):
                return (
                    (capitalised(names_of(elements)), False)
                    if getattr(self, side)
                    else ("Select one kind", True)
                )
            return "Nothing yet", True

        def take() -> None:
            self.take_selection(side)
            form.tried.emit()

        form.result("Elements" if side == "varied" else "At", "", names)
        form.button("Use the Selection", take)

    def _number(self, form: Form, name: str, key: str, quantity: Quantity) -> None:
        settings = self._document.network.settings
        quantity = settings.quantity(quantity)

        def read() -> str:
            value = getattr(self.choices, key)
            return "" if value is None else quantity.exact(value, settings.units)

        def accept(text: str) -> None:
            setattr(self.choices, key, parse_value(text, quantity, settings.units) if text.strip() else None)
            form.tried.emit()

        form.text(name, read, accept, quantity.unit(settings.units))

    def _now(self) -> tuple[str, bool]:
        watched, result = self.watched, self._live.result
        value = watched.read(result) if watched and result else math.nan
        quantity = watched.figure.quantity if watched else GAUGE_HEAD
        return quantity.rounded(value, self._document.network.settings.units), self._live.stale
