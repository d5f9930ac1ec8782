"""What a format must give to be imported into a project, and what it is given."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from pipedesk.files.outcomes import Imported
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Options, Settings
from pipedesk.model.units import UnitSystem


class Option(NamedTuple):
    """A flag of `convert` and `import`, and a row of the preview dialog. Formats may share one."""

    flag: str
    metavar: str | None
    help: str
    choices: Sequence[str] | None = None


ENCODING = Option("--encoding", "NAME", "such as cp1250, if the file is not Unicode")


@dataclass(frozen=True)
class ImportRequest:
    paths: Sequence[Path]
    options: Mapping[Option, Sequence[str]] = field(default_factory=dict)  # only those that were given
    into: Network | None = None
    units: UnitSystem | None = None  # of a new network
    show: Callable[[str], None] | None = None  # for a preview: told how the files are read, line by line

    def value(self, option: Option) -> str | None:
        return self.options[option][-1] if option in self.options else None

    def network(self, drawing_unit: str | None = None) -> Network:
        return self.into or empty_network(self.units, drawing_unit)


class Importer(NamedTuple):
    menu_text: str
    noun: str  # for one such file, in messages
    # Returns the request's `network`, and what the files would change in it. Raises BadValue or FileError.
    run: Callable[[ImportRequest], tuple[Network, Imported]]
    options: Sequence[Option] = ()
    takes_several: bool = False  # files at once

    @property
    def title(self) -> str:
        return f"Import {self.menu_text.replace('&', '').rstrip('…')}"


def empty_network(system: UnitSystem | None, drawing_unit: str | None = None) -> Network:
    """For an import to fill. A drawing in feet is most likely for a project in US units."""
    is_us = drawing_unit in ("in", "ft", "US-ft", "yd", "mi")
    system = system or ("US" if is_us else "SI")
    return Network(settings=Settings(units=system, options=Options(slope_lengths=True)))
