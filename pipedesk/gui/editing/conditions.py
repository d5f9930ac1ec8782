"""What Select by Condition can name: result variables, inputs and text, of all nodes and links together."""

from collections.abc import Callable
from functools import partial
from itertools import compress
from typing import NamedTuple

import numpy as np

from pipedesk.catalogue.sizes import size_name
from pipedesk.design.condition_language import Attribute, NumberAttribute, Search, TextAttribute
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import Offered, ResultVariable, offered_in
from pipedesk.model import fields
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.elements import Element, Junction, Link, Pipe, Selection
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network

_TEXTS = {"id": "id", "type": "noun"} | {name: name for name in ("material", "size", "tag", "status")}


Reader = Callable[..., float | None]  # of an element


class Found(NamedTuple):
    selection: Selection
    reading: str


class Finder:
    def __init__(self, network: Network, result: Result | None, row: int = 0) -> None:
        """Pass no result if it is out of date."""
        self._network, self._result, self._row = network, result, row
        self._elements: list[Element] = [*network.nodes.values(), *network.links.values()]

    def find(self, condition: str, on_drawing: ResultVariable | None = None) -> Found:
        system, unknown = self._network.settings.shown_units, "“{}” is not something to select by."
        search = Search(self.attributes(), len(self._elements), system, unknown, on_drawing)
        found, reading = search.matching(condition)
        return Found(Selection.of(*compress(self._elements, found)), reading)

    def attributes(self) -> list[Attribute]:
        network, roughness = self._network, fields.roughness_field(self._network.settings)
        return [
            *(
                NumberAttribute(each.label.lower(), each.quantity, partial(self._results, each))
                for each in offered_in(Offered.CONDITIONS)
            ),
            self._input("elevation", fields.ELEVATION, Element),
            self._input("demand", fields.DEMAND, Junction, lambda x: sum(each.demand for each in x.demands)),
            self._input("diameter", fields.DIAMETER, Link),
            self._input("length", fields.LENGTH, Pipe, network.length),
            self._input("roughness", roughness, Pipe),
            *(TextAttribute(name, partial(self._texts, path)) for name, path in _TEXTS.items()),
        ]

    def _input(
        self, name: str, field: fields.Field, kind: type[Element], read: Reader | None = None
    ) -> Attribute:
        read = read or (lambda element: getattr(element, field.path, None))
        return NumberAttribute(name, field.quantity, partial(self._numbers, (kind,), read))

    def _results(self, variable: ResultVariable) -> Floats:
        """Those of links by size, whichever way the water runs."""
        if (result := self._result) is None:
            raise BadValue(f"The {variable.label.lower()} is not known until the network is solved.")
        kinds = variable.compared or variable.kinds
        values = self._numbers(kinds, lambda element: result.value(variable, element.id, self._row))
        return values if variable.of_nodes else np.abs(values)

    def _numbers(self, kinds: tuple[type[Element], ...], read: Reader) -> Floats:
        values = [read(each) if isinstance(each, kinds) else None for each in self._elements]
        return np.array(values, np.float64)

    def _texts(self, path: str) -> list[str | None]:
        if path == "size":
            system = self._network.settings.shown_units
            return [
                size_name(x.material, x.size, system) if isinstance(x, Pipe) else None for x in self._elements
            ]
        return [getattr(each, path, None) for each in self._elements]
