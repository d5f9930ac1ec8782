"""Opens and saves a network in the format that its file name asks for."""

from pathlib import Path

from pipedesk.files.code_pages import code_page_note, legacy_code_page
from pipedesk.files.disk import read_text, write_atomically
from pipedesk.files.epanet.reader import read_inp
from pipedesk.files.epanet.writer import write_inp
from pipedesk.files.errors import Faults, reporting
from pipedesk.files.opened import Opened
from pipedesk.files.project import read_project, write_project
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Options, Settings
from pipedesk.model.units import UnitSystem

PROJECT_SUFFIX = ".pipedesk"
EPANET_SUFFIX = ".inp"
DXF_SUFFIX = ".dxf"
TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm")


def is_project(path: Path) -> bool:
    return path.suffix.lower() == PROJECT_SUFFIX


def empty_network(system: UnitSystem | None, drawing_unit: str | None = None) -> Network:
    """For an import to fill. A drawing in feet is most likely for a project in US units."""
    is_us = drawing_unit in ("in", "ft", "US-ft", "yd", "mi")
    return Network(
        settings=Settings(units=system or ("US" if is_us else "SI"), options=Options(slope_lengths=True))
    )


def _import_file(path: Path, encoding: str | None) -> Opened:
    """These readers bring in scipy's spatial modules, which opening a project should not wait for."""
    if path.suffix.lower() == DXF_SUFFIX:
        from pipedesk.files.dxf.contents import read_drawing
        from pipedesk.files.dxf.importing import Tracing, import_drawing

        network = empty_network(None, (drawing := read_drawing(path)).unit)
        return import_drawing(drawing, network, Tracing()).applied_to(network)
    from pipedesk.files.tables.element_tables import read_tables
    from pipedesk.files.tables.importing import import_tables

    network = empty_network(None)
    return import_tables(read_tables(path, encoding), network).applied_to(network)


def open_file(path: Path, encoding: str | None = None, *, mend_ids: bool = False) -> Opened:
    """With no `encoding`, that of a file which is not Unicode is guessed, and a remark says so."""
    if path.suffix.lower() in (DXF_SUFFIX, *TABLE_SUFFIXES):
        return _import_file(path, encoding)
    with reporting("open", path):
        text, guessed = read_text(path, encoding)
        if is_project(path):
            opened = Opened(read_project(text))
        elif path.suffix.lower() == EPANET_SUFFIX:
            opened = read_inp(text, legacy_code_page(encoding or guessed), mend_ids)
        else:
            raise Faults(
                f"only {PROJECT_SUFFIX} and EPANET {EPANET_SUFFIX} files can be opened, "
                f"and .csv, .xlsx and {DXF_SUFFIX} files imported"
            )
    if guessed:
        opened.remarks.append(code_page_note(guessed))
    return opened


def save_file(network: Network, path: Path) -> list[str]:
    """Returns a caution for each thing that the format could not hold as it was."""
    with reporting("save", path):
        if is_project(path):
            data, cautions = write_project(network).encode(), list[str]()
        elif path.suffix.lower() == EPANET_SUFFIX:
            data, cautions = write_inp(network)
        else:
            raise Faults(f"only {PROJECT_SUFFIX} and EPANET {EPANET_SUFFIX} files can be written")
        write_atomically(path, data)
    return cautions
