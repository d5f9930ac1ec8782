"""How long the program takes to start. Times are on the clock, and the best of three."""

import os
import subprocess
import sys
import tempfile
import time

from pipedesk.bundled import EXAMPLES

UNTIL_PAINTED = """
import os
from PySide6.QtCore import QTimer
from pipedesk.cli.main import main
from pipedesk.gui.canvas.pan_and_zoom import NetworkView
NetworkView.captions = lambda view: [QTimer.singleShot(0, lambda: os._exit(0))]  # asked for at each paint
main([])
"""


def seconds(arguments, folder):
    places = {"XDG_CONFIG_HOME": folder, "XDG_DATA_HOME": folder}
    # An installed copy has its bytecode, and the first run here writes it.
    environment = os.environ | places | {"PYTHONPYCACHEPREFIX": folder, "PYTHONDONTWRITEBYTECODE": ""}
    started = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL, env=environment)
    return time.perf_counter() - started


def main():
    with tempfile.TemporaryDirectory() as folder:
        for name, arguments in (
            ("From launch to the painted window", ["-c", UNTIL_PAINTED]),
            ("pipedesk solve", ["-m", "pipedesk", "solve", str(EXAMPLES / "ring-main.pipedesk")]),
        ):
            times = [seconds(arguments, folder) for _ in range(4)]
            print(f"{name}: {min(times[1:]):.2f} s", flush=True)


if __name__ == "__main__":
    main()
