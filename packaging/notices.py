"""Gathers the licences of everything in the packaged program into one text."""

import re
import sys
import sysconfig
from collections.abc import Iterator, Sequence
from importlib import metadata
from pathlib import Path
from string import Template

from packaging.requirements import Requirement

from common import HERE, LIBRARIES, VERSION, output
from contents import is_from_linux
from dev import ROOT

_TEXTS = HERE / "licences"
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_COVERED_BY_PREFACE = ("pyside6_essentials", "shiboken6")  # their wheels hold no licence


def text(sources: Sequence[str]) -> str:
    """`sources` are the files that go into the program."""
    preface = Template((_TEXTS / "preface.txt").read_text("utf-8")).substitute(
        version=VERSION, qt=metadata.version("PySide6-Essentials"), libraries=LIBRARIES
    )
    parts = [
        ("PipeDesk", _read(ROOT / "LICENSE")),
        (f"Python {sys.version.split()[0]}", _python_licence()),
        *_wheels(),
        *_debian_packages(sources),
        *((path.stem, _read(path)) for path in sorted(_TEXTS.glob("*-*.txt"))),
    ]
    rule = "=" * 78
    return preface + "".join(f"\n{rule}\n{title}\n{rule}\n\n{body.strip()}\n" for title, body in parts)


def _wheels() -> Iterator[tuple[str, str]]:
    # PyInstaller's loader is in the program too.
    for name in sorted(needed_by("pipedesk") - set(_COVERED_BY_PREFACE) | {"pyinstaller"}):
        wheel = metadata.distribution(name)
        files = [
            file
            for file in wheel.files or ()
            if file.parts[0].endswith(".dist-info") and _LICENCE_FILE.search(str(file))
        ]
        if not files:
            sys.exit(f"{name} comes with no licence. Add it to {_TEXTS}, and name it in preface.txt.")
        yield f"{wheel.name} {wheel.version}", "\n\n".join(_read(Path(file.locate())) for file in files)


def needed_by(name: str) -> set[str]:
    requirements = map(Requirement, metadata.requires(name) or ())
    direct = {
        each.name.lower().replace("-", "_")
        for each in requirements
        if each.marker is None or each.marker.evaluate({"extra": ""})
    }
    return direct.union(*map(needed_by, direct))


def _python_licence() -> str:
    places = Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix)
    return _read(next(path for place in places if (path := place / "LICENSE.txt").exists()))


def _debian_packages(sources: Sequence[str]) -> Iterator[tuple[str, str]]:
    # By a pattern, because dpkg may know a file of /usr/lib as one of /lib, or the other way about.
    patterns = [f"*/{Path(*Path(source).parts[-2:])}" for source in sources if is_from_linux(source)]
    owners = output("dpkg-query", "--search", *patterns).splitlines() if patterns else []
    for package in sorted({line.split(":")[0] for line in owners}):
        yield package, _read(Path("/usr/share/doc", package, "copyright"))


def _read(path: Path) -> str:
    return path.read_text("utf-8", errors="replace")
