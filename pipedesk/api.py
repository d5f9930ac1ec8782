"""The public functions."""

import warnings
from os import PathLike
from pathlib import Path

from pipedesk.files.formats import open_file, save_file
from pipedesk.hydraulics.results.result import Result
from pipedesk.model.network import Network


def load(path: str | PathLike[str]) -> Network:
    """Read a `.pipedesk` or EPANET `.inp` file. Raises FileError; warns of what bears on results."""
    opened = open_file(Path(path))
    for caution in opened.cautions:
        warnings.warn(caution, stacklevel=2)
    return opened.network


def save(network: Network, path: str | PathLike[str]) -> None:
    """Write a `.pipedesk` or `.inp` file. Raises FileError, and then any old file is left whole.

    Warns of whatever an `.inp` file could not hold as it is.
    """
    for caution in save_file(network, Path(path)):
        warnings.warn(caution, stacklevel=2)


def solve(
    network: Network, method: str = "gradient", duration: float | None = None, *, steps: bool = False
) -> Result:
    """Solve as much of the network as can be solved; the result's `problems` tell of the rest.

    `duration` is in seconds: 0 is the first instant alone, and None the network's own. `steps` keeps
    each iteration of the first instant. Raises ValueError if the method cannot do what is asked.
    """
    from pipedesk.hydraulics.solver import Request, Solver  # brings in scipy's sparse modules

    return Solver().solve(network, Request(method, duration, steps))
