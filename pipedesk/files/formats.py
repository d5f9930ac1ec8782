"""The table of file formats, which the dialogs, menus, dropping and commands all read."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from pipedesk.files.code_pages import code_page_note, legacy_code_page
from pipedesk.files.dxf.options import DXF_IMPORTER
from pipedesk.files.epanet.reader import read_inp
from pipedesk.files.epanet.writer import write_inp
from pipedesk.files.errors import Faults, reporting
from pipedesk.files.importer import ENCODING, Importer, ImportRequest
from pipedesk.files.outcomes import Opened
from pipedesk.files.project_file import read_project, write_project
from pipedesk.files.read_write_text import read_text, write_atomically
from pipedesk.files.tables.options import TABLE_IMPORTER
from pipedesk.model.english import listed
from pipedesk.model.network import Network


@dataclass(frozen=True)
class FileFormat:
    """The window loads this table as it starts, so its functions import heavy libraries only when called."""

    key: str  # in the ids of its actions
    name: str  # in file dialogs
    suffixes: tuple[str, ...]  # the first is given to a new file
    rare_suffixes: tuple[str, ...] = ()  # accepted, but not named in help and messages
    program: str = ""  # what it is exported for
    read: Callable[[Path, str | None, bool], Opened] | None = None  # takes the arguments of `open_file`
    write: Callable[[Network], tuple[bytes, list[str]]] | None = None  # returns the data and cautions
    importer: Importer | None = None
    opens_when_dropped: bool = False  # as a new project, rather than through its importer's preview

    @property
    def all_suffixes(self) -> tuple[str, ...]:
        return self.suffixes + self.rare_suffixes


def _read_project(path: Path, encoding: str | None, mend_ids: bool) -> Opened:
    text, guessed = read_text(path, encoding)
    return _noting_guess(Opened(read_project(text)), guessed)


def _read_epanet(path: Path, encoding: str | None, mend_ids: bool) -> Opened:
    text, guessed = read_text(path, encoding)
    return _noting_guess(read_inp(text, legacy_code_page(encoding or guessed), mend_ids), guessed)


def _noting_guess(opened: Opened, code_page: str) -> Opened:
    if code_page:
        opened.remarks.append(code_page_note(code_page))
    return opened


PROJECT = FileFormat(
    "project",
    "PipeDesk projects",
    (".pipedesk",),
    read=_read_project,
    write=lambda network: (write_project(network).encode(), []),
)
TABLES = FileFormat("tables", "Tables", (".csv", ".xlsx"), (".tsv", ".xlsm"), importer=TABLE_IMPORTER)
FORMATS = (
    PROJECT,
    FileFormat("epanet", "EPANET files", (".inp",), program="EPANET", read=_read_epanet, write=write_inp),
    TABLES,
    FileFormat("dxf", "DXF drawings", (".dxf",), importer=DXF_IMPORTER, opens_when_dropped=True),
)

READABLE = [each for each in FORMATS if each.read]
WRITABLE = [each for each in FORMATS if each.write]
IMPORTERS = {each: each.importer for each in FORMATS if each.importer}


def format_of(path: Path) -> FileFormat | None:
    return next((each for each in FORMATS if path.suffix.lower() in each.all_suffixes), None)


def suffixes_of(formats: Iterable[FileFormat]) -> list[str]:
    return [suffix for each in formats for suffix in each.suffixes]


def described(formats: Iterable[FileFormat], conjunction: str) -> str:
    """“.pipedesk or EPANET .inp”."""
    return listed([f"{each.program} {end}".strip() for each in formats for end in each.suffixes], conjunction)


def open_file(path: Path, encoding: str | None = None, *, mend_ids: bool = False) -> Opened:
    """With no `encoding`, that of a file which is not Unicode is guessed, and a remark says so."""
    found = format_of(path)
    if found and found.importer and not found.read:
        options = {ENCODING: [encoding]} if encoding else {}
        network, imported = found.importer.run(ImportRequest([path], options))
        return imported.applied_to(network)
    with reporting("open", path):
        if found and found.read:
            return found.read(path, encoding, mend_ids)
        read_text(path, encoding)  # that it is missing or empty is the more useful thing to say
        opened, others = described(READABLE, "and"), described(IMPORTERS, "and")
        raise Faults(f"only {opened} files can be opened, and {others} files imported")


def save_file(network: Network, path: Path) -> list[str]:
    """Returns a caution for each thing that the format could not hold as it was."""
    found = format_of(path)
    with reporting("save", path):
        if not (found and found.write):
            raise Faults(f"only {described(WRITABLE, 'and')} files can be written")
        data, cautions = found.write(network)
        write_atomically(path, data)
    return cautions
