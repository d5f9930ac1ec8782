"""The examples, icons and manual that come with the program."""

import json
from pathlib import Path
from typing import NamedTuple

_PACKAGE = Path(__file__).parent
# A wheel has the folders inside the package; a checkout has them alongside.
_HOME = _PACKAGE if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent
RESOURCES, MANUAL = _HOME / "resources", _HOME / "docs"
EXAMPLES = RESOURCES / "examples"


class Example(NamedTuple):
    name: str
    group: str
    title: str
    shows: str
    method: str = ""  # whose worksheet it opens with
    purpose: str = "water"  # an empty project of this kind offers it

    @property
    def path(self) -> Path:
        return EXAMPLES / f"{self.name}.pipedesk"


def examples() -> list[Example]:
    return [Example(**entry) for entry in json.loads((EXAMPLES / "index.json").read_text(encoding="utf-8"))]
