"""Opens and saves a network in the format that its file name asks for."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pipedesk.files.disk import read_text, write_atomically
from pipedesk.files.errors import Faults, FileError
from pipedesk.files.inp.reader import read_inp
from pipedesk.files.opened import Opened
from pipedesk.files.project import read_project, write_project
from pipedesk.model.network import Network

PROJECT_SUFFIX = ".pipedesk"
EPANET_SUFFIX = ".inp"


def is_project(path: Path) -> bool:
    return path.suffix.lower() == PROJECT_SUFFIX


def open_file(path: Path) -> Opened:
    with _reporting("open", path):
        text, code_page_assumed = read_text(path)
        if is_project(path):
            opened = Opened(read_project(text))
        elif path.suffix.lower() == EPANET_SUFFIX:
            opened = read_inp(text)
        else:
            raise Faults(f"only {PROJECT_SUFFIX} and EPANET {EPANET_SUFFIX} files can be opened")
    if code_page_assumed and not "".join([*opened.network.nodes, *opened.network.links]).isascii():
        opened.remarks.append(
            "The file is not in Unicode, so its ids were read as Western European (Windows-1252). "
            "If they look wrong, save it as UTF-8 in a text editor and open it again."
        )
    return opened


def save_file(network: Network, path: Path) -> None:
    with _reporting("save", path):
        if not is_project(path):
            raise Faults(f"only {PROJECT_SUFFIX} files can be written so far")
        write_atomically(path, write_project(network).encode())


@contextmanager
def _reporting(verb: str, path: Path) -> Iterator[None]:
    try:
        yield
    except Faults as found:
        raise FileError.about(verb, path, found.faults) from None
    except FileNotFoundError as error:
        cause = "there is no such file" if path.parent.is_dir() else f"there is no folder {path.parent}"
        raise FileError.about(verb, path, [cause]) from error
    except OSError as error:
        raise FileError.about(verb, path, [(error.strerror or str(error)).lower()]) from error
