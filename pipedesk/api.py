"""The public functions."""

import warnings
from os import PathLike
from pathlib import Path

from pipedesk.files.formats import open_file, save_file
from pipedesk.hydraulics.result import Result
from pipedesk.model.network import Network
from pipedesk.model.parsing import BadValue

METHODS = ("gradient",)


def load(path: str | PathLike[str]) -> Network:
    """Read a `.pipedesk` or EPANET `.inp` file. Raises FileError; warns of what bears on results."""
    opened = open_file(Path(path))
    for caution in opened.cautions:
        warnings.warn(caution, stacklevel=2)
    return opened.network


def save(network: Network, path: str | PathLike[str]) -> None:
    """Write a `.pipedesk` file. Raises FileError, and then any old file is left whole."""
    save_file(network, Path(path))


def solve(network: Network, method: str = "gradient", duration: float | None = None) -> Result:
    """Solve as much of the network as can be solved; the result's `problems` tell of the rest.

    `duration` is in seconds, and 0 is the first instant alone. Raises ValueError for a method or a
    duration that is not available.
    """
    if method not in METHODS:
        raise BadValue(f"The method “{method}” is not available. Use {', '.join(METHODS)}.")
    if duration:
        raise BadValue("The duration must be 0: runs over time are not supported yet.")
    from pipedesk.hydraulics.solver import Solver  # brings in scipy's sparse modules

    return Solver().solve(network)
