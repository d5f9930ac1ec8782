"""Installs what build.py left in dist/, starts it, runs its self-check, and removes it again.

The Linux trial needs root, and works in a bare Debian system of its own under build/. The Windows trial
installs for the present user; on Linux it does so under Wine.
"""

import argparse
import importlib

from common import SYSTEMS

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("system", choices=SYSTEMS.values())
    importlib.import_module(f"{parser.parse_args().system}.trial").trial()
