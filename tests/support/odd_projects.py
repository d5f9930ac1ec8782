"""Seeded projects that are valid, but full of what EPANET's reader could trip on."""

import random

from pipedesk.model import fields
from pipedesk.model.checks.validation import element_faults, settings_faults
from pipedesk.model.elements import (
    VALVE_NAMES,
    Demand,
    Junction,
    Outlet,
    Pipe,
    Pump,
    Reservoir,
    Tank,
    Turbine,
    Valve,
)
from pipedesk.model.network import Network
from pipedesk.model.settings.controls import ATTRIBUTES, RELATIONS, Action, Condition, Control, Rule
from pipedesk.model.settings.patterns_and_curves import Curve, Pattern, curve_faults
from pipedesk.model.settings.project import FORMULA_NAMES, Epanet, Label, Options, Settings
from pipedesk.model.settings.project_fields import PROJECT_FIELDS

IDS = [
    "a b",
    "a;b",
    '"q"',
    "[PIPES]",
    "*",
    "*x",
    "1",
    "-2",
    "OPEN",
    "DISABLED",
    "MULTIPLY",
    "Бак" * 7,
    "x" * 40,
    "水",
]
TEXTS = [
    "",
    "",
    "",
    "[END]",
    ' "[x] y',
    "a;b",
    'say "so',
    "one\n[two]",
    "\x1a\0",
    "word " * 400,
    "𝛥" * 900,
    "a b c d",
]
KEPT = {
    "OPTIONS": [
        "Trials 0",
        "Trials 40",
        "Quality Trace",
        "Quality Trace Gone",
        "Unbalanced Maybe",
        "Tolerance -1",
    ],
    "TIMES": ["Statistic Some", "Quality Timestep 0:05", "Quality Timestep soon"],
    "REPORT": ["Page 900", "Status", "Nodes Gone", "Flow Precision 3", "Colour Red"],
    "REACTIONS": ["Order Wall 2", "Global Bulk -1", "Global Bulk"],
    "TITLE": TEXTS,
    "PIPES": ["; a remark", "rubbish"],
}
QUALITY = [
    None,
    None,
    {"QUALITY": "-1"},
    {"SOURCES": "CONCEN"},
    {"SOURCES": "2 Gone"},
    {"MIXING": "Odd"},
    {"WALL": "1"},
]


class _Maker:
    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.curves = {
            kind: self.id(kind) for kind in ("pump", "efficiency", "volume", "headloss", "valve", "other")
        }
        self.pattern = self.id("Day")

    def id(self, usual):
        return self.rng.choice(IDS) + self.rng.choice(["", usual]) if self.rng.random() < 0.3 else usual

    def sometimes(self, value):
        return self.rng.choice([value, None])

    def with_odd_numbers(self, record, described, faults):
        """Some go to their limits or to zero, where the record is still valid with that."""
        for field in described:
            if self.rng.random() < 0.12 and field.read(record) is not None:
                value = self.rng.choice([field.low, field.high, 0.0, -2.0, 1e-7, 0.3])
                changed = fields.with_value(record, field.path, value)
                record = record if any(faults(changed)) else changed
        return record

    def curve(self, kind):
        rng = self.rng
        while True:
            xs = sorted(
                rng.sample([0.0, 1e-9, 0.02, 0.02 + 1e-11, 0.5, 1.0, 6 - 1e-7, 9.0], rng.randint(1, 4))
            )
            ys = sorted(
                (rng.choice([0.0, 1e-8, 0.4, 1.0, 30.0, 30 + 1e-11, 55.0]) for _ in xs),
                reverse=kind == "pump",
            )
            points = tuple(zip(reversed(xs) if kind == "other" else xs, ys, strict=True))
            curve = Curve(kind=kind, points=points, comment=rng.choice(TEXTS))
            if not any(curve_faults(curve)):
                return curve

    def common(self, key):
        rng = self.rng
        return {
            "id": key,
            "comment": rng.choice(TEXTS),
            "tag": rng.choice(TEXTS),
            "quality": rng.choice(QUALITY),
        }

    def node(self, key):
        rng, common = self.rng, self.common(key) | {"x": self.rng.uniform(0, 100), "y": 0.0}
        more = rng.choice([(), (Demand(demand=-0.001, pattern=self.pattern, category=rng.choice(TEXTS)),)])
        junction = Junction(**common, demand=0.002, more_demands=more)
        curve, overflow = self.sometimes(self.curves["volume"]), rng.random() < 0.5
        tank = Tank(
            **common, elevation=20, level=2, max_level=6, diameter=5, volume_curve=curve, overflow=overflow
        )
        reservoir = Reservoir(**common, head=50, pattern=self.sometimes(self.pattern))
        return rng.choice([junction, junction, junction, tank, reservoir, Outlet(**common, diameter=0.02)])

    def link(self, key, start, end):
        rng = self.rng
        common = self.common(key) | {
            "from_node": start,
            "to_node": end,
            "status": rng.choice(["open", "open", "closed"]),
        }
        roughness = {"roughness": 1e-4, "hazen_williams_c": 120, "manning_n": 0.01}
        pipe = Pipe(
            **common, **roughness, length=self.sometimes(90), diameter=0.1, check_valve=rng.random() < 0.1
        )
        duty = rng.choice(
            [
                {"head": 20},
                {"flow": 0.01},
                {"power": 900},
                {"quadratic": (-900, 1, 30)},
                {"curve": self.curves["pump"]},
            ]
        )
        pump = Pump(
            **common,
            **duty,
            efficiency=self.sometimes(0.7),
            efficiency_curve=self.sometimes(self.curves["efficiency"]),
        )
        kind = rng.choice(list(VALVE_NAMES))
        curve = {"GPV": self.curves["headloss"], "PCV": self.sometimes(self.curves["valve"])}.get(kind)
        valve = Valve(
            **common,
            kind=kind,
            diameter=0.1,
            setting=None if kind == "GPV" else 0.5,
            curve=curve,
            wide_open=rng.random() < 0.2,
            **{"BAL": {"max_setting": 0.6, "design_flow": 0.01}, "CTL": {"flow_coefficient": 0.02}}.get(
                kind, {}
            ),
        )
        return rng.choice([pipe, pipe, pump, valve, valve, Turbine(**common, head=3)])

    def condition(self, network, attributes, relations):
        rng, attribute = self.rng, self.rng.choice(attributes)
        ids = {"node": list(network.nodes), "link": list(network.links), "system": [""]}[
            ATTRIBUTES[attribute].owner
        ]
        value = "active" if attribute == "status" else rng.choice([-5.0, 0.0, 2.5, 9e4, 1e14])
        relation = "=" if attribute == "status" else rng.choice(relations)
        return Condition(
            joined=rng.choice(["and", "or"]),
            attribute=attribute,
            of=rng.choice(ids),
            relation=relation,
            value=value,
        )

    def action(self, network):
        to = self.rng.choice(["open", "closed", "active", -2.0, 0.0, 0.8])
        return Action(link=self.rng.choice(list(network.links)), to=to)

    def logic(self, network):
        rng = self.rng
        watched = [(["level", "pressure"], ["<", ">"]), (["time", "clock"], ["="])]
        controls = [
            Control(
                when=self.condition(network, *each), then=self.action(network), enabled=rng.random() < 0.9
            )
            for each in watched
        ]
        when = tuple(self.condition(network, list(ATTRIBUTES), list(RELATIONS)) for _ in range(2))
        rule = Rule(
            id=rng.choice(IDS + TEXTS),
            when=when,
            then=(self.action(network),),
            otherwise=(self.action(network),),
            priority=rng.choice([0, -1, 1e14]),
            comment=rng.choice(TEXTS),
        )
        return {"controls": tuple(controls), "rules": (rule,)}

    def settings(self):
        rng = self.rng
        lines = {section: (rng.choice(rows),) for section, rows in KEPT.items()}
        settings = Settings(
            title=rng.choice(TEXTS),
            units=rng.choice(["SI", "US"]),
            options=Options(
                headloss=rng.choice(list(FORMULA_NAMES)),
                pressure_driven=rng.random() < 0.3,
                emitter_backflow=rng.random() < 0.8,
            ),
            patterns={self.pattern: Pattern(multipliers=(1.0, -0.5, 0.0) * 20, comment=rng.choice(TEXTS))},
            curves={key: self.curve(kind) for kind, key in self.curves.items()},
            labels=(Label(x=0, y=0, text=rng.choice(TEXTS)),),
            epanet=Epanet(encoding=rng.choice(["", "cp1251", "gb18030", "utf-16", "none"]), lines=lines),
        )
        return self.with_odd_numbers(settings, PROJECT_FIELDS, settings_faults)

    def element(self, make, network):
        while any(element_faults(element := make(), network)):
            pass
        return self.with_odd_numbers(element, element.fields, lambda each: element_faults(each, network))


def odd_project(seed):
    maker, nodes, links = _Maker(seed), {}, {}
    settings = maker.settings()
    for key in dict.fromkeys(maker.id(f"N{i}") for i in range(5)):
        nodes[key] = maker.element(lambda key=key: maker.node(key), Network(settings=settings))
    for key in dict.fromkeys(maker.id(f"L{i}") for i in range(maker.rng.randint(1, 6))):
        ends = maker.rng.sample(list(nodes), 2)
        links[key] = maker.element(
            lambda key=key, ends=ends: maker.link(key, *ends), Network(nodes, {}, settings)
        )
    for name, logic in maker.logic(Network(nodes, links, settings)).items():
        settings = fields.with_value(settings, name, logic)
    return Network(nodes, links, settings)
