"""Turns one row of a table into an element, or into a new version of one."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeVar

from pipedesk.files.tables.bores import DIAMETER_KEYS, NEEDS_A_WALL, BoreReader
from pipedesk.files.tables.cell_words import IN_SERVICE, STATUSES, YES_OR_NO
from pipedesk.files.tables.column_names import OF_ELEMENTS
from pipedesk.files.tables.element_tables import ATTRIBUTES, LEVELS_BY_ELEVATION, ElementTable, kind_called
from pipedesk.files.tables.reading_cells import Line, keyword
from pipedesk.files.tables.sheet_numbers import how_to_name
from pipedesk.model import fields, units
from pipedesk.model.edits.assumed_values import with_assumed, with_given
from pipedesk.model.elements import LINK_TYPES, NODE_TYPES, Element, Junction, Node, Pipe, Reservoir, Tank
from pipedesk.model.english import listed, some_of
from pipedesk.model.errors import BadValue
from pipedesk.model.settings.project import Settings
from pipedesk.model.usual_values import usual_roughness

T = TypeVar("T")
Values = dict[str, Any]

_NEEDED: dict[type[Element], tuple[str, ...]] = {
    Reservoir: ("head",),
    Tank: ("elevation", "level", "max_level", "diameter"),
    Pipe: ("from_node", "to_node", "diameter"),
}
# Columns from which an attribute is worked out, and the one kind that has a use for each.
_ONLY_FOR: dict[str, type[Element]] = {
    **dict.fromkeys(("base_elevation", *LEVELS_BY_ELEVATION), Tank),
    **dict.fromkeys(("scaled_length", "user_length", "in_service"), Pipe),
    "grade": Reservoir,
}
_CAUTIONS = {
    "fixed": "With a head and no levels, {} became a reservoir, whose level never changes.",
    "surface": "With no head given, the elevation of {} was taken as its water level.",
    "out of service": "Closed, because the table says that it is not in service: {}.",
    "user length": "The user-defined length of {} was taken, and not the scaled one.",
}
# No pipe has a sand roughness of 20 mm, or a Hazen-Williams C below 20, or a Manning's n above 0.1.
_LEAST_C, _MOST_N = 20, 0.1


class RowReader:
    def __init__(self, table: ElementTable, settings: Settings, node_id: Callable[[str], str]) -> None:
        """`node_id` gives the id of the node that a pipe's end names."""
        self._table, self._sheet, self._settings, self._node_id = table, table.sheet, settings, node_id
        self._keys = [key for key in table.keys if key in table.sheet.columns]
        self._plain_keys = [key for key in self._keys if key not in ("id", "type", *ATTRIBUTES)]
        self._bores = BoreReader(table.sheet, settings.shown_units)
        # The ids that have no use for a column, by its key.
        self._surplus: dict[str, list[str]] = defaultdict(list)
        self._doubts: dict[str, list[str]] = defaultdict(list)  # ids, by their caution
        self.unplaced: list[str] = []  # new nodes with no X and Y
        self.pipe_bores: dict[str, float] = {}

    def element(self, row: Line, key: str, old: Element | None) -> Element:
        """Raises BadValue. A blank cell changes nothing."""
        kind = self._kind(row, key, old)
        given, assumed = self._values(row, key, kind), Values()
        self._add_bore(row, key, kind, given, assumed)
        if kind is Pipe:
            given |= self._length(row, key, given) | self._service(row, key)
        elif kind is Tank:
            given |= self._levels(row, given, old)
        elif kind is Reservoir and "head" not in given:
            if (grade := self._number(row, "grade")) is not None:
                given["head"] = grade
            elif old is None and "elevation" in given and "head" not in self._keys:
                assumed["head"] = given["elevation"]  # as in WaterCAD
                self._doubts["surface"].append(key)
        if old is None:
            return self._new(row, key, kind, given, assumed)
        return _updated(old, given, assumed)

    def cautions(self) -> Iterator[str]:
        for key, ids in self._surplus.items():
            heading = self._sheet.columns[key].text
            yield f"“{heading}” does not apply to {some_of(ids, 'row')}, and was not used."
        yield from self._bores.cautions("row")
        for doubt, ids in self._doubts.items():
            yield _CAUTIONS[doubt].format(some_of(ids, "row"))

    def _kind(self, row: Line, key: str, old: Element | None) -> type[Element]:
        sheet, kind = self._sheet, self._table.kind or Junction
        has_levels = not (sheet.is_blank(row, "max_level") and sheet.is_blank(row, "max_elevation"))
        has_head = not sheet.is_blank(row, "head")
        if not sheet.is_blank(row, "type"):
            kind = self._named_kind(sheet.text(row, "type"))
            if old is not None and type(old) is not kind and {type(old), kind} != {Reservoir, Tank}:
                raise BadValue(f"{old.name} cannot become a {kind.info.noun}")
        elif old is None and kind is Junction and has_levels:
            return Tank
        elif old is None and kind is Junction and has_head:
            if sheet.number(row, "demand", units.FLOW):
                raise BadValue(
                    "it has a demand and a head; add a Type column, to say junction or reservoir, "
                    f"or leave the heads out {how_to_name('', sheet.columns['head'].text)}"
                )
            return Reservoir
        if old is not None:
            return type(old)
        # A “réservoir” or a “depósito” may be either, so the numbers decide.
        if kind is Reservoir and has_levels and not has_head:
            return Tank
        if kind is Tank and has_head and not has_levels:
            self._doubts["fixed"].append(key)
            return Reservoir
        return kind

    def _named_kind(self, word: str) -> type[Element]:
        family: tuple[type[Element], ...] = NODE_TYPES if self._table.of_nodes else LINK_TYPES
        kind = kind_called(word)
        if kind is None or kind not in family:
            names = listed([each.info.noun for each in family])
            raise BadValue(f"the type “{word}” is not one of {names}; {self._how_to_leave_out('type')}")
        return kind

    def _how_to_leave_out(self, key: str) -> str:
        return f"change it, or leave the column out {how_to_name('', self._sheet.columns[key].text)}"

    def _number(self, row: Line, key: str) -> float | None:
        quantity = OF_ELEMENTS[key].quantity
        return self._sheet.number(row, key, quantity, self._settings.shown_units) if quantity else None

    def _word(self, row: Line, key: str, words: Mapping[str, T], choices: str) -> T | None:
        if self._sheet.is_blank(row, key):
            return None
        if (word := keyword(text := self._sheet.text(row, key))) not in words:
            name = OF_ELEMENTS[key].names[0]
            raise BadValue(f"the {name} “{text}” is not {choices}; {self._how_to_leave_out(key)}")
        return words[word]

    def _values(self, row: Line, name: str, kind: type[Element]) -> Values:
        values = Values()
        for key in self._plain_keys:
            found = self._value(row, key)
            if all(each in kind.__struct_fields__ for each in found):
                values |= found
            elif any(found.values()):
                self._surplus[key].append(name)
        for key in self._keys:
            if _ONLY_FOR.get(key, kind) is not kind and not self._sheet.is_blank(row, key):
                self._surplus[key].append(name)
        return values

    def _value(self, row: Line, key: str) -> Values:
        text = self._sheet.text(row, key)
        if key in ("from_node", "to_node"):
            return {key: self._node_id(text)} if text else {}
        if self._sheet.is_blank(row, key):
            return {}
        if key == "roughness":
            return self._roughness(row)
        if key == "status":
            status = self._word(row, key, STATUSES, "open, closed or CV")
            return {key: "open", "check_valve": True} if status == "cv" else {key: status}
        if key == "check_valve":
            return {key: self._word(row, key, YES_OR_NO, "yes or no")}
        return {key: self._number(row, key) if OF_ELEMENTS[key].quantity else text}

    def _add_bore(self, row: Line, name: str, kind: type[Element], given: Values, assumed: Values) -> None:
        keys = [key for key in DIAMETER_KEYS if key in self._keys and not self._sheet.is_blank(row, key)]
        if keys and "diameter" not in kind.__struct_fields__:
            if self._sheet.text(row, keys[0]).strip("0.,"):
                self._surplus[keys[0]].append(name)
        elif keys and (bore := self._bores.read(row, name, units.LENGTH if kind is Tank else units.DIAMETER)):
            (assumed if bore.is_assumed else given)["diameter"] = bore.diameter
            if kind is Pipe:
                self.pipe_bores[name] = bore.diameter

    def _length(self, row: Line, name: str, given: Values) -> Values:
        """WaterCAD keeps a scaled length and a typed one, and says which counts. A GIS has a scaled one."""
        if "length" in given:
            return {}
        scaled, typed = self._number(row, "scaled_length"), self._number(row, "user_length")
        is_typed = self._word(row, "has_user_length", YES_OR_NO, "yes or no")
        if is_typed and typed is None:
            raise BadValue("it has a user-defined length, which the table does not give")
        if is_typed is None and typed and scaled is not None:
            self._doubts["user length"].append(name)
        length = typed if is_typed or (is_typed is None and typed) else scaled
        return {} if length is None else {"length": length}

    def _service(self, row: Line, name: str) -> Values:
        if self._word(row, "in_service", IN_SERVICE, "yes, no, active or abandoned") is False:
            self._doubts["out of service"].append(name)
            return {"status": "closed"}
        return {}

    def _levels(self, row: Line, given: Values, old: Element | None) -> Values:
        """A tank's levels may be given as elevations."""
        values = Values() if (base := self._number(row, "base_elevation")) is None else {"elevation": base}
        floor = (given | values).get("elevation", old.elevation if isinstance(old, Tank) else None)
        for key, level in LEVELS_BY_ELEVATION.items():
            if level not in given and floor is not None and (height := self._number(row, key)) is not None:
                values[level] = round(height - floor, 9)
        return values

    def _roughness(self, row: Line) -> Values:
        """With no unit it is the roughness of the project's formula, as in EPANET, if it can be."""
        sheet, system, field = self._sheet, self._settings.shown_units, fields.roughness_field(self._settings)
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
                f"“Roughness ({units.ROUGHNESS.unit(system)})”, “Hazen-Williams C” or “Manning n”, "
                f"or name it {how_to_name('C', sheet.columns['roughness'].text)}"
            )
        return {field.path: length if field.path == "roughness" else float(f"{plain:.12g}")}

    def _new(self, row: Line, key: str, kind: type[Element], given: Values, assumed: Values) -> Element:
        noun, values = kind.info.noun, given | assumed
        if not issubclass(kind, Node | Pipe):
            raise BadValue(f"there is no {noun} {key}; a table adds only nodes and pipes")
        if missing := [each for each in _NEEDED.get(kind, ()) if each not in values]:
            raise BadValue(self._lack(row, f"{noun} {key}", missing))
        if issubclass(kind, Node):
            if ("x" in values) != ("y" in values):
                raise BadValue("it has only one of X and Y")
            if "x" not in values:
                self.unplaced.append(key)
                values |= {"x": 0.0, "y": 0.0}
            usual: Values = {} if kind is Reservoir else {"elevation": 0.0}
        else:
            usual = {fields.roughness_field(self._settings).path: usual_roughness(self._settings)}
        assumed = {path: value for path, value in usual.items() if path not in values} | assumed
        element = kind(id=key, **values)
        return with_assumed(element, **assumed) if assumed else element

    def _lack(self, row: Line, name: str, missing: list[str]) -> str:
        if missing == ["diameter"] and any(not self._sheet.is_blank(row, key) for key in DIAMETER_KEYS):
            return f"{name}: {NEEDS_A_WALL}"
        fault = f"there is no {name}, and a new one needs {listed([OF_ELEMENTS[x].label for x in missing])}"
        read = {ATTRIBUTES.get(key, key) for key in self._keys}
        if absent := [each for each in missing if each not in read]:
            return f"{fault}. Name the column {how_to_name(OF_ELEMENTS[absent[0]].names[0])}"
        return fault


def _updated(old: Element, given: Values, assumed: Values) -> Element:
    values = given | assumed
    if isinstance(old, Pipe):
        bore, material = values.get("diameter", old.diameter), values.get("material", old.material)
        if (bore, material) != (old.diameter, old.material):
            given = given | {"size": ""}  # it is no longer the catalogue's
        if "diameter" in values:
            given = given | {"width": None, "height": None}
    elif isinstance(old, Reservoir) and "head" in values:
        given = given | {"pressure": None}
    # A value that is the same as before is no more of a guess than it was.
    changed = {path: value for path, value in assumed.items() if getattr(old, path) != value}
    return with_assumed(with_given(old, **given), **changed)
