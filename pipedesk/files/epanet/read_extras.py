"""Reads the sections that do not bear on flows and heads: energy, the map, tags and water quality."""

from collections import defaultdict
from typing import Any

from pipedesk.files.epanet.dialect import Dialect, scaled
from pipedesk.files.epanet.read_elements import Draft, ElementReader, in_range
from pipedesk.files.epanet.read_patterns_and_curves import SeriesReader
from pipedesk.files.epanet.sections import BadRow, Row, Sections, as_number
from pipedesk.model.elements import Point, Pump
from pipedesk.model.fields import COORDINATE_LIMIT
from pipedesk.model.settings.project import Label

_ENERGY_WORDS = {"EFFI": "efficiency", "PRICE": "price", "PATT": "price_pattern"}


class ExtrasReader:
    """A row here that is unreadable, or about no element, can harm no result, so it is only counted."""

    def __init__(
        self, sections: Sections, dialect: Dialect, series: SeriesReader, elements: ElementReader
    ) -> None:
        self._unit, self._series, self._elements = dialect, series, elements
        self.energy: dict[str, Any] = {}
        self.labels: list[Label] = []
        self.kept: defaultdict[str, list[str]] = defaultdict(list)
        self.strays: list[int] = []  # their lines
        sections.read("ENERGY", "[ENERGY] {}", self._energy)
        self.points = dict(self._points(sections["COORDINATES"], elements.nodes))
        vertices: defaultdict[str, list[Point]] = defaultdict(list)
        for key, point in self._points(sections["VERTICES"], elements.links):
            vertices[key].append(point)
        sections.read("LABELS", "label", self._label)
        sections.read("TAGS", "tag", self._tag)
        sections.read("QUALITY", "quality at {}", self._initial_quality)
        sections.read("REACTIONS", "[REACTIONS] {}", self._reaction)
        for section in "SOURCES", "MIXING":
            for row in sections[section]:
                self._keep(self._found(elements.nodes, row, 0), section, row.text(1))
        for section in "REPORT", "BACKDROP", "ROUGHNESS":
            self.kept[section] += [row.text() for row in sections[section]]
        for key, points in vertices.items():
            elements.links[key].values["vertices"] = tuple(points)

    def _found(self, drafts: dict[str, Draft], row: Row, column: int) -> list[Draft]:
        if (draft := drafts.get(row.optional(column) or "")) is None:
            self.strays.append(row.line)
        return [draft] if draft else []

    def _points(self, rows: list[Row], drafts: dict[str, Draft]) -> list[tuple[str, Point]]:
        points = []
        for row in rows:
            if row.words[0] in drafts and (point := self._point(row.words[1:3])):
                points.append((row.words[0], point))
            else:
                self.strays.append(row.line)
        return points

    def _point(self, words: list[str]) -> Point | None:
        """EPANET's solver has no use for the map, so files that run there may have anything in it."""
        x, y = map(as_number, words) if len(words) == 2 else (None, None)
        if x is None or y is None or max(abs(x), abs(y)) > COORDINATE_LIMIT:
            return None
        return scaled(x, self._unit.length), scaled(y, self._unit.length)

    def _label(self, row: Row) -> None:
        if len(row.words) < 3 or (point := self._point(row.words[:2])) is None:
            self.strays.append(row.line)
            return
        x, y = point
        anchored = len(row.words) == 4 and row.words[3] in self._elements.nodes
        text = row.words[2] if anchored else " ".join(row.words[2:])
        self.labels.append(Label(x=x, y=y, text=text, anchor=row.words[3] if anchored else ""))

    def _tag(self, row: Row) -> None:
        drafts = self._elements.nodes if row.key(0).startswith("NODE") else self._elements.links
        for draft in self._found(drafts, row, 1):
            draft.values["tag"] = " ".join(row.words[2:])

    def _energy(self, row: Row) -> None:
        whose = row.choice(0, "first word", {"GLOB": "global", "PUMP": "pump", "DEMA": "charge"})
        if whose == "charge":
            self.energy["demand_charge"] = scaled(row.number(2, "charge"), self._unit.power_price)
            return
        pump = self._elements.link(row.word(1, "pump")) if whose == "pump" else None
        if pump and pump.kind is not Pump:
            raise BadRow(f"{row.words[1]} is not a pump")
        values, column = (pump.values, 2) if pump else (self.energy, 1)
        if row.key(len(row.words) - 2).startswith(tuple(_ENERGY_WORDS)):
            column = len(row.words) - 2  # EPANET allows any words before the keyword
        name = row.choice(column, "keyword", _ENERGY_WORDS)
        word = row.word(column + 1, "value")
        if name == "price_pattern":
            values[name] = self._series.pattern(word)
        elif name == "price":
            price = scaled(row.number(column + 1, name), self._unit.energy_price)
            values[name] = price or (None if pump else 0.0)  # a pump's zero means the global price
        elif pump:
            values["efficiency_curve"] = self._series.curve(word, "efficiency")
        else:
            values[name] = min(max(row.number(column + 1, name) / 100, 0.01), 1.0)

    def _initial_quality(self, row: Row) -> None:
        self._keep(self._one_or_range(self._elements.nodes, row, 0), "QUALITY", row.words[:3][-1])

    def _reaction(self, row: Row) -> None:
        if (word := row.key(0)[:4]) in ("BULK", "WALL", "TANK"):
            drafts = self._elements.nodes if word == "TANK" else self._elements.links
            self._keep(self._one_or_range(drafts, row, 1), word, row.words[-1])
        else:
            self.kept["REACTIONS"].append(row.text())

    def _one_or_range(self, drafts: dict[str, Draft], row: Row, column: int) -> list[Draft]:
        if len(row.words) > column + 2:
            return in_range(drafts, *row.words[column : column + 2])
        return self._found(drafts, row, column) if len(row.words) == column + 2 else []

    @staticmethod
    def _keep(drafts: list[Draft], keyword: str, text: str) -> None:
        for draft in drafts:
            draft.values.setdefault("quality", {})[keyword] = text
