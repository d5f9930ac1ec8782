"""Builds a network from an `.inp` file: junctions, reservoirs and pipes, at the first instant."""

from collections import defaultdict
from dataclasses import replace as with_fields
from statistics import median
from typing import Any

from msgspec.structs import replace

from pipedesk.files.errors import Faults
from pipedesk.files.inp.options import read_options
from pipedesk.files.inp.sections import UNSUPPORTED, BadRow, Row, Sections, is_number
from pipedesk.files.layout import lay_out
from pipedesk.files.opened import Opened
from pipedesk.model.elements import Junction, Node, Pipe, Point, Reservoir
from pipedesk.model.fields import roughness_field
from pipedesk.model.network import Network
from pipedesk.model.validation import element_faults, settings_faults
from pipedesk.model.words import counted, some_of

_NOT_KEPT = {
    "water quality": ("QUALITY", "SOURCES", "MIXING"),
    "tags": ("TAGS",),
    "map labels": ("LABELS",),
}


def read_inp(text: str) -> Opened:
    return _Reader(Sections(text)).read()


class _Reader:
    def __init__(self, sections: Sections) -> None:
        self.sections = sections
        self.options = read_options(sections)
        self.settings = self.options.settings(sections.title)
        self.multipliers = self._first_multipliers()
        self.nodes: dict[str, Node] = {}
        self.pipes: dict[str, Pipe] = {}
        self.node_lines: dict[str, int] = {}
        self.pipe_lines: dict[str, int] = {}

    def read(self) -> Opened:
        self._refuse_what_cannot_be_solved()
        points: dict[str, Point] = {}
        vertices: defaultdict[str, list[Point]] = defaultdict(list)
        demands: defaultdict[str, float] = defaultdict(float)
        for section, noun, read_row in (
            ("JUNCTIONS", "junction", self._junction),
            ("RESERVOIRS", "reservoir", self._reservoir),
            ("PIPES", "pipe", self._pipe),
            ("STATUS", "status of", self._status),
            ("DEMANDS", "demand at", lambda row: self._listed_demand(row, demands)),
            ("COORDINATES", "coordinates of", lambda row: points.update({row.words[0]: self._point(row)})),
            ("VERTICES", "vertex of", lambda row: vertices[row.words[0]].append(self._point(row))),
        ):
            for row in self.sections[section]:
                with self.sections.reading(row, f"{noun} {row.words[0]}"):
                    read_row(row)
        self.sections.raise_faults()
        if not self.nodes:
            raise Faults("it has no junctions or reservoirs")
        # [DEMANDS] replaces the demand on a junction's own row; it does not add to it.
        self.nodes |= {key: replace(self.nodes[key], demand=demand) for key, demand in demands.items()}
        unplaced = [key for key in self.nodes if key not in points]
        network = self._drawn(points, vertices)
        self._validate(network)
        if unplaced or not _is_to_scale(network):
            network = with_fields(network, settings=replace(self.settings, sketch=True))
        return self._with_notes(Opened(network), unplaced)

    def _refuse_what_cannot_be_solved(self) -> None:
        needs = []
        for section, what in UNSUPPORTED.items():
            if rows := [row for row in self.sections[section] if not _has_no_effect(section, row)]:
                names = [row.words[0] for row in rows]
                which = "" if section in ("CONTROLS", "RULES") else f": {some_of(names, 'row')}"
                needs.append(f"{what} ([{section}], line {rows[0].line}{which})")
        if self.options.pressure_driven:
            needs.append("pressure-driven demand (DEMAND MODEL PDA)")
        if needs:
            self.sections.raise_faults(f"it has {need}, which cannot be imported yet" for need in needs)

    def _first_multipliers(self) -> dict[str, float]:
        patterns: defaultdict[str, list[float]] = defaultdict(list)
        for row in self.sections["PATTERNS"]:
            with self.sections.reading(row, f"pattern {row.words[0]}"):
                patterns[row.words[0]] += [row.number(i, "multiplier") for i in range(1, len(row.words))]
        period = int(self.options.pattern_start // self.options.pattern_step)
        return {key: values[period % len(values)] if values else 1.0 for key, values in patterns.items()}

    def _multiplier(self, pattern: str | None, default: float) -> float:
        if pattern is None:
            return default
        if pattern not in self.multipliers:
            raise BadRow(f"there is no pattern {pattern}")
        return self.multipliers[pattern]

    def _demand(self, row: Row, column: int) -> float:
        # An undefined default pattern is common, and means a constant demand.
        default = self.multipliers.get(self.options.default_pattern, 1.0)
        multiplier = self._multiplier(row.optional(column + 1), default) * self.options.demand_multiplier
        return _tidy(row.number(column, "demand", 0.0) * multiplier * self.options.flow)

    def _length(self, row: Row, column: int, name: str, default: float | None = None) -> float:
        return _tidy(row.number(column, name, default) * self.options.length)

    def _point(self, row: Row) -> Point:
        return self._length(row, 1, "x"), self._length(row, 2, "y")

    def _junction(self, row: Row) -> None:
        key = _claim(row, self.node_lines)
        elevation = self._length(row, 1, "elevation", 0.0)
        self.nodes[key] = Junction(id=key, x=0, y=0, elevation=elevation, demand=self._demand(row, 2))

    def _reservoir(self, row: Row) -> None:
        key = _claim(row, self.node_lines)
        if len(row.words) > 3:
            raise BadRow("it has the columns of a tank, and tanks cannot be imported yet")
        level = self._length(row, 1, "head")
        head = _tidy(level * self._multiplier(row.optional(2), 1.0))
        self.nodes[key] = Reservoir(id=key, x=0, y=0, head=head, elevation=None if head == level else level)

    def _pipe(self, row: Row) -> None:
        key = _claim(row, self.pipe_lines)
        ends = row.word(1, "start node"), row.word(2, "end node")
        for node in ends:
            if node not in self.node_lines:
                raise BadRow(f"there is no node {node}")
        # The minor loss may be left out before the status.
        status_column = 6 if len(row.words) == 7 and not is_number(row.words[6]) else 7
        status = (row.optional(status_column) or "OPEN").upper()
        if status not in ("OPEN", "CLOSED", "CV"):
            raise BadRow(f"the status “{row.words[status_column]}” is not OPEN, CLOSED or CV")
        values: dict[str, Any] = {
            "length": self._length(row, 3, "length"),
            "diameter": _tidy(row.number(4, "diameter") * self.options.diameter),
            roughness_field(self.settings).path: _tidy(row.number(5, "roughness") * self.options.roughness),
            "minor_loss": row.number(6, "minor loss", 0.0) if status_column == 7 else 0.0,
            "status": "closed" if status == "CLOSED" else "open",
        }
        self.pipes[key] = Pipe(
            id=key, from_node=ends[0], to_node=ends[1], check_valve=status == "CV", **values
        )

    def _status(self, row: Row) -> None:
        key, status = row.words[0], row.word(1, "status").lower()
        if key not in self.pipe_lines:
            raise BadRow("there is no such pipe")
        if status not in ("open", "closed") or len(row.words) > 2:
            raise BadRow(f"“{' '.join(row.words[1:])}” is not OPEN or CLOSED")
        if key in self.pipes:
            self.pipes[key] = replace(self.pipes[key], status=status)

    def _listed_demand(self, row: Row, demands: defaultdict[str, float]) -> None:
        key = row.words[0]
        if key not in self.node_lines:
            raise BadRow("there is no such junction")
        row.word(1, "demand")
        if isinstance(self.nodes.get(key), Junction):  # as in EPANET, a reservoir's has no effect
            demands[key] += self._demand(row, 1)

    def _drawn(self, points: dict[str, Point], vertices: dict[str, list[Point]]) -> Network:
        points = lay_out(Network(self.nodes, self.pipes), points)
        nodes = {key: replace(node, x=points[key][0], y=points[key][1]) for key, node in self.nodes.items()}
        bent = {
            key: replace(self.pipes[key], vertices=tuple(vertices[key]))
            for key in vertices
            if key in self.pipes
        }
        return Network(nodes, self.pipes | bent, self.settings)

    def _validate(self, network: Network) -> None:
        for elements, lines in (network.nodes, self.node_lines), (network.links, self.pipe_lines):
            for key, element in elements.items():
                for fault in element_faults(element, network):
                    self.sections.fault(lines[key], f"{element.name}: {fault}")
        self.sections.raise_faults(settings_faults(self.settings))

    def _with_notes(self, opened: Opened, unplaced: list[str]) -> Opened:
        if self.options.duration > 0:
            hours = f"{self.options.duration / 3600:g}"
            opened.cautions.append(
                f"The model runs for {hours} h. Only its first instant was imported and is solved."
            )
        if dropped := [what for what, names in _NOT_KEPT.items() if any(self.sections[n] for n in names)]:
            opened.remarks.append(f"Not imported, and of no effect on flows or heads: {', '.join(dropped)}.")
        if unplaced:
            opened.remarks.append(
                f"{counted(len(unplaced), 'node')} had no coordinates and got a place in the sketch."
            )
        return opened


def _claim(row: Row, lines: dict[str, int]) -> str:
    key = row.words[0]
    if lines.setdefault(key, row.line) != row.line:
        raise BadRow(f"its id is already used on line {lines[key]}")
    return key


def _has_no_effect(section: str, row: Row) -> bool:
    """Some programs write an emitter or a leak of size zero for every element."""
    sizes = row.words[1:2] if section == "EMITTERS" else row.words[1:] if section == "LEAKAGE" else []
    return bool(sizes) and all(is_number(word) and float(word) == 0 for word in sizes)


def _tidy(value: float) -> float:
    """Without the noise of unit conversion, which would clutter the saved project."""
    return float(f"{value:.14g}")


def _is_to_scale(network: Network) -> bool:
    pipes = [link for link in network.links.values() if isinstance(link, Pipe)]
    return (
        not pipes or 0.9 < median(network.drawn_length(pipe) / network.length(pipe) for pipe in pipes) < 1.1
    )
