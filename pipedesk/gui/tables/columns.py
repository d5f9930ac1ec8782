"""The columns of each kind of element's table: what a cell shows, and what typing in it does."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from operator import attrgetter
from typing import Any

from msgspec.structs import replace

from pipedesk.catalogue.sizes import catalogue_of, resized, size_name, sizes_of
from pipedesk.gui.canvas.readouts_and_tooltips import Readout
from pipedesk.gui.widgets.form import reference_choices
from pipedesk.model import fields, units
from pipedesk.model.edits.pipe_forms import LOSS_FORMS, in_form, with_exponent
from pipedesk.model.elements import Element, Pipe
from pipedesk.model.elements.resistance import EXPONENT, USUAL_EXPONENT, resistance_field
from pipedesk.model.errors import BadValue
from pipedesk.model.fields import Field, Reference
from pipedesk.model.network import Network
from pipedesk.model.number_parsing import parse_value
from pipedesk.model.resistance_texts import resistance_unit
from pipedesk.model.settings.project import PipeSize, Settings


class Column:
    """Text that is an attribute of the element."""

    unit = ""
    typical = "0000"  # it is at least this wide
    when_blank = ""
    quantity: units.Quantity | None = None

    def __init__(self, path: str, label: str, editable: bool = True) -> None:
        self.path, self.label, self.editable = path, label, editable

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def applies(self, element: Element) -> bool:
        return True

    def is_assumed(self, element: Element) -> bool:
        return False

    def is_implied(self, element: Element) -> bool:
        """It is left blank, and something else stands in for it."""
        return False

    def text(self, element: Element, network: Network) -> str:
        return getattr(element, self.path) or ""

    def texts(self, elements: Sequence[Element], network: Network) -> list[str]:
        return [self.text(element, network) for element in elements]

    def full_text(self, element: Element, network: Network) -> str:
        """With nothing rounded away."""
        return self.text(element, network)

    def choices(self, element: Element, network: Network) -> Sequence[str]:
        return ()

    def written(self, element: Element, text: str, network: Network) -> Element:
        """The element with `text` typed in this column. Raises BadValue."""
        return fields.with_value(element, self.path, text)

    def _one_of(self, text: str, names: Sequence[str]) -> str:
        if text in names:
            return text
        for name in names:
            if name.casefold() == text.casefold():
                return name
        offered = ", ".join(filter(None, names[:8])) + (", …" if len(names) > 8 else "")
        raise BadValue(f"“{text}” is not one of: {offered}." if offered else "There is none to choose.")


class WordColumn(Column):
    """One of a few words, each of which stands for the values of some attributes."""

    def __init__(self, label: str, words: Mapping[str, Mapping[str, object]], editable: bool = True) -> None:
        super().__init__(label.lower(), label, editable)
        self._words = words

    def text(self, element: Element, network: Network) -> str:
        for word, values in self._words.items():
            if all(getattr(element, path) == value for path, value in values.items()):
                return word
        return ""

    def texts(self, elements: Sequence[Element], network: Network) -> list[str]:
        states = list(map(attrgetter(*{path for each in self._words.values() for path in each}), elements))
        examples = dict(zip(states, elements, strict=True))
        words = {state: self.text(each, network) for state, each in examples.items()}
        return [words[state] for state in states]

    def choices(self, element: Element, network: Network) -> Sequence[str]:
        return list(self._words)

    def written(self, element: Element, text: str, network: Network) -> Element:
        return replace(element, **self._words[self._one_of(text, list(self._words))])


class EndColumn(Column):
    def written(self, element: Element, text: str, network: Network) -> Element:
        if text not in network.nodes:
            raise BadValue(f"There is no node “{text}”.")
        return super().written(element, text, network)


class ReferenceColumn(Column):
    def __init__(self, reference: Reference) -> None:
        super().__init__(reference.path, reference.label)
        self._reference = reference

    def applies(self, element: Element) -> bool:
        return self._reference in element.references

    def text(self, element: Element, network: Network) -> str:
        return super().text(element, network) if self.applies(element) else ""

    def choices(self, element: Element, network: Network) -> Sequence[str]:
        return ["", *reference_choices(self._reference, network.settings)]

    def written(self, element: Element, text: str, network: Network) -> Element:
        key = self._one_of(text, self.choices(element, network))
        return fields.with_value(element, self.path, key or None)


class MaterialColumn(Column):
    typical = "Galvanised steel"

    def choices(self, element: Element, network: Network) -> Sequence[str]:
        return ["", *catalogue_of(network.settings)]

    def written(self, element: Element, text: str, network: Network) -> Element:
        """A material of the catalogue brings its nearest size and its roughness, as in the inspector."""
        assert isinstance(element, Pipe)
        for material, ranges in catalogue_of(network.settings).items():
            if material.casefold() == text.casefold() and element.diameter is not None:
                (nearest,) = resized([element], next(iter(ranges.values())).values(), network.settings)
                return element if element.material == material else nearest
        return replace(element, material=text, size="")


class SizeColumn(Column):
    typical = "110 mm metric SDR 17"

    def choices(self, element: Element, network: Network) -> Sequence[str]:
        return ["", *self._sizes(element, network.settings)]

    def text(self, element: Any, network: Network) -> str:
        return size_name(element.material, element.size, network.settings.shown_units)

    def written(self, element: Any, text: str, network: Network) -> Element:
        sizes = self._sizes(element, network.settings)
        if not text:
            return super().written(element, text, network)
        if not element.has_bore:
            raise BadValue("It has no bore. Change how its loss is given first.")
        if not sizes:
            raise BadValue("Choose a material of the catalogue first.")
        saved_names = {size.size: size for size in sizes.values()}
        size = saved_names.get(text) or sizes[self._one_of(text, list(sizes))]
        return resized([element], [size], network.settings)[0]

    def _sizes(self, pipe: Element, settings: Settings) -> dict[str, PipeSize]:
        assert isinstance(pipe, Pipe)
        sizes = sizes_of(pipe.material, settings).items()
        return {size_name(pipe.material, name, settings.shown_units): size for name, size in sizes}


@lru_cache(maxsize=256)  # a fill or a paste has the same few values many times
def _parsed(text: str, quantity: units.Quantity, system: units.ShownUnits) -> float:
    return float(f"{parse_value(text, quantity, system):.13g}")  # without the noise of conversion


class NumberColumn(Column):
    quantity: units.Quantity
    typical = "-000.00"

    def __init__(self, field: Field, settings: Settings) -> None:
        super().__init__(field.path, field.label)
        self.field, self.quantity, self._system = field, field.quantity, settings.shown_units
        self.unit, self.when_blank = self.quantity.unit(settings.shown_units), field.when_blank
        self._read: Callable[[Any], float | None] = (
            field.read if "." in field.path else attrgetter(field.path)
        )

    def applies(self, element: Element) -> bool:
        return self.field in element.fields or self._is_optional(element)

    def _is_optional(self, element: Element) -> bool:
        """A pipe that is given by its resistance may have a bore and a length, or not."""
        return (
            self.field in (fields.DIAMETER, fields.LENGTH)
            and getattr(element, "resistance", None) is not None
        )

    def value(self, element: Any, network: Network) -> float:
        """NaN if it has none."""
        if self.field is fields.LENGTH:
            return network.length(element)
        value = self._read(element) if self.applies(element) else None
        return math.nan if value is None else value

    def is_assumed(self, element: Element) -> bool:
        return self.field.is_assumed(element) and self.applies(element)

    def is_implied(self, element: Element) -> bool:
        return self.applies(element) and self._read(element) is None

    def text(self, element: Element, network: Network) -> str:
        value = self.value(element, network)
        if math.isnan(value):
            return ""
        if self.field in (fields.X, fields.Y) or self.is_implied(element):
            return self.quantity.rounded(value, self._system)  # six digits are too few for a survey
        return self.quantity.exact(value, self._system)

    def full_text(self, element: Element, network: Network) -> str:
        value = self.value(element, network)
        return "" if math.isnan(value) else f"{value / self.quantity.size(self._system):.14g}"

    def written(self, element: Element, text: str, network: Network) -> Element:
        if not text and not self.when_blank and not self._is_optional(element):
            raise BadValue("It needs a number.")
        value = _parsed(text, self.quantity, self._system) if text else None
        if value is not None and (objection := self.field.objection(value, network.settings)):
            raise BadValue(f"It {objection}.")
        if self.field is fields.DIAMETER and isinstance(element, Pipe) and value != element.diameter:
            element = replace(element, size="")  # a typed bore is no longer the catalogue's size
        if self.field is EXPONENT and isinstance(element, Pipe) and value is not None:
            return with_exponent(element, value, network.settings)
        return fields.with_value(element, self.path, value)


class ResistanceColumn(NumberColumn):
    """The size of r's unit depends on each pipe's n, so r is sorted and filtered as it is shown."""

    def __init__(self, exponents: set[float], settings: Settings) -> None:
        super().__init__(resistance_field(USUAL_EXPONENT), settings)
        self.quantity, self.unit = units.NUMBER, resistance_unit(exponents, settings.shown_units)

    def applies(self, element: Any) -> bool:
        return element.resistance is not None

    def value(self, element: Any, network: Network) -> float:
        return super().value(element, network) / units.resistance(element.exponent).size(self._system)

    def written(self, element: Any, text: str, network: Network) -> Element:
        return NumberColumn(resistance_field(element.exponent), network.settings).written(
            element, text, network
        )


class LossFormColumn(Column):
    typical = LOSS_FORMS["resistance"]

    def text(self, element: Any, network: Network) -> str:
        return LOSS_FORMS[element.loss_form]

    def choices(self, element: Element, network: Network) -> Sequence[str]:
        return list(LOSS_FORMS.values())

    def written(self, element: Any, text: str, network: Network) -> Element:
        forms = {name: form for form, name in LOSS_FORMS.items()}
        return in_form(element, forms[self._one_of(text, list(forms))], network.settings)


class ResultColumn(Column):
    """Its cells come from the result, through `Rows`."""

    quantity: units.Quantity
    typical = "-000.00"

    def __init__(self, readout: Readout, label: str, settings: Settings) -> None:
        super().__init__(readout.variable.key, label, editable=False)
        self.readout, self.quantity = readout, readout.quantity
        self.unit = self.quantity.unit(settings.shown_units)


class StateColumn(Column):
    """Whether the solver found a link open, closed or active."""

    def __init__(self) -> None:
        super().__init__("state", "Now", editable=False)
