"""Builds the installers for the system that it runs on, into dist/.

It needs only Python 3.11 or later. Its tools and its work go into build/.
"""

import argparse
import importlib
import shutil
import sys
from pathlib import Path

import dev
from common import DIST, HERE, SYSTEM, SYSTEMS, WORK, run

TOOLS = WORK / "venv"
# Held to one series, because what PyInstaller collects changes between them.
REQUIREMENTS = ("pyinstaller~=6.16", "pillow>=11")
DEBIAN_TOOLS = {"objdump": "binutils"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("system", choices=SYSTEMS.values())
    if (wanted := parser.parse_args().system) != SYSTEM:
        parser.error(f"the {wanted} installers can only be built on that system; this one is {SYSTEM}")
    if Path(sys.prefix).resolve() == TOOLS:
        build()
    else:
        run(set_up_tools(), __file__, SYSTEM)


def set_up_tools() -> Path:
    """Returns a Python that has the tools, and PipeDesk as its wheel installs it."""
    if SYSTEM == "linux":
        if not shutil.which("dpkg-deb"):
            sys.exit("The Linux installers are built on Debian or Ubuntu.")
        dev.install_system_packages(dev.QT_LIBRARIES | dev.WINDOW_LIBRARIES)
        dev.install_programs(DEBIAN_TOOLS)
    python = TOOLS / dev.PROGRAMS.name / "python"
    if not shutil.which(python):
        dev.make_venv(TOOLS)
    run(python, *dev.PIP_INSTALL, *REQUIREMENTS, dev.ROOT)
    return python


def build() -> None:
    import icons  # needs the tools

    frozen = WORK / "frozen"
    DIST.mkdir(exist_ok=True)
    icons.draw()
    options = "--noconfirm", "--clean", "--log-level=WARN", "--distpath", frozen, "--workpath", WORK
    # With -P, so that the package in the checkout does not hide the installed one, which has the resources.
    run(sys.executable, "-P", "-m", "PyInstaller", *options, HERE / "pipedesk.spec")
    for download in importlib.import_module(f"{SYSTEM}.package").package(frozen):
        print(f"{download}  {download.stat().st_size / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
