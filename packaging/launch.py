"""Where the packaged program starts."""

import os
import sys
from pathlib import Path

from pipedesk.cli.main import main

if sys.platform == "linux":
    # The loader has read this by now. Left set, it would give our libraries to a browser that we start.
    os.environ["LD_LIBRARY_PATH"] = os.environ.get("LD_LIBRARY_PATH_ORIG", "")

# A Windows program with no console has none of these.
for stream in "stdout", "stderr":
    if getattr(sys, stream) is None:
        setattr(sys, stream, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115

sys.exit(main())
