"""How a file is refused."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from pipedesk.model.english import counted
from pipedesk.model.errors import Refusal

_MOST_FAULTS = 20
_LONGEST_FAULT = 300


class Faults(Exception):
    """What a reader found wrong in a text, before it is known which file that came from."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults


class SpacedIds(Faults):
    """Nothing is wrong with an EPANET file but spaces in its ids, which can be mended."""


class FileError(Refusal):
    """A file could not be read or written. The message names the file and every cause."""

    has_only_spaced_ids = False

    @classmethod
    def about(cls, verb: str, path: str | PathLike[str], faults: Iterable[str]) -> "FileError":
        causes = [fault if len(fault) <= _LONGEST_FAULT else f"{fault[:_LONGEST_FAULT]}…" for fault in faults]
        heading = f"Cannot {verb} {Path(path).name or path}"
        if len(causes) == 1:
            return cls(f"{heading}: {causes[0]}.")
        if len(causes) > _MOST_FAULTS:
            causes[_MOST_FAULTS:] = [f"and {counted(len(causes) - _MOST_FAULTS, 'more fault')}"]
        return cls("\n  • ".join([f"{heading}:", *causes]))


@contextmanager
def reporting(verb: str, path: Path) -> Iterator[None]:
    try:
        yield
    except Faults as found:
        refusal = FileError.about(verb, path, found.faults)
        refusal.has_only_spaced_ids = isinstance(found, SpacedIds)
        raise refusal from None
    except FileNotFoundError as error:
        cause = "there is no such file" if path.parent.is_dir() else f"there is no folder {path.parent}"
        raise FileError.about(verb, path, [cause]) from error
    except OSError as error:
        raise FileError.about(verb, path, [(error.strerror or str(error)).lower()]) from error
