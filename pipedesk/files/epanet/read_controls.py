"""Reads [CONTROLS] and [RULES]."""

from typing import Any, Literal

from pipedesk.files.epanet.dialect import Dialect, scaled
from pipedesk.files.epanet.read_elements import ElementReader
from pipedesk.files.epanet.sections import BadRow, Row, Sections, as_number
from pipedesk.model.elements import Junction, Pipe
from pipedesk.model.settings.controls import (
    ATTRIBUTES,
    Action,
    Attribute,
    Condition,
    Control,
    Relation,
    Rule,
    Status,
)

_STATUSES: dict[str, Status] = {"OPEN": "open", "CLOSED": "closed", "ACTIVE": "active"}
_RELATIONS: dict[str, Relation] = {"<>": "!=", "<=": "<=", ">=": ">=", "<": "<", ">": ">", "=": "="}
_RELATIONS |= {"IS": "=", "NOT": "!=", "BELOW": "<", "ABOVE": ">"}
_OWNERS = dict.fromkeys(("NODE", "JUNC", "RESER", "TANK"), "node") | {"SYST": "system"}
_OWNERS |= dict.fromkeys(("LINK", "PIPE", "PUMP", "VALVE"), "link")
ATTRIBUTE_WORDS: dict[str, dict[str, Attribute]] = {
    "node": {
        "LEVEL": "level",
        "PRESSURE": "pressure",
        "HEAD": "head",
        "GRADE": "head",
        "DEMAND": "demand",
        "FILLTIME": "fill_time",
        "DRAINTIME": "drain_time",
    },
    "link": {"FLOW": "flow", "STATUS": "status", "SETTING": "setting"},
    "system": {"TIME": "time", "CLOCKTIME": "clock", "DEMAND": "total_demand"},
}


class LogicReader:
    def __init__(self, sections: Sections, dialect: Dialect, elements: ElementReader) -> None:
        self._unit, self._elements, self._cautions = dialect, elements, sections.cautions
        self.controls: list[Control] = []
        self._rules: list[dict[str, Any]] = []
        self._clause = ""  # the part of a rule that AND adds to
        sections.read("CONTROLS", "control", self._control)
        sections.read("RULES", "rule", self._rule_row)
        self.rules = [Rule(**rule) for rule in self._rules if rule["then"]]
        for rule in (rule for rule in self._rules if not rule["then"]):
            self._cautions.add("rule {} has no THEN, so it does nothing, and was left out", rule["id"])

    def _control(self, row: Row) -> None:
        enabled = not row.key(len(row.words) - 1).startswith("DISABLED")
        row = row if enabled else Row(row.line, row.words[:-1], row.comment)
        action = self._action(row, 1, 2)
        if row.key(4).startswith(("TIME", "CLOCKTIME")):
            attribute: Attribute = "time" if row.key(4).startswith("TIME") else "clock"
            when = Condition(attribute=attribute, relation="=", value=row.seconds(5))
            if len(row.words) > 7:
                self._cautions.add(
                    "EPANET 2.2 takes the time of the control on line {} as zero, because more words "
                    "follow it. Here it counts, as in 2.3",
                    str(row.line),
                )
        else:
            node = self._elements.node(row.word(5, "node"))
            attribute = "pressure" if node.kind is Junction else "level"
            sides: dict[str, Relation] = {"BELOW": "<", "ABOVE": ">"}
            relation = row.choice(6, "word", sides)
            value = self._value(row, 7, attribute)
            when = Condition(attribute=attribute, of=row.words[5], relation=relation, value=value)
        self.controls.append(Control(when=when, then=action, enabled=enabled, comment=row.comment))

    def _action(self, row: Row, link_column: int, column: int) -> Action:
        link = self._elements.link(key := row.word(link_column, "link"))
        if as_number(row.word(column, "status or setting")) is None:
            return Action(link=key, to=row.choice(column, "status", _STATUSES))
        value = self._elements.setting(link, row, column)
        if link.values.get("kind") == "GPV":
            raise BadRow(f"valve {key} is a GPV, which has no setting")
        return Action(link=key, to=("open" if value else "closed") if link.kind is Pipe else value)

    def _value(self, row: Row, column: int, attribute: Attribute) -> float:
        return scaled(row.number(column, "value"), self._unit.size(ATTRIBUTES[attribute].quantity))

    def _rule_row(self, row: Row) -> None:
        words = ("RULE", "IF", "AND", "OR", "THEN", "ELSE", "PRIO", "DISABLED")
        word = row.choice(0, "first word", {each: each for each in words})
        if word == "RULE":
            self._rules.append({"id": row.text(1), "when": (), "then": (), "otherwise": (), "comment": ""})
            self._clause = ""
        if not self._rules:
            raise BadRow(f"{word} comes before any RULE")
        rule = self._rules[-1]
        rule["comment"] = f"{rule['comment']} {row.comment}".strip()
        self._add_to_rule(rule, word, row)

    def _add_to_rule(self, rule: dict[str, Any], word: str, row: Row) -> None:
        if word == "PRIO":
            rule["priority"] = row.number(1, "priority")
        elif word == "DISABLED":
            rule["enabled"] = False
        elif word != "RULE":
            follows = {"IF": [""], "OR": ["when"], "THEN": ["when"], "ELSE": ["then"]}
            if self._clause not in follows.get(word, ["when", "then", "otherwise"]):
                raise BadRow(f"{word} is out of place")
            self._clause = {"IF": "when", "THEN": "then", "ELSE": "otherwise"}.get(word, self._clause)
            part = self._condition(row) if self._clause == "when" else self._action(row, 2, 5)
            rule[self._clause] += (part,)

    def _condition(self, row: Row) -> Condition:
        owner = row.choice(1, "object", _OWNERS)
        column = 2 if owner == "system" else 3
        key = "" if owner == "system" else row.word(2, "id")
        element = {"node": self._elements.node, "link": self._elements.link}[owner](key) if key else None
        attribute = row.choice(column, "attribute", ATTRIBUTE_WORDS[owner])
        relation = row.choice(column + 1, "relation", _RELATIONS)
        joined: Literal["and", "or"] = "or" if row.key(0).startswith("OR") else "and"
        if owner == "link" and row.key(5).startswith(tuple(_STATUSES)):
            attribute = "status"  # EPANET goes by the value, whatever the attribute is called
        if attribute == "status" and (relation not in ("=", "!=") or as_number(row.key(5)) is not None):
            what = "rule {} compares a status by size or with a number, which never holds, as in EPANET"
            self._cautions.add(what, self._rules[-1]["id"])
            return Condition(joined=joined, attribute="time", relation="<", value=0.0)
        value: float | Status
        if attribute == "status":
            value = row.choice(5, "status", _STATUSES)
        elif attribute in ("time", "clock"):
            value = row.seconds(4)
        elif attribute == "setting" and element:
            value = self._elements.setting(element, row, 5)
        else:
            value = self._value(row, column + 2 if as_number(row.key(5)) is None else 5, attribute)
        return Condition(joined=joined, attribute=attribute, of=key, relation=relation, value=value)
