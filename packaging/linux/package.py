"""The .deb and the portable archive."""

import platform
import shutil
import tarfile
from pathlib import Path
from string import Template

from common import HERE, ICONS, NOTICES, VERSION, WORK, download, empty_folder, output, run

_FILES = HERE / "linux"
DEB, ARCHIVE = download("linux", ".deb"), download("linux", ".tar.xz")


def package(frozen: Path) -> list[Path]:
    root = empty_folder(WORK / "deb")
    program = root / "opt" / "pipedesk"
    shutil.copytree(frozen / "PipeDesk", program, symlinks=True)
    shutil.copy(NOTICES, program)
    _add_to_desktop(root / "usr" / "share")
    _archive(program, root / "usr" / "share")
    _deb(root)
    return [DEB, ARCHIVE]


def _add_to_desktop(share: Path) -> None:
    _place(_FILES / "pipedesk.desktop", share / "applications" / "pipedesk.desktop")
    _place(_FILES / "pipedesk.xml", share / "mime" / "packages" / "pipedesk.xml")
    for icon in ICONS.glob("*.png"):
        _place(icon, share / "icons" / "hicolor" / icon.stem / "apps" / "pipedesk.png")


def _archive(program: Path, share: Path) -> None:
    def unowned(entry: tarfile.TarInfo) -> tarfile.TarInfo:
        entry.uid, entry.gid, entry.uname, entry.gname = 0, 0, "", ""
        return entry

    with tarfile.open(ARCHIVE, "w:xz", preset=1) as archive:
        archive.add(program, "PipeDesk", filter=unowned)
        archive.add(share, "PipeDesk/share", filter=unowned)
        archive.add(_FILES / "add-to-menu", "PipeDesk/add-to-menu", filter=unowned)


def _deb(root: Path) -> None:
    _place(NOTICES, root / "usr" / "share" / "doc" / "pipedesk" / "copyright")
    (root / "usr" / "bin").mkdir()
    (root / "usr" / "bin" / "pipedesk").symlink_to("/opt/pipedesk/pipedesk")
    control = Template((_FILES / "control").read_text("utf-8")).substitute(
        version=VERSION,
        architecture=output("dpkg", "--print-architecture"),
        kilobytes=output("du", "-sk", root).split()[0],
        glibc=platform.libc_ver()[1],  # what was built here runs on no older one
    )
    (root / "DEBIAN").mkdir()
    (root / "DEBIAN" / "control").write_text(control, "utf-8")
    run("chmod", "-R", "u+w,go=rX", root)  # whatever the builder's umask
    run("dpkg-deb", "--root-owner-group", "-Zxz", "-z1", "--build", root, DEB)


def _place(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)
