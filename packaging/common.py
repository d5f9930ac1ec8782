"""What the steps of a build, and the trials of what it made, have in common."""

import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path

from dev import ROOT

HERE, WORK, DIST = ROOT / "packaging", ROOT / "build", ROOT / "dist"
ICONS, NOTICES = WORK / "icons", WORK / "LICENCES.txt"
SYSTEMS = {"linux": "linux", "win32": "windows", "darwin": "macos"}
SYSTEM = SYSTEMS.get(sys.platform, sys.platform)
# Read, not imported, because a trial runs where PipeDesk's libraries are not installed.
VERSION: str = re.findall(r'__version__ = "(.+)"', (ROOT / "pipedesk" / "__init__.py").read_text("utf-8"))[0]
RELEASE = (*map(int, re.findall(r"\d+", VERSION)[:3]), 0)  # as Windows wants it: four numbers
LIBRARIES = "pipedesk-lib"  # the folder beside the program that holds all the rest


def download(system: str, ending: str) -> Path:
    machine = platform.machine().lower().replace("amd64", "x86_64")
    return DIST / f"PipeDesk-{VERSION}-{system}-{machine}{ending}"


def run(*command: str | Path) -> None:
    """Ends the script if the program fails. Only its name is told, since the rest may hold a password."""
    if status := subprocess.call([str(word) for word in command]):
        sys.exit(f"{Path(command[0]).name} failed with status {status}: see its message above.")


def output(*command: str | Path) -> str:
    return subprocess.check_output([str(word) for word in command], text=True, errors="replace").strip()


def empty_folder(path: Path) -> Path:
    if path.exists():
        shutil.rmtree(path)
    path.mkdir(parents=True)
    return path


def expect(holds: object, what: str) -> None:
    """One finding of a trial."""
    if not holds:
        sys.exit(f"FAILED  {what}")
    print(f"ok      {what}", flush=True)
