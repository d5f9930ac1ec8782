"""Writes an `.inp` file. What only version 2.3 knows is written only if the network needs it."""

import textwrap
from collections import defaultdict

from pipedesk.files.code_pages import code_page_name, legacy_code_page
from pipedesk.files.epanet import dialect
from pipedesk.files.epanet.differences import differences
from pipedesk.files.epanet.export_conversion import converted_for_epanet
from pipedesk.files.epanet.kept_rows import epanet_takes
from pipedesk.files.epanet.read_options import LEAST_PRESSURE_SPAN
from pipedesk.files.epanet.read_patterns_and_curves import CURVE_WORDS
from pipedesk.files.epanet.sections import SECTIONS, as_number
from pipedesk.files.epanet.write_controls import control_line, rule_lines
from pipedesk.model import fields
from pipedesk.model.checks.references import named_logic
from pipedesk.model.defaults import unused_id
from pipedesk.model.elements import Element, Junction, Link, Node, Pipe, Pump, Reservoir, Tank, Valve
from pipedesk.model.english import listed
from pipedesk.model.network import Network
from pipedesk.model.settings.patterns_and_curves import CURVE_AXES
from pipedesk.model.units import clock_text

_LONGEST_COMMENT = 250  # characters
_MOST_COMMENT_BYTES = 500
_LONGEST_LINE = 1020  # bytes; EPANET takes the rest for another line
_COLUMNS = {
    "JUNCTIONS": "ID Elevation Demand Pattern",
    "RESERVOIRS": "ID Head Pattern",
    "TANKS": "ID Elevation Level Lowest Highest Diameter LeastVolume Curve Overflow",
    "PIPES": "ID From To Length Diameter Roughness MinorLoss Status",
    "PUMPS": "ID From To Parameters",
    "VALVES": "ID From To Diameter Type Setting MinorLoss",
}


def write_inp(network: Network) -> tuple[bytes, list[str]]:
    """The file, and a caution for each thing that it could not hold as it was. Raises Faults.

    EPANET shows bytes in the computer's own code page, so a model goes back in the one that it came in.
    """
    code_page = legacy_code_page(network.settings.epanet.encoding)
    if not code_page:
        return _write_in("utf-8", network)
    try:
        return _write_in(code_page, network)
    except UnicodeEncodeError as error:
        data, cautions = _write_in("utf-8", network)
        lacking = f"{code_page_name(code_page)} has no “{error.object[error.start]}”"
        return data, [*cautions, f"The file is in Unicode (UTF-8), because {lacking}."]


def _write_in(encoding: str, network: Network) -> tuple[bytes, list[str]]:
    network, cautions = converted_for_epanet(network, encoding)
    writer = _Writer(network)
    data = writer.text().encode(encoding)
    cautions += dict.fromkeys(writer.cautions)
    return data, cautions + differences(network) + _needs_version_2_3(network)


def _needs_version_2_3(network: Network) -> list[str]:
    settings, nodes, links = network.settings, network.node_columns, network.link_columns
    unit = dialect.Dialect(settings)
    features = {
        "its units": unit.pressure_in_version_2_2 is None,
        "the lack of a junction": not nodes.are(Junction).any(),
        "leakage": (links.has("leak_area") | links.has("leak_expansion")).any(),
        "a positional valve": any(valve.kind == "PCV" for valve in links.where(links.are(Valve)).values()),
        "emitters with no backflow": nodes.has("emitter").any() and not settings.options.emitter_backflow,
        "a control or rule that is off": not all(logic.enabled for _, logic in named_logic(settings)),
    }
    names = [name for name, is_used in features.items() if is_used]
    return [f"The file needs EPANET 2.3, because of {listed(names)}."] if names else []


def _one_line(text: str) -> str:
    return " ".join("".join(each if each.isprintable() else " " for each in text).split())


def _no_heading(text: str) -> str:
    """A line that began with a bracket would open a section."""
    line = _one_line(text)
    return f"- {line}" if line.lstrip('"').startswith("[") else line


def _guarded(row: str) -> str:
    """After words in quotes, EPANET 2.2 reads on past the row's end, and can crash. Blanks there stop it."""
    if '"' not in row:
        return row
    quoted = row[row.index('"') :].encode()
    return f"{row} ;" + " " * min(len(quoted), _LONGEST_LINE - len(row.encode()))


class _Writer:
    def __init__(self, network: Network) -> None:
        self.network, self.settings = network, network.settings
        self.unit = dialect.Dialect(network.settings)
        self.lines: defaultdict[str, list[str]] = defaultdict(list)
        self.cautions: list[str] = []

    def text(self) -> str:
        self.lines["TITLE"] += filter(None, [self._cut(_no_heading(self.settings.title))])
        self._kept_lines()
        for node in self.network.nodes.values():
            self._node(node)
        for link in self.network.links.values():
            self._link(link)
        self._series()
        self._logic()
        self._energy()
        self._times()
        self._options()
        for label in self.settings.labels:
            anchor = label.anchor if label.anchor in self.network.nodes else None
            self.row("LABELS", *self._place(label.x, label.y), f'"{self._quotable(label.text)}"', anchor)
        blocks = []
        for section in (section for section in SECTIONS if self.lines[section]):
            columns = [";" + _padded(_COLUMNS[section].split())] if section in _COLUMNS else []
            blocks.append("\n".join([f"[{section}]", *columns, *self.lines[section]]))
        return "\n\n".join([*blocks, "[END]\n"])

    def row(self, section: str, *cells: str | float | None, comment: str = "") -> None:
        words = [cell if isinstance(cell, str) else f"{cell:.12g}" for cell in cells if cell is not None]
        comment = comment and self._cut(_one_line(comment))
        line = f" {_padded(words)}"
        self.lines[section].append(f"{line} ;{comment}" if comment else _guarded(line))

    def _cut(self, line: str) -> str:
        short = line[:_LONGEST_COMMENT].encode()[:_MOST_COMMENT_BYTES].decode(errors="ignore")
        if short != line:
            self.cautions.append(
                f"Long titles, comments, tags and labels were cut to {_LONGEST_COMMENT} characters or less."
            )
        return short

    def _quotable(self, text: str) -> str:
        return self._cut(_one_line(text).replace('"', "'").replace(";", ","))

    def _comment_above(self, section: str, comment: str) -> None:
        self.lines[section] += [f";{line}" for line in textwrap.wrap(_one_line(comment), _LONGEST_COMMENT)]

    def _place(self, x: float, y: float) -> tuple[float, float]:
        return x / self.unit.length, y / self.unit.length

    def _kept_lines(self) -> None:
        for section, lines in self.settings.epanet.lines.items():
            for line in map(_no_heading, lines):
                if section == "TITLE" or line.startswith(";"):
                    self.lines[section].append(self._cut(line))
                elif self._names_what_has_gone(section, line.split()):
                    self._leave_out(line, f"[{section}]", "it names an element that has gone")
                elif epanet_takes(section, line):
                    self.lines[section].append(_guarded(line))
                else:
                    self._leave_out(line, f"[{section}]")

    def _leave_out(self, text: str, place: str, why: str = "EPANET would not take it") -> None:
        self.cautions.append(f"“{text}” was left out of {place}: {why}.")

    def _names_what_has_gone(self, section: str, words: list[str]) -> bool:
        keys = [word.upper() for word in words]
        if section == "OPTIONS" and keys[1:] and keys[1].startswith("TRACE"):
            return any(key not in self.network.nodes for key in words[2:3])
        if section != "REPORT" or not keys or not keys[0].startswith(("NODE", "LINK")):
            return False
        known = self.network.links if keys[0].startswith("LINK") else self.network.nodes
        return keys[-1] not in ("ALL", "NONE") and any(key not in known for key in words[1:])

    def _notes(self, element: Element) -> None:
        if tag := self._quotable(element.tag):
            owner = "NODE" if isinstance(element, Node) else "LINK"
            self.row("TAGS", owner, element.id, f'"{tag}"' if " " in tag else tag)
        for keyword, text in (element.quality or {}).items():
            self._quality(element, keyword, _one_line(text))

    def _quality(self, element: Element, keyword: str, text: str) -> None:
        keywords = ("QUALITY", "SOURCES", "MIXING", "TANK") if isinstance(element, Node) else ("BULK", "WALL")
        if keyword not in keywords or not epanet_takes(keyword, text):
            self._leave_out(text, f"the water quality of {element.name}")
            return
        words = text.split()
        # A source's pattern follows its kind, if given, and its value.
        at = 2 if as_number(words[0]) is None else 1
        if keyword == "SOURCES" and words[at:] and words[at] not in (*self.settings.patterns, "*"):
            self.cautions.append(f"The water-quality source at {element.id} lost its pattern, {words[at]}.")
            del words[at:]
        if keyword in ("BULK", "WALL", "TANK"):
            self.row("REACTIONS", keyword, element.id, *words)
        else:
            self.row(keyword, element.id, *words)

    def _node(self, node: Node) -> None:
        length = self.unit.length
        if isinstance(node, Junction):
            self._junction(node)
        elif isinstance(node, Reservoir):
            self.row("RESERVOIRS", node.id, (node.head or 0.0) / length, node.pattern, comment=node.comment)
        elif isinstance(node, Tank):
            lengths = node.elevation, node.level, node.min_level, node.max_level, node.diameter
            sizes = (x / length for x in lengths)
            more = (node.volume_curve or "*", "YES") if node.overflow else (node.volume_curve,)
            self.row("TANKS", node.id, *sizes, node.min_volume / length**3, *more, comment=node.comment)
        self.row("COORDINATES", node.id, *self._place(node.x, node.y))
        self._notes(node)

    def _junction(self, node: Junction) -> None:
        flow, elevation = self.unit.flow, node.elevation / self.unit.length
        self.row("JUNCTIONS", node.id, elevation, node.demand / flow, node.pattern, comment=node.comment)
        for each in node.demands if node.more_demands or node.category else ():
            self.row("DEMANDS", node.id, each.demand / flow, each.pattern, comment=each.category)
        if node.emitter:
            self.row("EMITTERS", node.id, node.emitter / self.unit.emitter)

    def _link(self, link: Link) -> None:
        ends = link.id, link.from_node, link.to_node
        if isinstance(link, Pipe):
            self._pipe(link, ends)
        elif isinstance(link, Pump):
            self._pump(link, ends)
        elif isinstance(link, Valve):
            self._valve(link, ends)
        else:
            raise AssertionError(f"{link.name} was not converted for EPANET")
        if link.status == "closed" and not isinstance(link, Pipe):
            self.row("STATUS", link.id, "Closed")
        for vertex in link.vertices:
            self.row("VERTICES", link.id, *self._place(*vertex))
        self._notes(link)

    def _pipe(self, pipe: Pipe, ends: tuple[str, ...]) -> None:
        unit, roughness = self.unit, fields.roughness_field(self.settings).read(pipe) or 0.0
        sizes = self.network.length(pipe) / unit.length, pipe.hydraulic_diameter / unit.diameter
        status = "Closed" if pipe.status == "closed" else "CV" if pipe.check_valve else "Open"
        losses = roughness / unit.roughness, pipe.minor_loss
        self.row("PIPES", *ends, *sizes, *losses, status, comment=pipe.comment)
        if pipe.leak_area or pipe.leak_expansion:
            leaks = pipe.leak_area / unit.leak_area, pipe.leak_expansion / unit.leak_area
            self.row("LEAKAGE", pipe.id, *leaks)

    def _pump(self, pump: Pump, ends: tuple[str, ...]) -> None:
        power = None if pump.power is None else pump.power / self.unit.power
        speed = None if pump.speed == 1 else pump.speed
        values = {"HEAD": pump.curve, "POWER": power, "SPEED": speed, "PATTERN": pump.pattern}
        pairs = [each for pair in values.items() if pair[1] is not None for each in pair]
        self.row("PUMPS", *ends, *pairs, comment=pump.comment)
        price = None if pump.price is None else max(pump.price / self.unit.energy_price, 1e-30)
        energy = {"EFFIC": pump.efficiency_curve, "PRICE": price, "PATTERN": pump.price_pattern}
        for keyword, value in energy.items():
            if value is not None:
                self.row("ENERGY", "PUMP", pump.id, keyword, value)

    def _valve(self, valve: Valve, ends: tuple[str, ...]) -> None:
        field = valve.setting_field
        setting = (valve.setting or 0.0) / self.unit.size(field.quantity) if field else valve.curve
        cells = valve.diameter / self.unit.diameter, valve.kind, setting, valve.minor_loss
        self.row("VALVES", *ends, *cells, valve.curve if field else None, comment=valve.comment)
        if valve.wide_open and valve.status == "open":
            self.row("STATUS", valve.id, "Open")

    def _series(self) -> None:
        for key, pattern in self.settings.patterns.items():
            self._comment_above("PATTERNS", pattern.comment)
            for start in range(0, len(pattern.multipliers), 6):
                self.row("PATTERNS", key, *pattern.multipliers[start : start + 6])
        for key, curve in self.settings.curves.items():
            word, axes = CURVE_WORDS.get(curve.kind, ""), CURVE_AXES[curve.kind]
            is_marked = curve.comment.upper().startswith(word)
            self._comment_above("CURVES", curve.comment if is_marked else f"{word}: {curve.comment}")
            for x, y in curve.points:
                self.row("CURVES", key, x / self.unit.size(axes.x), y / self.unit.size(axes.y))

    def _logic(self) -> None:
        for control in self.settings.controls:
            self._comment_above("CONTROLS", control.comment)
            self.lines["CONTROLS"].append(control_line(control, self.network, self.unit))
        for rule in self.settings.rules:
            self._comment_above("RULES", rule.comment)
            self.lines["RULES"] += [*rule_lines(rule, self.network, self.unit), ""]

    def _energy(self) -> None:
        energy = self.settings.energy
        self.row("ENERGY", "GLOBAL EFFICIENCY", 100 * energy.efficiency)
        self.row("ENERGY", "GLOBAL PRICE", energy.price / self.unit.energy_price)
        self.row("ENERGY", "DEMAND CHARGE", energy.demand_charge / self.unit.power_price)
        if energy.price_pattern:
            self.row("ENERGY", "GLOBAL PATTERN", energy.price_pattern)

    def _times(self) -> None:
        times = self.settings.times
        for name, seconds in (
            ("DURATION", times.duration),
            ("HYDRAULIC TIMESTEP", times.hydraulic_step),
            ("PATTERN TIMESTEP", times.pattern_step),
            ("PATTERN START", times.pattern_start),
            ("REPORT TIMESTEP", times.report_step),
            ("REPORT START", times.report_start),
            ("RULE TIMESTEP", times.rule_step),
            ("START CLOCKTIME", times.start_clock),
        ):
            if seconds is not None:
                self.row("TIMES", name, clock_text(seconds))

    def _viscosity(self) -> float:
        """EPANET takes a small number as the viscosity itself, and any other as a multiple of water's."""
        viscosity = self.settings.fluid.kinematic_viscosity
        multiple = viscosity / dialect.WATER_VISCOSITY
        return multiple if multiple > 1.001e-3 else viscosity / self.unit.length**2

    def _options(self) -> None:
        options, unit = self.settings.options, self.unit
        values: dict[str, str | float] = {
            "UNITS": unit.flow_units,
            "HEADLOSS": next(word for word, each in dialect.FORMULAS.items() if each == options.headloss),
            "SPECIFIC GRAVITY": unit.specific_gravity,
            "VISCOSITY": self._viscosity(),
            "DEMAND MULTIPLIER": max(options.demand_multiplier, 1e-30),
            "EMITTER EXPONENT": options.emitter_exponent,
        }
        if "1" in self.settings.patterns:  # EPANET would give it to every demand that has none
            values["PATTERN"] = unused_id("None", self.settings.patterns)
        if unit.pressure_units != unit.usual_pressure_units:
            values["PRESSURE"] = unit.pressure_units
        if self.lines["EMITTERS"] and not options.emitter_backflow:
            values["BACKFLOW ALLOWED"] = "NO"
        if options.pressure_driven:
            least = options.least_pressure_head / unit.pressure
            required = options.required_pressure_head / unit.pressure
            if required < least + LEAST_PRESSURE_SPAN - 1e-9:
                self.cautions.append(
                    "The pressure for the whole demand was raised to the least that EPANET takes."
                )
            required = max(required, least + LEAST_PRESSURE_SPAN * (1 + 1e-6))  # clear of rounding
            values |= {"DEMAND MODEL": "PDA", "MINIMUM PRESSURE": least, "REQUIRED PRESSURE": required}
            values["PRESSURE EXPONENT"] = options.pressure_exponent
        for name, value in values.items():
            self.row("OPTIONS", name, value)


def _padded(words: list[str]) -> str:
    return " ".join(word.ljust(14) for word in words).rstrip()
