"""Sets up a checkout, then opens the window, runs the tests or runs the checkers.

It needs only Python 3.11 or later. Whatever it installs with pip goes into `.venv` in the checkout.
The task `lowest` runs the tests with the oldest libraries that pyproject.toml allows, in `build/lowest`.
"""

import argparse
import ctypes
import hashlib
import os
import shlex
import shutil
import subprocess
import sys
import tomllib
import venv
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PROGRAMS = VENV / ("Scripts" if os.name == "nt" else "bin")
EXAMPLE = ROOT / "resources" / "examples" / "hillside-estate.pipedesk"

# What Qt's wheels expect of a Linux system, with the Debian package that has each.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
WINDOW_LIBRARIES = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
PIP_INSTALL = ("-m", "pip", "install", "--quiet", "--disable-pip-version-check")
CHECKS = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"], ["actionlint"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", choices=("run", "test", "lowest", "check"))
    parser.add_argument("rest", nargs=argparse.REMAINDER, help="passed on to pipedesk or to pytest")
    args = parser.parse_args()
    if args.task == "check":
        install_project("test", "lint")
        return max(run_installed(check, ROOT) for check in CHECKS)
    install_system_packages(QT_LIBRARIES | (WINDOW_LIBRARIES if args.task == "run" else {}))
    if args.task == "test":
        install_project("test")
        return run_installed(["pytest", *args.rest], ROOT)
    if args.task == "lowest":
        return run_tests_on_lowest(args.rest)
    install_project()
    return run_installed(["pipedesk", *(args.rest or [str(EXAMPLE)])], Path.cwd())


def run_installed(command: Sequence[str], folder: Path) -> int:
    return abs(subprocess.call([str(PROGRAMS / command[0]), *command[1:]], cwd=folder))


def run_tests_on_lowest(options: Sequence[str]) -> int:
    make_venv(folder := ROOT / "build" / "lowest")
    python = str(folder / PROGRAMS.name / "python")
    if subprocess.call([python, *PIP_INSTALL, *lowest_versions(), "--editable", "."], cwd=ROOT):
        sys.exit("The lowest versions could not be installed: see pip’s message above.")
    return abs(subprocess.call([python, "-m", "pytest", *options], cwd=ROOT))


def lowest_versions() -> list[str]:
    """Each library of the program and of its tests, held to its lower bound."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    requirements = project["dependencies"] + project["optional-dependencies"]["test"]
    return [each.replace(">=", "==", 1) for each in requirements]


def install_project(*extras: str) -> None:
    """Do nothing if these extras are already installed from this very pyproject.toml."""
    wanted = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    stamps = [VENV / f"installed-{name}" for name in ("project", *extras)]
    if all(stamp.exists() and stamp.read_text() == wanted for stamp in stamps):
        return
    print(
        f"Installing PipeDesk’s libraries in {VENV}. The first time, this takes a minute or two.", flush=True
    )
    if not stamps[0].exists():
        make_venv(VENV)
    target = f".[{','.join(extras)}]" if extras else "."
    if run_installed(["python", *PIP_INSTALL, "--editable", target], ROOT):
        sys.exit("The libraries could not be installed: see pip’s message above.")
    for stamp in stamps:
        stamp.write_text(wanted)


def make_venv(folder: Path) -> None:
    try:
        import ensurepip  # noqa: F401  (Debian ships it apart from Python)
    except ImportError:
        install_as_root(apt_commands([f"python3.{sys.version_info.minor}-venv"]))
    venv.create(folder, with_pip=True, clear=True, symlinks=os.name != "nt")


def install_system_packages(libraries: dict[str, str]) -> None:
    if sys.platform != "linux":
        return
    missing = [name for name in libraries if not can_load(name)]
    no_font = not any(Path("/usr/share/fonts").rglob("*.[ot]t[fc]"))
    if not (missing or no_font):
        return
    if shutil.which("apt-get"):
        install_as_root(apt_commands([libraries[name] for name in missing] + ["fonts-dejavu-core"] * no_font))
    elif shutil.which("dnf"):
        names = [f"{name}()(64bit)" for name in missing] + ["dejavu-sans-fonts"] * no_font
        install_as_root([["dnf", "install", "-y", *names]])
    else:
        sys.exit(f"Qt needs these from your system’s packages: {', '.join(missing + ['a font'] * no_font)}")


def install_programs(programs: dict[str, str]) -> None:
    """Each is given with the Debian package that has it."""
    if missing := [package for name, package in programs.items() if not shutil.which(name)]:
        install_as_root(apt_commands(missing))


def can_load(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def apt_commands(packages: Sequence[str]) -> list[list[str]]:
    return [["apt-get", "update"], ["apt-get", "install", "-y", "--no-install-recommends", *packages]]


def install_as_root(commands: Sequence[Sequence[str]]) -> None:
    if os.geteuid() != 0:
        line = " && ".join(f"sudo {shlex.join(command)}" for command in commands)
        sys.exit(f"Some system packages are missing. Run this, then try again:\n\n    {line}\n")
    environment = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    # One stale source fails an update that has still fetched all that is needed, so only the last counts.
    if [subprocess.call(command, env=environment) for command in commands][-1]:
        sys.exit(f"This failed: {shlex.join(commands[-1])}")


if __name__ == "__main__":
    sys.exit(main())
