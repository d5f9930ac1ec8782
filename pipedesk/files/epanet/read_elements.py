"""Reads the sections that define nodes and links, and those that add to them."""

import re
from typing import Any

import msgspec

from pipedesk.files.epanet.dialect import scaled
from pipedesk.files.epanet.long_sections import Table
from pipedesk.files.epanet.read_options import InpOptions, is_old_multiplier
from pipedesk.files.epanet.read_patterns_and_curves import SeriesReader
from pipedesk.files.epanet.sections import BadRow, Row, Sections, as_number
from pipedesk.model import fields
from pipedesk.model.elements import Demand, Element, Junction, Pipe, Pump, Reservoir, Tank, Valve
from pipedesk.model.elements.valve import EPANET_VALVES, VALVE_SETTINGS

_PIPE_STATES = {"OPEN": "open", "CLOSED": "closed", "CV": "check"}
_PUMP_WORDS = {"HEAD": "curve", "POWE": "power", "SPEE": "speed", "PATT": "pattern"}
_USUAL_ROUGHNESS = {"hazen-williams": 130.0, "darcy-weisbach": 0.0005, "chezy-manning": 0.01}


class Draft(msgspec.Struct):
    """An element that later sections may still add to."""

    kind: type[Element]
    line: int
    values: dict[str, Any]
    whole: bool = False  # its own row was read without fault


class ElementReader:
    def __init__(self, sections: Sections, options: InpOptions, series: SeriesReader) -> None:
        self._series, self._unit, self._settings = series, options.dialect, options.settings
        # An undefined default pattern is common, and means a constant demand.
        default = options.default_pattern
        self._default_pattern = default if default in series.patterns else None
        self._roughness = fields.roughness_field(options.settings).path
        self._listed: set[str] = set()
        self._cautions = sections.cautions
        self.nodes: dict[str, Draft] = {}
        self.links: dict[str, Draft] = {}
        self.unfinished: dict[str, tuple[str, ...]] = {}  # the attributes that links' rows leave out
        self._junctions(Table(sections, "JUNCTIONS", "junction {}"))
        sections.read("RESERVOIRS", "reservoir {}", self._storage)
        sections.read("TANKS", "tank {}", self._storage)
        self._pipes(Table(sections, "PIPES", "pipe {}"))
        sections.read("PUMPS", "pump {}", self._pump)
        sections.read("VALVES", "valve {}", self._valve)
        sections.read("DEMANDS", "demand at {}", self._listed_demand)
        sections.read("STATUS", "status of {}", self._status)
        sections.read("EMITTERS", "emitter at {}", self._emitter)
        sections.read("LEAKAGE", "leakage of {}", self._leakage)

    def node(self, key: str) -> Draft:
        if key not in self.nodes:
            raise BadRow(f"there is no node {key}")
        return self.nodes[key]

    def link(self, key: str) -> Draft:
        if key not in self.links:
            raise BadRow(f"there is no link {key}")
        return self.links[key]

    def setting(self, link: Draft, row: Row, column: int) -> float:
        """A pump's speed or a valve's setting, in SI."""
        value = row.number(column, "setting")
        if (field := VALVE_SETTINGS.get(link.values.get("kind", ""))) is None:
            return value
        value = scaled(value, self._unit.size(field.quantity))
        if value < 0 and field.low == 0:
            what = "valve {} is given a negative setting. EPANET takes it; here it is zero"
            self._cautions.add(what, link.values["id"])
            return 0.0
        return min(value, 1.0) if link.values["kind"] == "PCV" else value

    def _new(self, drafts: dict[str, Draft], kind: type[Element], row: Row) -> Draft:
        key = row.words[0]
        if key in drafts:
            raise _id_used(drafts[key].line)
        drafts[key] = draft = Draft(kind, row.line, {"id": key, "comment": row.comment})
        return draft

    def _new_link(self, kind: type[Element], row: Row) -> Draft:
        draft = self._new(self.links, kind, row)
        draft.values["from_node"] = self.node(row.word(1, "start node")).values["id"]
        draft.values["to_node"] = self.node(row.word(2, "end node")).values["id"]
        return draft

    def _length(self, row: Row, column: int, name: str) -> float:
        return scaled(row.number(column, name), self._unit.length)

    def _junctions(self, table: Table) -> None:
        _reject_repeated_ids(table)
        demands = table.numbers(2, "demand", self._unit.flow, 0.0)
        patterns = table.each(lambda row: self._series.pattern(row.optional(3)), table.words(3))
        elevations = table.numbers(1, "elevation", self._unit.length, 0.0)
        for row, demand, pattern, elevation in zip(table.rows, demands, patterns, elevations, strict=True):
            values = {
                "id": row.words[0],
                "comment": row.comment,
                "elevation": elevation,
                "demand": demand,
                "pattern": pattern or (self._default_pattern if demand else None),
            }
            self.nodes.setdefault(row.words[0], Draft(Junction, row.line, values, row.line not in table.bad))

    def _storage(self, row: Row) -> None:
        """As in EPANET, the columns say which it is, not the section. A tank of no size is a reservoir."""
        draft = self._new(self.nodes, Reservoir if len(row.words) <= 3 else Tank, row)
        base = self._length(row, 1, "head" if draft.kind is Reservoir else "elevation")
        curve = None if row.key(7).startswith("*") else row.optional(7)
        if draft.kind is Reservoir:
            draft.values.update(head=base, pattern=self._series.pattern(row.optional(2)))
        elif row.number(5, "diameter") == 0 and curve is None:
            draft.kind = Reservoir
            draft.values.update(head=base + self._length(row, 2, "level"), elevation=base)
        else:
            if row.number(5, "diameter") == 0:
                self._cautions.add(
                    "EPANET holds the level of tank {} still, because its diameter is zero. "
                    "Here the level follows its volume curve",
                    row.words[0],
                )
            draft.values.update(
                elevation=base,
                level=self._length(row, 2, "level"),
                min_level=self._length(row, 3, "lowest level"),
                max_level=self._length(row, 4, "highest level"),
                diameter=self._length(row, 5, "diameter") or 1.0,
                min_volume=scaled(row.number(6, "least volume", 0.0), self._unit.length**3),
                volume_curve=curve and self._series.curve(curve, "volume"),
                overflow=len(row.words) > 8 and row.choice(8, "overflow", {"YES": True, "NO": False}),
            )
        draft.whole = True

    def _pipes(self, table: Table) -> None:
        _reject_repeated_ids(table)
        unit, usual = self._unit, _USUAL_ROUGHNESS[self._settings.options.headloss]
        columns = (
            self._ends(table, 1, "start node"),
            self._ends(table, 2, "end node"),
            table.each(_pipe_state, zip(table.words(6), table.words(7), strict=True)),
            table.numbers(5, "roughness", unit.roughness, usual),
            table.numbers(3, "length", unit.length, 330.0),
            table.numbers(4, "diameter", unit.diameter, 10.0),
            table.each(_minor_loss, zip(table.words(6), table.words(7), strict=True)),
        )
        for row, start, end, state, roughness, length, bore, loss in zip(table.rows, *columns, strict=True):
            values = {
                "id": row.words[0],
                "comment": row.comment,
                "from_node": start,
                "to_node": end,
                "length": length,
                "diameter": bore,
                self._roughness: roughness,
                "minor_loss": loss,
                "status": "closed" if state == "closed" else "open",
                "check_valve": state == "check",
            }
            self.links.setdefault(row.words[0], Draft(Pipe, row.line, values, row.line not in table.bad))
        self._note_odd_pipe_rows(table.rows)

    def _note_odd_pipe_rows(self, rows: list[Row]) -> None:
        for row in (row for row in rows if not 6 <= len(row.words) <= 8):
            if len(row.words) < 6:
                self.unfinished[row.words[0]] = ("length", "diameter", self._roughness)[len(row.words) - 3 :]
            elif as_number(row.words[6]) or not row.key(7).startswith("OPEN"):
                self._cautions.add(
                    "EPANET 2.2 ignores the minor loss and status of pipe {}, because more words "
                    "follow them. Here they count, as in 2.3",
                    row.words[0],
                )

    def _ends(self, table: Table, column: int, name: str) -> list[str]:
        """The nodes' own ids, so that a large network holds each only once."""
        nodes = list(map(self.nodes.get, table.words(column)))
        if all(nodes):
            return [node.values["id"] for node in nodes if node]
        return table.each(lambda row: self.node(row.word(column, name)).values["id"], table.words(column))

    def _pump(self, row: Row) -> None:
        draft = self._new_link(Pump, row)
        if as_number(row.word(3, "head curve or power")) is not None:
            draft.values.update(self._version_1_duty(row))
        else:
            for column in range(3, len(row.words) - 1, 2):  # EPANET ignores a last keyword with no value
                draft.values.update(self._pump_value(row, column))
        if "curve" in draft.values and draft.values.pop("power", None):
            self._cautions.add(
                "pump {} has both a curve and a power. EPANET 2.2 takes the power; here the curve "
                "counts, as in 2.3",
                row.words[0],
            )
        if "curve" not in draft.values and "power" not in draft.values:
            raise BadRow("it has neither a HEAD curve nor a POWER")
        draft.whole = True

    def _pump_value(self, row: Row, column: int) -> dict[str, Any]:
        name = row.choice(column, "keyword", _PUMP_WORDS)
        word = row.word(column + 1, name)
        if name in ("curve", "pattern"):
            return {name: self._series.curve(word, "pump") if name == "curve" else self._series.pattern(word)}
        return {name: scaled(row.number(column + 1, name), self._unit.power if name == "power" else 1)}

    def _version_1_duty(self, row: Row) -> dict[str, Any]:
        """A power; a head and a flow; or a shut-off head and two such pairs."""
        x = [row.number(column, "value") for column in range(3, len(row.words))]
        if len(x) == 1:
            return {"power": scaled(x[0], self._unit.power)}
        if len(x) in (3, 4):
            raise BadRow("a pump given by numbers alone needs one, two, five or six of them")
        points = [(x[1], x[0])] if len(x) == 2 else [(0.0, x[0]), (x[2], x[1]), (x[4], x[3])]
        return {"curve": self._series.new_pump_curve(points)}

    def _valve(self, row: Row) -> None:
        draft = self._new_link(Valve, row)
        values = draft.values
        values["diameter"] = scaled(row.number(3, "diameter"), self._unit.diameter)
        values["kind"] = kind = row.choice(4, "type", {name: name for name in EPANET_VALVES})
        values["minor_loss"] = row.number(6, "minor loss", 0.0)
        if kind == "GPV":
            values["curve"] = self._series.curve(row.word(5, "curve"), "headloss")
        elif len(row.words) > 5:
            values["setting"] = self.setting(draft, row, 5)
        else:
            values["setting"] = 0.0
            self.unfinished[row.words[0]] = ("setting",)
        if kind == "PCV" and len(row.words) > 7:
            values["curve"] = self._series.curve(row.words[7], "valve")
        draft.whole = True

    def _listed_demand(self, row: Row) -> None:
        """[DEMANDS] replaces the demand on a junction's own row; it does not add to it."""
        if is_old_multiplier(row):
            return
        draft = self.node(row.words[0])
        flow = scaled(row.number(1, "demand"), self._unit.flow)
        pattern = self._series.pattern(row.optional(2)) or (self._default_pattern if flow else None)
        demand: dict[str, Any] = {"demand": flow, "pattern": pattern, "category": row.comment}
        if draft.kind is not Junction:
            return  # as in EPANET, it has no effect
        if row.words[0] in self._listed:
            draft.values["more_demands"] = (*draft.values.get("more_demands", ()), Demand(**demand))
        else:
            self._listed.add(row.words[0])
            draft.values.update(demand)

    def _status(self, row: Row) -> None:
        row.word(1, "status")
        last = len(row.words) - 1
        for link in self._links_in_range(row) if last > 1 else [self.link(row.words[0])]:
            values = link.values
            if as_number(row.words[last]) is None:
                status = row.choice(last, "status", {"OPEN": "open", "CLOSED": "closed", "ACTIVE": "active"})
                values["status"] = "closed" if status == "closed" else "open"
                if link.kind is Valve:
                    values["wide_open"] = status == "open" and values.get("kind") != "GPV"
                elif link.kind is Pump and status == "open":
                    values["speed"] = 1.0
            elif link.kind is Pump:
                values.update(speed=self.setting(link, row, last), status="open")
            elif link.kind is Valve and values.get("kind") != "GPV":
                values.update(setting=self.setting(link, row, last), status="open", wide_open=False)

    def _links_in_range(self, row: Row) -> list[Draft]:
        """EPANET passes over the check valves among them."""
        links = in_range(self.links, *row.words[:2])
        if not links:
            self._cautions.add("the status “{}” fits no link, so it does nothing, as in EPANET", row.text())
        return [link for link in links if not link.values.get("check_valve")]

    def _emitter(self, row: Row) -> None:
        if (draft := self.node(row.words[0])).kind is Junction:
            draft.values["emitter"] = scaled(row.number(1, "coefficient"), self._unit.emitter)

    def _leakage(self, row: Row) -> None:
        draft, size = self.link(row.words[0]), self._unit.leak_area
        if draft.kind is Pipe:
            area, growth = row.number(1, "leak area"), row.number(2, "leak expansion", 0.0)
            draft.values.update(leak_area=scaled(area, size), leak_expansion=scaled(growth, size))


def _id_used(line: int) -> BadRow:
    return BadRow(f"its id is already used on line {line}")


def _reject_repeated_ids(table: Table) -> None:
    first: dict[str, Row] = {}
    for row in table.rows if len(set(table.words(0))) < len(table.rows) else ():
        if (earlier := first.setdefault(row.words[0], row)) is not row:
            table.reject(row, _id_used(earlier.line))


def _skips_minor_loss(row: Row) -> bool:
    """Whether a pipe's row leaves out the minor loss, and goes straight to the status."""
    return len(row.words) == 7 and as_number(row.words[6]) is None


def _minor_loss(row: Row) -> float:
    return 0.0 if _skips_minor_loss(row) else row.number(6, "minor loss", 0.0)


def _pipe_state(row: Row) -> str:
    column = 6 if _skips_minor_loss(row) else 7
    return row.choice(column, "status", _PIPE_STATES) if len(row.words) > column else "open"


def in_range(drafts: dict[str, Draft], first: str, last: str) -> list[Draft]:
    """Old files name a range of ids: by value if both ends start with a number, or else alphabetically."""
    low, high = _leading_number(first), _leading_number(last)
    if low and high:
        return [each for key, each in drafts.items() if low <= _leading_number(key) <= high]
    return [each for key, each in drafts.items() if first <= key <= last]


def _leading_number(key: str) -> float:
    digits = re.match("[0-9]+", key)
    return float(digits[0]) if digits else 0.0
