"""Reads [PATTERNS] and [CURVES]. A curve has no units until something uses it."""

from collections import defaultdict

from pipedesk.files.epanet.dialect import Dialect, scaled
from pipedesk.files.epanet.odd_curves import usable_points
from pipedesk.files.epanet.sections import BadRow, Row, Sections
from pipedesk.model.defaults import unused_id
from pipedesk.model.elements import Point
from pipedesk.model.settings.patterns_and_curves import CURVE_AXES, Curve, CurveKind, Pattern, curve_faults

_MOST_VALUES_IN_A_ROW = 39
CURVE_WORDS: dict[CurveKind, str] = {
    "pump": "PUMP",
    "efficiency": "EFFIC",
    "volume": "VOLUME",
    "headloss": "HEADLOSS",
    "valve": "VALVE",
}


class SeriesReader:
    def __init__(self, sections: Sections, dialect: Dialect) -> None:
        self._sections, self._dialect = sections, dialect
        self._multipliers: defaultdict[str, list[float]] = defaultdict(list)
        self._points: defaultdict[str, list[Point]] = defaultdict(list)
        self._comments: defaultdict[tuple[str, str], list[str]] = defaultdict(list)
        self._lines: dict[str, int] = {}
        self._used: dict[tuple[str, CurveKind], str] = {}
        self._curves: dict[str, Curve] = {}
        sections.read("PATTERNS", "pattern {}", self._read_pattern)
        sections.read("CURVES", "curve {}", self._read_point)
        self.patterns = {
            key: Pattern(multipliers=tuple(values) or (1.0,), comment=self._comment("pattern", key))
            for key, values in self._multipliers.items()
        }

    def pattern(self, key: str | None) -> str | None:
        if key and key not in self.patterns:
            raise BadRow(f"there is no pattern {key}")
        return key or None

    def curve(self, key: str, kind: CurveKind) -> str:
        """The id of this curve in this use. A second kind of use gets a copy, since its units differ."""
        if key not in self._lines:
            raise BadRow(f"there is no curve {key}")
        if (key, kind) not in self._used:
            new_key = self._new_id(f"{key}-") if key in self._curves else key
            points, changes = usable_points(self._points[key], kind)
            for change in changes:
                self._sections.cautions.add(f"curve {{}} {change}", key)
            self._curves[new_key] = curve = self._converted(points, kind, self._comment("curve", key))
            self._used[key, kind] = new_key
            for fault in curve_faults(curve):
                self._sections.fault(self._lines[key], f"curve {key}: {fault}")
        return self._used[key, kind]

    def new_pump_curve(self, points: list[Point]) -> str:
        curve, key = self._converted(points, "pump", ""), self._new_id("Curve")
        for fault in curve_faults(curve):
            raise BadRow(fault)
        self._curves[key] = curve
        return key

    def curves(self) -> dict[str, Curve]:
        """In file order. An unused one is of the kind that its comment gives, as EPANET writes it."""
        unused = {key: self._unused(key) for key in self._points if key not in self._curves}
        every = self._curves | unused
        return {key: every[key] for key in self._points} | self._curves

    def _unused(self, key: str) -> Curve:
        comment, points = self._comment("curve", key), self._points[key]
        for kind, word in CURVE_WORDS.items():
            curve = self._converted(points, kind, comment)
            if comment.upper().startswith(word) and not any(curve_faults(curve)):
                return curve
        return self._converted(points, "other", comment)

    def _new_id(self, prefix: str) -> str:
        return unused_id(prefix, self._lines.keys() | self._curves.keys())

    def _converted(self, points: list[Point], kind: CurveKind, comment: str) -> Curve:
        x_size, y_size = self._dialect.size(CURVE_AXES[kind].x), self._dialect.size(CURVE_AXES[kind].y)
        in_si = tuple((scaled(x, x_size), scaled(y, y_size)) for x, y in points)
        says_only_its_kind = comment.upper() == f"{CURVE_WORDS.get(kind)}:"
        return Curve(kind=kind, points=in_si, comment="" if says_only_its_kind else comment)

    def _comment(self, noun: str, key: str) -> str:
        return " ".join(filter(None, self._comments[noun, key]))

    def _read_pattern(self, row: Row) -> None:
        values = self._multipliers[row.words[0]]
        values += [row.number(i, "multiplier") for i in range(1, len(row.words))]
        self._comments["pattern", row.words[0]].append(row.comment)
        if len(row.words) > 1 + _MOST_VALUES_IN_A_ROW:
            self._sections.cautions.add(
                f"EPANET reads only the first {_MOST_VALUES_IN_A_ROW} values in a row of pattern {{}}. "
                "Here they all count",
                row.words[0],
            )

    def _read_point(self, row: Row) -> None:
        key = row.words[0]
        self._lines.setdefault(key, row.line)
        point = row.number(1, "x value"), row.number(2, "y value")
        self._points[key].append(point)
        self._comments["curve", key].append(row.comment)
