"""Makes a network from tables of nodes and pipes, or updates one from them by id."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from msgspec.structs import replace

from pipedesk.files.auto_layout import lay_out
from pipedesk.files.errors import FileError
from pipedesk.files.outcomes import Imported
from pipedesk.files.tables.element_tables import ATTRIBUTES, ElementTable
from pipedesk.files.tables.ids import Ids
from pipedesk.files.tables.notes import cautions_on, remarks_on, unlikely_bores
from pipedesk.files.tables.review import review
from pipedesk.files.tables.rows import RowReader
from pipedesk.files.tables.sheet_numbers import how_to_name
from pipedesk.model import fields
from pipedesk.model.checks.validation import element_faults
from pipedesk.model.edits.add_move_delete import relocate
from pipedesk.model.edits.assumed_values import with_assumed
from pipedesk.model.edits.change import Change
from pipedesk.model.elements import Element, Junction, Link, Node, Pipe
from pipedesk.model.english import counted, listed, some_of
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.settings.project import FORMULA_NAMES, Settings
from pipedesk.model.usual_values import usual_roughness

_LABEL = "Import Tables"
_NEEDS_A_LENGTH = (
    "it needs a length, because its ends are not drawn to scale. "
    f"If a column has it, name that {how_to_name('length')}"
)


def import_tables(tables: Sequence[ElementTable], network: Network) -> Imported:
    """Raises FileError, with every fault that was found."""
    used = sorted((each for each in tables if each.kind is not None), key=lambda each: not each.of_nodes)
    names = list(dict.fromkeys(each.path.name for each in tables))
    reviewed = review(used, network)
    job = _Import(reviewed.tables, network, name_files=len(names) > 1)
    job.read()
    if job.faults:
        # Places that were set aside may be why a length or a node is missing.
        causes = [each.removesuffix(".") for each in reviewed.cautions]
        raise FileError.about("import", listed(names), causes + job.faults)
    left_out = [f"{each.name} was left out." for each in tables if each.kind is None]
    return Imported(job.change(), reviewed.cautions + job.cautions, reviewed.remarks + job.remarks + left_out)


class _Import:
    def __init__(self, tables: Sequence[ElementTable], network: Network, name_files: bool) -> None:
        self._tables, self._base, self._name_files = tables, network, name_files
        self._settings = _suited(network, tables)
        self._nodes: dict[str, Any] = {}
        self._links: dict[str, Any] = {}
        self._origin: dict[tuple[bool, str], tuple[ElementTable, int]] = {}
        self._unplaced: list[str] = []
        self.faults: list[str] = []
        self.cautions: list[str] = []
        self.remarks: list[str] = []

    @property
    def _network(self) -> Network:
        base = self._base
        return Network({**base.nodes, **self._nodes}, {**base.links, **self._links}, self._settings)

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
        ends = self._end_ids(table, network)
        reader = RowReader(table, self._settings, ends)
        texts = [sheet.text(row, "id") for row in sheet.rows]
        find = Ids(known, texts)
        for row, text in zip(sheet.rows, texts, strict=True):
            try:
                self._claim(table, key := find(text), row.number)
                made[key] = reader.element(row, key, known.get(key))
            except BadValue as bad:
                self.faults.append(self._in(table, f"{sheet.where(row.number)}, {bad}"))
        self._unplaced += reader.unplaced
        self.cautions += [*cautions_on(table), *reader.cautions(), *find.cautions(), *ends.cautions()]
        self.cautions += unlikely_bores(table, reader.pipe_bores, "pipe", self._settings)
        self.remarks += remarks_on(table, self._settings)

    def _end_ids(self, table: ElementTable, network: Network) -> Ids:
        if table.of_nodes:
            return Ids(())
        if network.nodes:
            return Ids(network.nodes, must_exist=True)
        # The ends will make the nodes, and “1.0” in one column is the “1” of the other.
        texts = (table.sheet.text(row, key) for row in table.sheet.rows for key in ("from_node", "to_node"))
        return Ids(filter(str.isdigit, texts))

    def _claim(self, table: ElementTable, key: str, line: int) -> None:
        """Two tables may each give some columns of one element, but no column twice."""
        if not key:
            raise BadValue("the id is missing")
        other, first = self._origin.setdefault((table.of_nodes, key), (table, line))
        if other is table and first == line:
            return
        if other is table or (_attributes(table) & _attributes(other)) - {"id", "type"}:
            file = "" if other.path == table.path else f" of {other.path.name}"
            raise BadValue(f"the id {key} is also on {other.sheet.where(first)}{file}")

    def _make_ends(self) -> None:
        """A table of pipes is enough to start from."""
        ends = dict.fromkeys(key for link in self._links.values() for key in (link.from_node, link.to_node))
        self._nodes = {key: with_assumed(Junction(id=key, x=0, y=0), elevation=0.0) for key in ends}
        self._unplaced = list(ends)

    def _validate(self) -> None:
        network = self._network
        for element in (*self._nodes.values(), *self._links.values()):
            for fault in element_faults(element, network):
                self._refuse(element, fault)

    def _place(self) -> None:
        unplaced = {key for key in self._unplaced if self._nodes[key].point == (0, 0)}
        network = self._network
        attached = network.links_at(frozenset(unplaced))
        for pipe in (each for each in self._links.values() if isinstance(each, Pipe) and each.length is None):
            if unplaced & _ends(pipe) or (self._settings.sketch and pipe.id not in self._base.links):
                self._refuse(pipe, _NEEDS_A_LENGTH)
            elif self._settings.sketch and _ends(pipe) != _ends(self._base.links[pipe.id]):
                self._links[pipe.id] = with_assumed(pipe, length=None)  # the sketch gives it a new one
        joined = {key for link in attached for key in (link.from_node, link.to_node)}
        adrift = sorted(unplaced - joined)
        for node in (self._nodes[key] for key in adrift if self._base.nodes):
            self._refuse(node, "there is none with this id, and a new one needs X and Y, or a pipe")
        if adrift and (joined or len(unplaced) < len(self._nodes)):
            self.cautions.append(
                f"No position and no pipe was given for {some_of(adrift, 'node')}. "
                "If such a row is a total or a note, delete it."
            )
        if unplaced and not self.faults:
            known = {key: node.point for key, node in network.nodes.items() if key not in unplaced}
            points = lay_out(network.topology, known)
            for key in unplaced:
                self._nodes[key] = replace(self._nodes[key], x=points[key][0], y=points[key][1])
            if not self._base.nodes:
                self._settings = replace(self._settings, sketch=True)
            count = counted(len(unplaced), "node")
            self.remarks.append(f"With no X and Y, {count} had to be placed as a sketch.")

    def _caution(self) -> None:
        settings, field = self._settings, fields.roughness_field(self._settings)
        if ids := _newly_assumed(self._nodes, self._base.nodes, "elevation"):
            self.cautions.append(f"No elevation was given for {some_of(ids, 'node')}, so it is 0.")
        if ids := _newly_assumed(self._links, self._base.links, field.path):
            text = field.text(usual_roughness(settings), settings)
            self.cautions.append(f"No “{field.label}” was given for {some_of(ids, 'pipe')}, so it is {text}.")
        if (formula := settings.options.headloss) != self._base.settings.options.headloss:
            self.remarks.append(f"The formula is now {FORMULA_NAMES[formula]}, to suit the roughness given.")
        old = self._base.links
        if ids := [key for key, new in self._links.items() if key in old and _ends(new) != _ends(old[key])]:
            self.cautions.append(f"Now joined to other nodes: {some_of(ids, 'link')}.")
        self.cautions += _unused_roughness(self._links.values(), self._base)


def _newly_assumed(made: Mapping[str, Element], old: Mapping[str, Element], attribute: str) -> list[str]:
    return [key for key, element in made.items() if key not in old and attribute in element.assumed]


def _unused_roughness(links: Iterable[Link], base: Network) -> Iterator[str]:
    used = fields.roughness_field(base.settings)
    pairs = [(new, old) for new in links if isinstance(old := base.links.get(new.id), Pipe)]
    for field in fields.ROUGHNESS_FIELDS.values():
        if any(field.read(new) != field.read(old) and used.read(new) == used.read(old) for new, old in pairs):
            yield f"“{field.label}” was stored, but the project’s formula uses “{used.label}”."


def _attributes(table: ElementTable) -> set[str]:
    return {ATTRIBUTES.get(key, key) for key in table.sheet.columns if key not in ("grade", "in_service")}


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
    if "id" not in table.sheet.columns:
        yield f"no column is headed “Id”; {table.sheet.lacks('id')}"
    else:
        yield from table.sheet.faults()
