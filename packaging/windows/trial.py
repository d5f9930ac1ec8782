"""Tries the installer and the zip, on Windows or under Wine."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

from common import LIBRARIES, SYSTEM, VERSION, WORK, empty_folder, expect, output, run
from windows.package import ARCHIVE, INSTALLER

# Qt's windows need parts of Windows 10 that Wine 8 lacks, so there they are painted off screen.
_OFF_SCREEN = {"WINEQT_QPA_PLATFORM": "offscreen", "WINEQT_QPA_FONTDIR": "Z:/usr/share/fonts/truetype/dejavu"}
_WINE = () if SYSTEM == "windows" else ("wine",)
_LISTING = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\PipeDesk"
_SUFFIX, _FILE_TYPE = r"HKCU\Software\Classes\.pipedesk", r"HKCU\Software\Classes\PipeDesk.Project"
_WINDOWED, _CONSOLE = 2, 3  # subsystems, in a program's header


def trial() -> None:
    os.environ.update(_OFF_SCREEN)  # only Wine reads these
    if _registry(_LISTING):
        sys.exit("PipeDesk is installed for this user, and the trial would remove it. Uninstall it first.")
    folder = _folder("LOCALAPPDATA") / "Programs" / "PipeDesk"
    shortcut = _folder("APPDATA") / "Microsoft" / "Windows" / "Start Menu" / "Programs" / "PipeDesk.lnk"
    _install(folder, shortcut)
    own = folder / "my network.pipedesk"
    own.touch()
    _upgrade(folder)
    _uninstall(folder, shortcut, own)
    shutil.rmtree(folder)
    shutil.unpack_archive(ARCHIVE, unpacked := empty_folder(WORK / "trial-zip"))
    run(*_WINE, unpacked / "PipeDesk" / "pipedesk.com", "--self-check")


def _install(folder: Path, shortcut: Path) -> None:
    run(*_WINE, INSTALLER, "/S")
    expect(VERSION in _registry(_LISTING), "it installs, and is listed with its version")
    expect(shortcut.exists(), "it has a Start-menu entry")
    opens = "PipeDesk.Project" in _registry(_SUFFIX) and 'PipeDesk.exe" "%1"' in _registry(_FILE_TYPE)
    expect(opens, "it opens .pipedesk files")
    expect(_subsystem(folder / "PipeDesk.exe") == _WINDOWED, "the window has no console behind it")
    expect(_subsystem(folder / "pipedesk.com") == _CONSOLE, "the command has one")
    run(*_WINE, folder / "PipeDesk.exe", "--self-check")


def _upgrade(folder: Path) -> None:
    stale = folder / LIBRARIES / "from-an-older-version.dll"
    stale.touch()
    run(*_WINE, INSTALLER, "/S")
    expect((folder / "PipeDesk.exe").exists() and not stale.exists(), "an upgrade clears out old libraries")


def _uninstall(folder: Path, shortcut: Path, own: Path) -> None:
    run(*_WINE, folder / "Uninstall.exe", "/S")
    deadline = time.monotonic() + 120  # it hands the work to a copy of itself, and returns at once
    while _registry(_LISTING) and time.monotonic() < deadline:
        time.sleep(1)
    expect(list(folder.iterdir()) == [own], "it uninstalls, and leaves only the user’s own file")
    left = shortcut.exists() or any(map(_registry, (_LISTING, _SUFFIX, _FILE_TYPE)))
    expect(not left, "its entry and its registry keys are gone")


def _registry(key: str) -> str:
    """All that is under the key; nothing if there is none."""
    query = subprocess.run([*_WINE, "reg", "query", key, "/s"], capture_output=True, check=False)
    return query.stdout.decode(errors="replace") if query.returncode == 0 else ""


def _folder(variable: str) -> Path:
    name = output(*_WINE, "cmd", "/c", "echo", f"%{variable}%")
    return Path(output("winepath", name) if _WINE else name)


def _subsystem(program: Path) -> int:
    data = program.read_bytes()
    header = int.from_bytes(data[0x3C:0x40], "little")
    return data[header + 0x5C]
