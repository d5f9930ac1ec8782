"""The per-user installer and the portable zip."""

import os
import shutil
import sys
from pathlib import Path

from common import HERE, ICONS, LIBRARIES, NOTICES, RELEASE, VERSION, download, run

INSTALLER, ARCHIVE = download("windows", "-setup.exe"), download("windows", ".zip")
_PROGRAM_FILES = Path(os.environ.get("PROGRAMFILES(X86)", "C:/Program Files (x86)"))
_TIME_STAMPS = "http://timestamp.digicert.com"


def package(frozen: Path) -> list[Path]:
    program = frozen / "PipeDesk"
    _sign(program / "PipeDesk.exe", program / "console.exe")
    # Windows cannot tell pipedesk.exe from PipeDesk.exe. A prompt tries .com first, so "pipedesk" finds this.
    (program / "console.exe").replace(program / "pipedesk.com")
    shutil.copy(NOTICES, program)
    shutil.make_archive(str(ARCHIVE.with_suffix("")), "zip", frozen, program.name)
    values = {
        "VERSION": VERSION,
        "RELEASE": ".".join(map(str, RELEASE)),
        "PROGRAM": program,
        "LIBRARIES": LIBRARIES,
        "ICON": ICONS / "pipedesk.ico",
        "OUTPUT": INSTALLER,
    }
    definitions = (f"-D{name}={value}" for name, value in values.items())
    run(_makensis(), "-V2", "-WX", *definitions, HERE / "windows" / "installer.nsi")
    _sign(INSTALLER)
    return [INSTALLER, ARCHIVE]


def _makensis() -> str:
    def find() -> str | None:
        return shutil.which("makensis") or shutil.which("makensis", path=_PROGRAM_FILES / "NSIS")

    if not find() and shutil.which("choco"):
        run("choco", "install", "nsis", "--yes", "--no-progress")
    elif not find() and shutil.which("winget"):
        run("winget", "install", "--exact", "--id", "NSIS.NSIS")
    return find() or sys.exit("The installer is made by NSIS 3. Install that, then try again.")


def _sign(*programs: Path) -> None:
    if not (certificate := os.environ.get("WINDOWS_CERTIFICATE_FILE")):
        return
    tools = sorted(_PROGRAM_FILES.glob("Windows Kits/10/bin/*/x64/signtool.exe"))
    if not tools:
        sys.exit("Signing needs signtool, from the Windows SDK.")
    key = "/f", certificate, "/p", os.environ["WINDOWS_CERTIFICATE_PASSWORD"]
    run(tools[-1], "sign", *key, "/fd", "sha256", "/tr", _TIME_STAMPS, "/td", "sha256", *programs)
