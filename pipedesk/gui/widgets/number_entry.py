"""One number of the project, tied to an entry: typed, stepped with the arrow keys, or dragged."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from PySide6.QtCore import QObject

from pipedesk.drawing.value_classes import round_step
from pipedesk.gui.state.document import Document
from pipedesk.gui.widgets.entry import Entry, ScrubLabel
from pipedesk.model import fields
from pipedesk.model.edits.change import Change
from pipedesk.model.errors import BadValue
from pipedesk.model.fields import Field
from pipedesk.model.network import Network
from pipedesk.model.number_parsing import parse_value
from pipedesk.model.units import COUNT, FLOW_COEFFICIENT, TIME, Quantity, clock_text, significant

MIXED = "mixed"
_MEASURED = (fields.X, fields.Y, fields.LENGTH)  # often taken off the drawing, and then far from round


class NumberEditor(QObject):
    def __init__(
        self,
        document: Document,
        field: Field,
        read: Callable[[], Sequence[float | None]],
        edit: Callable[[Network, float | None], Change],
        parent: QObject,
        phrase: Callable[[str], Change | None] | None = None,
    ) -> None:
        """`read` gives the value of each element that is being edited.

        `phrase` gives the change for text that holds more than this one number, and None for other text.
        """
        super().__init__(parent)
        self._document, self._field, self._read, self._edit = document, field, read, edit
        self._phrase = phrase
        self._drag_start: float | None = None
        begins_with_a_digit = field.quantity is not FLOW_COEFFICIENT  # which may be typed as “Cv 12”
        self.entry = Entry(field.label, self._accept, numeric=begins_with_a_digit)
        self.entry.setToolTip(field.help)
        self.entry.stepped.connect(self._step)
        self.handle = ScrubLabel(field.label)
        self.handle.setToolTip(f"{field.help} Drag this label sideways to vary it.".strip())
        self.handle.began.connect(self._begin_drag)
        self.handle.moved.connect(self._drag)
        self.handle.ended.connect(document.commit)
        self.handle.given_up.connect(self._give_up_drag)

    def refresh(self) -> None:
        values = set(self._read())
        known = [value for value in values if value is not None]
        # If the extremes read the same, so do all the rest.
        texts = {self._text(each) for each in (values if len(known) < 3 else (min(known), max(known)))}
        self.handle.set_draggable(len(texts) == 1 and "" not in texts)
        if len(texts) == 1:
            self.entry.show_text(texts.pop(), self._field.when_blank)
        else:
            self.entry.show_text("", MIXED)

    def forget_drag(self) -> None:
        self._drag_start = None

    @property
    def _unit_size(self) -> float:
        return self._quantity.size(self._document.network.settings.shown_units)

    @property
    def _quantity(self) -> Quantity:
        return self._field.quantity

    def _text(self, value: float | None) -> str:
        if value is None:
            return ""
        if self._quantity is TIME:
            return clock_text(value)
        shown = value / self._unit_size
        more_digits = self._field in _MEASURED and abs(shown) >= 1e4
        return significant(round(shown, 2) if more_digits else shown, 12 if more_digits else 6, trim=True)

    def _accept(self, text: str) -> None:
        if self._phrase and (change := self._phrase(text)):
            self._document.apply(change)
            return
        if text.strip():
            value = parse_value(text, self._quantity, self._document.network.settings.shown_units)
        elif self._field.when_blank:
            value = None
        elif self.entry.placeholderText() == MIXED:
            return
        else:
            raise BadValue("Type a number.")
        self._document.apply(self._edit(self._document.network, value))

    def _common_value(self) -> float | None:
        values = set(self._read())
        return values.pop() if len(values) == 1 else None

    def _stepped(self, value: float, steps: int) -> float:
        """A step is a round one or two per cent of the value. It lands on round numbers as shown."""
        shown = value / self._unit_size
        step = round_step(abs(shown) / 100) if shown else 0.1
        if self._field in (fields.X, fields.Y):
            step = min(step, 1.0)
        step = {COUNT: 1.0, TIME: 1.0 if shown >= 2 else 1 / 12}.get(self._quantity, step)
        return float(f"{(round(shown / step) + steps) * step * self._unit_size:.12g}") if steps else value

    def _step(self, steps: int) -> None:
        if (value := self._common_value()) is not None:
            # At 100 the size of a step changes. Each way takes its own side's, so that Down undoes Up.
            just_off = value + 1e-6 * abs(value) * steps
            try:
                self._document.apply(self._edit(self._document.network, self._stepped(just_off, steps)))
            except BadValue as refusal:
                self.entry.refuse(str(refusal))

    def _begin_drag(self) -> None:
        self.entry.revert()
        self._drag_start = self._common_value()

    def _give_up_drag(self) -> None:
        self.forget_drag()
        self._document.cancel()

    def _drag(self, steps: int) -> None:
        if self._drag_start is not None:
            value = self._stepped(self._drag_start, steps)
            with suppress(BadValue):  # past the end of its range, the value stays where it last was
                self._document.preview(lambda network: self._edit(network, value))
