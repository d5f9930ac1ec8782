"""Makes a network from tables of nodes and pipes, or updates one from them by id."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from msgspec.structs import replace

from pipedesk.files.element_tables import ElementTable
from pipedesk.files.errors import FileError
from pipedesk.files.layout import lay_out
from pipedesk.files.opened import Imported
from pipedesk.files.table_notes import assumptions, unused_columns, unused_roughness
from pipedesk.files.table_rows import RowReader
from pipedesk.model import fields
from pipedesk.model.arrays import Topology
from pipedesk.model.change import Change
from pipedesk.model.defaults import usual_roughness
from pipedesk.model.elements import Element, Junction, Link, Node, Pipe
from pipedesk.model.network import Network
from pipedesk.model.parsing import BadValue
from pipedesk.model.settings import FORMULA_NAMES, Settings
from pipedesk.model.shaping import relocate
from pipedesk.model.validation import element_faults
from pipedesk.model.words import counted, listed, some_of

_LABEL = "Import Tables"
_LEAST_LIKELY_BORE = 0.003  # m; a smaller one was most likely in metres


def import_tables(tables: Sequence[ElementTable], network: Network) -> Imported:
    """Raises FileError, with every fault that was found."""
    used = sorted((each for each in tables if each.kind is not None), key=lambda each: not each.of_nodes)
    names = list(dict.fromkeys(each.path.name for each in tables))
    job = _Import(used, network, name_files=len(names) > 1)
    job.read()
    if job.faults:
        raise FileError.about("import", listed(names), job.faults)
    job.remarks += [f"{each.name} was left out." for each in tables if each.kind is None]
    return Imported(job.change(), job.cautions, job.remarks)


def _folded(key: str) -> str:
    """Letter case is forgiven, and so is the “.0” that some programs add to a number."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", key.casefold())


class _Ids:
    """Finds the element that a table means by an id."""

    def __init__(self, known: Iterable[str], spelled: Iterable[str] = ()) -> None:
        """An id that the tables also have exactly, in `spelled`, has no other spelling."""
        self._known, exact = set(known), set(spelled)
        counts = Counter(map(_folded, self._known))
        self._by_fold = {fold: key for key in self._known - exact if counts[fold := _folded(key)] == 1}

    def __call__(self, text: str) -> str:
        return text if text in self._known else self._by_fold.get(_folded(text), text)


class _Import:
    def __init__(self, tables: Sequence[ElementTable], network: Network, name_files: bool) -> None:
        self._tables, self._base, self._name_files = tables, network, name_files
        self._settings = _suited(network, tables)
        self._nodes: dict[str, Any] = {}
        self._links: dict[str, Any] = {}
        self._origin: dict[tuple[bool, str], tuple[ElementTable, int]] = {}
        self._assumed: dict[str, list[str]] = {}
        self.faults: list[str] = []
        self.cautions: list[str] = []
        self.remarks: list[str] = []

    @property
    def _network(self) -> Network:
        return Network(
            {**self._base.nodes, **self._nodes}, {**self._base.links, **self._links}, self._settings
        )

    def read(self) -> None:
        for table in self._tables:
            if faults := list(_table_faults(table)):
                self.faults += [self._in(table, fault) for fault in faults]
            else:
                self._read_table(table)
        if not self.faults and not self._origin:
            self.faults.append("there are no rows of nodes or pipes")
        if not self._base.nodes and not self._nodes:
            self._make_ends()
        for step in self._validate, self._place, self._caution:
            if not self.faults:
                step()

    def change(self) -> Change:
        base = self._base
        nodes = [node for key, node in self._nodes.items() if node != base.nodes.get(key)]
        links = [link for key, link in self._links.items() if link != base.links.get(key)]
        moved = [node for node in nodes if node.id in base.nodes and node.point != base.nodes[node.id].point]
        kept = relocate(base, moved, [], _LABEL).links  # on a sketch, moving a node changes no length
        for key, pipe in kept.items():
            link = self._links.get(key, base.links[key])
            if isinstance(pipe, Pipe) and link.length is None:
                links.append(replace(link, length=pipe.length))
        settings = None if self._settings == base.settings else self._settings
        return Change.putting(_LABEL, *nodes, *links, settings=settings)

    def _in(self, table: ElementTable, fault: str) -> str:
        return f"{table.path.name}: {fault}" if self._name_files else fault

    def _refuse(self, element: Element, fault: str) -> None:
        if (origin := self._origin.get((isinstance(element, Node), element.id))) is None:
            self.faults.append(f"{element.name}: {fault}")
            return
        table, line = origin
        self.faults.append(self._in(table, f"{table.sheet.where(line)}, {element.name}: {fault}"))

    def _read_table(self, table: ElementTable) -> None:
        sheet, network = table.sheet, self._network
        known: Mapping[str, Element] = network.nodes if table.of_nodes else network.links
        made = self._nodes if table.of_nodes else self._links
        reader = RowReader(table, self._settings, _Ids(() if table.of_nodes else network.nodes))
        texts = [sheet.text(row, "id") for row in sheet.rows]
        find = _Ids(known, texts)
        for row, text in zip(sheet.rows, texts, strict=True):
            try:
                self._claim(table, key := find(text), row.number)
                made[key] = reader.element(row, key, known.get(key))
            except BadValue as bad:
                self.faults.append(self._in(table, f"{sheet.where(row.number)}, {bad}"))
        for path, ids in reader.assumed.items():
            self._assumed.setdefault(path, []).extend(ids)
        self.cautions += [*unused_columns(table, reader.surplus), *sheet.cautions()]
        self.remarks += [*sheet.remarks(), *assumptions(table, self._settings)]

    def _claim(self, table: ElementTable, key: str, line: int) -> None:
        """Two tables may each give some columns of one element, but no column twice."""
        if not key:
            raise BadValue("the id is missing")
        other, first = self._origin.setdefault((table.of_nodes, key), (table, line))
        if other is table and first == line:
            return
        if other is table or (table.sheet.columns.keys() & other.sheet.columns.keys()) - {"id", "type"}:
            file = "" if other.path == table.path else f" of {other.path.name}"
            raise BadValue(f"the id {key} is also on {other.sheet.where(first)}{file}")

    def _make_ends(self) -> None:
        """A table of pipes is enough to start from."""
        ends = dict.fromkeys(key for link in self._links.values() for key in (link.from_node, link.to_node))
        self._nodes = {key: Junction(id=key, x=0, y=0) for key in ends}
        self._assumed |= {"x": list(ends), "elevation": list(ends)}

    def _validate(self) -> None:
        network = self._network
        for element in (*self._nodes.values(), *self._links.values()):
            for fault in element_faults(element, network):
                self._refuse(element, fault)

    def _place(self) -> None:
        unplaced = {key for key in self._assumed.get("x", ()) if self._nodes[key].point == (0, 0)}
        network = self._network
        attached = network.links_at(frozenset(unplaced))
        for pipe in (each for each in self._links.values() if isinstance(each, Pipe) and each.length is None):
            if unplaced & {pipe.from_node, pipe.to_node} or (
                self._settings.sketch and pipe.id not in self._base.links
            ):
                self._refuse(pipe, "it needs a length, because its ends are not drawn to scale")
        joined = {key for link in attached for key in (link.from_node, link.to_node)}
        for key in sorted(unplaced - joined) if self._base.nodes else ():
            self._refuse(
                self._nodes[key], "there is none with this id, and a new one needs X and Y, or a pipe"
            )
        if unplaced and not self.faults:
            known = {key: node.point for key, node in network.nodes.items() if key not in unplaced}
            points = lay_out(Topology.of(network), known)
            self._nodes |= {
                key: replace(self._nodes[key], x=points[key][0], y=points[key][1]) for key in unplaced
            }
            if not self._base.nodes:
                self._settings = replace(self._settings, sketch=True)
            self.remarks.append(
                f"With no X and Y, {counted(len(unplaced), 'node')} had to be placed as a sketch."
            )

    def _caution(self) -> None:
        settings, field = self._settings, fields.roughness_field(self._settings)
        if ids := [key for key in self._assumed.get("elevation", ()) if not self._nodes[key].elevation]:
            self.cautions.append(f"No elevation was given for {some_of(ids, 'node')}, so it is 0.")
        usual = usual_roughness(settings)
        if ids := [key for key in self._assumed.get(field.path, ()) if field.read(self._links[key]) == usual]:
            text = field.text(usual, settings)
            self.cautions.append(f"No “{field.label}” was given for {some_of(ids, 'pipe')}, so it is {text}.")
        bores = {key: link.diameter for key, link in self._links.items() if isinstance(link, Pipe)}
        if ids := [key for key, bore in bores.items() if bore and bore < _LEAST_LIKELY_BORE]:
            least = fields.DIAMETER.text(_LEAST_LIKELY_BORE, settings)
            self.cautions.append(f"The diameter of {some_of(ids, 'pipe')} is under {least}. Check its unit.")
        if (formula := settings.options.headloss) != self._base.settings.options.headloss:
            self.remarks.append(f"The formula is now {FORMULA_NAMES[formula]}, to suit the roughness given.")
        old = self._base.links
        if ids := [key for key, new in self._links.items() if key in old and _ends(new) != _ends(old[key])]:
            self.cautions.append(f"Now joined to other nodes: {some_of(ids, 'link')}.")
        self.cautions += unused_roughness(self._links.values(), self._base)


def _ends(link: Link) -> set[str]:
    return {link.from_node, link.to_node}


def _suited(network: Network, tables: Sequence[ElementTable]) -> Settings:
    """A project with no pipes yet takes the formula whose roughness the tables give."""
    keys = {key for table in tables if not table.of_nodes for key in table.sheet.columns}
    given = [formula for formula, field in fields.ROUGHNESS_FIELDS.items() if field.path in keys]
    headings = [table.sheet.columns.get("roughness") for table in tables]
    is_open = any(each and not each.unit for each in headings)  # it is that of whichever formula is in use
    if network.links or not given or is_open or network.settings.options.headloss in given:
        return network.settings
    return fields.with_value(network.settings, "options.headloss", given[0])


def _table_faults(table: ElementTable) -> Iterator[str]:
    sheet = table.sheet
    if "id" not in sheet.columns:
        found = ", ".join(each.text for each in sheet.headings[:6] if each.text)
        yield f"no column is headed “Id”; the header seems to be {sheet.where(sheet.header)}: {found}"
    else:
        for heading in sheet.headings:
            if heading.key and not table.key_of(heading):
                sheet = sheet.with_heading(heading._replace(key=""))
        yield from sheet.faults()
