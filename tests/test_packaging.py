import importlib
import subprocess
import sys

import pytest
from packaging.requirements import Requirement

import pipedesk
from tests.support.build import ROOT


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "packaging")
    return importlib.import_module


def test_every_download_has_the_programs_version(script):
    linux, windows, macos = (script(f"{system}.package") for system in ("linux", "windows", "macos"))
    for download in linux.DEB, linux.ARCHIVE, windows.INSTALLER, windows.ARCHIVE, macos.IMAGE:
        assert download.name.startswith(f"PipeDesk-{pipedesk.__version__}-")
    assert macos.INFO["CFBundleShortVersionString"] == pipedesk.__version__


def test_a_build_for_another_system_is_refused():
    other = "linux" if sys.platform == "darwin" else "macos"
    command = [sys.executable, ROOT / "packaging" / "build.py", other]
    build = subprocess.run(command, capture_output=True, text=True)
    assert (build.returncode, "only be built on that system" in build.stderr) == (2, True)


@pytest.mark.parametrize(
    ("source", "wanted"),
    [
        ("/lib/x86_64-linux-gnu/libxcb-cursor.so.0", True),
        ("/usr/lib/x86_64-linux-gnu/libpython3.11.so.1.0", True),
        ("/usr/lib/python3.11/lib-dynload/_bz2.cpython-311-x86_64-linux-gnu.so", True),
        ("/lib/x86_64-linux-gnu/libstdc++.so.6", False),
        ("/lib/x86_64-linux-gnu/libfontconfig.so.1", False),
    ],
)
def test_libraries_that_must_suit_the_users_drivers_are_left_to_their_system(script, source, wanted):
    assert script("contents").is_wanted(source.rpartition("/")[2], source) == wanted


def test_the_notices_cover_libraries_that_come_in_through_others(script):
    assert script("notices").needed_by("QtAwesome") == {"qtpy", "packaging"}


def test_every_library_has_a_lower_bound_to_be_tested_at(script):
    for pin in map(Requirement, script("dev").lowest_versions()):
        assert "==" in {each.operator for each in pin.specifier}, f"{pin.name} has no lower bound"
