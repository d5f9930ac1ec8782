"""The project file, `.pipedesk`: JSON in SI, one node or link a line."""

import difflib
import json
import re
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

import msgspec

from pipedesk.files.errors import Faults
from pipedesk.model import unit_choices
from pipedesk.model.checks.validation import network_faults
from pipedesk.model.elements import COMPONENT_NAMES, LINK_TYPES, NODE_TYPES, VALVE_NAMES, Component, Element
from pipedesk.model.english import listed
from pipedesk.model.network import Network
from pipedesk.model.purposes import PURPOSES
from pipedesk.model.settings.project import FORMULA_NAMES, FRICTION_NAMES, Settings

FORMAT_VERSION = 2  # it only adds keys to version 1, whose files are therefore read as they are

E = TypeVar("E", bound=Element)

# These are written an entry to a line.
_LISTS = ("loops", "profiles", "patterns", "curves", "controls", "rules", "catalogue", "labels", "scenarios")
# These go last, out of a reader's way.
_BULKY = ("criteria", "studies", "presets", "epanet", "report", "board")
_LAST_KEYS = ("assumed", "set_aside", "tag", "comment", "quality")
_CHOICES = {
    "kind": tuple(VALVE_NAMES),
    "purpose": tuple(PURPOSES),
    "units": ("SI", "US"),
    "options.headloss": tuple(FORMULA_NAMES),
    "options.friction": tuple(FRICTION_NAMES),
    "status": ("open", "closed"),
}
_PLAIN_TYPES = {"str": "text", "float": "a number", "int": "a number", "bool": "true or false"}
_PLAIN_TYPES |= {"array": "a list", "object": "an object", "null": "null"}


def write_project(network: Network) -> str:
    top = {"pipedesk": FORMAT_VERSION, **msgspec.to_builtins(network.settings)}
    lists = {key: top.pop(key) for key in _LISTS}
    bulky = {key: top.pop(key) for key in _BULKY}
    top["display_units"] = unit_choices.as_saved(network.settings.display_units)
    if top["purpose"] == Settings().purpose:
        del top["purpose"]
    for key in "specific_heat", "assumed":
        if not top["fluid"][key]:
            del top["fluid"][key]
    entries = _entries(top)
    entries.append(_rows("nodes", list(map(_element_row, network.nodes.values()))))
    entries.append(_rows("links", list(map(_element_row, network.links.values()))))
    entries += [_rows(key, rows) for key, rows in lists.items() if rows] + _entries(bulky)
    return "{\n" + ",\n".join(entries) + "\n}\n"


def _entries(records: dict[str, object]) -> list[str]:
    return [f"  {_json(key)}: {_json(value)}" for key, value in records.items() if value != {}]


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def _element_row(element: Element) -> dict[str, Any]:
    row: dict[str, Any] = {"id": element.id} | msgspec.to_builtins(element)
    notes = {key: row.pop(key) for key in _LAST_KEYS if key in row}
    return row | notes


def _rows(key: str, rows: Sequence[object] | dict[str, object]) -> str:
    if isinstance(rows, dict):
        lines = ",\n".join(f"    {_json(name)}: {_json(row)}" for name, row in rows.items())
        return f'  "{key}": {{\n{lines}\n  }}'
    lines = ",\n".join(f"    {_json(row)}" for row in rows)
    return f'  "{key}": [\n{lines}\n  ]' if lines else f'  "{key}": []'


def read_project(text: str) -> Network:
    top = _parse(text)
    _check_version(top.pop("pipedesk", None))
    faults: list[str] = []
    nodes = _read_elements(top.pop("nodes", []), "node", NODE_TYPES, faults)
    links = _read_elements(top.pop("links", []), "link", LINK_TYPES, faults)
    try:
        settings = msgspec.convert(top, Settings)
    except msgspec.ValidationError as error:
        raise Faults(_explain(error, Settings), *faults) from None
    network = Network(nodes, links, settings)
    # An element that could not be read would show up again as every link that ends at it.
    if faults := faults or [*network_faults(network), *_unsavable_scenarios(settings)]:
        raise Faults(*faults)
    return network


def _unsavable_scenarios(settings: Settings) -> Iterator[str]:
    """A scenario's values are checked only when it is used, but the project must be fit to save."""
    for scenario in settings.scenarios:
        try:
            _json(msgspec.to_builtins(scenario))
        except ValueError:
            yield f"scenario “{scenario.name}” has a number that is too large, or is not a number"


def _parse(text: str) -> dict[str, Any]:
    try:
        top = json.loads(text, object_pairs_hook=_without_repeats, parse_int=_number)
        if "\\u" in text:
            json.dumps(top, ensure_ascii=False).encode()
    except RecursionError:
        raise Faults("its brackets are nested too deeply for a project") from None
    except UnicodeEncodeError:
        raise Faults("it has a \\u escape that is only half of a character") from None
    except json.JSONDecodeError as error:
        raise Faults(_syntax_fault(text, error)) from None
    if not isinstance(top, dict):
        raise Faults("it is not a PipeDesk project")
    return top


def _number(digits: str) -> float:
    return int(digits) if len(digits) < 16 else float(digits)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                owner = f" in {record.get('type', 'element')} {record['id']}" if "id" in record else ""
                raise Faults(f'"{key}" is given twice{owner}')
            seen.add(key)
    return record


def _syntax_fault(text: str, error: json.JSONDecodeError) -> str:
    if not text.lstrip().startswith("{"):
        return "it is not a PipeDesk project"
    ids = re.findall(r'"id"\s*:\s*"([^"]*)"', text[max(0, error.pos - 1000) : error.pos])
    near = f", near element {ids[-1]}" if ids else ""
    if error.pos >= len(text.rstrip()) or not text.rstrip().endswith(("}", "\n")):
        return f"it is cut short at line {error.lineno}{near}"
    return f"line {error.lineno}, column {error.colno}{near}, is not valid JSON: {error.msg.lower()}"


def _check_version(version: object) -> None:
    if version is None:
        raise Faults('it is not a PipeDesk project: it has no "pipedesk" format version')
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        given = json.dumps(version)
        raise Faults(f'its "pipedesk" format version must be a whole number from 1, not {given}')
    if version not in range(1, FORMAT_VERSION + 1):
        raise Faults(
            f"it is in format version {version}, from a newer PipeDesk; "
            f"this one reads up to version {FORMAT_VERSION}"
        )


def _read_elements(rows: object, noun: str, types: tuple[type[E], ...], faults: list[str]) -> dict[str, E]:
    if not isinstance(rows, list):
        faults.append(f'"{noun}s" must be a list')
        return {}
    by_tag = {kind.info.noun: kind for kind in types}
    elements: dict[str, E] = {}
    for number, row in enumerate(rows, 1):
        if not isinstance(row, dict):
            faults.append(f"{noun} number {number} must be an object")
            continue
        tag, name = str(row.get("type")), row.get("id", f"number {number}")
        if tag not in by_tag:
            found = f'"{tag}" is not a known type' if "type" in row else '"type" is missing'
            faults.append(f"{noun} {name}: {found}; the types are {listed(list(by_tag))}")
            continue
        try:
            element = msgspec.convert(row, by_tag[tag])
        except msgspec.ValidationError as error:
            faults.append(f"{tag} {name}: {_explain(error, by_tag[tag])}")
            continue
        if elements.setdefault(element.id, element) is not element:
            faults.append(f"{element.name}: another {noun} has the same id")
    return elements


def _explain(error: msgspec.ValidationError, record: type[msgspec.Struct]) -> str:
    """msgspec's complaint, in words for someone who has the file open in an editor."""
    complaint, _, path = str(error).partition(" - at `$")
    path = path.strip(".`")
    within = f' in "{path}"' if path else ""
    if match := re.fullmatch(r"Object contains unknown field `(.*)`", complaint, re.DOTALL):
        keys = () if path else record.__struct_encode_fields__
        close = difflib.get_close_matches(match[1].lower(), keys, 1)
        return f'unknown key "{match[1]}"{within}' + "".join(f' (is it "{key}"?)' for key in close)
    if match := re.fullmatch(r"Object missing required field `(.*)`", complaint):
        return f'"{match[1]}" is missing{within}'
    if match := re.fullmatch(r"Expected `(\w+)[^`]*`, got `(\w+)`", complaint):
        wanted, found = (_PLAIN_TYPES.get(name, name) for name in match.groups())
        return f'"{path}" must be {wanted}, not {found}'
    if complaint.startswith("Invalid enum value"):
        known = tuple(COMPONENT_NAMES) if record is Component and path == "kind" else _CHOICES.get(path)
        choices = f"; the choices are {listed(known)}" if known else ""
        return f'"{path}" cannot be {complaint.removeprefix("Invalid enum value ")}{choices}'
    return f'"{path}": {complaint[:1].lower()}{complaint[1:].replace("`", "")}'
