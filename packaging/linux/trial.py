"""Tries the .deb and the archive in a bare Debian system, which has no Python."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import dev
from common import LIBRARIES, WORK, empty_folder, expect, output, run
from linux.package import ARCHIVE, DEB

_BARE, _ROOT = WORK / "bare-debian", WORK / "trial"
_RELEASE = "bookworm"
_TOOLS = {"debootstrap": "debootstrap", "Xvfb": "xvfb", "xdotool": "xdotool", "xz": "xz-utils"}
_EXAMPLE = f"/opt/pipedesk/{LIBRARIES}/pipedesk/resources/examples/{dev.EXAMPLE.name}"
_HOME = "/tmp/home"
_AS_ROOT = ("chroot", _ROOT, "env", "DEBIAN_FRONTEND=noninteractive", "LC_ALL=C.UTF-8")
_APT = (*_AS_ROOT, "apt-get", "-qq", "--yes", "--no-install-recommends", "-o", "Dpkg::Use-Pty=0")
_NOBODY = "65534:65534"


def trial() -> None:
    if os.getuid() != 0:
        sys.exit("Making a Debian system needs root: run this with sudo.")
    dev.install_programs(_TOOLS)
    _make_system()
    with _display() as display:
        clean = "env", "-i", f"DISPLAY={display}", f"HOME={_HOME}", "LANG=C.UTF-8", "PATH=/usr/bin:/bin"
        as_user = ["chroot", f"--userspec={_NOBODY}", str(_ROOT), *clean]
        _try_deb(as_user, display)
        _try_archive(as_user)


def _make_system() -> None:
    if not (_BARE / "usr" / "bin" / "apt-get").exists():
        output("debootstrap", "--variant=minbase", _RELEASE, empty_folder(_BARE))
    run("cp", "--archive", f"{_BARE}/.", empty_folder(_ROOT))
    run(*_AS_ROOT, "install", "--directory", "--owner=nobody", _HOME)


def _try_deb(as_user: list[str], display: str) -> None:
    shutil.copy(DEB, _ROOT / "tmp" / "package.deb")
    output(*_APT, "update")
    output(*_APT, "install", "/tmp/package.deb")
    expect(not list(_ROOT.glob("usr/bin/python*")), "the .deb installs, and brings in no Python")
    with _running([*as_user, "pipedesk", _EXAMPLE]):
        search = "xdotool", "search", "--sync", "--onlyvisible", "--name", dev.EXAMPLE.stem
        expect(output("timeout", "60", "env", f"DISPLAY={display}", *search), "it opens an example’s window")
    run(*as_user, "pipedesk", "--self-check")
    output(*_APT, "purge", "pipedesk")
    left = [path for folder in ("etc", "opt", "usr", "var") for path in (_ROOT / folder).rglob("*pipedesk*")]
    expect(not left, f"it uninstalls, and leaves {left or 'nothing'}")


def _try_archive(as_user: list[str]) -> None:
    folder, home = f"{_HOME}/my programs", _ROOT / _HOME.lstrip("/")
    run("tar", "--extract", "--file", ARCHIVE, "--directory", empty_folder(home / Path(folder).name))
    run(*as_user, f"{folder}/PipeDesk/pipedesk", "--self-check")
    entry = home / ".local" / "share" / "applications" / "pipedesk.desktop"
    run(*as_user, f"{folder}/PipeDesk/add-to-menu")
    expect(f'Exec="{folder}/PipeDesk/pipedesk" %f' in entry.read_text(), "the archive adds a menu entry")
    run(*as_user, f"{folder}/PipeDesk/add-to-menu", "--remove")
    expect(not entry.exists(), "and takes it away")


@contextmanager
def _display() -> Iterator[str]:
    """A new virtual screen. Programs in the bare system reach it by its abstract socket."""
    with _running(["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1366x768x24"]) as server:
        assert server.stdout
        yield f":{int(server.stdout.readline())}"


@contextmanager
def _running(command: list[str]) -> Iterator["subprocess.Popen[bytes]"]:
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        try:
            yield process
        finally:
            process.terminate()
