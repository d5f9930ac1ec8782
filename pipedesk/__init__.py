"""PipeDesk: pipe networks, drawn and solved live.

The names in `__all__` are the public API, as docs/command-and-python.md describes them. Everything
else in the package is internal and may change in any release.
"""

from pipedesk.api import load, save, solve
from pipedesk.files.errors import FileError
from pipedesk.hydraulics.results.result import Result
from pipedesk.model.network import Network

__version__ = "0.1.0"
__all__ = ["FileError", "Network", "Result", "__version__", "load", "save", "solve"]
