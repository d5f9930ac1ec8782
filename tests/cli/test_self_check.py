import os
import shutil
import subprocess
import sys

from tests.support.build import ROOT


def self_check(folder, home):
    """With no display, as on a server."""
    screens = "DISPLAY", "WAYLAND_DISPLAY", *(["QT_QPA_PLATFORM"] if sys.platform == "linux" else [])
    environment = {name: value for name, value in os.environ.items() if name not in screens}
    environment |= {f"XDG_{kind}_HOME": str(home) for kind in ("CONFIG", "DATA", "STATE")}
    command = [sys.executable, "-m", "pipedesk", "--self-check"]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=300)


def test_a_whole_copy_passes_and_leaves_the_users_files_alone(tmp_path):
    check = self_check(ROOT, tmp_path)
    assert (check.returncode, check.stdout.splitlines()[-1]) == (0, "All is well."), check.stdout
    assert not list(tmp_path.iterdir())


def test_a_missing_resource_or_library_fails_by_name(tmp_path):
    for name in "pipedesk", "resources", "docs":
        shutil.copytree(ROOT / name, tmp_path / name)
    (tmp_path / "resources" / "style.qss").unlink()
    (tmp_path / "CoolProp.py").write_text("raise ImportError('No module named CoolProp')")
    check = self_check(tmp_path, tmp_path / "home")
    window, fluid = (line for line in check.stdout.splitlines() if line.startswith("FAILED"))
    assert (check.returncode, "style.qss" in window, "CoolProp" in fluid) == (1, True, True)
