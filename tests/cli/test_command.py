import json
import subprocess
import sys

import pytest

import pipedesk
from pipedesk.bundled import EXAMPLES
from pipedesk.cli.main import main
from tests.support.build import ROOT, junction, network, reservoir

RING = str(EXAMPLES / "ring-main.pipedesk")


def test_json_has_the_documented_shape(capsys):
    assert main(["solve", RING, "--json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert (data["converged"], data["times"], data["problems"]) == (True, [0], [])
    assert data["nodes"]["A"] == {"head": [70], "pressure_head": [40], "demand": [pytest.approx(-0.22)]}
    assert data["links"]["AB"].keys() == {"flow", "headloss", "velocity", "status"}


def test_tables_are_in_the_files_units(capsys):
    assert main(["solve", str(EXAMPLES / "series-pump-head.pipedesk")]) == 0
    printed = capsys.readouterr().out
    assert "gpm" in printed
    assert "50.00" in next(line for line in printed.splitlines() if line.startswith("Suction"))


def test_a_demand_that_no_water_reaches_is_status_1_and_still_prints(tmp_path, capsys):
    pipedesk.save(network(reservoir("R", 10), junction("J", 0.01)), tmp_path / "dry.pipedesk")
    assert main(["solve", str(tmp_path / "dry.pipedesk"), "--json"]) == 1
    printed = capsys.readouterr()
    assert json.loads(printed.out)["nodes"]["J"]["head"] == [None]
    assert "No water reaches junction J" in printed.err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["solve", "absent.pipedesk"], "no such file"),
        (["solve", str(ROOT / "LICENSE")], "only .pipedesk and"),
        (["solve", RING, "--duration", "soon"], "not a number"),
        (["convert", RING, "out.xyz"], "Cannot save out.xyz"),
    ],
)
def test_a_bad_file_or_call_is_status_2(words, cause, capsys):
    assert main(words) == 2
    printed = capsys.readouterr()
    assert (printed.out, cause in printed.err) == ("", True)


def test_solving_from_python_loads_no_qt():
    script = f"import sys, pipedesk; pipedesk.solve(pipedesk.load({RING!r})); print('PySide6' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).strip() == "False"


def test_the_window_needs_no_slow_library_to_start():
    script = "import sys, pipedesk.cli.main, pipedesk.gui.app; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert "pipedesk.gui.window" in loaded
    assert not {"scipy", "pyqtgraph", "networkx", "fluids", "CoolProp", "ezdxf", "openpyxl"} & set(loaded)
