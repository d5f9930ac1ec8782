"""All the elements of one kind with their results, a cell or a whole column at a time."""

import re
from collections.abc import Callable
from functools import cached_property, lru_cache, partial
from itertools import compress

import numpy as np

from pipedesk.design.condition_language import NumberAttribute, Search, TextAttribute
from pipedesk.gui.canvas.readouts_and_tooltips import Readout, state_text
from pipedesk.gui.tables.columns import Column, NumberColumn, ResistanceColumn, ResultColumn, StateColumn
from pipedesk.gui.tables.kinds import columns_of
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import ResultVariable
from pipedesk.model import fields
from pipedesk.model.arrays.lengths import pipe_lengths
from pipedesk.model.arrays.numbering import Floats, Ints, Mask
from pipedesk.model.elements import Element, Junction, Node, Pipe
from pipedesk.model.even_digits import even_writer
from pipedesk.model.network import Network
from pipedesk.model.units import NO_VALUE

_DIGITS = re.compile(r"\d+")


class Rows:
    """Elements are numbered in file order. A whole column is worked out only for a sort or a filter."""

    def __init__(self, kind: type[Element], network: Network) -> None:
        self.kind, self.network, self.of_nodes = kind, network, issubclass(kind, Node)
        table = network.node_columns if self.of_nodes else network.link_columns
        self._all_ids, self._numbers_in_network = table.ids, np.flatnonzero(table.are(kind))
        of_this_kind = table.are(kind).tobytes()
        self.elements: list[Element] = list(compress(table.elements, of_this_kind))
        self.ids = list(compress(table.ids, of_this_kind))
        self.columns = columns_of(kind, self.elements, network)
        self._result: Result | None = None
        self._instant = 0
        self._writers: dict[Column, Callable[[float], str]] = {}
        self._inputs: dict[Column, Floats] = {}
        self._texts: dict[Column, list[str]] = {}

    @cached_property
    def number_of(self) -> dict[str, int]:
        return {key: number for number, key in enumerate(self.ids)}

    def numbers_of(self, keys: frozenset[str]) -> Ints:
        """Of those that are here. For a few keys it is far quicker than making `number_of`."""
        return np.flatnonzero(np.isin(self._numbers_in_network, self._all_ids.among(keys)))

    def show_result(self, result: Result | None, instant: int) -> None:
        self._result, self._instant = result if result and result.ready[instant] else None, instant
        self._writers.clear()

    def text(self, number: int, column: Column) -> str:
        if isinstance(column, ResultColumn):
            result, key = self._result, self.ids[number]
            found = column.readout.values(result, [key], self._instant) if result else []
            return self._writer(column)(found[0]) if found else NO_VALUE
        if isinstance(column, StateColumn):
            return self._state(self.ids[number])
        return column.text(self.elements[number], self.network)

    def texts(self, column: Column) -> list[str]:
        if isinstance(column, StateColumn):
            return list(map(self._state, self.ids))
        if column not in self._texts:
            self._texts[column] = column.texts(self.elements, self.network)
        return self._texts[column]

    def values(self, column: Column) -> Floats:
        """In SI, with NaN where there is none."""
        if isinstance(column, ResultColumn):
            return self._readings(column.readout)
        assert isinstance(column, NumberColumn)
        if column not in self._inputs:
            self._inputs[column] = self._read_inputs(column)
        return self._inputs[column]

    def matching(self, condition: str, on_drawing: ResultVariable | None = None) -> Mask:
        """The columns are what it can name. Raises BadValue."""
        attributes = [
            NumberAttribute(each.label, each.quantity, partial(self.values, each))
            if each.quantity
            else TextAttribute(each.label, partial(self.texts, each))
            for each in self.columns
        ]
        search = Search(
            attributes,
            len(self.ids),
            self.network.settings.shown_units,
            "No column is called “{}”.",
            on_drawing,
        )
        return search.matching(condition if self.ids else "").elements

    def sorted(self, numbers: Ints, column: Column, descending: bool) -> Ints:
        """Blanks come last either way, and ties stay in file order."""
        keys = (self.values(column) if column.quantity else _ranks(tuple(self.texts(column))))[numbers]
        return numbers[np.argsort(-keys if descending else keys, kind="stable")]

    def _writer(self, column: ResultColumn) -> Callable[[float], str]:
        """The same decimals all the way down, whichever rows are on show."""
        if column not in self._writers:
            values = self.values(column) if column.quantity.decimals is None else ()
            self._writers[column] = even_writer(values, column.quantity, self.network.settings.shown_units)
        return self._writers[column]

    def _read_inputs(self, column: NumberColumn) -> Floats:
        """Junctions and pipes may be very many, so theirs come from the network's arrays."""
        network = self.network
        if column.field is fields.LENGTH and self.kind is Pipe:
            return pipe_lengths(network)[self._numbers_in_network]
        if (
            self.kind in (Junction, Pipe)
            and "." not in column.path
            and not isinstance(column, ResistanceColumn)
        ):
            table = network.node_columns if self.of_nodes else network.link_columns
            return table.values(column.path)[self._numbers_in_network]
        return np.array([column.value(each, network) for each in self.elements])

    def _readings(self, readout: Readout) -> Floats:
        result, variable = self._result, readout.variable
        if result is None or variable not in result.variables:
            return np.full(len(self.ids), np.nan)
        # Most edits leave the ids as they were, and the others say where each one went.
        solved = variable.ids_in(result.topology)
        places = self._numbers_in_network
        if solved is not self._all_ids:
            places = self._all_ids.places_in(solved)[places]
        values: Floats = np.append(result.variables[variable][self._instant], np.nan)[places]
        return readout.sign * values

    def _state(self, key: str) -> str:
        return state_text(self._result, self.kind, key, self._instant)


@lru_cache(maxsize=1)  # most edits, and all new results, leave the sorted column as it was
def _ranks(texts: tuple[str, ...]) -> Floats:
    """In the order that people count: J2 comes before J10."""
    ordered = sorted(set(texts) - {""}, key=lambda text: (_DIGITS.sub(_padded, text.casefold()), text))
    rank = {text: place for place, text in enumerate(ordered)}
    return np.array([rank.get(text, np.nan) for text in texts], float)


def _padded(digits: re.Match[str]) -> str:
    return digits[0].zfill(12)
