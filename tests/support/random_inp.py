"""Seeded `.inp` files: a grid of pipes fed from two ends, to which a test adds what it is about."""

import random
from collections import defaultdict

LITRES_PER_UNIT = {"CFS": 28.317, "GPM": 0.06309, "MGD": 43.81, "IMGD": 52.62, "AFD": 14.28, "LPS": 1}
LITRES_PER_UNIT |= {"LPM": 1 / 60, "MLD": 11.574, "CMH": 1 / 3.6, "CMD": 1 / 86.4, "CMS": 1000}
METRES_PER_UNIT = {"PSI": 0.7034, "KPA": 0.102, "BAR": 10.2, "METERS": 1, "FEET": 0.3048}


class Model:
    """Its methods take metres, millimetres and litres a second, and give the file's own units."""

    def __init__(self, seed, unit=None, formula=None):
        self.rng = rng = random.Random(seed)
        self.unit = unit or rng.choice(list(LITRES_PER_UNIT))
        self.formula = formula or rng.choice(["H-W", "D-W", "C-M"])
        self.is_us = self.unit in ("CFS", "GPM", "MGD", "IMGD", "AFD")
        self.pressure_unit = rng.choice(list(METRES_PER_UNIT))
        self.rows = defaultdict(list)
        self.add("OPTIONS", "UNITS", self.unit)
        self.add("OPTIONS", "HEADLOSS", self.formula)
        self.add("OPTIONS", "PRESSURE", self.pressure_unit)
        self.add("OPTIONS", "SPECIFIC GRAVITY", rng.choice([1, 1, 0.95, 1.03]))
        self.junctions = [f"J{row}{column}" for row in range(3) for column in range(3)]
        for name in self.junctions:
            self.add("JUNCTIONS", name, self.length(rng.uniform(0, 15)), self.flow(rng.uniform(2, 8)))
        self.add("RESERVOIRS", "High", self.length(70))
        self.pipe("Main", "High", "J00", 250)
        for a, b in ((a, b) for a in range(3) for b in range(2)):
            self.pipe(f"A{a}{b}", f"J{a}{b}", f"J{a}{b + 1}")
            self.pipe(f"D{b}{a}", f"J{b}{a}", f"J{b + 1}{a}")

    def length(self, metres):
        return metres / 0.3048 if self.is_us else metres

    def diameter(self, millimetres):
        return millimetres / 25.4 if self.is_us else millimetres

    def flow(self, litres):
        return litres / LITRES_PER_UNIT[self.unit]

    def pressure(self, metres):
        return metres / METRES_PER_UNIT[self.pressure_unit]

    def add(self, section, *cells):
        self.rows[section].append(" ".join(f"{x:.7g}" if isinstance(x, float) else str(x) for x in cells))

    def pipe(self, name, start, end, millimetres=None):
        rng = self.rng
        roughness = {
            "H-W": rng.uniform(90, 140),
            "D-W": rng.uniform(0.05, 1),
            "C-M": rng.uniform(0.009, 0.014),
        }
        size = self.length(rng.uniform(200, 600)), self.diameter(millimetres or rng.uniform(120, 200))
        self.add("PIPES", name, start, end, *size, roughness[self.formula], rng.choice([0, 2.5]))

    def valve(self, kind, setting, far_head, *more):
        """From the far corner of the grid, whose head is near 60 m, to a second reservoir."""
        self.add("JUNCTIONS", "In", self.length(5))
        self.add("JUNCTIONS", "Out", self.length(5), self.flow(1))
        self.add("RESERVOIRS", "Far", self.length(far_head))
        self.pipe("Before", "J22", "In")
        self.pipe("After", "Out", "Far", 100)
        self.add("VALVES", "V", "In", "Out", self.diameter(100), kind, setting, 3, *more)

    def day(self):
        self.add("TIMES", "DURATION 24:00")
        self.add("TIMES", "PATTERN TIMESTEP", self.rng.choice(["1:00", "2:00", "90 MIN"]))
        self.add("TIMES", "START CLOCKTIME", self.rng.choice(["12 AM", "7:30 AM", "3 PM"]))
        self.add("PATTERNS", "1", *(self.rng.uniform(0.3, 1.6) for _ in range(11)))

    def tank(self, *more):
        self.add("TANKS", "T", *map(self.length, (62, 3, 0.5, 6, 18)), 0, *more)
        self.pipe("Riser", "J21", "T", 150)

    def pump(self, *duty):
        self.add("RESERVOIRS", "Sump", self.length(20))
        self.add("PUMPS", "U", "Sump", "J20", *duty)

    def curve(self, name, *points):
        for x, y in points:
            self.add("CURVES", name, x, y)

    def save(self, folder):
        order = ["JUNCTIONS", "RESERVOIRS", "TANKS", "PIPES", "PUMPS", "VALVES"]
        names = [*order, *(name for name in self.rows if name not in order)]
        path = folder / "model.inp"
        path.write_text(
            "\n".join(line for name in names for line in (f"[{name}]", *self.rows[name])) + "\n[END]\n"
        )
        return path
