"""Turns one row of a table into an element, or into a new version of one."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from msgspec.structs import replace

from pipedesk.files.cells import Line, keyword
from pipedesk.files.element_tables import KIND_WORDS, LABELS, MEANINGS, ElementTable
from pipedesk.model import fields, units
from pipedesk.model.defaults import usual_roughness
from pipedesk.model.elements import LINK_TYPES, NODE_TYPES, Element, Junction, Node, Pipe, Reservoir, Tank
from pipedesk.model.parsing import BadValue
from pipedesk.model.settings import Settings
from pipedesk.model.words import listed

Values = dict[str, Any]

_NEEDED: dict[type[Element], tuple[str, ...]] = {
    Reservoir: ("head",),
    Tank: ("elevation", "level", "max_level", "diameter"),
    Pipe: ("from_node", "to_node", "diameter"),
}
_STATUSES: dict[str, Values] = {
    "open": {"status": "open"},
    "closed": {"status": "closed"},
    "on": {"status": "open"},
    "off": {"status": "closed"},
    "cv": {"status": "open", "check_valve": True},
}
_YES_OR_NO = dict.fromkeys(("yes", "y", "true", "1"), True) | dict.fromkeys(("no", "n", "false", "0"), False)
# No pipe has a sand roughness of 20 mm, or a Hazen-Williams C below 20, or a Manning's n above 0.1.
_LEAST_C, _MOST_N = 20, 0.1


class RowReader:
    def __init__(self, table: ElementTable, settings: Settings, node_id: Callable[[str], str]) -> None:
        """`node_id` gives the id of the node that a pipe's end names."""
        self._table, self._sheet, self._settings, self._node_id = table, table.sheet, settings, node_id
        self._keys = [key for key in table.keys if key in table.sheet.columns and key not in ("id", "type")]
        # Ids of elements, by the key of the column in question.
        self.surplus: dict[str, list[str]] = defaultdict(list)  # they have no use for its value
        self.assumed: dict[str, list[str]] = defaultdict(list)  # they are new, and it gave them none

    def element(self, row: Line, key: str, old: Element | None) -> Element:
        """Raises BadValue. A blank cell changes nothing."""
        kind = self._kind(row, old)
        values = self._values(row, key, kind)
        if old is None:
            return self._new(key, kind, values)
        if isinstance(old, Pipe):
            bore, material = values.get("diameter", old.diameter), values.get("material", old.material)
            if (bore, material) != (old.diameter, old.material):
                values["size"] = ""  # it is no longer the catalogue's
            values |= {"width": None, "height": None} if "diameter" in values else {}
        elif isinstance(old, Reservoir) and "head" in values:
            values["pressure"] = None
        return replace(old, **values)

    def _kind(self, row: Line, old: Element | None) -> type[Element]:
        sheet, usual = self._sheet, self._table.kind or Junction
        if not sheet.is_blank(row, "type"):
            word = sheet.text(row, "type")
            family: tuple[type[Element], ...] = NODE_TYPES if self._table.of_nodes else LINK_TYPES
            kind = KIND_WORDS.get(keyword(word).removesuffix("s"))
            if kind is None or kind not in family:
                names = listed([each.__name__.lower() for each in family])
                raise BadValue(f"the type “{word}” is not one of {names}")
            if old is not None and type(old) is not kind:
                raise BadValue(f"{old.name} cannot become a {kind.__name__.lower()}")
            return kind
        if old is not None:
            return type(old)
        if usual is Junction and not sheet.is_blank(row, "max_level"):
            return Tank
        if usual is Junction and not sheet.is_blank(row, "head"):
            if sheet.number(row, "demand", units.FLOW):
                raise BadValue("it has a demand and a head; add a Type column, to say junction or reservoir")
            return Reservoir
        return usual

    def _values(self, row: Line, name: str, kind: type[Element]) -> Values:
        sheet, values = self._sheet, Values()
        for key in self._keys:
            quantity = units.LENGTH if kind is Tank and key == "diameter" else MEANINGS[key].quantity
            found: Values = {}
            if key == "roughness" and not sheet.is_blank(row, key):
                found = self._roughness(row)
            elif quantity is not None:
                number = sheet.number(row, key, quantity, self._settings.units)
                found = {} if number is None else {key: number}
            elif text := sheet.text(row, key):
                found = (
                    self._words(key, text) if key.endswith("_node") or not sheet.is_blank(row, key) else {}
                )
            if all(each in kind.__struct_fields__ for each in found):
                values |= found
            elif any(found.values()):
                self.surplus[key].append(name)
        return values

    def _words(self, key: str, text: str) -> Values:
        if key in ("from_node", "to_node"):
            return {key: self._node_id(text)}
        if key == "status":
            if keyword(text) not in _STATUSES:
                raise BadValue(f"the status “{text}” is not open, closed or CV")
            return _STATUSES[keyword(text)]
        if key == "check_valve":
            if keyword(text) not in _YES_OR_NO:
                raise BadValue(f"“{text}” is not yes or no")
            return {key: _YES_OR_NO[keyword(text)]}
        return {key: text}

    def _roughness(self, row: Line) -> Values:
        """With no unit it is the roughness of the project's formula, as in EPANET, if it can be."""
        sheet, system, field = self._sheet, self._settings.units, fields.roughness_field(self._settings)
        length = sheet.number(row, "roughness", units.ROUGHNESS, system) or 0.0
        text, plain = sheet.text(row, "roughness"), length / units.ROUGHNESS.size(system)
        has_its_own = field.path != "roughness" and field.path in self._keys
        if sheet.columns["roughness"].unit or not text[-1].isdigit() or has_its_own:
            return {"roughness": length}
        fits = {
            "roughness": plain < _LEAST_C,
            "hazen_williams_c": plain >= _LEAST_C,
            "manning_n": plain < _MOST_N,
        }
        if not fits[field.path]:
            raise BadValue(
                f"a roughness of {text} does not suit the project’s formula; head the column "
                f"“Roughness ({units.ROUGHNESS.unit(system)})”, “Hazen-Williams C” or “Manning n”"
            )
        return {field.path: length if field.path == "roughness" else float(f"{plain:.12g}")}

    def _new(self, key: str, kind: type[Element], values: Values) -> Element:
        noun = kind.__name__.lower()
        if not issubclass(kind, Node | Pipe):
            raise BadValue(f"there is no {noun} {key}; a table adds only nodes and pipes")
        if missing := [LABELS[each] for each in _NEEDED.get(kind, ()) if each not in values]:
            raise BadValue(f"there is no {noun} {key}, and a new one needs {listed(missing)}")
        if issubclass(kind, Node):
            if ("x" in values) != ("y" in values):
                raise BadValue("it has only one of X and Y")
            usual: Values = {"x": 0.0, "y": 0.0} | ({} if kind is Reservoir else {"elevation": 0.0})
        else:
            usual = {fields.roughness_field(self._settings).path: usual_roughness(self._settings)}
        for path in usual.keys() - values.keys():
            self.assumed[path].append(key)
        return kind(id=key, **usual | values)
