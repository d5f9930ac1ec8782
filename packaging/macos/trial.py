"""Tries the disk image."""

from common import WORK, empty_folder, expect, run
from macos.package import IMAGE


def trial() -> None:
    volume, app = empty_folder(WORK / "volume"), empty_folder(WORK / "trial") / "PipeDesk.app"
    run("hdiutil", "attach", "-nobrowse", "-readonly", "-mountpoint", volume, IMAGE)
    try:
        expect((volume / "Applications").is_symlink(), "the image opens, with a link to Applications")
        run("ditto", volume / app.name, app)
    finally:
        run("hdiutil", "detach", "-force", volume)
    run("codesign", "--verify", "--deep", "--strict", app)
    run(app / "Contents" / "MacOS" / "pipedesk", "--self-check")
